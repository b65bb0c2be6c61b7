"""Permutations and partitions as tuples: all of them, a random one, and those near one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cache
from itertools import permutations
from math import factorial
from random import Random

from flint import fmpz

Member = tuple[int, ...]


class Family(ABC):
    #: The largest size of which every member is tried, in the profiles quick, default and thorough.
    reach: tuple[int, int, int]
    #: The larger sizes that are searched, in each profile.
    beyond: tuple[tuple[int, ...], ...]

    @abstractmethod
    def count(self, size: int) -> int: ...

    @abstractmethod
    def members(self, size: int) -> Iterator[Member]:
        """The simplest first."""

    @abstractmethod
    def has(self, member: Member, size: int) -> bool: ...

    @abstractmethod
    def sample(self, size: int, random: Random) -> Member:
        """A uniform one."""

    @abstractmethod
    def extremes(self, size: int) -> list[Member]: ...

    @abstractmethod
    def neighbour(self, member: Member, random: Random) -> Member: ...

    @abstractmethod
    def smaller(self, member: Member) -> Iterator[Member]:
        """Those of the size before, from which it can be made."""


class _Permutations(Family):
    """As the images of 1, …, n."""

    reach, beyond = (6, 8, 9), ((10,), (10, 16, 30), (10, 12, 16, 30, 60))

    def count(self, size: int) -> int:
        return factorial(size)

    def members(self, size: int) -> Iterator[Member]:
        return permutations(range(1, size + 1))

    def has(self, member: Member, size: int) -> bool:
        return sorted(member) == list(range(1, size + 1))

    def sample(self, size: int, random: Random) -> Member:
        return tuple(random.sample(range(1, size + 1), size))

    def extremes(self, size: int) -> list[Member]:
        rising = tuple(range(1, size + 1))
        return [rising, rising[::-1], *(rising[k:] + rising[:k] for k in (1, size // 2))]

    def neighbour(self, member: Member, random: Random) -> Member:
        entries = list(member)
        i, j = sorted(random.sample(range(len(entries)), 2))
        move = random.randrange(3)
        if move == 0:
            entries[i], entries[j] = entries[j], entries[i]
        elif move == 1:
            entries[i : j + 1] = reversed(entries[i : j + 1])
        else:
            i, j = random.sample([i, j], 2)
            entries.insert(j, entries.pop(i))
        return tuple(entries)

    def smaller(self, member: Member) -> Iterator[Member]:
        for gone in member:
            yield tuple(x - (x > gone) for x in member if x != gone)


class _Partitions(Family):
    """As their parts, the largest first."""

    reach, beyond = (14, 25, 40), ((40,), (40, 100), (60, 100, 200))

    def count(self, size: int) -> int:
        return int(fmpz(size).partitions_p())

    def members(self, size: int, largest: int | None = None) -> Iterator[Member]:
        if size == 0:
            yield ()
        for first in range(min(size, largest or size), 0, -1):
            yield from ((first, *rest) for rest in self.members(size - first, first))

    def has(self, member: Member, size: int) -> bool:
        is_ordered = list(member) == sorted(member, reverse=True)
        return is_ordered and sum(member) == size and all(part > 0 for part in member)

    def sample(self, size: int, random: Random) -> Member:
        parts, largest = [], size
        while size:
            rank = random.randrange(_bounded_counts(size)[min(largest, size)])
            largest = next(k for k, count in enumerate(_bounded_counts(size)) if count > rank)
            parts.append(largest)
            size -= largest
        return tuple(parts)

    def extremes(self, size: int) -> list[Member]:
        half = size // 2
        return [(size,), (1,) * size, (size - half, *(1,) * half), (size - half, half)]

    def neighbour(self, member: Member, random: Random) -> Member:
        """With some cells moved from one part to another, or to a new one."""
        parts = [*member, 0]
        source, target = random.randrange(len(member)), random.randrange(len(parts))
        cells = random.choice([1, random.randint(1, parts[source])])
        parts[source] -= cells
        parts[target] += cells
        return tuple(sorted(filter(None, parts), reverse=True))

    def smaller(self, member: Member) -> Iterator[Member]:
        for k in range(len(member)):
            parts = (part - (place == k) for place, part in enumerate(member))
            yield tuple(sorted(filter(None, parts), reverse=True))


@cache
def _bounded_counts(size: int) -> list[int]:
    """For each k up to the size: how many partitions have no part above k."""
    earlier = [_bounded_counts(k) for k in range(size)]
    counts = [int(size == 0)]
    for k in range(1, size + 1):
        counts.append(counts[-1] + earlier[size - k][min(k, size - k)])
    return counts


FAMILIES: dict[str, Family] = {"Permutations": _Permutations(), "Partitions": _Partitions()}
