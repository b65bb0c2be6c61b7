"""Parameters that are permutations, partitions or matrices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random
from typing import TYPE_CHECKING, Any

from conjcheck.algebra import dense
from conjcheck.algebra.combinatorics import FAMILIES, Member
from conjcheck.arithmetic.number import ONE
from conjcheck.claims.domains import Searchable, Searched
from conjcheck.claims.size import Count, Sizes, evaluate_count
from conjcheck.claims.variables import Variable
from conjcheck.errors import ClaimError

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


class _OfAFamily(Searched):
    word: str

    def __init__(self, count: Count) -> None:
        self._count, family = count, FAMILIES[self.word]
        self.reach, self.beyond = family.reach, family.beyond

    def at(self, sizes: Sizes) -> Searchable:
        return _Members(self.word, evaluate_count(self._count, sizes))


class Permutations(_OfAFamily):
    """Each permutation of 1, …, n for n = `count`, as a tuple of the images: (2, 3, 1).

    >>> from conjcheck import Permutations, Size, check, claim, holds
    >>> @claim("fixed-point", n=Size(least=1), s=Permutations(count="n"))
    ... def mine(n, s):
    ...     yield holds(any(s[k] == k + 1 for k in range(n)))
    >>> check(mine, profile="quick").witness["inputs"]
    {'n': 2, 's': [2, 1]}
    """

    word = "Permutations"


class Partitions(_OfAFamily):
    """Each partition of n = `count`, as a tuple of its parts with the largest first: (3, 1, 1).

    >>> from conjcheck import Partitions, at_most, check, claim
    >>> @claim("hook", m=Partitions(count=6))
    ... def mine(m):
    ...     yield at_most(m[0] + len(m), 7)
    >>> check(mine).verdict
    'proved'
    """

    word = "Partitions"


class _Members(Searchable):
    def __init__(self, word: str, size: int) -> None:
        self._word, self._family, self._size = word, FAMILIES[word], size
        self.is_listed = size <= self._family.reach[-1]

    def cardinality(self) -> int:
        return self._family.count(self._size)

    def __iter__(self) -> Iterator[Member]:
        return self._family.members(self._size)

    def sample(self, random: Random) -> Member:
        return self._family.sample(self._size, random)

    def extremes(self) -> list[Member]:
        return self._family.extremes(self._size)

    def neighbour(self, member: Member, random: Random) -> Member:
        return self._family.neighbour(member, random) if self._size > 1 else member

    def smaller(self, member: Member) -> Iterator[Member]:
        return self._family.smaller(member)

    def strategy(self) -> SearchStrategy[Member]:
        from conjcheck_strategies import partitions, permutations

        return (permutations if self._word == "Permutations" else partitions)(self._size)

    def restore(self, stored: Any) -> Member:
        is_whole = isinstance(stored, list) and all(type(k) is int for k in stored)
        if not is_whole or not self._family.has(tuple(stored), self._size):
            raise ValueError(f"{stored!r} is not among the {self._word.lower()} of {self._size}")
        return tuple(stored)


class Matrices(Variable):
    """A matrix of `count` rows and columns, with entries in "Z", "Q", "R" or "C".

    The body gets a tuple of rows that also has + - * @ ** and `.T`, `.trace()` and `.det()`. Both *
    and @ are the product of matrices.

    >>> from conjcheck import Matrices, check, claim, equal
    >>> @claim("cyclic", A=Matrices(count=2), B=Matrices(count=2))
    ... def mine(A, B):
    ...     yield equal((A @ B).trace(), (B @ A).trace())
    >>> check(mine).verdict
    'proved'
    """

    def __init__(
        self,
        count: Count,
        entries: str = "R",
        *,
        symmetric: bool = False,
        positive_semidefinite: bool = False,
    ) -> None:
        if entries not in ("Z", "Q", "R", "C"):
            raise ClaimError(f'the entries of Matrices are "Z", "Q", "R" or "C", not {entries!r}')
        if positive_semidefinite and entries != "R":
            raise ClaimError("positive_semidefinite needs real entries")
        super().__init__(entries, count)
        self._is_definite = positive_semidefinite
        self._is_triangular = symmetric or positive_semidefinite

    def length(self, sizes: Sizes) -> int:
        n = super().length(sizes)
        return n * (n + 1) // 2 if self._is_triangular else n * n

    def as_an_argument(self, values: Sequence[Any], sizes: Sizes) -> MatrixValue:
        """From its entries, from those of its lower triangle, or from those of L in L*L^T."""
        n, rest = super().length(sizes), iter(values)
        if not self._is_triangular:
            return MatrixValue([next(rest) for _ in range(n)] for _ in range(n))
        lower = [[next(rest) if j <= i else 0 for j in range(n)] for i in range(n)]
        if self._is_definite:
            return MatrixValue(dense.product(lower, dense.transpose(lower)))
        return MatrixValue([lower[max(i, j)][min(i, j)] for j in range(n)] for i in range(n))


class MatrixValue(tuple[tuple[Any, ...], ...]):
    def __new__(cls, rows: Any) -> MatrixValue:
        return super().__new__(cls, map(tuple, rows))

    def __add__(self, other: Any) -> MatrixValue:
        if not isinstance(other, Sequence):
            if type(other) is int and other == 0:  # as `sum` begins
                return self
            raise ClaimError("a number cannot be added to a matrix: A**0 is the identity")
        return MatrixValue(dense.total(self, other))

    __radd__ = __add__

    def __neg__(self) -> MatrixValue:
        return self * -1

    def __sub__(self, other: Any) -> MatrixValue:
        return self + -MatrixValue(other)

    def __matmul__(self, other: Any) -> MatrixValue:
        return MatrixValue(dense.product(self, other))

    def __rmatmul__(self, other: Any) -> MatrixValue:
        return MatrixValue(dense.product(other, self))

    def __mul__(self, other: Any) -> MatrixValue:
        return (
            self @ other if isinstance(other, Sequence) else MatrixValue(dense.scaled(self, other))
        )

    def __rmul__(self, other: Any) -> MatrixValue:
        return MatrixValue(other) @ self if isinstance(other, Sequence) else self * other

    def __truediv__(self, divisor: Any) -> MatrixValue:
        return MatrixValue(dense.scaled(self, ONE / divisor))

    def __pow__(self, exponent: int) -> MatrixValue:
        return MatrixValue(dense.power(self, exponent, ONE))

    @property
    def T(self) -> MatrixValue:
        return MatrixValue(dense.transpose(self))

    def trace(self) -> Any:
        return dense.trace(self)

    def det(self) -> Any:
        return dense.minor_sums(self, ONE)[0][-1]
