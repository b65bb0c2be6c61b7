"""What a formula is evaluated in: a calculator, the variables' values, and the conventions."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, replace
from typing import Any

from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.power_series import PowerSeries
from conjcheck.arithmetic.values import is_exact
from conjcheck.formula.tree.calculator import BallCalculator, Calculator

#: Conventions that differ from ours, each named by what to tell an author who needs it.
EMPTY_RANGE = "a range that runs backwards is empty"
WHOLE_LIMITS = "a limit of a sum is an integer, and is not rounded inwards"
RESIDUE = (
    "the remainder of a fraction has two readings: write a ≡ b (mod m) for a congruence of "
    "fractions, or m*frac(a/m) for the real remainder"
)


class Conventions:
    """What one evaluation met that can be read in another way, and which of those it follows."""

    def __init__(self, followed: str | None = None) -> None:
        self.followed = followed
        self.met: dict[str, None] = {}
        #: Why a sum or an integral was given the value oo.
        self.divergence: str | None = None

    def follows(self, convention: str) -> bool:
        self.met[convention] = None
        return convention == self.followed


@dataclass(slots=True)
class Scope:
    calculator: Calculator
    values: dict[str, Any]
    #: The innermost bound variable, and the values of the parts that are free of it.
    varying: str | None = None
    steady: dict[tuple[Any, int], Any] | None = None
    #: A variable in which every function must be shown analytic, for Arb's integration.
    analytic_in: str | None = None
    #: The variables that range over integers.
    integers: Set[str] = frozenset()
    #: Whether this is the inside of a multiple integral.
    integrating: bool = False
    #: The values of entries such as "x[1]", for a formula whose families are not written out.
    entries: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    #: Whether a sum goes by the conditions as written, and not by the limits solved from them.
    is_as_written: bool = False
    conventions: Conventions = dataclasses.field(default_factory=Conventions)
    #: What has been computed in this evaluation, and the exact values that outlast it.
    recent: dict[Any, Any] = dataclasses.field(default_factory=dict)
    lasting: dict[Any, Any] = dataclasses.field(default_factory=dict)
    #: If a variable is to grow: the last index and the total of each sum, from which it goes on.
    running: dict[Any, Any] | None = None

    @classmethod
    def in_balls(cls, field: BallField, values: dict[str, Any] | None = None) -> Scope:
        return cls(BallCalculator(field), {} if values is None else values)

    @property
    def field(self) -> BallField:
        return self.calculator.field

    @property
    def has_balls(self) -> bool:
        return isinstance(self.calculator, BallCalculator)

    def is_formal(self, node: Any) -> bool:
        """Whether a node depends on the variable of a power series."""
        return self.calculator.has_series and any(
            isinstance(self.values[x], PowerSeries) for x in node.free
        )

    def key(self, variables: Iterable[str]) -> tuple[Any, ...] | None:
        """Their values, if all are exact numbers."""
        found = tuple(self.values[x] for x in variables)
        return found if all(map(is_exact, found)) else None

    def binding(self, variable: str) -> Scope:
        return replace(self, values=dict(self.values), varying=variable, steady={})
