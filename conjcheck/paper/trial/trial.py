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
from conjcheck.paper.trial.attempts import Attempts
from conjcheck.paper.trial.fixes import Fix, fixes, with_a_term_off
from conjcheck.paper.trial.hints import in_the_authors_notation
from conjcheck.paper.trial.outcome import Failure, Outcome
from conjcheck.paper.trial.readings import Guess, Reading

# In rough microseconds.
_FOR_THE_READINGS, _FOR_THE_FIXES, _FOR_THE_EXCUSES, _FOR_A_GLANCE = 7e6, 5e6, 2e6, 1e6

AttemptsAt = Callable[[Question], Attempts]


def try_question(question: Question, id: str, options: Options) -> Outcome:
    attempts_at = partial(Attempts, id=id, options=options)
    if any(question.statement.find(Dots)):
        return _with_unfilled_dots(question, attempts_at)
    if (outcome := _of_a_step(question, id, options)) is not None:
        return outcome
    effort, question = Effort(_FOR_THE_READINGS), versions.with_any_start(question)
    usual = [*map(attempts_at, _with_letters_filled_in(question))]
    rivals = [(x, attempts_at(_under(question, x))) for x in question.variants]
    votes = _votes(question, usual, rivals)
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
    outcome = _of_a_failure([x for x in usual if x.fails], attempts_at)
    unsettled = next((x.cause for x in (*usual, *(x for _, x in rivals)) if x.unsettled), None)
    return replace(outcome, votes=votes, failure=outcome.failure._replace(unsettled=unsettled))


def _with_letters_filled_in(question: Question) -> Iterator[Question]:
    """It as it stands, then with the formulas that letters have, and then with their numbers."""
    yield question
    counts = [len(question.definitions)]
    # That an identity holds at x = 0 shows nothing, so a number goes only into an evaluation.
    for numbers in (False,) if question.is_balanced else (False, True):
        filled = versions.with_values_of_letters(question, numbers=numbers)
        if filled is not None and len(filled.definitions) not in counts:
            counts.append(len(filled.definitions))
            yield filled


def _under(question: Question, variant: Variant) -> Question:
    rival = versions.with_any_start(question.under(variant))
    return versions.with_values_of_letters(rival, numbers=False) or rival


def _votes(
    question: Question, usual: Sequence[Attempts], rivals: Sequence[tuple[Variant, Attempts]]
) -> frozenset[str]:
    """Only an equation votes, as an inequality holds under many a wrong meaning."""
    if not rivals or usual[0].is_ordering:
        return frozenset()
    keys = {x.sense.key for x, attempts in rivals if attempts.may_hold(Effort(_FOR_A_GLANCE))}
    if any(attempts.may_hold(Effort(_FOR_A_GLANCE)) for attempts in usual):
        keys |= {x.contest for x in question.variants}
    return frozenset(keys)


def _outcome(attempts: Attempts, reading: Reading) -> Outcome:
    """Of a failure, until it is said to be otherwise."""
    return Outcome(
        "fails",
        table=attempts.table(reading),
        conditions=attempts.grounds(reading),
        senses=attempts.question.senses,
    )


def _of_a_step(question: Question, id: str, options: Options) -> Outcome | None:
    """With an equation on each side of an arrow: from an identity, only another follows."""
    statement = question.statement
    sides = statement.parts if isinstance(statement, Equivalent | Implies) else ()
    halves = [x for side in sides for x in conjuncts(side)]
    has_lone_letter = any(isinstance(side, Name) for x in halves for side in x.parts)
    if len(halves) != 2 or has_lone_letter or any(x.relation != "=" for x in halves):
        return None
    first, second = (try_question(replace(question, statement=x), id, options) for x in halves)
    if first.kind == "holds" and second.kind in ("holds", "fails"):
        return second
    is_reversible = isinstance(statement, Equivalent)
    return first if is_reversible and (first.kind, second.kind) == ("fails", "holds") else None


def _with_unfilled_dots(question: Question, attempts_at: AttemptsAt) -> Outcome:
    if (found := with_a_term_off(question, attempts_at, Effort(_FOR_THE_FIXES))) is None:
        return Outcome("untried", NO_FIT)
    attempts, (edit, reading) = found
    hint = in_the_authors_notation(question.statement, edit, question.printed)
    failure = Failure(is_everywhere=True, is_one_edit_away=True, hint=hint)
    return replace(_outcome(attempts, reading), result=attempts.checked(reading), failure=failure)


def _of_a_failure(failed: Sequence[Attempts], attempts_at: AttemptsAt) -> Outcome:
    """`failed` has the formula as it stands, and then with values for ever more letters."""
    question = failed[0].question
    if question.wording.supposes:
        return Outcome("fails")
    # A value for a letter is only relied on if no edit mends the formula without it.
    found: list[Fix] = []
    with_letters = [x for x in failed if x is failed[0] or x.question.letters]
    for attempts in with_letters:
        if found := fixes(attempts, Effort(_FOR_THE_FIXES)):
            break
    reading = found[0].reading if found else attempts.by_tameness[0]
    odd_side = _odd_side(attempts.question, attempts_at)
    excuse = attempts.excuse(Effort(_FOR_THE_EXCUSES))
    rough = versions.roughly(question)
    tacit = [x for x in attempts.failed if x.guess is Guess.TACIT][-1:]
    failure = Failure(
        is_everywhere=all(map(attempts.fails_mostly, [reading, *([] if found else tacit)])),
        is_one_edit_away=bool(found),
        hint=_hint(attempts.question, found, odd_side),
        is_an_odd_step=odd_side is not None,
        is_fully_ranged=attempts.readings.is_fully_ranged,
        excuse=attempts.grounds(excuse) if excuse else (),
        is_close=rough is not None and attempts_at(rough).may_hold(Effort(_FOR_A_GLANCE)),
    )
    return replace(_outcome(attempts, reading), result=attempts.checked(reading), failure=failure)


def _odd_side(question: Question, attempts_at: AttemptsAt) -> int | None:
    """In A = B = C, the B is at fault if A = C holds."""
    if question.before is None and question.after is None:
        return None
    left, right = question.statement.parts
    for side, ends in enumerate([(question.before, right), (left, question.after)]):
        if ends[0] is not None and ends[1] is not None:
            bridge = replace(question, statement=Compare(ends[0], ends[1], label="="))
            if attempts_at(bridge).may_hold(Effort(_FOR_A_GLANCE)):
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
