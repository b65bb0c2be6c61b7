"""The record of what was tried, which all the stages of a search share."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from conjcheck.arithmetic import values as v
from conjcheck.formula.tree import Node
from conjcheck.results import Proof, Witness
from conjcheck.search import candidates
from conjcheck.search.gaps import Gap
from conjcheck.search.space import Point


class Outcome(Enum):
    """Of trying one point."""

    AGREED = auto()
    #: The claim asserts nothing there.
    EMPTY = auto()
    #: `assume` leaves it out.
    LEFT_OUT = auto()
    UNDEFINED = auto()
    #: It takes more work than was allowed.
    COSTLY = auto()
    #: No value was found, and more work would not find one.
    UNRESOLVED = auto()
    #: The sides of a strict relation cannot be told apart.
    TIE = auto()
    #: It depends on which of two readings is meant.
    AMBIGUOUS = auto()
    #: It is outside the conditions, or was tried before.
    SKIPPED = auto()


DECIDED = (Outcome.AGREED, Outcome.UNDEFINED, Outcome.LEFT_OUT, Outcome.EMPTY)
NOT_EVALUATED = (Outcome.COSTLY, Outcome.UNRESOLVED)


class Objection(v.Unresolved):
    """The claim cannot pass as it is stated, whatever another arithmetic finds."""


class Refuted(Exception):
    """It ends a search, from any stage."""

    def __init__(self, witness: Witness) -> None:
        self.witness = witness


class Attempt(NamedTuple):
    point: Point
    outcome: Outcome
    #: The name of the stage that made it, and whether that stage goes to extreme values.
    stage: str
    is_aimed: bool
    #: Why the point has no value or was not decided.
    cause: str = ""
    #: The point with its error, if a side has no value there.
    gap: Gap | None = None
    #: The work that it was allowed.
    allowed: float = 0

    @property
    def is_extreme(self) -> bool:
        """Numerical methods can share a blind spot, most of all at extreme values."""
        return self.is_aimed and not all(map(candidates.is_moderate, self.point))


@dataclass
class Record:
    #: The latest attempt at each point, by the point's text.
    attempts: dict[str, Attempt] = field(default_factory=dict)
    counts: Counter[Outcome] = field(default_factory=Counter)
    #: Whether a scan of integers got anywhere, and how many points it settled without the judge.
    is_scanned: bool = False
    scanned: int = 0
    #: The work that judging has taken.
    spent: float = 0
    #: The largest integer that a Python body has coped with. Any is taken to cope with 10.
    largest_integer: int = 10
    #: Whether every decision so far was beyond doubt.
    is_certain: bool = True
    #: Whether every point of a finite domain was tried, and whether that proves the claim.
    is_exhausted: bool = False
    is_proved: bool = False
    #: One for all values, or else the points at which an attempt at one broke down.
    proof: Proof | None = None
    leads: list[dict[str, Node]] = field(default_factory=list)

    def add(self, text: str, attempt: Attempt) -> None:
        self.attempts[text] = attempt
        self.counts[attempt.outcome] += 1

    def having(self, *outcomes: Outcome) -> list[Attempt]:
        return [attempt for attempt in self.attempts.values() if attempt.outcome in outcomes]

    def points(self, *outcomes: Outcome) -> list[Point]:
        return [attempt.point for attempt in self.having(*outcomes)]

    def cause(self, *outcomes: Outcome) -> str | None:
        """The cause at the first point with such an outcome, which is among the simplest."""
        return next((attempt.cause for attempt in self.having(*outcomes)), None)

    @property
    def held(self) -> int:
        return self.counts[Outcome.AGREED] + self.scanned

    @property
    def gaps(self) -> list[Gap]:
        return [attempt.gap for attempt in self.attempts.values() if attempt.gap is not None]
