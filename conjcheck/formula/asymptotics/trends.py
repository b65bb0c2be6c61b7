"""What a ratio does, judged by its values at ever larger scales.

Nothing here is a proof. Each test asks for a regular trend, so that a slow or an erratic ratio is
left undecided.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from flint import arb

#: A trend is read from so many scales.
FEWEST_SCALES = 5
#: Steps that shrink by this factor each time have a finite sum, which is near.
_SHRINKING, _SHRINKING_FAST = 0.6, 0.4
#: A steady growth gains this much in its logarithm at each scale, and hardly slows down.
_LEAST_GAIN, _STEADY = 0.2, 0.95
#: The peaks of a bounded ratio that oscillates may rise by this factor, by chance.
_CHANCE = 1.25
#: A bend in a trend that is smaller than this may come from rounding.
_SLIGHTEST_BEND = 1e-7
#: A change by this share is none. One by the second share may come from rounding to integers.
_NEGLIGIBLE, _JITTER = 1e-8, 1e-3
#: A trend may show by chance along one route, but not along two.
_FEWEST_ROUTES = 2


class Scale(NamedTuple):
    #: The variable is about 2^bits, or within 2^-bits of its point.
    bits: int
    #: The size of the ratio there, as an Arb number, along each of several routes.
    ratios: Sequence[Any]


def is_bounded(scales: Sequence[Scale], weight: float = 0) -> bool:
    """Whether the ratio stops rising, even when it is multiplied by bits^weight."""
    peaks = [(max(x.ratios) * arb(x.bits) ** weight).mid() for x in scales]
    last = peaks[-FEWEST_SCALES:]
    if all(b > a * (1 + _NEGLIGIBLE) for a, b in pairwise(last)):
        return _limit(last[1:], _SHRINKING) is not None
    earlier, later = peaks[-2 * FEWEST_SCALES : -2], peaks[-2:]
    is_taking_off = last[-1] > _CHANCE * last[-2] > _CHANCE**2 * last[-3]
    is_falling = all(b <= a for a, b in pairwise(last))
    return is_falling or (max(later) <= _CHANCE * max(earlier) and not is_taking_off)


def vanishes(scales: Sequence[Scale], weight: float) -> bool:
    """Whether the ratio falls at least as fast as 1/bits^weight, to the last scale."""
    peaks = [(max(x.ratios) * arb(x.bits) ** weight).mid() for x in scales[-FEWEST_SCALES:]]
    if all(max(x.ratios) == 0 for x in scales[-2:]):
        return True
    is_falling = all(b < a for a, b in pairwise(peaks))
    # An irregular ratio has to fall further, so that chance cannot account for it.
    return is_falling or 2 * max(peaks[-2:]) < max(peaks[:2]) > max(peaks[-2:]) < peaks[-3]


def leaves(scales: Sequence[Scale]) -> bool:
    """Whether the ratio grows steadily, at least as fast as a power of the logarithm."""
    last = scales[-FEWEST_SCALES:]
    bits = [x.bits for x in last]
    growing = (_grows(route, bits) for route in zip(*(x.ratios for x in last), strict=True))
    return sum(growing) >= _FEWEST_ROUTES


def settles(scales: Sequence[Scale]) -> Any | None:
    """A value other than 0 that the ratio converges to, along some routes."""
    routes = zip(*(x.ratios for x in scales[1 - FEWEST_SCALES :]), strict=True)
    limits = [x for route in routes if (x := _positive_limit(route, _SHRINKING)) is not None]
    return limits[0] if len(limits) >= _FEWEST_ROUTES else None


def is_smooth(scales: Sequence[Scale]) -> bool:
    """Whether the ratio is about the same along all routes, so that its noise does not matter."""
    return all(max(x.ratios) <= _CHANCE * min(x.ratios) for x in scales[-3:])


def converges(scales: Sequence[Scale]) -> bool:
    """Whether the ratio nears some value, perhaps 0, by steps that shrink geometrically."""
    peaks = [max(x.ratios) for x in scales[1 - FEWEST_SCALES :]]
    return _limit(peaks, _SHRINKING) is not None


def _grows(route: Sequence[Any], bits: Sequence[int]) -> bool:
    if not all(b > a > 0 for a, b in pairwise(route)):
        return False
    gains = [(b / a).log() for a, b in pairwise(route)]
    if _is_turning(gains):
        return False
    if gains[0] > _LEAST_GAIN and all(b > _STEADY * a for a, b in pairwise(gains)):
        return True
    # A multiple of the logarithm gains the same amount for each bit.
    steps = zip(pairwise(route), pairwise(bits), strict=True)
    slopes = [(b - a) / (high - low) for (a, b), (low, high) in steps]
    return _positive_limit(slopes, _SHRINKING_FAST) is not None


def _is_turning(gains: Sequence[Any]) -> bool:
    """Whether a growth is held back ever more, as that of n^100/exp(n^0.01) is before it falls."""
    first, second, third = (b / a for a, b in pairwise(gains))
    return bool(second - third > max(first - second, _SLIGHTEST_BEND) and first >= second)


def _positive_limit(values: Sequence[Any], shrinking: float) -> Any | None:
    limit = _limit(values, shrinking)
    is_near = limit is not None and abs(values[-1] - values[-2]) < limit / 20
    return limit if is_near else None


def _limit(values: Sequence[Any], shrinking: float) -> Any | None:
    """The last value, if the steps between the values shrink geometrically."""
    steps = [abs(b - a) for a, b in pairwise(values)]
    noise = max(abs(values[-1]) * _NEGLIGIBLE, min(abs(values[-1]) * _JITTER, steps[0] / 2))
    is_converging = all(b <= noise or b <= shrinking * a for a, b in pairwise(steps))
    return values[-1] if is_converging else None
