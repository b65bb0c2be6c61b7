"""From SymPy's expressions to our tree, node for node, with nothing simplified."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import count
from typing import Any

import sympy
from flint import fmpq

from conjcheck.arithmetic.values import UNIT
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.sums import Product, Sum
from conjcheck.formula.families import Entry
from conjcheck.formula.matrices import WrittenMatrix
from conjcheck.formula.tree import (
    Add,
    And,
    Call,
    Compare,
    Divide,
    Equivalent,
    Implies,
    Listing,
    Multiply,
    Name,
    Negate,
    Node,
    Not,
    Numeral,
    Or,
    Piecewise,
    Power,
    call,
)
from conjcheck.special.table import ROWS, row_for

#: A float with more digits than this was computed, and not typed.
_TYPED_DIGITS = 11
_CONSTANTS = {"Pi": "pi", "Exp1": "E", "ImaginaryUnit": "I", "Infinity": "oo"}
_CONSTANTS |= {x: x for x in ("EulerGamma", "Catalan", "GoldenRatio")}
_CONNECTIVES: dict[str, Callable[..., Node]] = {
    "And": And,
    "Or": Or,
    "Not": Not,
    "Implies": Implies,
    "Equivalent": Equivalent,
}
_REPEATED: dict[str, Callable[..., Node]] = {"Sum": Sum, "Product": Product, "Integral": Integral}

#: The name that each symbol has in our tree.
Naming = Mapping[Any, str]
#: For what a caller knows and this module does not. It gives None for the rest.
Extra = Callable[[Any, Naming], Node | None]


def name_of(symbol: Any) -> str:
    is_dummy = isinstance(symbol, sympy.Dummy)
    return f"{symbol.name}_{symbol.dummy_index % 1000}" if is_dummy else str(symbol.name)


def _naming(expression: Any) -> Naming:
    """SymPy tells namesakes apart by their assumptions, so a bound one may be renamed."""
    names = {x: name_of(x) for x in expression.free_symbols if isinstance(x, sympy.Symbol)}
    bound = sorted(expression.atoms(sympy.Symbol) - names.keys(), key=sympy.default_sort_key)
    taken = {*names.values(), *map(name_of, bound)}
    for symbol in bound:
        name = name_of(symbol)
        if name in names.values():
            name = next(f"{name}{k}" for k in count(1) if f"{name}{k}" not in taken)
        names[symbol] = name
        taken.add(name)
    return names


def expression_tree(
    expression: Any, extra: Extra = lambda *_: None, naming: Naming | None = None
) -> Node:
    names = _naming(expression) if naming is None else naming

    def tree(part: Any) -> Node:
        return expression_tree(part, extra, names)

    kind, arguments = type(expression).__name__, expression.args
    if (found := extra(expression, names) or _atom(expression, names)) is not None:
        return found
    if kind == "Add":
        return Add(*map(tree, arguments))
    if kind == "Mul":
        return _product(arguments, tree)
    if kind == "Pow":
        return (
            _product([expression], tree)
            if _is_reciprocal(expression)
            else Power(*map(tree, arguments))
        )
    if expression.is_Relational:
        return Compare(*map(tree, arguments), label=expression.rel_op.replace("==", "="))
    if kind in _CONNECTIVES and (kind != "Equivalent" or len(arguments) == 2):
        return _CONNECTIVES[kind](*map(tree, arguments))
    if kind in _REPEATED:
        node = tree(expression.function)
        for variable, *ends in expression.limits:
            if len(ends) != 2:
                raise ClaimError(f"{expression} needs both its limits")
            node = _REPEATED[kind](node, *map(tree, ends), label=names[variable])
        return node
    if kind == "Derivative":
        node = tree(expression.expr)
        for variable, order in expression.variable_count:
            node = Derivative.of(node, names[variable], tree(order))
        return node
    if kind == "Subs":
        pairs = zip(expression.variables, expression.point, strict=True)
        return tree(expression.expr).replaced({names[x]: tree(value) for x, value in pairs})
    if kind == "Piecewise":
        return Piecewise.of((tree(value), tree(condition)) for value, condition in arguments)
    if kind == "Indexed":
        return Entry(*map(tree, expression.indices), label=expression.base.name)
    if kind == "Determinant" and hasattr(expression.arg, "tolist"):
        return WrittenMatrix(*map(tree, expression.arg), label="det")
    if kind == "UnevaluatedExpr":
        return tree(arguments[0])
    return _call(expression, tree)


def _atom(expression: Any, names: Naming) -> Node | None:
    kind = type(expression).__name__
    if isinstance(expression, sympy.Symbol):
        if not expression.is_commutative:
            raise ClaimError(f"{expression} does not commute, and only numbers can be checked")
        return Name(names[expression])
    if expression.is_Rational or expression.is_Float:
        text = str(expression) if expression.is_Float else f"{expression.p}/{expression.q}"
        if (
            expression.is_Float
            and len(text.partition("e")[0].replace(".", "").strip("-0")) > _TYPED_DIGITS
        ):
            raise ClaimError(f"the float {text} is not exact: write Rational(1, 3) for 1/3")
        value = fmpq(*Fraction(text).as_integer_ratio())
        return Negate(Numeral(-value)) if value < 0 else Numeral(value)
    if kind == "NegativeInfinity":
        return Negate(call("oo"))
    if kind in ("BooleanTrue", "BooleanFalse"):
        return And() if expression else Or()
    return call(_CONSTANTS[kind]) if kind in _CONSTANTS else None


def _is_reciprocal(factor: Any) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp < 0)


def _product(factors: Any, tree: Callable[[Any], Node]) -> Node:
    """SymPy writes a - b as a + (-1)*b, and a/b as a*b^-1."""
    if factors[0] == -1 and len(factors) > 1:
        return Negate(_product(factors[1:], tree))
    above = [tree(x) for x in factors if not _is_reciprocal(x)]
    below = [
        tree(x.base) if x.exp == -1 else Power(tree(x.base), tree(-x.exp))
        for x in factors
        if _is_reciprocal(x)
    ]
    top, bottom = (
        Multiply(*x) if len(x) > 1 else next(iter(x), Numeral(UNIT)) for x in (above, below)
    )
    return Divide(top, bottom) if below else top


def _call(expression: Any, tree: Callable[[Any], Node]) -> Node:
    name, arguments = type(expression).__name__, expression.args
    if isinstance(expression, sympy.core.function.AppliedUndef):
        raise ClaimError(f"the function {name} is unknown: substitute its formula first")
    if name == "Heaviside" and arguments[1:] == (sympy.S.Half,):
        arguments = arguments[:1]
    row = row_for(name, len(arguments)) if name in ROWS else None
    if row is None:
        raise ClaimError(f"SymPy's {name} cannot be checked, in {expression}")
    parts = (
        Listing(*map(tree, x)) if row.takes_list_at(k) else tree(x) for k, x in enumerate(arguments)
    )
    return Call(*parts, label=row)
