"""`modular`: uniform points modulo a random large prime, a new one for each point."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import ClassVar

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


class ModularArithmetic:
    samples: ClassVar[bool] = True

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment, self._random = experiment, random
        self._bounds: tuple[int, int] | None = None
        self._bits = _LEAST_BITS
        #: A body that looks at its values can be false at points that no random one will hit.
        self._is_identity = False

    def trial(self, point: Sequence[Exact] | None = None) -> Trial:
        bits = self._bits
        modulus = random_modulus(bits, self._random)
        uniform = point is None
        point = point or [
            fmpq(self._random.randrange(1, modulus[0])) for _ in self._experiment.unknowns
        ]
        if self._bounds is None:
            # The bounds are the same at all generic points, so the first point pays for them.
            measuring = MeasuringField(*modulus)
            holds = self._experiment.holds(measuring, [measuring.unknown(x) for x in point])
            self._bounds = (measuring.degree, measuring.height)
            self._is_identity = not (measuring.branched or measuring.foreign)
            wanted = (measuring.degree + 5 * measuring.height).bit_length() + _MARGIN_BITS
            self._bits = wanted if _LEAST_BITS < wanted <= _MOST_BITS else _LEAST_BITS
        else:
            field = PrimeField(*modulus)
            holds = self._experiment.holds(field, [field.constant(x) for x in point])
        chance = log2_false_pass(*self._bounds, bits) if uniform and self._is_identity else 0
        return Trial(
            holds,
            point,
            degree_bound=self._bounds[0] if chance < 0 else None,
            log2_false_pass=chance,
            modulus=modulus,
        )
