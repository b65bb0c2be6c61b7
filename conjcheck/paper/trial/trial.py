"""The trial of one formula: whether it holds under some reading, and if not, how it fails."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.engine.options import Options
from conjcheck.formula.tree import Binder, Compare, Equivalent, Implies, Name, Numeral, conjuncts
from conjcheck.latex.ellipses import NO_FIT, Dots
from conjcheck.paper.text.questions import Question, Variant
from conjcheck.paper.trial import versions
from conjcheck.paper.trial.allowance import Allowance, Task
from conjcheck.paper.trial.attempts import Attempts
from conjcheck.paper.trial.dots import filled_like_a_sum, with_a_term_off
from conjcheck.paper.trial.fixes import Fix, fixes
from conjcheck.paper.trial.hints import in_the_authors_notation
from conjcheck.paper.trial.outcome import Failure, Outcome
from conjcheck.paper.trial.places import at_its_places
from conjcheck.paper.trial.readings import Guess, Reading

#: Of the outcomes at several places, the first of these kinds is taken.
_TELLING = ("holds", "undecided", "fails", "toothless", "untried")

AttemptsAt = Callable[[Question], Attempts]


def try_question(question: Question, id: str, options: Options) -> Outcome:
    allowance, outcomes = Allowance(options, is_first_look=question.is_first_look), []
    attempts_at = partial(Attempts, id=id, options=options, allowance=allowance)
    for placed in at_its_places(question):
        outcomes.append(_at_one_place(placed, attempts_at, allowance))
        if outcomes[-1].kind == "holds":
            break
    if not outcomes:
        return Outcome("untried", "it is a condition on the sizes of its letters")
    best = min(outcomes, key=lambda x: (_TELLING.index(x.kind), not x.failure.is_one_edit_away))
    return replace(best, lacked_work=allowance.ran_out)


def _at_one_place(question: Question, attempts_at: AttemptsAt, allowance: Allowance) -> Outcome:
    if any(question.statement.find(Dots)):
        if (filled := filled_like_a_sum(question)) is None:
            return _with_unfilled_dots(question, attempts_at, allowance[Task.FIXES])
        question = filled
    if (outcome := _of_a_step(question, attempts_at, allowance)) is not None:
        return outcome
    effort, question = allowance[Task.READINGS], versions.with_any_start(question)
    usual = [*map(attempts_at, _with_letters_filled_in(question))]
    rivals = [(x, attempts_at(_under(question, x))) for x in question.variants]
    votes = _votes(question, usual, rivals, allowance[Task.VOTES])
    # A rival that held at a glance must not wait for work that the others use up.
    rivals.sort(key=lambda x: x[0].sense.key not in votes)
    for rival, attempts in (*((None, x) for x in usual), *rivals):
        if (held := attempts.first_that_holds(effort)) is not None:
            outcome = _outcome(attempts, held.reading)
            if rival is not None:
                outcome = replace(outcome, rival=rival.sense, contest=rival.contest)
            return replace(outcome, kind="holds", result=held.result, votes=votes)
    for exact in (question, *map(question.under, question.variants)):
        rounded = versions.to_its_last_digit(exact)
        if rounded and (held := (attempts := attempts_at(rounded)).first_that_holds(effort)):
            return replace(_outcome(attempts, held.reading), kind="holds", result=held.result)
    first = usual[0]
    if not first.fails and first.toothless is not None:
        return Outcome("toothless", first.toothless, votes=votes)
    if not first.fails:
        return Outcome("undecided" if first.unsettled else "untried", first.cause, votes=votes)
    outcome = _of_a_failure([x for x in usual if x.fails], attempts_at, allowance)
    unsettled = next((x.cause for x in (*usual, *(x for _, x in rivals)) if x.unsettled), None)
    return replace(outcome, votes=votes, failure=outcome.failure._replace(unsettled=unsettled))


def _with_letters_filled_in(question: Question) -> Iterator[Question]:
    """It as it stands, then with the formulas that letters have, and then with their numbers."""
    yield question
    counts = [len(question.definitions)]
    # That an identity holds at x = 0 shows nothing, so a number goes only into an evaluation.
    is_an_evaluation = question.is_an_equation and not question.is_balanced
    for numbers in (False, True) if is_an_evaluation else (False,):
        filled = versions.with_values_of_letters(question, numbers=numbers)
        if filled is not None and len(filled.definitions) not in counts:
            counts.append(len(filled.definitions))
            yield filled


def _under(question: Question, variant: Variant) -> Question:
    rival = versions.with_any_start(question.under(variant))
    return versions.with_values_of_letters(rival, numbers=False) or rival


def _votes(
    question: Question,
    usual: Sequence[Attempts],
    rivals: Sequence[tuple[Variant, Attempts]],
    effort: Effort,
) -> frozenset[str]:
    """Only an equation votes, as an inequality holds under many a wrong meaning."""
    if not rivals or usual[0].is_ordering:
        return frozenset()
    keys = set()
    if any(attempts.may_hold(effort) for attempts in usual):
        keys = {x.contest for x in question.variants}
    keys |= {x.sense.key for x, attempts in rivals if attempts.may_hold(effort)}
    return frozenset(keys)


def _outcome(attempts: Attempts, reading: Reading) -> Outcome:
    """Of a failure, until it is said to be otherwise."""
    return Outcome(
        "fails",
        table=attempts.table(reading),
        conditions=attempts.grounds(reading),
        senses=attempts.question.senses,
    )


def _of_a_step(question: Question, attempts_at: AttemptsAt, allowance: Allowance) -> Outcome | None:
    """With an equation on each side of an arrow: from an identity, only another follows."""
    statement = question.statement
    sides = statement.parts if isinstance(statement, Equivalent | Implies) else ()
    halves = [x for side in sides for x in conjuncts(side)]
    has_lone_letter = any(isinstance(side, Name) for x in halves for side in x.parts)
    if len(halves) != 2 or has_lone_letter or any(x.relation != "=" for x in halves):
        return None
    first, second = (
        _at_one_place(replace(question, statement=x), attempts_at, allowance) for x in halves
    )
    if first.kind == "holds" and second.kind in ("holds", "fails"):
        return second
    is_reversible = isinstance(statement, Equivalent)
    return first if is_reversible and (first.kind, second.kind) == ("fails", "holds") else None


def _with_unfilled_dots(question: Question, attempts_at: AttemptsAt, effort: Effort) -> Outcome:
    if (found := with_a_term_off(question, attempts_at, effort)) is None:
        return Outcome("untried", NO_FIT)
    attempts, edit, reading = found
    hint = in_the_authors_notation(question.statement, edit, question.printed)
    failure = Failure(is_everywhere=True, is_one_edit_away=True, hint=hint)
    return replace(_outcome(attempts, reading), result=attempts.checked(reading), failure=failure)


def _of_a_failure(
    failed: Sequence[Attempts], attempts_at: AttemptsAt, allowance: Allowance
) -> Outcome:
    """`failed` has the formula as it stands, and then with values for ever more letters."""
    question = failed[0].question
    if question.wording.supposes:
        return Outcome("fails")
    # A value for a letter is only relied on if no edit mends the formula without it.
    found: list[Fix] = []
    with_letters = [x for x in failed if x is failed[0] or x.question.letters]
    for attempts in with_letters:
        if found := fixes(attempts, allowance[Task.FIXES]):
            break
    reading = found[0].reading if found else attempts.by_tameness[0]
    effort, rough = allowance[Task.DOUBTS], versions.roughly(question)
    is_close = rough is not None and attempts_at(rough).may_hold(effort)
    odd_side = _odd_side(attempts.question, attempts_at, effort)
    tacit = [x for x in attempts.failed if x.guess is Guess.TACIT][-1:]
    is_everywhere = all(
        attempts.fails_mostly(x, effort) for x in [reading, *([] if found else tacit)]
    )
    excuse = attempts.excuse(effort)
    failure = Failure(
        is_everywhere=is_everywhere,
        is_one_edit_away=bool(found),
        hint=_hint(attempts.question, found, odd_side),
        is_an_odd_step=odd_side is not None,
        is_fully_ranged=attempts.readings.is_fully_ranged,
        excuse=attempts.grounds(excuse) if excuse else (),
        is_asymptotic=question.moving is not None,
        has_other_letters=bool(attempts.question.letters),
        is_close=is_close,
    )
    return replace(_outcome(attempts, reading), result=attempts.checked(reading), failure=failure)


def _odd_side(question: Question, attempts_at: AttemptsAt, effort: Effort) -> int | None:
    """In A = B = C, the B is at fault if A = C holds."""
    if question.before is None and question.after is None:
        return None
    left, right = question.statement.parts
    for side, ends in enumerate([(question.before, right), (left, question.after)]):
        if ends[0] is not None and ends[1] is not None:
            bridge = replace(question, statement=Compare(ends[0], ends[1], label="="))
            if attempts_at(bridge).may_hold(effort):
                return side
    return None


def _hint(question: Question, found: Sequence[Fix], odd_side: int | None) -> str | None:
    """The edit that the neighbouring steps support. Where none do, each one that makes sense."""
    # The right side is the one that was worked out, so its edit is named first.
    edits = sorted((fix.edit for fix in found), key=lambda x: x.side != 1)
    if odd_side is not None:
        edits = [x for x in edits if x.side == odd_side]
    elif question.before is not None:  # the step before vouches for the left side
        edits = [x for x in edits if x.side == 1]
    is_arithmetic = not question.statement.any(lambda x: isinstance(x, Name | Binder))
    if is_arithmetic:  # among mere numbers, some change of a digit often fits
        edits = [x for x in edits if not isinstance(x.new, Numeral) or odd_side is not None]
    texts = [in_the_authors_notation(question.statement, x, question.printed) for x in edits]
    return ", or with ".join(texts) or None
