"""The points at which a Python body goes another way, as found by running it on indeterminates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from flint import fmpq

from conjcheck.arithmetic.protocol import Terms
from conjcheck.arithmetic.values import IMAGINARY, ZERO
from conjcheck.formula.tree import (
    Add,
    Compare,
    Multiply,
    Name,
    Node,
    Numeral,
    Power,
)
from conjcheck.search.points import Points
from conjcheck.search.space import Point, Space

_MOST_BRANCHES = 6
_MOST_TERMS = 30
_POINTS_ON_EACH = 3


def points_on_branches(
    space: Space, polynomials: Sequence[Terms], random: Random
) -> Iterator[Point]:
    for terms in (each for each in polynomials[:_MOST_BRANCHES] if len(each) <= _MOST_TERMS):
        equation = Compare(_formula(terms, space), Numeral(ZERO), label="=")
        points = Points(space.where(equation), random)
        yield from filter(None, (points.drawn(aimed=False) for _ in range(_POINTS_ON_EACH)))


def _formula(terms: Terms, space: Space) -> Node:
    bases = [*map(Name, space.sets), Numeral(IMAGINARY)]

    def term(exponents: Sequence[int], coefficient: int) -> Node:
        pairs = zip(bases, exponents, strict=True)
        powers = (Power(base, Numeral(fmpq(k))) for base, k in pairs if k)
        return Multiply(Numeral(fmpq(coefficient)), *powers)

    return Add(*(term(*each) for each in terms))
