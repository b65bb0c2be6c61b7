"""Hypothesis's part: looking at special values, and making a counterexample simple.

Its draws are far from uniform, so they never count towards a probability.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from functools import cache
from random import Random
from typing import Any
from unittest.mock import patch

from flint import fmpq
from hypothesis import HealthCheck, Phase, Verbosity, find, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample, Unsatisfiable
from hypothesis.internal.conjecture import providers

from conjcheck.arithmetic.gaussian import Exact, Gaussian, gaussian
from conjcheck_strategies import spectral_parameters


def find_simplest(
    fails: Callable[[tuple[Sequence[Exact], tuple[Any, ...]]], bool],
    avoided: Sequence[frozenset[Exact] | None],
    discrete: Sequence[st.SearchStrategy[Any]],
    examples: int,
    random: Random,
) -> None:
    """Try numbers and discrete values, and shrink any that fail. The simplest is tried last."""
    numbers = st.tuples(*(_values(each or frozenset()) for each in avoided))
    with _without_local_constants(), suppress(NoSuchExample, Unsatisfiable):
        find(
            st.tuples(numbers, st.tuples(*discrete)),
            fails,
            settings=_settings(examples),
            random=random,
        )


@cache
def _values(avoided: frozenset[Exact]) -> st.SearchStrategy[Exact]:
    def rotated(imaginary: bool, drawn: tuple[Fraction, ...]) -> Exact:
        size = fmpq(drawn[0].numerator, drawn[0].denominator)
        value = gaussian(fmpq(0), size) if imaginary else size
        return size if value in avoided else value

    real = [Fraction(int(x.p), int(x.q)) for x in avoided if not isinstance(x, Gaussian)]
    rarely = st.sampled_from([False, False, False, False, True])
    return st.builds(rotated, rarely, spectral_parameters(1, avoid=real))


def _settings(examples: int) -> settings:
    """Every setting is given, since the defaults depend on the environment."""
    return settings(
        backend="hypothesis",
        database=None,
        deadline=None,
        derandomize=False,
        max_examples=examples,
        phases=[Phase.generate, Phase.shrink],
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """Keep Hypothesis from drawing the numbers that it finds in imported modules.

    They would make a result depend on which other claims a worker has loaded, and be cached under
    .hypothesis/ in the working directory. No public setting turns this off.
    """
    with ExitStack() as stack:
        if all(hasattr(providers, name) for name in ("_get_local_constants", "CONSTANTS_CACHE")):
            empty = providers.Constants()  # type: ignore[attr-defined]
            stack.enter_context(patch.object(providers, "_get_local_constants", lambda: empty))
            stack.enter_context(patch.object(providers, "CONSTANTS_CACHE", {}))
        yield
