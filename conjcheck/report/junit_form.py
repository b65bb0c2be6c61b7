"""junit.xml. An undecided claim is an error there: as a skip it would look like a pass."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from conjcheck.report import wording
from conjcheck.results import ClaimResult, Report


def render(report: Report) -> str:
    root = Element("testsuites")
    suite = SubElement(root, "testsuite")
    SubElement(SubElement(suite, "properties"), "property", name="seed", value=str(report.seed))
    for claim in report.claims:
        seconds = str(report.claim_seconds.get(claim.id, 0))
        case = SubElement(suite, "testcase", classname=claim.origin, name=claim.id, time=seconds)
        evidence = wording.evidence(claim)
        rows = wording.refutation_rows(claim)
        if claim.status == "PASS":
            detail = SubElement(case, "system-out")
        else:
            detail = SubElement(case, _tag(claim, report), type=claim.verdict, message=evidence)
        detail.text = "\n".join([evidence, *(f"{name}: {text}" for name, text in rows)])
    if report.paper is not None and not (report.complete and report.whole):
        case = SubElement(suite, "testcase", classname=report.paper, name="all-was-read", time="0")
        error = SubElement(case, "error", type="undecided", message=wording.headline(report))
        error.text = "\n".join(report.warnings)
    tags = {"tests": "testcase", "failures": "*/failure", "errors": "*/error"}
    totals = {
        key: str(len(suite.findall(x))) for key, x in (tags | {"skipped": "*/skipped"}).items()
    }
    root.attrib = {"name": "conjcheck", **totals, "time": str(report.seconds)}
    suite.attrib = {**root.attrib, "timestamp": report.started}
    indent(root)
    body = wording.printable(tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'


def _tag(claim: ClaimResult, report: Report) -> str:
    if report.paper is not None and claim.status == "UNDECIDED":  # a suspect
        return "failure" if report.strict else "skipped"
    return "failure" if claim.status == "FAIL" else "error"
