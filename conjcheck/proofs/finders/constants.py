"""Equations between algebraic numbers, and between sums of angles or of logarithms."""

from __future__ import annotations

from contextlib import suppress
from math import lcm
from typing import Any

from conjcheck.formula.tree import Node
from conjcheck.proofs.checker import constants
from conjcheck.proofs.checker.problem import excess
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.finders.search import Search


def find(search: Search, statement: Node) -> dict[str, Any]:
    require(statement.relation == "=" and not statement.free, "it is no equation of numbers")
    certificate: dict[str, Any] = {"by": "root bound"}
    with suppress(Refusal):
        constants.check(search.problem, statement, certificate, search.work)
        return certificate
    terms = constants.as_logarithms(excess(statement), search.work)
    certificate = {"by": "logarithms", "times": 2 * lcm(*(int(c.q) for c, _ in terms))}
    constants.check(search.problem, statement, certificate, search.work)
    return certificate
