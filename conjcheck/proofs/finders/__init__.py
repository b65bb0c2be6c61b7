"""The finders. To add a method of proof, write one and list it here, and give the checker its part.

A finder takes a `Search` and one relation of the claim. It returns that relation's part of the
certificate, or raises `Refusal`. Nothing that it does is trusted.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from conjcheck.formula.tree import Node, conjuncts
from conjcheck.proofs import checker
from conjcheck.proofs.checker.refusal import OutOfWork, Refusal, Work
from conjcheck.proofs.finders import constants, induction, polynomials, recurrences, signs
from conjcheck.proofs.finders.search import Search

_FINDERS: dict[str, Callable[[Search, Node], dict[str, Any]]] = {
    "constants": constants.find,
    "recurrences": recurrences.find,
    "signs": signs.find,
    "polynomials": polynomials.find,
    "induction": induction.find,
}


class Finding(NamedTuple):
    #: One that the checker has accepted.
    certificate: dict[str, Any] | None
    #: Where a proof broke down, so that the claim may fail there. Some variables may be missing.
    points: list[dict[str, Node]]


def find(problem: checker.Problem, work: float) -> Finding:
    search = Search(problem, Work(work))
    with suppress(Refusal, OutOfWork, RecursionError, OverflowError):
        certificate = {"parts": [_part(search, x) for x in conjuncts(problem.statement)]}
        checker.check(problem, certificate)
        return Finding(certificate, [])
    return Finding(None, search.points)


def _part(search: Search, statement: Node) -> dict[str, Any]:
    for method, finder in _FINDERS.items():
        with suppress(Refusal, OutOfWork):
            return {"method": method, **finder(search, statement)}
    raise Refusal("no method fits")
