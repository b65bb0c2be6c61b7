"""`conjcheck list`."""

from argparse import Namespace

from conjcheck.cli.terminal import Terminal, loaded


def execute(arguments: Namespace) -> int:
    claims = [entry.claim for entry in loaded(arguments.targets).select(arguments.claim)]
    id_width = max(len(claim.id) for claim in claims)
    source_width = max(len(claim.source or "") for claim in claims)
    terminal = Terminal()
    for claim in claims:
        expected = " [expected: refuted]" if claim.expect == "refuted" else ""
        columns = f"{claim.id:<{id_width}}  {claim.source or '':<{source_width}}"
        terminal.line(f"{columns}  {claim.title or claim.read_as or ''}{expected}".rstrip())
    return 0
