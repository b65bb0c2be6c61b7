"""Counterexamples as stored values, and back."""

from __future__ import annotations

from contextlib import suppress
from random import Random
from typing import Any

from flint import acb, fmpz

from conjcheck.arithmetic import values
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.gaussian import parse_exact
from conjcheck.claims.claim import Claim
from conjcheck.claims.domains import Searchable, stored_form
from conjcheck.engine.instance import Case, Instance
from conjcheck.engine.plan import EXACT, SERIES
from conjcheck.errors import ClaimError
from conjcheck.formula.families import family_of
from conjcheck.formula.plain.reader import read_part
from conjcheck.formula.tree import (
    SideUndefined,
)
from conjcheck.relations.descriptions import describe
from conjcheck.results import NO_VALUE, Witness
from conjcheck.search.points import Points
from conjcheck.search.space import Point, coordinate, value_text

_DRAWS = 20
_DIVERGENT = "divergence is judged from values far out, and not proved"
_GENERIC = "the relation speaks of generic values, and fails at random ones"
_ESTIMATED = (
    "a value is an estimate, on which independent methods agree far more closely than the gap"
)


def witness_of_mismatch(
    instance: Instance, point: Point, field: Field, modulus: tuple[int, int] | None = None
) -> Witness | None:
    if (mismatch := instance.mismatch) is None:
        return None
    sides = mismatch.comparison.left, mismatch.comparison.right
    doubt = _GENERIC if mismatch.is_generic else None
    if doubt is None and isinstance(field, BallField) and field.estimated:
        doubt = field.doubt or _ESTIMATED
    doubt = field.foreign.what if field.foreign else doubt
    in_balls = any(type(getattr(side, "raw", None)) is acb for side in sides)
    context = {**instance.matrices, **mismatch.relation._context}
    sets = instance.finite_sets.items()
    return Witness(
        graphs=[x for x, each in sets if isinstance(each, Searchable) and each.holds_graphs],
        size=max(instance.sizes.values(), default=None),
        arithmetic="modular" if modulus else "ball" if in_balls else EXACT,
        inputs=inputs_at(instance, point, mismatch.case),
        relation=mismatch.relation._name,
        context={name: describe(value) for name, value in context.items()},
        component=mismatch.comparison.component,
        left=describe(sides[0]),
        right=describe(sides[1]),
        certified=doubt is None,
        doubt=doubt,
        place=mismatch.place,
        code=mismatch.code,
        modulus=None if modulus is None else [str(number) for number in modulus],
    )


def inputs_at(instance: Instance, point: Point, case: Case) -> dict[str, Any]:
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
        inputs=inputs_at(instance, point, ()),
        relation=error.node.text(),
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


def fits_every_reading(claim: Claim, witness: Witness) -> bool:
    """Whether it also meets what the author may have taken for granted."""
    if not claim.granted or witness.arithmetic == SERIES:
        return True
    with suppress(ClaimError, values.Unresolved):
        instance, point, _ = restore(claim.tamed, witness)
        return instance.space.admits(point)
    return False


def restore(claim: Claim, witness: Witness) -> tuple[Instance, Point, Case]:
    """The claim as it now stands, at the stored values."""
    inputs = witness.inputs
    try:
        for name, size in claim.sizes.items():
            if type(inputs.get(name)) is not int or inputs[name] not in size.up_to(inputs[name]):
                raise ValueError(f"{name} = {inputs.get(name)} is not an allowed size")
        instance = Instance(claim, {name: inputs[name] for name in claim.sizes}, Random(0))
        inputs = _with_all_entries(instance, inputs)
        if inputs.keys() != instance.claim.parameters.keys():
            raise ValueError(f"its inputs are {', '.join(inputs) or 'none'}")
        point = []
        for name, domain in instance.claim.numeric.items():
            texts: Any = [inputs[name]] if domain.count is None else inputs[name]
            if not isinstance(texts, list) or len(texts) != domain.length(instance.sizes):
                raise ValueError(f"{name} has the wrong number of values")
            point += [_parsed(text) for text in texts]
        case = tuple(each.restore(inputs[name]) for name, each in instance.finite_sets.items())
    except ValueError as error:
        raise ClaimError(f"the witness does not fit the claim's parameters: {error}") from error
    return instance, point, case


def _with_all_entries(instance: Instance, inputs: dict[str, Any]) -> dict[str, Any]:
    """A stored witness may lack entries that only the conditions speak of. They are drawn."""
    lacking = instance.claim.parameters.keys() - inputs.keys()
    if not lacking or instance.claim.written is None or any(x == family_of(x) for x in lacking):
        return inputs
    given = {x: _parsed(inputs[x]) for x in instance.unknowns if x in inputs}
    points = Points(instance.space, Random(0))
    for point in filter(None, (points.given(given) for _ in range(_DRAWS))):
        return {x: value_text(y) for x, y in instance.space.named(point).items()} | inputs
    return inputs


def stored_modulus(witness: Witness) -> tuple[int, int] | None:
    if witness.modulus is None:
        return None
    if len(witness.modulus) == 2 and all(text.isdecimal() for text in witness.modulus):
        prime, root = map(int, witness.modulus)
        if fmpz(prime).is_probable_prime() and (root * root + 1) % prime == 0:
            return prime, root
    raise ClaimError("the witness's modulus is not a prime with a square root of -1")
