"""Where two sides that must differ are equal, though no fraction shows it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from flint import acb, arb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.gaussian import parse_exact, parts
from conjcheck.engine.as_written import confirm_hypotheses
from conjcheck.engine.instance import Instance
from conjcheck.engine.witnesses import inputs_at
from conjcheck.errors import ClaimError
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.plain.reader import read_part
from conjcheck.formula.roots import RootOf
from conjcheck.formula.series.rational_functions import rational_functions
from conjcheck.formula.tree import (
    PLAIN,
    Add,
    Call,
    Compare,
    Divide,
    Logical,
    Member,
    Multiply,
    Node,
    Not,
    Numeral,
    Scope,
    call,
    conjuncts,
    difference,
)
from conjcheck.results import AT_A_ROOT, EXACT_TIE, SIGN_CHANGE, Witness
from conjcheck.search.roots import without_abbreviations
from conjcheck.search.space import Point

_PRECISION, _WORK = 1024, 300_000
_HALVINGS = 60
#: The interval of a witness is made this narrow, and then has ends with few digits.
_WIDTH = fmpq(1, 10**6)
_POLISHING_STEPS = 8
#: Sides that agree to this many bits at a polished point are taken to touch.
_TOUCHING_BITS = 200
_LARGEST_RADICAND = 50


def strict_parts(instance: Instance) -> list[Logical]:
    statement = instance.space.statement
    parts = map(_without_not, conjuncts(statement) if statement else [])
    return [x for x in parts if x.relation in ("!=", "<", ">")]


def _without_not(relation: Logical) -> Logical:
    if isinstance(relation, Not) and relation.parts[0].relation == "=":
        return Compare(*relation.parts[0].parts, label="!=")
    return relation


def vanishing_part(relation: Logical) -> Node:
    """What is 0 where the sides of a relation are equal. For |f| > 0, that is f."""
    left, right = relation.parts
    if left.label == 0 or right.label == 0:
        side = right if left.label == 0 else left
        return side.parts[0] if side.calls("Abs") else side
    return difference(left, right)


def _gap(
    instance: Instance,
    relation: Node,
    point: Mapping[str, Any],
    field: BallField,
    x: str | None = None,
) -> Any:
    scope = instance.space.scope_at([point[name] for name in instance.unknowns], field)
    return v.ball(difference(*relation.parts).at(replace(scope, analytic_in=x)))


def sign_change(
    instance: Instance, relation: Logical, point: Mapping[str, Any], x: str, other: fmpq
) -> Witness | None:
    """A root of the difference of the sides, between the value of x and another."""
    field = BallField(_PRECISION // 4, Effort(_WORK))

    def sign(value: fmpq) -> int:
        return v.sign(_gap(instance, relation, {**point, x: value}, field))

    with suppress(v.Undefined, v.Unresolved), field.working_at(field.precision):
        low, high = sorted((point[x], other))
        first = sign(low)
        for _ in range(_HALVINGS):
            if high - low > _WIDTH * min(1, abs(low) + abs(high)):
                middle = _simple_between(low, high)
                low, high = (middle, high) if sign(middle) == first else (low, middle)
        return root_between(instance, relation, {**point, x: low}, x, high)
    return None


def _simple_between(low: fmpq, high: fmpq) -> fmpq:
    scale = fmpq(1)
    while (high - low) * scale < 4:
        scale *= 10
    return fmpq(((low + high) * scale / 2).floor()) / scale


def root_between(
    instance: Instance, relation: Logical, point: Mapping[str, Any], x: str, high: fmpq
) -> Witness | None:
    """The difference must be real and analytic there, and the conditions must hold throughout."""
    field, low = BallField(_PRECISION // 4, Effort(_WORK)), point[x]
    is_plain = all(
        isinstance(y, PLAIN | Call | Abbreviation) for side in relation.parts for y in side.walk()
    )
    with suppress(v.Undefined, v.Unresolved), field.working_at(field.precision):
        ends = [_gap(instance, relation, {**point, x: end}, field) for end in (low, high)]
        whole = {**point, x: acb(arb(low).union(arb(high)))}
        is_real = _gap(instance, relation, whole, field, x).imag.is_zero()
        scope = instance.space.scope_at([whole[name] for name in instance.unknowns], field)
        tests = (
            c for c in instance.space.conditions if not isinstance(c, Member) or c.label in "ZQ"
        )
        is_inside = all(c.is_true(scope) for c in tests)
        if (
            is_plain
            and is_real
            and is_inside
            and v.sign(ends[0]) * v.sign(ends[1]) < 0
            and not field.estimated
        ):
            confirm_hypotheses(instance, [point[name] for name in instance.unknowns], field)
            return Witness(
                size=max(instance.sizes.values(), default=None),
                arithmetic="ball",
                inputs=inputs_at(instance, [point[name] for name in instance.unknowns], ()),
                relation=relation.text(),
                context={x: v.text(high)},
                component=SIGN_CHANGE,
                left=v.text(ends[0], 10),
                right=v.text(ends[1], 10),
                certified=True,
                place=instance.place,
            )
    return None


def touching_point(instance: Instance, relation: Logical, point: Mapping[str, Any], x: str) -> Any:
    """Where the sides touch near a point as x moves: a closed form, a ball, or None."""
    field = BallField(_PRECISION, Effort(_WORK))
    with suppress(v.Undefined, v.Unresolved), field.working_at(_PRECISION):
        place, step = v.ball(point[x]).real, arb(2) ** (-_PRECISION // 4)
        for _ in range(_POLISHING_STEPS):
            below, here, above = (
                _gap(instance, relation, {**point, x: acb(place + k * step)}, field).real
                for k in (-1, 0, 1)
            )
            place = v.finite(
                place - step * (above - below) / (2 * (above - 2 * here + below))
            ).mid()
        is_near = abs(place - v.ball(point[x]).real) < 1e-4 * abs(place)
        size = (
            abs(v.ball(relation.parts[0].at(instance.space.scope_at([*point.values()], field)))) + 1
        )
        is_curved = abs(above - 2 * here + below) > size * step**2 / 1e12
        if is_near and is_curved and abs(here) < size * arb(2) ** -_TOUCHING_BITS:
            return next(_closed_forms(place, field), None) or acb(place)
    return None


def _closed_forms(place: arb, field: BallField) -> Iterator[Any]:
    def fraction(value: arb) -> fmpq | None:
        found = v.nearby_fraction(acb(value + arb(0, 2.0**-100)))
        return found if found is not None and found.q < 10**6 else None

    if (found := fraction(place)) is not None:
        yield found
        return
    e, one = call("E"), Numeral(v.UNIT)
    roots = [call("sqrt", Numeral(fmpq(k))) for k in range(2, _LARGEST_RADICAND)]
    for constant in (
        call("pi"),
        e,
        Divide(one, e),
        call("log", Numeral(fmpq(2))),
        call("sqrt", e),
        *roots,
    ):
        value = v.ball(constant.at(Scope.in_balls(field))).real
        for shift in (
            (fmpq(k, 2) for k in sorted(range(-8, 9), key=abs)) if constant in roots else [v.ZERO]
        ):
            if times := fraction((place - shift) / value):
                multiple = constant if times == 1 else Multiply(Numeral(times), constant)
                yield Add(Numeral(shift), multiple) if shift else multiple
                return


def exact_tie(instance: Instance, point: Point) -> Witness | None:
    """Sides that balls cannot tell apart, and whose difference SymPy reduces to 0."""
    from conjcheck.formula.limits.gruntz import is_exactly_zero  # SymPy is slow to load

    field, named = BallField(_PRECISION, Effort(_WORK)), instance.space.named(point)
    closed = {x: y if isinstance(y, Node) else Numeral(y) for x, y in named.items()}
    for relation in strict_parts(instance):
        with suppress(v.Undefined, v.Unresolved), field.working_at(_PRECISION):
            sides = relation.sides(instance.space.scope_at(point, field))
            is_tie = v.ball(v.subtract(*sides)).contains(0) and not field.estimated
            is_root = is_tie and _is_at_a_root(vanishing_part(relation), closed, field)
            if is_root or (is_tie and is_exactly_zero(vanishing_part(relation).replaced(closed))):
                confirm_hypotheses(instance, point, field)
                return Witness(
                    size=max(instance.sizes.values(), default=None),
                    arithmetic="ball",
                    inputs=inputs_at(instance, point, ()),
                    relation=relation.text(),
                    context={},
                    component=AT_A_ROOT if is_root else EXACT_TIE,
                    left=v.text(sides[0]),
                    right=v.text(sides[1]),
                    certified=True,
                    place=instance.place,
                )
    return None


def _is_at_a_root(node: Node, closed: Mapping[str, Node], field: BallField) -> bool:
    """Whether a variable is, by its very definition, a root of a formula or of a factor of it."""
    for x, root in closed.items():
        if isinstance(root, RootOf) and root.label == x:
            formula = node.replaced({y: value for y, value in closed.items() if y != x})
            with suppress(ClaimError):  # a recurrence cannot be read without its definition
                if _as_read_back(without_abbreviations(formula), x) == _as_read_back(root.body, x):
                    return True
            with suppress(v.Undefined, v.Unresolved):
                whole, factor = rational_functions([formula, root.body], x, Scope.in_balls(field))
                return bool((whole[0] % factor[0]).is_zero())
    return False


def _as_read_back(formula: Node, x: str) -> str:
    """Its text in the form that it has once a stored witness is read."""
    return read_part(formula.text(), {x}).text()


def replayed_equality(instance: Instance, point: Point, stored: Witness) -> Witness | None:
    if stored.component != SIGN_CHANGE:
        return exact_tie(instance, point)
    named = instance.space.named(point)
    ends = [(x, parts(parse_exact(text))[0]) for x, text in stored.context.items() if x in named]
    found = (
        root_between(instance, relation, named, *end)
        for relation in strict_parts(instance)
        for end in ends
    )
    return next(filter(None, found), None)
