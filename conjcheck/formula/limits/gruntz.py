"""What is asked of SymPy: a limit where there is no power series, and whether a constant is 0."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import sympy
from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.gaussian import parts
from conjcheck.arithmetic.values import Value
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.sums import Product, Sum
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.limits.approach import Approach
from conjcheck.formula.sympy_expressions import expression_tree
from conjcheck.formula.tree import (
    Add,
    Call,
    Divide,
    Listing,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
)

#: SymPy has no limit on its work, so its calls of Python functions are counted.
_MOST_CALLS = 25_000_000
_COST, _CALLS_FOR_A_UNIT_OF_WORK = 300_000, 8


class _GivenUp(BaseException):
    """SymPy catches every `Exception`."""


def limit_by_sympy(approach: Approach) -> Value:
    node, side, scope = approach.node, approach.side, approach.scope
    key = scope.key(node.free)
    if key is None or (found := scope.lasting.get((node, side, key))) is None:
        scope.field.effort.spend(_COST)
        calls = min(_MOST_CALLS, _CALLS_FOR_A_UNIT_OF_WORK * (_COST + scope.field.effort.left))
        found = _limit(approach, {x: _number(scope.values[x]) for x in node.free}, calls)
        scope.lasting[node, side, key] = found
    if isinstance(found, str):
        raise v.Unresolved(found)
    return found.at(replace(scope, values={}, steady=None))


def _limit(approach: Approach, names: Mapping[str, Any], calls: float) -> Node | str:
    """The limit as a formula, or why none was found."""
    node, side, is_sequence = approach.node, approach.side, approach.is_along_integers
    t = sympy.Symbol("t", positive=True, integer=is_sequence or None)
    try:
        with _counted(calls):
            point = _expression(node.parts[1], names)
            x = -side * t if point.is_infinite else point + side / t
            body = _expression(node.body, {**names, node.label: x})
            has_sums = any(isinstance(x, Sum | Product) for x in node.body.walk())
            is_discrete = has_sums or node.body.any(lambda x: x.calls("fibonacci", "lucas"))
            found = sympy.limit_seq(body, t) if is_sequence and is_discrete else None
            found = sympy.limit(body, t, sympy.oo) if found is None else found
        if not found.has(sympy.Limit, sympy.AccumBounds, sympy.nan, sympy.zoo) and found.is_number:
            return expression_tree(found)
    except (Exception, _GivenUp):  # it fails in many ways
        pass
    return "it has no power series there, and SymPy finds no limit"


def is_exactly_zero(closed: Node) -> bool:
    try:
        with _counted():
            return bool(sympy.simplify(_expression(closed, {})) == 0)
    except (Exception, _GivenUp):
        return False


@contextmanager
def _counted(calls: float = _MOST_CALLS) -> Iterator[None]:
    left, before = calls, sys.getprofile()

    def count(*_: Any) -> None:
        nonlocal left
        if (left := left - 1) < 0:
            raise _GivenUp

    sys.setprofile(count)
    try:
        yield
    finally:
        sys.setprofile(before)


def _number(value: Value) -> Any:
    if type(value) is acb:
        raise v.Unresolved("a limit needs exact values of the other variables")
    if type(value) is fmpq:
        return sympy.Rational(int(value.p), int(value.q))
    if type(value) is v.Pi:
        return _number(value.times) * sympy.pi
    if type(value) is v.Infinity:
        return _number(value.direction) * sympy.oo
    real, imaginary = map(_number, parts(value))
    return real + imaginary * sympy.I


def _expression(node: Node, names: Mapping[str, Any]) -> Any:
    if isinstance(node, Numeral):
        return _number(node.label)
    if isinstance(node, Name):
        return names[node.label]
    if isinstance(node, Abbreviation):
        return _expression(node.parts[-1], names)
    if isinstance(node, Sum | Product | Integral | Derivative) and not node.is_stepped:
        index = sympy.Dummy(node.label, integer=node.index_set == "Z" or None)
        body = _expression(node.body, {**names, node.label: index})
        first, last = (_expression(part, names) for part in node.parts[1:3])
        if isinstance(node, Derivative):
            return sympy.diff(body, index, first).subs(index, last)
        found = getattr(sympy, type(node).__name__)(body, (index, first, last)).doit()
        return found.rewrite(sympy.digamma) if found.has(sympy.harmonic) else found
    arguments = [_expression(part, names) for part in node.parts]
    if isinstance(node, Call):
        if node.is_stepped and node.label.sets == "Z" and not all(x.is_number for x in arguments):
            raise ClaimError(f"SymPy would take {node.label.name} for one of polynomials")
        found = _OTHER_NAMES.get(node.label.name) or getattr(sympy, node.label.name)
        return found(*arguments) if arguments else found
    if type(node) not in _OPERATIONS:
        raise ClaimError(f"SymPy has no {type(node).__name__}")
    return _OPERATIONS[type(node)](*arguments)


_OPERATIONS: dict[type, Any] = {
    Add: sympy.Add,
    Multiply: sympy.Mul,
    Power: sympy.Pow,
    Negate: lambda x: -x,
    Divide: lambda top, bottom: top / bottom,
    Listing: lambda *entries: list(entries),
}
_PHI = sympy.GoldenRatio
_OTHER_NAMES = {
    "log2": lambda z: sympy.log(z, 2),
    "log10": lambda z: sympy.log(z, 10),
    "fibonacci": lambda n: (_PHI**n - sympy.cos(sympy.pi * n) * _PHI**-n) / sympy.sqrt(5),
    "lucas": lambda n: _PHI**n + sympy.cos(sympy.pi * n) * _PHI**-n,
    "catalan": lambda n: sympy.catalan(n).rewrite(sympy.gamma),
}
