"""What the formulas of a paper say about each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from conjcheck.latex.setting import NATURAL_LOG
from conjcheck.paper.text.questions import COLUMN, PLACE, Question, Sense
from conjcheck.paper.trial.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Case:
    """A formula with the outcome of its trial."""

    question: Question
    outcome: Outcome
    #: The meaning under which it held at first, before the rest of the paper outvoted that.
    outvoted: str | None = None
    #: Whether it was tried only where some earlier displays hold.
    is_a_step: bool = False

    @property
    def is_a_constraint(self) -> bool:
        """Whether it is no identity, and near none."""
        failure = self.outcome.failure
        fails = self.outcome.kind == "fails" and not (
            failure.is_one_edit_away or failure.is_asymptotic
        )
        fails = fails and not self.is_claimed_for_all
        return (fails or self.is_a_step) and bool(self.question.letters)

    @property
    def is_claimed_for_a_range(self) -> bool:
        is_ranged = self.outcome.failure.is_fully_ranged and bool(self.question.letters)
        return is_ranged and self.question.wording.is_plain

    @property
    def is_claimed_for_all(self) -> bool:
        """Whether the words say that no equation ties its letters."""
        universal = {*self.question.wording.universal}
        return self.is_claimed_for_a_range or universal >= self.question.letters

    @property
    def meaning_that_held(self) -> str | None:
        if self.outcome.kind != "holds":
            return None
        contests = {x.contest for x in self.question.variants}
        usual = (x.text for x in self.question.senses if x.key in contests)
        rival = self.outcome.rival
        return rival.text if rival else next(usual, "it is read in the usual way")


class Evidence:
    def __init__(self, cases: Sequence[Case]) -> None:
        """The cases are in the order of the paper."""
        self._cases, self._places = cases, {case: k for k, case in enumerate(cases)}
        #: By the key of a meaning: the equations that hold under it, and the formulas that fail.
        self._witnesses: dict[str, list[Case]] = defaultdict(list)
        self._failures: dict[str, list[Case]] = defaultdict(list)
        self._outweighed = cache(self._failing_if_more)
        #: The paper's own signs that some equation holds with, when they are read as usual.
        self.usual_marks = {
            case.question.wording.own_notation
            for case in cases
            if case.outcome.kind == "holds" and case.question.is_an_equation
        }
        for case in cases:
            is_a_display = case.question.kind == "display"
            for sense in case.outcome.senses:
                if (
                    case.outcome.kind == "holds"
                    and case.question.is_an_equation
                    and not case.is_a_step
                ):
                    self._witnesses[sense.key].append(case)
                # Most relations in the running text are conditions, and no sign of a wrong meaning.
                elif case.outcome.kind == "fails" and (is_a_display or sense.symbol == COLUMN):
                    self._failures[sense.key].append(case)

    def unwitnessed(self, case: Case) -> Sense | None:
        """A guessed meaning of its own, under which no other formula of the paper holds."""
        guessed = (x for x in case.outcome.senses if x.is_guessed)
        return next((x for x in guessed if all(y is case for y in self._witnesses[x.key])), None)

    def in_question(self, case: Case) -> tuple[Sense, list[Question]] | None:
        """A meaning of its own under which more displays fail than hold, with those that fail."""
        senses = (
            x
            for x in case.outcome.senses
            if x.symbol not in (COLUMN, PLACE) and x.key != NATURAL_LOG
        )
        return next(((x, found) for x in senses if (found := self._outweighed(x.key))), None)

    def _failing_if_more(self, key: str) -> list[Question]:
        failing = {x.question.offset: x.question for x in self._failures[key][::-1]}
        holding = {x.question.offset for x in self._witnesses[key]}
        return [failing[x] for x in sorted(failing)] * (len(failing) > max(1, len(holding)))

    def is_borne_out(self, case: Case) -> bool:
        """For a cell: whether most of its column holds."""
        key = next(x.key for x in case.question.senses if x.symbol == COLUMN)
        return len(self._witnesses[key]) >= 2 * max(1, len(self._failures[key]))

    def untrusted(self, case: Case) -> Sense | None:
        """A tentative meaning of its own, under which no more formulas hold than fail."""
        tentative = (x for x in case.outcome.senses if x.is_tentative)
        counts = ((x, len(self._witnesses[x.key]), len(self._failures[x.key])) for x in tentative)
        return next((x for x, holding, failing in counts if holding <= failing), None)

    def earlier_equations(self, case: Case) -> list[Case]:
        """The displays on its page that constrain its letters and no others, the latest first."""
        question = case.question
        return [
            other
            for other in self._before(case)
            if other.question.statement.relation == "=" and other.question.offset < question.offset
            if other.is_a_constraint and other.question.letters <= question.letters
        ]

    def has_a_link_that_holds(self, case: Case) -> bool:
        """Whether a step beside it, in its chain, is an identity."""
        place, question = self._places[case], case.question
        steps = [place - 1] if question.before is not None else []
        steps += [place + 1] if question.after is not None else []
        return any(self._cases[k].outcome.kind == "holds" for k in steps)

    def _before(self, case: Case) -> list[Case]:
        """Those on its page, the latest first."""
        found = []
        for k in range(self._places[case] - 1, -1, -1):
            if self._cases[k].question.offset < case.question.horizon:
                break
            if self._cases[k].question.kind == "display":
                found.append(self._cases[k])
        return found
