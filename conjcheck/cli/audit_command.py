"""`conjcheck audit`."""

from __future__ import annotations

import time
from argparse import Namespace
from dataclasses import replace
from datetime import UTC, datetime

from conjcheck.cli.run_command import crew_for, options_from, stopping_on_signals
from conjcheck.cli.streams import say
from conjcheck.cli.terminal import Terminal
from conjcheck.errors import UsageError
from conjcheck.latex.document import read_document
from conjcheck.paper.audit import Trials, audit
from conjcheck.paper.conclusions.rows import as_toml
from conjcheck.paper.side_file import Side, read_side
from conjcheck.places import shown_path
from conjcheck.report import files, wording
from conjcheck.results import Report
from conjcheck.running.journal import holding
from conjcheck.running.run import versions

_CLAIMS = "claims.toml"
_SYMBOLS_LISTED = 8


def execute(arguments: Namespace) -> int:
    started, clock = datetime.now(UTC), time.monotonic()
    side = read_side(arguments.side) if arguments.side else Side()
    document = read_document(arguments.paper, arguments.allow)
    if not document.has_begun:
        raise UsageError(
            f"{arguments.paper}: it has no \\begin{{document}}; is this the main file?"
        )
    options, folder, terminal = (
        options_from(arguments),
        files.prepare_folder(arguments.out),
        Terminal(),
    )

    with holding(folder), crew_for(arguments, options, []) as crew, stopping_on_signals(crew):
        trials = Trials(crew, options, arguments.claim)
        found = audit(document, side, trials.start)
        origin = shown_path(folder / _CLAIMS)
        report = Report(
            seed=options.seed,
            complete=not crew.stopping.is_set(),
            started=started.isoformat(timespec="seconds"),
            seconds=round(time.monotonic() - clock, 1),
            targets=[origin],
            options=options.as_given(),
            versions=versions(),
            claims=[replace(claim, origin=origin) for claim in found.claims],
            claim_seconds={claim.id: trials.seconds[claim.id] for claim in found.claims},
            paper=shown_path(arguments.paper),
            displays=found.displays,
            warnings=found.warnings,
        )
        files.write_whole(folder / _CLAIMS, as_toml(found.tables, arguments.paper))
        files.write(report, folder, latex=arguments.latex)
    if arguments.out is None:
        files.mark_latest(folder)
    _print_findings(report, terminal)
    for warning in report.warnings:
        say(f"warning: {warning}")
    for remark in (x for x in side.remarks if not x.is_used):
        say(f"warning: {arguments.side}: no display has {remark.label or remark.contains}")
    if unknown := wording.unknown_symbols(report)[:_SYMBOLS_LISTED]:
        terminal.line(
            "Unknown symbols, and the displays that each blocks: "
            + ", ".join(f"{x} {n}" for x, n in unknown)
        )
    terminal.line(f"{wording.headline(report)} in {report.seconds} s")
    terminal.line(f"Report: {folder / 'report.html'}")
    return int(
        any(x.status == "refuted" or (x.suspect and arguments.strict) for x in found.displays)
    )


def _print_findings(report: Report, terminal: Terminal) -> None:
    """Refutations, then suspects, then what ran out of time or precision."""
    claims = {claim.id: claim for claim in report.claims}
    failing = [x for x in report.displays if x.status == "refuted" or x.suspect]
    for display in sorted(failing, key=lambda x: x.suspect):
        verdict, word = ("undecided", "suspect") if display.suspect else ("refuted", "refuted")
        own = (claims[id] for id in display.claims)
        for claim in (x for x in own if x.verdict == verdict):
            step = f", {claim.title.lower()}" if claim.title else ""
            terminal.line(
                f"{claim.place}: {word} [{display.rule}]{step}. {wording.evidence(claim)}"
            )
            terminal.row("printed", wording.abridged(display.latex, 400))
            if display.assumed:
                terminal.row("assumed", wording.assumptions(display))
            terminal.details(claim)
        if display.comment:
            terminal.row("if right", display.comment)
    for display in (x for x in report.displays if x.status == "undecided" and not x.suspect):
        terminal.line(f"{display.file}:{display.line}: undecided. {display.reason}")
