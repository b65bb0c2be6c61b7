"""The hypergeometric function pFq, whose parameters decide what it even is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count

from flint import acb, fmpq

from conjcheck.analysis.convergence import Behaviour
from conjcheck.analysis.series import series_sum
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.values import UNIT, ZERO, Value, ball, is_nonpositive_integer, whole

_LONGEST_FINITE = 20_000
_LARGEST = 13
_COST = 400


def hyper(field: BallField, top: Sequence[Value], bottom: Sequence[Value], z: Value) -> Value:
    ends, poles = ([-int(x.p) for x in xs if is_nonpositive_integer(x)] for xs in (top, bottom))
    # With equal such parameters, SymPy cancels them and the DLMF cuts the series short.
    if poles and not (ends and min(ends) < min(poles)):
        raise v.Undefined("a lower parameter of hyper is 0 or a negative integer")
    if ends:
        return _polynomial(field, top, bottom, z, min(ends))
    if v.is_exact(z) and not z:
        return UNIT
    excess = len(top) - len(bottom)
    if excess > 1:
        raise v.Undefined("this hypergeometric series diverges")
    size = max(v.magnitude(ball(x)) for x in (*top, *bottom, *([z] if excess < 1 else [UNIT])))
    if size > _LARGEST:
        raise v.Unresolved("an argument of hyper is too large")
    field.charge(_COST * 2 ** max(0, size - 6))
    if excess == 1 and type(z) is fmpq and z == 1:
        margin = v.subtract(reduce(v.add, bottom, ZERO), reduce(v.add, top, ZERO))
        if v.sign(v.real_part(margin)) <= 0:
            raise v.Meaningless("this hypergeometric series diverges at 1")
    if (len(top), len(bottom)) == (2, 1):
        return v.finite(_gauss(top[0], top[1], bottom[0], z))
    if (len(top), len(bottom)) == (1, 1):
        return v.finite(ball(z).hypgeom_1f1(ball(top[0]), ball(bottom[0])))
    if excess == 1 and not bottom:
        return field.power(v.subtract(UNIT, z), v.negate(top[0]))
    if excess == 1 and not abs(ball(z)) < fmpq(9, 10):
        return _near_the_unit_circle(field, top, bottom, z)
    return v.finite(ball(z).hypgeom([*map(ball, top)], [*map(ball, bottom)]))


def _gauss(a: Value, b: Value, c: Value, z: Value) -> Value:
    """Arb must be told which differences are integers: balls around thirds do not show it."""
    differences = {"ab": (a, b), "ac": (a, c), "bc": (b, c), "abc": (v.add(a, b), c)}
    flags = {name: whole(v.subtract(*pair)) is not None for name, pair in differences.items()}
    return ball(z).hypgeom_2f1(ball(a), ball(b), ball(c), **flags)


def _ratio(top: Sequence[Value], bottom: Sequence[Value], z: Value, k: int) -> Value:
    above = reduce(v.multiply, (v.add(a, fmpq(k)) for a in top), z)
    return v.divide(above, reduce(v.multiply, (v.add(b, fmpq(k)) for b in bottom), fmpq(k + 1)))


def _polynomial(
    field: BallField, top: Sequence[Value], bottom: Sequence[Value], z: Value, degree: int
) -> Value:
    if degree > _LONGEST_FINITE:
        raise v.Unresolved("a hypergeometric polynomial's degree is too large")
    total = term = UNIT
    for k in range(degree):
        term = v.multiply(term, _ratio(top, bottom, z, k))
        if v.is_exact(term):
            field.effort.spend(v.height(term) / 30)
            term = term if v.height(term) <= field.exact_bits else ball(term)
        field.charge(15)
        total = v.add(total, term)
    return total


def _near_the_unit_circle(
    field: BallField, top: Sequence[Value], bottom: Sequence[Value], z: Value
) -> Value:
    if abs(ball(z)) > 1:
        raise v.Unresolved("3F2 and higher are computed only for |z| ≤ 1")

    def terms() -> Iterator[acb]:
        term = acb(1)
        for k in count():
            yield term
            field.charge(15)
            term *= ball(_ratio(top, bottom, z, k))

    # Where the series diverges on the circle, the function is its Abel sum.
    reach = max(int(abs(ball(x)).upper().ceil().unique_fmpz()) for x in (*top, *bottom))
    return series_sum(field, terms, Behaviour(converges=True), reach=4 * reach)
