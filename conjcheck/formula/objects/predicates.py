"""Properties of integers and of polynomials, decided exactly. A failure shows its reason."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from conjcheck.arithmetic import values as v
from conjcheck.formula.series.rational_functions import rational_functions
from conjcheck.formula.tree import Demand, Failure, Level, Logical, Not, Scope, call, symbol_latex
from conjcheck.special.exact_values import integer, square_factor

_LONGEST_SHOWN = 400


class IntegerPredicate(Logical):
    """Its label is "issquare" or "squarefree", which are also functions with the values 1 and 0."""

    level = Level.ATOM

    def demand(self, index: int) -> Demand:
        return Demand("Z", f"in an argument of {self.label}")

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        (value,) = self.sides(scope)
        if type(value) is fmpq and value.q != 1 and (value.p * value.q).is_square():
            raise v.Ambiguous(
                f"{value} is the square of a fraction, and of no integer: write "
                "issquare(numer(x)*denom(x)) for the one, or add denom(x) = 1 for the other"
            )
        if (scope.field.apply(call(self.label, *self.parts).label, [value]) == 1) != negated:
            return None
        if negated:
            return Failure(
                Not(self), value, "no square" if self.label == "issquare" else "not squarefree"
            )
        if self.label == "squarefree":
            factor = square_factor(integer(value))
            return Failure(self, value, "squarefree", {"a square factor": f"{factor}^2"})
        n = v.whole(value) or 0
        root = fmpz(max(n, 0)).isqrt()
        return Failure(
            self,
            value,
            "a square",
            {"it lies between": f"{root}^2 and {root + 1}^2"} if n > 0 else {},
        )

    def as_text(self) -> str:
        return f"{self.label}({self.parts[0].text()})"

    def as_latex(self) -> str:
        word = "a square" if self.label == "issquare" else "squarefree"
        return rf"{self.parts[0].latex(Level.SUM)} \text{{ is {word}}}"


def _factor(polynomial: fmpq_poly, x: str) -> str | None:
    if polynomial.degree() < 1:
        return "it is constant"
    factors = polynomial.factor()[1]
    if len(factors) == 1 and factors[0][1] == 1:
        return None
    return f"it has the factor {min((f for f, _ in factors), key=fmpq_poly.degree).str(var=x)}"


def _non_real_root(polynomial: fmpq_poly, x: str) -> str | None:
    # Arb isolates the roots, and gives a real one an imaginary part of exactly zero.
    roots: Any = polynomial.numer().complex_roots() if polynomial.degree() > 0 else []
    found = next((root for root, _ in roots if root.imag > 0), None)
    return None if found is None else f"it has the root {x} = {v.text(found, 12)}"


def _dip(polynomial: fmpq_poly, x: str) -> str | None:
    coefficients, peak = _from_the_lowest_term(polynomial), None
    for (j, before), (k, after) in pairwise(coefficients):
        if after > before and peak is not None:
            return _coefficients(polynomial, x, (peak, j, k))
        peak = j if after < before and peak is None else peak
    return None


def _convex_place(polynomial: fmpq_poly, x: str) -> str | None:
    for k in range(1, polynomial.degree()):
        if polynomial[k] ** 2 < polynomial[k - 1] * polynomial[k + 1]:
            return _coefficients(polynomial, x, (k - 1, k, k + 1))
    return None


def _from_the_lowest_term(polynomial: fmpq_poly) -> list[tuple[int, fmpq]]:
    coefficients = list(enumerate(polynomial.coeffs()))
    return coefficients[next((k for k, each in coefficients if each), 0) :]


def _coefficients(polynomial: fmpq_poly, x: str, places: Sequence[int]) -> str:
    powers, values = (f"{x}^{k}" for k in places), (str(polynomial[k]) for k in places)
    return f"the coefficients of {', '.join(powers)} are {', '.join(values)}"


#: Each gives the reason why a polynomial lacks the property, and has its cost for a degree.
POLYNOMIAL_PROPERTIES: dict[str, tuple[Callable[[fmpq_poly, str], str | None], float]] = {
    "irreducible": (_factor, 2.3),
    "real_rooted": (_non_real_root, 2.8),
    "unimodal": (_dip, 1.2),
    "log_concave": (_convex_place, 1.2),
}


class PolynomialPredicate(Logical):
    """Of one formula. Its label is a key of `POLYNOMIAL_PROPERTIES`, and the variable."""

    level = Level.ATOM

    @property
    def is_stepped(self) -> bool:
        return True

    def binds(self, index: int) -> Sequence[str]:
        return (self.label[1],)

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        word, x = self.label
        ((polynomial, bottom),) = rational_functions(self.parts, x, scope)
        if bottom.degree() > 0:
            raise v.Undefined(f"it is no polynomial in {x}")
        reason_against, exponent = POLYNOMIAL_PROPERTIES[word]
        scope.field.effort.spend(20 + polynomial.length() ** exponent)
        reason = reason_against(polynomial / bottom[0], x)
        if (reason is None) != negated:
            return None
        shown, name = (polynomial / bottom[0]).str(var=x), word.replace("_", "-")
        if len(shown) > _LONGEST_SHOWN:
            shown = f"a polynomial of degree {polynomial.degree()}"
        if reason is None:
            return Failure(Not(self), shown, f"not {name}")
        return Failure(self, shown, name, component=reason)

    def as_text(self) -> str:
        return f"{self.label[0]}({self.parts[0].text()}, {self.label[1]})"

    def as_latex(self) -> str:
        word, x = self.label[0].replace("_", "-"), symbol_latex(self.label[1])
        return rf"{self.parts[0].latex(Level.SUM)} \text{{ is {word} in }} {x}"
