"""`modular`: uniform points modulo a random large prime, a new one for each point.

Most of the time of an evaluation goes to Python's calls, and not to the arithmetic. So several
points are evaluated at once, modulo the product of their primes. By the Chinese remainder theorem,
two sides agree there exactly if they agree at each point modulo its own prime.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import prod
from random import Random
from typing import ClassVar, NamedTuple

from flint import fmpq

from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.prime_field import (
    MeasuringField,
    PrimeField,
    log2_false_pass,
    random_modulus,
)
from conjcheck.arithmetic.protocol import Experiment, Trial

_LEAST_BITS = 128
_MOST_BITS = 512
#: Primes are this much longer than the degree bound, so each point is worth about 1e-19 or better.
_MARGIN_BITS = 66
#: How many points are evaluated at once.
_TOGETHER = 3


class _Draw(NamedTuple):
    prime: int
    root_of_minus_one: int
    values: Sequence[int]


class ModularArithmetic:
    samples: ClassVar[bool] = True

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment, self._random = experiment, random
        self._bounds: tuple[int, int] | None = None
        self._bits = _LEAST_BITS
        #: A body that looks at its values can be false at points that no random one will hit.
        self._is_identity = False
        #: The points that were evaluated with an earlier one, and are yet to be handed out.
        self._ready: list[Trial] = []

    def trial(self, point: Sequence[Exact] | None = None) -> Trial:
        if point is not None:
            modulus = random_modulus(self._bits, self._random)
            return Trial(self._holds(modulus, point), point, log2_false_pass=0, modulus=modulus)
        if not self._ready:
            self._ready = self._next_trials()
        return self._ready.pop(0)

    def _next_trials(self) -> list[Trial]:
        bits = self._bits
        draws = [self._draw() for _ in range(_TOGETHER)]
        with suppress(ZeroDivisionError):
            if self._holds_at(_combined(draws)):
                # If these primes are too short for the degree, the next points get longer ones.
                kept = draws if bits == self._bits else draws[:1]
                return [self._trial(True, draw, bits) for draw in kept]
        # A failure or a pole needs a point of its own, at which it can be seen again.
        return [self._trial(self._holds_at(draws[0]), draws[0], bits)]

    def _draw(self) -> _Draw:
        prime, root = random_modulus(self._bits, self._random)
        values = [self._random.randrange(1, prime) for _ in self._experiment.unknowns]
        return _Draw(prime, root, values)

    def _holds_at(self, draw: _Draw) -> bool:
        return self._holds((draw.prime, draw.root_of_minus_one), [*map(fmpq, draw.values)])

    def _holds(self, modulus: tuple[int, int], point: Sequence[Exact]) -> bool:
        if self._bounds is not None:
            field = PrimeField(*modulus)
            return self._experiment.holds(field, [field.constant(x) for x in point])
        # The bounds are the same at all generic points, so the first evaluation pays for them.
        measuring = MeasuringField(*modulus)
        holds = self._experiment.holds(measuring, [measuring.unknown(x) for x in point])
        self._bounds = (measuring.degree, measuring.height)
        self._is_identity = not (measuring.branched or measuring.foreign)
        wanted = (measuring.degree + 5 * measuring.height).bit_length() + _MARGIN_BITS
        self._bits = wanted if _LEAST_BITS < wanted <= _MOST_BITS else _LEAST_BITS
        return holds

    def _trial(self, holds: bool, draw: _Draw, bits: int) -> Trial:
        assert self._bounds is not None
        chance = log2_false_pass(*self._bounds, bits) if self._is_identity else 0
        return Trial(
            holds,
            [*map(fmpq, draw.values)],
            degree_bound=self._bounds[0] if chance < 0 else None,
            log2_false_pass=chance,
            modulus=(draw.prime, draw.root_of_minus_one),
        )


def _combined(draws: Sequence[_Draw]) -> _Draw:
    """Return the point modulo the product of the primes that is each given point modulo its own."""
    modulus = prod(draw.prime for draw in draws)
    cofactors = [modulus // draw.prime for draw in draws]
    units = [x * pow(x, -1, draw.prime) for x, draw in zip(cofactors, draws, strict=True)]

    def joined(residues: Sequence[int]) -> int:
        return sum(unit * x for unit, x in zip(units, residues, strict=True)) % modulus

    values = [joined(each) for each in zip(*(draw.values for draw in draws), strict=True)]
    return _Draw(modulus, joined([draw.root_of_minus_one for draw in draws]), values)
