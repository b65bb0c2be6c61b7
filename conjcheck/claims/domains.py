"""What a claim's parameters range over."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from itertools import permutations, product
from math import factorial
from random import Random
from typing import TYPE_CHECKING, Any

from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.number import exact_value
from conjcheck.claims.size import Count, Sizes, call_with_sizes, evaluate_count
from conjcheck.errors import ClaimError
from conjcheck.relations.descriptions import describe

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


class Generic:
    """A non-zero complex number or, given `count`, a tuple of them.

    Points where the body divides by zero are left out, as are the values in `avoid`.

    >>> from conjcheck import Generic, check, claim, equal
    >>> @claim("square", x=Generic(), z=Generic(count=2))
    ... def mine(x, z):
    ...     yield equal((x - z[0]) * (x - z[1]), x**2 - sum(z) * x + z[0] * z[1])
    >>> check(mine).verdict
    'proved'
    """

    def __init__(self, *, count: Count | None = None, avoid: Iterable[Any] = ()) -> None:
        self.count = count
        values = [exact_value(value) for value in avoid] if isinstance(avoid, Iterable) else [None]
        if None in values:
            raise ClaimError("avoid takes a list of exact numbers, such as [1, -1, I]")
        self.avoid: frozenset[Exact] = frozenset(v for v in values if v is not None)

    def length(self, sizes: Sizes) -> int:
        return 1 if self.count is None else evaluate_count(self.count, sizes)


class FiniteSet(ABC):
    """The values of a discrete parameter at one size."""

    #: Whether iteration meets the simplest values first, which leaves nothing to shrink.
    simplest_first = True

    @abstractmethod
    def cardinality(self) -> int: ...

    @abstractmethod
    def __iter__(self) -> Iterator[Any]: ...

    @abstractmethod
    def sample(self, random: Random) -> Any:
        """A uniform element."""

    @abstractmethod
    def strategy(self) -> SearchStrategy[Any]: ...

    @abstractmethod
    def restore(self, stored: Any) -> Any:
        """The element that `stored_form` gave this for. Raises `ValueError` if there is none."""

    def as_an_argument(self, value: Any) -> Any:
        """What the body gets for an element."""
        return value


class Searchable(FiniteSet):
    """One that soon grows too large to be listed, and is then searched by small changes."""

    #: Whether it is still small enough.
    is_listed: bool
    holds_graphs = False

    @abstractmethod
    def extremes(self) -> list[Any]:
        """The elements at which a bound is likely to be tight."""

    @abstractmethod
    def neighbour(self, member: Any, random: Random) -> Any: ...

    @abstractmethod
    def smaller(self, member: Any) -> Iterator[Any]:
        """Like it, but of the size before. Some may be no elements at that size."""

    def simpler(self, member: Any) -> Iterator[Any]:
        return iter(())


class Discrete(ABC):
    """A parameter with finitely many values at each size."""

    @abstractmethod
    def at(self, sizes: Sizes) -> FiniteSet: ...


class Searched(Discrete):
    """Its sets are `Searchable`, and it says which sizes are worth trying, in each profile."""

    #: The largest size of which every element is tried.
    reach: tuple[int, int, int]
    #: The larger sizes that are searched.
    beyond: tuple[tuple[int, ...], ...]


def stored_form(value: object) -> Any:
    """A discrete value as JSON."""
    if isinstance(value, tuple | list):
        return [stored_form(entry) for entry in value]
    if isinstance(value, str) or (isinstance(value, int) and abs(value) < 2**53):
        return value
    return describe(value)


class Each(Discrete):
    """Each of some values in turn: a collection, or a function of the sizes that gives one.

    A Hypothesis `strategy` for the same values, also as a function of the sizes, guides the
    search for a simple counterexample. Without one, earlier values count as simpler.

    >>> from conjcheck import Each, check, claim, equal
    >>> @claim("squares-mod-24", p=Each([5, 7, 11]))
    ... def mine(p):
    ...     yield equal(p * p % 24, 1)
    >>> check(mine).evidence
    'Proved by evaluating every case, for p in {5, 7, 11}.'
    """

    def __init__(
        self,
        values: Iterable[Any] | Callable[..., Iterable[Any]],
        *,
        strategy: Callable[..., SearchStrategy[Any]] | None = None,
    ) -> None:
        self._values = values if callable(values) else _in_order(values)
        self._strategy = strategy

    def at(self, sizes: Sizes) -> FiniteSet:
        values = self._values
        return _Listed(
            _in_order(call_with_sizes(values, sizes)) if callable(values) else values,
            self._strategy,
            sizes,
        )


def _in_order(values: Iterable[Any]) -> list[Any]:
    # The order of a set of strings differs between processes, and results must not.
    return sorted(values, key=describe) if isinstance(values, set | frozenset) else list(values)


class _Listed(FiniteSet):
    def __init__(
        self, values: list[Any], strategy: Callable[..., Any] | None, sizes: Sizes
    ) -> None:
        self._values, self._strategy, self._sizes = values, strategy, sizes
        self.simplest_first = strategy is None

    def cardinality(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    def sample(self, random: Random) -> Any:
        return random.choice(self._values)

    def strategy(self) -> SearchStrategy[Any]:
        from hypothesis.strategies import sampled_from

        if self._strategy is None:
            return sampled_from(self._values)
        given: SearchStrategy[Any] = call_with_sizes(self._strategy, self._sizes)
        # A value from outside the domain would make a false counterexample.
        return given.filter(self._values.__contains__)

    def restore(self, stored: Any) -> Any:
        for value in self._values:
            if stored_form(value) == stored:
                return value
        raise ValueError(f"{json.dumps(stored)} is not among its values")


class Spins(Discrete):
    """Each string of `count` spins, such as "↑↓↓".

    >>> from conjcheck import Spins, check, claim, equal
    >>> @claim("balanced", s=Spins(count=2))
    ... def mine(s):
    ...     yield equal(s.count("↑"), s.count("↓"))
    >>> check(mine).witness["inputs"]
    {'s': '↑↑'}
    """

    def __init__(self, *, count: Count) -> None:
        self._count = count

    def at(self, sizes: Sizes) -> FiniteSet:
        return _SpinSequences(evaluate_count(self._count, sizes))


class _SpinSequences(FiniteSet):
    def __init__(self, length: int) -> None:
        self._length = length

    def cardinality(self) -> int:
        return 1 << self._length

    def __iter__(self) -> Iterator[str]:
        return map("".join, product("↑↓", repeat=self._length))

    def sample(self, random: Random) -> str:
        return "".join(random.choice("↑↓") for _ in range(self._length))

    def strategy(self) -> SearchStrategy[str]:
        from conjcheck_strategies import spin_sequences

        return spin_sequences(self._length)

    def restore(self, stored: Any) -> str:
        if not isinstance(stored, str) or len(stored) != self._length or stored.strip("↑↓"):
            raise ValueError(f"{stored!r} is not a sequence of {self._length} spins")
        return stored


class SignedPermutations(Discrete):
    """Each element of the Weyl group BC_n, n = `count`, as the images of 1, …, n: (2, -1, 3).

    >>> from conjcheck import SignedPermutations, check, claim, equal
    >>> @claim("keeps-the-norm", w=SignedPermutations(count=3))
    ... def mine(w):
    ...     yield equal(sum(k * k for k in w), 14)
    >>> check(mine).verdict
    'proved'
    """

    def __init__(self, *, count: Count) -> None:
        self._count = count

    def at(self, sizes: Sizes) -> FiniteSet:
        return _WeylGroup(evaluate_count(self._count, sizes))


class _WeylGroup(FiniteSet):
    def __init__(self, rank: int) -> None:
        self._letters = range(1, rank + 1)

    def cardinality(self) -> int:
        return factorial(len(self._letters)) << len(self._letters)

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        for images in permutations(self._letters):
            yield from product(*[(k, -k) for k in images])

    def sample(self, random: Random) -> tuple[int, ...]:
        images = random.sample(self._letters, len(self._letters))
        return tuple(random.choice((k, -k)) for k in images)

    def strategy(self) -> SearchStrategy[tuple[int, ...]]:
        from conjcheck_strategies import signed_permutations

        return signed_permutations(len(self._letters))

    def restore(self, stored: Any) -> tuple[int, ...]:
        whole = isinstance(stored, list) and all(type(k) is int for k in stored)
        if not whole or sorted(map(abs, stored)) != list(self._letters):
            raise ValueError(f"{stored!r} is not a signed permutation of {len(self._letters)}")
        return tuple(stored)
