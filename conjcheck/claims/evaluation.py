"""SymPy's expressions, at a claim's numbers."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE
from conjcheck.arithmetic.number import Number, Scalar, exact, refuse_stale_ball
from conjcheck.errors import ClaimError
from conjcheck.formula.tree import FieldCalculator, Logical, Node, Scope


def evaluate(
    expression: Any, values: Mapping[Any, Scalar] | None = None, /, **named: Scalar
) -> Any:
    """A SymPy expression at a claim's numbers, or a matrix as a list of rows.

    Give the values by name, or as a dict by symbol.

    >>> import sympy
    >>> from conjcheck import Generic, check, claim, equal, evaluate
    >>> t = sympy.Symbol("t")
    >>> @claim("factors", x=Generic())
    ... def mine(x):
    ...     yield equal(evaluate(sympy.factor(t**3 - 1), t=x), x**3 - 1)
    >>> check(mine).verdict
    'proved'
    """
    if hasattr(expression, "tolist"):
        return [[evaluate(x, values, **named) for x in row] for row in expression.tolist()]
    node = _tree(expression)
    given = {**{str(symbol): value for symbol, value in (values or {}).items()}, **named}
    if missing := [x for x in node.free if x not in given]:
        raise ClaimError(f"evaluate() needs a value for {missing[0]}")
    numbers = {x: exact(given[x]) for x in node.free}
    if not isinstance(field := ACTIVE.get(), BallField):
        return node.at(Scope(FieldCalculator(), numbers))
    for number in numbers.values():
        refuse_stale_ball(number.field)
    field.branched |= node.any(lambda x: x.is_stepped)
    return Number(field, node.at(Scope.in_balls(field, {x: y.raw for x, y in numbers.items()})))


@lru_cache(4096, typed=True)
def _tree(expression: Any) -> Node:
    from conjcheck.formula.sympy_reader import tree_of  # SymPy is slow to load

    if isinstance(node := tree_of(expression), Logical):
        raise ClaimError("evaluate() takes an expression: give both sides of a relation to equal()")
    return node
