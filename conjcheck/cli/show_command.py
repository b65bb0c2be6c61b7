"""`conjcheck show`."""

from argparse import Namespace

from conjcheck.cli.terminal import Terminal, loaded
from conjcheck.engine.options import Options
from conjcheck.engine.plan import plan
from conjcheck.report.wording import sizes_text


def execute(arguments: Namespace) -> int:
    entry = loaded(arguments.targets).find(arguments.id)
    claim = entry.claim
    rows = [
        ("kind", claim.kind),
        ("source", claim.source),
        ("statement", claim.statement),
        ("read as", claim.read_as),
        ("expected", claim.expect),
        ("corrects", claim.corrects),
        ("labels", ", ".join(claim.labels)),
        ("uses", ", ".join(claim.uses)),
        *(("note", note) for note in claim.notes),
    ]
    for arithmetic, sizes in plan(claim, Options(seed=0)).sizes.items():
        listed = [size for size in sizes if size is not None]
        rows.append((arithmetic, sizes_text(", ".join(claim.sizes), listed) if listed else "yes"))
    rows.append(("defined", entry.place))
    terminal = Terminal()
    terminal.line(f"{claim.id}: {claim.title}" if claim.title else claim.id)
    for name, text in rows:
        if text:
            terminal.row(name, text)
    if claim.definition:
        terminal.line(f"\n{claim.definition}")
    return 0
