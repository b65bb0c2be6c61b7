"""Difference substitution: the choice of quantities that are not negative, for one polynomial."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice
from math import prod
from operator import mul
from random import Random
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

from conjcheck.proofs.checker.polynomials import NOT_NEGATIVE, POSITIVE, Reals, by_differences
from conjcheck.proofs.checker.quotients import Polynomial, Quotient
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.finders.search import Search

_MOST_QUANTITIES, _MOST_BASES, _MOST_ROUNDS, _TEST_POINTS = 7, 12, 12, 40
_SHARE_OF_AN_ATTEMPT = 0.6


class _Form(NamedTuple):
    """A quantity that is not negative, with its slopes in the coordinates and then its constant."""

    value: Quotient
    row: list[fmpq]


def lemma(search: Search, reals: Reals, value: Quotient) -> dict[str, Any]:
    coordinates, terms = _in_coordinates(reals, value)
    forms = _forms(reals, coordinates)
    for quantities, polynomial in (*_on_simplices(terms, forms), *_on_a_box(terms, forms)):
        used = [k for k, degree in enumerate(polynomial.degrees()) if degree > 0] or [0]
        context = fmpq_mpoly_ctx.get([f"t{k + 1}" for k in range(len(used))], "lex")
        polynomial = context.from_dict(
            {tuple(x[k] for k in used): c for x, c in polynomial.terms()}
        )
        if len(used) > _MOST_QUANTITIES or _is_negative_somewhere(polynomial, search):
            continue
        quantities = [quantities[k] for k in used]
        positive = [k for k, x in enumerate(quantities) if reals.signs(x) == POSITIVE]
        for is_weighted in (False, True):
            with suppress(Refusal), search.share(_SHARE_OF_AN_ATTEMPT):
                _, rounds = by_differences(
                    polynomial, positive, _MOST_ROUNDS, is_weighted, search.work
                )
                return {
                    "by": "differences",
                    "quantities": [quantity.node.text() for quantity in quantities],
                    "polynomial": str(polynomial),
                    "rounds": rounds,
                    "weighted": is_weighted,
                }
    raise Refusal("difference substitution does not end")


def _in_coordinates(reals: Reals, value: Quotient) -> tuple[list[Quotient], dict[Any, fmpq]]:
    """Each is a symbol, or the square of one that has no known sign and only even powers."""
    terms = list(reals.ring.terms(value.top))
    conditions = [x for x in reals.given if x.top.total_degree() == 1]
    steps = {}
    for symbol in value.symbols:
        is_even = all(powers.get(symbol, 0) % 2 == 0 for _, powers in terms)
        is_bounded = any(symbol in x.symbols for x in conditions)
        steps[symbol] = 2 if is_even and not is_bounded else 1
    require(0 < len(steps) <= _MOST_QUANTITIES, "there are too many variables")
    coordinates = [reals.ring.of(symbol) ** step for symbol, step in steps.items()]
    return coordinates, {tuple(x.get(s, 0) // steps[s] for s in steps): c for c, x in terms}


def _forms(reals: Reals, coordinates: list[Quotient]) -> list[_Form]:
    found = {}
    places = [next(iter(x.top.monoms())) for x in (*coordinates, reals.one)]
    known = (x * sign for x in reals.given for sign in (1, -1))
    for value in (reals.one, *coordinates, *known):
        if {*value.top.monoms()} <= {*places} and reals.signs(value) in (POSITIVE, NOT_NEGATIVE):
            found[str(value)] = _Form(value, [value.top[place] for place in places])
    return list(found.values())


def _on_simplices(
    terms: dict[Any, fmpq], forms: list[_Form]
) -> Iterator[tuple[list[Quotient], Polynomial]]:
    """Made homogeneous, in as many independent forms as there are coordinates, and one more."""
    size, degree = len(forms[0].row), max(map(sum, terms))
    context = fmpq_mpoly_ctx.get(("t", size), "lex")
    whole = context.from_dict({(*x, degree - sum(x)): c for x, c in terms.items()})
    # A form with several terms, such as a + b - c, says more than those that follow from it.
    forms = sorted(forms, key=lambda form: -len(form.value.top) if form.value.free else -size - 1)
    bases = (x for x in combinations(forms, size) if fmpq_mat([form.row for form in x]).det() != 0)
    for basis in islice(bases, _MOST_BASES):
        inverse = fmpq_mat([form.row for form in basis]).inv().tolist()
        images: list[Polynomial] = [sum(map(mul, row, context.gens())) for row in inverse]
        basis[0].value.ring.work.spend(20 * len(terms))
        yield [form.value for form in basis], whole.compose(*images)


def _on_a_box(
    terms: dict[Any, fmpq], forms: list[_Form]
) -> Iterator[tuple[list[Quotient], Polynomial]]:
    """In Bernstein's basis: homogeneous in the distances to the two ends of each coordinate."""
    count = len(forms[0].row) - 1
    context = fmpq_mpoly_ctx.get(("t", 2 * count), "lex")
    quantities, images = [], []
    for k in range(count):
        own = [x for x in forms if x.row[k] and sum(map(bool, x.row[:-1])) == 1]
        ends = [next((x for x in own if x.row[k] * sign > 0), None) for sign in (1, -1)]
        if count == 1 or ends[0] is None or ends[1] is None:
            return
        inverse = fmpq_mat([[x.row[k], x.row[-1]] for x in (ends[0], ends[1])])
        if inverse.det() == 0:
            return
        quantities += [ends[0].value, ends[1].value]
        t, u = context.gens()[2 * k : 2 * k + 2]
        images.append([a * t + b * u for a, b in inverse.inv().tolist()])
    degrees = [max(x[k] for x in terms) for k in range(count)]
    quantities[0].ring.work.spend(len(terms) * prod(degree + 1 for degree in degrees))
    total = context.constant(0)
    for exponents, coefficient in terms.items():
        parts = zip(images, exponents, degrees, strict=True)
        total += coefficient * prod(
            x**power * one ** (degree - power) for (x, one), power, degree in parts
        )
    yield quantities, total


def _is_negative_somewhere(polynomial: Polynomial, search: Search) -> bool:
    search.work.spend(_TEST_POINTS * (10 + len(polynomial)))
    random, count = Random(0), polynomial.context().nvars()
    values = (0, 1, 2, 9, 10, 10, 11, 30, 1000)
    points = ([fmpq(random.choice(values)) for _ in range(count)] for _ in range(_TEST_POINTS))
    return any(polynomial(*point) < 0 for point in points)
