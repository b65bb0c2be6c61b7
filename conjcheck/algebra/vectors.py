"""Vectors of a chain of spins. A covector is stored as its transpose, without conjugation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

from conjcheck.arithmetic.number import ONE, Scalar
from conjcheck.errors import ClaimError

_BITS = str.maketrans("↑↓ud", "0101")
_ARROWS = str.maketrans("01", "↑↓")


class SpinVector:
    """A vector in (C²)^⊗N, given by its components: `SpinVector({"↑↓": 1, "↓↑": -1})`.

    Spins are written ↑ and ↓, or u and d. Vectors add and scale, and `a @ b` is their pairing.
    """

    __slots__ = ("_components", "sites")
    sites: int
    #: By basis state: site 1 is the highest bit, and a set bit is ↓.
    _components: dict[int, Scalar]

    def __init__(self, components: Mapping[str, Scalar]) -> None:
        lengths = {len(spins) for spins in components}
        if len(lengths) != 1:
            raise ClaimError("a SpinVector needs one or more components, all on the same sites")
        self.sites = lengths.pop()
        self._components = {_state(spins): value for spins, value in components.items()}

    @classmethod
    def _of(cls, sites: int, components: dict[int, Scalar]) -> SpinVector:
        vector = cls.__new__(cls)
        vector.sites, vector._components = sites, components
        return vector

    def __getitem__(self, spins: str) -> Scalar:
        """The component of a basis state."""
        self._require_sites(len(spins))
        return self._components.get(_state(spins), 0)

    def items(self) -> Iterator[tuple[str, Scalar]]:
        """The stored components. All others are zero."""
        for state in sorted(self._components):
            yield self._spins(state), self._components[state]

    def map(self, function: Callable[[Scalar], Scalar]) -> SpinVector:
        """Apply a linear function to each stored component."""
        return self._of(self.sites, {k: function(v) for k, v in self._components.items()})

    def __add__(self, other: Any) -> SpinVector:
        if type(other) is int and other == 0:  # as sum() starts with
            return self
        if not isinstance(other, SpinVector):
            return NotImplemented
        self._require_sites(other.sites)
        total = dict(self._components)
        for state, value in other._components.items():
            total[state] = total[state] + value if state in total else value
        return self._of(self.sites, total)

    __radd__ = __add__

    def __neg__(self) -> SpinVector:
        return self.map(lambda value: -value)

    def __sub__(self, other: SpinVector) -> SpinVector:
        return self + -other

    def __mul__(self, scalar: Scalar) -> SpinVector:
        if hasattr(scalar, "sites"):
            raise ClaimError("* scales a vector: use @ to pair or apply, and tensor() for ⊗")
        return self.map(lambda value: scalar * value)

    __rmul__ = __mul__

    def __truediv__(self, scalar: Scalar) -> SpinVector:
        return self.__mul__(ONE / scalar)

    def __matmul__(self, other: Any) -> Any:
        if not isinstance(other, SpinVector):
            return NotImplemented
        self._require_sites(other.sites)
        theirs = other._components
        return sum(value * theirs[k] for k, value in self._components.items() if k in theirs)

    def __eq__(self, other: object) -> bool:
        raise ClaimError("compare vectors with equal(a, b), not with ==")

    def __repr__(self) -> str:
        return f"SpinVector({dict(self.items())})"

    def _paired_with(self, other: Any) -> Iterator[tuple[str, Scalar, Scalar]]:
        if type(other) is int and other == 0:
            other = self._of(self.sites, {})
        if not isinstance(other, SpinVector):
            raise ClaimError(f"cannot compare a vector with {type(other).__name__}")
        self._require_sites(other.sites)
        mine, theirs = self._components, other._components
        for state in sorted(mine.keys() | theirs.keys()):
            yield self._spins(state), mine.get(state, 0), theirs.get(state, 0)

    def _spins(self, state: int) -> str:
        return format(state | 1 << self.sites, "b")[1:].translate(_ARROWS)

    def _require_sites(self, sites: int) -> None:
        if sites != self.sites:
            raise ClaimError(f"a vector on {self.sites} sites meets one on {sites}")


def ket(spins: str) -> SpinVector:
    """A basis vector: `ket("↑↓")`, or `ket("ud")`."""
    return SpinVector({spins: 1})


def basis(sites: int, *, down: int | None = None) -> list[str]:
    """The spin sequences on some sites in order, or only those with a given number of ↓."""
    every = map("".join, product("↑↓", repeat=sites))
    return [spins for spins in every if down is None or spins.count("↓") == down]


def tensor(*factors: SpinVector) -> SpinVector:
    """The tensor product, with the first factor on the first sites.

    >>> tensor(ket("↑") + 2 * ket("↓"), ket("↓"))
    SpinVector({'↑↓': 1, '↓↓': 2})
    """
    result = ket("")
    for factor in factors:
        result = SpinVector._of(
            result.sites + factor.sites,
            {
                left << factor.sites | right: a * b
                for left, a in result._components.items()
                for right, b in factor._components.items()
            },
        )
    return result


def pair_last(vector: SpinVector, covector: SpinVector) -> SpinVector:
    """(1 ⊗ ⟨covector|)|vector⟩: pair the last sites, and keep the others.

    >>> pair_last(3 * ket("↑↓") + ket("↓↑"), ket("↓"))
    SpinVector({'↑': 3})
    """
    if covector.sites > vector.sites:
        vector._require_sites(covector.sites)
    kept: dict[int, Scalar] = {}
    for state, value in vector._components.items():
        first, last = divmod(state, 1 << covector.sites)
        if last in covector._components:
            kept[first] = kept.get(first, 0) + covector._components[last] * value
    return SpinVector._of(vector.sites - covector.sites, kept)


def _state(spins: str) -> int:
    if set(spins) - set("↑↓ud"):
        raise ClaimError(f"spins are written with ↑ and ↓, or u and d, not as {spins!r}")
    return int("0" + spins.translate(_BITS), 2)
