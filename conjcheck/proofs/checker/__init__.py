"""The checker. It searches for nothing, and it alone decides that a claim is proved.

A certificate is plain data: {"parts": [one for each relation that the claim asserts]}. Each part
names its "method", and the module of that method describes the rest.
"""

from __future__ import annotations

from typing import Any

from conjcheck.formula.tree import conjuncts
from conjcheck.proofs.checker import constants, induction, polynomials, recurrences, signs
from conjcheck.proofs.checker.problem import Problem
from conjcheck.proofs.checker.refusal import OutOfWork, Refusal, Work, entry, require

__all__ = ["Problem", "Refusal", "check"]

_METHODS = {
    "recurrences": recurrences.check,
    "induction": induction.check,
    "polynomials": polynomials.check,
    "signs": signs.check,
    "constants": constants.check,
}
#: Several times what any finder is given, so that a stored certificate keeps standing.
_MOST_WORK = 60e6


def check(problem: Problem, certificate: Any) -> None:
    """Raises `Refusal` unless the certificate proves the claim."""
    work, statements = Work(_MOST_WORK), conjuncts(problem.statement)
    parts = entry(certificate, "parts", list)
    require(len(parts) == len(statements), "each relation of the claim needs one part")
    for statement, part in zip(statements, parts, strict=True):
        method = entry(part, "method", str)
        require(method in _METHODS, f"there is no method called {method}")
        try:
            _METHODS[method](problem, statement, part, work)
        except OutOfWork as limit:
            raise Refusal(str(limit)) from None
        except (RecursionError, OverflowError):
            raise Refusal("it is nested too deeply, or a number in it is too large") from None
