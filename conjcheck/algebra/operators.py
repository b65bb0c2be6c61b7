"""Operators on a chain of spins. They act site by site, and no large matrix is ever built."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, overload

from conjcheck.algebra.vectors import SpinVector, ket
from conjcheck.arithmetic.number import ONE, Scalar, is_zero
from conjcheck.errors import ClaimError

#: For each pattern of spins on a matrix's legs: the spins that an entry flips, with that entry.
Moves = dict[int, list[tuple[int, Scalar]]]


class Operator:
    """A linear operator on the first `sites` spins, and the identity on any further ones.

    `A @ B` composes, `A @ vector` applies, and `covector @ A` applies from the left. Operators
    add and scale. `matrix` makes them.
    """

    def __init__(self, sites: int, act: Callable[[SpinVector, bool], SpinVector]) -> None:
        self.sites = sites
        #: Given a vector, and whether to apply the transpose.
        self._act = act

    @overload
    def __matmul__(self, other: Operator) -> Operator: ...
    @overload
    def __matmul__(self, other: SpinVector) -> SpinVector: ...
    def __matmul__(self, other: Operator | SpinVector) -> Operator | SpinVector:
        if isinstance(other, Operator):
            return ordered_product([self, other])
        return self._applied(other, transposed=False)

    def __rmatmul__(self, covector: SpinVector) -> SpinVector:
        return self._applied(covector, transposed=True)

    def __add__(self, other: Any) -> Operator:
        if type(other) is int and other == 0:  # as sum() starts with
            return self
        if not isinstance(other, Operator):
            return NotImplemented
        return Operator(
            max(self.sites, other.sites), lambda v, t: self._act(v, t) + other._act(v, t)
        )

    __radd__ = __add__

    def __mul__(self, scalar: Scalar) -> Operator:
        if hasattr(scalar, "sites"):
            raise ClaimError("* scales an operator: use @ to compose or apply it")
        return Operator(self.sites, lambda v, t: scalar * self._act(v, t))

    __rmul__ = __mul__

    def __truediv__(self, scalar: Scalar) -> Operator:
        return self.__mul__(ONE / scalar)

    def __neg__(self) -> Operator:
        return self * -1

    def __sub__(self, other: Operator) -> Operator:
        return self + -other

    def __eq__(self, other: object) -> bool:
        raise ClaimError("compare operators with equal(a, b), not with ==")

    def matrix_in(self, states: Sequence[str]) -> list[list[Scalar]]:
        """Its rows on the span of some states that it keeps, such as `basis(N, down=k)`.

        >>> from conjcheck.algebra import basis
        >>> matrix([[1, 0], [0, -1]]).matrix_in(basis(2, down=1))
        [[1, 0], [0, -1]]
        """
        images, inside = [self @ ket(state) for state in states], set(states)
        for state, image in zip(states, images, strict=True):
            if left := [x for x, value in image.items() if x not in inside and not is_zero(value)]:
                raise ClaimError(
                    f"the operator leads from {state} to {left[0]}, outside the states"
                )
        return [[image[state] for image in images] for state in states]

    def _applied(self, vector: SpinVector, transposed: bool) -> SpinVector:
        if not isinstance(vector, SpinVector):
            raise ClaimError(f"an operator acts on a SpinVector, not on {type(vector).__name__}")
        if vector.sites < self.sites:
            raise ClaimError(f"an operator on site {self.sites} meets a vector on {vector.sites}")
        return self._act(vector, transposed)

    def _paired_with(self, other: Any) -> Iterator[tuple[str, SpinVector, SpinVector | int]]:
        is_zero = type(other) is int and other == 0
        if not (is_zero or isinstance(other, Operator)):
            raise ClaimError(f"cannot compare an operator with {type(other).__name__}")
        sites = self.sites if is_zero else max(self.sites, other.sites)
        for state in range(1 << sites):
            basis = SpinVector._of(sites, {state: 1})
            yield (
                f"column {basis._spins(state)}, row",
                self @ basis,
                0 if is_zero else other @ basis,
            )


class Matrix(Operator):
    """An operator on a few sites, given by its entries. `matrix` makes one."""

    def __init__(self, rows: Sequence[Sequence[Scalar]], legs: Sequence[int]) -> None:
        super().__init__(max(legs), self._act_on_legs)
        self._rows, self._legs = rows, legs
        self._known_moves: dict[tuple[int, bool], Moves] = {}

    def on(self, *sites: int) -> Matrix:
        """The same matrix acting on these sites, counted from 1."""
        if len(set(sites)) != len(sites) or len(sites) != len(self._legs) or min(sites) < 1:
            raise ClaimError(
                f"this matrix acts on {len(self._legs)} different sites, counted from 1, "
                f"and not on {sites}"
            )
        return Matrix(self._rows, sites)

    def _moves(self, sites: int, transposed: bool) -> Moves:
        patterns = [0]
        for leg in self._legs:
            patterns = [p | bit for p in patterns for bit in (0, 1 << sites - leg)]
        columns = self._rows if transposed else zip(*self._rows, strict=True)
        return {
            source: [
                (source ^ target, entry)
                for target, entry in zip(patterns, column, strict=True)
                if not (type(entry) is int and entry == 0)
            ]
            for source, column in zip(patterns, columns, strict=True)
        }

    def _act_on_legs(self, vector: SpinVector, transposed: bool) -> SpinVector:
        key = vector.sites, transposed
        if key not in self._known_moves:
            self._known_moves[key] = self._moves(*key)
        moves = self._known_moves[key]
        mask = max(moves)
        result: dict[int, Scalar] = {}
        for state, value in vector._components.items():
            for flip, entry in moves[state & mask]:
                target = state ^ flip
                term = entry * value
                result[target] = result[target] + term if target in result else term
        return SpinVector._of(vector.sites, result)


def matrix(rows: Sequence[Sequence[Scalar]]) -> Matrix:
    """A 2×2, 4×4, … matrix in the basis ↑↑, ↑↓, ↓↑, ↓↓, on the first sites. `.on()` moves it.

    >>> from conjcheck.algebra import ket
    >>> matrix([[0, 1], [1, 0]]).on(2) @ ket("↑↑")
    SpinVector({'↑↓': 1})
    """
    legs = len(rows).bit_length() - 1
    if legs < 1 or len(rows) != 1 << legs or any(len(row) != len(rows) for row in rows):
        raise ClaimError("a matrix on spins is square, with 2, 4, 8, … rows")
    return Matrix([tuple(row) for row in rows], range(1, legs + 1))


def ordered_product(factors: Iterable[Operator]) -> Operator:
    """The product with the first factor on the left. An empty one is the identity."""
    listed = list(factors)

    def act(vector: SpinVector, transposed: bool) -> SpinVector:
        for factor in listed if transposed else reversed(listed):
            vector = factor._act(vector, transposed)
        return vector

    return Operator(max((factor.sites for factor in listed), default=0), act)
