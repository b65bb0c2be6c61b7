"""`conjcheck diff`."""

from argparse import Namespace

from conjcheck.cli.terminal import Terminal
from conjcheck.report import json_form
from conjcheck.report.differences import differences
from conjcheck.report.wording import counted


def execute(arguments: Namespace) -> int:
    changes = differences(json_form.read(arguments.old), json_form.read(arguments.new))
    terminal = Terminal()
    for change in sorted(changes, key=lambda change: not change.is_regression):
        label = "REGRESSION" if change.is_regression else "changed"
        terminal.line(f"{label:<10}  {change.id}: {change.text}")
    regressions = sum(change.is_regression for change in changes)
    others = len(changes) - regressions
    terminal.line(f"{counted(regressions, 'regression')}, {counted(others, 'other change')}")
    return int(regressions > 0)
