"""`mpmath`: random complex points, at a precision that grows until the answer is clear."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from random import Random
from typing import ClassVar

from conjcheck.arithmetic.floating_field import DIGITS, FloatingField
from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.protocol import Experiment, Trial
from conjcheck.arithmetic.rational import random_complex
from conjcheck.arithmetic.values import Unresolved

_FIRST_PRECISION = 256
_MOST_PRECISION = 2**15
#: The second evaluation is finer by at least this many bits, and its residual must follow.
_REFINEMENT = 128


class MpmathArithmetic:
    samples: ClassVar[bool] = True

    def __init__(self, experiment: Experiment, random: Random) -> None:
        self._experiment, self._random = experiment, random
        #: Whether a finer evaluation has borne out the bounds on the error, at an earlier point.
        self._is_borne_out = False

    def trial(self, point: Sequence[Exact] | None = None) -> Trial:
        point = point or [random_complex(self._random) for _ in self._experiment.unknowns]
        precision = _FIRST_PRECISION
        agreed_before = False
        while True:
            field = FloatingField(precision)
            last = precision >= _MOST_PRECISION
            try:
                holds = self._experiment.holds(field, [field.unknown(x) for x in point])
            except Exception:
                # A small value that was taken for zero can be the whole cause.
                if field.lacking_essential <= 0:
                    raise
                holds = False
            settled = (field.lacking_essential if last or not holds else field.lacking) <= 0
            if settled and not holds:
                return Trial(False, point, exact=False)
            if settled and (agreed_before or last or self._is_borne_out):
                self._is_borne_out = True
                return Trial(True, point, digits=field.digits)
            if last:
                raise Unresolved(
                    f"precision: {_MOST_PRECISION} bits do not give {DIGITS} digits of the result; "
                    "--arithmetic rational,modular has no such limit"
                )
            agreed_before = holds
            precision = min(_MOST_PRECISION, precision + ceil(field.lacking) + _REFINEMENT)
