"""Counterexamples as stored values, and back."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass
from math import inf
from random import Random
from typing import Any, TypeAlias

from flint import acb, fmpz

from conjcheck.arithmetic import values
from conjcheck.arithmetic.ball_field import BallField, Effort, with_enough_precision
from conjcheck.arithmetic.field import ACTIVE, Field
from conjcheck.arithmetic.gaussian import parse_exact
from conjcheck.arithmetic.prime_field import PrimeField
from conjcheck.claims.claim import Claim
from conjcheck.claims.domains import stored_form
from conjcheck.claims.watch import WATCHER
from conjcheck.engine.instance import Case, Instance
from conjcheck.engine.plan import EXACT
from conjcheck.errors import ClaimError
from conjcheck.formula.evaluation import Scope, SideUndefined, evaluate, failures, is_member
from conjcheck.formula.printing import as_text
from conjcheck.formula.reading import read_part
from conjcheck.formula.syntax import Node
from conjcheck.relations.descriptions import describe
from conjcheck.results import NO_VALUE, Witness

#: For each unknown an exact value, a multiple of π, or a closed formula such as sqrt(2).
Point: TypeAlias = Sequence[Any]

_DIVERGENT = "divergence is judged from values far out, and not proved"
_GENERIC = "the relation speaks of generic values, and fails at random ones"
_ESTIMATED = (
    "a value is an estimate, on which independent methods agree far more closely than the gap"
)


@dataclass(frozen=True)
class Judgement:
    witness: Witness | None
    comparisons: int
    #: To which the sides agreed, where they were not exact.
    digits: int | None = None
    #: Whether every decision was beyond doubt.
    certain: bool = True
    estimated: bool = False


def judge(
    instance: Instance,
    point: Point,
    cases: Sequence[Case] | None = None,
    *,
    special: bool = False,
    effort: Effort | None = None,
    precision: int = 0,
) -> Judgement:
    """Evaluate exactly, or in balls where that cannot be done.

    Raises `ZeroDivisionError` where the claim is undefined, and `Unresolved` at a limit.
    """

    def compute(field: BallField) -> Judgement:
        instance.point = point
        instance.holds(field, resolved(point, field), cases, special=special)
        if instance.mismatch is not None and field.foreign is not None:
            _refuse_if_rounding_decides(instance, point, field, special)
        certain = field.agreed_digits is None and not field.estimated and field.foreign is None
        return Judgement(
            _witness(instance, point, field),
            instance.comparisons,
            field.agreed_digits,
            certain,
            field.estimated,
        )

    return with_enough_precision(compute, effort or Effort(inf), instance.claim.digits, precision)


def _refuse_if_rounding_decides(
    instance: Instance, point: Point, field: BallField, special: bool
) -> None:
    assert instance.mismatch is not None
    mismatch, comparisons = instance.mismatch, instance.comparisons
    instance.holds(field, resolved(point, field), [mismatch.case], special=special, closely=True)
    instance.mismatch, instance.comparisons = mismatch, comparisons
    token = ACTIVE.set(field)
    for side in (mismatch.comparison.left, mismatch.comparison.right):
        WATCHER.measure_integer(values.whole(getattr(side, "raw", None)))
    ACTIVE.reset(token)
    if field.foreign is not None and field.foreign.advice:
        where = f"at {shown(instance, point)}, " if point else ""
        raise ClaimError(f"{where}{field.foreign.what}: {field.foreign.advice}")


def shown(instance: Instance, point: Point) -> str:
    return ", ".join(
        f"{x} = {value_text(value)}" for x, value in zip(instance.unknowns, point, strict=True)
    )


def value_text(value: Any) -> str:
    return as_text(value) if isinstance(value, Node) else values.text(value)


def witness_at(
    instance: Instance,
    point: Point,
    cases: Sequence[Case] | None = None,
    *,
    modulus: tuple[int, int] | None = None,
    special: bool = False,
) -> Witness | None:
    """Say what fails at a point that may not even be admissible."""
    if not admits(instance, point):
        raise values.Undefined("a parameter has a value that the claim excludes")
    if modulus is None:
        return judge(instance, point, cases, special=special).witness
    field = PrimeField(*modulus)
    instance.holds(field, [field.constant(x) for x in point], cases, special=special)
    return _witness(instance, point, field, modulus)


def admits(instance: Instance, point: Point) -> bool:
    def compute(field: BallField) -> bool:
        scope = Scope(field, dict(zip(instance.unknowns, resolved(point, field), strict=True)))
        members = all(is_member(scope.values[x], letter) for x, letter in instance.sets.items())
        return members and not any(any(failures(c, scope, sure=False)) for c in instance.conditions)

    return with_enough_precision(compute, Effort(inf))


def resolved(point: Point, field: BallField) -> list[Any]:
    return [evaluate(x, Scope(field, {})) if isinstance(x, Node) else x for x in point]


def coordinate(formula: Node) -> Any:
    """A closed formula as part of a point: its value, if that is exact."""
    value = with_enough_precision(lambda field: resolved([formula], field)[0], Effort(inf))
    return formula if type(value) is acb else value


def _witness(
    instance: Instance, point: Point, field: Field, modulus: tuple[int, int] | None = None
) -> Witness | None:
    if (mismatch := instance.mismatch) is None:
        return None
    sides = mismatch.comparison.left, mismatch.comparison.right
    estimated = isinstance(field, BallField) and field.estimated
    doubt = _GENERIC if mismatch.is_generic else _ESTIMATED if estimated else None
    doubt = field.foreign.what if field.foreign else doubt
    in_balls = any(type(getattr(side, "raw", None)) is acb for side in sides)
    return Witness(
        size=max(instance.sizes.values(), default=None),
        arithmetic="modular" if modulus else "ball" if in_balls else EXACT,
        inputs=_inputs(instance, point, mismatch.case),
        relation=mismatch.relation._name,
        context={name: describe(value) for name, value in mismatch.relation._context.items()},
        component=mismatch.comparison.component,
        left=describe(sides[0]),
        right=describe(sides[1]),
        certified=doubt is None,
        doubt=doubt,
        place=mismatch.place,
        modulus=None if modulus is None else [str(number) for number in modulus],
    )


def _inputs(instance: Instance, point: Point, case: Case) -> dict[str, Any]:
    inputs = {
        **instance.sizes,
        **instance.grouped(map(value_text, point)),
        **dict(zip(instance.finite_sets, case, strict=True)),
    }
    return {name: stored_form(inputs[name]) for name in instance.claim.parameters}


def witness_of_no_value(instance: Instance, point: Point, error: SideUndefined) -> Witness:
    """For a formula that needs a value where there is none."""
    texts = [
        f"{NO_VALUE}{side}" if isinstance(side, values.Undefined) else values.text(side)
        for side in error.sides
    ]
    diverges = any(isinstance(side, values.Divergent) for side in error.sides)
    return Witness(
        size=max(instance.sizes.values(), default=None),
        arithmetic="ball" if diverges else EXACT,
        inputs=_inputs(instance, point, ()),
        relation=as_text(error.node),
        context={},
        component="",
        left=texts[0],
        right=texts[1] if len(texts) > 1 else f"in {error.node.label}",
        certified=not diverges,
        doubt=_DIVERGENT if diverges else None,
        place=instance.place,
    )


def _parsed(text: Any) -> Any:
    try:
        return parse_exact(text)
    except ValueError:
        return coordinate(read_part(str(text), set()))


def is_in_integers(witness: Witness, names: Set[str]) -> bool:
    return all(re.fullmatch(r"-?\d+", str(witness.inputs[x])) for x in names)


def restore(claim: Claim, witness: Witness) -> tuple[Instance, Point, Case]:
    """The claim as it now stands, at the stored values."""
    inputs = witness.inputs
    try:
        if inputs.keys() != claim.parameters.keys():
            raise ValueError(f"its inputs are {', '.join(inputs) or 'none'}")
        for name, size in claim.sizes.items():
            if type(inputs[name]) is not int or inputs[name] not in size.up_to(inputs[name]):
                raise ValueError(f"{name} = {inputs[name]} is not an allowed size")
        # A witness in integers stays one, where that is the likelier reading.
        likely = claim.likely_integers
        integers = likely if is_in_integers(witness, likely) else set()
        instance = Instance(
            claim, {name: inputs[name] for name in claim.sizes}, Random(0), integers
        )
        point = []
        for name, domain in claim.numeric.items():
            texts: Any = [inputs[name]] if domain.count is None else inputs[name]
            if not isinstance(texts, list) or len(texts) != domain.length(instance.sizes):
                raise ValueError(f"{name} has the wrong number of values")
            point += [_parsed(text) for text in texts]
        case = tuple(each.restore(inputs[name]) for name, each in instance.finite_sets.items())
    except ValueError as error:
        raise ClaimError(f"the witness does not fit the claim's parameters: {error}") from error
    return instance, point, case


def stored_modulus(witness: Witness) -> tuple[int, int] | None:
    if witness.modulus is None:
        return None
    if len(witness.modulus) == 2 and all(text.isdecimal() for text in witness.modulus):
        prime, root = map(int, witness.modulus)
        if fmpz(prime).is_probable_prime() and (root * root + 1) % prime == 0:
            return prime, root
    raise ClaimError("the witness's modulus is not a prime with a square root of -1")
