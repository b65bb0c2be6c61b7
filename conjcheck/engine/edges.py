"""Edge cases: small values at which coincidences happen, and those that Hypothesis proposes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from flint import fmpq

from conjcheck.arithmetic.field import RationalField
from conjcheck.arithmetic.gaussian import Exact, gaussian
from conjcheck.arithmetic.values import Unresolved
from conjcheck.engine.instance import Case, Instance, LeftOut
from conjcheck.engine.judge import witness_at
from conjcheck.results import Witness

_HEIGHTS = (2, 12, 12)
_SHARE_OF_IMAGINARY, _SHARE_OF_COINCIDENCES = 0.2, 0.4


@dataclass
class Search:
    witness: Witness | None = None
    points: int = 0
    rejected: int = 0


def try_small_values(instance: Instance, examples: int, random: Random) -> Search:
    """For a body that never looks at its values, and so is not worth a search by Hypothesis."""
    outcome = Search()
    for _ in range(examples):
        point = [_small_value(avoided or frozenset(), random) for avoided in instance.avoided]
        if len(point) > 1 and random.random() < _SHARE_OF_COINCIDENCES:
            one, other = random.sample(range(len(point)), 2)
            if point[other] not in (instance.avoided[one] or ()):
                point[one] = point[other]
        cases = [random.choice(instance.cases)]
        try:
            if not instance.holds(RationalField(), point, cases, special=True):
                outcome.witness = witness_at(instance, point, cases, special=True)
        except (ZeroDivisionError, Unresolved) as error:
            outcome.rejected += not isinstance(error, LeftOut)
            continue
        outcome.points += 1
        if outcome.witness is not None:
            break
    return outcome


def _small_value(avoided: frozenset[Exact], random: Random) -> Exact:
    height = random.choice(_HEIGHTS)
    while True:
        size = fmpq(random.choice((1, -1)) * random.randint(1, height), random.randint(1, height))
        value = gaussian(fmpq(0), size) if random.random() < _SHARE_OF_IMAGINARY else size
        if value not in avoided:
            return value
        height += 1


def search_edges(
    instance: Instance, examples: int, random: Random, case: Case | None = None
) -> Search:
    """Look for a counterexample, in one given case or in all, and shrink it."""
    from conjcheck.search.edge_cases import find_simplest  # Hypothesis is slow to load

    outcome = Search()

    def fails(drawn: tuple[Sequence[Exact], Case]) -> bool:
        try:
            witness = witness_at(instance, drawn[0], [case or drawn[1]], special=True)
        except (ZeroDivisionError, Unresolved) as error:
            outcome.rejected += not isinstance(error, LeftOut)
            return False
        outcome.points += 1
        # Hypothesis runs its simplest failure last.
        outcome.witness = witness or outcome.witness
        return witness is not None

    sets = instance.finite_sets.values() if case is None else ()
    find_simplest(fails, instance.avoided, [each.strategy() for each in sets], examples, random)
    return outcome
