"""`conjcheck check`."""

import re
from argparse import Namespace
from contextlib import nullcontext

from conjcheck.claims.registry import Registry
from conjcheck.claims.text_claims import target_of
from conjcheck.cli.run_command import options_from
from conjcheck.cli.terminal import EXIT_STATUS, Terminal
from conjcheck.errors import UsageError
from conjcheck.report import files, latex_form, wording
from conjcheck.running.journal import holding
from conjcheck.running.run import Run
from conjcheck.running.workers import Crew


def execute(arguments: Namespace) -> int:
    table = {
        "statement": arguments.statement.strip(),
        "where": [text.strip() for text in arguments.where],
        "define": [text.strip() for text in arguments.define],
        "at": [_point(text) for text in arguments.at],
        "syntax": arguments.syntax,
        "digits": arguments.digits,
        "expect": arguments.expect,
    }
    registry = Registry([target_of({k: x for k, x in table.items() if x or k == "statement"})])
    folder = arguments.out and files.prepare_folder(arguments.out)
    options = options_from(arguments)
    with holding(folder) if folder else nullcontext(), Crew(options.jobs) as crew:
        report = Run([table["statement"]], registry.select([]), options).on(crew)
        if folder:
            files.write(report, folder, latex=arguments.latex)
    (claim,) = report.claims
    terminal = Terminal()
    terminal.line(f"{claim.verdict}. {wording.evidence(claim)}", claim.status)
    terminal.details(claim)
    if claim.read_as:
        terminal.row("seed", str(report.seed))
    for line in latex_form.proof_of(claim) if arguments.latex else ():
        terminal.line(line)
    if folder:
        terminal.line(f"Report: {folder / 'report.html'}")
    return EXIT_STATUS[report.status]


def _point(text: str) -> dict[str, str]:
    before, *pieces = re.split(r"(?:^|[,;])\s*(\w+)\s*=", text)
    if before.strip() or not pieces:
        raise UsageError(f'--at {text}: write a point as "x = 1, y = pi/2"')
    return dict(zip(pieces[::2], map(str.strip, pieces[1::2]), strict=True))
