"""Auditing a paper from Python, as in a notebook."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from conjcheck.engine.options import Options
from conjcheck.paper import cache as caching
from conjcheck.paper.session import SEED, Session
from conjcheck.paper.side_file import Side, read_side
from conjcheck.paper.trials import Trials
from conjcheck.report import audit_wording, html_form, json_form, wording
from conjcheck.results import Report


class AuditResult:
    """What `audit` found. It is true if nothing is refuted, and all of the source was read."""

    def __init__(self, report: Report) -> None:
        self._report, data = report, json.loads(json_form.render(report))
        #: Dicts as in report.json, with "line", "status", "suspect", "assumed" and more.
        self.displays: list[dict[str, Any]] = data["displays"]
        self.inlines: list[dict[str, Any]] = data["inlines"]
        self.warnings: list[str] = data["warnings"]

    def __bool__(self) -> bool:
        return self._report.status == "PASS"

    def as_dict(self) -> dict[str, Any]:
        """All of report.json."""
        return dict(json.loads(json_form.render(self._report)))

    def __repr__(self) -> str:
        lines = [wording.headline(self._report)]
        for row, claim in audit_wording.findings(self._report):
            lines.append(f"{claim.place}: {audit_wording.outcome(row)}. {wording.evidence(claim)}")
        return wording.printable("\n".join([*lines, *(f"warning: {x}" for x in self.warnings)]))

    def _repr_html_(self) -> str:
        return html_form.for_a_notebook(self._report)


def audit(
    path: str | os.PathLike[str],
    /,
    *,
    side: str | os.PathLike[str] | None = None,
    allow: Sequence[str | os.PathLike[str]] = (),
    strict: bool = False,
    seed: int = SEED,
    cache: bool = True,
) -> AuditResult:
    """Audit a file, a folder or an archive, here and with no timeout. No report is written.

    The options are those of `conjcheck audit`.
    """
    options = Options(seed=seed, profile_name="quick")
    trials = Trials(options, caching.Cache(caching.FOLDER if cache else None, options))
    session, given = Session([Path(path)], options), read_side(Path(side)) if side else Side()
    session.run(given, [*map(Path, allow)], trials, is_stopped=lambda: False)
    return AuditResult(session.report(trials, "", complete=True, strict=strict))
