"""`sympy`: the parameters are indeterminates, so agreement is a proof for that size."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from random import Random
from typing import ClassVar

from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.protocol import Experiment, Trial
from conjcheck.arithmetic.symbolic_field import SymbolicField


class SympyArithmetic:
    samples: ClassVar[bool] = False

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment = experiment

    def trial(self, point: Sequence[Exact] | None = None) -> Trial:
        field = SymbolicField(
            self._experiment.unknowns, getattr(self._experiment, "symbolic_work", inf)
        )
        holds = self._experiment.holds(field, field.unknowns())
        # After `if x == y`, the other branch is unexplored: that is no proof.
        return Trial(holds, point=None, exact=False, proof=not field.branched)
