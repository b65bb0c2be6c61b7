"""The claims of some targets, by id."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatchcase
from graphlib import CycleError, TopologicalSorter

from conjcheck.claims.claim import Claim, NotCheckable
from conjcheck.claims.loader import Origin, collections, load, origins_of
from conjcheck.errors import UsageError
from conjcheck.places import shown_path
from conjcheck.settings import project_settings


@dataclass(frozen=True)
class Entry:
    claim: Claim
    origin: Origin

    @property
    def place(self) -> str:
        file = self.claim.file
        return f"{shown_path(file)}:{self.claim.line}" if file else "the command line"


class Registry:
    def __init__(self, targets: Sequence[str], *, may_be_empty: bool = False) -> None:
        self.targets = list(targets) or project_settings().get("targets", ["xxz"])
        self.entries: dict[str, Entry] = {}
        self.not_checkable: list[NotCheckable] = []
        self.cautions: list[str] = []
        for origin in dict.fromkeys(o for target in self.targets for o in origins_of(target)):
            for claim in load(origin):
                if isinstance(claim, str):
                    self.cautions.append(claim)
                    continue
                if isinstance(claim, NotCheckable):
                    self.not_checkable.append(claim)
                    continue
                entry = Entry(claim, origin)
                if (first := self.entries.setdefault(claim.id, entry)) is not entry:
                    raise UsageError(
                        f"{entry.place}: duplicate id {claim.id!r}, first used at {first.place}"
                    )
        if not self.entries and not may_be_empty:
            raise UsageError(
                f"no claim in {', '.join(self.targets)}: `conjcheck new NAME` writes a file "
                "to start from"
            )

    def check_dependencies(self) -> None:
        """Refuse `uses` and `corrects` that name no claim, or that run in a circle."""
        for id, entry in self.entries.items():
            for other in filter(None, (*entry.claim.uses, entry.claim.corrects)):
                if other not in self.entries and not _is_installed(other):
                    close = get_close_matches(other, self.entries.keys() - {id}, n=1)
                    advice = (
                        f"did you mean {close[0]}?" if close else "name its file as a target too"
                    )
                    raise UsageError(
                        f"{entry.place}: {id} refers to {other}, which is no known claim; {advice}"
                    )
        try:
            TopologicalSorter(
                {id: entry.claim.uses for id, entry in self.entries.items()}
            ).prepare()
        except CycleError as error:
            cycle = error.args[1][::-1]
            place = self.entries[cycle[0]].place
            raise UsageError(f"{place}: cyclic dependency: {' uses '.join(cycle)}") from None

    def select(self, patterns: Sequence[str]) -> list[Entry]:
        """The claims that match any pattern, or all. A pattern that matches none is a mistake."""
        for pattern in patterns:
            if not any(fnmatchcase(id, pattern) for id in self.entries):
                raise self._unknown(pattern)
        return [
            entry
            for id, entry in self.entries.items()
            if not patterns or any(fnmatchcase(id, pattern) for pattern in patterns)
        ]

    def find(self, id: str) -> Entry:
        if id not in self.entries:
            raise self._unknown(id)
        return self.entries[id]

    def _unknown(self, wanted: str) -> UsageError:
        close = get_close_matches(wanted, self.entries, n=1)
        advice = f"did you mean {close[0]}?" if close else "`conjcheck list` shows the ids"
        return UsageError(f"no claim matches {wanted!r} in {', '.join(self.targets)}; {advice}")


def _is_installed(id: str) -> bool:
    installed = (claim for name in collections() for claim in load(Origin(name, "collection")))
    return any(isinstance(claim, Claim) and claim.id == id for claim in installed)
