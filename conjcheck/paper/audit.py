"""Every formula of a paper, checked where it can be and accounted for where it cannot.

It runs the three stages: what the text says, the trial of each formula, and the conclusions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from conjcheck.latex.document import Document
from conjcheck.paper.conclusions import rounds
from conjcheck.paper.conclusions.evidence import Case
from conjcheck.paper.conclusions.rows import claim_ids, displays_of, placed
from conjcheck.paper.conclusions.verdicts import Verdict, verdicts_of
from conjcheck.paper.side_file import Side
from conjcheck.paper.text.asking import Item
from conjcheck.paper.text.questions import Question
from conjcheck.paper.text.walk import Walk
from conjcheck.paper.trial.outcome import Outcome
from conjcheck.results import ClaimResult, Display

#: It starts the trial of a question under an id, and gives a function that waits for the outcome.
StartTrial = Callable[[Question, str], Callable[[], Outcome]]


@dataclass
class Audit:
    """Of one document, or of several in turn."""

    displays: list[Display] = field(default_factory=list)
    inlines: list[Display] = field(default_factory=list)
    claims: list[ClaimResult] = field(default_factory=list)
    #: For a TOML file: what was read.
    tables: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: False if a part of a source could not be read, or a side file's code failed.
    is_whole: bool = True
    _ids: Counter[str] = field(default_factory=Counter)

    def add(
        self,
        document: Document,
        side: Side,
        start: StartTrial,
        tick: Callable[[], None] = lambda: None,
    ) -> Audit:
        """`tick` is called before each formula is read, and may raise to end the audit."""
        walk = Walk(document, side)
        items: list[Item] = []
        ids: list[str] = []
        pending: list[Callable[[], Outcome]] = []
        for item in walk.items(tick):
            own = claim_ids(item, self._ids)
            items.append(item)
            ids += own
            pending += map(start, map(rounds.first_look_at, item.questions), own)
        questions = [question for item in items for question in item.questions]
        cases = [Case(x, wait()) for x, wait in zip(questions, pending, strict=True)]

        def retry(again: Mapping[int, Question], merged: Callable[[Case, Case], Case]) -> None:
            waits = {k: start(question, ids[k]) for k, question in again.items()}
            for k, wait in waits.items():
                cases[k] = merged(cases[k], Case(again[k], wait()))

        retry(rounds.under_the_winning_meanings(cases), rounds.the_winning_meaning)
        retry(rounds.for_a_longer_search(cases), rounds.the_longer_search)
        retry(rounds.under_earlier_equations(cases), rounds.the_step)

        faults = [x.outcome.reason or "" for x in cases if x.outcome.kind == "error"]
        self.warnings += dict.fromkeys([*document.warnings, *walk.warnings, *faults])
        self.is_whole &= document.is_whole and not faults
        verdicts = iter(verdicts_of(cases))
        for item in items:
            self._record(item, [next(verdicts) for _ in item.questions])
        return self

    def _record(self, item: Item, verdicts: Sequence[Verdict]) -> None:
        rows = [*displays_of(item, verdicts)]
        if not item.displays[0].is_inline:
            self.displays += rows
        elif rows[0].status == "not-checked":  # it was no claim
            return
        else:
            self.inlines += rows
        for k, (question, verdict) in enumerate(zip(item.questions, verdicts, strict=True)):
            if verdict.result is not None:
                self.claims.append(placed(verdict.result, item, k))
            if verdict.result is not None and verdict.table and not verdict.is_suspect:
                source = f"{question.file}:{question.line}"
                self.tables.append({"id": verdict.result.id, "source": source, **verdict.table})
