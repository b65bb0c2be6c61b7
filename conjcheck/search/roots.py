"""The roots of an equation in one variable, where no formula gives them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.arithmetic.gaussian import gaussian, parts
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.definitions import Abbreviation, Use, unabbreviated
from conjcheck.formula.roots import RootOf, newton
from conjcheck.formula.series.rational_functions import rational_functions
from conjcheck.formula.tree import (
    PLAIN,
    Add,
    Call,
    Listing,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    Scope,
    call,
)

_HIGHEST_DEGREE = 120
_COST_OF_A_ROOT = 200
#: A start has this many decimals, which tell one root from the next.
_DECIMALS = 8
_ROUGH_BITS = 64
#: Newton's method starts on the real axis, and for a complex variable also off it.
_REAL_STARTS = [acb(x) for x in (0.3, -0.4, 1.3, -1.4, 2.9, -3.1, 4.6, 6.4, -6.1, 9.5, -9.3, 12.7)]
_COMPLEX_STARTS = [acb(x, y) for y in (1.1, -1.2, 3.2, 6.2, 14.1) for x in (0.4, -1.3, 2.1)]
_FAILED = (v.Undefined, v.Unresolved)


def is_rational_in(node: Node, x: str) -> bool:
    """Whether it may be a rational function of x, which has finitely many roots."""

    def keeps_it_rational(part: Node) -> bool:
        if isinstance(part, Power):
            exponent = part.parts[1]
            is_fraction = not exponent.free and part.natural_exponent is None
            return x not in exponent.free and not is_fraction
        if isinstance(part, Call):
            return part.label.polynomial is not None
        return isinstance(part, PLAIN | Use) or (
            isinstance(part, Repeated) and not part.is_estimated
        )

    return all(keeps_it_rational(part) for part in node.walk() if x in part.free)


def is_analytic_in(node: Node, x: str) -> bool:
    """Whether it is made of analytic functions of x, so that its roots are isolated."""

    def keeps_it_analytic(part: Node) -> bool:
        if isinstance(part, Call):
            return part.label.analytic is not None
        is_finite = isinstance(part, Repeated) and not part.is_estimated
        return is_finite or isinstance(part, PLAIN | Abbreviation | Listing)

    return all(keeps_it_analytic(part) for part in node.walk() if x in part.free)


def roots_of(node: Node, x: str, scope: Scope, *, is_complex: bool) -> list[Any] | None:
    """Those of a formula in x alone, as exact values or closed formulas. None if none is known."""
    if is_rational_in(node, x):
        with suppress(*_FAILED):
            return _of_a_rational_function(node, x, scope)
    found: dict[str, Any] = {}
    if is_analytic_in(node, x):
        for start in _REAL_STARTS + _COMPLEX_STARTS if is_complex else _REAL_STARTS:
            with suppress(*_FAILED):
                root = _from_a_start(without_abbreviations(node), x, start, scope)
                found[root.text() if isinstance(root, Node) else v.text(root)] = root
    return [*found.values()] or None


def without_abbreviations(node: Node) -> Node:
    """A witness is stored without the claim's definitions."""
    return unabbreviated(node)


def _of_a_rational_function(node: Node, x: str, scope: Scope) -> list[Any] | None:
    ((top, _),) = rational_functions([node], x, scope)
    if top.is_zero():
        return None
    if top.degree() > _HIGHEST_DEGREE:
        raise v.Unresolved("the degree is too high")
    scope.field.effort.spend(_COST_OF_A_ROOT * top.degree())
    found: list[Any] = []
    for factor, _ in top.numer().factor()[1]:
        coefficients = [fmpq(each) for each in factor.coeffs()]
        if factor.degree() == 1:
            root = -coefficients[0] / coefficients[1]
            with suppress(v.Undefined):  # it may be a pole that has cancelled
                node.as_function(scope.binding(x))(root)
                found.append(root)
        elif factor.degree() == 2:
            found += _of_a_quadratic(coefficients, scope)
        else:
            body = _polynomial(coefficients, x)
            found += (RootOf(body, _rounded(z), label=x) for z, _ in factor.complex_roots())
    return found


def _of_a_quadratic(coefficients: list[fmpq], scope: Scope) -> list[Any]:
    c, b, a = coefficients
    root = Multiply(Numeral(1 / (2 * a)), call("sqrt", Numeral(b * b - 4 * a * c)))
    formulas = [Add(Numeral(-b / (2 * a)), term) if b else term for term in (root, Negate(root))]
    values = [formula.at(scope) for formula in formulas]
    return values if all(map(v.is_exact, values)) else formulas


def _polynomial(coefficients: list[fmpq], x: str) -> Node:
    terms: list[Node] = []
    for degree, coefficient in reversed([*enumerate(coefficients)]):
        term: Node = Numeral(abs(coefficient))
        if degree:
            power = Name(x) if degree == 1 else Power(Name(x), Numeral(fmpq(degree)))
            term = power if abs(coefficient) == 1 else Multiply(term, power)
        if coefficient:
            terms.append(term if coefficient > 0 else Negate(term))
    return Add(*terms)


def _from_a_start(node: Node, x: str, start: Any, scope: Scope) -> Any:
    at = node.as_function(replace(scope.binding(x), lasting={}))
    with scope.field.working_at(2 * _ROUGH_BITS, FEW_BITS):
        rough = newton(lambda z: v.ball(at(z)), start, _ROUGH_BITS)
    for unit in (v.UNIT, v.PI, v.Pi(v.IMAGINARY)):
        times = v.nearby_fraction(rough / v.ball(unit) + acb(1, 1) * acb("0 +/- 1e-17"))
        if times is not None and times.q < 1000 and at(exact := v.multiply(unit, times)) == 0:
            return exact
    root = RootOf(node, _rounded(rough), label=x)
    root.at(scope)  # it raises unless there is a simple root
    return root


class _Decimal(Numeral):
    def as_text(self) -> str:
        real, imaginary = (f"{float(x):+.{_DECIMALS}f}" for x in parts(self.label))
        return real.removeprefix("+") + ("" if type(self.label) is fmpq else f"{imaginary}*I")


def _rounded(z: Any) -> Numeral:
    scale = 10**_DECIMALS
    return _Decimal(gaussian(*(fmpq(round(float(x) * scale), scale) for x in (z.real, z.imag))))
