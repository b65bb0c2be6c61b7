"""How the engine and an arithmetic talk to each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, ClassVar, Protocol, TypeAlias

from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.gaussian import Exact

#: A polynomial: the exponents of the unknowns and, last, of i, each with its coefficient.
Terms: TypeAlias = list[tuple[tuple[int, ...], int]]


class Experiment(Protocol):
    """A claim at one size, seen as a yes-or-no function of some numbers."""

    @property
    def unknowns(self) -> Sequence[str]: ...

    @property
    def non_zero(self) -> set[int]:
        """The places of the unknowns that cannot be 0."""

    def holds(self, field: Field, values: Sequence[Any]) -> bool:
        """Evaluate at raw values of `field`. Raises `ZeroDivisionError` at a pole."""


@dataclass(frozen=True)
class Trial:
    """What one evaluation showed."""

    holds: bool
    #: Where it took place. None for indeterminates.
    point: Sequence[Exact] | None
    #: Whether a failure is beyond doubt as it stands, or must be confirmed with rationals.
    exact: bool = True
    #: Whether agreement holds for all values of the unknowns.
    proof: bool = False
    #: Where it is no proof: polynomials at whose zeros the claim's code goes another way.
    branch_points: Sequence[Terms] = ()
    digits: int | None = None
    degree_bound: int | None = None
    #: log2 of a bound on the chance that a false claim would have agreed.
    log2_false_pass: float | None = None
    #: The prime, and the square root of -1 modulo it.
    modulus: tuple[int, int] | None = None


class Arithmetic(Protocol):
    """One instance serves one experiment, and may learn from each point for the next."""

    #: False where one evaluation covers every point.
    samples: ClassVar[bool]

    def __init__(self, experiment: Experiment, random: Random) -> None: ...

    def trial(self, point: Sequence[Exact] | None = None) -> Trial:
        """Evaluate at a given point, or at a fresh one.

        Raises `ZeroDivisionError` at a pole, `Unresolved` at a limit of the arithmetic's, and
        `Unsupported` if the claim is beyond it.
        """
