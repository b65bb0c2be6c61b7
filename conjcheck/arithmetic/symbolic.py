"""What `sympy` and `flint` share: the parameters are indeterminates, so agreement is a proof."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from random import Random
from typing import ClassVar

from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.product_field import ProductField
from conjcheck.arithmetic.protocol import Experiment, Trial


class SymbolicArithmetic:
    samples: ClassVar[bool] = False
    field: ClassVar[type[ProductField]]

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment = experiment

    def trial(self, point: Sequence[Exact] | None = None) -> Trial:
        field = self.field(
            self._experiment.unknowns, getattr(self._experiment, "symbolic_work", inf)
        )
        holds = self._experiment.holds(field, field.unknowns())
        # After `if x == y`, the other branch is unexplored: that is no proof.
        unexplored = field.steering - field.poles - self._experiment.non_zero
        proof = not (field.branched or field.foreign or unexplored)
        return Trial(
            holds, point=None, exact=False, proof=proof, branch_points=field.branch_points()
        )
