"""Deciding one relation of a paper. It is refuted only where no plausible reading saves it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.claims.claim import Claim
from conjcheck.engine.options import Options
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import ORDERINGS, Binder, Equivalent, Implies, Name, Node, conjuncts
from conjcheck.latex.ellipses import NO_FIT, Dots
from conjcheck.paper.doubts import has_branches
from conjcheck.paper.mending import Mender, with_a_term_off
from conjcheck.paper.question import Doubt, Question
from conjcheck.paper.readings import Guess, Reading
from conjcheck.paper.side_file import Bound
from conjcheck.paper.trial import Trial
from conjcheck.results import ClaimResult, DisplayStatus

# In rough microseconds.
_FOR_THE_READINGS, _FOR_THE_FIXES = 7e6, 6e6
#: For a fix, where the verdict does not rest on one.
_FOR_A_HINT = 2e6


@dataclass(frozen=True)
class Finding:
    status: DisplayStatus
    reason: str | None = None
    #: None where the audit withholds the verdict of a check.
    result: ClaimResult | None = None
    #: The claim for a TOML file, unless it calls a Python function.
    table: dict[str, Any] = field(default_factory=dict)


def examine(_: Claim, question: Question, id: str, options: Options) -> Finding:
    if any(question.statement.find(Dots)):
        found = with_a_term_off(question, lambda x: Trial(x, id, options), Effort(_FOR_THE_FIXES))
        return _refuted(*found) if found else Finding("not-checked", NO_FIT)
    if len(halves := _equations_in_a_step(question)) == 2:
        first, second = (examine(_, x, id, options) for x in halves)
        # From an identity, only another follows.
        if first.status == "holds" and second.status in ("holds", "refuted"):
            return second
        if isinstance(question.statement, Equivalent) and (first.status, second.status) == (
            "refuted",
            "holds",
        ):
            return first
    effort = Effort(_FOR_THE_READINGS)
    defined = question.with_letters_defined()
    versions = (question, *filter(None, [defined]), *map(question.under, question.variants))
    trials, excuse = [Trial(x, id, options) for x in versions], None
    for trial in trials:
        if (held := trial.first_that_holds(effort)) is not None:
            reading, result = held
            guessed = ", ".join(map(Node.text, reading.guessed))
            if trial.is_an_excuse(reading) or _is_thin(reading, result):
                excuse = excuse or Finding(
                    "not-checked", f"it holds with {guessed}, but not in general"
                )
                continue
            notes = [
                *trial.question.notes[: trial is not trials[0]],
                *[f"read with {guessed}"] * bool(guessed),
            ]
            return Finding("holds", "; ".join(notes) or None, result, trial.table(reading))
        if not trial.failed and trial is trials[0]:
            return Finding("undecided" if trial.unsettled else "not-checked", trial.cause)
    # With no variable left, a stale constant might be one edit from a true equation.
    likeliest = [x for x in trials if x.question is defined and defined.variables]
    return excuse or _after_failing(
        trials, [*likeliest, *(x for x in trials if x.question is not defined)]
    )


def _is_thin(reading: Reading, result: ClaimResult) -> bool:
    """A narrow guess that allows a proof has left only a few cases."""
    is_solved = any(x.relation == "=" for x in reading.guessed)
    return reading.guess is Guess.NARROW and result.verdict == "proved" and not is_solved


def _equations_in_a_step(question: Question) -> list[Question]:
    """Those on the two sides of an arrow."""
    sides = question.statement.parts if isinstance(question.statement, Equivalent | Implies) else ()
    found = [x for side in sides for x in conjuncts(side)]
    is_plain = all(
        x.relation == "=" and not any(isinstance(y, Name) for y in x.parts) for x in found
    )
    return [replace(question, statement=x) for x in found if is_plain]


def _after_failing(trials: Sequence[Trial], to_mend: Sequence[Trial]) -> Finding:
    """Most equations that fail are no misprints: they define, or constrain their letters."""
    first, question = trials[0], trials[0].question
    free = [x for x in question.variables if x != "i"]
    fails = "it fails under every reading tried" if free else "it fails as it is read"
    doubts = first.doubts
    if firm := next((x for x in doubts if x.is_firm), None):
        return Finding("not-checked", f"{fails}, but {firm.reason}")
    doubts += (Doubt(f"it may rest on {x.text()}") for x in first.earlier_constraints())
    unsettled = next((x for x in trials if x.unsettled), None)
    is_sure = bool(
        not doubts
        and not unsettled
        and first.has_two_values
        and (
            _is_a_plain_value(first)
            or (free and first.is_claimed_for_all)
            or _is_surely_an_identity(first)
        )
    )
    effort = Effort(_FOR_A_HINT if is_sure else _FOR_THE_FIXES)
    for trial in to_mend:
        if (fix := Mender(trial, effort, is_sure=is_sure).fix()) is not None:
            # A substitution that was only guessed makes a worse witness, if the fix needs none.
            plain = trial is not first and Mender(first, Effort(_FOR_A_HINT), is_sure=is_sure).fix()
            return _refuted(first, *plain) if plain else _refuted(trial, *fix)
    if is_sure:
        return _refuted(first, first.tamest_failure, None)
    if doubts:
        return Finding("not-checked", f"{fails}, but {doubts[0].reason}")
    if unsettled:
        return Finding("undecided", unsettled.cause)
    if not first.has_two_values:
        return Finding("not-checked", "a side has no value at the points tried")
    if first.exception is not None:
        return Finding(
            "not-checked",
            f"it holds at most points but not at {first.exception}, so it may need a condition",
        )
    if not free:
        return Finding("not-checked", f"{fails}, but its symbols may have other meanings here")
    return Finding(
        "not-checked",
        f"{fails}, and may define or constrain its letters; if it is an identity, "
        f"state conditions on {', '.join(free)}",
    )


def _is_a_plain_value(trial: Trial) -> bool:
    """With no variables. But f(1) = 2 may be of another f."""
    statement = trial.question.statement
    is_named = any(statement.find(Reference)) and not any(statement.find(Binder))
    return not {*trial.question.variables} - {"i"} and not is_named


def _is_surely_an_identity(trial: Trial) -> bool:
    """Nobody constrains letters by a sum or an integral with all of them on both sides."""
    statement = trial.question.statement
    is_heavy = statement.any(lambda x: isinstance(x, Binder | Bound))
    tacit = [x for x in trial.failed if x.guess is Guess.TACIT]
    return (
        statement.relation not in (*ORDERINGS, "!=")
        and trial.is_balanced
        and is_heavy
        and not any(statement.find(Entry))
        and all(map(trial.fails_mostly, trial.by_tameness[:1] + tacit[-1:]))
    )


def _refuted(trial: Trial, reading: Reading, fix: str | None) -> Finding:
    result = trial.checked(reading)
    witness = result.witness
    if witness is None or (witness.lacks_a_value and not fix):
        return Finding(
            "not-checked", "it seems to fail, but no witness with two values was confirmed"
        )
    is_complex = "I" in witness.left + witness.right
    if not fix and is_complex and trial.question.statement.any(has_branches):
        return Finding("not-checked", "it fails where a function has several branches")
    witness = replace(witness, hint=f"holds with {fix}") if fix else witness
    return Finding("refuted", result.reason, replace(result, witness=witness), trial.table(reading))
