"""Which claims rest on which, and where to draw them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from statistics import fmean

from conjcheck.errors import UsageError
from conjcheck.results import ClaimResult

_SWEEPS = 8


class Graph:
    """Columns from left to right, with each claim just left of the first that uses it."""

    node_width, node_height, column_step, row_step = 158, 33, 192, 39

    def __init__(self, claims: Sequence[ClaimResult]) -> None:
        self.claims = {claim.id: claim for claim in claims}
        self.uses = {
            c.id: [id for id in dict.fromkeys(c.uses) if id in self.claims] for c in claims
        }
        self.used_by: dict[str, list[str]] = {id: [] for id in self.claims}
        for id, used in self.uses.items():
            for other in used:
                self.used_by[other].append(id)
        try:
            order = list(TopologicalSorter(self.uses).static_order())
        except CycleError as error:
            raise UsageError(f"cyclic dependency: {' uses '.join(error.args[1][::-1])}") from None
        #: For each claim, some of the false or unsettled claims that it rests on.
        self.rests_on_failed: dict[str, list[str]] = {}
        for id in order:
            below = (
                x
                for used in self.uses[id]
                for x in ([used] if self._failed(used) else self.rests_on_failed[used])
            )
            self.rests_on_failed[id] = list(dict.fromkeys(below))[:5]
        linked = [id for id in order if self.uses[id] or self.used_by[id]]
        self._prefix = (
            min(prefixes) if len(prefixes := {id.partition(".")[0] for id in linked}) == 1 else ""
        )
        self.places = self._laid_out(linked)
        self.width = max((x for x, _ in self.places.values()), default=0) + self.node_width + 4
        self.height = max((y for _, y in self.places.values()), default=0) + self.node_height + 4

    def label(self, id: str) -> str:
        return self.fitted(id.removeprefix(f"{self._prefix}."), 26)

    @staticmethod
    def fitted(text: str, room: int) -> str:
        text = text.replace("Proposition", "Prop.") if len(text) > room else text
        half = (room - 1) // 2
        return text if len(text) <= room else f"{text[:half]}…{text[-half:]}"

    def edges(self) -> Iterator[tuple[str, str, str]]:
        """What is used, what uses it, and the path between them."""
        for id, (x, y) in self.places.items():
            for used in self.uses[id]:
                start, middle = self.places[used][0] + self.node_width, self.node_height // 2
                a, b, bend = self.places[used][1] + middle, y + middle, (x - start) // 2
                yield used, id, f"M{start} {a}C{start + bend} {a} {x - bend} {b} {x} {b}"

    def _failed(self, id: str) -> bool:
        return self.claims[id].verdict not in ("proved", "passed")

    def _laid_out(self, order: list[str]) -> dict[str, tuple[int, int]]:
        depth: dict[str, int] = {}
        for id in order:
            depth[id] = max((depth[used] + 1 for used in self.uses[id]), default=0)
        for id in reversed(order):
            depth[id] = min((depth[user] - 1 for user in self.used_by[id]), default=depth[id])
        columns: dict[int, list[str]] = {}
        for id in order:
            columns.setdefault(depth[id], []).append(id)
        row = {id: float(k) for column in columns.values() for k, id in enumerate(column)}
        for sweep in range(_SWEEPS):
            for level in sorted(columns, reverse=sweep % 2 == 0):
                wanted = {
                    id: fmean(row[x] for x in self.uses[id] + self.used_by[id])
                    for id in columns[level]
                }
                columns[level].sort(key=wanted.__getitem__)
                row |= zip(
                    columns[level], _spread([wanted[id] for id in columns[level]]), strict=True
                )
        top = min(row.values(), default=0)
        return {
            id: (2 + level * self.column_step, 2 + round((row[id] - top) * self.row_step))
            for level in sorted(columns)
            for id in columns[level]
        }


def _spread(wanted: list[float]) -> list[float]:
    """The nearest places, in the same order, that are at least 1 apart."""
    blocks: list[list[float]] = []
    for k, place in enumerate(wanted):
        blocks.append([place - k])
        while len(blocks) > 1 and fmean(blocks[-2]) > fmean(blocks[-1]):
            last = blocks.pop()
            blocks[-1] += last
    shifts = [shift for block in blocks for shift in [fmean(block)] * len(block)]
    return [shift + k for k, shift in enumerate(shifts)]
