"""A run: the checks of some claims, spread over workers."""

from __future__ import annotations

import platform
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version
from queue import SimpleQueue
from typing import Any

from conjcheck.claims.registry import Entry
from conjcheck.engine.checking import run_check
from conjcheck.engine.hints import with_hint
from conjcheck.engine.options import Options
from conjcheck.engine.planning import Plan, plan
from conjcheck.engine.shrinking import simplest, smallest
from conjcheck.engine.verdicts import Findings, conclude
from conjcheck.engine.workers import Caller, Crew, InProcess, Mishap
from conjcheck.report.model import Check, ClaimResult, Report, Skip, Witness

_LIBRARIES = ("conjcheck", "hypothesis", "mpmath", "python-flint", "sympy")


@dataclass
class _Progress:
    """One claim on its way. The thread that ends its last ladder concludes it."""

    entry: Entry
    plan: Plan
    ladders: dict[str, Findings] = field(default_factory=dict)
    lock: threading.Lock = field(default_factory=threading.Lock)
    seconds: float = 0


def run(
    targets: Sequence[str],
    entries: Sequence[Entry],
    options: Options,
    on_result: Callable[[ClaimResult], None],
) -> Report:
    started, clock = datetime.now(UTC), time.monotonic()
    claims = [_Progress(entry, plan(entry.claim, options)) for entry in entries]
    results: dict[str, ClaimResult] = {}
    finished: SimpleQueue[Future[ClaimResult | None]] = SimpleQueue()
    with Crew(options.jobs) as crew:
        for claim in claims:
            for arithmetic in _turns(claim.plan):
                crew.submit(_advance, claim, arithmetic, options).add_done_callback(finished.put)
        while len(results) < len(claims):
            if (result := finished.get().result()) is not None:
                results[result.id] = result
                on_result(result)
    return Report(
        seed=options.seed,
        started=started.isoformat(timespec="seconds"),
        seconds=round(time.monotonic() - clock, 1),
        targets=list(targets),
        options=options.as_given(),
        versions={"python": platform.python_version()} | {x: version(x) for x in _LIBRARIES},
        claims=[results[entry.claim.id] for entry in entries],
        claim_seconds={claim.entry.claim.id: round(claim.seconds, 2) for claim in claims},
    )


def check_here(entry: Entry, options: Options) -> ClaimResult:
    """One claim in this process, where nothing can stop it if it hangs."""
    return check_with(InProcess(), entry, options)


def check_with(worker: Caller, entry: Entry, options: Options) -> ClaimResult:
    claim = _Progress(entry, plan(entry.claim, options))
    results = [_advance(worker, claim, name, options) for name in _turns(claim.plan)]
    assert results[-1] is not None
    return results[-1]


def _turns(plan: Plan) -> Sequence[str | None]:
    """A claim with nothing planned still needs one turn, to be concluded."""
    return list(plan.sizes) or [None]


def _advance(
    worker: Caller, claim: _Progress, arithmetic: str | None, options: Options
) -> ClaimResult | None:
    if arithmetic is not None:
        ladder = _climb(worker, claim.entry, arithmetic, claim.plan.sizes[arithmetic], options)
        with claim.lock:
            claim.ladders[arithmetic] = ladder
            if len(claim.ladders) < len(claim.plan.sizes):
                return None
    findings = Findings()
    for name in claim.plan.sizes:
        findings.extend(claim.ladders[name])
    clock = time.monotonic()
    witness = _best_witness(worker, claim.entry, findings, options)
    claim.seconds = findings.seconds + time.monotonic() - clock
    return conclude(claim.entry, claim.plan, findings, witness)


def _climb(
    worker: Caller, entry: Entry, arithmetic: str, sizes: list[int | None], options: Options
) -> Findings:
    """One arithmetic's sizes in turn, so that a claim that hangs spends its time limit once."""
    findings, clock = Findings(), time.monotonic()
    unsupported: dict[str, list[int]] = {}
    for index, size in enumerate(sizes):
        try:
            worker.prepare(entry, arithmetic)
            outcome = worker.call(options.time_limit, run_check, entry, size, arithmetic, options)
        except Mishap as mishap:
            findings.checks.append(
                Check(size=size, arithmetic=arithmetic, verdict=mishap.verdict, reason=str(mishap))
            )
            if larger := [k for k in sizes[index + 1 :] if k is not None]:
                reason = "a smaller size did not finish"
                findings.skipped.append(Skip(sizes=larger, arithmetic=arithmetic, reason=reason))
            break
        if outcome.unsupported is not None:
            unsupported.setdefault(outcome.unsupported, []).extend([] if size is None else [size])
        elif outcome.check is None:
            findings.vacuous.add(size)
        else:
            findings.checks.append(outcome.check)
        if outcome.witness is not None:
            findings.witnesses.append(outcome.witness)
    for reason, some in unsupported.items():
        findings.skipped.append(Skip(sizes=some, arithmetic=arithmetic, reason=reason))
    if findings.vacuous:
        empty = sorted(size for size in findings.vacuous if size is not None)
        findings.skipped.append(Skip(sizes=empty, arithmetic=arithmetic, reason="no relation"))
    findings.seconds = time.monotonic() - clock
    return findings


def _best_witness(
    worker: Caller, entry: Entry, findings: Findings, options: Options
) -> Witness | None:
    if not findings.witnesses:
        return None
    # Real rationals read best, should there be no time to simplify them.
    witness = min(
        findings.witnesses, key=lambda w: (not w.certified, w.size or 0, len(str(w.inputs)))
    )
    tried = {check.size for check in findings.checks if check.verdict != "undecided"}
    steps: list[tuple[Any, ...]] = [(smallest,), (simplest,), (with_hint, tried)]
    for improve, *more in steps:
        with suppress(Mishap):
            witness = worker.call(options.time_limit, improve, entry, witness, options, *more)
    return witness
