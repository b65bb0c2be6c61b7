"""From any counterexample to one of the smallest size, in the simplest numbers."""

from __future__ import annotations

from dataclasses import replace

from conjcheck.claims.claim import Claim
from conjcheck.engine.check import run_check
from conjcheck.engine.explorer import simplified
from conjcheck.engine.options import Options
from conjcheck.engine.plan import EXACT, allowed_sizes
from conjcheck.engine.witnesses import restore
from conjcheck.results import Witness

_EXAMPLES = 500


def smallest(claim: Claim, witness: Witness, options: Options) -> Witness:
    """Try the sizes below the witness's, also those that --sizes left out."""
    arithmetic = "ball" if claim.is_bounded or witness.arithmetic == "ball" else EXACT
    for size in [] if witness.size is None else allowed_sizes(claim, witness.size - 1):
        if smaller := run_check(claim, size, arithmetic, replace(options, sizes=None)).witness:
            return smaller
    return witness


def simplest(claim: Claim, witness: Witness, options: Options) -> Witness:
    if witness.lacks_a_value:
        return witness
    instance, point, case = restore(claim, witness)
    if claim.is_bounded or witness.arithmetic == "ball":
        return simplified(instance, point, case, witness, options)
    from conjcheck.search.edge_cases import search

    # The cases were tried in order, so the one that failed is the first that does.
    settled = instance.exhaustive and all(s.simplest_first for s in instance.finite_sets.values())
    if not witness.certified or (settled and not instance.unknowns):
        return witness
    random = options.random(claim.id, "shrinking")
    return search(instance, _EXAMPLES, random, case if settled else None).witness or witness
