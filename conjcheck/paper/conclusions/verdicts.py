"""The verdict on each formula, by the first rule that applies to it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from conjcheck.paper.conclusions import rules
from conjcheck.paper.conclusions.evidence import Case, Evidence
from conjcheck.paper.text.questions import GUESSED
from conjcheck.paper.trial.outcome import Ground
from conjcheck.results import ClaimResult, DisplayStatus


@dataclass(frozen=True)
class Verdict:
    status: DisplayStatus
    reason: str | None = None
    #: The name of the rule that gave it.
    rule: str | None = None
    is_suspect: bool = False
    #: For a suspect: the comment that would settle its doubt.
    comment: str | None = None
    grounds: Sequence[Ground] = ()
    result: ClaimResult | None = None
    table: dict[str, Any] = field(default_factory=dict)


def verdicts_of(cases: Sequence[Case]) -> list[Verdict]:
    evidence = Evidence(cases)
    return [_verdict(case, evidence) for case in cases]


def _verdict(case: Case, evidence: Evidence) -> Verdict:
    def first(among: Sequence[rules.Rule]) -> tuple[str, str] | None:
        reasons = ((rule(case, evidence), rules.name_of(rule)) for rule in among)
        return next(((reason, name) for reason, name in reasons if reason), None)

    outcome = case.outcome
    if outcome.kind in ("undecided", "error"):
        return Verdict("undecided", outcome.reason)
    if outcome.kind == "untried":
        return Verdict("not-checked", outcome.reason)
    if found := first(rules.NO_CLAIMS if outcome.kind == "fails" else rules.EMPTY_CHECKS):
        return Verdict("not-checked", *found)
    grounds = [*outcome.conditions, *(Ground(x.text, x.source) for x in outcome.senses)]
    if outcome.kind == "holds":
        guessed = ", ".join(x.text for x in grounds if x.source == GUESSED)
        reason = f"read with {guessed}" if guessed else None
        return Verdict("holds", reason, grounds=grounds, result=outcome.result, table=outcome.table)
    assert outcome.result is not None and outcome.result.witness is not None
    hint = outcome.failure.hint and f"holds with {outcome.failure.hint}"
    result = replace(outcome.result, witness=replace(outcome.result.witness, hint=hint))
    doubt, misprint = first(rules.DOUBTS), first(rules.MISPRINTS)
    if doubt is None and misprint is not None:
        return Verdict("refuted", *misprint, grounds=grounds, result=result, table=outcome.table)
    doubt = doubt or first([rules.may_be_a_constraint])
    assert doubt is not None
    return Verdict(
        "undecided",
        *doubt,
        is_suspect=True,
        comment=_comment(case, evidence),
        grounds=grounds,
        result=replace(result, verdict="undecided", reason=f"It fails, but {doubt[0]}."),
        table=outcome.table,
    )


def _comment(case: Case, evidence: Evidence) -> str:
    """What the author can write above the formula, if it is right after all."""
    in_question = evidence.in_question(case)
    sense = in_question[0] if in_question else evidence.unwitnessed(case)
    if sense is not None and "=" in sense.text and sense.symbol != "its notation":
        return f"% conjcheck: all define {sense.text.partition('=')[0]}= ..."
    tried = {x.text for x in case.outcome.conditions}
    if more := [x.text for x in case.outcome.failure.excuse if x.text not in tried]:
        return f"% conjcheck: where {' and '.join(more)}"
    wording = case.question.wording
    if case.question.letters and not (wording.hedges or wording.redefines or sense):
        return f"% conjcheck: where CONDITION on {', '.join(sorted(case.question.letters))}"
    return "% conjcheck: skip REASON"
