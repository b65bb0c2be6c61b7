"""One version of a formula, tried under one reading after another."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.claims.claim import Claim
from conjcheck.claims.loader import Origin
from conjcheck.claims.registry import Entry
from conjcheck.claims.text_claims import claim_of
from conjcheck.engine.options import Options
from conjcheck.errors import ClaimError
from conjcheck.formula import reading as formulas
from conjcheck.formula.arbitrary import is_a_coefficient
from conjcheck.formula.tree import ORDERINGS, Binder, Node, Numeral, Piecewise
from conjcheck.latex.reader import NO_CONSTANTS
from conjcheck.paper.side_file import Bound
from conjcheck.paper.text.questions import GUESSED, Distance, Question
from conjcheck.paper.trial.allowance import Allowance, Task
from conjcheck.paper.trial.glances import Prober, Spot, holds_at, remembering, spot_of
from conjcheck.paper.trial.outcome import Ground
from conjcheck.paper.trial.readings import Guess, Reading, Readings
from conjcheck.paper.trial.teeth import uncaught_change
from conjcheck.results import ClaimResult
from conjcheck.running.run import check_here

#: In rough microseconds, as all work is.
COST_OF_A_CHECK = 0.3e6
_FULL_CHECKS = _SIZES_OF_SEVERAL = 3
#: A sum or an integral costs far less to this many digits, and a misprint shows in the first few.
_DIGITS_IF_COSTLY = 15
#: A misprinted equation fails at once. The counterexample to an inequality may be hard to find.
_SHARE_FOR_AN_EQUATION = 0.15
#: How many points a glance and a survey take.
_GLANCE, SURVEY, _LONG_GLANCE = 5, 12, 40
_LEAST_FOR_A_POINT, _PATIENCE = 0.05e6, 5
#: An identity with a misprint fails nearly everywhere. One that lacks a condition does not.
_SHARE_OF_FAILURES = 0.7
_HAVE_A_VALUE = "its sides have a value"
_NO_POINT = "no point was found that meets its conditions"


class Held(NamedTuple):
    reading: Reading
    result: ClaimResult


class Attempts:
    def __init__(self, question: Question, id: str, options: Options, allowance: Allowance) -> None:
        self._allowance = allowance
        self.question, self._id, self._options = question, id, options
        self.prober = Prober(options.random("audit", question.statement.text()), allowance)
        self.readings = Readings(question)
        self.is_ordering = question.statement.relation in ORDERINGS
        bodies = (body for _, body in question.bodies_of(question.statement))
        self._is_costly = any(x.is_estimated for body in bodies for x in body.find(Binder))
        #: The readings under which it fails, each with a point if one is known.
        self.failed: dict[Reading, Spot | None] = {}
        #: Those under which it was neither seen to hold nor to fail, each with the cause.
        self.unsettled: dict[Reading, str] = {}
        #: The part that could be changed unnoticed, under a reading where it seemed to hold.
        self.toothless: str | None = None
        self._cause, self._checks = _NO_POINT, _FULL_CHECKS
        self._failures: list[Spot] = []
        #: The readings under which a side has no value, and those under which it held at a glance.
        self._lacking: list[Reading] = []
        self._promising: dict[Reading, list[Spot]] = {}
        self._results: dict[Reading, ClaimResult] = {}
        self._claims: dict[tuple[Reading, Node | None], Claim] = {}
        self._memory: dict[Any, Any] = {}
        self._plausible = self.readings.plausible()
        if self._is_costly:  # it seldom converges everywhere, and finding that out takes long
            self._plausible.sort(key=lambda x: not self.readings.bounds_every_letter(x))

    @property
    def cause(self) -> str:
        """Why it was not decided."""
        return next(iter(self.unsettled.values()), self._cause)

    @property
    def by_tameness(self) -> list[Reading]:
        """The readings under which it fails. Those that make the best witnesses come first."""
        is_loose = self.readings.leaves_out
        return sorted(
            self.failed,
            key=lambda x: (is_loose(x), x in self._lacking, x.guess.value, -len(x.facts)),
        )

    @property
    def fails(self) -> bool:
        """It must fail inside its own conditions, and the standing ones if they leave a point."""
        if not self.failed:
            return False
        reach = Distance.STANDING if self.unsettled or self.toothless else Distance.NEAR
        return not self.readings.leaves_out(self.by_tameness[0], reach)

    def may_hold(self, effort: Effort) -> bool:
        """Whether it holds at a glance under its tamest reading."""
        with suppress(ClaimError):
            return self._holds_at_a_glance(
                min(self._plausible, key=lambda x: x.guess.value), effort
            )
        return False

    def first_that_holds(self, effort: Effort) -> Held | None:
        self.may_hold(effort)  # a failure there settles most other readings, at no cost
        held = self._first_among(self._plausible, effort)
        if held is None and not (self.failed or self.unsettled or self.toothless):
            held = self._first_among(self.readings.last_resort(), effort)
        for reading in [*self.unsettled] if held is None else []:
            with suppress(ClaimError):
                if (spot := self._known_failure(self.claim(reading))) is not None:
                    del self.unsettled[reading]
                    self.failed[reading] = spot
        return held

    def _first_among(self, readings: Sequence[Reading], effort: Effort) -> Held | None:
        for reading in readings:
            if effort.left < 0 and reading not in (*self.failed, *self._promising):
                self.unsettled[reading] = "it takes more work than the profile allows"
                continue
            try:
                is_promising = self._holds_at_a_glance(reading, effort)
                if is_promising and self._has_teeth(reading, effort):
                    result = self._confirmed(reading)
                    if result is not None:
                        return Held(reading, result)
            except ClaimError as error:
                self._cause = str(error)
        return None

    def excuse(self, effort: Effort) -> Reading | None:
        """A reading that goes beyond the rules, and under which it holds at many points."""
        for reading in self.readings.excuses():
            if effort.left < 0:
                break
            with suppress(ClaimError):
                claim = self.claim(reading)
                if self._known_failure(claim) is not None:
                    continue
                seen = self.prober.glance(claim, effort, _LONG_GLANCE)
                if seen.holds and not seen.failures and not self._uncaught(seen.holds, effort):
                    return reading
        return None

    def _known_failure(self, claim: Claim) -> Spot | None:
        return next((x for x in self._failures if self.prober.covers(claim, x)), None)

    def _holds_at_a_glance(self, reading: Reading, effort: Effort) -> bool:
        if reading in self.failed:
            return False
        claim = self.claim(reading)
        if (spot := self._known_failure(claim)) is not None:
            self.failed[reading] = spot
            return False
        if reading in self._promising:
            return True
        # Once it has failed, a point far costlier than that one is not worth its price.
        costs = [max(_LEAST_FOR_A_POINT, _PATIENCE * x.cost) for x in self._failures]
        is_uneven = self.is_ordering or any(self.question.statement.find(Piecewise))
        count = _LONG_GLANCE if is_uneven else _GLANCE
        seen = self.prober.glance(claim, effort, count, min(costs, default=inf))
        if seen.failures:
            self.failed[reading] = seen.failures[0]
            self._failures += seen.failures
        elif seen.holds:
            self._promising[reading] = seen.holds
        elif seen.gaps:
            self.failed[reading] = seen.gaps[0]
            self._lacking.append(reading)
        elif seen.open:
            self.unsettled[reading] = seen.open[0]
        elif seen.undefined:
            self._cause = "a side has no value at the points tried"
        return reading in self._promising

    def _has_teeth(self, reading: Reading, effort: Effort) -> bool:
        if self._uncaught(self._promising[reading], effort) is None:
            return True
        # A side may be 0, or a case out of reach, at a few points by chance.
        seen = self.prober.glance(self.claim(reading), effort, _LONG_GLANCE)
        if seen.failures:
            self.failed[reading] = seen.failures[0]
            self._failures += seen.failures
            return False
        part = self._uncaught(seen.holds, effort)
        self.toothless = self.toothless or part
        return part is None

    def _uncaught(self, spots: Sequence[Spot], effort: Effort) -> str | None:
        def is_caught(changed: Node) -> bool:
            with suppress(ClaimError):
                return not all(self.holds_at(changed, spot, effort) for spot in spots)
            return False

        return uncaught_change(self.question.statement, is_caught)

    def holds_at(self, statement: Node, spot: Spot, effort: Effort) -> bool:
        """For an edited copy of the formula, whose costly parts are computed only once."""
        letters = {*NO_CONSTANTS, *spot.values, *spot.sizes}
        remembered = remembering(statement, self._memory)
        question = self.question
        tree = formulas.bare_statement(
            remembered, question.definitions, letters, question.declarations
        )
        return holds_at(tree, spot, effort)

    def _confirmed(self, reading: Reading) -> ClaimResult | None:
        """The result of a full check, if that passes."""
        if not self._checks:
            self.unsettled[reading] = "it holds at a few points, and no work was left for more"
            return None
        self._checks -= 1
        result = self.checked(reading)
        if result.witness is not None:
            self.failed[reading] = spot = spot_of(result.witness)
            self._failures += filter(None, [spot])
            if result.witness.lacks_a_value:
                self._lacking.append(reading)
        elif result.status != "PASS":
            self._allowance.was_short = True
            self.unsettled[reading] = result.reason or "it could not be decided"
        return result if result.status == "PASS" else None

    def fails_mostly(self, reading: Reading, effort: Effort) -> bool:
        seen = self.prober.survey(self.claim(reading), effort, SURVEY)
        return len(seen.failures) >= _SHARE_OF_FAILURES * (len(seen.failures) + len(seen.holds))

    def _read(self, reading: Reading, statement: Node | None = None) -> formulas.Reading:
        question = self.question
        return formulas.reading_of(
            statement or question.statement, reading.conditions, question.definitions, NO_CONSTANTS
        )

    def grounds(self, reading: Reading) -> list[Ground]:
        """Each condition with its source. What the form of the formula suggested is a guess."""
        read = self._read(reading)
        found = {fact.node.text(): fact.source for fact in reading.facts}
        for condition in read.conditions[len(reading.facts) :]:
            found.setdefault(condition.text(), GUESSED)
        for x in (x for x in read.sets if x in read.unstated and read.sets[x] in "ZQ"):
            found.setdefault(f"{x} in {read.sets[x]}", GUESSED)
        result = self._results.get(reading)
        if (
            result
            and result.status == "PASS"
            and result.evidence.rejected
            and not result.evidence.poles
        ):
            found[_HAVE_A_VALUE] = GUESSED
        return [
            Ground(x, source) for x, source in found.items() if not is_a_coefficient(x.split()[0])
        ]

    def claim(self, reading: Reading, statement: Node | None = None) -> Claim:
        if (reading, statement) not in self._claims:
            try:
                self._claims[reading, statement] = self._claim(reading, statement)
            except (v.Undefined, v.Unresolved) as error:
                raise ClaimError(f"a condition has no value: {error}") from None
        return self._claims[reading, statement]

    def _claim(self, reading: Reading, statement: Node | None) -> Claim:
        read = self._read(reading, statement)
        if reading.guess is not Guess.NONE:  # the sets follow from our own guesses, and are no news
            remarks = (x for x in read.remarks if x not in read.remarks_on_sets)
            read = replace(read, remarks=tuple(remarks))
        claim = claim_of(read, self._id, "", "", 0, notes=self.question.notes, kind="formula")
        digits = _DIGITS_IF_COSTLY if self._is_costly else claim.digits
        # What an author may have taken for granted is a reading of its own here.
        return replace(claim, unstated=frozenset(), granted=(), doubt=None, digits=digits)

    def checked(self, reading: Reading) -> ClaimResult:
        if reading not in self._results:
            claim, spot = self.claim(reading), self.failed.get(reading)
            if spot and not spot.sizes and self._is_costly and reading not in self._lacking:
                # A light search might give up before it met a failure of its own.
                values = {x: _as_a_node(y) for x, y in spot.values.items() if x in claim.parameters}
                claim = replace(claim, at=(values,) if values else ())
            self._results[reading] = self.check(claim)
        return self._results[reading]

    def check(self, claim: Claim) -> ClaimResult:
        is_long = self.is_ordering and not self.question.is_first_look
        share = 1 if is_long else _SHARE_FOR_AN_EQUATION
        entry = Entry(claim, Origin(self._id, "text"))
        options = replace(
            self._options,
            share=share,
            most_work=self._allowance.size(Task.CHECK),
            seeks_proofs=False,
        )
        if len(claim.sizes) > 1 and options.sizes is None:  # each size has many shapes
            least = max(size.least for size in claim.sizes.values())
            options = replace(options, sizes=range(least + _SIZES_OF_SEVERAL))
        # Where a range is spelt out, the sides must exist in all of it.
        is_spelt_out = self.question.wording.is_plain and self.readings.is_fully_ranged
        has_a_range = bool(claim.parameters)
        return check_here(entry, replace(options, excuses_gaps=has_a_range and not is_spelt_out))

    def table(self, reading: Reading) -> dict[str, Any]:
        """For a TOML file, which cannot call a Python function."""
        if any(any(x.find(Bound)) for _, x in self.question.bodies_of(self.question.statement)):
            return {}
        read = self._read(reading)
        entries = {
            x: f"{x}[{', '.join(f'i{k}' for k in range(count))}]"
            for x, count in read.families.items()
        }
        sets = [f"{entries.get(x, x)} in {letter}" for x, letter in read.sets.items()]
        where = dict.fromkeys([*sets, *map(Node.text, read.conditions)])
        if read.objects:  # the families that stand for its matrices are ours, and cannot be typed
            where = dict.fromkeys(map(Node.text, reading.conditions))
        return {
            "statement": read.statement.text(),
            "where": [*where],
            "define": [*map(Node.text, read.definitions)],
        }


def _as_a_node(value: Any) -> Node:
    return value if isinstance(value, Node) else Numeral(value)
