"""report.html."""

from __future__ import annotations

from jinja2 import Environment, PackageLoader, StrictUndefined

from conjcheck.report import wording
from conjcheck.report.model import Report


def render(report: Report) -> str:
    environment = Environment(
        loader=PackageLoader("conjcheck.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").render(report=report, wording=wording)
    return wording.printable(page)
