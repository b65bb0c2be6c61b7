"""`sympy`: the parameters are indeterminates, so agreement is a proof for that size."""

from __future__ import annotations

from random import Random
from typing import ClassVar

from conjcheck.arithmetic.protocol import Experiment, Trial
from conjcheck.arithmetic.symbolic_field import SymbolicField


class SympyArithmetic:
    samples: ClassVar[bool] = False

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment = experiment

    def trial(self) -> Trial:
        field = SymbolicField(self._experiment.unknowns)
        holds = self._experiment.holds(field, field.unknowns())
        # After `if x == y`, the other branch is unexplored: that is no proof.
        return Trial(holds, point=None, exact=False, proof=not field.branched)
