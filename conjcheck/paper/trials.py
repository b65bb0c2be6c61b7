"""Running the trials of an audit: in workers under a time limit, or here."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import replace
from fnmatch import fnmatchcase
from math import inf

from conjcheck.claims.claim import Claim
from conjcheck.claims.loader import Origin
from conjcheck.claims.text_claims import target_of
from conjcheck.engine.options import Options
from conjcheck.paper.cache import Cache, Placeless
from conjcheck.paper.side_file import FaultInBoundCode
from conjcheck.paper.text.questions import Question
from conjcheck.paper.trial.outcome import Outcome
from conjcheck.paper.trial.trial import try_question
from conjcheck.running.workers import Caller, Crew, Limit, Mishap, Subject

#: A worker is always told of some claim.
_ANY_CLAIM = Origin(target_of({"statement": "0 = 0"}), "text")
STOPPED = "the run was stopped"


class Trials:
    def __init__(
        self, options: Options, cache: Cache, crew: Crew | None = None, patterns: Sequence[str] = ()
    ) -> None:
        """With no crew, each runs in this process when its outcome is asked for."""
        self._crew, self._options, self._cache, self._patterns = crew, options, cache, patterns
        self._deadline = time.monotonic() + (options.budget or inf)
        self.seconds: dict[str, float] = {}
        self.started = self.finished = 0

    def start(self, question: Question, id: str) -> Callable[[], Outcome]:
        self.started += 1
        if self._crew is None:
            return lambda: self._work(None, question, id)
        future = self._crew.submit(self._work, question, id)
        return lambda: _awaited(future)

    def _work(self, worker: Caller | None, question: Question, id: str) -> Outcome:
        start, placeless = time.monotonic(), Placeless(question)
        if self._patterns and not any(fnmatchcase(id, x) for x in self._patterns):
            outcome = Outcome("untried", "left out by --claim")
        else:
            place = f"{question.file}:{question.line}"
            known = self._cache.load(placeless.question)
            outcome = known or self._tried(worker, placeless.question, place)
        self.seconds[id] = round(self.seconds.get(id, 0) + time.monotonic() - start, 2)
        self.finished += 1
        return placeless.restored(outcome, id)

    def _tried(self, worker: Caller | None, question: Question, place: str) -> Outcome:
        options, left = replace(self._options, budget=None), self._deadline - time.monotonic()
        if left < 0:
            return Outcome(
                "undecided", "time: the budget was spent before its turn", is_cut_short=True
            )
        limit = Limit(options.timeout or options.profile.timeout, left)
        subject = Subject(_ANY_CLAIM, "formula", place)
        try:
            if worker is None:
                outcome = _trial(None, question, options)
            else:
                outcome = worker.call(limit, _trial, subject, question, options)
        except Mishap as mishap:
            outcome = Outcome("undecided", mishap.reason, is_cut_short=True)
            if not mishap.is_timeout or time.monotonic() > self._deadline:
                return outcome  # another run may well do better
        self._cache.keep(question, outcome)
        return outcome


def _trial(_: Claim | None, question: Question, options: Options) -> Outcome:
    try:
        return try_question(question, "formula", options)
    except FaultInBoundCode as fault:
        return Outcome("error", str(fault))


def _awaited(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except CancelledError:
        return Outcome("undecided", STOPPED, is_cut_short=True)
