"""`conjcheck coverage`."""

from argparse import Namespace

from conjcheck.cli.terminal import Terminal, loaded
from conjcheck.errors import UsageError
from conjcheck.latex.outline import read_outline
from conjcheck.paper.coverage import Row, account
from conjcheck.settings import project_settings


def execute(arguments: Namespace) -> int:
    outline = read_outline(arguments.paper)
    if not outline.statements and not outline.equations:
        raise UsageError(
            f"{arguments.paper}: found no theorem-like environment and no numbered equation; "
            "is this the main file, with its \\newtheorem lines?"
        )
    registry = loaded(arguments.targets, may_be_empty=True)
    entries, excuses = list(registry.entries.values()), registry.not_checkable
    cited = {label for entry in entries for label in entry.claim.labels}
    is_named = arguments.targets or "targets" in project_settings()
    if not is_named and 2 * len(cited & outline.labels) < len(cited):
        entries, excuses = [], []  # the default collection is about another paper
    result = account(outline, entries, excuses)
    groups = {
        "environments": result.statements,
        "labelled equations": [row for row in result.equations if row.item.labels],
        "numbered equations without a label": [x for x in result.equations if not x.item.labels],
    }
    groups = {heading: rows for k, (heading, rows) in enumerate(groups.items()) if rows or k < 2}
    terminal = Terminal()
    for heading, rows in groups.items():
        names = [" ".join([row.item.name, *row.item.labels]) for row in rows]
        terminal.line(f"{heading.capitalize()}:")
        for name, row in zip(names, rows, strict=True):
            status, detail = _status(row)
            terminal.line(f"  {status:<13}  {name:<{max(map(len, names))}}  {detail}")
        terminal.line()
    for warning in result.warnings:
        terminal.line(f"Note: {warning}")
    for citation in result.dangling:
        terminal.line(f"Unknown label: {citation}")
    for heading, rows in [*groups.items()][:2]:
        claimed, missing = sum(bool(row.claims) for row in rows), sum(row.missing for row in rows)
        terminal.line(
            f"{len(rows) - missing} of {len(rows)} {heading} accounted for: "
            f"{claimed} with a claim, {len(rows) - claimed - missing} not checkable, "
            f"{missing} missing"
        )
    return 0 if result.complete else 1


def _status(row: Row) -> tuple[str, str]:
    if row.claims:
        return "claimed", ", ".join(row.claims)
    if row.reason is None and not row.missing:
        return "no claim", row.item.place
    return ("MISSING", row.item.place) if row.reason is None else ("not checkable", row.reason)
