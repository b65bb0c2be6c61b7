"""The ratio of a difference to its remainder, at ever larger scales of the variable."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import log2
from typing import Any, NamedTuple

from flint import acb, arb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.formula.asymptotics import trends
from conjcheck.formula.asymptotics.trends import FEWEST_SCALES, Scale
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.limits.approach import Approach
from conjcheck.formula.limits.oscillation import may_have_poles, may_have_spikes
from conjcheck.formula.tree import PLAIN, BallCalculator, Call, Node, Numeral, rational_value

#: The scales in bits. A long sum reaches only some of the first, which are equally far apart.
_NEAR = range(2, 25, 2)
#: Each of these is twice the last, so that a logarithm doubles from one to the next.
_DOUBLING = tuple(6 * 2**k for k in range(36))
#: Past this, the variable is a ball, which only powers and logarithms can take.
_LARGEST_EXACT = 768
_LOGARITHMS = ("log", "log2", "log10")
_OF_ANY_SIZE = (*_LOGARITHMS, "exp", "sqrt", "Abs", "Max", "E", "pi", "EulerGamma")
#: At each scale the variable is these multiples of 2^bits. An integer is even, odd, even and odd.
_ROUTES = (fmpq(1), fmpq(118, 101), fmpq(185, 131), fmpq(271, 157))
#: To count as tending to 0, a ratio must fall as 1/bits^this does.
_WEIGHT_IF_NEAR, _WEIGHT_IF_DOUBLING = 0.85, 0.2
_PRECISIONS, _KNOWN_BITS, _WORK = (128, 512, 2048, 8192), 30, 2e6
#: These are largest or smallest at rare integers, which no route meets.
_ERRATIC = (
    *("gcd", "lcm", "isprime", "totient", "mobius", "divisor_sigma", "divisor_count", "primenu"),
    *("primeomega", "numer", "denom", "valuation", "nextprime", "digit_sum"),
)
#: These have a smooth main term, and a noise about it of which the largest peaks are rare.
_NOISY = ("prime", "primepi")


class Finding(NamedTuple):
    #: What the ratio does instead of what is claimed, or None if the claim is borne out.
    fault: str | None
    #: The last scale.
    bits: int


@dataclass(frozen=True)
class Ratio:
    #: Its node is a limit of the difference over the size.
    approach: Approach
    _running: dict[Any, Any] = dataclasses.field(default_factory=dict)

    def finding(self, *, must_vanish: bool) -> Finding:
        """Raises `Unresolved` where the values show no clear trend."""
        scales, weight = self._regular_scales()
        bits = scales[-1].bits
        fault = _fault(scales, must_vanish)
        if fault is not None:
            if scales[1 - FEWEST_SCALES].bits < self._bits_of_its_numbers() + 2:
                raise v.Unresolved("the ratio cannot be followed far past the formula's numbers")
        elif not (trends.vanishes(scales, weight) if must_vanish else trends.is_bounded(scales)):
            shown = ", ".join(_text(max(x.ratios)) for x in scales[-3:])
            raise v.Unresolved(
                f"the ratio to the remainder has no clear trend: at the last scales it is {shown}"
            )
        else:
            self._refuse_rare_peaks(scales, weight, must_vanish)
        if not trends.converges(scales):
            self._refuse_a_late_turn(bits, is_borne_out=fault is None, must_vanish=must_vanish)
        return Finding(fault, bits)

    def _refuse_rare_peaks(self, scales: list[Scale], weight: float, must_vanish: bool) -> None:
        node = self.approach.node
        if self._is_erratic(node.body):
            raise v.Unresolved("the ratio may be large at rare integers, which were not tried")
        moving = (x for x in node.body.walk() if node.label in x.free or isinstance(x, Repeated))
        has_noise = any(y.calls(*_ERRATIC, *_NOISY) for x in moving for y in x.walk())
        if has_noise and not (trends.is_smooth(scales) or trends.vanishes(scales, weight)):
            raise v.Unresolved("the ratio is irregular, and may be large between the points tried")
        if may_have_poles(self.approach) or may_have_spikes(self.approach, must_vanish=must_vanish):
            raise v.Unresolved("the ratio oscillates, and may be large between the points tried")

    def _refuse_a_late_turn(self, bits: int, *, is_borne_out: bool, must_vanish: bool) -> None:
        """A trend that has not settled may be that of a logarithm, which something outgrows."""
        from conjcheck.formula.limits.gruntz import limit_by_sympy  # SymPy is slow to load

        body = self.approach.node.body
        numbers = (rational_value(x, {}) for x in body.walk() if not x.free)
        finest = max((int(x.q) for x in numbers if x is not None), default=1)
        # Up to about 2^bits, the root x^(1/finest) is still smaller than log x.
        if bits < finest * log2(bits):
            raise v.Unresolved(
                "the ratio cannot be followed far enough to tell a logarithm from the formula's "
                "fractions"
            )
        inside_logs = (x.parts[0] for x in body.walk() if x.calls(*_LOGARITHMS))
        if not any(y.calls(*_LOGARITHMS) for x in inside_logs for y in x.walk()):
            return
        limit = limit_by_sympy(self.approach)  # log log x is still small at every scale
        is_true = limit == 0 if must_vanish else type(limit) is not v.Infinity
        if is_true != is_borne_out:
            raise v.Unresolved("the ratio turns only beyond all the scales that can be tried")

    def _regular_scales(self) -> tuple[list[Scale], float]:
        field = self.approach.scope.field
        # Some work is kept back, since running out of it would lose what was found.
        with field.probing(min(_WORK, 0.5 * field.effort.left)):
            every = [*self._scales()]
        doubling = [x for x in every if x.bits in _DOUBLING]
        if len(doubling) >= FEWEST_SCALES:
            return doubling, _WEIGHT_IF_DOUBLING
        if len(near := [x for x in every if x.bits in _NEAR]) >= FEWEST_SCALES:
            return near, _WEIGHT_IF_NEAR
        raise v.OutOfEffort("it has no series, and its sides can be computed at too few scales")

    def _scales(self) -> Iterator[Scale]:
        """From the first at which the ratio has values, for as long as it has."""
        has_begun = False
        for bits in sorted({*_NEAR, *_DOUBLING}):
            if bits > _LARGEST_EXACT and not self._takes_any_size():
                return
            try:
                ratios = [self._ratio(k, bits) for k in range(len(_ROUTES))]
            except v.OutOfEffort:
                return
            except (v.Undefined, v.Unresolved):
                if has_begun and bits > _NEAR[FEWEST_SCALES]:
                    return
                continue
            has_begun = True
            yield Scale(bits, ratios)

    def _ratio(self, route: int, bits: int) -> Any:
        approach, field = self.approach, self.approach.scope.field
        scope = replace(approach.scope, calculator=BallCalculator(field), running=self._running)
        at = approach.node.body.as_function(scope.binding(approach.node.label))
        for extra in _PRECISIONS:
            precision = extra + 2 * min(max(bits, _NEAR[-1]), _LARGEST_EXACT)
            with suppress(v.Imprecise), field.working_at(precision, FEW_BITS + 1):
                size = abs(v.ball(at(self._place(route, bits))))
                if size.rel_accuracy_bits() > _KNOWN_BITS:
                    return size.mid()
                if size.abs_upper() < arb(2) ** -(2 * _KNOWN_BITS) and size.contains(0):
                    return arb(0)
        raise v.Unresolved("too many digits cancel")

    def _place(self, route: int, bits: int) -> v.Value:
        approach = self.approach
        far: v.Value
        if bits > _LARGEST_EXACT:
            far = acb(_ROUTES[route]) * arb(2) ** bits * arb.const_e()
        elif approach.is_along_integers:
            far = fmpq(2 * (_ROUTES[route] * 2 ** (bits - 1)).floor() + route % 2)
        else:
            far = _ROUTES[route] * 2**bits
        if type(approach.point) is v.Infinity:
            return v.multiply(fmpq(-approach.side), far)
        point = approach.node.parts[1].at(approach.scope)
        return v.add(point, v.divide(fmpq(approach.side), far))

    def _takes_any_size(self) -> bool:
        nodes = (x for x in self.approach.node.body.walk() if self.approach.node.label in x.free)
        return all(isinstance(x, PLAIN | Abbreviation) or x.calls(*_OF_ANY_SIZE) for x in nodes)

    def _is_erratic(self, node: Node) -> bool:
        x = self.approach.node.label
        if x not in node.free:
            return False
        if isinstance(node, Repeated):  # a sum of many terms evens them out
            return node.multiple is not None or any(x in test.free for test in node.tests)
        is_erratic = isinstance(node, Call) and node.calls(*_ERRATIC)
        return is_erratic or any(map(self._is_erratic, node.parts))

    def _bits_of_its_numbers(self) -> float:
        """A trend may last up to a parameter, or up to 1/(1 − q), and then end."""
        node, scope = self.approach.node, self.approach.scope
        values = [scope.values[x] for x in node.free] + [x.label for x in node.find(Numeral)]
        sizes = (v.height(x) if v.is_exact(x) else abs(v.magnitude(x)) for x in values)
        return max(scope.field.constant_digits * log2(10), *sizes)


def _fault(scales: list[Scale], must_vanish: bool) -> str | None:
    if trends.leaves(scales):
        return "grows without bound"
    limit = trends.settles(scales) if must_vanish else None
    return None if limit is None else f"tends to {_text(limit)}"


def _text(number: Any) -> str:
    return str(number.str(4, radius=False))
