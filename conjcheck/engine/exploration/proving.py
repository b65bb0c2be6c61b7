"""The stages that look for a proof, and try the points at which one broke down."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from conjcheck.arithmetic import values as v
from conjcheck.claims.statement import Statement
from conjcheck.engine.exploration import sampling
from conjcheck.engine.exploration.record import Refuted
from conjcheck.engine.exploration.search import FOR_A_REQUIRED_POINT, FOR_SPECIAL_POINTS, Search
from conjcheck.errors import ClaimError
from conjcheck.formula.arbitrary import is_a_coefficient
from conjcheck.formula.definitions import Recurrence, Reference
from conjcheck.formula.tree import Call, Name, Node

#: In rough microseconds, in the default profile.
_FOR_A_PROOF = 1.4e6
#: Most proofs are found with this share of it, so `quick` gets no less.
_LEAST_EFFORT = 0.7
_POINTS_AFTER_A_PROOF, _MOST_LEADS = 40, 6


def proof(search: Search) -> None:
    claim, options, record = search.instance.claim, search.options, search.record
    is_wanted = options.seeks_proofs and options.boost == 1 and search.other is None
    # An arbitrary function is tried as one of a few shapes, and a proof for those is none for it.
    is_whole = not search.instance.sizes and not any(map(is_a_coefficient, claim.parameters))
    if not (is_wanted and is_whole and record.held and isinstance(claim.body, Statement)):
        return
    # Loaded only now, as most runs of Python claims never need them.
    from conjcheck.proofs import checker, finders, writing

    try:
        problem = checker.Problem.of(claim.read_as or "")
    except checker.Refusal:
        return
    # A report shows only that text. A name that hides one of ours could make it read otherwise.
    if problem.statement.text() != claim.body.node.text() or _has_a_name_twice(
        claim.body.node, *claim.where
    ):
        return
    finding = finders.find(problem, _FOR_A_PROOF * max(options.profile.effort, _LEAST_EFFORT))
    record.leads = finding.points[:_MOST_LEADS]
    if finding.certificate is not None:
        if search.instance.unknowns:
            _try_more_points(search)
        record.proof = writing.written(problem, finding.certificate)


def _has_a_name_twice(*trees: Node) -> bool:
    """Whether a definition or a letter has the name of one of our functions or constants."""
    nodes = [node for tree in trees for node in tree.walk()]
    definitions = []
    for node in nodes:  # it grows by the bodies of recurrences
        if isinstance(node, Recurrence) and node.label not in definitions:
            definitions.append(node.label)
            nodes += (x for clause in node.label.clauses for x in clause.body.walk())
    ours = {node.label.name for node in nodes if isinstance(node, Call)}
    theirs = {node.name for node in nodes if isinstance(node, Reference)}
    return not ours.isdisjoint({*theirs, *(node.label for node in nodes if isinstance(node, Name))})


def _try_more_points(search: Search) -> None:
    try:
        search.go_through(
            islice(search.points.simple(), _POINTS_AFTER_A_PROOF), FOR_SPECIAL_POINTS / 8
        )
        aimed = (search.points.drawn(aimed=False) for _ in range(_POINTS_AFTER_A_PROOF // 4))
        search.go_through(aimed, FOR_SPECIAL_POINTS / 8)
    except Refuted as refuted:
        inputs = ", ".join(f"{name} = {value}" for name, value in refuted.witness.inputs.items())
        raise ClaimError(
            f"conjcheck has accepted a proof, and yet the claim fails at {inputs}. That is an "
            "error in conjcheck: please report it, and trust the counterexample"
        ) from None


def leads(search: Search) -> None:
    """Such as a root of the leading coefficient of a recurrence, which no scan may reach."""
    for given in search.record.leads:
        with suppress(v.Unresolved, v.Undefined):
            if (point := sampling.completed(search, given)) is not None:
                search.try_point(point, FOR_A_REQUIRED_POINT)
