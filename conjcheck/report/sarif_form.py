"""report.sarif, by which the findings of an audit show on a pull request."""

from __future__ import annotations

import json
from typing import Any
from urllib.parse import quote

from conjcheck.report import audit_wording, wording
from conjcheck.results import ClaimResult, Display, Report

_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"


def render(report: Report) -> str:
    results = [_result(row, claim, report) for row, claim in audit_wording.findings(report)]
    rules = [{"id": x} for x in dict.fromkeys(result["ruleId"] for result in results)]
    notes = [wording.headline(report), *report.warnings]
    invocation = {
        "executionSuccessful": report.complete and report.whole,
        "toolExecutionNotifications": [
            {"level": "warning" if k else "note", "message": _message(x)}
            for k, x in enumerate(notes)
        ],
    }
    driver = {"name": "conjcheck", "version": report.versions.get("conjcheck", ""), "rules": rules}
    run = {"tool": {"driver": driver}, "invocations": [invocation], "results": results}
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=1) + "\n"


def _result(row: Display, claim: ClaimResult, report: Report) -> dict[str, Any]:
    place: dict[str, Any] = {"artifactLocation": {"uri": quote(wording.printable(row.file))}}
    sentences = [f"{audit_wording.outcome(row).capitalize()}. {wording.evidence(claim)}"]
    if row.cell is None:
        place["region"] = {"startLine": row.line, "endLine": row.end_line}
    else:  # a line of a cell is no line of the file
        sentences.append(f"It is in cell {row.cell}, at line {row.line}.")
    sentences += (f"{name}: {text}" for name, text in wording.refutation_rows(claim))
    return {
        "ruleId": row.rule or "refuted",
        "level": "warning" if row.suspect and not report.strict else "error",
        "message": _message("\n".join(sentences)),
        "locations": [{"physicalLocation": place}],
    }


def _message(text: str) -> dict[str, str]:
    """In SARIF, square brackets would make a link."""
    return {"text": wording.printable(text).replace("[", "\\[").replace("]", "\\]")}
