"""Whether a series or an integral converges, decided from its term or integrand far out.

Extrapolation gives divergent series a value too, so this comes first. Balls can be evaluated at
2^e for e in the thousands, where only the leading behaviour is left. By Cauchy's condensation test
what matters is the *weight* x·|f(x)|, as a function of e. If f keeps its sign, the weights must
have a finite sum. If it oscillates, Dirichlet's test needs it to tend to 0, and its mean is then
tested as a function of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from math import inf, log, sqrt
from typing import Any

from flint import acb, arb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.values import Value

#: Past 2^this, an argument is a ball and no exact number.
_LARGEST_EXACT_SCALE = 4096
#: For functions that cannot be computed far out. These can show convergence, and never divergence.
_NEARER_SCALES = ((16, 32), (8, 11), (6, 9), (5, 7))
_EFFORT_FOR_A_VALUE = 6000
#: Enough to see whether f oscillates, and enough to measure its amplitude to a percent.
_FEW_SAMPLES, _MANY_SAMPLES = 4, 48
#: Samples lie within this share of each other: sin(sqrt(x)) changes over it, and sin(log(x)) not.
_BLOCK_BITS = 20
#: Half the lengths of the windows over which an oscillation is averaged away.
_WINDOWS = (48, 192, 768, 3072)
#: In bits for each doubling of e. A power of the logarithm loses a fixed number, and 1/log one.
_CLEAR_FALL = 2
_GOLDEN = 0x9E3779B97F4A7C15


@dataclass(frozen=True)
class Behaviour:
    """Of a function whose sum or integral has not been shown to diverge."""

    converges: bool
    oscillates: bool = False
    #: Whether it falls faster than any power.
    is_fast: bool = False


def behaviour(
    field: BallField, f: Callable[[Value], Any], settling: int, step: fmpq | None = None
) -> Behaviour:
    """Of f(x) as x → oo, over the integers or, given the `step` that resolves it, over the reals.

    `settling` is log2 of the most extreme constant in f. Raises `Divergent`.
    """
    return _Tail(field, f, settling, step).behaviour()


class _Block:
    """Values near 2^scale."""

    def __init__(self, scale: int, values: list[Any]) -> None:
        self.scale, self.values = scale, values
        largest = max(values, key=lambda value: value.abs_upper())
        #: log2 of the amplitude, and of the weight.
        self.size = _log2(largest.abs_upper())
        self.weight = float(self.size + scale)
        self.is_resolved = not largest.contains(0) and largest.rel_accuracy_bits() > 16
        ratios = [value / largest for value in values] if self.is_resolved else []
        self.keeps_sign = not any(ratio.real < 0 for ratio in ratios)
        self.oscillates = any(abs(ratio - 1) > fmpq(1, 8) for ratio in ratios)
        self.sign = _sign(largest)


class _Tail:
    def __init__(
        self, field: BallField, f: Callable[[Value], Any], settling: int, step: fmpq | None
    ) -> None:
        self._field, self._f, self._settling, self._step = field, f, max(1, settling), step
        self._what = "series" if step is None else "integral"
        #: No part that diverges can weigh less than this, whatever constants it is scaled by.
        self._weightless = -2 * self._settling - 16

    def behaviour(self) -> Behaviour:
        first = 2 * self._settling + 32
        near, far = self._block(first), self._block(2 * first)
        if near is None or far is None:
            return self._from_nearer()
        if far.weight == -inf or (far.weight < min(self._weightless, near.weight - _CLEAR_FALL)):
            is_fast = not far.is_resolved or far.weight < -(2.0 ** min(40, first // 4))
            return Behaviour(True, far.oscillates, is_fast)
        if far.weight > max(near.weight, 1) * 2**8:  # it outgrows every power
            return self._growing(near, far)
        # An exponent may be as little as 2^-settling from the one that diverges.
        last = max(2 ** (self._settling + 4), 8 * first)
        count = _MANY_SAMPLES if near.oscillates or far.oscillates else _FEW_SAMPLES
        blocks = [self._block(last >> k, count) for k in (2, 1, 0)]
        found = [block for block in blocks if block is not None and block.is_resolved]
        if len(found) == len(blocks) and (known := self._from_furthest([near, far], found)):
            return known
        if near.keeps_sign and far.keeps_sign:
            return Behaviour(False, far.oscillates)
        falls = float(far.size - near.size) < -_CLEAR_FALL or (
            len(found) == len(blocks) and min(_falls(found, weighed=False)) > 1 / 4
        )
        return Behaviour(falls and self._mean_converges(first), oscillates=True)

    def _from_furthest(self, nearer: list[_Block], blocks: list[_Block]) -> Behaviour | None:
        early, late = _falls(blocks, weighed=True)
        if late > _CLEAR_FALL and 1.5 * early < late and early > 0:
            is_power = late < 2.5 * early
            if is_power or blocks[-1].weight < self._weightless:
                return Behaviour(True, blocks[-1].oscillates, not is_power)
        slack = 2.0 ** -(self._settling + 3)
        # A power of log x changes by the same at each step. A fall that gains on it is a small
        # power of x, which wins in the end.
        is_gaining = late > early + 1
        signs = {block.sign if block.keeps_sign else 0 for block in (*nearer, *blocks)}
        if all(block.keeps_sign for block in blocks):
            if max(early, late) <= 1 + slack and not is_gaining:
                raise self._divergent("falls no faster than 1/(x log x)", signs)
        elif self._stays_large(blocks, slack) and not self._speeds_up(*nearer):
            mean = self._mean(nearer[0].scale)
            raise self._divergent("does not tend to 0", {_sign(mean) if mean is not None else 0})
        return None

    def _stays_large(self, blocks: list[_Block], slack: float) -> bool:
        early, late = _falls(blocks, weighed=False)
        return max(early, late) <= slack and late <= early + 1

    def _growing(self, near: _Block, far: _Block) -> Behaviour:
        # As exp(x^a - x^b) shows, growth need not last.
        further = self._block(4 * near.scale) or far
        if further.is_resolved and further.weight >= far.weight and not self._speeds_up(near, far):
            signs = {x.sign if x.keeps_sign else 0 for x in (near, far, further)}
            raise self._divergent("grows without bound", signs)
        return Behaviour(False, far.oscillates)

    def _from_nearer(self) -> Behaviour:
        for scales in _NEARER_SCALES:
            near, far = (self._block(scale, 4 * _FEW_SAMPLES) for scale in scales)
            if near is None or far is None:
                continue
            fall = (
                inf if far.weight == -inf else (near.weight - far.weight) / (far.scale - near.scale)
            )
            is_fast = fall > 8
            if far.scale < self._settling + 2 and not is_fast:
                break
            if fall > 1 / 8:
                return Behaviour(True, far.oscillates, is_fast)
            if not far.keeps_sign and fall > 1 / 8 - 1:
                return Behaviour(self._mean_converges(far.scale, alone=True), oscillates=True)
            break
        return Behaviour(False)

    def _divergent(self, cause: str, signs: set[int]) -> v.Divergent:
        limit = v.Infinity(fmpq(min(signs))) if signs in ({1}, {-1}) else None
        subject = "term" if self._step is None else "integrand"
        return v.Divergent(f"the {self._what} diverges: its {subject} {cause}", limit)

    def _speeds_up(self, near: _Block, far: _Block) -> bool:
        """An integrand that oscillates ever faster, as sin(x^2) does, need not tend to 0."""
        if self._step is None or far.keeps_sign:
            return False
        rates = []
        for block in (near, far):
            nudge = self._step / 2**16
            places = [self._place(block.scale, k) for k in range(4 * _FEW_SAMPLES)]
            pairs = [(self._at(x, block.scale), self._at(x + nudge, block.scale)) for x in places]
            if any(value is None for pair in pairs for value in pair):
                return True
            change = max((b - a).abs_upper() for a, b in pairs)
            rates.append(float(_log2(change) - _log2(max(a.abs_upper() for a, _ in pairs))))
        return rates[1] > rates[0] + 1 / 2 or rates[1] > -4

    def _mean_converges(self, scale: int, *, alone: bool = False) -> bool:
        """What is left of f when its oscillation is averaged away."""
        if (near := self._mean(scale)) is None or near.is_zero():
            return near is not None
        if alone or (far := self._mean(2 * scale)) is None:
            return False
        fall = float(_log2(near.abs_upper()) - _log2(far.abs_upper())) - scale
        if fall < 2.0 ** -(self._settling + 3) and 2**self._settling < 4 * scale:
            raise self._divergent("falls no faster than 1/x on average", {_sign(near), _sign(far)})
        return fall > _CLEAR_FALL

    def _mean(self, scale: int) -> Any:
        """0 if it is too small to matter, and None if it cannot be told."""
        bits = scale - self._weightless
        centres = [self._place(scale, k) for k in (0, 1)]
        known: dict[Any, Any] = {}

        def mean(centre: fmpq, half: int) -> Any:
            total = weights = acb(0)
            spread = 2 * arb(half / sqrt(2 * log(2) * bits)) ** 2
            for k in range(-half, half + 1):
                if (x := centre + k * (self._step or 1)) not in known:
                    known[x] = self._at(x, scale)
                if known[x] is None:
                    raise v.Unresolved
                with self._field.working_at(bits + 64):
                    weight = (-k * k / spread).exp()
                    total, weights = total + weight * known[x], weights + weight
            return total / weights

        for half in (half for half in _WINDOWS if 4 * half < 2 ** min(scale, 20)):
            with suppress(v.Unresolved):
                one = mean(centres[0], half)
                if float(_log2(one.abs_upper())) + scale < self._weightless:
                    return acb(0)
                if abs(mean(centres[1], half) / one - 1) < fmpq(1, 2**10):
                    return one
                continue
            break
        return None

    def _place(self, scale: int, index: int) -> Any:
        """An integer with no special form, for all that a term may ask of one."""
        spread = scale - min(_BLOCK_BITS, scale // 3)
        share = (index + 1) * _GOLDEN % 2**64
        if scale > _LARGEST_EXACT_SCALE:
            return acb(arb((2 ** (64 + _BLOCK_BITS) + share, scale - 64 - _BLOCK_BITS)))
        offset = (
            pow(_GOLDEN, index + 2 + spread // 64, 2**spread)
            if spread > 8
            else share >> 64 - spread
        )
        return fmpq(2**scale * 15 // 16 + (offset & -4) + index % 4) + (self._step or 0) * (
            index + 1
        )

    def _block(self, scale: int, count: int = _FEW_SAMPLES) -> _Block | None:
        values = []
        for index in range(count):
            if (value := self._at(self._place(scale, index), scale)) is None:
                return None
            values.append(value)
        return _Block(scale, values)

    def _at(self, x: Value, scale: int) -> Any:
        """With the precision that cancellation takes, as in log(x + 1) - log(x) - 1/x."""
        value = None
        for times in (1, 3, 8) if scale <= _LARGEST_EXACT_SCALE else (0,):
            precision = 128 + times * scale + 2 * self._settling
            allowed = _EFFORT_FOR_A_VALUE * max(1.0, precision / 400) ** 1.5
            try:
                with self._field.probing(allowed), self._field.working_at(precision):
                    value = v.ball(self._f(x))
            except v.Imprecise:
                continue
            except (v.Undefined, v.Unresolved, OverflowError):
                break
            if value.is_zero() or value.rel_accuracy_bits() > scale * (times > 0) + 32:
                break
        self._field.effort.spend(0)
        return value


def _sign(value: Any) -> int:
    """0 unless it is real, and clear of zero."""
    return int(value.real > 0) - int(value.real < 0) if value.imag.contains(0) else 0


def _falls(blocks: Sequence[_Block], *, weighed: bool) -> list[float]:
    """In bits, from each block to the next."""
    return [float(a.size - b.size + weighed * (a.scale - b.scale)) for a, b in pairwise(blocks)]


def _log2(size: Any) -> Any:
    """As a ball, since even the logarithm of x^k can be too large for a float."""
    return arb("-inf") if size.is_zero() else (size.log() / arb(2).log()).mid()
