"""Exact limits, by truncated Laurent series."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import add, mul
from typing import Any

from conjcheck.algebra.components import map_components
from conjcheck.algebra.extension import Extension
from conjcheck.arithmetic.field import CONSTANTS, Field
from conjcheck.arithmetic.number import ONE, Number, Scalar, align, as_number, is_zero
from conjcheck.errors import ClaimError

_FIRST_TERMS = 2
_MOST_TERMS = 256
_ZERO = ONE - ONE


class _TooFewTerms(Exception):
    """A divisor is zero as far as it is known."""


class Series(Extension):
    """ε^start · (terms[0] + terms[1]·ε + …) + O(ε^order). The first term, if any, is not zero."""

    __slots__ = ("start", "terms", "variable")

    def __init__(self, start: int, terms: list[Scalar], variable: object) -> None:
        self.start, self.terms, self.variable = start, terms, variable

    @property
    def order(self) -> int:
        return self.start + len(self.terms)

    def __add__(self, other: Scalar) -> Any:
        if not self._is_series(other):
            if (number := as_number(other)) is None:
                return NotImplemented
            other = Series(0, [number, *[_ZERO] * (self.order - 1)], self.variable)
        start, order = min(self.start, other.start), min(self.order, other.order)
        terms = [_sum(self._term(k), other._term(k)) for k in range(start, order)]
        zeros = next((k for k, term in enumerate(terms) if not is_zero(term)), len(terms))
        return Series(start + zeros, terms[zeros:], self.variable)

    def __mul__(self, other: Scalar) -> Any:
        if not self._is_series(other):
            if (number := as_number(other)) is None:
                return NotImplemented
            if is_zero(number):
                return number
            return Series(self.start, [term * number for term in self.terms], self.variable)
        length = min(len(self.terms), len(other.terms))
        field, (a, b) = _in_one_field(self.terms[:length], other.terms[:length])
        terms = [
            Number(field, reduce(field.add, map(field.multiply, a, b[k::-1])))
            for k in range(length)
        ]
        return Series(self.start + other.start, terms, self.variable)

    def inverse(self) -> Series:
        if not self.terms:
            raise _TooFewTerms
        # Where this leading term vanishes, the next one leads and the limit is another.
        lead, later = self.terms[0], self.terms[1:]
        first = Number(lead.field, lead.field.steer_by(lead.raw))
        terms = [first]
        for _ in later:
            terms.append(-first * reduce(add, map(mul, later, reversed(terms))))
        return Series(-self.start, terms, self.variable)

    def _term(self, degree: int) -> Scalar:
        return self.terms[degree - self.start] if degree >= self.start else _ZERO

    def _is_series(self, other: Scalar) -> bool:
        if isinstance(other, Series) and other.variable is not self.variable:
            raise ClaimError("limits cannot be nested: let all variables tend along one line")
        return isinstance(other, Series)


def _in_one_field(*lists: list[Number]) -> tuple[Field, list[list[Any]]]:
    """As raw values, since most of a limit's time goes into products of series."""
    home = next((x for each in lists for x in each if x.field is not CONSTANTS), ONE)
    return home.field, [
        [x.raw if x.field is home.field else _raw(home, x) for x in each] for each in lists
    ]


def _raw(home: Number, value: Number) -> Any:
    aligned = align(home, value)
    assert aligned is not None
    return aligned[2]


def _sum(a: Scalar, b: Scalar) -> Scalar:
    return b if a is _ZERO else a if b is _ZERO else a + b


def limit(function: Callable[[Scalar], Any]) -> Any:
    """The exact limit of function(ε) as ε → 0: a number, a vector, a list or a dict.

    An infinite limit is a pole, and raises `ZeroDivisionError`.

    >>> limit(lambda e: ((1 + e) ** 5 - 1) / e)
    5
    """
    terms = _FIRST_TERMS
    while terms <= _MOST_TERMS:
        try:
            value = function(Series(1, [ONE, *[_ZERO] * (terms - 1)], variable=object()))
        except _TooFewTerms:
            terms *= 2
            continue
        lacking: list[int] = []
        result = map_components(lambda series: _constant_term(series, lacking), value)
        if not lacking:
            return result
        terms += max(lacking)
    raise ZeroDivisionError(f"no limit within {_MOST_TERMS} terms of the series")


def _constant_term(series: Scalar, lacking: list[int]) -> Scalar:
    if not isinstance(series, Series):
        if as_number(series) is None:
            raise ClaimError(f"cannot take the limit of {type(series).__name__}")
        return series
    if series.terms and series.start < 0:
        raise ZeroDivisionError("the limit is infinite")
    if series.order <= 0:
        lacking.append(1 - series.order)
        return None
    return series._term(0)
