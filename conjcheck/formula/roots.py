"""A root of an equation, as a closed formula. It lets a witness be a number with no other name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from flint import acb, arb, ctx

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.arithmetic.power_series import PowerSeries, coefficient_of
from conjcheck.formula.tree import Binder, Scope, symbol_latex

_MOST_STEPS = 40
#: The function must be analytic within 2^-this of the root.
_DISC_BITS = 24
#: Newton's method is given up once it has strayed this far.
_FURTHEST = 1000

Function = Callable[[Any], Any]


class RootOf(Binder):
    """The body, and a start. It is the simple zero that Newton's method reaches from there."""

    @property
    def is_estimated(self) -> bool:
        return False

    def compute(self, scope: Scope) -> Any:
        if scope.is_formal(self):
            return self._as_a_series(scope)
        if scope.analytic_in in self.free:
            raise v.Imprecise("a root is not known to be analytic in its parameter")
        inner, bits = scope.binding(self.label), ctx.prec
        plain = self.body.as_function(inner)
        analytic = self.body.as_function(replace(inner, analytic_in=self.label))
        with scope.field.working_at(2 * bits, FEW_BITS):
            start = v.ball(self.parts[1].at(scope)).mid()
            centre = newton(lambda z: v.ball(plain(z)), start, bits)
            return _enclosure(lambda z: v.ball(analytic(z)), centre, bits)

    def _as_a_series(self, scope: Scope) -> Any:
        """From the root at the centre. Each step along the tangent there gives one more term."""
        calculator = scope.calculator
        ring = next(x.ring for x in scope.values.values() if type(x) is PowerSeries)
        centres = {name: coefficient_of(value, 0) for name, value in scope.values.items()}
        root = self.compute(Scope.in_balls(scope.field, centres))
        if (exact := v.nearby_fraction(root)) is not None:
            root, scope.field.estimated = exact, True
        f = self.body.as_function(scope.binding(self.label))
        rise = calculator.total([f(ring.variable() + root), calculator.negative(f(root))])
        step = v.negate(v.invert(coefficient_of(rise, 1)))
        for _ in range(ring.terms):
            root = calculator.total([root, calculator.product([f(root), step])])
        return calculator.total([root, ring.remainder(ring.terms)])

    def as_text(self) -> str:
        return f"RootOf({self.body.text()}, {self.label}, {self.parts[1].text()})"

    def as_latex(self) -> str:
        near = rf"{symbol_latex(self.label)} \approx {self.parts[1].latex()}"
        return rf"\operatorname{{root}}_{{{near}}} \left({self.body.latex()}\right)"


def newton(f: Function, start: Any, bits: int) -> Any:
    """A zero to so many bits, at a working precision of twice as many. Raises `Unresolved`."""
    z, h = start, arb(2) ** -(bits // 2)
    for _ in range(_MOST_STEPS):
        value = f(z).mid()
        step = v.finite(value * h / (f(z + h).mid() - value)).mid()
        z = (z - step).mid()
        if not abs(z - start) < _FURTHEST:
            break
        if abs(step) < arb(2) ** -bits:
            return z
    raise v.Unresolved("Newton's method finds no root from there")


def _enclosure(f: Function, centre: Any, bits: int) -> Any:
    """A ball with exactly one zero, by Rouché's theorem against the tangent at the centre."""
    disc, radius, h = (arb(2) ** -k for k in (_DISC_BITS, bits - _DISC_BITS, bits // 2))
    # By Cauchy's bound, f differs from its tangent by at most bend·|z − centre|².
    bend = 2 * v.finite(f(centre + acb(arb(0, disc), arb(0, disc)))).abs_upper() / disc**2
    value = f(centre)
    least_slope = abs((f(centre + h) - value) / h) - bend * h
    if not least_slope * radius > abs(value) + bend * radius**2:
        raise v.Unresolved("a root cannot be shown to be simple")
    # The one zero of a function that is real on the real axis is its own mirror image.
    is_real = centre.imag.is_zero() and f(centre + arb(0, disc)).imag.is_zero()
    return centre + acb(arb(0, radius), 0 if is_real else arb(0, radius))
