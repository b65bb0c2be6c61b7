"""One relation of a paper, under one set of conventions, tried under each of its readings."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.values import ZERO
from conjcheck.claims.claim import Claim
from conjcheck.claims.loader import Origin
from conjcheck.claims.registry import Entry
from conjcheck.claims.text_claims import claim_of
from conjcheck.engine.options import Options
from conjcheck.errors import ClaimError
from conjcheck.formula import reading as formulas
from conjcheck.formula.tree import ORDERINGS, Binder, Compare, Node, Numeral
from conjcheck.latex.reader import NO_CONSTANTS
from conjcheck.paper.probe import Prober, Spot, spot_of
from conjcheck.paper.question import Distance, Doubt, Question
from conjcheck.paper.readings import Guess, Reading, Readings
from conjcheck.paper.side_file import Bound
from conjcheck.results import ClaimResult
from conjcheck.running.run import check_here

#: In rough microseconds, as all work is.
COST_OF_A_CHECK = 1e6
_FULL_CHECKS, _MOST_EARLIER = 5, 4
#: A misprinted equation fails at once. The counterexample to an inequality may be hard to find.
_SHARE_FOR_AN_EQUATION = 0.15
GLANCE, SURVEY, _GLANCE_AT_AN_INEQUALITY = 5, 12, 40
_FOR_A_SURVEY, _LEAST_FOR_A_POINT, _PATIENCE = 1.5e6, 0.3e6, 5
#: An identity with a misprint fails nearly everywhere. One that lacks a condition does not.
_SHARE_OF_FAILURES = 0.7
_NO_POINT = "no point was found that meets its conditions"
#: The readings that make the best witnesses come first.
_TAMENESS = (Guess.TAMEST, Guess.USUAL, Guess.NONE, Guess.TACIT, Guess.NARROW, Guess.EXCUSE)


class Trial:
    def __init__(self, question: Question, id: str, options: Options) -> None:
        self.question, self._id, self._options = question, id, options
        self.prober = Prober(options.random("audit", question.statement.text()))
        self.readings = Readings(question)
        self.is_ordering = question.statement.relation in ORDERINGS
        self.is_claimed_for_all = question.is_plainly_stated and self.readings.covers_every_letter
        bodies = (body for _, body in question.bodies_of(question.statement))
        self._is_costly = any(x.is_estimated for body in bodies for x in body.find(Binder))
        equations = self.readings.equations
        self.doubts = [*question.doubts, *(Doubt(f"it may rest on {x.text()}") for x in equations)]
        #: The readings under which it fails, each with a point if a glance found one.
        self.failed: dict[Reading, Spot | None] = {}
        #: Those under which it was neither seen to hold nor to fail, each with the cause.
        self.unsettled: dict[Reading, str] = {}
        #: A point at which it fails, though it held at all those of a glance.
        self.exception: str | None = None
        self._cause, self._checks = _NO_POINT, _FULL_CHECKS
        self._spots: list[Spot] = []
        self._lacking: list[Reading] = []
        self._promising: list[Reading] = []
        self._results: dict[Reading, ClaimResult] = {}

    @property
    def cause(self) -> str:
        return next(iter(self.unsettled.values()), self._cause)

    @property
    def by_tameness(self) -> list[Reading]:
        """Those with two values to show come first."""
        return sorted(
            self.failed,
            key=lambda x: (x in self._lacking, _TAMENESS.index(x.guess), -len(x.stated)),
        )

    @property
    def tamest_failure(self) -> Reading:
        return self.by_tameness[0]

    @property
    def has_two_values(self) -> bool:
        return self.tamest_failure not in self._lacking

    def plausible(self, nearest: Distance = Distance.CLAUSE) -> list[Reading]:
        every = self.readings.all(Distance.NEAR if self.is_claimed_for_all else nearest)
        if self._is_costly:  # it seldom converges everywhere, and finding that out takes long
            every.sort(key=lambda x: not self.readings.bounds_every_letter(x))
        every.sort(key=self.is_an_excuse)
        narrow = (Guess.NARROW, Guess.EXCUSE) if self.is_claimed_for_all else ()
        return [x for x in every if x.guess not in narrow]

    def is_an_excuse(self, reading: Reading) -> bool:
        """An inequality with a letter on one side alone holds somewhere, whatever it says."""
        is_weak = self.is_ordering and not self.is_balanced
        # Among small numbers, one in several letters holds with many a wrong exponent.
        is_weak |= (
            self.is_ordering and reading.guess is Guess.TAMEST and len(self.question.variables) > 1
        )
        return reading.guess is Guess.EXCUSE or (
            is_weak and reading.guess not in (Guess.NONE, Guess.USUAL)
        )

    @cached_property
    def is_balanced(self) -> bool:
        """Whether both sides have the same variables, as those of a constraint seldom do."""
        question = self.question
        sides = [{*question.variables_of(x)} - {"i"} for x in question.statement.parts[:2]]
        return sides == sides[::-1]

    def may_hold(self, effort: Effort) -> bool:
        """Under its tamest reading, at a glance."""
        tame = (x for x in self.plausible() if x.guess is Guess.TAMEST)
        return self._glimpsed(next(tame, self.plausible()[0]), effort)

    def earlier_constraints(self) -> Iterator[Node]:
        """The equations displayed before it that are no identities."""
        for equation in self.question.earlier[:_MOST_EARLIER]:
            question = replace(self.question, statement=equation)
            other = Trial(question.with_letters_defined() or question, self._id, self._options)
            with suppress(ClaimError):
                if not other.may_hold(Effort(_LEAST_FOR_A_POINT)) and other.failed:
                    yield equation

    def first_that_holds(self, effort: Effort) -> tuple[Reading, ClaimResult] | None:
        held = self._first_among(self.plausible(), effort)
        if held is None and not self.failed and not self.unsettled and not self.is_claimed_for_all:
            held = self._first_among(self.plausible(Distance.TAIL), effort)
        if held is None:
            for reading in [*self.unsettled]:
                if (spot := self._known_failure(self.claim(reading))) is not None:
                    del self.unsettled[reading]
                    self.failed[reading] = spot
        return held

    def _first_among(
        self, readings: list[Reading], effort: Effort
    ) -> tuple[Reading, ClaimResult] | None:
        tamest = [x for x in readings if x.guess is Guess.TAMEST][:1]
        for reading in readings:
            if effort.left < 0 and reading not in (*self.failed, *self._promising):
                self.unsettled[reading] = "it takes more work than the profile allows"
                continue
            try:
                while tamest:  # a failure there settles most other readings, at no cost
                    self._glimpsed(tamest.pop(), effort)
                if self._glimpsed(reading, effort) and (result := self._confirmed(reading, effort)):
                    return reading, result
            except ClaimError as error:
                self._cause = str(error)
        return None

    def _known_failure(self, claim: Claim) -> Spot | None:
        return next((x for x in self._spots if self.prober.covers(claim, x)), None)

    def _glimpsed(self, reading: Reading, effort: Effort) -> bool:
        """Whether it holds at a glance."""
        if reading in self.failed:
            return False
        claim = self.claim(reading)
        if (spot := self._known_failure(claim)) is not None:
            self.failed[reading] = spot
            return False
        if reading in self._promising:
            return True
        # Once it has failed, a point far costlier than that one is not worth its price.
        costs = [max(_LEAST_FOR_A_POINT, _PATIENCE * x.cost) for x in self._spots]
        count = _GLANCE_AT_AN_INEQUALITY if self.is_ordering else GLANCE
        seen = self.prober.glance(claim, effort, count, min(costs, default=inf))
        if spots := seen.failures or seen.gaps * (not seen.holds):
            self.failed[reading] = spots[0]
            self._spots += seen.failures
            self._lacking += [reading] * (not seen.failures)
        elif seen.holds:
            self._promising.append(reading)
            return True
        elif seen.open:
            self.unsettled[reading] = seen.open[0]
        elif seen.undefined:
            self._cause = "a side has no value at the points tried"
        return False

    def _confirmed(self, reading: Reading, effort: Effort) -> ClaimResult | None:
        if self.failed and reading.guessed and self._says_nothing(reading, effort):
            return None
        if not self._checks:
            self.unsettled[reading] = "it holds at a few points, and no work was left for more"
            return None
        self._checks, effort.left = self._checks - 1, effort.left - COST_OF_A_CHECK
        result = self.checked(reading)
        if result.witness is not None:
            self.failed[reading] = spot = spot_of(result.witness)
            self._spots += filter(None, [spot])
            self.exception = ", ".join(f"{x} = {y}" for x, y in result.witness.inputs.items())
        elif result.status != "PASS":
            self.unsettled[reading] = result.reason or "it could not be decided"
        return result if result.status == "PASS" else None

    def _says_nothing(self, reading: Reading, effort: Effort) -> bool:
        """As where sin(πx) = 2 sin(πx) is read for integers, and both sides are always 0."""
        statement = self.question.statement
        if statement.relation != "=" or not all(x.free for x in statement.parts):
            return False
        with suppress(ClaimError):
            side = min(statement.parts, key=lambda x: len(x.text()))
            vanishes = self.claim(reading, Compare(side, Numeral(ZERO), label="="))
            seen = self.prober.glance(vanishes, effort, SURVEY)
            return bool(seen.holds) and not seen.failures
        return False

    def fails_mostly(self, reading: Reading, share: float = _SHARE_OF_FAILURES) -> bool:
        seen = self.prober.survey(self.claim(reading), Effort(_FOR_A_SURVEY), SURVEY)
        return len(seen.failures) >= share * (len(seen.failures) + seen.holds)

    def _read(self, reading: Reading, statement: Node | None = None) -> formulas.Reading:
        question = self.question
        return formulas.reading_of(
            statement or question.statement, reading.conditions, question.definitions, NO_CONSTANTS
        )

    def claim(self, reading: Reading, statement: Node | None = None) -> Claim:
        guessed = ", ".join(map(Node.text, reading.guessed))
        notes = (*[f"read with {guessed}"] * bool(guessed), *self.question.notes)
        read = self._read(reading, statement)
        if guessed:  # what follows from our own guesses is no news
            read = replace(read, remarks=tuple(x for x in read.remarks if "is ordered" not in x))
        claim = claim_of(read, self._id, "", "", 0, notes=notes, kind="formula")
        return replace(
            claim, unstated=frozenset(), granted=(), doubt=None
        )  # those are other readings

    def checked(self, reading: Reading) -> ClaimResult:
        if reading not in self._results:
            claim, spot = self.claim(reading), self.failed.get(reading)
            if spot and not spot.sizes and self._is_costly and reading not in self._lacking:
                # A light search might give up before it met a failure of its own.
                values = {x: spot.values[x] for x in claim.parameters if x in spot.values}
                claim = replace(
                    claim,
                    at=({x: y if isinstance(y, Node) else Numeral(y) for x, y in values.items()},)
                    if values
                    else (),
                )
            self._results[reading] = self.check(claim)
        return self._results[reading]

    def check(self, claim: Claim) -> ClaimResult:
        share = 1 if self.is_ordering else _SHARE_FOR_AN_EQUATION
        entry = Entry(claim, Origin(self._id, "text"))
        return check_here(entry, replace(self._options, share=share))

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
        return {
            "statement": read.statement.text(),
            "where": [*where],
            "define": [*map(Node.text, read.definitions)],
        }
