"""Which formulas get another trial, in the light of the first ones, and which outcome then counts.

Every formula first gets a few cheap points. Each later round has a function that picks questions,
by their places, and one that merges the old case with the new.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from conjcheck.paper.conclusions.evidence import Case, Evidence
from conjcheck.paper.text.questions import Distance, Fact, Question, Variant

_MOST_HYPOTHESES = 2
#: A formula with so many letters that only one side has is not worth a long search.
_MANY = 3


def first_look_at(question: Question) -> Question:
    return replace(question, is_first_look=True)


def for_a_longer_search(cases: Sequence[Case]) -> dict[int, Question]:
    evidence = Evidence(cases)
    return {
        place: replace(case.question, is_first_look=False)
        for place, case in enumerate(cases)
        if _is_open(case, evidence)
    }


def _is_open(case: Case, evidence: Evidence) -> bool:
    """Whether more work could change what is said of it."""
    question, outcome = case.question, case.outcome
    if outcome.kind == "holds":  # the counterexample to an inequality may be hard to find
        return not question.is_an_equation and evidence.unwitnessed(case) is None
    if not outcome.lacked_work or question.wording.supposes or evidence.untrusted(case):
        return False
    if outcome.kind == "fails" and outcome.failure.is_one_edit_away:
        return outcome.failure.unsettled is not None
    # With a letter on one side alone, it is seldom an identity, or near one.
    return question.is_balanced or (outcome.kind != "fails" and len(question.letters) < _MANY)


def the_longer_search(first: Case, longer: Case) -> Case:
    """What a first look found is not lost to a time limit."""
    if longer.outcome.is_cut_short and first.outcome.kind == "fails":
        failure = first.outcome.failure._replace(unsettled=longer.outcome.reason)
        return replace(first, outcome=replace(first.outcome, failure=failure))
    if longer.outcome.is_cut_short and first.outcome.kind == "holds":
        return first
    return replace(longer, outvoted=first.outvoted)


def under_the_winning_meanings(cases: Sequence[Case]) -> dict[int, Question]:
    """The formulas to try again, by their places, since the paper favours another meaning."""
    votes = Counter(key for case in cases for key in case.outcome.votes)
    found: dict[int, Question] = {}
    for place, case in enumerate(cases):
        question, used = case.question, case.outcome
        for contest in dict.fromkeys(x.contest for x in question.variants):
            rivals: list[Variant] = [x for x in question.variants if x.contest == contest]
            best = max(rivals, key=lambda x: votes[x.sense.key])
            own = used.rival.key if used.rival and used.contest == contest else contest
            if votes[own] < max(votes[contest], votes[best.sense.key]):
                is_usual = votes[contest] >= votes[best.sense.key]
                # A formula that holds under both needs no second trial.
                if (contest if is_usual else best.sense.key) not in case.outcome.votes:
                    chosen = question.with_no_rivals() if is_usual else question.under(best)
                    found[place] = first_look_at(chosen)
    return found


def the_winning_meaning(old: Case, new: Case) -> Case:
    return replace(new, outvoted=old.meaning_that_held)


def under_earlier_equations(cases: Sequence[Case]) -> dict[int, Question]:
    """A display that fails may be a step from those before it, and is tried where they are met."""
    evidence, found = Evidence(cases), {}
    for place, case in enumerate(cases):
        question = case.question
        if case.outcome.kind != "fails" or question.kind != "display" or question.wording.supposes:
            continue
        if case.is_claimed_for_all:
            continue
        # The first ones are assumed, and those after them are mostly steps themselves.
        earlier = [x.question for x in evidence.earlier_equations(case)]
        if chosen := _independent(earlier[::-1]):
            facts = [Fact(x.statement, Distance.TAIL, f"line {x.line}") for x in chosen]
            known = {head.name for head, _ in question.definitions}
            more = {y[0].text(): y for x in chosen for y in x.definitions if y[0].name not in known}
            found[place] = replace(
                question,
                facts=[*facts, *question.facts],
                definitions=[*question.definitions, *more.values()],
                variants=(),
                is_first_look=True,
            )
    return found


def _independent(equations: Sequence[Question]) -> list[Question]:
    """The last for each set of letters, and no more than leave a letter free."""
    found = [*{frozenset(x.letters): x for x in equations}.values()][-_MOST_HYPOTHESES:]
    letters = {x for equation in found for x in equation.letters}
    return found if len(found) < len(letters) else found[-1:]


def the_step(alone: Case, assuming: Case) -> Case:
    """It counts if the formula then holds, or is then one edit away from holding."""
    is_near = (
        assuming.outcome.failure.is_one_edit_away and not alone.outcome.failure.is_one_edit_away
    )
    if assuming.outcome.kind == "holds" or is_near:
        return replace(assuming, outvoted=alone.outvoted, is_a_step=True)
    return alone
