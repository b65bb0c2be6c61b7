"""`rational`: exact evaluation at random rational points."""

from __future__ import annotations

from random import Random
from typing import ClassVar

from flint import fmpq

from conjcheck.arithmetic.field import RationalField
from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.protocol import Experiment, Trial

# Large enough that a coincidence is very rare, small enough that long products stay quick.
_HEIGHT = 2**20


def random_point(count: int, random: Random) -> list[Exact]:
    return [
        fmpq(random.choice((1, -1)) * random.randrange(1, _HEIGHT), random.randrange(1, _HEIGHT))
        for _ in range(count)
    ]


class RationalArithmetic:
    samples: ClassVar[bool] = True

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment, self._random = experiment, random

    def trial(self) -> Trial:
        point = random_point(len(self._experiment.unknowns), self._random)
        return Trial(self._experiment.holds(RationalField(), point), point)
