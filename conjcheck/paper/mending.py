"""The search for one small edit after which a formula holds: the best sign of a misprint."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.claims.claim import Claim
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.reading import bare_statement
from conjcheck.formula.tree import (
    Add,
    Compare,
    Congruent,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
)
from conjcheck.latex.ellipses import Dots
from conjcheck.latex.reader import NO_CONSTANTS
from conjcheck.paper.fixes import (
    Edit,
    canonical,
    count_collapsed,
    edits,
    is_telling,
    stem,
    turned_round,
    weaker_moduli,
)
from conjcheck.paper.probe import Spot, holds_at, remembering
from conjcheck.paper.question import Distance, Question
from conjcheck.paper.readings import Guess, Reading
from conjcheck.paper.trial import COST_OF_A_CHECK, SURVEY, Trial

# In rough microseconds.
_FOR_FRESH_POINTS, _COST_OF_A_FIT = 4e6, 3000
_MOST_PLACES, _NEARLY_ALWAYS = 6, 0.85
_BROAD = (Guess.NONE, Guess.USUAL)


class Mender:
    def __init__(self, trial: Trial, effort: Effort, *, is_sure: bool) -> None:
        self._trial, self._effort, self._is_sure = trial, effort, is_sure
        self._question, self._statement = trial.question, trial.question.statement
        self._collapsed = count_collapsed(self._statement)
        self._memory: dict[Any, Any] = {}
        #: Whether just one side is a constant. Many an edit makes the other vanish.
        self._is_lopsided = sum(not x.free for x in self._statement.parts[:2]) == 1

    def fix(self) -> tuple[Reading, str] | None:
        trial, statement = self._trial, self._statement
        if trial.is_ordering and (turned := self._opposite()):
            return turned
        is_equation = statement.relation == "=" or isinstance(statement, Congruent)
        # Many an edit makes an inequality true, so that counts only where nothing is in doubt.
        is_clear = trial.is_ordering and trial.readings.covers_every_letter and not trial.doubts
        if not (is_equation or is_clear):
            return None
        is_worth_trying = self._is_sure or not self._question.variables or is_telling(statement)
        candidates = weaker_moduli(statement) if self._is_sure else []
        candidates += (x for x in edits(statement) if is_worth_trying and self._is_evidence(x))
        for spot, readings in self._places():
            for edit in candidates:
                if self._effort.left < 0:
                    return None
                with suppress(ClaimError):
                    reading = self._where_it_mends(edit.statement, readings, spot)
                    if reading:
                        return (
                            None if self._may_lack_a_condition(reading) else (reading, edit.words)
                        )
        return None

    def _places(self) -> list[tuple[Spot, list[Reading]]]:
        """Each point at which it fails, with the readings that have it, the tamest first."""
        found: dict[int, tuple[Spot, list[Reading]]] = {}
        is_complex = self._statement.any(lambda x: x.calls("conjugate"))
        for reading in self._trial.by_tameness:
            if is_complex and reading.guessed:
                continue  # a bar does nothing to the real numbers that are guessed
            if reading.guess in (Guess.NARROW, Guess.EXCUSE):
                continue  # on a part of its range, as where x < y, a neighbour may hold by chance
            if spot := self._trial.failed[reading] or self._a_failure(reading):
                found.setdefault(id(spot), (spot, []))[1].append(reading)
        return list(found.values())[:_MOST_PLACES]

    def _a_failure(self, reading: Reading) -> Spot | None:
        trial = self._trial
        return next(
            iter(trial.prober.glance(trial.claim(reading), self._effort, 4 * SURVEY).failures), None
        )

    def _is_evidence(self, edit: Edit) -> bool:
        """An edit that drops a letter may only have solved a constraint for it."""
        before, after = ({*map(stem, x.free)} for x in (self._statement, edit.statement))
        left, right = ({x.label for x in side.find(Entry)} for side in edit.statement.parts[:2])
        is_defined = any(edit.statement.find(Reference))
        if self._is_lopsided and isinstance(edit.old, Name) and isinstance(edit.new, Name):
            return False
        one, other = map(canonical, edit.statement.parts[:2])
        return (
            (one != other or any(edit.statement.find(Sum)))  # as where dots repeat a sum
            and before == after
            and (left == right or is_defined)
            and count_collapsed(edit.statement) <= self._collapsed
            and not self._repeats_a_definition(edit.statement)
        )

    def _repeats_a_definition(self, statement: Node) -> bool:
        """A second f(x) = x² + 2 is another f, however close it is to the first."""
        head, body = statement.parts[:2]
        return isinstance(head, Reference) and any(
            x.name == head.name and canonical(y) == canonical(body)
            for x, y in self._question.definitions
        )

    def _where_it_mends(
        self, edited: Node, readings: Sequence[Reading], spot: Spot
    ) -> Reading | None:
        trial = self._trial
        if not self._holds_at(edited, spot) or (
            trial.is_ordering and not self._is_sharp(edited, spot)
        ):
            return None
        for reading in readings:
            if trial.is_ordering and reading.guess not in _BROAD:
                continue
            claim, fresh = trial.claim(reading, edited), Effort(_FOR_FRESH_POINTS)
            seen = trial.prober.glance(claim, fresh, 2 * SURVEY)
            self._effort.left -= _FOR_FRESH_POINTS - fresh.left
            lost = seen.undefined + len(seen.gaps) + len(seen.open)
            is_seen = not seen.failures and seen.holds > 2 * lost
            if is_seen and (not trial.is_ordering or self._passes(claim)):
                return reading
        return None

    def _may_lack_a_condition(self, reading: Reading) -> bool:
        trial = self._trial
        if self._is_sure or trial.is_ordering:
            return False
        if self._is_lopsided and self._statement.relation == "=":
            return not trial.fails_mostly(reading, _NEARLY_ALWAYS)
        is_doubted = self._is_lopsided or any(x.is_of_range for x in trial.doubts)
        return is_doubted and not trial.fails_mostly(reading)

    def _holds_at(self, statement: Node, spot: Spot) -> bool:
        letters = {*NO_CONSTANTS, *spot.values, *spot.sizes}
        tree = bare_statement(
            remembering(statement, self._memory), self._question.definitions, letters
        )
        return holds_at(tree, spot, self._effort)

    def _is_sharp(self, edited: Node, spot: Spot) -> bool:
        """Whether its sides are equal where its letters are, as in most inequalities of note."""
        alike = Spot(spot.sizes, dict.fromkeys(spot.values, UNIT))
        vanishes = Compare(edited.parts[0], Numeral(ZERO), label="=")
        return (
            bool(spot.values)
            and self._holds_at(Compare(*edited.parts, label="="), alike)
            and (self._is_lopsided or not self._holds_at(vanishes, alike))
        )

    def _passes(self, claim: Claim) -> bool:
        self._effort.left -= COST_OF_A_CHECK
        return self._effort.left > 0 and self._trial.check(claim).status == "PASS"

    def _opposite(self) -> tuple[Reading, str] | None:
        """An inequality that is never true, on the range that the paper gives, is no condition."""
        trial, edit = self._trial, turned_round(self._statement)
        own = _bounds(trial.readings.stated(Distance.NEAR))
        for reading in trial.by_tameness:
            if (
                reading.guess in _BROAD
                and (not trial.is_claimed_for_all or _bounds(reading.stated) == own)
                and trial.fails_mostly(reading)
                and self._passes(trial.claim(reading, edit.statement))
            ):
                return reading, edit.words
        return None


def _bounds(conditions: Sequence[Node]) -> list[Node]:
    return [x for x in conditions if x.relation]


def with_a_term_off(
    question: Question, trial_of: Callable[[Question], Trial], effort: Effort
) -> tuple[Trial, Reading, str] | None:
    """Dots that no rule fits, until one of the terms shown is edited, and then the formula holds.

    The trial is of what is printed: that rule, but for the one term.
    """
    unfilled = list(question.statement.find(Dots))
    if len(unfilled) > 1 or any(x.is_firm for x in question.doubts):
        return None
    (dots,) = unfilled

    def with_terms(terms: list[Node]) -> Node:
        whole = (Add if dots.kind is Sum else Multiply)(*terms)
        return question.statement.rewritten(lambda x: whole if x is dots else x)

    for edit in edits(dots):
        effort.left -= _COST_OF_A_FIT * max(len(x.text()) for x in dots.parts)
        if effort.left < 0:
            break
        assert isinstance(edit.statement, Dots)
        with suppress(ClaimError):
            terms = edit.statement.filled()
            pairs = zip(dots.parts, edit.statement.parts, strict=True)
            printed, meant = next((a, b) for a, b in pairs if a is not b)
            mended = trial_of(replace(question, statement=with_terms(terms)))
            if mended.may_hold(effort) and (held := mended.first_that_holds(effort)):
                odd = [printed, Negate(meant)] if dots.kind is Sum else [Divide(printed, meant)]
                note = (
                    f"the dots follow one rule, but for {printed.text()} in place of {meant.text()}"
                )
                trial = trial_of(
                    replace(
                        question,
                        statement=with_terms([*terms, *odd]),
                        notes=[note, *question.notes],
                    )
                )
                return trial, held[0], f"{printed.text()} → {meant.text()}"
    return None
