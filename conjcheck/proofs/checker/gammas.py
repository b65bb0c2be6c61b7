"""A normal form for gamma, factorials, binomials and Pochhammer symbols.

The rule gamma(z + 1) = z*gamma(z) brings each value to one of a few symbols. That is an identity of
meromorphic functions, and says nothing at a pole. So each gamma in a numerator must be shown to
have no pole in the region. 1/gamma has none, and needs no such care. An identity between formulas
that pass this test holds at each point, since both sides are holomorphic there.
"""

from __future__ import annotations

from math import factorial, prod

from flint import fmpq

from conjcheck.formula.tree import Call, Divide, Multiply, Negate, Node, Power, call
from conjcheck.proofs.checker.algebra import NO_VALUES, Values
from conjcheck.proofs.checker.exponentials import HALF, Exponentials
from conjcheck.proofs.checker.quotients import Quotient
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.checker.regions import Linear

_FUNCTIONS = ("gamma", "factorial", "binomial", "rf", "ff", "catalan", "beta")
#: Values of gamma that lie further apart than this get a symbol each.
_FURTHEST_SHIFT = 40
_LARGEST_ARGUMENT = 50_000


class Gammas(Exponentials):
    def linear(self, value: Quotient) -> Linear:
        if (form := Linear.of(value)) is None:
            raise Refusal(f"{value.node.text()} is not linear")
        return form

    def quotient(self, form: Linear) -> Quotient:
        terms = (self.variable(name) * slope for name, slope in form.slopes)
        return sum(terms, self.ring.number(form.constant))

    def function(self, node: Node, values: Values) -> Quotient:
        if isinstance(node, Call) and node.calls(*_FUNCTIONS):
            return self._of_gammas(node, values, divides=False)
        return super().function(node, values)

    def divisor(self, node: Node, values: Values = NO_VALUES) -> Quotient:
        """A product is taken factor by factor, as its normal form hides where gamma has a pole."""
        if isinstance(node, Multiply):
            return prod((self.divisor(x, values) for x in node.parts), start=self.one)
        if isinstance(node, Negate):
            return -self.divisor(node.parts[0], values)
        if isinstance(node, Divide):
            return self.divisor(node.parts[0], values) / self.divisor(node.parts[1], values)
        if isinstance(node, Power) and (count := self.value(node.parts[1], values).whole):
            return self.divisor(node.parts[0], values) ** count
        if isinstance(node, Call) and node.calls(*_FUNCTIONS):
            return self._of_gammas(node, values, divides=True)
        return super().divisor(node, values)

    def _of_gammas(self, node: Call, values: Values, *, divides: bool) -> Quotient:
        a, *others = (self.value(part, values) for part in node.parts)
        if node.calls("gamma", "factorial"):
            return self._gamma(a + 1 if node.calls("factorial") else a)
        if node.calls("catalan"):
            return self._gamma(a * 2 + 1) / self._gamma(a + 1) / self._gamma(a + 2)
        (b,) = others
        if node.calls("beta"):
            return self._gamma(a) * self._gamma(b) * self._reciprocal(a + b, divides)
        if node.calls("rf"):
            return self._falling(a + b - 1, b, divides)
        if node.calls("ff"):
            return self._falling(a, b, divides)
        if self.region.is_natural(self.linear(-b - 1)) and not divides:
            return self.ring.number(0)
        return self._falling(a, b, divides, is_a_binomial=True) * self._reciprocal(b + 1, divides)

    def _falling(
        self, top: Quotient, count: Quotient, divides: bool, *, is_a_binomial: bool = False
    ) -> Quotient:
        """top*(top - 1)*…, with `count` factors. That is gamma(top + 1)/gamma(top - count + 1)."""
        if count.whole is not None and 0 <= count.whole <= _FURTHEST_SHIFT:
            value = prod((top - k for k in range(count.whole)), start=self.one)
            return self.nonzero(value) if divides else value
        region, high, steps = self.region, self.linear(top), self.linear(count)
        if not region.is_integer(steps):
            # Where the top is a negative integer, the value is no limit of those nearby.
            require(region.is_positive(high + 1), f"{top.node.text()} may be a negative integer")
        if self._is_no_pole(high + 1):
            return self._normal(high + 1) * self._reciprocal(top - count + 1, divides)
        if self._is_no_pole(steps - high):  # the same factors, each with the other sign
            sign = self.raised(-self.one, count)
            return sign * self._normal(steps - high) * self._reciprocal(-top, divides)
        has_a_value = region.is_natural(steps) or (is_a_binomial and region.is_integer(steps))
        require(has_a_value and not divides, f"gamma({top.node.text()} + 1) may be a pole")
        node = call("ff", top.node, count.node)
        return self.ring.symbol((node.text(), is_a_binomial), node, "function")

    def _is_no_pole(self, form: Linear) -> bool:
        region = self.region
        is_never_whole = region.is_integer(Linear(form.slopes)) and not region.is_integer(form)
        is_generic = not form.names <= region.integers | region.pinned
        return is_generic or is_never_whole or region.is_positive(form)

    def _gamma(self, value: Quotient) -> Quotient:
        form = self.linear(value)
        require(self._is_no_pole(form), f"gamma({value.node.text()}) may be a pole")
        return self._normal(form)

    def _reciprocal(self, value: Quotient, divides: bool) -> Quotient:
        if divides:
            return self.one / self._gamma(value)
        if self.region.is_natural(self.linear(-value)):
            return self.ring.number(0)
        return self.one / self._normal(self.linear(value))

    def _normal(self, form: Linear) -> Quotient:
        """gamma of it, as a meromorphic function."""
        z = self.quotient(form)
        if (whole := z.whole) is not None:
            require(whole > 0, "gamma has a pole")
            require(whole <= _LARGEST_ARGUMENT, "a factorial is too large")
            self.ring.work.spend(whole / 10)
            return self.ring.number(fmpq(factorial(whole - 1)))
        # Where an integer occurs, a recurrence does the work of these two formulas.
        if form.slopes and form.names.isdisjoint(self.region.integers):
            self.units["gamma", form.slopes] = True
            if ("gamma", (form * HALF).slopes) in self.units:  # Legendre's duplication
                halves = self._normal(form * HALF) * self._normal(form * HALF + HALF)
                return (
                    halves * self.raised(self.one * 2, z - 1) / self.raised(self.pi, z * 0 + HALF)
                )
            if form.slopes[0][1] < 0 and ("gamma", (form * -1).slopes) in self.units:
                sine = self.ratio("sin", self.pi * z, self.i)  # Euler's reflection
                return self.pi / sine / self._normal(form * -1 + 1)
        shift = int((fmpq(form.constant) + _FURTHEST_SHIFT).floor()) % (2 * _FURTHEST_SHIFT)
        shift -= _FURTHEST_SHIFT
        start = z - shift
        key = ("gamma", repr(form - shift))
        if start.number == HALF:
            symbol = self.raised(self.pi, start)
        else:
            symbol = self.ring.known(key) or self.ring.symbol(
                key, call("gamma", start.node), "function"
            )
        rising = prod((start + k for k in range(shift)), start=symbol)
        return rising / prod((z + k for k in range(-shift)), start=self.one)
