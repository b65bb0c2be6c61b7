"""Continued fractions a_1/(b_1 + a_2/(b_2 + …)).

An infinite one converges or not by r_k = a_k/(b_(k-1)*b_k), which is looked at far out, as the
terms of a series are. Its value is then the sum of the differences of its convergents, an estimate.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice, pairwise
from typing import Any

from flint import acb, arb, ctx, fmpq

from conjcheck.analysis.convergence import Behaviour
from conjcheck.analysis.series import MOST_REACH, series_sum
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.arithmetic.values import Value
from conjcheck.formula.calculus.landmarks import largest_constant, settling
from conjcheck.formula.tree import Demand, Level, Node, Scope, symbol_latex
from conjcheck.special.exact_values import integer

#: So many terms in a row are looked at, as they may follow a pattern.
_IN_A_ROW = 12
_FIRST_TERMS, _GUARD_BITS = 32, 16
_UNKNOWN = "it cannot be told whether a continued fraction converges"

Pair = Callable[[int], tuple[Value, Value]]


class ContinuedFraction(Node):
    """The numerator a, the denominator b, and the limits. Its label is the index."""

    def binds(self, index: int) -> Sequence[str]:
        return (self.label,) if index < 2 else ()

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", "in a limit of a continued fraction") if index >= 2 else None

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        yield self.parts[2], self.parts[3], "so that the continued fraction has a term"

    def compute(self, scope: Scope) -> Any:
        calculator, inner = scope.calculator, scope.binding(self.label)
        first, last = (calculator.concrete(limit.at(scope)) for limit in self.parts[2:])
        top, bottom = (part.as_function(inner) for part in self.parts[:2])

        def pair(k: int) -> tuple[Value, Value]:
            index = calculator.number(fmpq(integer(first) + k))
            return top(index), bottom(index)

        if last == v.INFINITY:
            return self._infinite(pair, scope)
        length = max(0, integer(last) - integer(first) + 1)
        calculator.allow_terms(length)
        return _convergent(map(pair, range(length)), scope)

    def _infinite(self, pair: Pair, scope: Scope) -> Value:
        field, terms = scope.field, self.parts[:2]
        constants = max(largest_constant(x, self.label, scope) for x in terms)
        if constants > MOST_REACH:
            raise v.Unresolved("a continued fraction may change its ways after very many terms")
        reach = 2 * constants + _FIRST_TERMS
        for k in range(reach):
            if v.is_exact(a := pair(k)[0]) and not a:  # it ends there
                return _convergent(map(pair, range(k)), scope)

        def in_balls(k: int) -> tuple[Value, Value]:
            with field.working_at(ctx.prec, FEW_BITS):
                a, b = pair(k)
            return v.ball(a), v.ball(b)

        field.estimated = True
        bits = max(settling(x, self.label, scope) for x in terms)
        with field.working_at(max(ctx.prec, 16 * bits + 400)):
            _require_convergence(in_balls, 2 * bits + 24)
        is_smooth = not any(x.any(lambda y: y.is_stepped and self.label in y.free) for x in terms)
        value = series_sum(
            field,
            lambda: _differences(in_balls, field),
            Behaviour(True),
            smooth=is_smooth,
            reach=reach,
        )
        # Beside a pole, rounding in the denominators is magnified by the square of the value.
        noise = abs(v.ball(value)).upper() ** 2 * arb(2) ** (_GUARD_BITS - ctx.prec)
        return v.ball(value) + arb(0, noise.upper())

    def as_text(self) -> str:
        a, b, low, high = map(Node.text, self.parts)
        return f"ContinuedFraction({a}, {b}, ({self.label}, {low}, {high}))"

    def latex_level(self) -> Level:
        return Level.SUM

    def as_latex(self) -> str:
        a, b, low, high = map(Node.latex, self.parts)
        limits = f"_{{{symbol_latex(self.label)}={low}}}^{{{high}}}"
        return rf"\operatorname{{K}}{limits} \frac{{{a}}}{{{b}}}"


def _convergent(pairs: Iterator[tuple[Value, Value]], scope: Scope) -> Any:
    calculator = scope.calculator
    zero, one = calculator.number(v.ZERO), calculator.number(v.UNIT)
    before, now = (one, zero), (zero, one)
    for a, b in pairs:
        steps = zip(before, now, strict=True)
        new = (
            calculator.total([calculator.product([a, x]), calculator.product([b, y])])
            for x, y in steps
        )
        before, now = now, tuple(new)
    return calculator.quotient(*now)


def _differences(pair: Pair, field: Any) -> Iterator[Any]:
    """Of the convergents. One that is infinite is passed over."""
    before, now, last = (acb(1), acb(0)), (acb(0), acb(1)), acb(0)
    for k in count():
        field.charge(8)
        # Radii would grow at each step, though the recurrence is stable.
        with field.working_at(ctx.prec + 64):
            a, b = pair(k)
            new = [(a * x + b * y).mid() for x, y in zip(before, now, strict=True)]
            before, now = now, (new[0], new[1])
            value = last if now[1].is_zero() else (now[0] / now[1]).mid()
        yield value - last
        last = value


def _require_convergence(pair: Pair, scale: int) -> None:
    """From r_k at k = 2^scale, and at the square of that."""
    near, far = (_ratios(pair, 2**bits) for bits in (scale, 2 * scale))
    k = arb(2) ** (2 * scale)
    if all(abs(r) < fmpq(1, 4) - 1 / k.root(4) for r in far):  # Worpitzky's theorem
        return
    is_real = all(r.imag.is_zero() for r in far)
    if is_real and all(r.real > 0 for r in far):
        # Stern and Seidel: it converges unless r outgrows k^2, by more than a logarithm does.
        growth = [(max(r.real.mid() for r in each).log() / arb(2).log()) for each in (near, far)]
        if growth[1] - growth[0] < 2 * scale + fmpq(1, 100):
            return
        if growth[1] - growth[0] > 2 * scale + 6 and _is_steady(far):
            raise v.Divergent("the continued fraction diverges: its convergents have two limits")
    elif _is_steady(far):
        excess = far[0] + fmpq(1, 4)
        is_bounded = abs(far[0]) < 2 * abs(near[0])
        if (
            not is_real
            and is_bounded
            and (excess.real > 1 / k.root(4) or abs(excess.imag) > 1 / k.root(4))
        ):
            return
        if is_real and excess.real * 16 * k**2 > -fmpq(999, 1000):
            return
        if is_real and excess.real * 16 * k**2 < -fmpq(1001, 1000) and is_bounded:
            raise v.Divergent("the continued fraction diverges: its convergents oscillate")
        if is_real and is_bounded:
            return  # the borderline, where the convergents still settle
    raise v.Unresolved(_UNKNOWN)


def _ratios(pair: Pair, start: int) -> list[Any]:
    pairs = list(islice(map(pair, count(start)), _IN_A_ROW + 1))
    ratios = [a / (b * earlier[1]) for earlier, (a, b) in pairwise(pairs)]
    if not all(ratio.is_finite() for ratio in ratios):
        raise v.Unresolved(_UNKNOWN)
    return ratios


def _is_steady(ratios: list[Any]) -> bool:
    return all(abs(ratio / ratios[0] - 1) < 2.0**-20 for ratio in ratios)
