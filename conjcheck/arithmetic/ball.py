"""`ball`: Arb enclosures. Disjoint balls refute, and narrow ones that overlap agree."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from random import Random
from typing import ClassVar

from conjcheck.arithmetic.ball_field import BallField, Effort, with_enough_precision
from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.protocol import Experiment, Trial
from conjcheck.arithmetic.rational import random_complex
from conjcheck.arithmetic.values import ball

#: Nearly as quick as the least precision, and it sees terms 300 digits down.
_PRECISION = 1024


class BallArithmetic:
    samples: ClassVar[bool] = True

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment, self._random = experiment, random

    def trial(self, point: Sequence[Exact] | None = None) -> Trial:
        at = point or [random_complex(self._random) for _ in self._experiment.unknowns]

        def evaluate(field: BallField) -> Trial:
            holds = self._experiment.holds(field, [ball(x) for x in at])
            return Trial(holds, at, exact=False, digits=field.agreed_digits)

        return with_enough_precision(evaluate, Effort(inf), least=_PRECISION)
