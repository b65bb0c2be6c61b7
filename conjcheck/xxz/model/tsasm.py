"""Totally-symmetric alternating sign matrices, from their definition as matrices."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import TypeAlias

from conjcheck.xxz.model.notation import halves

#: A tuple of rows.
Array: TypeAlias = tuple[tuple[int, ...], ...]

LARGEST_LISTED = 10
_LARGEST_ORDER_OF_ASMS = 7


def entry(A: Array, i: int, j: int) -> int:
    """A_{i,j}, counted from 1."""
    return A[i - 1][j - 1]


def N_of(A: Array) -> int:
    return len(A) // 2


def is_asm(A: Array) -> bool:
    def alternates(line: Sequence[int]) -> bool:
        signs = [a for a in line if a]
        return set(signs) <= {1, -1} and all(a == -b for a, b in pairwise(signs)) and sum(line) == 1

    square = all(len(row) == len(A) for row in A)
    return square and all(map(alternates, (*A, *zip(*A, strict=True))))


@cache
def asms(order: int) -> tuple[Array, ...]:
    """All alternating sign matrices of an order, as tuples of rows.

    >>> [len(asms(order)) for order in range(6)]
    [1, 1, 2, 7, 42, 429]
    """
    if not 0 <= order <= _LARGEST_ORDER_OF_ASMS:
        raise ValueError(f"ASMs are listed for orders from 0 to {_LARGEST_ORDER_OF_ASMS}")
    found: list[tuple[Array, tuple[int, ...]]] = [((), (0,) * order)]
    for _ in range(order):
        found = [
            ((*rows, row), tuple(map(sum, zip(sums, row, strict=True))))
            for rows, sums in found
            for row in _left_halves((), sums)
            if sum(row) == 1
        ]
    return tuple(rows for rows, _ in found)


def symmetric_images(A: Array) -> list[Array]:
    """A under the eight symmetries of the square."""
    images = []
    for _ in range(4):
        A = tuple(zip(*reversed(A), strict=True))
        images += [A, A[::-1]]
    return images


def is_tsasm(A: Array) -> bool:
    return is_asm(A) and all(image == A for image in symmetric_images(A))


@cache
def tsasms(N: int) -> tuple[Array, ...]:
    """All TSASMs of order 2N+1, as tuples of rows."""
    halves(N)
    if N > LARGEST_LISTED:
        raise ValueError(f"TSASMs are listed up to N = {LARGEST_LISTED}; tsasm_count goes further")
    return tsasms_of_order(2 * N + 1)


def tsasms_of_order(order: int) -> tuple[Array, ...]:
    """Rows are chosen from the top, assuming nothing of the medians or of the order's parity.

    A line of an ASM is one whose partial sums are all 0 or 1, the last being 1.
    """
    half = (order + 1) // 2
    found = []

    def extend(rows: Array, sums: tuple[int, ...]) -> None:
        if len(rows) == half:
            found.append((*rows, *reversed(rows[: order - half])))
            return
        # By the reflection in the diagonal, the row begins as its column did, and the column is
        # a valid line as soon as the row is.
        start = tuple(row[len(rows)] for row in rows)
        for left in _left_halves(start, sums[len(rows) :]):
            row = (*left, *reversed(left[: order - half]))
            if sum(row) == 1:
                extend((*rows, row), tuple(map(sum, zip(sums, left, strict=True))))

    extend((), (0,) * half)
    return tuple(found)


def _left_halves(start: tuple[int, ...], above: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The ways to go on with a row, over columns whose sums so far are `above`."""
    if not above:
        yield start
        return
    for a in (0, 1, -1):
        if sum(start) + a in (0, 1) and above[0] + a in (0, 1):
            yield from _left_halves((*start, a), above[1:])


def diamond(N: int) -> Array:
    """A^◇."""
    indices = range(1, 2 * N + 2)
    return tuple(
        tuple(
            (-1) ** (i + j + N) if abs(i - j) <= N and abs(2 * (N + 1) - i - j) <= N else 0
            for j in indices
        )
        for i in indices
    )


def triangular_array(A: Array) -> Array:
    """Its rows from the top. Each starts on the diagonal."""
    N = N_of(A)
    _, _, epsilon = halves(N)
    return tuple(
        tuple(entry(A, i, j) for j in range(2 * (N + 1) - i, 2 * N + 2 - epsilon))
        for i in range(1 + epsilon, N + 1)
    )


def mu(A: Array) -> int:
    N = N_of(A)
    _, _, epsilon = halves(N)
    return sum(abs(entry(A, i, 2 * (N + 1) - i)) for i in range(1 + epsilon, N + 1))


def nu(A: Array) -> int:
    N = N_of(A)
    _, _, epsilon = halves(N)
    return sum(
        abs(entry(A, i, 2 * (N + 1) - j)) for i in range(N + 1) for j in range(1 + epsilon, i)
    )
