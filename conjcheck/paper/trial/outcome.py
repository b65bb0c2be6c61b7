"""What the trial of one formula found, as plain data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from conjcheck.paper.text.questions import Sense
from conjcheck.results import ClaimResult


class Ground(NamedTuple):
    """A condition or a meaning under which a formula was tried, and where it is from."""

    text: str
    source: str


class Failure(NamedTuple):
    """How a formula fails under every reading. `Outcome.result` has the witness."""

    #: Whether it fails at nearly every point, as a misprinted identity does.
    is_everywhere: bool = False
    #: Whether one small edit makes it hold, and the edit to offer, in the author's notation.
    is_one_edit_away: bool = False
    hint: str | None = None
    #: Whether its chain holds once one of its two sides is left out.
    is_an_odd_step: bool = False
    #: Whether the text gives a range for each of its letters.
    is_fully_ranged: bool = False
    #: Conditions from elsewhere under which it does hold.
    excuse: Sequence[Ground] = ()
    #: Whether its sides agree roughly, as they would if a decimal were rounded.
    is_close: bool = False
    #: Whether a letter tends to a point, and whether it has letters that were held fixed.
    is_asymptotic: bool = False
    has_other_letters: bool = True
    #: Why some reading could not be settled.
    unsettled: str | None = None


@dataclass(frozen=True)
class Outcome:
    #: "toothless" where a copy with a planted change holds too, "error" where bound code fails.
    kind: Literal["holds", "toothless", "fails", "undecided", "untried", "error"]
    reason: str | None = None
    result: ClaimResult | None = None
    #: The claim for a TOML file, unless it calls a Python function.
    table: dict[str, Any] = field(default_factory=dict)
    conditions: Sequence[Ground] = ()
    senses: Sequence[Sense] = ()
    #: The rival meaning under which it holds, if it does not under the usual ones.
    rival: Sense | None = None
    #: The key of the meaning that this rival contests.
    contest: str | None = None
    #: For a formula with rival meanings: the keys of those under which it holds at a glance. The
    #: key of a contest stands for its usual meaning.
    votes: frozenset[str] = frozenset()
    #: Whether a part of the trial was given up, since the work allowed for it was spent.
    lacked_work: bool = False
    #: Whether a limit of time or memory ended the trial.
    is_cut_short: bool = False
    failure: Failure = field(default_factory=Failure)
