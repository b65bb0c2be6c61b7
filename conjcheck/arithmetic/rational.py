"""`rational`: exact evaluation at random rational points."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import ClassVar

from flint import fmpq

from conjcheck.arithmetic.field import RationalField
from conjcheck.arithmetic.gaussian import Exact, gaussian
from conjcheck.arithmetic.protocol import Experiment, Trial

# Large enough that a coincidence is very rare, small enough that long products stay quick.
_HEIGHT = 2**20
_GRID = 2**32


def random_point(count: int, random: Random) -> list[Exact]:
    return [
        fmpq(random.choice((1, -1)) * random.randrange(1, _HEIGHT), random.randrange(1, _HEIGHT))
        for _ in range(count)
    ]


def random_complex(random: Random) -> Exact:
    """A Gaussian rational, so that a witness is exact; near |z| = 1, so that powers stay tame."""
    while True:
        real, imag = (random.randrange(-2 * _GRID, 2 * _GRID) for _ in range(2))
        if _GRID**2 < 2 * (real**2 + imag**2) < 4 * _GRID**2:
            return gaussian(fmpq(real, _GRID), fmpq(imag, _GRID))


class RationalArithmetic:
    samples: ClassVar[bool] = True

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment, self._random = experiment, random

    def trial(self, point: Sequence[Exact] | None = None) -> Trial:
        point = point or random_point(len(self._experiment.unknowns), self._random)
        return Trial(self._experiment.holds(RationalField(), point), point)
