"""report.md."""

from __future__ import annotations

import re

from conjcheck.report import audit_wording, wording
from conjcheck.results import ClaimResult, Report

_MARKUP = re.compile(r"[\\`*_\[\]|~$#!@]|(?<=\w):(?=\S)|(?<=www)\.")


def render(report: Report) -> str:
    claims = wording.attention_first(report)
    share = "" if report.paper is None else f" ({audit_wording.checked_share(report)})"
    lines = [
        f"# conjcheck: {report.status}{share}",
        "",
        f"{wording.headline(report)}. Seed {report.seed}.",
        "",
        "| Status | Claim | Source | Verdict | Evidence |",
        "| --- | --- | --- | --- | --- |",
    ]
    for claim in claims:
        status = claim.status if claim.status == "PASS" else f"**{claim.status}**"
        cells = (claim.id, claim.source or "", claim.verdict, wording.evidence(claim))
        lines.append(f"| {status} | {' | '.join(map(_text, cells))} |")
    if rest := [x for x in report.formulas if x.status not in ("holds", "refuted")]:
        lines += ["", "| Display | Status | Reason |", "| --- | --- | --- |"]
        for display in sorted(rest, key=lambda x: not x.suspect):
            status = "**suspect**" if display.suspect else display.status
            place = _text(display.place)
            lines.append(f"| {place} | {status} | {_text(display.reason or '')} |")
    for warning in report.warnings:
        lines += ["", f"Warning: {_text(warning)}"]
    lines += ["", wording.BOUND_ASSUMES]
    for claim in claims:
        if claim.witness or claim.notes or claim.read_as or claim.status != "PASS":
            lines += _details(report, claim)
    return "\n".join(lines) + "\n"


def _details(report: Report, claim: ClaimResult) -> list[str]:
    rows = [("claim", claim.title)] if claim.title else []
    rows += [("read as", claim.read_as)] if claim.read_as else []
    rows += [("result", wording.evidence(claim))]
    rows += wording.refutation_rows(claim)
    rows += [("note", note) for note in claim.notes]
    command = " ".join(wording.printable(wording.repeat_command(report, claim)).splitlines())
    return [
        "",
        f"## {_text(claim.id)}",
        "",
        *(f"- {name}: {_text(text)}" for name, text in rows),
        "",
        "To repeat it:",
        "",
        f"    {command}",
    ]


def _text(text: str) -> str:
    """One line in which nothing is markup."""
    line = _MARKUP.sub(r"\\\g<0>", " ".join(wording.printable(text).split()))
    return line.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
