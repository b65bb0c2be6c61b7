"""The sum of an infinite series, from its terms. The result is an estimate, and no enclosure.

A series that converges quickly is added up until its terms are negligible, and must stay so far
beyond. For any other that is known to converge, unlike methods run on different terms until two of
them agree. The radius is 2^32 times their disagreement, so that only a much larger gap can refute.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, pairwise
from math import log, sqrt
from typing import Any

from flint import acb, acb_mat, arb, ctx

from conjcheck.analysis.convergence import Behaviour
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.values import NOTHING, Imprecise, Unresolved, magnitude

SAFETY_BITS = 32
#: Bits of the working precision that are left for rounding.
GUARD_BITS = 64
_MOST_TERMS = 40_000
MOST_REACH = 4000
#: Where a series that seems to have converged is probed for a second peak.
_PROBES = [int(32 * 1.2**k) for k in range(44)]
#: A later term must be this much larger to be a peak, and no beat of an oscillation.
_RISE_BITS = 12
_EFFORT_FOR_PROBES = 20_000

_FIRST_LENGTH = 32
#: Adding up is worth it while the terms lose a bit in this many; extrapolation is cheaper beyond.
_TERMS_FOR_A_BIT = 12
#: Two estimates agree if they differ by no more than this many bits above the goal.
_AGREEMENT_SLACK = 8
#: A run of zeros is the end of a series once it is this many times as long as what came before,
#: and this long: longer for terms that take steps, such as those that count primes.
_ZEROS_FACTOR, _ZEROS_IF_SMOOTH, _ZEROS_IF_STEPPED = 8, 256, 2048
#: Extrapolation gains four bits for each order, and cancels about six times the goal on the way.
_BITS_FOR_AN_ORDER, _PRECISION_FACTOR = 4, 7
#: Lengths for the means, in multiples of the goal. A slower oscillation needs a longer one.
_SHORT_MEANS, _MIDDLE_MEAN, _LONG_MEAN = (2, 6), 24, 90
#: Richardson's estimate, and Levin's on two stretches.
_CHEAP_ESTIMATES = 3

Terms = Callable[[], Iterator[Any]]
#: Estimates of the sum that do not rest on its first terms, given how many of those there are.
Alternative = Callable[[int], Iterator[Any]]


def widened(estimate: Any, error: Any) -> Any:
    radius = arb(0, error.abs_upper() * 2**SAFETY_BITS)
    return estimate + acb(radius, 0 if estimate.imag.is_zero() else radius)


class _Series:
    """Terms and partial sums, computed on demand at one precision."""

    def __init__(self, field: BallField, terms: Terms, precision: int) -> None:
        self._field, self.precision, self._source = field, precision, terms()
        self.terms: list[Any] = []
        self.sums: list[Any] = [acb(0)]

    def extend(self, length: int) -> None:
        with self._field.working_at(self.precision):
            while len(self.terms) < length:
                self._field.charge(2)
                self.terms.append(next(self._source))
                self.sums.append(self.sums[-1] + self.terms[-1])

    def largest(self, start: int, stop: int) -> int:
        self.extend(stop)
        return max(map(magnitude, self.terms[start:stop]))


def series_sum(
    field: BallField,
    terms: Terms,
    behaviour: Behaviour,
    *,
    term_at: Callable[[int], Any] | None = None,
    smooth: bool = True,
    reach: int = 0,
    origin: int = 0,
    alternative: Alternative | None = None,
) -> Any:
    """`reach` is how many terms it takes to get past the constants in them.

    `origin` is the index of the first term: expansions in 1/n are best about the true n = 0.
    """
    field.estimated = True
    goal = ctx.prec - GUARD_BITS
    series = _Series(field, terms, ctx.prec)
    probed = _probed(field, term_at)
    length, peak = _FIRST_LENGTH, 0
    while length <= 2 * max(reach, _TERMS_FOR_A_BIT * goal):
        noise = max(map(magnitude, series.sums)) - series.precision
        late = max(noise, series.largest(length // 2, length)) + _RISE_BITS
        later = {k: size for k, size in probed.items() if k > length and size > late}
        peak = max(later, key=later.__getitem__, default=0)
        if not peak and (total := _added_up(series, length, goal, reach, smooth)) is not None:
            return total
        if peak == _PROBES[-1]:
            break
        reach, patience = max(reach, peak), max(reach, _TERMS_FOR_A_BIT * goal)
        if length >= max(goal // 2, reach) and _terms_needed(series, length, goal) > patience:
            break
        length = length * 3 // 2
    if not behaviour.converges:
        raise Unresolved("it cannot be told whether a series converges")
    # Terms that still rise would be extrapolated to the sum of some other series.
    extrapolated = () if peak else _estimates(field, terms, series, goal, reach, smooth, origin)
    others = alternative(reach) if alternative else ()
    known: list[Any] = []
    for estimate in chain(
        *((others, extrapolated) if reach > goal else _spliced(extrapolated, others))
    ):
        scale = max(map(magnitude, (estimate, *series.sums[:length])))
        for other in known:
            if magnitude(estimate - other) <= scale - goal + _AGREEMENT_SLACK:
                real = all(term.imag.is_zero() for term in series.terms[:length])
                # Two methods may share an error that lies below the goal.
                floor = arb(2) ** (scale - goal - SAFETY_BITS) if scale > NOTHING else 0
                error = abs(estimate - other) + floor
                return widened(acb(estimate.real) if real else estimate, acb(error))
        known.append(estimate)
    raise Unresolved("a series converges too slowly for any two methods to agree on its sum")


def _spliced(extrapolated: Iterable[Any], others: Iterable[Any]) -> list[Iterable[Any]]:
    """The other methods come after the cheap extrapolations, and before the costly ones."""
    rest = iter(extrapolated)
    return [islice(rest, _CHEAP_ESTIMATES), others, rest]


def _probed(field: BallField, term_at: Callable[[int], Any] | None) -> dict[int, int]:
    """The sizes of terms far out, as far as they are cheap."""
    sizes = {}
    with field.probing(_EFFORT_FOR_PROBES), suppress(Unresolved):
        for index in _PROBES if term_at else ():
            assert term_at is not None
            sizes[index] = magnitude(term_at(index).abs_lower())
    return sizes


def _added_up(series: _Series, length: int, goal: int, reach: int, smooth: bool) -> Any | None:
    if length < reach:
        return None
    cut = length * 3 // 4
    late, total = series.largest(cut, length), series.sums[length]
    noise = max(map(magnitude, series.sums[1 : length + 1])) - series.precision
    negligible = max(magnitude(total) - goal, noise) - length.bit_length()
    if all(term.is_zero() for term in series.terms[cut:length]):
        # Zeros may be a gap and not the end, unless they go on for very long.
        last = max((k for k in range(cut) if not series.terms[k].is_zero()), default=-1)
        long_enough = length >= max(
            _ZEROS_FACTOR * last, _ZEROS_IF_SMOOTH if smooth else _ZEROS_IF_STEPPED
        )
        if not long_enough and (last < 0 or magnitude(series.terms[last]) > negligible):
            return None
    elif late > negligible or late > series.largest(length // 2, cut):
        return None
    tail = sum((abs(term) for term in series.terms[cut:length]), arb(0))
    return widened(total, acb(tail))


def _terms_needed(series: _Series, length: int, goal: int) -> float:
    """If the terms go on as they are: falling geometrically, or rising ever more slowly."""
    a, b, c = (series.largest(length * k // 4, length * (k + 1) // 4) for k in (1, 2, 3))
    if c == NOTHING or (c > b and c - b < b - a - 2):
        return 0
    return length + goal * (length / 4) / (b - c) if b - c > 2 else float("inf")


def _estimates(
    field: BallField,
    terms: Terms,
    series: _Series,
    goal: int,
    reach: int,
    smooth: bool,
    origin: int,
) -> Iterator[Any]:
    """Cheapest first."""
    precise = _Series(field, terms, _PRECISION_FACTOR * goal)
    order = goal // _BITS_FOR_AN_ORDER
    first = max(reach, goal * 2 // 3)

    def extrapolated(kind: int) -> Iterator[Any]:
        for start in (first, first + (kind + 1) * order + 7) if smooth else ():
            with suppress(ZeroDivisionError, Imprecise):
                precise.extend(start + max(kind, 1) * order + kind + 2)
                with field.working_at(precise.precision):
                    field.effort.spend((kind * order) ** 3 * precise.precision / 2500)
                    estimate = (
                        _sidi(precise, kind, start, order, origin)
                        if kind
                        else _richardson(precise, start, order, origin)
                    )
                series.extend(min(len(precise.terms), 2 * first))
                if estimate.is_finite():
                    yield estimate.mid()
            if not kind:
                return

    def averaged(*lengths: int) -> Iterator[Any]:
        for length in lengths:
            if reach <= length // 4 or length == _MOST_TERMS:
                series.extend(length)
                for stop in (length * 7 // 8, length):
                    field.charge(stop)
                    yield _gaussian_mean(series.sums[:stop], goal)

    yield from extrapolated(0)
    yield from extrapolated(1)
    yield from averaged(*(goal * times for times in _SHORT_MEANS))
    yield from extrapolated(2)
    yield from averaged(goal * _MIDDLE_MEAN)
    yield from extrapolated(3)
    yield from averaged(goal * _LONG_MEAN, _MOST_TERMS)


def _richardson(series: _Series, start: int, order: int, origin: int) -> Any:
    """The value at 1/n = 0 of the polynomial in 1/n through some partial sums."""
    total = acb(0)
    for k in range(order + 1):
        weight = arb.bin_uiui(order, k) * arb(origin + start + k) ** order
        total += (-1) ** (order - k) * weight * series.sums[start + k]
    return total / arb.fac_ui(order)


def _sidi(series: _Series, kind: int, start: int, order: int, origin: int) -> Any:
    """Sidi's transformation d^(kind), which for kind 1 is Levin's u.

    It takes the tail to be a combination of the next `kind` terms' differences, with coefficients
    that are series in 1/n. That covers powers and alternation, and with kind 2 or 3 also
    logarithms and cosines.
    """
    rows = []
    indices = range(start, start + kind * order + 1)
    for n in indices:
        differences, row = series.terms[n : n + kind], [acb(1)]
        powers = [(arb(origin + start) / (origin + n)) ** k for k in range(order)]
        for j in range(kind):
            leading = differences[0] * (origin + n) ** (j + 1)
            row += [leading * power for power in powers]
            differences = [b - a for a, b in pairwise(differences)]
        rows.append(row)
    sums = acb_mat([[series.sums[n]] for n in indices])
    return acb_mat(rows).solve(sums, algorithm="approx")[0, 0]


def _gaussian_mean(sums: list[Any], goal: int) -> Any:
    """A smooth mean of the partial sums, which removes whatever oscillates in them."""
    middle = len(sums) // 2
    width = middle / sqrt(2 * log(2) * (goal + 8))
    ratio = (-1 / (2 * arb(width) ** 2)).exp()
    total, weights, weight, step = sums[middle], arb(1), arb(1), ratio
    for k in range(1, len(sums) - middle):
        weight, step = (weight * step).mid(), (step * ratio * ratio).mid()
        total += weight * (sums[middle - k] + sums[middle + k])
        weights += 2 * weight
    return total / weights
