"""Every display of a paper, checked where it can be and accounted for where it cannot.

It runs the three stages: what the text says, the trial of each formula, and the conclusions.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from math import inf
from typing import Any

from conjcheck.claims.claim import Claim
from conjcheck.claims.loader import Origin
from conjcheck.claims.text_claims import target_of
from conjcheck.engine.options import Options
from conjcheck.latex.document import Document
from conjcheck.paper.conclusions.evidence import Case, under_the_winning_meanings
from conjcheck.paper.conclusions.rows import claim_ids, displays_of, placed
from conjcheck.paper.conclusions.verdicts import verdicts_of
from conjcheck.paper.side_file import Side
from conjcheck.paper.text.questions import Question
from conjcheck.paper.text.walk import Item, Walk
from conjcheck.paper.trial.outcome import Outcome
from conjcheck.paper.trial.trial import try_question
from conjcheck.results import ClaimResult, Display
from conjcheck.running.workers import Caller, Crew, Limit, Mishap, Subject

#: A worker is always told of some claim.
_ANY_CLAIM = Origin(target_of({"statement": "0 = 0"}), "text")

#: It starts the trial of a question under an id, and gives a function that waits for the outcome.
StartTrial = Callable[[Question, str], Callable[[], Outcome]]


@dataclass
class Audit:
    displays: list[Display] = field(default_factory=list)
    claims: list[ClaimResult] = field(default_factory=list)
    #: For a TOML file: what was read.
    tables: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def audit(document: Document, side: Side, start: StartTrial) -> Audit:
    walk, taken = Walk(document, side), set[str]()
    items: list[Item] = []
    ids: list[str] = []
    pending: list[Callable[[], Outcome]] = []
    for item in walk.items():
        own = claim_ids(item, taken)
        items.append(item)
        ids += own
        pending += map(start, item.questions, own)
    questions = [question for item in items for question in item.questions]
    cases = [Case(question, wait()) for question, wait in zip(questions, pending, strict=True)]

    again = {k: (x, start(x, ids[k])) for k, x in under_the_winning_meanings(cases).items()}
    for k, (question, wait) in again.items():
        cases[k] = Case(question, wait(), cases[k].meaning_that_held)

    found = Audit(warnings=[*document.warnings, *walk.warnings])
    rest = iter(zip(ids, verdicts_of(cases), strict=True))
    for item in items:
        verdicts = []
        for k, question in enumerate(item.questions):
            id, verdict = next(rest)
            verdicts.append(verdict)
            found.claims += [placed(verdict.result, item, k)] if verdict.result else []
            if verdict.table and not verdict.is_suspect:
                source = f"{question.file}:{question.line}"
                found.tables.append({"id": id, "source": source, **verdict.table})
        found.displays += displays_of(item, verdicts)
    return found


class Trials:
    """They run in workers, each under a time limit."""

    def __init__(self, crew: Crew, options: Options, patterns: Sequence[str]) -> None:
        self._crew, self._options, self._patterns = crew, options, patterns
        self._deadline = time.monotonic() + (options.budget or inf)
        self.seconds: dict[str, float] = {}

    def start(self, question: Question, id: str) -> Callable[[], Outcome]:
        future = self._crew.submit(self._work, question, id)
        return lambda: _awaited(future)

    def _work(self, worker: Caller, question: Question, id: str) -> Outcome:
        options, start = self._options, time.monotonic()
        if self._patterns and not any(fnmatchcase(id, x) for x in self._patterns):
            return Outcome("untried", "left out by --claim")
        if start > self._deadline:
            return Outcome("undecided", "time: the budget was spent before its turn")
        limit = Limit(options.timeout or options.profile.timeout, self._deadline - start)
        subject = Subject(_ANY_CLAIM, "formula", f"{question.file}:{question.line}")
        try:
            return worker.call(
                limit, _in_a_worker, subject, question, id, replace(options, budget=None)
            )
        except Mishap as mishap:
            return Outcome("undecided", mishap.reason)
        finally:
            self.seconds[id] = round(time.monotonic() - start, 2)


def _in_a_worker(_: Claim, question: Question, id: str, options: Options) -> Outcome:
    return try_question(question, id, options)


def _awaited(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except CancelledError:
        return Outcome("undecided", "the run was stopped")
