"""Finite sums and products at a batch of points. `at` is a `Columns` throughout."""

from __future__ import annotations

import operator
from collections.abc import Callable
from itertools import accumulate, chain
from typing import Any

import numpy as np

from conjcheck.formula.calculus.sums import Repeated, Sum
from conjcheck.formula.tree import call
from conjcheck.search.cheap.floats import ROUNDING, Array, Enclosure
from conjcheck.search.cheap.integers import (
    LIMIT,
    Wide,
    bits,
    has_fractions,
    is_small,
    narrowed,
    objects,
    top,
)
from conjcheck.special.exact_values import divisors

#: The most terms that are held at once.
_FOR_A_PLACE = 0.005
_AT_ONCE = 2**17
_FOR_A_TERM, _FOR_A_DIVISOR_LIST = 0.08, 8


class NoRule(Exception):
    """The tree must do it."""


def _limits(at: Any, node: Repeated) -> tuple[Array, Array]:
    if node.is_estimated:
        raise NoRule
    low, high = (at.exact(limit) for limit in node.parts[1:3])
    if node.condition is not None and not (is_small(low) and is_small(high)):
        low, high = at.exact(call("ceiling", node.parts[1])), at.exact(call("floor", node.parts[2]))
    if not (is_small(low) and is_small(high)):
        raise NoRule
    if node.condition is None:
        at.unsure |= high < low - 1
    return low, np.maximum(high, low - 1)


def _terms(inner: Any, node: Repeated, compute: Callable[[Any], Any]) -> Any:
    """As a tuple of arrays, with the neutral value where the condition fails."""
    if not node.tests:
        return compute(inner)
    chosen = inner.truth(node.condition)
    found = (
        inner.among(chosen, compute)
        if chosen.any()
        else compute(inner.of(inner.values, inner.size))
    )
    filled = [np.full(inner.size, int(node.neutral.p), part.dtype) for part in found]
    for whole, part in zip(filled, found, strict=True):
        whole[chosen] = part[: chosen.sum()]
    return filled


def _running(
    at: Any, node: Repeated, start: tuple[Any, ...], advance: Callable[[Any, Any], Any]
) -> list[Array]:
    """`advance` gives the totals after each term of a stretch, from the total before it."""
    low, high = _limits(at, node)
    first, last = int(high.min()), int(high.max())
    marks = at.shop.memory.setdefault((node, advance.__qualname__), {})
    marks.setdefault(int(low[0]) - 1, start)
    k = max(x for x in marks if x <= first)
    total = marks[k]
    found = (
        [np.full(at.size, x, object if type(x) is not float else float) for x in total]
        if k == first
        else None
    )
    for spent in sorted(marks)[1:-4]:
        del marks[spent]
    length = max(64, min(_AT_ONCE, at.size))
    while k < last:
        count = min(length, last - k)
        inner = at.of({node.label: np.arange(k + 1, k + count + 1)}, count)
        inner.charge(_FOR_A_PLACE)
        totals = advance(inner, total)
        if inner.unsure.any():
            raise NoRule
        inside = (high > k) & (high <= k + count)
        if inside.all():
            found = [part[high - k - 1] for part in totals]
        elif inside.any():
            found = found or [np.zeros(at.size, part.dtype) for part in totals]
            found = [
                x if x.dtype == y.dtype else x.astype(object)
                for x, y in zip(found, totals, strict=True)
            ]
            for whole, part in zip(found, totals, strict=True):
                whole[inside] = part[high[inside] - k - 1]
        length = min(_AT_ONCE, 2 * length)
        k, total = k + count, tuple(part[-1:].tolist()[0] for part in totals)
    marks[k] = total
    assert found is not None
    return found


def exact_total(at: Any, node: Repeated, wide: bool) -> Array:
    join = operator.add if isinstance(node, Sum) else operator.mul

    def advance(inner: Any, before: tuple[Any]) -> list[Array]:
        (terms,) = _terms(inner, node, lambda some: [some.exact(node.body, wide=wide)])
        is_plain = is_small(terms) and join is operator.add and type(before[0]) is int
        if is_plain and abs(before[0]) + top(terms) * len(terms) < LIMIT:
            return [np.cumsum(terms) + before[0]]
        if not wide:
            raise Wide
        size = bits(objects(before, 1)) + bits(terms) * (len(terms) if join is operator.mul else 1)
        inner.charge(
            _FOR_A_TERM + (size + 2 * len(terms)) / 500
            if has_fractions(terms)
            else _FOR_A_TERM + size / 2000
        )
        return [objects(accumulate(terms.tolist(), join, initial=before[0]), len(terms) + 1)[1:]]

    if node.is_running:
        return narrowed(_running(at, node, (int(node.neutral.p),), advance)[0])
    low, high = _limits(at, node)
    lengths = high - low + 1 if node.multiple is None else np.full(at.size, 16)
    at.shop.effort.spend(float(lengths.sum(dtype=float)) * _FOR_A_TERM / 4)
    if top(lengths) > 8 * _AT_ONCE:
        raise NoRule
    groups = np.cumsum(lengths) // _AT_ONCE
    pieces = [
        at.among(groups == k, lambda some: _written_out(some, node, join))
        for k in np.unique(groups)
    ]
    return narrowed(
        np.concatenate([x if all(map(is_small, pieces)) else x.astype(object) for x in pieces])
    )


def _written_out(at: Any, node: Repeated, join: Any) -> Array:
    """Every term of every point, in one batch."""
    low, high = _limits(at, node)
    if (
        node.multiple is not None
        and low.min() > 0
        and is_small(n := at.whole(call("Abs", node.multiple), least=1))
    ):
        at.charge(_FOR_A_DIVISOR_LIST)
        lists = [*map(divisors, n.tolist())]
        owners = np.repeat(np.arange(at.size), [*map(len, lists)])
        indices = np.fromiter(chain.from_iterable(lists), np.int64)
        inside = (indices >= low[owners]) & (indices <= high[owners])
        owners, indices = owners[inside], indices[inside]
    elif top(lengths := high - low + 1) <= 8 * _AT_ONCE:
        owners = np.repeat(np.arange(at.size), lengths)
        indices = np.arange(len(owners)) - (np.cumsum(lengths) - lengths - low)[owners]
    else:
        raise NoRule
    found = np.full(at.size, int(node.neutral.p))
    if not len(owners):
        return found
    values = {x: column[owners] for x, column in at.values.items()} | {node.label: indices}
    inner = at.of(values, len(owners))
    (terms,) = _terms(inner, node, lambda some: [some.exact(node.body)])
    at.unsure[owners[inner.unsure]] = True
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    longest = int(np.diff(starts, append=len(owners)).max())
    if not (is_small(terms) and join is operator.add and top(terms) * longest < LIMIT):
        grows = join is operator.mul or has_fractions(terms)
        inner.charge(
            _FOR_A_TERM * (1 + 5 * grows) + bits(terms) * (longest**0.8 if grows else 1) / 1500
        )
        found, terms = found.astype(object), terms.astype(object)
    found[owners[starts]] = (np.add if join is operator.add else np.multiply).reduceat(
        terms, starts
    )
    return found


def last_bits_of_total(at: Any, node: Sum) -> Array:
    def advance(inner: Any, before: tuple[int]) -> list[Array]:
        return [
            np.cumsum(_terms(inner, node, lambda some: [some.last_bits(node.body)])[0]) + before[0]
        ]

    return _running(at, node, (0,), advance)[0].astype(np.int64, copy=False)


def enclosed_total(at: Any, node: Sum) -> Enclosure:
    def advance(inner: Any, before: tuple[float, float]) -> Enclosure:
        middle, radius = _terms(inner, node, lambda some: some.enclosure(node.body))
        sums = np.cumsum(middle)
        errors = np.cumsum(radius + np.abs(sums) * ROUNDING) * (1 + len(sums) * ROUNDING)
        return Enclosure(sums, errors).plus(Enclosure(*before))

    return Enclosure(*_running(at, node, (0.0, 0.0), advance))
