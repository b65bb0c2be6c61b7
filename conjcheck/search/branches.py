"""The points at which a Python body goes another way, as found by running it on indeterminates."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random

from flint import fmpq

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.protocol import Terms
from conjcheck.arithmetic.values import IMAGINARY, ZERO, Unresolved
from conjcheck.engine.instance import Instance
from conjcheck.engine.witnesses import judge
from conjcheck.formula.syntax import Node, name, number
from conjcheck.results import Witness
from conjcheck.search.points import Points

_MOST_BRANCHES = 6
_MOST_TERMS = 30
_POINTS_ON_EACH = 3
_EFFORT = 1e6


def witness_on_a_branch(
    instance: Instance, polynomials: Sequence[Terms], random: Random
) -> Witness | None:
    effort = Effort(_EFFORT)
    for terms in (each for each in polynomials[:_MOST_BRANCHES] if len(each) <= _MOST_TERMS):
        points = Points(instance, random, [Node("=", (_formula(terms, instance), number(ZERO)))])
        for point in filter(None, (points.drawn(aimed=False) for _ in range(_POINTS_ON_EACH))):
            with suppress(ZeroDivisionError, Unresolved):
                if witness := judge(instance, point, special=True, effort=effort).witness:
                    return witness
    return None


def _formula(terms: Terms, instance: Instance) -> Node:
    bases = [*map(name, instance.unknowns), number(IMAGINARY)]

    def term(exponents: Sequence[int], coefficient: int) -> Node:
        pairs = zip(bases, exponents, strict=True)
        powers = (Node("^", (base, number(fmpq(k)))) for base, k in pairs if k)
        return Node("*", (number(fmpq(coefficient)), *powers))

    return Node("+", tuple(term(*each) for each in terms))
