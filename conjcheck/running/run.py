"""A run: the checks of some claims, spread over workers."""

from __future__ import annotations

import heapq
import platform
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from math import inf
from queue import Empty, SimpleQueue
from typing import Any

from conjcheck.claims.registry import Entry
from conjcheck.engine.check import Outcome, run_check
from conjcheck.engine.hints import with_hint
from conjcheck.engine.least_witness import simplest, smallest
from conjcheck.engine.options import Options
from conjcheck.engine.plan import SERIES, Plan, plan
from conjcheck.engine.replay import replay
from conjcheck.engine.verdicts import Findings, conclude
from conjcheck.engine.witnesses import fits_every_reading
from conjcheck.results import ClaimResult, Report, Witness
from conjcheck.running.journal import Journal
from conjcheck.running.ladder import Ladder
from conjcheck.running.workers import Caller, Crew, InProcess, Limit, Mishap, Subject

_LIBRARIES = ("conjcheck", "hypothesis", "mpmath", "numpy", "python-flint", "sympy")
_STOPPED = "the run was stopped before this claim was settled; --resume finishes it"
_SPENT = "the budget was spent"
#: Which arithmetic a budget pushes, unless --arithmetic says: the first of these that runs.
_FURTHEST = ("modular", "ball", "rational")


_AFTER_ALL_PLANS = 1e9
#: Less would be spent on starting a new worker.
_LEAST_SHARE = 0.5


class _Overran(Exception):
    """A check has had its share of a budget. It gets twice as much once the others had theirs."""


class _Claim:
    """One claim on its way. The thread that ends its last ladder concludes it."""

    def __init__(self, entry: Entry, options: Options, saved: Witness | None = None) -> None:
        self.entry, self.subject, self.plan = entry, Subject.of(entry), plan(entry.claim, options)
        pushed = options.arithmetics or [name for name in _FURTHEST if name in self.plan.sizes][:1]
        self.ladders = [
            Ladder(
                entry.claim,
                name,
                sizes,
                options,
                bool(options.budget) and (name in pushed or len(self.plan.sizes) == 1),
            )
            for name, sizes in self.plan.sizes.items()
        ]
        in_range = saved and (
            options.sizes is None or saved.size is None or saved.size in options.sizes
        )
        self.saved = (
            saved if saved and in_range and fits_every_reading(entry.claim, saved) else None
        )
        self.replayed: Outcome | None = None
        self.turns_left = max(1, len(self.ladders))
        self.seconds = 0.0
        #: The time that its checks under way may still take.
        self.lent = 0.0


class Run:
    def __init__(
        self,
        targets: Sequence[str],
        entries: Sequence[Entry],
        options: Options,
        journal: Journal | None = None,
        saved: Callable[[Entry], Witness | None] = lambda entry: None,
    ) -> None:
        self._targets, self._options, self._journal = list(targets), options, journal or Journal()
        self._claims = [_Claim(entry, options, saved(entry)) for entry in entries]
        self._results: dict[str, ClaimResult] = {}
        self._started, self._clock = datetime.now(UTC), time.monotonic() - self._journal.seconds
        self._deadline = self._clock + (options.budget or inf)
        self._lock = threading.Lock()
        #: By priority, then by the place of the claim and of its ladder.
        self._waiting = [
            (0.0, i, j) for i, c in enumerate(self._claims) for j in range(c.turns_left)
        ]
        self._unfinished, self._jobs = len(self._waiting), 1
        self._arrivals: SimpleQueue[ClaimResult | Future[None]] = SimpleQueue()

    def on(
        self, crew: Crew, on_result: Callable[[ClaimResult], None] = lambda result: None
    ) -> Report:
        """Ctrl-C, or setting the crew's `stopping`, ends it early with an incomplete report."""
        self._add_helpers(crew.jobs - 1)
        working = self._jobs = min(crew.jobs, len(self._waiting))
        for _ in range(working):
            crew.submit(self.work).add_done_callback(self._arrivals.put)
        while working:
            try:
                with suppress(Empty, CancelledError):
                    self._journal.note_time(time.monotonic() - self._clock)
                    arrival = self._arrivals.get(timeout=1)
                    if isinstance(arrival, Future):
                        working -= 1
                        arrival.result()
                    else:
                        on_result(arrival)
            except KeyboardInterrupt:
                crew.stopping.set()
        return self.report()

    def _add_helpers(self, count: int) -> None:
        """Under a budget, the blocks of a scan can keep every worker busy."""
        for i, claim in enumerate(self._claims):
            subject = claim.entry.claim
            letters = {getattr(domain, "letter", None) for domain in subject.numeric.values()}
            leaders = [x for x in claim.ladders if x.is_pushed and x.arithmetic == "ball"]
            for leader in leaders * count if letters == {"Z"} and not subject.sizes else ():
                self._waiting.append((_AFTER_ALL_PLANS, i, len(claim.ladders)))
                claim.ladders.append(Ladder(subject, "ball", [None], self._options, True, leader))
                claim.turns_left += 1
                self._unfinished += 1
        heapq.heapify(self._waiting)

    def work(self, worker: Caller) -> None:
        """Take turns until none is left."""
        while (turn := self._next_turn()) is not None:
            i, j, share = turn
            claim, clock = self._claims[i], time.monotonic()
            ladder = claim.ladders[j] if claim.ladders else None
            if j == 0 and claim.saved is not None:
                self._try_saved(worker, claim)
            if ladder is not None:
                self._take_step(worker, claim, ladder, share)
            with self._lock:
                claim.seconds += time.monotonic() - clock
                claim.lent -= share if self._options.budget else 0
                if ladder is not None and ladder.step is not None:
                    heapq.heappush(self._waiting, (self._priority(i, j), i, j))
                    continue
                claim.turns_left -= 1
                self._unfinished -= 1
                if claim.turns_left:
                    continue
            result = self._results[claim.subject.id] = self._concluded(worker, claim)
            self._arrivals.put(result)

    def _priority(self, i: int, j: int) -> float:
        """A budget goes to whichever claim has had least of it, and to planned checks first."""
        claim = self._claims[i]
        if not self._options.budget or not claim.ladders:
            return 0.0
        ladder = claim.ladders[j]
        return (
            claim.seconds
            + claim.lent
            + _AFTER_ALL_PLANS * (ladder.is_past_plan or ladder.overran > 0)
        )

    def _next_turn(self) -> tuple[int, int, float] | None:
        """A claim, a ladder, and the share of the budget after which it must give way."""
        with self._lock:
            while self._waiting:
                priority, i, j = heapq.heappop(self._waiting)
                if priority < (now := self._priority(i, j)):
                    heapq.heappush(self._waiting, (now, i, j))
                    continue
                if not self._options.budget:
                    return i, j, inf
                claim, left = self._claims[i], max(0, self._deadline - time.monotonic())
                # Half is held back for those who overrun, unless nobody else is waiting.
                share = left * self._jobs / (2 * self._unfinished) if self._waiting else left
                share = max(share, _LEAST_SHARE, *(2 * x.overran for x in claim.ladders[j : j + 1]))
                claim.lent += share
                return i, j, share
            return None

    def report(self) -> Report:
        results = [
            self._results.get(c.subject.id) or self._concluded(None, c) for c in self._claims
        ]
        return Report(
            seed=self._options.seed,
            complete=len(self._results) == len(self._claims),
            started=self._started.isoformat(timespec="seconds"),
            seconds=round(time.monotonic() - self._clock, 1),
            targets=self._targets,
            options=self._options.as_given(),
            versions=versions(),
            claims=results,
            claim_seconds={claim.subject.id: round(claim.seconds, 2) for claim in self._claims},
        )

    def _try_saved(self, worker: Caller, claim: _Claim) -> None:
        witness, claim.saved = claim.saved, None
        with suppress(Mishap):
            outcome = worker.call(
                Limit(self._options.timeout or self._options.profile.timeout),
                replay,
                claim.subject,
                witness,
            )
            claim.replayed = outcome if outcome.witness and outcome.witness.certified else None

    def _take_step(self, worker: Caller, claim: _Claim, ladder: Ladder, share: float) -> None:
        assert ladder.step is not None
        (size, options), left = ladder.step, self._deadline - time.monotonic()
        key = [claim.subject.id, ladder.arithmetic, size, options.boost, *(options.block or ())]
        refuted = claim.replayed or any(each.findings.witnesses for each in claim.ladders)
        if ladder.is_past_plan and refuted:
            ladder.step = None
            return

        def compute() -> Outcome:
            if left <= 0:
                raise TimeoutError
            try:
                limit = Limit(min(share, options.time_limit), left)
                return worker.call(
                    limit, run_check, claim.subject, size, ladder.arithmetic, options
                )
            except Mishap as mishap:
                if mishap.is_timeout and time.monotonic() >= self._deadline:
                    raise TimeoutError from None
                raise (
                    _Overran if mishap.is_timeout and share < options.time_limit else mishap
                ) from None

        try:
            ladder.record(self._journal.remembered(key, Outcome, compute))
        except Mishap as mishap:
            ladder.record_mishap(mishap)
        except _Overran:
            ladder.overran = share
        except TimeoutError:
            ladder.end(_SPENT)

    def _concluded(self, worker: Caller | None, claim: _Claim) -> ClaimResult:
        """Without a worker: as far as it got."""
        findings, planned, clock = (
            Findings(stopped=None if worker else _STOPPED),
            claim.plan,
            time.monotonic(),
        )
        for ladder in claim.ladders:
            findings.extend(ladder.summed_up())
        # Only where the search itself found nothing, so that one seed keeps giving one result.
        if (
            not findings.witnesses
            and claim.replayed
            and claim.replayed.check
            and claim.replayed.witness
        ):
            findings.checks.insert(
                0, replace(claim.replayed.check, reason="a saved counterexample")
            )
            findings.witnesses.append(claim.replayed.witness)
        # Real rationals read best, should there be no time to simplify them.
        witness = min(
            findings.witnesses,
            key=lambda w: (
                not w.certified,
                w.size or 0,
                w.arithmetic != SERIES,
                len(str(w.inputs)),
                str(w.inputs),
            ),
            default=None,
        )
        if witness is not None and worker is not None:
            found = witness
            witness = self._journal.remembered(
                [claim.subject.id, "witness"],
                Witness,
                lambda: self._improved(worker, claim, found, findings),
            )
        if self._options.budget:
            tried = {check.size for check in findings.checks} | findings.vacuous
            reached = {
                name: [k for k in sizes if k in tried] for name, sizes in planned.sizes.items()
            }
            planned = Plan(reached, planned.skipped)
        claim.seconds += time.monotonic() - clock
        result = conclude(claim.entry, planned, findings, witness)
        frontier = max(result.evidence.sizes, default=None) if self._options.budget else None
        return replace(result, frontier=frontier if witness is None else None)

    def _improved(
        self, worker: Caller, claim: _Claim, witness: Witness, findings: Findings
    ) -> Witness:
        options = self._options
        tried = {check.size for check in findings.checks if check.verdict != "undecided"}
        steps: list[tuple[Any, ...]] = [(smallest,), (simplest,), (with_hint, tried)]
        for improve, *more in steps:
            with suppress(Mishap):
                limit = options.timeout or options.profile.timeout
                witness = worker.call(Limit(limit), improve, claim.subject, witness, options, *more)
        return witness


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {x: version(x) for x in _LIBRARIES}


#: FLINT's precision is one for the whole process, so its threads take turns.
_IN_THIS_PROCESS = threading.RLock()


def check_here(entry: Entry, options: Options) -> ClaimResult:
    """One claim in this process, where nothing can stop it if it hangs."""
    with _IN_THIS_PROCESS:
        return check_with(InProcess(entry.claim), entry, options)


def check_with(
    worker: Caller, entry: Entry, options: Options, saved: Witness | None = None
) -> ClaimResult:
    run = Run([], [entry], options, saved=lambda _: saved)
    run.work(worker)
    return run._results[entry.claim.id]
