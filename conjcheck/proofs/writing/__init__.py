"""A certificate in words and formulas, as a paper would print its proof."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from conjcheck.formula.tree import ORDERINGS, Member, Name, Node, Property, conjuncts
from conjcheck.proofs.checker import Problem
from conjcheck.proofs.writing import identities, inequalities
from conjcheck.proofs.writing.page import Page
from conjcheck.results import Proof

#: Each writes one part of a certificate on the page, and returns the name of its method.
_WRITERS: dict[str, Callable[[Page, Node, Any], str]] = {
    "recurrences": identities.by_recurrences,
    "constants": identities.of_constants,
    "induction": inequalities.by_induction,
    "polynomials": inequalities.of_polynomials,
    "signs": inequalities.by_signs,
}
_SETS = {"Z": "integers", "Q": "rational", "R": "real", "C": "complex"}


def written(problem: Problem, certificate: dict[str, Any]) -> Proof:
    page, methods = Page(problem), []
    statements = conjuncts(problem.statement)
    for statement, part in zip(statements, certificate["parts"], strict=True):
        if len(statements) > 1:
            page.say("We show that", statement.latex())
        methods.append(_WRITERS[part["method"]](page, statement, part))
    return Proof(
        method=" and ".join(dict.fromkeys(methods)),
        scope=_scope(problem),
        steps=page.steps,
        certificate=certificate,
    )


def _scope(problem: Problem) -> str:
    """Such as "for all n ≥ 0 and all complex a, b"."""
    conditions = [x for x in problem.conditions if not isinstance(x, Member)]
    bounds = [x for x in conditions if _is_a_bound(x)]
    bounded = {name for bound in bounds for name in bound.free}
    groups = [", ".join(map(_shown, bounds))] if bounds else []
    for letter, kind in _SETS.items():
        if names := [x for x in problem.sets if problem.sets[x] == letter and x not in bounded]:
            groups.append(f"{kind} {', '.join(names)}")
    scope = f"for all {' and all '.join(groups)}" if groups else ""
    others = [_shown(x) for x in conditions if x not in bounds]
    return f"{scope} with {', '.join(others)}" if others else scope


def _is_a_bound(condition: Node) -> bool:
    is_simple = condition.relation in ORDERINGS or isinstance(condition, Property)
    return is_simple and len(condition.free) == 1 and isinstance(condition.parts[0], Name)


def _shown(condition: Node) -> str:
    return condition.text().replace(">=", "≥").replace("<=", "≤").replace("!=", "≠")
