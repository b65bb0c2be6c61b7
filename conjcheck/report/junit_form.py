"""junit.xml. An undecided claim is an error there: as a skip it would look like a pass."""

from __future__ import annotations

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from conjcheck.report import wording
from conjcheck.results import Report


def render(report: Report) -> str:
    statuses = Counter(claim.status for claim in report.claims)
    totals = {
        "name": "conjcheck",
        "tests": str(len(report.claims)),
        "failures": str(statuses["FAIL"]),
        "errors": str(statuses["ERROR"] + statuses["UNDECIDED"]),
        "skipped": "0",
        "time": str(report.seconds),
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, timestamp=report.started)
    SubElement(SubElement(suite, "properties"), "property", name="seed", value=str(report.seed))
    for claim in report.claims:
        seconds = str(report.claim_seconds.get(claim.id, 0))
        case = SubElement(suite, "testcase", classname=claim.origin, name=claim.id, time=seconds)
        evidence = wording.evidence(claim)
        rows = wording.refutation_rows(claim)
        if claim.status == "PASS":
            detail = SubElement(case, "system-out")
        else:
            tag = "failure" if claim.status == "FAIL" else "error"
            detail = SubElement(case, tag, type=claim.verdict, message=evidence)
        detail.text = "\n".join([evidence, *(f"{name}: {text}" for name, text in rows)])
    indent(root)
    body = wording.printable(tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'
