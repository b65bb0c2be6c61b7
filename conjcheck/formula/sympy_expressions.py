"""From SymPy's expressions to our tree, node for node, with nothing simplified."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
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

#: For what a caller knows and this module does not. It gives None for the rest.
Extra = Callable[[Any], Node | None]


def name_of(symbol: Any) -> str:
    is_dummy = isinstance(symbol, sympy.Dummy)
    return f"{symbol.name}_{symbol.dummy_index % 1000}" if is_dummy else str(symbol.name)


def expression_tree(expression: Any, extra: Extra = lambda _: None) -> Node:
    def tree(part: Any) -> Node:
        return expression_tree(part, extra)

    kind, arguments = type(expression).__name__, expression.args
    if (found := extra(expression) or _atom(expression)) is not None:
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
            node = _REPEATED[kind](node, *map(tree, ends), label=name_of(variable))
        return node
    if kind == "Derivative":
        node = tree(expression.expr)
        for variable, order in expression.variable_count:
            node = Derivative.of(node, name_of(variable), tree(order))
        return node
    if kind == "Subs":
        pairs = zip(expression.variables, expression.point, strict=True)
        return tree(expression.expr).replaced({name_of(x): tree(value) for x, value in pairs})
    if kind == "Piecewise":
        return Piecewise.of((tree(value), tree(condition)) for value, condition in arguments)
    if kind == "Indexed":
        return Entry(*map(tree, expression.indices), label=expression.base.name)
    if kind == "Determinant" and hasattr(expression.arg, "tolist"):
        return WrittenMatrix(*map(tree, expression.arg), label="det")
    if kind == "UnevaluatedExpr":
        return tree(arguments[0])
    return _call(expression, tree)


def _atom(expression: Any) -> Node | None:
    kind = type(expression).__name__
    if isinstance(expression, sympy.Symbol):
        if not expression.is_commutative:
            raise ClaimError(f"{expression} does not commute, and only numbers can be checked")
        return Name(name_of(expression))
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
