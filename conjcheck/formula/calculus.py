"""Sums, products, integrals and derivatives in a formula."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from itertools import count
from math import comb, factorial
from typing import Any

from flint import acb, arb, ctx, fmpq

from conjcheck.analysis.convergence import behaviour
from conjcheck.analysis.quadrature import sums_by_integral
from conjcheck.analysis.series import MOST_REACH, series_sum, widened
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS, BallField
from conjcheck.arithmetic.values import INFINITY, UNIT, ZERO, Infinity, Value, ball
from conjcheck.formula.evaluation import EMPTY_RANGE, Scope, bounded, evaluate
from conjcheck.formula.integrals import integral
from conjcheck.formula.landmarks import largest_constant, low_degree_parts, settling, solutions
from conjcheck.formula.separation import separated
from conjcheck.formula.syntax import Node
from conjcheck.special.exact_values import integer

_FURTHEST_CHANGE = 50_000
_HIGHEST_ORDER = 40
_MINUS_INFINITY = v.negate(INFINITY)


def _is_stepped(body: Node, variable: str) -> bool:
    return body.any(lambda x: x.kind == "call" and x.label.stepped and variable in x.free)


def _limit(value: Value) -> int:
    try:
        return integer(value)
    except v.Undefined:
        shown = v.text(value, 6)
        raise v.Undefined(f"a sum or product runs to {shown}, which floor() would mend") from None


def _or_infinite(compute: Callable[[], Value], scope: Scope) -> Value:
    """What grows without bound is oo, and may be said to be."""
    try:
        return compute()
    except v.Divergent as error:
        if error.limit is None or scope.varying is not None:
            raise
        scope.conventions.divergence = str(error)
        return error.limit


def _repeated(node: Node, scope: Scope) -> Value:
    """A sum or a product."""
    is_sum = node.kind == "Sum"
    body, *limits = node.parts
    low, high = (evaluate(limit, scope) for limit in limits)
    join, neutral = (v.add, ZERO) if is_sum else (v.multiply, UNIT)
    at = scope.binding(node.label).function_of(body)
    to_infinity, from_infinity = (type(x) is Infinity for x in (high, low))
    if (to_infinity and high != INFINITY) or (from_infinity and low != _MINUS_INFINITY):
        raise v.Undefined("a sum or product must run upwards, from -oo or to oo")
    if to_infinity or from_infinity:
        if is_sum and (simpler := separated(node)) is not node:
            return evaluate(simpler, scope)
        first = 0 if to_infinity and from_infinity else _limit(low if to_infinity else high)
        halves = [(first, 1)] * to_infinity + [(first - to_infinity, -1)] * from_infinity
        parts = [_or_infinite(partial(_infinite, node, scope, at, *x), scope) for x in halves]
        if {INFINITY, _MINUS_INFINITY} <= {x for x in parts if type(x) is Infinity}:
            raise v.Divergent("the series diverges: one half tends to oo, and the other to -oo")
        return reduce(join, parts)
    first, last = _limit(low), _limit(high)
    backwards = last < first - 1
    if backwards:
        if scope.conventions.follows(EMPTY_RANGE):
            return neutral
        first, last = last + 1, first - 1
    if last - first > scope.field.effort.left:
        raise v.OutOfEffort("a sum or product has more terms than the profile allows")
    total: Value = neutral
    for k in range(first, last + 1):
        scope.field.charge(3)
        total = bounded(join(total, at(fmpq(k))), scope.field)
    return total if not backwards else v.negate(total) if is_sum else v.invert(total)


def _infinite(
    node: Node, scope: Scope, at: Callable[[Value], Value], first: int, step: int
) -> Value:
    field, body = scope.field, node.parts[0]

    def term(k: Value) -> Any:
        with field.working_at(ctx.prec, FEW_BITS):
            value = ball(at(v.add(fmpq(first), k if step > 0 else -k)))
        if node.kind == "Sum":
            return value
        if value.is_zero():
            raise _ZeroFactor
        # Any branch will do, since the sum is exponentiated; this one keeps off the cut.
        return v.finite(value.log() if value.real > 0 else (-value).log() + acb(0, arb.pi()))

    # Where a part such as k - 10000 vanishes, the terms may do anything.
    roots = solutions(low_degree_parts([body], node.label), node.label, scope, (0, 1))
    ahead = [
        float((ball(root).real - first) * step) for root in roots if type(root) is not Infinity
    ]
    if max(ahead, default=0) > _FURTHEST_CHANGE:
        raise v.Unresolved(
            f"a series may change its ways after more than {_FURTHEST_CHANGE:,} terms"
        )
    constants = min(MOST_REACH // 2, largest_constant(body, node.label, scope))
    distance = max([min(MOST_REACH, max(map(abs, ahead), default=0)), *ahead])
    reach, smooth = 2 * max(int(distance), constants), not _is_stepped(body, node.label)
    field.estimated, bits = True, settling(body, node.label, scope)
    try:
        try:
            found = behaviour(field, term, bits)
        except v.Divergent as error:
            for k in range(min(reach, MOST_REACH) + 32):  # a pole or a zero factor comes first
                term(fmpq(k))
            if node.kind == "Sum":
                raise
            return _divergent_product(field, term, bits, error)
        by_integral = smooth and not found.oscillates
        total = series_sum(
            field,
            lambda: (term(fmpq(k)) for k in count()),
            found,
            term_at=lambda k: term(fmpq(k)),
            smooth=smooth,
            reach=reach,
            origin=max(0, first * step),
            alternative=partial(sums_by_integral, field, term) if by_integral else None,
        )
    except _ZeroFactor:
        return ZERO
    return total if node.kind == "Sum" else total.exp()


def _divergent_product(
    field: BallField, logarithm: Callable[[Value], Any], bits: int, error: v.Divergent
) -> Value:
    """The limit of the partial products, which may still be 0."""
    try:
        behaviour(field, lambda k: acb(logarithm(k).real), bits)
    except v.Divergent as sizes:
        if sizes.limit == _MINUS_INFINITY:
            return ZERO
    positive = error.limit and all(logarithm(fmpq(k)).imag.is_zero() for k in range(32))
    raise v.Divergent("the product diverges", error.limit if positive else None)


class _ZeroFactor(Exception):
    pass


def _derivative(node: Node, scope: Scope) -> Value:
    body, variable, field = node.parts[0], node.label, scope.field
    order = integer(evaluate(node.parts[1], scope))
    if order < 0:
        raise v.Undefined("a derivative's order must be 0 or more")
    if order > _HIGHEST_ORDER:
        raise v.Unresolved(f"derivatives are computed up to order {_HIGHEST_ORDER}")
    if scope.analytic_in in node.free:
        raise v.Imprecise("a derivative is not known to be analytic in its parameter")
    inner, point, bits = scope.binding(variable), scope.values[variable], ctx.prec
    value = inner.function_of(body)(point)
    if order == 0 or variable not in body.free:
        return ZERO if order else value
    # At a node of an integral, the point itself is only as good as the integral's precision.
    centre = point.mid() if type(point) is acb and scope.varying == variable else point
    scale = min(0, v.magnitude(ball(point))) if type(point) is acb or point else 0
    for shrink in (2, 8, 32):
        radius = arb(2) ** (scale - shrink)
        disc = ball(point) + acb(arb(0, radius), arb(0, radius))
        try:
            bound = ball(replace(inner, analytic_in=variable).function_of(body)(disc)).abs_upper()
        except v.Unresolved:
            continue
        return _by_cauchy(inner.function_of(body), centre, order, radius, bound, scope)
    with field.working_at(bits * (order + 2), FEW_BITS):
        return _by_differences(
            inner.function_of(body), centre, order, fmpq(2) ** (scale - bits), scope
        )


def _by_cauchy(
    f: Callable[[Value], Value], z: Value, order: int, radius: Any, bound: Any, scope: Scope
) -> Any:
    """An enclosure: a mean over a tiny circle, whose error Cauchy's estimates bound."""
    nodes = 2 * order + 2
    shrink = ctx.prec // nodes + 1
    with scope.field.working_at(ctx.prec + order * shrink + 32, FEW_BITS):
        h = radius * arb(2) ** -shrink
        roots = [acb(fmpq(2 * k, nodes)).exp_pi_i() for k in range(nodes)]
        mean = sum(ball(f(ball(z) + h * w)) / w**order for w in roots) / nodes / h**order
        error = arb(0, 2 * bound / radius**order * arb(2) ** (-shrink * nodes))
        result = (mean + acb(error, error)) * factorial(order)
        # Analytic, and real on the real axis around a real point, as far as can be seen.
        real = ball(z).imag.is_zero() and ball(f(ball(z) + arb(0, h))).imag.is_zero()
    return acb(result.real) if real else result


def _by_differences(
    f: Callable[[Value], Value], z: Value, order: int, h: fmpq, scope: Scope
) -> Any:
    """An estimate from either side, and off the real axis also from above."""
    scope.field.estimated = True
    steps = [h, -h, 2 * h] if v.is_real(z) else [h, -h, 2 * h, v.IMAGINARY * h]
    first, *others = (
        sum(
            (-1) ** (order - k) * comb(order, k) * ball(f(v.add(z, step * fmpq(k))))
            for k in range(order + 1)
        )
        / ball(step) ** order
        for step in steps
    )
    spread = acb(max((first - other).abs_upper() for other in others))
    if v.magnitude(spread) > max(v.magnitude(first), 0) - h.height_bits() // 2:
        raise v.Undefined("a function has no derivative there")
    return widened(first, spread)


RULES: dict[str, Callable[[Node, Scope], Value]] = {
    "Sum": _repeated,
    "Product": _repeated,
    "Integral": lambda node, scope: _or_infinite(partial(integral, node, scope), scope),
    "Derivative": _derivative,
}
