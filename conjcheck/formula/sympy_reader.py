"""From a SymPy relation to a reading, with conditions from its symbols' assumptions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.asymptotics.remainders import Remainder
from conjcheck.formula.families import Entry
from conjcheck.formula.limits.node import SIDES, Limit
from conjcheck.formula.sympy_expressions import Naming, expression_tree, name_of
from conjcheck.formula.tree import (
    Compare,
    Listing,
    Logical,
    Member,
    Name,
    Node,
    Not,
    Numeral,
    Property,
    call,
)

_SETS = {"integer": "Z", "rational": "Q", "real": "R", "complex": "C"}
_SIGNS = {
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
}
#: All that these say follows from a set and a sign.
_IMPLIED = {
    "commutative",
    "finite",
    "hermitian",
    "extended_real",
    *(f"extended_{x}" for x in _SIGNS),
}


def tree_of(expression: Any) -> Node:
    return expression_tree(sympy.sympify(expression, strict=True), _own)


def _own(expression: Any, names: Naming) -> Node | None:
    def tree(part: Any) -> Node:
        return expression_tree(part, _own, names)

    if isinstance(expression, sympy.Limit):
        body, variable, point, side = expression.args
        return Limit.of(tree(body), names[variable], tree(point), SIDES[str(side)])
    if isinstance(expression, sympy.Order):
        if len(expression.variables) != 1:
            raise ClaimError(f"a remainder is in one variable, and {expression} is not")
        place = Listing(tree(expression.variables[0]), tree(expression.point[0]))
        return Remainder(tree(expression.expr), place)
    return None


def logical_tree(relation: Any) -> Logical:
    if relation is sympy.true or relation is sympy.false or isinstance(relation, bool):
        raise ClaimError(
            f"SymPy has already made it {relation}: write Eq(a, b, evaluate=False), not a == b"
        )
    if not isinstance(node := tree_of(relation), Logical):
        raise ClaimError(f"expected a relation, such as Eq({relation}, 0)")
    return node


def symbols_in(*relations: Any) -> tuple[set[str], list[Logical]]:
    """Their names, which are no constants whatever they are called, and their assumptions."""
    symbols: dict[str, Any] = {}
    conditions: list[Logical] = []
    for each in relations:
        bases = {x.base.name: x for x in each.atoms(sympy.Indexed)}
        for symbol in sorted(
            (x for x in each.free_symbols if isinstance(x, sympy.Symbol)), key=str
        ):
            name = name_of(symbol)
            if symbols.setdefault(name, symbol) != symbol:
                raise ClaimError(f"two symbols with different assumptions are called {name}")
            indices = [Name(f"i{k}") for k in range(bases[name].rank)] if name in bases else None
            conditions += _assumed(
                symbol, Name(name) if indices is None else Entry(*indices, label=name)
            )
    return set(symbols), conditions


def _assumed(symbol: Any, node: Node) -> Iterator[Logical]:
    zero = Numeral(ZERO)
    known = (x for word, x in _SETS.items() if getattr(symbol, f"is_{word}"))
    if letter := next(known, "R" if symbol.is_extended_real else None):
        yield Member(node, label=letter)
    for word, is_so in getattr(symbol, "_assumptions_orig", symbol.assumptions0).items():
        test: Logical
        word = word.removeprefix("extended_") if is_so else word
        if word in _IMPLIED or is_so is None or (word in _SETS and is_so):
            continue
        if word in _SIGNS or word == "zero":
            test = Compare(node, zero, label=_SIGNS.get(word, "="))
        elif word in ("prime", "odd", "even"):
            test = Property(node, label=word)
        elif word in ("integer", "real"):
            test = Member(node, label=_SETS[word])
        elif word == "imaginary" and is_so:
            yield Compare(node, zero, label="!=")
            test = Compare(call("re", node), zero, label="=")
        elif word == "composite" and is_so:
            yield Compare(node, Numeral(UNIT), label=">")
            test = Not(Property(node, label="prime"))
        else:
            raise ClaimError(f"the assumption {word}={is_so} of {symbol} cannot be checked")
        yield test if is_so else Not(test)
