"""Counterexamples as stored values, and back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from random import Random
from typing import Any, TypeAlias

from flint import acb, fmpz

from conjcheck.arithmetic import values
from conjcheck.arithmetic.ball_field import BallField, Effort, with_enough_precision
from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.gaussian import parse_exact
from conjcheck.arithmetic.prime_field import PrimeField
from conjcheck.claims.claim import Claim
from conjcheck.claims.domains import stored_form
from conjcheck.claims.text import describe
from conjcheck.engine.instance import Case, Instance
from conjcheck.engine.planning import EXACT
from conjcheck.errors import ClaimError
from conjcheck.formula.evaluation import Scope, evaluate, failures, is_member
from conjcheck.formula.printing import as_text
from conjcheck.formula.reading import read_part
from conjcheck.formula.syntax import Node
from conjcheck.report.model import Witness

#: For each unknown an exact value, a multiple of π, or a closed formula such as sqrt(2).
Point: TypeAlias = Sequence[Any]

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
        certain = field.agreed_digits is None and not field.estimated
        return Judgement(
            _witness(instance, point, field),
            instance.comparisons,
            field.agreed_digits,
            certain,
            field.estimated,
        )

    return with_enough_precision(compute, effort or Effort(inf), instance.claim.digits, precision)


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
    texts = [as_text(x) if isinstance(x, Node) else values.text(x) for x in point]
    inputs = {
        **instance.sizes,
        **instance.grouped(texts),
        **dict(zip(instance.finite_sets, mismatch.case, strict=True)),
    }
    sides = mismatch.comparison.left, mismatch.comparison.right
    estimated = isinstance(field, BallField) and field.estimated
    doubt = _GENERIC if mismatch.comparison.generic else _ESTIMATED if estimated else None
    in_balls = any(type(getattr(side, "raw", None)) is acb for side in sides)
    return Witness(
        size=max(instance.sizes.values(), default=None),
        arithmetic="modular" if modulus else "ball" if in_balls else EXACT,
        inputs={name: stored_form(inputs[name]) for name in instance.claim.parameters},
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


def _parsed(text: Any) -> Any:
    try:
        return parse_exact(text)
    except ValueError:
        return coordinate(read_part(str(text), set()))


def restore(claim: Claim, witness: Witness) -> tuple[Instance, Point, Case]:
    """The claim as it now stands, at the stored values."""
    inputs = witness.inputs
    try:
        if inputs.keys() != claim.parameters.keys():
            raise ValueError(f"its inputs are {', '.join(inputs) or 'none'}")
        for name, size in claim.sizes.items():
            if type(inputs[name]) is not int or inputs[name] not in size.up_to(inputs[name]):
                raise ValueError(f"{name} = {inputs[name]} is not an allowed size")
        instance = Instance(claim, {name: inputs[name] for name in claim.sizes}, Random(0))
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
