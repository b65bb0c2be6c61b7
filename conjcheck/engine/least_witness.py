"""From any counterexample to one of the smallest size, in the simplest numbers."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.values import Unresolved
from conjcheck.claims.claim import Claim
from conjcheck.engine import climbing
from conjcheck.engine.check import run_check
from conjcheck.engine.edges import search_edges
from conjcheck.engine.instance import Case, Instance
from conjcheck.engine.judge import judge
from conjcheck.engine.options import Options
from conjcheck.engine.plan import EXACT, allowed_sizes
from conjcheck.engine.witnesses import fits_every_reading, restore
from conjcheck.results import Witness
from conjcheck.search.shrinking import shrink
from conjcheck.search.space import Point

_EXAMPLES = 500
_EFFORT = 1.5e6


def smallest(claim: Claim, witness: Witness, options: Options) -> Witness:
    """Try the sizes below the witness's, also those that --sizes left out."""
    if witness.is_at_a_point and (instance := restore(claim, witness)[0]).is_climbed:
        return witness if instance.exhaustive else climbing.shrunk(claim, witness, options)
    arithmetic = "ball" if claim.is_bounded or witness.arithmetic == "ball" else EXACT
    for size in [] if witness.size is None else allowed_sizes(claim, witness.size - 1):
        if smaller := run_check(claim, size, arithmetic, replace(options, sizes=None)).witness:
            return smaller
    return witness


def simplest(claim: Claim, witness: Witness, options: Options) -> Witness:
    if not witness.is_at_a_point:
        return witness
    claim = claim.tamed if claim.granted and fits_every_reading(claim, witness) else claim
    instance, point, case = restore(claim, witness)
    if instance.is_climbed:
        return witness
    if claim.is_bounded or witness.arithmetic == "ball":
        return _shrunk(instance, point, case, witness, options)
    # The cases were tried in order, so the one that failed is the first that does.
    settled = instance.exhaustive and all(s.simplest_first for s in instance.finite_sets.values())
    if not witness.certified or (settled and not instance.unknowns):
        return witness
    random = options.random(claim.id, "shrinking")
    return search_edges(instance, _EXAMPLES, random, case if settled else None).witness or witness


def _shrunk(
    instance: Instance, point: Point, case: Case, witness: Witness, options: Options
) -> Witness:
    effort, found = Effort(_EFFORT * options.profile.effort), [witness]

    def fails(other: Point) -> bool:
        with suppress(ZeroDivisionError, Unresolved):
            simpler = judge(instance, other, [case], special=True, effort=effort).witness
            if simpler is not None and simpler.certified >= found[-1].certified:
                found.append(simpler)
                return True
        return False

    shrink(instance.space, point, fails, effort, options.random(instance.claim.id, "shrinking"))
    return found[-1]
