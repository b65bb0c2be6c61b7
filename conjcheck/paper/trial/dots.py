"""Dots that no simple rule fits: by a sum in the same formula, or with one term misprinted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.tree import Add, Divide, Multiply, Negate, Node, Numeral, rational_value
from conjcheck.latex.ellipses import Dots, Slip
from conjcheck.paper.text.questions import Question
from conjcheck.paper.trial.attempts import Attempts
from conjcheck.paper.trial.edits import Edit, edits
from conjcheck.paper.trial.readings import Reading

#: In rough microseconds, for each character of a term.
_COST_OF_A_FIT = 1000


class TermOff(NamedTuple):
    #: At what is printed: the rule, but for the one term.
    attempts: Attempts
    edit: Edit
    #: Under which the formula holds once that term is mended.
    reading: Reading


def filled_like_a_sum(question: Question) -> Question | None:
    """In Σ 1/k² = 1 + 1/4 + 1/9 + …, the dots stand for the terms of that sum."""
    dots, *others = question.statement.find(Dots)
    slips = (dots.like(model) for model in question.statement.find(dots.kind))
    slip = next((x for x in slips if x is not None and x.printed is None), None)
    if others or slip is None:
        return None
    note = f"the dots are read as {slip.terms[0].text()}"
    return _with_terms(replace(question, notes=[note, *question.notes]), dots, slip.terms)


def with_a_term_off(
    question: Question, attempts_at: Callable[[Question], Attempts], effort: Effort
) -> TermOff | None:
    """A rule that fits all the terms shown but one, and under which the formula holds."""
    dots, *others = question.statement.find(Dots)
    for (terms, printed, meant), edit in () if others else _slips(question, dots, effort):
        assert printed is not None and meant is not None
        with suppress(ClaimError):
            mended = attempts_at(_with_terms(question, dots, terms))
            if mended.may_hold(effort) and (held := mended.first_that_holds(effort)):
                odd = [printed, Negate(meant)] if dots.kind is Sum else [Divide(printed, meant)]
                note = (
                    f"the dots follow one rule, but for {printed.text()} in place of {meant.text()}"
                )
                noted = replace(question, notes=[note, *question.notes])
                return TermOff(
                    attempts_at(_with_terms(noted, dots, [*terms, *odd])), edit, held.reading
                )
    return None


def _slips(question: Question, dots: Dots, effort: Effort) -> Iterator[tuple[Slip, Edit]]:
    """The surest first: beside a sum, then by the other terms, and then after a small edit."""
    beside = (dots.like(model) for model in question.statement.find(dots.kind))
    for each in (beside, dots.but_for_one_term()):
        for slip in filter(None, each):
            if slip.printed is not None and slip.meant is not None:
                yield slip, Edit(question.statement, slip.printed, _worked_out(slip.meant))
    for edit in edits(dots):
        effort.left -= _COST_OF_A_FIT * max(len(x.text()) for x in dots.parts)
        if effort.left < 0:
            return
        assert isinstance(edit.statement, Dots)
        with suppress(ClaimError):
            terms = edit.statement.filled()
            yield Slip(terms, dots.parts[edit.side], edit.statement.parts[edit.side]), edit


def _worked_out(term: Node) -> Node:
    """With 3 for 2 + 1."""

    def number(node: Node) -> Node:
        value = rational_value(node, {}) if isinstance(node, Add) and not node.free else None
        return node if value is None else Numeral(value)

    return term.rewritten(number)


def _with_terms(question: Question, dots: Dots, terms: list[Node]) -> Question:
    whole = (Add if dots.kind is Sum else Multiply)(*terms)
    statement = question.statement.rewritten(lambda x: whole if x is dots else x)
    return replace(question, statement=statement, variants=())
