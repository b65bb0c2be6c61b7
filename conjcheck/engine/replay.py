"""Checking a stored witness again, with nothing drawn at random."""

from __future__ import annotations

from random import Random

from conjcheck.arithmetic.values import Meaningless, Unresolved
from conjcheck.claims.claim import Claim
from conjcheck.engine.check import Outcome, explain
from conjcheck.engine.equalities import replayed_equality
from conjcheck.engine.exploration.no_value import surveyor
from conjcheck.engine.exploration.search import Search
from conjcheck.engine.formal import replayed
from conjcheck.engine.instance import Instance
from conjcheck.engine.judge import witness_at
from conjcheck.engine.options import Options
from conjcheck.engine.plan import SERIES
from conjcheck.engine.tally import Tally
from conjcheck.engine.witnesses import restore, stored_modulus, witness_of_no_value
from conjcheck.formula.tree import (
    SideUndefined,
)
from conjcheck.results import EQUALITIES, Check, Verdict, Witness
from conjcheck.search.gaps import Gap


def replay(claim: Claim, stored: Witness) -> Outcome:
    def outcome(verdict: Verdict, reason: str | None, witness: Witness | None = None) -> Outcome:
        check = Check(
            size=stored.size, arithmetic=stored.arithmetic, verdict=verdict, reason=reason
        )
        return Outcome(check, witness)

    try:
        instance, point, case = restore(claim, stored)
        modulus = stored_modulus(stored)
        if stored.arithmetic == SERIES:
            witness = replayed(instance, point, stored)
        elif stored.component in EQUALITIES:
            witness = replayed_equality(instance, point, stored) or witness_at(instance, point)
        else:
            witness = witness_at(instance, point, [case], modulus=modulus, special=stored.certified)
    except ZeroDivisionError as pole:
        if stored.lacks_a_value and (witness := _still_lacking(instance, Gap(point, pole))):
            return outcome("refuted", "The witness stands.", witness)
        return outcome("undecided", f"undefined at the stored values: {explain(pole, claim)}")
    except Unresolved as limit:
        return outcome("undecided", str(limit))
    except (Exception, SystemExit) as error:
        return outcome("error", explain(error, claim))
    if witness is not None:
        return outcome("refuted", "The witness stands.", witness)
    if not instance.comparisons:
        return outcome("undecided", "The claim now asserts nothing at the stored values.")
    return outcome("passed", "The claim now holds at the stored values; nothing else was tried.")


def _still_lacking(instance: Instance, gap: Gap) -> Witness | None:
    """The claim may have been edited since, so that the point is now a mere pole."""
    if not isinstance(gap.error, SideUndefined) or not gap.has(Meaningless):
        return None
    search = Search.of(instance, "ball", Options(seed=0), Random(0), Tally())
    if gap.diverges_against_a_value or not surveyor(search).is_isolated(gap.point):
        return witness_of_no_value(instance, gap.point, gap.error)
    return None
