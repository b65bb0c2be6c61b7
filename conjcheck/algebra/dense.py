"""Matrices as lists of rows. Only + - * / are used, so any numbers or arrays will do."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from operator import add, mul
from typing import Any

from conjcheck.errors import ClaimError

Rows = Sequence[Sequence[Any]]


def shape(a: Rows) -> tuple[int, int]:
    return len(a), len(a[0]) if a else 0


def _require(fits: bool, what: str, *matrices: Rows) -> None:
    if not fits:
        shapes = " and ".join("{}×{}".format(*shape(each)) for each in matrices)
        raise ClaimError(f"{what}, and not {shapes}")


def total(a: Rows, b: Rows) -> Rows:
    _require(shape(a) == shape(b), "a sum needs matrices of one shape", a, b)
    return [[*map(add, one, other)] for one, other in zip(a, b, strict=True)]


def scaled(a: Rows, factor: Any) -> Rows:
    return [[entry * factor for entry in row] for row in a]


def transpose(a: Rows) -> Rows:
    return [list(column) for column in zip(*a, strict=True)]


def product(a: Rows, b: Rows) -> Rows:
    _require(shape(a)[1] == len(b), "a product needs as many columns as the next has rows", a, b)
    columns = transpose(b)
    return [[reduce(add, map(mul, row, column)) for column in columns] for row in a]


def identity(size: int, one: Any) -> Rows:
    return [[one * int(i == j) for j in range(size)] for i in range(size)]


def trace(a: Rows) -> Any:
    _require(len(a) == shape(a)[1], "a trace needs a square matrix", a)
    return sum(row[k] for k, row in enumerate(a))


def power(a: Rows, exponent: int, one: Any) -> Rows:
    _require(len(a) == shape(a)[1], "a power needs a square matrix", a)
    if exponent < 0:
        return power(inverse(a, one), -exponent, one)
    if exponent < 2:
        return a if exponent else identity(len(a), one)
    half = power(a, exponent // 2, one)
    return product(product(half, half), a) if exponent % 2 else product(half, half)


def minor_sums(a: Rows, one: Any) -> tuple[list[Any], Rows]:
    """The sums of its principal minors of each size, and its adjugate, by Faddeev and LeVerrier.

    No entry is looked at, so this is an identity also where the entries are unknowns.
    """
    _require(len(a) == shape(a)[1], "a determinant or an inverse needs a square matrix", a)
    sums, adjugate = [one], identity(len(a), one)
    for k in range(1, len(a) + 1):
        step = product(a, adjugate)
        sums.append(trace(step) / k)
        if k < len(a):
            adjugate = total(identity(len(a), sums[-1]), scaled(step, -1))
    return sums, adjugate


def inverse(a: Rows, one: Any) -> Rows:
    sums, adjugate = minor_sums(a, one)
    return scaled(adjugate, one / sums[-1])


def permanent(a: Rows, one: Any) -> Any:
    """Row by row, with one partial sum for each set of columns."""
    _require(len(a) == shape(a)[1], "a permanent needs a square matrix", a)
    sums: dict[tuple[int, ...], Any] = {(): one}
    for count, row in enumerate(a, 1):
        sums = {
            columns: sum(
                row[j] * sums[columns[:k] + columns[k + 1 :]] for k, j in enumerate(columns)
            )
            for columns in combinations(range(len(a)), count)
        }
    return sums[tuple(range(len(a)))]
