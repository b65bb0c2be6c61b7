"""Elementary functions of one real variable on an open interval: values, slopes and enclosures.

Each argument is shown to stay strictly inside its function's domain, and each divisor not to be 0.
So whatever has a value here is real and smooth on the whole interval, and on one branch.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from math import inf, prod
from typing import NamedTuple

from flint import arb, fmpq

from conjcheck.arithmetic.intervals import LINE, PI, RAY, UNIT, Interval
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.tree import Call, Node, call
from conjcheck.proofs.checker.algebra import Algebra, Values
from conjcheck.proofs.checker.exponentials import RATIOS
from conjcheck.proofs.checker.quotients import Polynomial, Quotient, Ring, Symbol
from conjcheck.proofs.checker.refusal import Refusal, require


class Span(NamedTuple):
    """An open interval. Its ends are constants, or None where it has no end."""

    low: Quotient | None
    high: Quotient | None


class Function(NamedTuple):
    slope: Callable[[Curves, Quotient], Quotient]
    enclosure: Callable[[Interval], Interval]
    #: What must be positive for its argument to lie inside its domain.
    margin: Callable[[Quotient], Quotient] | None = None


_RIGHT_ANGLES = Interval(-PI.high / 2, PI.high / 2)
_FUNCTIONS = {
    "exp": Function(lambda f, u: f.call("exp", u), lambda u: u.under_rising(arb.exp, LINE, RAY)),
    "sin": Function(lambda f, u: f.call("cos", u), lambda u: u.under_wave(arb.sin)),
    "cos": Function(lambda f, u: -f.call("sin", u), lambda u: u.under_wave(arb.cos)),
    "log": Function(lambda f, u: u**-1, lambda u: u.under_rising(arb.log, RAY, LINE), lambda u: u),
    "sqrt": Function(
        lambda f, u: (f.call("sqrt", u) * 2) ** -1,
        lambda u: u.under_rising(arb.sqrt, RAY, RAY),
        lambda u: u,
    ),
    "atan": Function(
        lambda f, u: (u * u + 1) ** -1,
        lambda u: u.under_rising(arb.atan, LINE, _RIGHT_ANGLES),
    ),
    "asin": Function(
        lambda f, u: f.call("sqrt", -u * u + 1) ** -1,
        lambda u: u.under_rising(arb.asin, UNIT, _RIGHT_ANGLES),
        lambda u: -u * u + 1,
    ),
    "asinh": Function(
        lambda f, u: f.call("sqrt", u * u + 1) ** -1,
        lambda u: u.under_rising(arb.asinh, LINE, LINE),
    ),
}
#: The others, in terms of those.
_SPELT_OUT: dict[str, Callable[[Curves, Quotient], Quotient]] = {
    "acos": lambda f, u: f.pi / 2 - f.call("asin", u),
    "acosh": lambda f, u: f.call("log", u + f.call("sqrt", u * u - 1)),
    "atanh": lambda f, u: f.call("log", (u + 1) / f.nonzero(-u + 1)) / 2,
    "Abs": lambda f, u: u * f.sign(u),
}
#: Exact values, as multiples of pi.
_ANGLES = {("atan", 1): fmpq(1, 4), ("asin", 1): fmpq(1, 2), ("asin", fmpq(1, 2)): fmpq(1, 6)}


class Curves(Algebra):
    def __init__(self, ring: Ring, name: str, span: Span) -> None:
        super().__init__(ring)
        self.name, self.span = name, span
        self.x = super().variable(name)
        self.pi: Quotient = ring.symbol("pi", call("pi"), "pi")

    @abstractmethod
    def sign(self, value: Quotient) -> int:
        """The one that it has on all of the interval. It is 0 only for the quotient 0."""

    def variable(self, name: str) -> Quotient:
        require(name == self.name, f"{name} is a second variable")
        return self.x

    def nonzero(self, value: Quotient) -> Quotient:
        require(self.sign(value), "a divisor is 0")
        return value

    def power(self, base: Node, exponent: Quotient, values: Values) -> Quotient:
        if base.calls("E"):
            return self.call("exp", exponent)
        value = self.value(base, values)
        if (halves := (exponent * 2).whole) is not None:
            return self.call("sqrt", self.nonzero(value) if halves < 0 else value) ** halves
        if not value and (exponent.number or 0) > 0:
            return value
        return self.call("exp", exponent * self.call("log", value))

    def function(self, node: Node, values: Values) -> Quotient:
        if node.calls("pi", "E"):
            return self.pi if node.calls("pi") else self.call("exp", self.one)
        if isinstance(node, Derivative | Integral):
            return self._by_calculus(node, values)
        require(isinstance(node, Call) and len(node.parts) == 1, f"{node.text()} is not elementary")
        name, u = node.label.name, self.value(node.parts[0], values)
        if name in RATIOS:
            top, bottom = RATIOS[name](self.call("sin", u), self.call("cos", u))
        elif name.removesuffix("h") in RATIOS:
            up = self.call("exp", u)
            top, bottom = RATIOS[name[:-1]]((up - up**-1) / 2, (up + up**-1) / 2)
        else:
            return _SPELT_OUT[name](self, u) if name in _SPELT_OUT else self.call(name, u)
        return self.ring.quotient(top) / self.nonzero(self.ring.quotient(bottom))

    def _by_calculus(self, node: Derivative | Integral, values: Values) -> Quotient:
        """A derivative at x, or an integral from a constant to x. The body has no other x."""
        is_at_x = not self.value(node.parts[2], values) - self.x
        require(is_at_x and {*node.body.free} <= {node.label}, f"{node.text()} has a parameter")
        body = self.value(node.body, {node.label: self.x})
        first = self.value(node.parts[1], values)
        if isinstance(node, Integral):
            self.require_in_closure(first)
            self.limit(body, first)
            return self.ring.symbol((str(body), str(first)), node, "integral", (body, first))
        require(first.whole is not None and first.whole >= 0, "a derivative has no fixed order")
        for _ in range(first.whole or 0):
            body = self.slope(body)
        return body

    def call(self, name: str, u: Quotient) -> Quotient:
        require(name in _FUNCTIONS, f"{name} is not elementary")
        if (exact := self._exact(name, u)) is not None:
            return exact
        if (margin := _FUNCTIONS[name].margin) is not None:
            require(self.sign(margin(u)) > 0, f"{u.node.text()} leaves the domain of {name}")
        if name == "sqrt":
            return self._root(u)
        if name == "exp" and u.top.leading_coefficient() < 0:
            return self.call("exp", -u) ** -1
        return self.ring.symbol((name, str(u)), call(name, u.node), name, u)

    def _exact(self, name: str, u: Quotient) -> Quotient | None:
        if name in ("sin", "cos") and (quarters := (u * 2 / self.pi).whole) is not None:
            return self.one * (0, 1, 0, -1)[(quarters + (name == "cos")) % 4]
        if not u and name != "log":
            return self.one if name == "exp" else u
        if u.number is not None and (name, abs(u.number)) in _ANGLES:
            return self.pi * _ANGLES[name, abs(u.number)] * self.sign(u)
        if name == "log" and not u - 1:
            return u - 1
        inner = u.symbols[0] if len(u.symbols) == 1 and not u - self.ring.of(u.symbols[0]) else None
        if inner is not None and {name, inner.kind} == {"exp", "log"}:
            return self.ring.quotient(inner.details)
        return None

    def _root(self, u: Quotient) -> Quotient:
        """Of what is positive. Squares are taken out, each with its sign."""
        outside, inside = self.one, self.one
        for polynomial, exponent in ((u.top, 1), (u.bottom, -1)):
            number, factors = self.ring.factors(polynomial)
            whole = number.p * number.q
            if whole.is_square():
                outside *= (self.one * whole.isqrt() / number.q) ** exponent
            else:
                factors += [(self.one * number.p, 1), (self.one * number.q, -1)]
            for factor, count in factors:
                half, odd = divmod(count * exponent, 2)
                outside *= (factor * self.sign(factor)) ** half if half else self.one
                inside *= factor**odd
        if not inside - 1:
            return outside
        return outside * self.ring.root(inside, 2, call("sqrt", inside.node), "sqrt")

    def slope(self, value: Quotient) -> Quotient:
        top, bottom = Quotient(self.ring, value.top), Quotient(self.ring, value.bottom)
        return (self._slope(value.top) * bottom - top * self._slope(value.bottom)) / bottom**2

    def _slope(self, polynomial: Polynomial) -> Quotient:
        total = self.one * 0
        for symbol in self.ring.symbols_in(polynomial):
            if symbol.kind == "variable":
                inner = self.one
            elif symbol.kind == "integral":
                inner = symbol.details[0]
            elif not symbol.node.free:
                continue
            else:
                u = symbol.details
                inner = _FUNCTIONS[symbol.kind].slope(self, u) * self.slope(u)
            total += Quotient(self.ring, polynomial.derivative(symbol.place)) * inner
        return total

    def enclosure(self, value: Quotient, x: Interval = LINE) -> Interval:
        """Of its values at those members of x that lie in the interval."""
        if value.number is not None:
            return Interval.at(value.number)
        ranges = {symbol: self._range(symbol, x) for symbol in value.symbols}
        found = []
        for polynomial in (value.top, value.bottom):
            if polynomial.is_one():
                found.append(Interval.at(fmpq(1)))
                continue
            ends = (
                end for each in ranges.values() for end in (each.low, each.high) if abs(end) < inf
            )
            bits = max(
                (end.denominator.bit_length() + int(end).bit_length() for end in ends), default=0
            )
            growth = 1 + (bits * int(polynomial.total_degree()) / 3000) ** 2
            self.ring.work.spend(len(polynomial) * (15 + 12 * len(ranges)) * growth)
            total = Interval.at(fmpq(0))
            for coefficient, powers in self.ring.terms(polynomial):
                factors = (ranges[symbol] ** count for symbol, count in powers.items())
                total += prod(factors, start=Interval.at(coefficient))
            found.append(total)
        return found[0] * found[1].reciprocal()

    def _range(self, symbol: Symbol, x: Interval) -> Interval:
        if symbol.kind in _FUNCTIONS:
            self.ring.work.spend(80)
            return _FUNCTIONS[symbol.kind].enclosure(self.enclosure(symbol.details, x))
        return {"variable": x, "pi": PI}.get(symbol.kind, LINE)

    def is_before(self, one: Quotient | None, other: Quotient | None) -> bool:
        """Whether one <= other, for a lower end and an upper end."""
        return one is None or other is None or self.sign(other - one) >= 0

    def require_in_closure(self, point: Quotient) -> None:
        require(not point.free, f"{point.node.text()} is no constant")
        is_inside = self.is_before(self.span.low, point) and self.is_before(point, self.span.high)
        require(is_inside, f"{point.node.text()} lies outside the interval")

    def limit(self, value: Quotient, point: Quotient) -> Quotient:
        """At a point or a finite end, where each of its symbols is continuous."""
        limits = {}
        for symbol in value.symbols:
            if symbol.kind in _FUNCTIONS:
                limits[symbol] = self.call(symbol.kind, self.limit(symbol.details, point))
            elif symbol.kind == "integral":
                require(not point - symbol.details[1], "an integral has no known value")
                limits[symbol] = self.one * 0
            else:
                limits[symbol] = point if symbol.kind == "variable" else self.pi
        top, bottom = (self._put_in(x, limits) for x in (value.top, value.bottom))
        return top / self.nonzero(bottom)

    def limit_at_infinity(self, value: Quotient, side: int) -> Quotient | int:
        """A constant, or the sign of an infinite limit. Only x may grow without bound."""
        (x,), limits = self.x.symbols, {}
        for symbol in (each for each in value.symbols if each != x):
            require(symbol.kind != "integral", "an integral has no known limit")
            inner = self.pi if symbol.kind == "pi" else self.limit_at_infinity(symbol.details, side)
            if isinstance(inner, Quotient):
                limits[symbol] = inner if symbol.kind == "pi" else self.call(symbol.kind, inner)
            elif symbol.kind == "atan":
                limits[symbol] = self.pi * inner / 2
            else:
                raise Refusal(f"{symbol.node.text()} has no finite limit")
        groups = [self.ring.coefficients(each, [x]) for each in (value.top, value.bottom)]
        if not groups[0]:
            return value
        top, bottom = (self._put_in(each[max(each)], limits) for each in groups)
        ratio, growth = top / self.nonzero(bottom), max(groups[0])[0] - max(groups[1])[0]
        if growth > 0:
            return int(self.sign(self.nonzero(ratio)) * side**growth)
        return ratio if growth == 0 else ratio * 0

    def _put_in(self, polynomial: Polynomial, limits: dict[Symbol, Quotient]) -> Quotient:
        total = self.one * 0
        for coefficient, powers in self.ring.terms(polynomial):
            factors = (limits[symbol] ** count for symbol, count in powers.items())
            total += prod(factors, start=self.one * coefficient)
        return total
