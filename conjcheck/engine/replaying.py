"""Checking a stored witness again, with nothing drawn at random."""

from __future__ import annotations

from conjcheck.arithmetic.values import Unresolved
from conjcheck.claims.claim import Claim
from conjcheck.engine.checking import Outcome, explain
from conjcheck.engine.witnesses import restore, stored_modulus, witness_at
from conjcheck.report.model import Check, Verdict, Witness


def replay(claim: Claim, stored: Witness) -> Outcome:
    def outcome(verdict: Verdict, reason: str | None, witness: Witness | None = None) -> Outcome:
        check = Check(
            size=stored.size, arithmetic=stored.arithmetic, verdict=verdict, reason=reason
        )
        return Outcome(check, witness)

    try:
        instance, point, case = restore(claim, stored)
        modulus = stored_modulus(stored)
        witness = witness_at(instance, point, [case], modulus=modulus, special=stored.certified)
    except ZeroDivisionError as pole:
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
