"""Spectral parameters."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache

from hypothesis import strategies as st

from conjcheck_strategies._arguments import Count, counts

# Coincidences lie at the smallest heights. Shrinking ends in the first, which has room for many
# distinct values.
_SMALL_HEIGHTS = (12, 2)
_LARGE = 10**6


def spectral_parameters(
    count: Count,
    *,
    avoid: Iterable[int | Fraction] = (),
    poles: Callable[[tuple[Fraction, ...]], Iterable[object]] | None = None,
) -> st.SearchStrategy[tuple[Fraction, ...]]:
    """Tuples of `count` non-zero fractions, which shrink towards small positive integers.

    No entry is in `avoid`. `poles` takes a tuple and gives the expressions that must not vanish
    there. A tuple at which it divides by zero is left out too.

    >>> from hypothesis import find
    >>> find(spectral_parameters(2, poles=lambda z: [z[0] ** 2 - z[1] ** 2]), lambda z: z[0] == 1)
    (Fraction(1, 1), Fraction(2, 1))
    """
    excluded = set(avoid)

    def is_regular(z: tuple[Fraction, ...]) -> bool:
        try:
            return poles is None or all(value != 0 for value in poles(z))
        except ZeroDivisionError:
            return False

    def allowed(height: int) -> list[Fraction]:
        return [value for value in _simplest_first(height) if value not in excluded]

    large = st.builds(Fraction, st.integers(-_LARGE, _LARGE), st.integers(1, _LARGE))
    entry = st.one_of(
        *[st.sampled_from(values) for values in map(allowed, _SMALL_HEIGHTS) if values],
        large.filter(lambda value: value != 0 and value not in excluded),
    )
    return counts("count", count).flatmap(lambda k: st.tuples(*[entry] * k).filter(is_regular))


@cache
def _simplest_first(height: int) -> list[Fraction]:
    span = range(1, height + 1)
    values = {Fraction(sign * p, q) for p in span for q in span for sign in (1, -1)}
    return sorted(values, key=lambda v: (v.denominator, abs(v.numerator), v < 0))
