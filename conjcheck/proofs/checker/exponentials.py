"""A normal form for powers, exp, and the circular and hyperbolic functions.

Each power is split into symbols such as 2^n, x^k and exp(i*a*n), one for each factor of its base
and each monomial of its exponent. So 6^(n + 1) is 6 * 2^n * 3^n, and sin(z) is made of exp(i*z).

The variables of the region are integers. All others are *parameters*, and are taken to be generic:
a divisor may vanish for some of their values, so long as it does not for all.
"""

from __future__ import annotations

from collections.abc import Callable
from math import lcm, prod
from typing import Any

from flint import fmpq

from conjcheck.formula.tree import Call, Node, Numeral, Power, call
from conjcheck.proofs.checker.algebra import Algebra, Values
from conjcheck.proofs.checker.divisors import cannot_vanish
from conjcheck.proofs.checker.quotients import Quotient, Ring
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.checker.regions import Linear, Region

HALF = fmpq(1, 2)
_MOST_BITS_TO_FACTOR = 100
#: The numerator and the denominator of each function, from its sine and its cosine.
RATIOS: dict[str, Callable[[Quotient, Quotient], tuple[Any, Any]]] = {
    "sin": lambda sine, cosine: (sine, 1),
    "cos": lambda sine, cosine: (cosine, 1),
    "tan": lambda sine, cosine: (sine, cosine),
    "cot": lambda sine, cosine: (cosine, sine),
    "sec": lambda sine, cosine: (1, cosine),
    "csc": lambda sine, cosine: (1, sine),
}


class Exponentials(Algebra):
    def __init__(self, ring: Ring, region: Region) -> None:
        super().__init__(ring)
        self.region = region
        #: What the normal form was fitted to, such as the x/2 of exp(x/2). It only grows.
        self.units: dict[Any, Any] = {}

    def nonzero(self, value: Quotient) -> Quotient:
        _, factors = self.ring.factors(value.top)
        is_plain = all(x.kind != "function" for x in value.symbols)
        if not (value and is_plain and all(cannot_vanish(x, self.region) for x, _ in factors)):
            raise Refusal(f"{value.node.text()} may be 0")
        return value

    @property
    def i(self) -> Quotient:
        return self.ring.root(-self.one, 2, call("I"), "number")

    @property
    def pi(self) -> Quotient:
        return self.ring.symbol("pi", call("pi"), "number")

    def function(self, node: Node, values: Values) -> Quotient:
        name = node.label.name if isinstance(node, Call) else ""
        if name in ("I", "pi"):
            return self.i if name == "I" else self.pi
        if name == "GoldenRatio":
            return (self.raised(self.ring.number(5), self.one * HALF) + 1) / 2
        if name in ("E", "exp"):
            return self.exp(self.value(node.parts[0], values) if node.parts else self.one)
        if name == "sqrt":
            return self.power(node.parts[0], self.one * HALF, values)
        if name.removesuffix("h") in RATIOS:
            unit = self.one if name.endswith("h") else self.i
            return self.ratio(name.removesuffix("h"), self.value(node.parts[0], values), unit)
        return super().function(node, values)

    def ratio(self, name: str, angle: Quotient, unit: Quotient) -> Quotient:
        """A circular function if the unit is i, and a hyperbolic one if it is 1."""
        up, down = self.exp(angle * unit), self.exp(-angle * unit)
        top, bottom = RATIOS[name]((up - down) * unit**3 / 2, (up + down) / 2)
        return self.ring.quotient(top) / self.nonzero(self.ring.quotient(bottom))

    def power(self, base: Node, exponent: Quotient, values: Values) -> Quotient:
        if base.calls("E"):
            return self.exp(exponent)
        value = self.value(base, values)
        if not value and (exponent.number or 0) > 0:
            return value
        try:
            return self.raised(value, exponent)
        except Refusal:  # such as k^n, where k may be 0
            if (form := Linear.of(exponent)) is None or not self.region.is_natural(form):
                raise
        node = Power(value.node, exponent.node)
        return self.ring.symbol((str(value), str(exponent)), node, "function")

    def raised(self, base: Quotient, exponent: Quotient) -> Quotient:
        """With the principal value. Only an integer power is split over factors of any sign."""
        self.nonzero(base)
        result, is_whole = self.one, self._is_whole(exponent)
        if base.number is None and not is_whole:
            return self._of_monomials(base, exponent)
        for polynomial, sign in ((base.top, 1), (base.bottom, -1)):
            number, factors = self.ring.factors(polynomial)
            if number < 0:
                result *= self.exp(self.i * self.pi * exponent)
            require(number.height_bits() <= _MOST_BITS_TO_FACTOR, "a base is too large")
            primes = [*abs(number.p).factor(), *((p, -k) for p, k in number.q.factor())]
            for factor, count in [*factors, *((self.ring.number(p), k) for p, k in primes)]:
                result *= self._of_monomials(factor, exponent * (sign * count))
        return result

    def exp(self, exponent: Quotient) -> Quotient:
        return self._of_monomials(None, exponent)

    def _is_whole(self, exponent: Quotient) -> bool:
        is_integral = all(x.q == 1 for x in exponent.top.coeffs()) and exponent.bottom.is_one()
        is_plain = all(symbol.kind == "variable" for symbol in exponent.symbols)
        return is_integral and is_plain and exponent.free <= self.region.integers

    def _of_monomials(self, base: Quotient | None, exponent: Quotient) -> Quotient:
        """The base None is e."""
        is_plain = all(x.kind in ("variable", "number") for x in exponent.symbols)
        require(is_plain and exponent.bottom.is_one(), "an exponent is no polynomial")
        result = self.one
        for symbol in exponent.symbols:  # k(k - 1)/2 is an integer, which its monomials are not
            if symbol.kind == "variable" and symbol.node.label in self.region.integers:
                k = self.ring.of(symbol)
                if count := 2 * exponent.top[next(iter((k * k).top.monoms()))]:
                    result *= self._of_one(base, k * (k - 1) / 2, count)
                    exponent -= k * (k - 1) / 2 * count
        for coefficient, powers in self.ring.terms(exponent.top):
            monomial = prod((self.ring.of(x) ** k for x, k in powers.items()), start=self.one)
            result *= self._of_one(base, monomial, coefficient)
        return result

    def _of_one(self, base: Quotient | None, monomial: Quotient, times: fmpq) -> Quotient:
        if base is not None and monomial.number is not None:
            return self._rational_power(base, times)
        if base is None and any(symbol.node.calls("pi") for symbol in monomial.symbols):
            turns = monomial * self.i**3 / self.pi
            if turns.number is not None and (12 * times).q == 1:
                return self._root_of_unity(int((12 * times).p) % 24)
            if turns.number is None and self._is_whole(turns) and times.q == 1:
                sign = Power(Numeral(fmpq(-1)), turns.node)
                return self.ring.root(self.one, 2, sign, "sign") ** int(times.p % 2)
        key = (str(base), str(monomial))
        parts = self.units[key] = lcm(self.units.get(key, 1), int(times.q))
        if (symbol := self.ring.known((*key, parts))) is not None:
            return symbol ** int(times * parts)
        written = (monomial / parts).node
        node = call("exp", written) if base is None else Power(base.node, written)
        is_whole = parts == 1 and self._is_whole(monomial * 2)
        kind = "power" if base is None or base.number is not None or is_whole else "branch"
        symbol = self.ring.symbol((*key, parts), node, kind, (base, monomial / parts))
        return symbol ** int(times * parts)

    def _rational_power(self, base: Quotient, exponent: fmpq) -> Quotient:
        whole = base ** int(exponent.floor())
        if exponent.q == 1:
            return whole
        degree = int(exponent.q)
        node = Power(base.node, Numeral(fmpq(1, degree)))
        kind = "number" if base.number is not None and degree == 2 else "branch"
        return whole * self.ring.root(base, degree, node, kind) ** int(exponent.p % degree)

    def _root_of_unity(self, count: int) -> Quotient:
        """exp(i*pi*count/12), from the eighth and the third roots of 1."""
        eighths, thirds = 3 * count % 8, 2 * count % 3
        result = self.i ** (eighths // 2)
        if eighths % 2:
            result *= (self.i + 1) * self._rational_power(self.ring.number(2), HALF) / 2
        if thirds:
            result *= ((self.i * self._rational_power(self.ring.number(3), HALF) - 1) / 2) ** thirds
        return result
