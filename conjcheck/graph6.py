"""Simple graphs on the vertices 0, …, n - 1, and McKay's graph6, in which they are stored."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

_OFFSET, _SHORT, MOST_VERTICES = 63, 62, 2000

Edge = tuple[int, int]


class Graph(NamedTuple):
    order: int
    #: Each with its smaller end first.
    edges: frozenset[Edge]

    @classmethod
    def of(cls, order: int, edges: Iterable[Edge]) -> Graph:
        return cls(order, frozenset((min(edge), max(edge)) for edge in edges))

    @property
    def neighbours(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in range(self.order)]
        for u, v in sorted(self.edges):
            found[u].append(v)
            found[v].append(u)
        return found

    def distances_from(self, start: int) -> dict[int, int]:
        found, neighbours, queue = {start: 0}, self.neighbours, [start]
        for u in queue:
            for v in (v for v in neighbours[u] if v not in found):
                found[v] = found[u] + 1
                queue.append(v)
        return found

    @property
    def is_connected(self) -> bool:
        return self.order > 0 and len(self.distances_from(0)) == self.order


def pairs(order: int) -> Iterator[Edge]:
    """In the order of graph6."""
    return ((u, v) for v in range(order) for u in range(v))


def encoded(graph: Graph) -> str:
    bits = "".join("01"[pair in graph.edges] for pair in pairs(graph.order))
    head = f"{graph.order:06b}" if graph.order <= _SHORT else f"111111{graph.order:018b}"
    bits = head + bits + "0" * (-len(bits) % 6)
    return "".join(chr(_OFFSET + int(bits[k : k + 6], 2)) for k in range(0, len(bits), 6))


def decoded(text: object) -> Graph:
    """Raises `ValueError` for what is not graph6."""
    if not isinstance(text, str) or not text or not all(0 <= ord(x) - _OFFSET < 64 for x in text):
        raise ValueError(f"{text!r} is not a graph in graph6")
    bits = "".join(f"{ord(x) - _OFFSET:06b}" for x in text)
    start, stop = (6, 24) if text[0] == "~" else (0, 6)
    order, rest = int(bits[start:stop] or "0", 2), bits[stop:]
    if order > MOST_VERTICES or not 0 <= len(rest) - order * (order - 1) // 2 < 6:
        raise ValueError(f"{text!r} is not a graph in graph6")
    return Graph.of(
        order, (pair for pair, bit in zip(pairs(order), rest, strict=False) if bit == "1")
    )
