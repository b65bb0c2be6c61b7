"""`conjcheck replay`."""

from __future__ import annotations

from argparse import Namespace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from conjcheck.claims.loader import collections
from conjcheck.claims.registry import Entry, Registry
from conjcheck.cli.terminal import EXIT_STATUS, Terminal
from conjcheck.engine.options import PROFILES
from conjcheck.engine.replay import replay
from conjcheck.errors import UsageError
from conjcheck.report import files, json_form
from conjcheck.results import (
    TEXT_PREFIX,
    ClaimResult,
    Status,
    Verdict,
    Witness,
    status_of,
    worst,
)
from conjcheck.running.workers import Crew, Limit, Mishap, Subject, Worker


def execute(arguments: Namespace) -> int:
    path, patterns = _report_and_patterns(arguments)
    stored = _with_witness(json_form.read(path).claims, patterns, path)
    registry = cache(Registry)
    entries = [
        registry(tuple(arguments.target or [_locate(claim.origin, path)])).find(claim.id)
        for claim in stored
    ]
    timeout = arguments.timeout or PROFILES["default"].timeout
    terminal = Terminal()
    statuses: list[Status] = []
    with Crew(1) as crew:
        for entry, claim in zip(entries, stored, strict=True):
            verdict, reason, witness = crew.submit(_replay, entry, claim.witness, timeout).result()
            statuses.append(status_of(verdict, entry.claim.expect))
            terminal.line(f"{claim.id}: {verdict}. {reason}", statuses[-1])
            terminal.witness(witness)
    return EXIT_STATUS[worst(statuses)]


def _replay(
    worker: Worker, entry: Entry, stored: Witness, timeout: float
) -> tuple[Verdict, str | None, Witness | None]:
    try:
        outcome = worker.call(Limit(timeout), replay, Subject.of(entry), stored)
    except Mishap as mishap:
        return mishap.verdict, mishap.reason, None
    assert outcome.check is not None
    return outcome.check.verdict, outcome.check.reason, outcome.witness


def _report_and_patterns(arguments: Namespace) -> tuple[Path, list[str]]:
    first: str | None = arguments.report
    patterns = [*arguments.ids, *arguments.claim]
    looks_like_path = first and (
        Path(first).name != first or first.endswith(".json") or Path(first).exists()
    )
    if first and not looks_like_path:
        patterns.append(first)
    path = Path(first) if first and looks_like_path else files.LATEST
    if not looks_like_path and not path.exists():
        raise UsageError(f"there is no {files.LATEST}: name a report.json, or run the claims first")
    return path / "report.json" if path.is_dir() else path, patterns


def _with_witness(claims: list[ClaimResult], patterns: list[str], path: Path) -> list[ClaimResult]:
    refuted = [claim for claim in claims if claim.witness is not None]
    for pattern in patterns or ["*"]:
        if not any(fnmatchcase(claim.id, pattern) for claim in refuted):
            which = f" for {pattern!r}" if patterns else ""
            raise UsageError(f"{path}: holds no witness{which}")
    return [c for c in refuted if any(fnmatchcase(c.id, pattern) for pattern in patterns or ["*"])]


def _locate(origin: str, report: Path) -> str:
    """A report names files from where it was run, which is here or somewhere above the report."""
    if origin.startswith(TEXT_PREFIX):
        return origin
    for folder in (Path(), *report.resolve().parents):
        if (folder / origin).is_file():
            return str(folder / origin)
    if origin in collections():
        return origin
    raise UsageError(f"cannot find {origin}, which {report} names: give its place with --target")
