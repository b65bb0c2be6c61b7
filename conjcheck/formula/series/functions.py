"""The functions of the table, applied to a power series."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.number import Number, polynomial_value
from conjcheck.arithmetic.power_series import NoSeries, PowerSeries, TooFewTerms
from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.formula.tree import Calculator
from conjcheck.special.table import row_for

HALF = fmpq(1, 2)
_LEAST_COST_OF_A_STEP = 20
#: FLINT's names. These are exact for a series that starts at 0.
_EXACT_AT_ZERO = {
    "exp",
    "sin",
    "cos",
    "tan",
    "atan",
    "asin",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "atanh",
}
_IN_BALLS = {
    x: x for x in ("exp", "sin", "cos", "tan", "atan", "erf", "erfc", "erfi", "elliptic_k")
}
_IN_BALLS |= {"loggamma": "lgamma", "Ei": "ei", "Si": "si", "Ci": "ci", "Shi": "shi", "Chi": "chi"}
_IN_BALLS |= {"airyai": "airy_ai", "airybi": "airy_bi", "LambertW": "lambertw", "li": "li"}
_IN_BALLS |= {"fresnels": "fresnel_s", "fresnelc": "fresnel_c"}


class Functions:
    def __init__(self, calculator: Calculator) -> None:
        self._c = calculator

    def call(self, name: str, *arguments: Any) -> Any:
        row = row_for(name, len(arguments))
        assert row is not None
        return self._c.apply(row, arguments)

    def apply(self, function: Function, arguments: Sequence[Any]) -> Any:
        name, last, field = function.name, arguments[-1], self._c.field
        if name == "qpochhammer" and last == v.INFINITY:
            return self._q_product(*arguments[:2])
        if function.polynomial is not None:
            degrees = (
                v.whole(arguments[function.names[x]]) or 0 for x in function.integers.split()
            )
            self._c.allow_terms(_LEAST_COST_OF_A_STEP * max(map(abs, degrees)))
            numbers = [x if type(x) is PowerSeries else Number(field, x) for x in arguments]
            if (value := polynomial_value(function, numbers, arguments)) is not None:
                return value.raw if isinstance(value, Number) else value
        if name in _EXACT_AT_ZERO and last.start > 0 and (_is_exact(last) or name in _IN_BALLS):
            return last.through(name)
        if (rule := _RULES.get((name, len(arguments)))) is not None:
            return rule(self, *arguments)
        if len(arguments) == 1 and name in _IN_BALLS:
            centre = _centre(last)
            if function.undefined and function.undefined(centre):
                raise NoSeries(f"{name} has no series at {v.text(centre, 6)}")
            if name != "LambertW" or centre != 0:
                self._refuse_a_cut(function, centre)
            return last.through(_IN_BALLS[name], exactly=False)
        raise NoSeries(f"no series of {name} is known")

    def _refuse_a_cut(self, function: Function | None, centre: Any) -> None:
        assert function is not None
        if not (function.analytic and function.analytic(v.ball(centre))):
            raise NoSeries(f"{function.name} has no series at {v.text(centre, 6)}")

    def log(self, z: PowerSeries) -> Any:
        if z.start:
            raise NoSeries("a logarithm has no series at 0")
        self._refuse_a_cut(row_for("log", 1), z.lead)
        return self._c.total([self.call("log", z.lead), self._log_of_unit(z)])

    def _log_of_unit(self, z: PowerSeries) -> Any:
        """Of the series divided by its first term."""
        unit = z.shifted(-z.start)
        if type(unit) is not PowerSeries:
            return ZERO
        rate = self._c.quotient(unit.derivative(), unit)
        return rate.integral() if type(rate) is PowerSeries else ZERO

    def power(self, base: Any, exponent: Any) -> Any:
        c = self._c
        if type(exponent) is PowerSeries:
            return self.call("exp", c.product([exponent, self.call("log", base)]))
        lead, start = base.lead, v.multiply(fmpq(base.start), exponent)
        is_on_cut = v.ball(lead).imag.contains(0) and not v.ball(lead).real > 0
        if is_on_cut and not all(v.ball(x).imag.is_zero() for x in base.polynomial.coeffs()):
            raise NoSeries("a power has no series on its branch cut")
        if v.whole(start) is None:
            raise (
                Ramified(int(start.q)) if type(start) is fmpq else NoSeries("a power is not whole")
            )
        c.has_turned |= bool(base.start)
        unit = self.call("exp", c.product([exponent, self._log_of_unit(base)]))
        shift = base.ring.variable(int(start.p)) if start else UNIT
        return c.product([c.power(lead, exponent), unit, shift])

    def gamma(self, z: PowerSeries) -> Any:
        """A pole is stepped over exactly."""
        c, centre, divisor = self._c, _centre(z), UNIT
        for _ in range(1 - int(centre.p) if v.is_nonpositive_integer(centre) else 0):
            z, divisor = z + UNIT, c.product([divisor, z])
        return c.quotient(z.through("gamma", exactly=False), divisor)

    def zeta(self, s: PowerSeries) -> Any:
        _centre(s)
        return self._c.total([s.through("zeta", 1, True, exactly=False), 1 / (s - UNIT)])

    def digamma(self, z: PowerSeries) -> Any:
        gamma = self.gamma(z)
        return self._c.quotient(gamma.derivative(), self._c.product([gamma, z.derivative()]))

    def by_ratio(self, z: Any, ratio: Callable[[int], Any], rise: int = 0, dip: int = 0) -> Any:
        """Σ c_k z^k, with c_0 = 1 and c_(k+1) = ratio(k)·c_k.

        The order of c_k is at least k·rise − dip, which bounds that of the terms left out.
        """
        c, total, term = self._c, UNIT, UNIT
        if type(z) is not PowerSeries or z.start <= 0 or z.start + rise <= 0:
            raise NoSeries("the terms of a hypergeometric series do not rise in order")
        for k in range((z.ring.terms + dip) // (z.start + rise) + 1):
            term = c.product([term, z, ratio(k)])
            if type(term) is fmpq and not term:
                return total
            total = c.total([total, term])
        return c.total([total, z.ring.remainder(z.ring.terms)])

    def hyper(self, a: list[Any], b: list[Any], z: Any) -> Any:
        c = self._c

        def ratio(k: int) -> Any:
            top, bottom = (
                c.product([UNIT, *(c.total([x, fmpq(k)]) for x in each)])
                for each in (a, [UNIT, *b])
            )
            return top if type(top) is fmpq and not top else c.quotient(top, bottom)

        # A parameter with a pole changes the order of every term. A lower one that tends to 0 or
        # to a negative integer lowers it once, however late.
        rise = sum(min(0, _start(x)) for x in a) - sum(min(0, _start(x)) for x in b)
        finite = [x for x in b if type(x) is PowerSeries and x.start >= 0]
        vanishing = [x - _centre(x) for x in finite if v.is_nonpositive_integer(_centre(x))]
        return self.by_ratio(z, ratio, rise, sum(map(_start, vanishing)))

    def q_hyper(self, a: list[Any], b: list[Any], q: Any, z: Any) -> Any:
        c, total, term, power = self._c, UNIT, UNIT, UNIT
        ring = next(x.ring for x in (q, z, *a, *b) if type(x) is PowerSeries)
        lowest = min(0, *map(_start, (*a, *b)))
        for k in range(ring.terms - 2 * lowest + 2):
            top, bottom = (
                c.product(
                    [UNIT, *(c.total([UNIT, c.negative(c.product([x, power]))]) for x in each)]
                )
                for each in (a, [q, *b])
            )
            sign = c.power(c.negative(power), fmpq(1 + len(b) - len(a)))
            before, term = term, c.product([term, top, z, sign])
            if type(term) is fmpq and not term:
                return total
            term = c.quotient(term, bottom)
            total, power = c.total([total, term]), c.product([power, q])
            is_settled = k >= -lowest and _start(term) > _start(before) and len(a) <= len(b) + 1
            if is_settled and _start(term) >= _start(total) + ring.terms:
                return c.total([total, ring.remainder(_start(term))])
        raise NoSeries("the terms of the basic hypergeometric series do not rise in order")

    def _q_product(self, a: Any, q: Any) -> Any:
        c = self._c
        if type(q) is not PowerSeries:
            if not abs(v.ball(q)) < 1:
                raise NoSeries("an infinite q-Pochhammer symbol needs |q| < 1")
            return self.by_ratio(
                a,
                lambda k: c.quotient(
                    c.power(q, fmpq(k)), c.total([c.power(q, fmpq(k + 1)), -UNIT])
                ),
            )
        if q.start <= 0:
            raise NoSeries("an infinite q-Pochhammer symbol is expanded about q = 0 alone")
        product = UNIT
        while _start(a) < q.ring.terms and a != 0:
            product, a = c.product([product, c.total([UNIT, c.negative(a)])]), c.product([a, q])
        return c.product([product, q.ring.remainder(q.ring.terms) + UNIT])

    def bessel(self, nu: Any, z: Any, sign: int) -> Any:
        c = self._c
        if type(nu) is PowerSeries or (v.whole(nu) or 0) < 0:
            raise NoSeries("no series of this Bessel function is known")
        lead = c.quotient(c.power(z * HALF, nu), self.call("gamma", v.add(nu, UNIT)))
        return c.product([lead, self.hyper([], [v.add(nu, UNIT)], z * z * fmpq(sign, 4))])

    def polylog(self, s: Any, z: Any) -> Any:
        c = self._c
        return c.product([z, self.by_ratio(z, lambda k: c.power(fmpq(k + 1, k + 2), s))])

    def inverse(self, name: str, z: PowerSeries, rate: Callable[[], Any]) -> Any:
        """From its derivative."""
        centre = _centre(z)
        self._refuse_a_cut(row_for(name, 1), centre)
        slope = self._c.product([rate(), z.derivative()])
        slope = slope if type(slope) is PowerSeries else z.ring.variable(0) * slope
        return self._c.total([self.call(name, centre), slope.integral()])

    def over(self, top: Any, bottom: Any) -> Any:
        return self._c.quotient(top, bottom)

    def raised(self, base: Any, exponent: Any) -> Any:
        return self._c.power(base, exponent)

    def turned(self, z: PowerSeries, even: str, odd: str, sign: int) -> Any:
        """f(c + h) = f(c)·cos h ± g(c)·sin h, which keeps sin(π + h) exact."""
        c, centre = self._c, _centre(z)
        if not v.is_exact(centre) and (turns := v.nearby_fraction(v.ball(centre) / v.ball(v.PI))):
            c.field.estimated, centre = True, v.times_pi(turns)
        step = z.ring.made(1, z.polynomial.right_shift(1), z.order) if not z.start else z
        return c.total(
            [
                c.product([self.call(even, centre), self.call("cos", step)]),
                c.product([fmpq(sign), self.call(odd, centre), self.call("sin", step)]),
            ]
        )


class Ramified(NoSeries):
    """A series in a root of the variable might do."""

    def __init__(self, degree: int) -> None:
        super().__init__("it has fractional powers")
        self.degree = degree


def _is_exact(z: PowerSeries) -> bool:
    return type(z.polynomial[0]) is fmpq


def _start(z: Any) -> int:
    return z.start if type(z) is PowerSeries else 0


def _centre(z: PowerSeries) -> Any:
    if z.start < 0:
        raise (
            NoSeries("a function's argument tends to infinity")
            if z.polynomial.length()
            else TooFewTerms
        )
    return z.coefficient(0)


def _hyperbolic(f: Functions, z: PowerSeries, sign: int) -> Any:
    return (f.call("exp", z) + f.call("exp", -z) * sign) * HALF


_RULES: dict[tuple[str, int], Callable[..., Any]] = {
    ("log", 1): Functions.log,
    ("log", 2): lambda f, z, base: f.over(f.call("log", z), f.call("log", base)),
    ("log2", 1): lambda f, z: f.call("log", z, fmpq(2)),
    ("log10", 1): lambda f, z: f.call("log", z, fmpq(10)),
    ("sqrt", 1): lambda f, z: f.raised(z, HALF),
    ("cbrt", 1): lambda f, z: f.raised(z, fmpq(1, 3)),
    ("root", 2): lambda f, z, n: f.raised(z, f.over(UNIT, n)),
    ("sin", 1): lambda f, z: f.turned(z, "sin", "cos", 1),
    ("cos", 1): lambda f, z: f.turned(z, "cos", "sin", -1),
    ("tan", 1): lambda f, z: f.over(f.call("sin", z), f.call("cos", z)),
    ("cot", 1): lambda f, z: f.over(f.call("cos", z), f.call("sin", z)),
    ("sec", 1): lambda f, z: f.over(UNIT, f.call("cos", z)),
    ("csc", 1): lambda f, z: f.over(UNIT, f.call("sin", z)),
    ("sinc", 1): lambda f, z: f.over(f.call("sin", z), z),
    ("sinh", 1): lambda f, z: _hyperbolic(f, z, -1),
    ("cosh", 1): lambda f, z: _hyperbolic(f, z, 1),
    ("tanh", 1): lambda f, z: f.over(f.call("sinh", z), f.call("cosh", z)),
    ("coth", 1): lambda f, z: f.over(f.call("cosh", z), f.call("sinh", z)),
    ("sech", 1): lambda f, z: f.over(UNIT, f.call("cosh", z)),
    ("csch", 1): lambda f, z: f.over(UNIT, f.call("sinh", z)),
    ("asin", 1): lambda f, z: f.inverse("asin", z, lambda: f.raised(1 - z * z, -HALF)),
    ("acos", 1): lambda f, z: f.inverse("acos", z, lambda: -f.raised(1 - z * z, -HALF)),
    ("asinh", 1): lambda f, z: f.inverse("asinh", z, lambda: f.raised(1 + z * z, -HALF)),
    ("atanh", 1): lambda f, z: f.inverse("atanh", z, lambda: f.over(UNIT, 1 - z * z)),
    ("gamma", 1): Functions.gamma,
    ("factorial", 1): lambda f, z: f.call("gamma", z + UNIT),
    ("digamma", 1): Functions.digamma,
    ("zeta", 1): Functions.zeta,
    ("hyper", 3): Functions.hyper,
    ("hyp0f1", 2): lambda f, b, z: f.hyper([], [b], z),
    ("hyp1f1", 3): lambda f, a, b, z: f.hyper([a], [b], z),
    ("hyp2f1", 4): lambda f, a, b, c, z: f.hyper([a, b], [c], z),
    ("qhyper", 4): Functions.q_hyper,
    ("besselj", 2): lambda f, nu, z: f.bessel(nu, z, -1),
    ("besseli", 2): lambda f, nu, z: f.bessel(nu, z, 1),
    ("polylog", 2): Functions.polylog,
}
