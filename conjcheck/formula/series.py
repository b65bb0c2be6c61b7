"""The sum of an infinite series, from its terms. The result is an estimate, and no enclosure.

A series that converges quickly is added up until its terms are negligible, and must stay so far
beyond. For any other, unlike methods run on different terms until two of them agree. The ball's
radius is then 2^32 times their disagreement, so that only a much larger gap can refute.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from math import log, sqrt
from typing import Any

from flint import acb, acb_mat, arb, ctx

from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.values import NOTHING, Imprecise, Undefined, Unresolved, magnitude

SAFETY_BITS = 32
#: Bits of the working precision that are left for rounding.
GUARD_BITS = 64
_MOST_TERMS = 40_000
MOST_REACH = 4000
_FAR = 2**20
#: Where a series that seems to have converged is probed for a second peak.
_PROBES = [int(32 * 1.2**k) for k in range(44)]
_EFFORT_FOR_PROBES = 20_000

Terms = Callable[[], Iterator[Any]]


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
    *,
    term_at: Callable[[int], Any] | None = None,
    smooth: bool = True,
    reach: int = 0,
) -> Any:
    """`reach` is how many terms it takes to get past the constants in them."""
    field.estimated = True
    goal = ctx.prec - GUARD_BITS
    series = _Series(field, terms, ctx.prec)
    reach = min(reach, 2 * MOST_REACH)
    length, patience = 32, max(reach, 12 * goal)
    while length <= patience * 2:
        if (total := _added_up(series, length, goal, reach, smooth)) is not None:
            if not _stays_below(field, series, length, term_at, _PROBES):
                raise Unresolved("a series seems to converge, but its later terms grow again")
            return total
        if length >= max(goal // 2, reach) and _terms_needed(series, length, goal) > patience:
            break
        length = length * 3 // 2
    if not _stays_below(field, series, length, term_at, [_FAR]):
        raise Undefined("a series diverges: its terms do not tend to 0")
    known: list[Any] = []
    for estimate in _estimates(field, terms, series, goal, reach, smooth):
        scale = max(magnitude(total) for total in series.sums[:length])
        for other in known:
            error = magnitude(estimate - other)
            if error <= scale - goal + 8 and _approaches(series, estimate):
                real = all(term.imag.is_zero() for term in series.terms[:length])
                return widened(acb(estimate.real) if real else estimate, estimate - other)
        known.append(estimate)
    raise Unresolved("a series diverges, or converges too slowly for any two methods to agree")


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
        long_enough = length >= max(8 * last, 256 if smooth else 2048)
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


def _stays_below(
    field: BallField,
    series: _Series,
    length: int,
    term_at: Callable[[int], Any] | None,
    probes: list[int],
) -> bool:
    """Whether terms far out are no larger than the last ones seen, as far as they are cheap."""
    noise = max(map(magnitude, series.sums)) - series.precision
    late = max(NOTHING, noise, series.largest(length // 2, length))
    effort, field.effort = field.effort, Effort(_EFFORT_FOR_PROBES)
    try:
        with suppress(Unresolved):
            far = (term_at(index) for index in probes if term_at and index > length)
            return all(magnitude(term.abs_lower()) <= late + 2 * (len(probes) > 1) for term in far)
        return True
    finally:
        effort.left -= _EFFORT_FOR_PROBES - max(0, field.effort.left)
        field.effort = effort


def _approaches(series: _Series, limit: Any) -> bool:
    """Extrapolation also gives divergent series a value, from which their sums keep away."""
    n = len(series.terms)
    early, late = (
        max((total - limit).abs_upper() for total in series.sums[start:stop])
        for start, stop in ((n // 4, n // 2), (n // 2, n))
    )
    return bool(late * 100 < early * 97)


def _estimates(
    field: BallField, terms: Terms, series: _Series, goal: int, reach: int, smooth: bool
) -> Iterator[Any]:
    """Cheapest first."""
    precise = _Series(field, terms, 7 * goal)
    order = goal // 4
    first = max(reach, goal * 2 // 3)

    def extrapolated(kind: int) -> Iterator[Any]:
        for start in (first, first + (kind + 1) * order + 7) if smooth else ():
            with suppress(ZeroDivisionError, Imprecise):
                precise.extend(start + max(kind, 1) * order + kind + 2)
                with field.working_at(precise.precision):
                    field.effort.spend((kind * order) ** 3 * precise.precision / 2500)
                    estimate = (
                        _sidi(precise, kind, start, order)
                        if kind
                        else _richardson(precise, start, order)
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
    yield from averaged(goal * 2, goal * 6)
    yield from extrapolated(2)
    yield from averaged(goal * 24)
    yield from extrapolated(3)
    yield from averaged(goal * 90, _MOST_TERMS)


def _richardson(series: _Series, start: int, order: int) -> Any:
    """The value at 1/n = 0 of the polynomial in 1/n through some partial sums."""
    total = acb(0)
    for k in range(order + 1):
        weight = arb.bin_uiui(order, k) * arb(start + k) ** order
        total += (-1) ** (order - k) * weight * series.sums[start + k]
    return total / arb.fac_ui(order)


def _sidi(series: _Series, kind: int, start: int, order: int) -> Any:
    """Sidi's transformation d^(kind), which for kind 1 is Levin's u.

    It takes the tail to be a combination of the next `kind` terms' differences, with coefficients
    that are series in 1/n. That covers powers and alternation, and with kind 2 or 3 also
    logarithms and cosines.
    """
    rows = []
    indices = range(start, start + kind * order + 1)
    for n in indices:
        differences, row = series.terms[n : n + kind], [acb(1)]
        powers = [(arb(start) / n) ** k for k in range(order)]
        for j in range(kind):
            leading = differences[0] * n ** (j + 1)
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
