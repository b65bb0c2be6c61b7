"""The search for one small edit after which a formula holds: the best sign of a misprint."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.claims.claim import Claim
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import (
    Compare,
    Congruent,
    Name,
    Node,
    Numeral,
)
from conjcheck.paper.text.questions import Question
from conjcheck.paper.trial.attempts import COST_OF_A_CHECK, SURVEY, Attempts
from conjcheck.paper.trial.edits import (
    Edit,
    canonical,
    count_collapsed,
    edits,
    is_telling,
    stem,
    turned_round,
)
from conjcheck.paper.trial.glances import Spot
from conjcheck.paper.trial.readings import Guess, Reading

_MOST_PLACES, _FEWEST_FRESH = 6, 2


class Fix(NamedTuple):
    edit: Edit
    #: Under which the edited formula holds, and the printed one fails.
    reading: Reading


def fixes(attempts: Attempts, effort: Effort) -> list[Fix]:
    """The likeliest edit in each side that makes the formula hold at fresh points."""
    statement = attempts.question.statement
    if attempts.is_ordering and (turned := _turned_round(attempts, effort)):
        return [turned]
    is_equation = statement.relation == "=" or isinstance(statement, Congruent)
    # Many an edit makes an inequality true, so that counts only on a range that is stated.
    is_ranged = attempts.is_ordering and attempts.readings.is_fully_ranged
    if not (is_equation or is_ranged) or (attempts.question.letters and not is_telling(statement)):
        return []
    candidates = [x for x in edits(statement) if _is_evidence(x, attempts.question)]
    for spot, readings in _places(attempts, effort):
        found: dict[int, Fix] = {}
        for edit in candidates:
            if effort.left > 0 and edit.side not in found:
                with suppress(ClaimError):
                    if reading := _where_it_mends(attempts, edit.statement, readings, spot, effort):
                        found[edit.side] = Fix(edit, reading)
        if found:
            return list(found.values())
    return []


def _places(attempts: Attempts, effort: Effort) -> list[tuple[Spot, list[Reading]]]:
    """Each point at which it fails, with the readings that have it, the tamest first."""
    found: dict[int, tuple[Spot, list[Reading]]] = {}
    for reading in attempts.by_tameness:
        spot = attempts.failed[reading]
        if spot is None:
            seen = attempts.prober.glance(attempts.claim(reading), effort, 4 * SURVEY)
            spot = next(iter(seen.failures), None)
        if spot is not None:
            found.setdefault(id(spot), (spot, []))[1].append(reading)
    return list(found.values())[:_MOST_PLACES]


def _is_lopsided(statement: Node) -> bool:
    """Whether just one side is a constant. Many an edit makes the other vanish."""
    return sum(not x.free for x in statement.parts[:2]) == 1


def _is_evidence(edit: Edit, question: Question) -> bool:
    """An edit says nothing if it makes the formula trivial, or solves it for a letter."""
    statement, edited = question.statement, edit.statement
    if _is_lopsided(statement) and isinstance(edit.old, Name) and isinstance(edit.new, Name):
        return False
    indices = {x.label for x in statement.find(Sum)}  # one of them may have strayed from its sum
    before, after = ({*map(stem, {*x.free} - indices)} for x in (statement, edited))
    left, right = ({x.label for x in side.find(Entry)} for side in edited.parts[:2])
    head, body = edited.parts[:2]
    # A second f(x) = x² + 2 is another f, however close it is to the first.
    repeats_a_definition = isinstance(head, Reference) and any(
        x.name == head.name and canonical(y) == canonical(body) for x, y in question.definitions
    )
    return (
        (canonical(head) != canonical(body) or any(edited.find(Sum)))  # as where dots repeat a sum
        and before == after
        and (left == right or any(edited.find(Reference)))
        and count_collapsed(edited) <= count_collapsed(statement)
        and not repeats_a_definition
    )


def _where_it_mends(
    attempts: Attempts, edited: Node, readings: Sequence[Reading], spot: Spot, effort: Effort
) -> Reading | None:
    if not attempts.holds_at(edited, spot, effort):
        return None
    if attempts.is_ordering and not _is_sharp(attempts, edited, spot, effort):
        return None
    for reading in readings:
        claim = attempts.claim(reading, edited)
        seen = attempts.prober.glance(claim, effort, 2 * SURVEY)
        lost = seen.undefined + len(seen.gaps) + len(seen.open)
        is_seen = effort.left > 0 or len(seen.holds) >= _FEWEST_FRESH or not claim.parameters
        is_seen &= not seen.failures and len(seen.holds) > 2 * lost
        if is_seen and (not attempts.is_ordering or _passes(attempts, claim, effort)):
            return reading
    return None


def _is_sharp(attempts: Attempts, edited: Node, spot: Spot, effort: Effort) -> bool:
    """Whether its sides are equal where its letters are, as in most inequalities of note."""
    alike = Spot(spot.sizes, dict.fromkeys(spot.values, UNIT))
    if not spot.values or not attempts.holds_at(Compare(*edited.parts, label="="), alike, effort):
        return False
    vanishes = Compare(edited.parts[0], Numeral(ZERO), label="=")
    return _is_lopsided(edited) or not attempts.holds_at(vanishes, alike, effort)


def _passes(attempts: Attempts, claim: Claim, effort: Effort) -> bool:
    effort.left -= COST_OF_A_CHECK
    return effort.left > -COST_OF_A_CHECK and attempts.check(claim).status == "PASS"


def _turned_round(attempts: Attempts, effort: Effort) -> Fix | None:
    """An inequality that is never true, with no range guessed, is no condition."""
    edit = turned_round(attempts.question.statement)
    for reading in (x for x in attempts.by_tameness if x.guess is Guess.NONE):
        turned = attempts.claim(reading, edit.statement)
        if attempts.fails_mostly(reading, effort) and _passes(attempts, turned, effort):
            return Fix(edit, reading)
    return None
