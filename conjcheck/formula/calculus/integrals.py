"""The integrals in a formula: exactly, enclosed by Arb, or else estimated piece by piece."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial, reduce
from itertools import pairwise
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_poly

from conjcheck.analysis import quadrature
from conjcheck.analysis.convergence import Behaviour, behaviour
from conjcheck.analysis.cubature import coarse_integral
from conjcheck.analysis.quadrature import End
from conjcheck.analysis.series import GUARD_BITS
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.arithmetic.values import INFINITY, UNIT, ZERO, Infinity, Value, ball
from conjcheck.formula.calculus.breakpoints import (
    TooManySteps,
    breakpoints,
    degrees_of_waves,
    frequency,
    indicators,
    period_of_sines,
    period_of_steps,
)
from conjcheck.formula.calculus.infinite import or_infinite
from conjcheck.formula.calculus.landmarks import low_degree_parts, settling, solutions
from conjcheck.formula.calculus.separation import is_nested, separated, terms_of
from conjcheck.formula.tree import (
    Add,
    Binder,
    Divide,
    Multiply,
    Name,
    Node,
    Numeral,
    Power,
    Scope,
    difference,
    symbol_latex,
)
from conjcheck.formula.tree.operations import last_factor_latex

#: Arb's own work on its Gauss-Legendre nodes, for each cubed bit of precision.
_COST_OF_NODES = 4e-5
_HIGHEST_EXACT_DEGREE = 24
#: Periods that are integrated one by one, after which a short rule is enough for each.
_FIRST_PERIODS = 32
#: Divided by the frequency, a step at which samples fall on no pattern of a sine.
_IRREGULAR_STEP = fmpq(1597, 987)


class Integral(Binder):
    """The integrand, and the two ends of a straight path."""

    index_set = "R"

    @property
    def is_estimated(self) -> bool:
        return super().is_estimated or self.body.degree(self.label) is None

    def compute(self, scope: Scope) -> Value:
        if scope.is_formal(self):
            return scope.calculator.expanded(self, scope)
        return or_infinite(partial(_integral, self, scope), scope)

    def degree_from(self, variables: Sequence[str]) -> int | None:
        outer = self.body.degree(*(x for x in variables if x != self.label))
        inner, low, high = (
            self.body.degree(self.label),
            *(x.degree(*variables) for x in self.parts[1:]),
        )
        if outer is None or inner is None or low is None or high is None or self.is_estimated:
            return None
        return outer + (inner + 1) * max(low, high)

    def as_text(self) -> str:
        body, low, high = (part.text() for part in self.parts)
        return f"Integral({body}, ({self.label}, {low}, {high}))"

    def as_latex(self) -> str:
        low, high = (part.latex() for part in self.parts[1:])
        body = last_factor_latex(self.body)
        return rf"\int_{{{low}}}^{{{high}}} {body} \, d{symbol_latex(self.label)}"


def _integral(node: Integral, scope: Scope) -> Value:
    if not scope.has_balls:
        raise v.Unsupported("it has no integrals")
    if scope.analytic_in in node.free:
        raise v.Imprecise("an integral is not known to be analytic in its parameter")
    if (simpler := separated(node)) is not node:
        return simpler.at(scope)
    if (shifted := _through_the_origin(node, scope)) is not None:
        return shifted.at(scope)
    body, *limits = node.parts
    low, high = (limit.at(scope) for limit in limits)
    if type(low) is not acb and type(low) is type(high) and low == high:
        return ZERO
    is_finite = Infinity not in (type(low), type(high))
    order = body.degree(node.label)
    if is_finite and order is not None and order <= _HIGHEST_EXACT_DEGREE:
        return _of_polynomial(body.as_function(scope.binding(node.label)), order, low, high)
    is_multiple = scope.integrating or is_nested(node)
    inner = replace(scope.binding(node.label), integrating=is_multiple)
    may_enclose = is_finite and not is_multiple
    if may_enclose and (whole := _enclosed(node, inner, ball(low), ball(high))) is not None:
        return whole
    start, stop = (_end(limit, scope) for limit in limits)
    return _Estimator(body, node.label, inner).between(start, stop)


def _through_the_origin(node: Integral, scope: Scope) -> Node | None:
    """The path from c − i∞ to c + i∞ goes through c, though c + i∞ has the value i∞."""
    offsets = []
    for limit in node.parts[1:]:
        terms = limit.parts if isinstance(limit, Add) else [limit]
        finite = [x for x in terms if not x.any(lambda y: y.calls("oo"))]
        if 0 < len(finite) < len(terms):
            offsets.append(Add(*finite))
    if not offsets:
        return None
    offset, x = offsets[0], node.label
    if any(other.text() != offset.text() for other in offsets):
        raise v.Unresolved("the two ends of an infinite path lie on different lines")
    ends = [_without(limit, offset) for limit in node.parts[1:]]
    fresh = node.renamed(x, f"{x}_") if x in offset.free else node
    body = fresh.parts[0].replaced({fresh.label: Add(Name(fresh.label), offset)})
    return fresh.rebuilt([body, *ends])


def _without(limit: Node, offset: Node) -> Node:
    terms = limit.parts if isinstance(limit, Add) else [limit]
    infinite = [x for x in terms if x.any(lambda y: y.calls("oo"))]
    return Add(*infinite) if infinite else difference(limit, offset)


def _end(limit: Node, scope: Scope) -> End:
    return lambda: limit.at(scope)


def _of_polynomial(f: Callable[[Value], Value], order: int, low: Value, high: Value) -> Value:
    length = v.subtract(high, low)
    terms = (
        v.multiply(weight, f(v.add(low, v.multiply(length, share))))
        for share, weight in _interpolatory_rule(order)
    )
    return v.multiply(length, reduce(v.add, terms))


@cache
def _interpolatory_rule(order: int) -> list[tuple[fmpq, fmpq]]:
    """Rational nodes and weights on [0, 1], exact up to this degree."""
    nodes = [fmpq(k + 1, order + 2) for k in range(order + 1)]
    product = reduce(lambda p, x: p * fmpq_poly([-x, 1]), nodes, fmpq_poly([1]))
    bases = [product // fmpq_poly([-x, 1]) for x in nodes]
    return [(x, basis.integral()(1) / basis(x)) for x, basis in zip(nodes, bases, strict=True)]


class _Estimator:
    def __init__(self, body: Node, variable: str, scope: Scope, *, inverted: bool = False) -> None:
        self._body, self._variable, self._scope, self._field = body, variable, scope, scope.field
        self._at, self._inverted = body.as_function(scope), inverted
        self._has_steps = any(each.is_step for each in indicators(body, variable))
        #: Without the variable, for what is constant in it.
        self._outer = replace(scope, varying=None, steady=None)

    def between(self, start: End, stop: End) -> Value:
        if type(start()) is Infinity:
            if type(stop()) is not Infinity:
                return self._sum([(-1, lambda: self.between(stop, start))])
            halves = ((-1, start), (1, stop))
            return self._sum([(k, partial(self.between, lambda: ZERO, x)) for k, x in halves])
        if type(stop()) is Infinity and not self._scope.integrating:
            period = self._period(period_of_steps)
            if period is not None and v.is_real(start()) and v.is_real(stop()):
                return self._periodic(start, stop(), period)
        try:
            inside = breakpoints(self._body, self._variable, self._outer, start(), stop())
        except TooManySteps:
            return self._by_inversion(start, stop)
        pieces = pairwise([start, *inside, stop])
        return self._sum([(1, partial(self._piece, a, b)) for a, b in pieces])

    def _period(self, find: Callable[[Node, str, Scope], Value | None]) -> End | None:
        at_precision = cache(lambda bits: find(self._body, self._variable, self._outer))
        return None if at_precision(ctx.prec) is None else lambda: at_precision(ctx.prec)

    def _substituted(self, x: Node, rate: Node) -> _Estimator:
        """With a formula in the variable in place of it, times that formula's derivative."""
        body = Multiply(self._body.replaced({self._variable: x}), rate)
        return _Estimator(body, self._variable, replace(self._scope, steady={}), inverted=True)

    def _by_root(self, power: int, start: End, end: Infinity) -> Value:
        """With x = t^(1/d), which makes a plain sine of sin(x^d)."""
        if not v.is_real(end) or v.sign(start()) == -v.sign(end):
            raise v.Unresolved("an integrand oscillates ever faster")
        t = Name(self._variable)
        x = Multiply(Numeral(end.direction), Power(t, Numeral(fmpq(1, power))))
        rate = Divide(x, Multiply(Numeral(fmpq(power)), t))
        return self._substituted(x, rate).between(
            lambda: self._field.power(v.multiply(start(), end.direction), fmpq(power)),
            lambda: INFINITY,
        )

    def _term_by_term(self, terms: Sequence[Node], start: End, end: Infinity) -> Value:
        """Each kind of wave needs a rule of its own. Near the start, the terms stay together."""

        def cut() -> Value:
            return v.add(start(), end.direction)

        total = self.between(start, cut)
        for term in terms:
            estimator = _Estimator(term, self._variable, replace(self._scope, steady={}))
            try:
                total = v.add(total, estimator.between(cut, lambda: end))
            except v.Divergent:
                raise v.Unresolved("the terms of an integrand converge only together") from None
        return total

    def _f(self, x: Any) -> Any:
        with self._field.working_at(ctx.prec, FEW_BITS):
            return ball(self._at(x))

    def _sum(self, parts: list[tuple[int, Callable[[], Value]]]) -> Value:
        """It diverges to oo only if no part goes another way."""
        total: Value = ZERO
        divergent, unresolved = [], None
        for sign, part in parts:
            try:
                total = v.add(total, v.multiply(fmpq(sign), part()))
            except v.Divergent as error:
                divergent.append((str(error), error.limit and v.multiply(fmpq(sign), error.limit)))
            except v.OutOfEffort:
                raise
            except v.Unresolved as error:
                unresolved = error
        if divergent:
            limits = {limit for _, limit in divergent}
            raise v.Divergent(divergent[0][0], limits.pop() if len(limits) == 1 else None)
        if unresolved is not None:
            raise unresolved
        return total

    def _behaviour(self, f: quadrature.Integrand, rate: fmpq | None = None) -> Behaviour:
        self._field.estimated = True
        bits = settling(self._body, self._variable, self._outer)
        return behaviour(self._field, f, bits, _IRREGULAR_STEP / (rate or 1))

    def _outwards(self, start: End, end: Infinity) -> quadrature.Integrand:
        return lambda x: (
            self._f(ball(start()) + ball(end.direction) * ball(x)) * ball(end.direction)
        )

    def _piece(self, start: End, stop: End) -> Value:
        field, end = self._field, stop()
        if self._scope.integrating:
            return coarse_integral(field, self._f, start(), end)
        if self._has_steps and type(end) is not Infinity:
            smooth = quadrature.over_smooth_segment(field, self._f, ball(start()), ball(end))
            if smooth is not None:
                return smooth
        oscillating: list[bool] = []

        def towards(near: End, far: End, sign: int) -> Value:
            def inverted(t: Value) -> Any:
                length = (
                    ball(far().direction) if type(far()) is Infinity else ball(far()) - ball(near())
                )
                return self._f(ball(near()) + length / ball(t)) * (sign * length) / ball(t) ** 2

            try:
                found = self._behaviour(inverted)
            except v.Divergent as error:
                place = f"{self._variable} = {v.text(near(), 6)}"
                raise v.Divergent(f"the integral diverges at {place}", error.limit) from None
            oscillating.append(found.oscillates and not found.is_fast)
            return ZERO

        def to_infinity() -> Value:
            f, rate = self._outwards(start, end), frequency(self._body, self._variable, self._outer)
            tails.append((f, self._behaviour(f, rate), rate, self._period(period_of_sines)))
            return ZERO

        tails: list[tuple[Any, Behaviour, fmpq | None, End | None]] = []
        last = to_infinity if type(end) is Infinity else lambda: towards(stop, start, -1)
        self._sum([(1, lambda: towards(start, stop, 1)), (1, last)])
        if any(oscillating) and not self._inverted:
            return self._by_inversion(start, stop)
        if tails and not tails[0][1].is_fast:
            degrees = degrees_of_waves(self._body, self._variable)
            if len(degrees) > 1 and len(terms := terms_of(self._body)) > 1:
                return self._term_by_term(terms, start, end)
            if len(degrees) == 1 and (power := degrees.pop()) and power > 1:
                return self._by_root(power, start, end)
        if tails:
            return quadrature.to_infinity(field, *tails[0])
        return quadrature.over_segment(field, self._f, start, stop)

    def _by_inversion(self, start: End, stop: End) -> Value:
        """With x = 1/t from 0, where steps or oscillations pile up."""
        low, high = start(), stop()
        if self._inverted or low != 0 or not v.is_real(high):
            raise v.Unresolved("an integrand has steps or oscillations without end, and no period")
        if type(high) is Infinity:
            unit = high.direction
            halves = ((lambda: ZERO, lambda: unit), (lambda: unit, stop))
            return self._sum([(1, partial(self.between, *ends)) for ends in halves])
        x = Divide(Numeral(UNIT), Name(self._variable))
        return self._substituted(x, Multiply(x, x)).between(
            lambda: v.invert(stop()), lambda: v.multiply(INFINITY, high)
        )

    def _periodic(self, start: End, end: Infinity, period: End) -> Value:
        body, variable, outer = self._body, self._variable, self._outer

        def after(periods: int) -> End:
            return lambda: v.add(start(), v.multiply(period(), end.direction * fmpq(periods)))

        # A kink that does not recur, as that of |x - 100|, must lie among the first periods.
        marks = solutions(low_degree_parts([body], variable), variable, outer)
        ahead = [
            float(((ball(x) - ball(start())) / ball(period())).real) * v.sign(end) for x in marks
        ]
        first = _FIRST_PERIODS + int(max([0, *ahead]))
        if not self._behaviour(
            self._outwards(start, end), frequency(body, variable, outer)
        ).converges:
            raise v.Unresolved("it cannot be told whether an integral with steps converges")
        origin = after(first)
        steps = [
            (abs(ball(x()) - ball(origin())) / ball(period()).real).mid()
            for x in breakpoints(body, variable, outer, origin(), after(first + 1)())
        ]
        head = self._sum([(1, partial(self.between, after(k), after(k + 1))) for k in range(first)])
        f = self._outwards(origin, end)
        return v.add(head, quadrature.over_periods(self._field, f, period, steps, first))


def _enclosed(node: Node, inner: Scope, a: Any, b: Any) -> Any | None:
    """Arb's rigorous integration, for an integrand that is analytic along the whole path."""
    body, field = node.parts[0], inner.field
    checked = body.as_function(replace(inner, analytic_in=node.label))
    plain = body.as_function(inner)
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
            field.effort.spend(ctx.prec**3 * _COST_OF_NODES)
            result = acb.integral(integrand, a, b, abs_tol=tolerance, eval_limit=12 * ctx.prec)
            wide = not result.is_finite() or result.rad() > tolerance * 2**GUARD_BITS
            result = None if wide or field.estimated else result
    field.estimated |= was_estimated
    if failure:
        raise failure[0]
    return result
