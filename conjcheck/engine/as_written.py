"""Confirming what was found at a point against the claim as it was written.

Families were written out, ranges solved and dots filled in before the search began. Here none of
that is trusted: the statement and each hypothesis are evaluated as they stand, with plain loops.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from math import inf
from random import Random

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.claims.claim import Claim
from conjcheck.claims.statement import Statement
from conjcheck.engine.instance import Instance
from conjcheck.formula.asymptotics.node import FirstTerms
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.families import NoSuchEntry, entry_names, family_of, indices_of, is_a_range
from conjcheck.formula.family_conditions import SHIFT, choices
from conjcheck.formula.tree import EMPTY_RANGE, Conventions, Logical, Node, Numeral, Scope
from conjcheck.formula.tree.written import WrittenRange, WrittenTerms
from conjcheck.search.points import Points
from conjcheck.search.space import Point, Space, resolved

_OUR_FAULT = "conjcheck's working form of the claim disagrees with the claim as written"
#: How many simple and random points are tried for the entries past the last.
_TRIES = 20


def confirm_failure(instance: Instance, point: Point, field: BallField) -> None:
    """Raise `Ambiguous` unless the claim as written fails there too, and every hypothesis holds."""
    if not isinstance(instance.claim.body, Statement):
        return
    assert instance.mismatch is not None
    with field.probing(inf):
        scope = _scope(instance, point, field)
        if _is_rewritten(instance) and not _fails(instance.claim.written or instance.claim, scope):
            raise v.Ambiguous(_OUR_FAULT)
        for relation in instance.claim.body.node.walk():
            if relation.relation == "=" and relation.text() == instance.mismatch.relation._name:
                _refuse_a_mere_guess(relation, scope)
    confirm_hypotheses(instance, point, field)


def confirm_hypotheses(instance: Instance, point: Point, field: BallField) -> None:
    """Raise `Ambiguous` unless a point meets each hypothesis, however that is meant."""
    if _is_rewritten(instance):
        with field.probing(inf):
            written = instance.claim.written or instance.claim
            if broken := _broken_hypothesis(written, _scope(instance, point, field)):
                raise v.Ambiguous(f"{_OUR_FAULT}, in the condition {broken.text()}")
    for part in instance.claim.unsure:
        with field.probing(inf), suppress(v.Undefined, NoSuchEntry, KeyError):
            if part.failure(_scope(instance, point, field), sure=False):
                raise v.Ambiguous(
                    f"it fails, but {part.text()} may be a condition: if so, say that in words, as "
                    r"with \text{for}, and if not, state each relation by itself"
                )
    _refuse_a_dead_end(instance, point, field)
    if instance.claim.doubt is not None:
        raise v.Ambiguous(instance.claim.doubt)


def confirm_agreement(instance: Instance, point: Point, field: BallField) -> None:
    """Raise `Ambiguous` if the claim as written fails where its working form holds."""
    is_at_one_case = not instance.finite_sets
    if isinstance(instance.claim.body, Statement) and _is_rewritten(instance) and is_at_one_case:
        with field.probing(inf), suppress(v.Undefined, NoSuchEntry):
            if _fails(instance.claim.written or instance.claim, _scope(instance, point, field)):
                raise v.Ambiguous(_OUR_FAULT)


def _is_rewritten(instance: Instance) -> bool:
    written = instance.claim.written or instance.claim
    assert isinstance(written.body, Statement)
    trees = (written.body.node, *written.where)
    return bool(written.families) or any(any(x.find(WrittenRange)) for x in trees)


def _scope(instance: Instance, point: Point, field: BallField) -> Scope:
    assert isinstance(instance.claim.body, Statement)
    values = instance.space.named(resolved(point, field))
    values |= {name: fmpq(size) for name, size in instance.sizes.items()}
    case = instance.mismatch.case if instance.mismatch else instance.cases[0]
    values |= dict(zip(instance.finite_sets, case, strict=True))
    scope = instance.claim.body.scope(field, values)
    return replace(scope, entries=values, is_as_written=True, lasting={})


def _fails(claim: Claim, scope: Scope) -> bool:
    """A range that runs backwards has two conventions, and a failure must show under both."""
    assert isinstance(claim.body, Statement)
    conventions = Conventions(EMPTY_RANGE)
    if claim.body.node.failure(replace(scope, conventions=conventions), sure=False) is None:
        return False
    if EMPTY_RANGE not in conventions.met or claim.families:
        return True
    return claim.body.node.failure(replace(scope, lasting={}), sure=False) is not None


def _broken_hypothesis(claim: Claim, scope: Scope) -> Logical | None:
    """One with an index is tested at every index for which the point has its entries."""
    seen = [k for name in scope.entries if name != family_of(name) for k in indices_of(name)]
    values = range(min(seen, default=1) - SHIFT, max(seen, default=0) + SHIFT + 1)
    guards = [x for x in claim.where if is_a_range(x, claim.indices)]
    for condition in (x for x in claim.where if x not in guards):
        for at in choices(condition, claim.indices, values):
            inner = replace(scope, values=scope.values | at, conventions=Conventions(EMPTY_RANGE))
            tests = (x for x in guards if {*x.free} <= inner.values.keys())
            with suppress(NoSuchEntry, v.Undefined):
                if all(x.is_true(inner) for x in tests) and condition.failure(inner, sure=False):
                    return condition
    return None


def _refuse_a_mere_guess(equation: Node, scope: Scope) -> None:
    """1 + 2x + 3x² + … claims its first terms. The general term is only our guess."""
    if (shown := _to_the_order_shown(equation)) is None:
        return
    with suppress(v.Undefined, v.Unresolved):
        if {*shown.free} <= scope.values.keys() and shown.failure(scope, sure=False):
            return
    raise v.Ambiguous(
        "it fails with the general term that was guessed for the dots, but no term that is shown "
        "was found wrong: write the series as a sum, or end it with O(...)"
    )


def _to_the_order_shown(equation: Node) -> FirstTerms | None:
    def cut(node: Node) -> Node:
        is_guessed = isinstance(node, Repeated) and isinstance(node.parts[-1], WrittenTerms)
        return node.parts[-1].parts[0] if is_guessed else node

    guesses = list(equation.find(WrittenTerms))
    if not guesses or len({x.parts[1].text() for x in guesses}) > 1:
        return None
    order = min((x.parts[2] for x in guesses), key=lambda numeral: numeral.label)
    left, right = (side.rewritten(cut) for side in equation.parts)
    return FirstTerms.to_the_order(left, right, guesses[0].parts[1].text(), order)


def _refuse_a_dead_end(instance: Instance, point: Point, field: BallField) -> None:
    """If a[i] = a[i+1]^2 for every i, then a[n] = -1 is a counterexample only if a ends at n."""
    claim = instance.claim
    if not claim.further or claim.written is None:
        return
    known: Mapping[str, Node] = {
        x: value if isinstance(value, Node) else Numeral(value)
        for x, value in instance.space.named(point).items()
    }
    conditions: list[Logical] = []
    for condition in claim.further:
        rest = condition.replaced(known)
        assert isinstance(rest, Logical)
        conditions.append(rest)
    letters = {x: domain.letter for x, domain in claim.written.variables.items()}
    sets = {
        name: letters[family_of(name)] for name in sorted(entry_names(conditions), key=indices_of)
    }
    points = Points(Space(sets, conditions), Random(0))
    drawn = (points.drawn(aimed=False) for _ in range(_TRIES))
    is_dead_end = all(x is None for x in chain(drawn, islice(points.simple(), _TRIES)))
    field.effort.left -= points.spent
    if is_dead_end:
        raise v.Ambiguous(
            f"it fails only if the conditions say nothing of {next(iter(sets))}: if so, give them "
            'a range, as in "1 <= i < n => a[i] <= a[i+1]"'
        )
