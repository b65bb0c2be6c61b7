"""report.html."""

from __future__ import annotations

from base64 import b64encode
from collections import Counter
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from conjcheck.report import audit_wording, wording
from conjcheck.report.drawing import drawing_of
from conjcheck.report.graph import Graph
from conjcheck.report.mathml import typeset, with_indices
from conjcheck.results import Check, ClaimResult, Report

_STATEMENTS = {"lemma", "proposition", "theorem", "corollary", "example"}

#: How a result is shown: a mark and a word, so that colour never stands alone.
LOOKS = {
    "failed": ("✗", "failed"),
    "error": ("!", "error"),
    "undecided": ("?", "undecided"),
    "misprint": ("≠", "refuted as expected"),
    "proved": ("∎", "proved"),
    "passed": ("✓", "passed"),
}


class Group(NamedTuple):
    title: str
    remark: str
    claims: list[ClaimResult]


def render(report: Report) -> str:
    findings = audit_wording.findings(report)
    return page(
        "report.html" if report.paper is None else "audit.html",
        claims={claim.id: claim for claim in report.claims},
        report=report,
        groups=_groups(report),
        counts=Counter(look(claim.verdict, claim.expected) for claim in report.claims),
        graph=Graph(report.claims),
        corrections={claim.corrects: claim for claim in report.claims if claim.corrects},
        grid=_grid,
        drawing_of=drawing_of,
        typeset=typeset,
        prose=with_indices,
        findings=findings,
        listed={claim.id for _, claim in findings},
        outcomes=Counter(map(audit_wording.outcome, report.formulas)),
    )


def for_a_notebook(report: Report) -> str:
    return page("notebook.html", report=report, typeset=typeset)


def page(template: str, **values: Any) -> str:
    shared = {"math_font": _math_font, "wording": wording, "LOOKS": LOOKS, "look": look}
    shared["audit_wording"] = audit_wording
    return wording.printable(_environment().get_template(template).render(**shared, **values))


def look(verdict: str, expected: str) -> str:
    if verdict in ("undecided", "error"):
        return verdict
    if (verdict == "refuted") != (expected == "refuted"):
        return "failed"
    return "misprint" if verdict == "refuted" else verdict


@cache
def _math_font() -> str:
    """Without a font made for mathematics, browsers set indices on the baseline."""
    return b64encode(
        files("conjcheck.report").joinpath("templates/math.woff2").read_bytes()
    ).decode()


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("conjcheck.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _groups(report: Report) -> list[Group]:
    corrected = {claim.corrects for claim in report.claims}
    expected = [c for c in report.claims if c.status == "PASS" and c.verdict == "refuted"]
    others = "" if all(claim.id in corrected for claim in expected) else " and counterexamples"
    attention = Group(
        "Needs attention", "", [c for c in wording.attention_first(report) if c.status != "PASS"]
    )
    misprints = Group(
        f"Confirmed misprints{others}",
        "False as they stand, as was expected.",
        wording.in_reading_order(expected),
    )
    conjectures = Group("Open conjectures", "No counterexample, which is no proof in general.", [])
    statements, steps = Group("Statements", "", []), Group("Steps in proofs", "", [])
    rest = Group(
        "Other claims" if any(c.kind in _STATEMENTS for c in report.claims) else "Claims", "", []
    )
    for claim in wording.in_reading_order(report.claims):
        if claim.status == "PASS" and claim.verdict != "refuted":
            if claim.kind == "conjecture" and claim.verdict != "proved":
                conjectures.claims.append(claim)
            else:
                group = (
                    statements
                    if claim.kind in _STATEMENTS
                    else steps
                    if claim.kind == "step"
                    else rest
                )
                group.claims.append(claim)
    return [g for g in (attention, misprints, conjectures, statements, rest, steps) if g.claims]


def _grid(claim: ClaimResult) -> tuple[list[str], dict[int | None, dict[str, Check]]]:
    """The arithmetics that ran, and their checks by size."""
    rows: dict[int | None, dict[str, Check]] = {}
    for check in claim.checks:
        rows.setdefault(check.size, {})[check.arithmetic] = check
    return list(dict.fromkeys(check.arithmetic for check in claim.checks)), rows
