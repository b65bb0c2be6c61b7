"""`conjcheck run`."""

from __future__ import annotations

import os
import secrets
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from conjcheck.claims.places import shown_path
from conjcheck.claims.registry import Registry
from conjcheck.cli.terminal import EXIT_STATUS, Terminal
from conjcheck.engine.options import Options
from conjcheck.engine.running import run
from conjcheck.report import files, wording
from conjcheck.report.model import ClaimResult, Report


def execute(arguments: Namespace) -> int:
    registry = Registry(arguments.targets)
    registry.check_dependencies()
    entries = registry.select(arguments.claim)
    options = options_from(arguments)
    targets = [shown_path(name) if Path(name).exists() else name for name in registry.targets]
    folder = files.prepare_folder(arguments.out)
    terminal = Terminal()
    terminal.line(
        f"Checking {wording.counted(len(entries), 'claim')} from {', '.join(targets)} "
        f"(profile {options.profile_name}, seed {options.seed})"
    )
    try:
        with terminal.progress(len(entries)) as advance:

            def on_result(claim: ClaimResult) -> None:
                terminal.line(_result_line(claim), claim.status)
                if claim.read_as:
                    terminal.row("read as", wording.abridged(claim.read_as))
                advance()

            report = run(targets, entries, options, on_result)
    except KeyboardInterrupt:
        if arguments.out is None:
            with suppress(OSError):
                folder.rmdir()
        raise
    _summarise(terminal, report)
    files.write(report, folder, latex=arguments.latex)
    if arguments.out is None:
        files.mark_latest(folder)
    terminal.line(f"Report: {folder / 'report.html'}")
    return EXIT_STATUS[report.status]


def options_from(arguments: Namespace) -> Options:
    return Options(
        seed=secrets.randbelow(10**9) if arguments.seed is None else arguments.seed,
        profile_name=arguments.profile,
        sizes=arguments.sizes,
        arithmetics=arguments.arithmetic,
        points=arguments.points,
        timeout=arguments.timeout,
        jobs=arguments.jobs or _cores(),
    )


def _result_line(claim: ClaimResult) -> str:
    source = f" ({claim.source})" if claim.source else ""
    return f"{claim.id}{source}: {claim.verdict}. {wording.evidence(claim)}"


def _summarise(terminal: Terminal, report: Report) -> None:
    for claim in wording.attention_first(report):
        if claim.status != "PASS" or (claim.witness and len(report.claims) == 1):
            terminal.line()
            terminal.line(_result_line(claim), claim.status)
            terminal.details(claim)
            terminal.row("repeat", wording.repeat_command(report, claim))
    terminal.line()
    terminal.line(f"{wording.headline(report)} in {report.seconds} s", report.status)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
