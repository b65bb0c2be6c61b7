"""`conjcheck audit`."""

from __future__ import annotations

from argparse import Namespace

from conjcheck.cli.run_command import crew_for, options_from, stopping_on_signals
from conjcheck.cli.streams import say
from conjcheck.cli.terminal import EXIT_STATUS, Terminal
from conjcheck.paper import cache
from conjcheck.paper.conclusions.rows import as_toml
from conjcheck.paper.session import SEED, Session
from conjcheck.paper.side_file import Side, read_side
from conjcheck.paper.trials import STOPPED, Trials
from conjcheck.places import shown_path
from conjcheck.report import audit_wording, files, wording
from conjcheck.results import Report
from conjcheck.running.journal import holding

_CLAIMS = "claims.toml"
_SYMBOLS_LISTED = 5


def execute(arguments: Namespace) -> int:
    arguments.seed = SEED if arguments.seed is None else arguments.seed
    options, terminal = options_from(arguments), Terminal()
    session = Session(arguments.papers, options)
    side = read_side(arguments.side) if arguments.side else Side()
    terminal.line(f"Auditing {', '.join(map(shown_path, arguments.papers))}")
    kept = cache.Cache(None if arguments.no_cache else cache.FOLDER, options)
    with (
        files.new_folder(arguments.out) as folder,
        holding(folder),
        crew_for(arguments, options, []) as crew,
        stopping_on_signals(crew),
    ):
        trials = Trials(options, kept, crew, arguments.claim)
        with terminal.watching(lambda: (trials.finished, trials.started)):
            session.run(side, arguments.allow, trials, crew.stopping.is_set)
        origin, is_complete = shown_path(folder / _CLAIMS), not crew.stopping.is_set()
        report = session.report(trials, origin, complete=is_complete, strict=arguments.strict)
        files.write_whole(folder / _CLAIMS, as_toml(session.found.tables, report.paper or ""))
        files.write(report, folder, latex=arguments.latex)
    if arguments.out is None:
        files.mark_latest(folder)
    _print_findings(report, terminal)
    for warning in report.warnings:
        say(f"warning: {warning}")
    if wanted := audit_wording.to_define(report)[:_SYMBOLS_LISTED]:
        terminal.line("To have more checked, complete these and paste them into the source:")
        for comment, count in wanted:
            terminal.line(f"    {comment:<48}(for {wording.counted(count, 'display')})")
    terminal.line(f"{wording.headline(report)} in {report.seconds} s")
    terminal.line(f"Report: {folder / 'report.html'}")
    return EXIT_STATUS[report.status]


def _print_findings(report: Report, terminal: Terminal) -> None:
    """Refutations, then suspects, then what ran out of time or precision."""
    for row, claim in audit_wording.findings(report):
        word = "suspect" if row.suspect else "refuted"
        step = f", {claim.title.lower()}" if claim.title else ""
        terminal.line(f"{claim.place}: {word} [{row.rule}]{step}. {wording.evidence(claim)}")
        terminal.row("printed", wording.abridged(row.latex, 400))
        if row.assumed:
            terminal.row("assumed", audit_wording.assumptions(row))
        terminal.details(claim)
        if row.comment:
            terminal.row("if right", audit_wording.as_a_comment(row, row.comment))
    for row in report.displays:
        if row.status == "undecided" and not row.suspect and row.reason != STOPPED:
            terminal.line(f"{row.place}: undecided. {row.reason}")
