"""Whether a condition can hold while some integers range over intervals. "No" is certain."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import inf, isqrt, prod

from flint import fmpq, fmpq_poly

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.intervals import LINE, RAY, Interval
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.objects.predicates import IntegerPredicate
from conjcheck.formula.tree import (
    Add,
    And,
    Call,
    Divide,
    Divides,
    Implies,
    Multiply,
    Name,
    Negate,
    Node,
    Not,
    Numeral,
    Or,
    Power,
    Property,
    Scope,
    difference,
)

#: Each rises on the integers from 1 on, and is positive there.
_RISING = ("factorial", "fibonacci", "lucas", "catalan", "bell", "prime", "partition")
#: A lower bound takes no larger argument, and no more bits, than these.
_LARGEST_ARGUMENT, _MOST_BITS = 2000, 50_000
_HIGHEST_DEGREE, _COST_OF_A_NODE = 12, 6
#: Whether a difference in this interval can have the relation to 0, and can lack it.
_POSSIBLE: dict[str, tuple[Callable[[Interval], bool], Callable[[Interval], bool]]] = {
    "=": (lambda x: x.low <= 0 <= x.high, lambda x: not x.low == 0 == x.high),
    "<": (lambda x: x.low < 0, lambda x: x.high >= 0),
    "<=": (lambda x: x.low <= 0, lambda x: x.high > 0),
}


class Box:
    def __init__(self, ranges: Mapping[str, Interval], scope: Scope) -> None:
        """Every other variable has its value in the scope."""
        self._ranges, self._scope = ranges, scope

    def may_be(self, node: Node, truth: bool) -> bool:
        parts = node.parts
        if isinstance(node, Not):
            return self.may_be(parts[0], not truth)
        if isinstance(node, Implies):
            return self.may_be(Or(Not(parts[0]), parts[1]), truth)
        if isinstance(node, And | Or):
            needs_all = isinstance(node, And) == truth
            return (all if needs_all else any)(self.may_be(part, truth) for part in parts)
        if self._ranges.keys().isdisjoint(node.free):
            return True
        if truth and (least := _least_with(node)) is not None:
            subject = parts[0].parts[0] if parts[0].calls("isprime") and node.relation else parts[0]
            return bool(self.range(subject).high >= least)
        if isinstance(node, Divides) and truth:
            divisor, multiple = (_absolute(self.range(part)) for part in parts)
            return bool(multiple.low == 0 or divisor.low <= multiple.high)
        if node.relation is None:
            return True
        if node.relation == "!=":
            return bool(_POSSIBLE["="][truth](self.range(difference(*parts))))
        left, right = parts[::-1] if node.relation[0] == ">" else parts
        test = _POSSIBLE[node.relation.replace(">", "<")][not truth]
        return bool(test(self.range(difference(left, right))))

    def range(self, node: Node) -> Interval:
        self._scope.field.effort.spend(_COST_OF_A_NODE)
        parts = node.parts
        if self._ranges.keys().isdisjoint(node.free):
            return self._of_a_value(node)
        if isinstance(node, Name):
            return self._ranges[node.label]
        if isinstance(node, Abbreviation):
            return self.range(parts[-1])
        if isinstance(node, Add):
            return self._of_a_sum(node)
        if isinstance(node, Negate):
            return -self.range(parts[0])
        if isinstance(node, Multiply):
            return prod(map(self.range, parts[1:]), start=self.range(parts[0]))
        if isinstance(node, Divide):
            return self.range(parts[0]) * self.range(parts[1]).reciprocal()
        if isinstance(node, Power):
            # The square of a complex number may be negative.
            return _power(*map(self.range, parts)) if all(map(self._is_real, parts)) else LINE
        return self._of_a_function(node)

    def _of_a_value(self, node: Node) -> Interval:
        with suppress(v.Undefined, v.Imprecise):
            value = node.at(self._scope)
            if type(value) is fmpq:
                return Interval.at(value)
            if type(value) is not v.Infinity and v.is_real(value):
                return Interval.around(v.ball(value).real)
        return LINE

    def _of_a_sum(self, node: Add) -> Interval:
        """Terms in one variable are taken together, since 3k^2 - k would be oo - oo."""
        groups: dict[tuple[str, ...], list[Node]] = {}
        for term in _terms(node):
            groups.setdefault(tuple(x for x in term.free if x in self._ranges), []).append(term)
        total = Interval.at(v.ZERO)
        for names, terms in groups.items():
            found = sum(map(self.range, terms[1:]), self.range(terms[0]))
            if found == LINE and len(names) == 1 and len(terms) > 1:
                found = self._of_a_polynomial(Add(*terms), names[0])
            total += found
        return total

    def _of_a_polynomial(self, node: Node, x: str) -> Interval:
        """On a half line. Counted from its end, the terms may all have one sign."""
        span = self._ranges[x]
        if span == LINE or (polynomial := polynomial_in(node, x, self._scope)) is None:
            return LINE
        end, way = (span.high, -1) if span.low == -inf else (span.low, 1)
        start, *others = polynomial(fmpq_poly([int(end), way])).coeffs() or [v.ZERO]
        signs = {coefficient > 0 for coefficient in others if coefficient}
        return LINE if len(signs) > 1 else Interval.at(start) + (RAY if True in signs else -RAY)

    def _of_a_function(self, node: Node) -> Interval:
        if not node.parts or not node.calls(
            "Abs", "floor", "ceiling", "sqrt", "binomial", *_RISING
        ):
            return LINE
        if node.calls(*_RISING) and len(node.parts) > 1:  # it is then a polynomial, of either sign
            return LINE
        inner = self.range(node.parts[0])
        if node.calls("Abs"):
            return _absolute(inner)
        if node.calls("floor", "ceiling"):
            return inner + Interval(Fraction(-1), Fraction(1))
        if node.calls("sqrt") and inner.low >= 0:
            high = inf if inner.high == inf else Fraction(isqrt(int(inner.high)) + 1)
            return Interval(Fraction(isqrt(int(inner.low))), high)
        if inner.low < 1 or node.calls("sqrt") or not self._is_an_integer(node.parts[0]):
            return LINE
        if node.calls("binomial"):  # with its lower index fixed, it rises too
            is_fixed = self._ranges.keys().isdisjoint(node.parts[1].free)
            if not (is_fixed and self._is_an_integer(node.parts[1])):
                return LINE
        least = int(inner.low) if node.calls("binomial") else min(int(inner.low), _LARGEST_ARGUMENT)
        first = self._of_a_value(node.rebuilt([Numeral(fmpq(least)), *node.parts[1:]]))
        return Interval(first.low, inf)

    def _is_real(self, node: Node) -> bool:
        """Whether that is certain, wherever it has a value."""
        if self._ranges.keys().isdisjoint(node.free):
            return self._of_a_value(node) != LINE
        if isinstance(node, Name) or node.calls("Abs"):
            return True
        if isinstance(node, Abbreviation):
            return self._is_real(node.parts[-1])
        if isinstance(node, Power):
            base, exponent = node.parts
            if not (self._is_an_integer(exponent) or self.range(base).low >= 0):
                return False
        elif not isinstance(node, Add | Negate | Multiply | Divide) and not (
            isinstance(node, Call) and (node.label.stepped or node.calls("binomial", *_RISING))
        ):
            return False
        return all(map(self._is_real, node.parts))

    def _is_an_integer(self, node: Node) -> bool:
        if isinstance(node, Add | Negate | Multiply):
            return all(map(self._is_an_integer, node.parts))
        if isinstance(node, Name) and node.label in self._ranges:
            return True
        return (
            self._ranges.keys().isdisjoint(node.free) and v.whole(node.at(self._scope)) is not None
        )


def polynomial_in(node: Node, x: str, scope: Scope) -> fmpq_poly | None:
    """If it is one in x, with rational coefficients where the other variables have their values."""
    if (degree := node.degree(x)) is None or degree > _HIGHEST_DEGREE:
        return None
    inner = replace(scope, values=dict(scope.values), steady=None)
    polynomial, basis = fmpq_poly([]), fmpq_poly([1])
    for k in range(degree + 1):  # by Newton's interpolation
        inner.values[x] = fmpq(k)
        try:
            value = node.at(inner)
        except v.Undefined:
            return None
        if type(value) is not fmpq:
            return None
        polynomial += basis * ((value - polynomial(k)) / basis(k))
        basis *= fmpq_poly([-k, 1])
    return polynomial


def _terms(node: Node) -> list[Node]:
    if isinstance(node, Add):
        return [term for part in node.parts for term in _terms(part)]
    if isinstance(node, Negate) and isinstance(node.parts[0], Add):
        return [*map(Negate, _terms(node.parts[0]))]
    return [node]


def _least_with(node: Node) -> int | None:
    """The least number that has the property."""
    says_prime = (
        node.relation == "=" and node.parts[0].calls("isprime") and node.parts[1].label == 1
    )
    if says_prime or (isinstance(node, Property) and node.label == "prime"):
        return 2
    return 0 if isinstance(node, IntegerPredicate) and node.label == "issquare" else None


def _absolute(span: Interval) -> Interval:
    return Interval(max(Fraction(0), span.low, -span.high), max(-span.low, span.high))


def _power(base: Interval, exponent: Interval) -> Interval:
    is_fixed = exponent.low == exponent.high and exponent.low.denominator == 1
    if is_fixed and 0 < exponent.low <= _LARGEST_ARGUMENT:
        return base ** int(exponent.low)
    if base.low < 1 or exponent.low < 0:
        return RAY if base.low > 0 else LINE
    most = _MOST_BITS // int(base.low).bit_length()
    low = base.low ** min(int(exponent.low), most)
    is_small = base.is_bounded and exponent.high <= _MOST_BITS // int(base.high).bit_length()
    return Interval(low, base.high ** -int(-exponent.high // 1) if is_small else inf)
