"""The q-Pochhammer symbol where it is long or infinite, and the basic hypergeometric series."""

from __future__ import annotations

from flint import acb, arb, ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.values import UNIT, ZERO, Value, ball

#: Up to this many factors, the plain product is quicker than a quotient of infinite ones.
_SHORT = 24
#: Euler's series takes over once |a| is below this, where its terms cancel little.
_SMALL = fmpq(1, 4)


def q_pochhammer(field: BallField, a: Value, q: Value, n: Value) -> Value | None:
    """None where the plain product will do."""
    if n == v.INFINITY:
        return _infinite(field, a, q)
    length = v.whole(n)
    if length is None:
        raise v.Undefined("qpochhammer needs an integer or oo")
    if length <= _SHORT:
        return None
    if v.is_exact(a) and v.is_exact(q) and length**2 * v.height(q) <= field.exact_bits:
        return None
    if abs(ball(q)) < 1:
        rest = v.multiply(a, field.power(q, n))
        if abs(ball(rest)) < _SMALL:
            return v.divide(_infinite(field, a, q), _infinite(field, rest, q))
    return _factors(field, a, q, length)[0]


def _factors(field: BallField, a: Value, q: Value, count: int) -> tuple[Value, Value]:
    """The product of some factors, and the `a` of those after them. An exact zero stays one."""
    field.charge(2 * count)
    product, shrinks = acb(1), abs(ball(q)) < 1 or q in (1, -1)
    for _ in range(count):
        if a == UNIT:
            return ZERO, ZERO
        product *= 1 - ball(a)
        a = v.multiply(a, q)
        a = a if shrinks and v.is_exact(a) and a != 0 and abs(ball(a)).upper() >= 1 else ball(a)
    return v.finite(product), a


def _infinite(field: BallField, a: Value, q: Value) -> Value:
    if a == 0:
        return UNIT
    size = abs(ball(q))
    if (v.is_exact(q) and (q * v.conjugate(q)) >= 1) or size >= 1:
        raise v.Divergent("an infinite q-Pochhammer symbol needs |q| < 1")
    if not size < 1:
        raise v.Imprecise("cannot tell whether |q| < 1")
    if q == 0:
        return v.subtract(UNIT, a)
    bound = _SMALL * (1 - size)
    steps = ((bound / ball(a).abs_upper()).log() / size.log()).upper()
    if not steps.is_finite() or steps > 2**40:
        raise v.OutOfEffort("q is too close to the unit circle")
    head, a = _factors(field, a, q, max(0, int(float(steps)) + 1))
    z, base = ball(a), ball(q)
    total, term, power = acb(1), acb(1), acb(1)
    # Each term is at most a quarter of the one before, so the last one bounds the rest.
    while v.magnitude(term) > -ctx.prec:
        field.charge(3)
        term *= -z * power / (1 - power * base)
        total, power = total + term, power * base
    rest = arb(0, term.abs_upper())
    real = z.imag.is_zero() and base.imag.is_zero()
    return v.multiply(head, v.finite(total + acb(rest, 0 if real else rest)))


def q_hypergeometric(field: BallField, a: list[Value], b: list[Value], q: Value, z: Value) -> Value:
    """As Gasper and Rahman define it, with the factor ((−1)^n q^(n(n−1)/2))^(1+s−r)."""
    excess = 1 + len(b) - len(a)
    total: Value = UNIT
    term, power = total, total
    inside = abs(ball(q)) < 1
    if not any(_ends(field, x, q) for x in a) and z != 0:
        if not inside:
            raise v.Undefined("a basic hypergeometric series that does not end needs |q| < 1")
        if excess < 0 or (excess == 0 and abs(ball(z)) >= 1):
            raise v.Divergent("the basic hypergeometric series diverges")
        if any(_ends(field, x, q) for x in b):
            raise v.Undefined("a lower parameter of the basic hypergeometric series is a pole")
        term = power = acb(1)
    while True:
        field.charge(8 * (2 + len(a) + len(b)) + (v.height(term) / 50 if v.is_exact(term) else 0))
        if type(term) is acb and (ratio := _ratio_bound(a, b, q, z, power, excess)) < 1:
            rest = (abs(term) * ratio / (1 - ratio)).upper()
            if v.magnitude(acb(rest)) < max(0, v.magnitude(ball(total))) - ctx.prec:
                real = all(ball(x).imag.is_zero() for x in (*a, *b, q, z))
                return ball(total) + acb(arb(0, rest), 0 if real else arb(0, rest))
        for x in a:
            term = v.multiply(term, v.subtract(UNIT, v.multiply(x, power)))
        term = v.multiply(v.multiply(term, z), field.power(v.negate(power), fmpq(excess)))
        if type(term) is not acb and not term:
            return total
        for x in (q, *b):
            term = v.multiply(term, v.invert(v.subtract(UNIT, v.multiply(x, power))))
        total, power = v.add(total, term), v.multiply(power, q)


def _ends(field: BallField, a: Value, q: Value) -> bool:
    """Whether a is q^(−n)."""
    if not (v.is_exact(a) and v.is_exact(q) and q):
        return bool(a == UNIT)
    steps = -abs(ball(a)).log() / abs(ball(q)).log()
    if steps.is_finite() and (steps < 0 or not steps.contains_integer()):
        return False
    if steps.is_finite() and (n := steps.unique_fmpz()) is not None:
        power = field.power(q, fmpq(-n))
        if v.is_exact(power):
            return bool(power == a)
    for _ in range(2 * v.height(a) + 4):
        if a == UNIT:
            return True
        a *= q
    return False


def _ratio_bound(
    a: list[Value], b: list[Value], q: Value, z: Value, power: Value, excess: int
) -> arb:
    """For all terms from this power of q on."""
    size = abs(ball(power))
    bound = abs(ball(z)) * size ** max(excess, 0)
    for x in a:
        bound *= 1 + abs(ball(x)) * size
    for x in (q, *b):
        least = 1 - abs(ball(x)) * size
        bound /= least if least > 0 else arb(0)
    return bound if excess >= 0 and abs(ball(q)) < 1 else arb(2)
