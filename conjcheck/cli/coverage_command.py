"""`conjcheck coverage`."""

from argparse import Namespace

from conjcheck.cli.terminal import Terminal, loaded
from conjcheck.errors import UsageError
from conjcheck.latex.outline import read_outline
from conjcheck.paper.coverage import Row, account


def execute(arguments: Namespace) -> int:
    outline = read_outline(arguments.paper)
    if not outline.statements and not outline.equations:
        raise UsageError(
            f"{arguments.paper}: found no theorem-like environment and no labelled equation; "
            "is this the main file, with its \\newtheorem lines?"
        )
    registry = loaded(arguments.targets, may_be_empty=True)
    result = account(outline, list(registry.entries.values()), registry.not_checkable)
    groups = {"environments": result.statements, "labelled equations": result.equations}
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
    for heading, rows in groups.items():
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
    return ("MISSING", row.item.place) if row.reason is None else ("not checkable", row.reason)
