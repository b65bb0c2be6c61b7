"""`conjcheck run`."""

from __future__ import annotations

import os
import secrets
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, chdir, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from conjcheck.claims.sources import fingerprints, source_files
from conjcheck.cli.arguments import parse
from conjcheck.cli.terminal import EXIT_STATUS, Terminal, loaded
from conjcheck.engine.options import Options
from conjcheck.engine.plan import refuse_sizes_past_limit
from conjcheck.errors import UsageError
from conjcheck.places import relative, shown_path
from conjcheck.report import files, json_form, wording
from conjcheck.results import ClaimResult, Report
from conjcheck.running import counterexamples
from conjcheck.running.journal import NAME, Journal
from conjcheck.running.run import Run
from conjcheck.running.workers import Crew, Worker
from conjcheck.settings import project_settings

#: What may differ when a run is resumed: where it runs, and not what.
_RESUME_OPTIONS = ("--resume", "--jobs", "--scheduler")
_STOPPING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def execute(arguments: Namespace) -> int:
    return _resume(arguments) if arguments.resume else _Session(arguments).start()


def options_from(arguments: Namespace) -> Options:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return Options(
        seed=secrets.randbelow(10**9) if arguments.seed is None else arguments.seed,
        profile_name=arguments.profile,
        sizes=arguments.sizes,
        arithmetics=arguments.arithmetic,
        points=arguments.points,
        timeout=arguments.timeout,
        jobs=arguments.jobs or cores or 1,
        budget=arguments.budget,
        memory=arguments.memory or Options.memory,
    )


def crew_for(
    arguments: Namespace,
    options: Options,
    sources: Sequence[Path],
    on_files: Callable[..., None] = lambda _: None,
) -> AbstractContextManager[Crew]:
    if arguments.scheduler is None:
        return Crew(
            options.jobs, lambda stopping: Worker(stopping, options.memory, on_files=on_files)
        )
    from conjcheck.running.cluster import cluster_crew

    return cluster_crew(arguments.scheduler, sources, arguments.jobs, options.memory)


def _resume(given: Namespace) -> int:
    folder = given.resume.resolve()
    options = [word.partition("=")[0] for word in given.words if word.startswith("--")]
    if given.targets or set(options) - set(_RESUME_OPTIONS):
        raise UsageError(
            "--resume takes the targets and options of the stopped run: "
            "give only --jobs or --scheduler"
        )
    if not (folder / NAME).is_file():
        if not (folder / "report.json").is_file():
            raise UsageError(f"{given.resume}: there is no stopped run there")
        report = json_form.read(folder)
        Terminal().line(f"Nothing to resume: {wording.headline(report)}", report.status)
        return EXIT_STATUS[report.status]
    journal = Journal(folder)
    try:
        journal.resume()
        if not Path(journal.header["directory"]).is_dir():
            raise UsageError(
                f"{given.resume}: the run's directory, {journal.header['directory']}, is gone"
            )
        with chdir(journal.header["directory"]):
            if journal.header["words"][:1] != ["run"]:
                raise UsageError(f"{given.resume}: its journal is of no run")
            arguments = parse(journal.header["words"])
            arguments.seed, arguments.scheduler = journal.header["seed"], given.scheduler
            arguments.jobs = given.jobs or arguments.jobs
            session = _Session(arguments)
            session.refuse_changes(journal.header)
            return session.finish(relative(folder), journal)
    finally:
        journal.close(finished=False)


class _Session:
    def __init__(self, arguments: Namespace) -> None:
        self._arguments, self._options = arguments, options_from(arguments)
        registry = loaded(arguments.targets)
        registry.check_dependencies()
        self._entries = registry.select(arguments.claim)
        for entry in self._entries:
            refuse_sizes_past_limit(entry.claim, self._options)
        self._targets = [shown_path(x) if os.path.exists(x) else x for x in registry.targets]  # noqa: PTH110
        self._files = source_files(dict.fromkeys(entry.origin for entry in self._entries))
        self._terminal = Terminal()

    def _header(self) -> dict[str, Any]:
        return {
            "words": self._arguments.words,
            "seed": self._options.seed,
            "directory": str(Path.cwd()),
            "files": fingerprints(self._files),
            "versions": [version("conjcheck"), list(sys.version_info[:2])],
            "settings": project_settings(),
        }

    def start(self) -> int:
        folder = files.prepare_folder(self._arguments.out)
        journal = Journal(folder)
        try:
            journal.begin(self._header())
            return self.finish(folder, journal)
        except UsageError:
            journal.close(finished=journal.is_blank)  # a run that never began blocks no folder
            raise
        finally:
            journal.close(finished=False)

    def refuse_changes(self, then: dict[str, Any]) -> None:
        now = self._header()
        before = then["files"]
        present = fingerprints(filter(Path.is_file, map(Path, before)))
        origins = {entry.origin.name for entry in self._entries} & now["files"].keys()
        changed = [
            shown_path(x) for x in {*before, *origins} if present.get(x, "") != before.get(x)
        ]
        changed += ["conjcheck or Python"] * (now["versions"] != then["versions"])
        changed += ["[tool.conjcheck]"] * (now["settings"] != then.get("settings"))
        if changed:
            raise UsageError(f"cannot resume: {min(changed)} has changed since the run began")

    def finish(self, folder: Path, journal: Journal) -> int:
        terminal, options = self._terminal, self._options
        terminal.line(
            f"Checking {wording.counted(len(self._entries), 'claim')} from "
            f"{', '.join(self._targets)} (profile {options.profile_name}, "
            f"seed {options.seed}) into {folder}"
        )
        run = Run(self._targets, self._entries, options, journal, counterexamples.saved)
        with (
            crew_for(self._arguments, options, self._files, journal.note_files) as crew,
            stopping_on_signals(crew),
        ):
            with terminal.progress(len(self._entries)) as advance:

                def on_result(claim: ClaimResult) -> None:
                    counterexamples.save(claim)
                    terminal.line(_result_line(claim), claim.status)
                    if claim.read_as:
                        terminal.row("read as", wording.abridged(claim.read_as))
                    advance()

                report = run.on(crew, on_result)
            self._summarise(report)
            files.write(report, folder, latex=self._arguments.latex)
            if self._arguments.out is None:
                files.mark_latest(folder)
            journal.close(finished=report.complete)
        if not report.complete:
            command = wording.command_line(["conjcheck", "run", "--resume", str(folder)])
            terminal.line(f"To finish it: {command}")
        terminal.line(f"Report: {folder / 'report.html'}")
        return EXIT_STATUS[report.status]

    def _summarise(self, report: Report) -> None:
        terminal = self._terminal
        for claim in wording.attention_first(report):
            unsettled = claim.status == "UNDECIDED" and not report.complete
            if (claim.status != "PASS" and not unsettled) or (
                claim.witness and len(report.claims) == 1
            ):
                terminal.line()
                terminal.line(_result_line(claim), claim.status)
                terminal.details(claim)
                terminal.row("repeat", wording.repeat_command(report, claim))
        terminal.line()
        terminal.line(f"{wording.headline(report)} in {report.seconds} s", report.status)


@contextmanager
def stopping_on_signals(crew: Crew) -> Iterator[None]:
    """They end the checks, and cannot break into the writing of the report."""
    in_main = threading.current_thread() is threading.main_thread()
    numbers = [
        getattr(signal, name) for name in _STOPPING_SIGNALS if in_main and hasattr(signal, name)
    ]
    numbers = [x for x in numbers if x.name != "SIGHUP" or signal.getsignal(x) != signal.SIG_IGN]
    before = [signal.signal(number, lambda *_: crew.stopping.set()) for number in numbers]
    if in_main and hasattr(signal, "SIGTSTP"):
        numbers.append(signal.SIGTSTP)
        before.append(signal.signal(signal.SIGTSTP, _suspend))
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)


def _result_line(claim: ClaimResult) -> str:
    source = f" ({claim.source})" if claim.source else ""
    return f"{claim.id}{source}: {claim.verdict}. {wording.evidence(claim)}"


def _suspend(*_: object) -> None:
    """Ctrl-Z does not reach the workers, which have sessions of their own."""
    import psutil

    family = psutil.Process().children(recursive=True)
    for act in (psutil.Process.suspend, psutil.Process.resume):
        for each in family:
            with suppress(psutil.Error):
                act(each)
        if act is psutil.Process.suspend:
            os.kill(os.getpid(), signal.SIGSTOP)
