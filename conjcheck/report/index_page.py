"""reports/index.html: the runs in a folder, and the Python versions side by side."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from conjcheck.report.html_form import LOOKS, look, page
from conjcheck.report.json_form import loads
from conjcheck.results import URGENCY


class Run(NamedTuple):
    started: str
    folder: str
    status: str
    targets: str
    profile: str
    python: str
    #: By claim.
    looks: dict[str, str]

    @property
    def counts(self) -> Counter[str]:
        return Counter(self.looks.values())


def render(folder: Path) -> str:
    files = [file for file in folder.glob("*/report.json") if file.parent.name != "latest"]
    runs = sorted(filter(None, map(_read, files)), key=lambda run: run[:2], reverse=True)
    newest: dict[str, Run] = {}
    for run in runs:
        # Runs of other claims or to another depth would not be comparable.
        alike = [r for r in runs if (r.targets, r.profile) == (run.targets, run.profile)]
        newest = {r.python.rpartition(".")[0]: r for r in reversed(alike)}
        if len(newest) > 1:
            break
    versions = (
        [newest[v] for v in sorted(newest, key=lambda v: (len(v), v))] if len(newest) > 1 else []
    )
    rows = {id: [run.looks.get(id) for run in versions] for run in versions for id in run.looks}
    differing = {id for id, looks in rows.items() if len(set(looks)) > 1}
    ordered = dict(sorted(rows.items(), key=lambda row: row[0] not in differing))
    return page("index.html", runs=runs, versions=versions, rows=ordered, differing=differing)


def _read(file: Path) -> Run | None:
    """Only the few fields that the index shows. A foreign or broken file is passed over."""
    try:
        data = loads(file.read_bytes())
        looks = {str(c["id"]): look(c["verdict"], c["expected"]) for c in data["claims"]}
        if data["status"] not in URGENCY or not set(looks.values()) <= LOOKS.keys():
            return None
        return Run(
            str(data["started"]),
            file.parent.name,
            data["status"] + ("" if data.get("complete", True) else " (incomplete)"),
            ", ".join(data["targets"]),
            str(data["options"]["profile"]),
            str(data["versions"]["python"]),
            looks,
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None
