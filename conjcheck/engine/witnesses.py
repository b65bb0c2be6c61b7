"""Counterexamples as stored values, and back."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any

from flint import fmpz

from conjcheck.arithmetic.field import Field, RationalField
from conjcheck.arithmetic.gaussian import Exact, exact_text, parse_exact
from conjcheck.arithmetic.prime_field import PrimeField
from conjcheck.claims.claim import Claim
from conjcheck.claims.domains import stored_form
from conjcheck.claims.text import describe
from conjcheck.engine.instance import Case, Instance
from conjcheck.engine.planning import EXACT
from conjcheck.errors import ClaimError
from conjcheck.report.model import Witness


def witness_at(
    instance: Instance,
    point: Sequence[Exact],
    cases: Sequence[Case] | None = None,
    *,
    modulus: tuple[int, int] | None = None,
    special: bool = False,
) -> Witness | None:
    """Evaluate exactly, and say what fails. Raises `ZeroDivisionError` at a pole."""
    field: Field = RationalField() if modulus is None else PrimeField(*modulus)
    if not instance.admits(point):
        raise ZeroDivisionError("a parameter has a value that the claim excludes")
    instance.holds(field, [field.constant(x) for x in point], cases, special=special)
    if (mismatch := instance.mismatch) is None:
        return None
    values = {
        **instance.sizes,
        **instance.grouped(map(exact_text, point)),
        **dict(zip(instance.finite_sets, mismatch.case, strict=True)),
    }
    return Witness(
        size=max(instance.sizes.values(), default=None),
        arithmetic=EXACT if modulus is None else "modular",
        inputs={name: stored_form(values[name]) for name in instance.claim.parameters},
        relation=mismatch.relation._name,
        context={name: describe(value) for name, value in mismatch.relation._context.items()},
        component=mismatch.comparison.component,
        left=describe(mismatch.comparison.left),
        right=describe(mismatch.comparison.right),
        certified=not mismatch.comparison.generic,
        place=mismatch.place,
        modulus=None if modulus is None else [str(number) for number in modulus],
    )


def restore(claim: Claim, witness: Witness) -> tuple[Instance, list[Exact], Case]:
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
        for name, domain in claim.generics.items():
            texts: Any = [inputs[name]] if domain.count is None else inputs[name]
            if not isinstance(texts, list) or len(texts) != domain.length(instance.sizes):
                raise ValueError(f"{name} has the wrong number of values")
            point += [parse_exact(text) for text in texts]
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
