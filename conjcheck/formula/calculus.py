"""Sums, products, integrals and derivatives in a formula."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from itertools import count, pairwise
from math import comb, factorial
from typing import Any

from flint import acb, arb, ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.arithmetic.values import INFINITY, UNIT, ZERO, Infinity, Value, ball
from conjcheck.formula.evaluation import Scope, bounded, evaluate
from conjcheck.formula.exact_values import integer
from conjcheck.formula.landmarks import largest_constant, low_degree_parts, solutions
from conjcheck.formula.quadrature import End, estimated_integral
from conjcheck.formula.series import GUARD_BITS, MOST_REACH, series_sum, widened
from conjcheck.formula.syntax import Node, number

_MOST_SPLITS = 40
_HIGHEST_ORDER = 40
_MINUS_INFINITY = v.negate(INFINITY)


def _is_stepped(body: Node, variable: str) -> bool:
    return body.any(lambda x: x.kind == "call" and x.label.stepped and variable in x.free)


def _repeated(node: Node, scope: Scope) -> Value:
    """A sum or a product."""
    body, *limits = node.parts
    low, high = (evaluate(limit, scope) for limit in limits)
    is_sum = node.kind == "Sum"
    join, neutral = (v.add, ZERO) if is_sum else (v.multiply, UNIT)
    at = scope.binding(node.label).function_of(body)
    to_infinity, from_infinity = (type(x) is Infinity for x in (high, low))
    if (to_infinity and high != INFINITY) or (from_infinity and low != _MINUS_INFINITY):
        raise v.Undefined("a sum or product must run upwards, from -oo or to oo")
    if to_infinity or from_infinity:
        first = 0 if to_infinity and from_infinity else integer(low if to_infinity else high)
        halves = [(first, 1)] * to_infinity + [(first - to_infinity, -1)] * from_infinity
        return reduce(join, (_infinite(node, scope, at, *half) for half in halves))
    first, last = integer(low), integer(high)
    backwards = last < first - 1
    if backwards:
        if scope.met_reversed is not None:
            scope.met_reversed.append(True)
        if scope.reversed_is_empty:
            return neutral
        first, last = last + 1, first - 1
    if last - first > scope.field.effort.left:
        raise v.Unresolved("a sum or product has more terms than the profile allows")
    total: Value = neutral
    for k in range(first, last + 1):
        scope.field.charge(3)
        total = bounded(join(total, at(fmpq(k))), scope.field)
    return total if not backwards else v.negate(total) if is_sum else v.invert(total)


def _infinite(
    node: Node, scope: Scope, at: Callable[[Value], Value], first: int, step: int
) -> Value:
    field, body = scope.field, node.parts[0]

    def term(k: int) -> Any:
        with field.working_at(ctx.prec, FEW_BITS):
            value = ball(at(fmpq(first + step * k)))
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
    if max(ahead, default=0) > MOST_REACH:
        raise v.Unresolved(f"a series may change its behaviour after more than {MOST_REACH} terms")
    distance = min(MOST_REACH, max(map(abs, ahead), default=0))
    try:
        total = series_sum(
            field,
            lambda: map(term, count()),
            term_at=term,
            smooth=not _is_stepped(body, node.label),
            reach=2
            * max(int(distance), min(MOST_REACH // 2, largest_constant(body, node.label, scope))),
        )
    except _ZeroFactor:
        return ZERO
    return total if node.kind == "Sum" else total.exp()


class _ZeroFactor(Exception):
    pass


def _integral(node: Node, scope: Scope) -> Value:
    body, *limits = node.parts
    field, inner = scope.field, scope.binding(node.label)
    if scope.analytic_in in node.free:
        raise v.Imprecise("an integral is not known to be analytic in its parameter")
    low, high = (evaluate(limit, scope) for limit in limits)
    if type(low) is not acb and type(low) is type(high) and low == high:
        return ZERO
    at = inner.function_of(body)

    def f(x: Any) -> Any:
        with field.working_at(ctx.prec, FEW_BITS):
            return ball(at(x))

    def end(limit: Node) -> End:
        return lambda: evaluate(limit, scope)

    total: Value = ZERO
    ends = [limits[0], *map(number, _splits(node, scope, low, high)), limits[1]]
    is_finite = Infinity not in (type(low), type(high))
    if is_finite and (whole := _enclosed(node, inner, ball(low), ball(high))) is not None:
        return whole
    for start, stop in pairwise(map(end, ends)):
        if type(start()) is Infinity:
            total = v.subtract(total, estimated_integral(field, f, stop, start))
        else:
            total = v.add(total, estimated_integral(field, f, start, stop))
    return total


def _splits(node: Node, scope: Scope, low: Value, high: Value) -> list[Value]:
    """Points inside a real range where the integrand may have a kink, a peak or a singularity."""
    both_infinite = type(low) is Infinity and type(high) is Infinity
    linear = low_degree_parts(node.parts[:1], node.label)
    levels: list[Value] = [ZERO]
    if _is_stepped(node.parts[0], node.label) and Infinity not in (type(low), type(high)):
        # floor(x) steps at the integers, and |sin(x)| has kinks at multiples of π/2.
        steps = [fmpq(sign * k) for k in range(1, _MOST_SPLITS) for sign in (1, -1)]
        circular = node.any(lambda x: x.kind == "call" and x.label.name in ("sin", "cos"))
        levels += [v.Pi(k / 2) for k in steps] if circular else steps
    roots = solutions(linear, node.label, scope, levels) + [ZERO] * both_infinite
    inside = {}
    for root in roots:
        try:
            root = v.real_part(root) if type(root) is acb and root.imag.is_zero() else root
            rising = v.sign(v.subtract(root, low))
            if rising and rising == v.sign(v.subtract(high, root)):
                inside[rising * float(ball(root).real)] = root
        except (v.Undefined, v.Imprecise):
            continue
    if both_infinite and not inside:
        return [ZERO]
    return [inside[place] for place in sorted(inside)[:_MOST_SPLITS]]


def _enclosed(node: Node, inner: Scope, a: Any, b: Any) -> Any | None:
    """Arb's rigorous integration, for an integrand that is analytic along the whole path."""
    body, field = node.parts[0], inner.field
    checked = replace(inner, analytic_in=node.label).function_of(body)
    plain = inner.function_of(body)
    was_estimated, field.estimated = field.estimated, False
    failure: list[Exception] = []

    def integrand(x: Any, analytic: bool) -> Any:
        # No exception may cross Arb's C code.
        try:
            field.charge(6)
            return acb("nan") if failure else ball((checked if analytic else plain)(x))
        except (v.Undefined, v.Imprecise):
            return acb("nan")
        except Exception as error:
            failure.extend(
                [error] if field.effort.left < 0 or not isinstance(error, v.Unresolved) else []
            )
            return acb("nan")

    with field.working_at(ctx.prec, FEW_BITS):
        samples = [integrand(a + (b - a) * fmpq(k, 7), True) for k in range(8)]
        result = None
        if all(sample.is_finite() for sample in samples) and not field.estimated:
            tolerance = arb(2) ** (max(map(v.magnitude, samples)) + v.magnitude(b - a) - ctx.prec)
            result = acb.integral(integrand, a, b, abs_tol=tolerance, eval_limit=12 * ctx.prec)
            wide = not result.is_finite() or result.rad() > tolerance * 2**GUARD_BITS
            result = None if wide or field.estimated else result
    field.estimated |= was_estimated
    if failure:
        raise failure[0]
    return result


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
    "Integral": _integral,
    "Derivative": _derivative,
}
