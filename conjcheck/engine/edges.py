"""Judging the edge cases that Hypothesis proposes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.values import Unresolved
from conjcheck.engine.instance import Case, Instance, LeftOut
from conjcheck.engine.judge import witness_at
from conjcheck.results import Witness


@dataclass
class Search:
    witness: Witness | None = None
    points: int = 0
    rejected: int = 0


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
