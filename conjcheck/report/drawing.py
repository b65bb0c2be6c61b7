"""Where to draw the vertices of a graph, so that distances on the page are like those in it."""

from __future__ import annotations

from cmath import rect
from math import tau
from typing import NamedTuple

from conjcheck.graph6 import decoded

_MOST_DRAWN, _ROUNDS = 80, 150
_UNIT, _MARGIN = 46, 14

Place = tuple[int, int]


class Drawing(NamedTuple):
    width: int
    height: int
    vertices: list[Place]
    edges: list[tuple[Place, Place]]


def drawing_of(graph6: object) -> Drawing | None:
    """None for what is no graph, or too large a one."""
    try:
        graph = decoded(graph6)
    except ValueError:
        return None
    n = graph.order
    if not 0 < n <= _MOST_DRAWN:
        return None
    rows = [graph.distances_from(u) for u in range(n)]
    apart = max(max(row.values()) for row in rows) + 1
    # Crowded graphs need longer edges.
    scale = _UNIT * max(1, n**0.5 / apart)
    order = sorted(
        range(n), key=lambda u: rows[max(rows[0], key=rows[0].__getitem__)].get(u, apart)
    )
    points = [rect(1 + order.index(u) / n, tau * order.index(u) / n) for u in range(n)]
    for _ in range(_ROUNDS):  # each vertex moves to where the others would have it
        for u in range(n):
            wishes = [(points[v], rows[u].get(v, apart)) for v in range(n) if v != u]
            pulls = [
                (z + d * (points[u] - z) / (abs(points[u] - z) or 1)) / d**2 for z, d in wishes
            ]
            points[u] = sum(pulls) / sum(1 / d**2 for _, d in wishes) if wishes else 0j
    widest = max((a - b for a in points for b in points), key=abs) or 1
    points = [z * abs(widest) / widest * scale for z in points]
    left, top = min(z.real for z in points), min(z.imag for z in points)
    places = [(round(z.real - left) + _MARGIN, round(z.imag - top) + _MARGIN) for z in points]
    width, height = (max(place[k] for place in places) + _MARGIN for k in (0, 1))
    return Drawing(width, height, places, [(places[u], places[v]) for u, v in sorted(graph.edges)])
