"""Where an integrand has a step, a kink, a peak or a singularity."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from flint import acb, arb, ctx, fmpq

from conjcheck.analysis.quadrature import End
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.arithmetic.values import UNIT, ZERO, Infinity, Value, ball
from conjcheck.formula.calculus.landmarks import low_degree_parts, solutions
from conjcheck.formula.tree import (
    Divide,
    Multiply,
    Negate,
    Node,
    Numeral,
    Power,
    Scope,
    call,
    difference,
)

MOST_PIECES = 300
_GRID = 96
#: With fewer samples than this for each turn of an indicator, some turns may lie between them.
_SAMPLES_FOR_A_TURN = 8
_HALVINGS_TO_A_SUMMIT = 24
_MOST_ITERATIONS = 14
#: A root that is this close to a simple fraction, or to such a multiple of π, is that number.
_SAME_BITS = 150
_LARGEST_DENOMINATOR = 10**4
_FAILED = (v.Undefined, v.Unresolved)

_AT_ZERO = {
    "Abs",
    "sign",
    "Heaviside",
    "arg",
    "sqrt",
    "cbrt",
    "root",
    "log",
    "log2",
    "log10",
    "atan2",
}
_AT_INTEGERS = {"floor", "ceiling", "frac", "primepi", "Mod"}
_AT_UNITS = {"asin", "acos", "atanh", "acosh", "elliptic_k"}
_POLES = {"tan": "cos", "sec": "cos", "cot": "sin", "csc": "sin"}
_CIRCULAR = {"sin", "cos", "sinc", *_POLES}
_OSCILLATING = {*_CIRCULAR, "exp", "besselj", "bessely", "jn", "yn", "Si", "Ci"}


class TooManySteps(v.Unresolved):
    def __init__(self) -> None:
        super().__init__(f"an integrand has more than {MOST_PIECES} steps, and no period")


class Indicator(NamedTuple):
    """A part of the integrand, at whose zeros something happens."""

    node: Node
    #: Whether it happens at every integer value, and not only at 0.
    at_integers: bool
    #: Whether that is a step or a kink, and no singularity.
    is_step: bool


@lru_cache(256)
def indicators(body: Node, variable: str) -> list[Indicator]:
    def factors(node: Node) -> Iterator[Node]:
        if isinstance(node, Multiply):
            yield from (x for part in node.parts for x in factors(part))
        elif isinstance(node, Negate | Divide | Power) or node.calls("sqrt", "Abs"):
            yield from factors(node.parts[0])
        elif variable in node.free and not node.calls("exp"):
            yield node

    found = []
    for node in (node for node in body.walk() if variable in node.free):
        if node.calls(*_AT_INTEGERS):
            found.append(
                Indicator(Divide(*node.parts) if node.calls("Mod") else node.parts[0], True, True)
            )
        is_step = node.is_stepped
        found += [Indicator(x, False, is_step) for zero in _zeros(node) for x in factors(zero)]
    return found


def _zeros(node: Node) -> list[Node]:
    """What vanishes where a node is not smooth."""
    if isinstance(node, Divide):
        return [node.parts[1]]
    if node.calls(*_AT_ZERO) or (isinstance(node, Power) and node.natural_exponent is None):
        return [node.parts[0]]
    if node.calls(*_AT_UNITS):
        return [difference(node.parts[0], Numeral(end)) for end in (UNIT, -UNIT)]
    if node.calls(*_POLES):
        return [call(_POLES[node.label.name], *node.parts)]
    return [difference(*pair) for pair in combinations(node.parts, 2) if node.calls("Min", "Max")]


def breakpoints(body: Node, variable: str, scope: Scope, low: Value, high: Value) -> list[End]:
    """In order from `low` to `high`, along a range that is real or parallel to the real axis."""
    with suppress(*_FAILED):
        if not v.sign(v.subtract(high, low)):
            return []
    found: list[End] = [
        _fixed(root) for root in solutions(low_degree_parts([body], variable), variable, scope)
    ]
    for indicator in indicators(body, variable):
        is_known = set(indicator.node.free) - {variable} <= scope.values.keys()
        if is_known and (indicator.at_integers or indicator.node.degree(variable) not in (1, 2)):
            with suppress(v.Undefined, v.Imprecise):
                if all(type(end) is Infinity or v.is_real(end) for end in (low, high)):
                    found += _crossings(indicator, variable, scope, low, high)
    inside: dict[float, End] = {}
    for end in found:
        with suppress(v.Undefined, v.Imprecise):
            rising = v.sign(v.subtract(root := end(), low))
            if rising and rising == v.sign(v.subtract(high, root)):
                inside.setdefault(rising * float(ball(root).real), end)
    if len(inside) > MOST_PIECES:
        raise TooManySteps
    return [inside[place] for place in sorted(inside)]


def period_of_steps(body: Node, variable: str, scope: Scope) -> Value | None:
    """None if the steps and kinks come to an end, or have no period that can be seen."""
    steps = [each for each in indicators(body, variable) if each.is_step]
    waves = [(each.node, UNIT) for each in steps if each.at_integers]
    waves += [x for each in steps if not each.at_integers for x in _waves(each.node)]
    return _common_period(waves + _waves(body), variable, scope) if waves else None


def period_of_sines(body: Node, variable: str, scope: Scope) -> Value | None:
    return _common_period(_waves(body), variable, scope)


def has_periodic_poles(body: Node, variable: str) -> bool:
    singular = (each.node for each in indicators(body, variable) if not each.is_step)
    return any(wave.any(lambda x: x.calls("pi")) for node in singular for wave, _ in _waves(node))


def degrees_of_waves(body: Node, variable: str) -> set[int | None]:
    """The d of each sin(x^d) in it."""
    return {node.degree(variable) for node, _ in _waves(body) if variable in node.free}


def _waves(node: Node) -> list[tuple[Node, Value]]:
    """The arguments of the sines, each with the period in it."""
    calls = (x for x in node.walk() if x.calls(*_CIRCULAR))
    return [(x.parts[0], v.Pi(fmpq(2))) for x in calls]


def _common_period(waves: list[tuple[Node, Value]], variable: str, scope: Scope) -> Value | None:
    periods = []
    for wave, turn in (each for each in waves if variable in each[0].free):
        if (rate := _slope(wave, variable, scope)) is None or not v.is_real(rate):
            return None
        periods.append(v.divide(turn, v.multiply(rate, fmpq(v.sign(rate)))))
    multiple = 1
    for other in periods[1:]:
        if type(ratio := _recognised(ball(v.divide(other, periods[0])).real)) is not fmpq:
            return None
        multiple = int(ratio.p.lcm(multiple))
    return v.multiply(periods[0], fmpq(multiple)) if periods else None


def frequency(body: Node, variable: str, scope: Scope) -> fmpq | None:
    """That of the fastest sine in the integrand, roughly."""
    rates = []
    for node in body.walk():
        is_power = isinstance(node, Power) and variable not in node.parts[0].free
        if is_power or (node.calls(*_OSCILLATING)):
            with suppress(*_FAILED):
                if (rate := _slope(node.parts[-1], variable, scope)) is not None:
                    turns = is_power or node.label.name == "exp"
                    rates.append(abs(float(ball(rate).imag if turns else ball(rate).real)))
    fastest = max(rates, default=0)
    return fmpq(*fastest.as_integer_ratio()) if 1e-300 < fastest < 1e300 else None


def _slope(node: Node, variable: str, scope: Scope) -> Value | None:
    """From values and not from the form, so that 1/(1/t) is linear."""
    if variable not in node.free or not set(node.free) - {variable} <= scope.values.keys():
        return None
    at = node.as_function(scope.binding(variable))
    with suppress(*_FAILED):
        a, b, c = (at(fmpq(k)) for k in (1009, 1010, 2011))
        rate = v.subtract(b, a)
        if ball(v.subtract(v.subtract(c, a), v.multiply(rate, fmpq(1002)))).contains(0):
            return None if ball(rate).contains(0) else rate
    return None


def _fixed(root: Value) -> End:
    return lambda: root


def _crossings(
    indicator: Indicator, variable: str, scope: Scope, low: Value, high: Value
) -> Iterator[End]:
    at = indicator.node.as_function(scope.binding(variable))

    def g(x: Any) -> Any:
        with scope.field.working_at(ctx.prec, FEW_BITS):
            return ball(at(acb(x)))

    count = _GRID // 4 if scope.field.coarse else _GRID
    while (
        len(turns := _turns(samples := _sampled(g, _grid(low, high, count)))) * _SAMPLES_FOR_A_TURN
        > count
    ):
        if Infinity in (type(low), type(high)):
            break  # it turns for ever
        if (count := 4 * count) > MOST_PIECES * _SAMPLES_FOR_A_TURN * 4:
            raise TooManySteps
    # A hump may cross a level and come back between two samples.
    summits = [
        _summit(
            g, samples[k - 1][0], samples[k + 1][0], samples[k][1].real > samples[k - 1][1].real
        )
        for k in turns
    ]
    plain, samples = (
        samples,
        sorted([*samples, *_sampled(g, summits)], key=lambda pair: float(pair[0])),
    )
    starts: list[tuple[Any, Any, int]] = []
    for (a, left), (b, right) in pairwise(samples):
        if left.imag.is_zero() and right.imag.is_zero():
            least, most = sorted((left.real, right.real))
            if not indicator.at_integers:
                starts += [(a, b, 0)] * bool(least <= 0 < most)
            elif most - least + len(starts) > MOST_PIECES:
                raise TooManySteps
            else:
                first, last = (int(x.ceil().unique_fmpz()) for x in (least, most))
                starts += [(a, b, level) for level in range(first, last)]
    for a, b, level in starts:
        yield from _root(partial(lambda k, x: g(x) - k, level), *_narrowed(g, a, b, level))
    for (a, left), (_, middle), (b, right) in zip(plain, plain[1:], plain[2:], strict=False):
        # It may touch zero and turn back.
        dips = abs(middle) < abs(left) and abs(middle) <= abs(right)
        if dips and not indicator.at_integers and 2 * abs(middle) < max(abs(left), abs(right)):
            yield from _root(g, a, b)


def _sampled(g: Callable[[Any], Any], places: list[Any]) -> list[tuple[Any, Any]]:
    samples = []
    for x in places:
        with suppress(v.Undefined, v.Imprecise):
            samples.append((x, g(x).mid()))
    return samples


def _turns(samples: list[tuple[Any, Any]]) -> list[int]:
    """The places of the samples that are above both neighbours, or below both."""
    rises = [(b - a).real for (_, a), (_, b) in pairwise(samples)]
    noise = max((value.abs_upper() for _, value in samples), default=arb(0)) * arb(2) ** -_SAME_BITS
    return [k for k, (a, b) in enumerate(pairwise(rises), 1) if a * b < 0 and abs(a - b) > noise]


def _summit(g: Callable[[Any], Any], a: Any, b: Any, is_highest: bool) -> Any:
    with suppress(v.Undefined, v.Imprecise):
        for _ in range(_HALVINGS_TO_A_SUMMIT):
            middle, nudge = ((a + b) / 2).mid(), ((b - a) / 1024).mid()
            rises = (g(middle + nudge) - g(middle)).real.mid() > 0
            a, b = (middle, b) if rises == is_highest else (a, middle + nudge)
    return ((a + b) / 2).mid()


def _grid(low: Value, high: Value, count: int) -> list[Any]:
    """Closer together towards the ends, and off every simple fraction."""
    shares = [(1 - (arb(k + fmpq(41, 97)) / count).cos_pi()) / 2 for k in range(count)]
    if type(low) is Infinity:
        low, high = high, low
    if type(low) is Infinity:
        return [((t - fmpq(1, 2)) / (t * (1 - t))).mid() for t in shares]
    start = ball(low).real
    if type(high) is Infinity:
        return [(start + v.sign(high) * t / (1 - t)).mid() for t in shares]
    return [(start + (ball(high).real - start) * t).mid() for t in shares]


def _narrowed(g: Callable[[Any], Any], a: Any, b: Any, level: int) -> tuple[Any, Any]:
    rises = g(a).real.mid() <= level
    with suppress(v.Undefined, v.Imprecise):
        for _ in range(10):
            middle = ((a + b) / 2).mid()
            a, b = (middle, b) if (g(middle).real.mid() <= level) == rises else (a, middle)
    return a, b


def _root(g: Callable[[Any], Any], a: Any, b: Any) -> Iterator[End]:
    """The zero or pole between two points, if there is one."""

    @cache
    def at_precision(bits: int) -> Any:
        x = (a * 4 + b * 3) / 7 if bits == first else at_precision(first)
        with ctx.workprec(4 * bits):
            h = arb(2) ** -(bits + 16)
            for _ in range(_MOST_ITERATIONS):
                before, here, after = (g(x.mid() + k * h).mid() for k in (-1, 0, 1))
                slope, bend = (after - before) / (2 * h), (after - 2 * here + before) / h**2
                # Schröder's step is Newton's for g/g', whose roots are all simple.
                step = (here * slope / (slope**2 - here * bend)).real.mid() if here != 0 else arb(0)
                x = (x - step).mid()
                if not abs(2 * x - a - b) < 2 * abs(b - a):
                    break
                if abs(step) < arb(2) ** -bits:
                    return x + arb(0, arb(2) ** -bits)
        raise v.Imprecise("a singular point of an integrand cannot be located")

    first = ctx.prec
    with suppress(v.Undefined, v.Imprecise):
        exact = _recognised(at_precision(first))
        yield (lambda: acb(at_precision(ctx.prec))) if exact is None else _fixed(exact)


def _recognised(x: Any) -> Value | None:
    for unit in (UNIT, v.PI):
        share = x / ball(unit).real
        guess = fmpq(
            *Fraction(float(share)).limit_denominator(_LARGEST_DENOMINATOR).as_integer_ratio()
        )
        if abs(share - guess) < arb(2) ** -_SAME_BITS:
            return v.multiply(unit, guess) if guess else ZERO
    return None
