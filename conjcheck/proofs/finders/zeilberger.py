"""Zeilberger's algorithm, which for order 0 is Gosper's: a lemma of `checker.sums` for one sum.

The summand is a hypergeometric term, times a polynomial in sequences such as harmonic(k). The term
may be q-hypergeometric, and then q^k takes the place of k.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import prod
from typing import Any

from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.tree import Add, Divide, Multiply, Negate, Node, Power, call
from conjcheck.proofs.checker.algebra import NO_VALUES, Values
from conjcheck.proofs.checker.quotients import CONTEXT, Quotient, Ring, Symbol, raised
from conjcheck.proofs.checker.recurrences import number
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.checker.regions import Linear, Region, letter
from conjcheck.proofs.checker.sums import Lemma, Terms
from conjcheck.proofs.finders.dependencies import (
    common_denominator,
    dependency,
    without_common_factor,
)
from conjcheck.proofs.finders.search import factored, product

_HIGHEST_ORDER, _FURTHEST_SHIFT = 5, 12
#: So far from the ends of a range, and from its first n, nothing special is expected to happen.
_WIDE_MARGIN, _LATE = 12, 40
#: Gosper's bound on a degree has exceptions. A degree that is too high costs little.
_SPARE_DEGREES = 3


@dataclass(frozen=True)
class _Summand:
    """The factors of its hypergeometric term, above and below the line, and the other factors."""

    above: list[Node]
    below: list[Node]
    others: list[Node]

    @property
    def term(self) -> Node:
        top = product(self.above or [number(1)])
        return Divide(top, product(self.below)) if self.below else top


class Telescoper:
    def __init__(self, total: Sum, variable: str, start: Linear, region: Region) -> None:
        self._sum, self._n, self._k = total, variable, total.label
        self._region = region
        self._draft = Lemma(total, variable, start, [], number(0), (_WIDE_MARGIN, _WIDE_MARGIN))
        self._algebra = self._inside(replace(self._draft, start=start + _LATE))

    def lemma(self) -> Lemma:
        summand = self._split()
        for order in range(_HIGHEST_ORDER + 1):
            if (found := self._of_order(summand, order)) is not None:
                recurrence, parts = found
                lemma = replace(self._draft, recurrence=[*map(factored, recurrence)])
                with suppress(Refusal):
                    return self._fitted(lemma, summand, parts)
                return self._fitted(lemma, *self._with_poles_absorbed(summand, parts))
        raise Refusal("no recurrence was found")

    def _inside(self, lemma: Lemma) -> Terms:
        """For the range in which it telescopes."""
        region = self._region.along(self._n, [letter(self._n) - lemma.start])
        algebra = Terms(Ring(region.work), region)
        bottom, top = map(algebra.linear, lemma.ends(algebra, NO_VALUES))
        k = letter(self._k)
        return algebra.within(region.along(self._k, [k - bottom, top - k]))

    def _at(self, n: int = 0, k: int = 0) -> Values:
        variable = self._algebra.variable
        return {self._n: variable(self._n) + n, self._k: variable(self._k) + k}

    def _is_unknown(self, symbol: Symbol) -> bool:
        """Whether the coefficients of a recurrence must be free of it."""
        return self._k in symbol.node.free or symbol.kind not in ("variable", "power")

    def _split(self) -> _Summand:
        summand = _Summand([], [], [])
        for factor, is_above in _factors(self._sum.body):
            places = [(factor, x) for x in (self._at(), self._at(k=1), self._at(n=1))]
            value, *shifted = self._algebra.together(places)
            require(value, "a factor is 0")
            symbols = [symbol for x in shifted for symbol in (x / value).symbols]
            if all(_is_rational(symbol) for symbol in symbols):
                (summand.above if is_above else summand.below).append(factor)
            else:
                require(is_above, "a divisor is not hypergeometric")
                summand.others.append(factor)
        return summand

    def _basis(self, summand: _Summand, order: int) -> list[Node]:
        """The products of sequences that the other factors and their shifts are made of."""
        if not summand.others:
            return [number(1)]
        places = [*(self._at(n=j) for j in range(order + 3)), self._at(k=1), self._at(k=2)]
        found = {}
        for value in self._algebra.together([(product(summand.others), x) for x in places]):
            symbols = [x for x in value.symbols if not _is_rational(x) and x.node.free]
            for exponents in value.ring.coefficients(value.top, symbols):
                pairs = zip(symbols, exponents, strict=True)
                node = product(
                    [raised(x.node, count) for x, count in pairs if count] or [number(1)]
                )
                found[node.text()] = node
        return list(found.values())

    def _of_order(
        self, summand: _Summand, order: int
    ) -> tuple[list[Quotient], list[tuple[Quotient, Node]]] | None:
        """The recurrence, and G over the term: each member of the basis with its coefficient."""
        basis = self._basis(summand, order)
        term, next_term, *rest = self._algebra.together(
            [
                *((summand.term, self._at(k=j)) for j in (0, 1)),
                *((self._sum.body, self._at(n=j)) for j in range(order + 1)),
                *((member, self._at(k=j)) for member in basis for j in (0, 1)),
            ]
        )
        shifts, members = [x / term for x in rest[: order + 1]], rest[order + 1 :]
        ratio, denominator = next_term / term, common_denominator(shifts)
        index = _Index.of([ratio, *shifts], self._k, self._algebra)
        a, b, c = index.gosper_form(ratio * denominator / index.shifted(denominator))
        degree = max(index.degree(x * denominator * c) for x in shifts) + _SPARE_DEGREES
        degree -= max(index.degree(a), index.degree(b))
        prefix = index.shifted(b, -1) / c / denominator
        if summand.others:  # the steps of a sequence have denominators of their own
            prefix, degree = (c * denominator) ** -1, degree + index.degree(b)
        powers = [index.value**count * prefix for count in index.exponents(degree)]
        unknowns = [(power, place) for power in powers for place in range(len(basis))]
        moved = {power: index.shifted(power) * ratio for power in powers}
        columns = [x * members[2 * k] - moved[x] * members[2 * k + 1] for x, k in unknowns]
        found = dependency([*columns, *shifts], self._is_unknown, len(columns))
        if found is None:
            return None
        scale = without_common_factor([coefficient for coefficient in found if coefficient])
        coefficients = [term * 0 for _ in basis]
        for (power, place), coefficient in zip(unknowns, found, strict=False):
            coefficients[place] += power * coefficient * scale
        parts = [(x, member) for x, member in zip(coefficients, basis, strict=True) if x]
        return [x * scale for x in found[len(columns) :]], parts

    def _fitted(self, lemma: Lemma, summand: _Summand, parts: list[tuple[Quotient, Node]]) -> Lemma:
        """With the least margins and the earliest start at which all has a value."""
        terms = [_times(factored(coefficient), member) for coefficient, member in parts]
        factor = Add(*terms) if len(terms) > 1 else next(iter(terms), number(0))
        first = lemma.start
        lemma = replace(lemma, antidifference=_times(factor, summand.term), start=first + _LATE)
        require(self._has_values(lemma), "the certificate has a pole")
        widths = range(_WIDE_MARGIN + 1)
        lower = (replace(lemma, margins=(width, _WIDE_MARGIN)) for width in widths)
        lemma = next(filter(self._has_values, lower))
        upper = (replace(lemma, margins=(lemma.margins[0], width)) for width in widths)
        lemma = next(filter(self._has_values, upper))
        starts = (replace(lemma, start=first + delay) for delay in range(_LATE + 1))
        return next(filter(self._has_values, starts))

    def _has_values(self, lemma: Lemma) -> bool:
        with suppress(Refusal):
            algebra = self._inside(lemma)
            n, k = algebra.variable(self._n), algebra.variable(self._k)
            for j in (0, 1):
                algebra.value(lemma.antidifference, {self._k: k + j})
            for j in {0, len(lemma.recurrence) - 1}:
                algebra.value(self._sum.body, {self._n: n + j})
            algebra = algebra.within(self._region.along(self._n, [letter(self._n) - lemma.start]))
            bottom, top = map(algebra.linear, lemma.ends(algebra, NO_VALUES))
            for shift in range(len(lemma.recurrence)):
                low, high = (algebra.value(x, {self._n: n + shift}) for x in self._sum.parts[1:3])
                require(algebra.region.is_natural(bottom - algebra.linear(low)), "too narrow")
                require(algebra.region.is_natural(algebra.linear(high) - top), "too narrow")
            return algebra.region.is_natural(top - bottom + 1)
        return False

    def _with_poles_absorbed(
        self, summand: _Summand, parts: list[tuple[Quotient, Node]]
    ) -> tuple[_Summand, list[tuple[Quotient, Node]]]:
        """binomial(n, 2k)/(n - 2k + 1) has no pole, as it is binomial(n + 1, 2k)/(n + 1)."""

        def poles(coefficients: list[Quotient]) -> int:
            (k,) = self._algebra.variable(self._k).symbols
            factors = self._algebra.ring.factors(common_denominator(coefficients).top)[1]
            divisors = (x for x, count in factors for _ in range(count) if k in x.symbols)
            return sum(not self._is_nonzero(x) for x in divisors)

        for place, factor in enumerate(summand.above):
            for other in _raised_binomials(factor, self._algebra):
                old, new = self._algebra.together([(factor, NO_VALUES), (other, NO_VALUES)])
                changed = [(coefficient * old / new, member) for coefficient, member in parts]
                if poles([x for x, _ in changed]) < poles([x for x, _ in parts]):
                    above = [*summand.above[:place], other, *summand.above[place + 1 :]]
                    return self._with_poles_absorbed(replace(summand, above=above), changed)
        return summand, parts

    def _is_nonzero(self, value: Quotient) -> bool:
        with suppress(Refusal):
            return bool(self._algebra.nonzero(value))
        return False


@dataclass(frozen=True)
class _Index:
    """The k or the q^k in which the ratios of a term are rational."""

    value: Quotient
    #: The q, or None.
    base: Quotient | None

    @classmethod
    def of(cls, ratios: list[Quotient], k: str, algebra: Terms) -> _Index:
        symbols = {
            x for each in ratios for x in each.symbols if k in x.node.free and _is_rational(x)
        }
        require(len(symbols) <= 1, "it is hypergeometric in two ways")
        if not symbols or (symbol := symbols.pop()).kind == "variable":
            return cls(algebra.variable(k), None)
        require(not symbol.details[1] - algebra.variable(k), "an exponent is not the index")
        return cls(algebra.ring.of(symbol), symbol.details[0])

    def shifted(self, value: Quotient, steps: int = 1) -> Quotient:
        ring, place = value.ring, self.value.symbols[0].place
        ring.work.spend(150 + 10 * (len(value.top) + len(value.bottom)))
        if self.base is None:
            images = [*CONTEXT.gens()]
            images[place] += steps
            return Quotient(ring, value.top.compose(*images), value.bottom.compose(*images))
        top, bottom = (ring.coefficients(x, self.value.symbols) for x in (value.top, value.bottom))
        image = self.value * self.base**steps
        above, below = (
            sum((Quotient(ring, x) * image ** key[0] for key, x in each.items()), value * 0)
            for each in (top, bottom)
        )
        return above / below

    def degree(self, value: Quotient) -> int:
        return int(value.top.degrees()[self.value.symbols[0].place])

    def exponents(self, degree: int) -> range:
        return range(0 if self.base is None else -_SPARE_DEGREES, degree + 1)

    def gosper_form(self, ratio: Quotient) -> tuple[Quotient, Quotient, Quotient]:
        """ratio = a(k)/b(k) * c(k + 1)/c(k), where no a(k) has a factor of any later b(k + h)."""
        ring = ratio.ring
        a, b, c = Quotient(ring, ratio.top), Quotient(ring, ratio.bottom), ring.number(1)
        for factor, count in ring.factors(b.top)[1]:
            if not self.degree(factor) or (self.base is not None and len(factor.top) == 1):
                continue
            shifts = [factor]
            for _ in range(_FURTHEST_SHIFT):
                shifts.append(self.shifted(shifts[-1]))
                while count and self.degree(a / shifts[-1]) < self.degree(a):
                    a, b, count = a / shifts[-1], b / factor, count - 1
                    c = prod(shifts[:-1], start=c)
        return a, b, c


def _is_rational(symbol: Symbol) -> bool:
    """Whether the ratio of two neighbouring (q-)hypergeometric terms may have it."""
    base = symbol.details[0] if symbol.kind == "power" else None
    return symbol.kind in ("variable", "number") or (base is not None and base.number is None)


def _factors(node: Node, is_above: bool = True) -> Iterator[tuple[Node, bool]]:
    if isinstance(node, Multiply):
        for part in node.parts:
            yield from _factors(part, is_above)
    elif isinstance(node, Divide):
        yield from _factors(node.parts[0], is_above)
        yield from _factors(node.parts[1], not is_above)
    elif isinstance(node, Negate):  # the coefficients of G make up for the sign
        yield from _factors(node.parts[0], is_above)
    elif node.label != 1:
        yield node, is_above


def _times(one: Node, other: Node) -> Node:
    if one.label in (0, 1) or other.label == 1:
        return other if one.label == 1 else one
    if isinstance(one, Negate):
        return Negate(_times(one.parts[0], other))
    return Multiply(
        *(x for y in (one, other) for x in (y.parts if isinstance(y, Multiply) else [y]))
    )


def _raised_binomials(factor: Node, algebra: Terms) -> Iterator[Node]:
    base = factor.parts[0] if isinstance(factor, Power) else factor
    if base.calls("binomial"):
        top, bottom = map(algebra.value, base.parts)
        for lift in (0, 1):
            other = call("binomial", (top + 1).node, (bottom + lift).node)
            yield other if base is factor else Power(other, factor.parts[1])


def as_data(lemma: Lemma, algebra: Terms) -> dict[str, Any]:
    return {
        "sum": lemma.sum.text(),
        "variable": lemma.variable,
        "from": algebra.quotient(lemma.start).node.text(),
        "recurrence": [coefficient.text() for coefficient in lemma.recurrence],
        "antidifference": lemma.antidifference.text(),
        "margins": list(lemma.margins),
    }
