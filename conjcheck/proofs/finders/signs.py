"""Lemmas on the signs of functions of one variable, by bisection and by derivatives."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import floor, inf
from typing import Any, TypeVar

from flint import fmpq

from conjcheck.arithmetic.intervals import Interval
from conjcheck.formula.tree import Node
from conjcheck.proofs.checker.problem import excess
from conjcheck.proofs.checker.quotients import Quotient
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.checker.signs import MissingLemma, Signs, check_pieces, domain_of
from conjcheck.proofs.finders.search import Search

Result = TypeVar("Result")

#: Where an inequality may have a tie or a pole inside its interval.
_USUAL_CUTS = ("-2", "-1", "-1/2", "0", "1/2", "1", "2", "E")
_DEEPEST_BISECTION, _DEEPEST_LEMMA, _TRIES_AT_AN_END = 60, 10, 4
_SHARE = 0.75
#: Where a sign is sampled: at these parts of a bounded interval, or these steps from its one end.
_PARTS = [Fraction(k, 1000) for k in (1, 100, 300, 500, 700, 900, 999)]
_STEPS = [Fraction(k, 100) for k in (1, 30, 100, 230, 410, 700, 1900, 30000)]


def find(search: Search, statement: Node) -> dict[str, Any]:
    require(statement.relation and len(statement.free) == 1, "it is no relation in one variable")
    signs = Signs(search.problem, statement.free[0], search.work)
    prover, (span, left_out) = _Prover(signs), domain_of(signs)
    whole, formula = signs.on(span), excess(statement)
    with search.share(_SHARE):
        usual = [x for x in map(signs.constant, _USUAL_CUTS) if _is_special(signs, formula, x)]
        cuts = {str(x): x for x in (*left_out, *usual) if _is_inside(whole, x)}.values()
        ordered = sorted(cuts, key=lambda x: signs.enclosure(x).low)
        # An identity needs no cut where its sides agree.
        for chosen in ([], ordered) if statement.relation == "=" and ordered else (ordered,):
            certificate: dict[str, Any] = {"cuts": [x.node.text() for x in chosen]}
            if statement.relation == "=":
                certificate["points"] = [_point(x, statement) for x in whole.pieces(chosen)]
            with suppress(Refusal):
                prover.until_shown(lambda: check_pieces(signs, statement, certificate), 0)
                return {**certificate, "lemmas": prover.lemmas}
    search.points += [{signs.name: x} for x in prover.suspects]
    raise Refusal("a sign is not shown")


def _is_special(signs: Signs, formula: Node, point: Quotient) -> bool:
    """Whether the formula is 0 there, or the argument of an absolute value is."""
    for node in (formula, *(x.parts[0] for x in formula.walk() if x.calls("Abs"))):
        with suppress(Refusal):
            if not signs.value(node, {signs.name: point}):
                return True
    return False


def _is_inside(piece: Signs, point: Quotient) -> bool:
    with suppress(Refusal):
        return bool(piece.pieces([point]))
    return False


def _point(piece: Signs, statement: Node) -> str:
    """One at which the sides of an identity can be seen to agree."""
    starts = [x.parts[1].text() for x in statement.walk() if x.binds(0) and not x.parts[1].free]
    ends = [end.node.text() for end in piece.span if end is not None]
    for text in ("0", "1", "-1", *ends):
        with suppress(Refusal):
            piece.require_in_closure(point := piece.constant(text))
            if piece.is_zero(piece.value(excess(statement), {piece.name: point})):
                return text
    return next(iter([*starts, *ends]), "0")


class _Prover:
    def __init__(self, signs: Signs) -> None:
        self._signs = signs
        self.lemmas: list[dict[str, Any]] = []
        #: The points at which a factor of the claim has a sign that it has not elsewhere.
        self.suspects: list[Node] = []

    def until_shown(self, attempt: Callable[[], Result], depth: int) -> Result:
        """Find each lemma that it lacks, and try again."""
        asked = set()
        while True:
            try:
                return attempt()
            except MissingLemma as missing:
                key = str(missing.factor), *map(str, missing.span)
                require(depth < _DEEPEST_LEMMA and key not in asked, "the lemmas do not end")
                asked.add(key)
                self._settle(self._signs.on(missing.span), missing.factor, depth + 1)

    def _learn(self, piece: Signs, value: Quotient, sign: int, depth: int, **reason: Any) -> None:
        low, high = (None if end is None else end.node.text() for end in piece.span)
        lemma = {"formula": value.node.text(), "sign": sign, "from": low, "to": high, **reason}
        self.until_shown(lambda: self._signs.learn(lemma), depth)
        self.lemmas.append(lemma)

    def _settle(self, piece: Signs, factor: Quotient, depth: int) -> None:
        sign = self._sampled_sign(piece, factor)
        require(sign, "it changes its sign")
        if factor.symbols == piece.x.symbols:
            self._learn(piece, factor, sign, depth, by="sturm")
            return
        slope = self.until_shown(lambda: piece.slope(factor), depth)
        if piece.enclosed_sign(factor, slope) or not self._at_once(piece, factor, sign, depth):
            cuts = self._cuts(piece, factor, slope, sign, depth)
            self._learn(piece, factor, sign, depth, by="cuts", cuts=[str(x) for x in cuts])

    def _sampled_sign(self, piece: Signs, value: Quotient) -> int:
        """0 if it has both, or none."""
        signs = {piece.enclosure(value, Interval(x, x)).sign for x in _samples(piece.hull)} - {0}
        return signs.pop() if len(signs) == 1 else 0

    def _cuts(
        self, whole: Signs, factor: Quotient, slope: Quotient, sign: int, depth: int
    ) -> list[fmpq]:
        cuts, pending = [], [(whole, 0)]
        while pending:
            piece, level = pending.pop()
            if (found := piece.enclosed_sign(factor, slope)) == sign:
                continue
            ends = zip(piece.span, whole.span, strict=True)
            is_at_an_end = level > 0 and any(own is end for own, end in ends)
            is_worth_a_try = is_at_an_end and level <= _TRIES_AT_AN_END
            if is_worth_a_try and self._at_once(piece, factor, sign, depth):
                continue
            cut = _simple_point(piece.hull)
            if found == -sign or piece.enclosure(factor, Interval.at(cut)).sign != sign:
                self.suspects += [(piece.one * cut).node] if depth == 1 else []
                raise Refusal("it changes its sign")
            require(level < _DEEPEST_BISECTION, "it comes too close to 0")
            cuts.append(cut)
            pending += [(half, level + 1) for half in piece.pieces([piece.one * cut])]
        return sorted(cuts)

    def _at_once(self, piece: Signs, factor: Quotient, sign: int, depth: int) -> bool:
        """Whether a lemma with no cuts was found."""
        for value in _isolations(factor):
            with suppress(Refusal):
                own = self._sampled_sign(piece, value)
                slope = self.until_shown(lambda: piece.slope(value), depth)
                direction = own * self._sampled_sign(piece, slope)
                if direction and _is_worth_it(piece, value, direction):
                    end = "from" if direction > 0 else "to"
                    self._learn(piece, value, own, depth, by="monotony", end=end)
                    return True
        for root in (x for x in factor.symbols if x.kind == "sqrt" and x.node.free):
            plain = Quotient(factor.ring, factor.top.subs({root.place: 0}))
            conjugate = plain * 2 - factor
            with suppress(Refusal):
                if plain and piece.enclosure(conjugate, piece.hull).sign:
                    self._learn(
                        piece, factor, sign, depth, by="multiple", times=conjugate.node.text()
                    )
                    return True
        return False


def _is_worth_it(piece: Signs, value: Quotient, direction: int) -> bool:
    """Bisection is cheaper, but cannot reach a tie or infinity."""
    end = piece.span.low if direction > 0 else piece.span.high
    if end is None:
        return isinstance(piece.limit_at_infinity(value, -direction), Quotient)
    return not piece.limit(value, end) or not piece.hull.is_bounded


def _isolations(factor: Quotient) -> Iterator[Quotient]:
    """With a logarithm or an inverse function left alone, so that a derivative removes it."""
    for symbol in factor.symbols:
        if symbol.kind in ("log", "atan", "asin", "asinh") and symbol.node.free:
            groups = factor.ring.coefficients(factor.top, [symbol])
            divisor = Quotient(factor.ring, groups[max(groups)])
            if divisor.free and (factor / divisor).free:
                yield factor / divisor
    yield factor


def _samples(hull: Interval) -> list[Fraction]:
    if hull.is_bounded:
        return [hull.low + (hull.high - hull.low) * part for part in _PARTS]
    above = [(0 if hull.low == -inf else hull.low) + x for x in _STEPS if hull.high == inf]
    return above + [(0 if hull.high == inf else hull.high) - x for x in _STEPS if hull.low == -inf]


def _simple_point(hull: Interval) -> fmpq:
    """With a small denominator, near the middle. Towards infinity, the steps double."""
    if not hull.is_bounded:
        if hull.low < 0 < hull.high:
            return fmpq(0)
        return fmpq(2 * floor(hull.low) + 2 if hull.high == inf else 2 * floor(hull.high) - 2)
    scale = 1
    while (hull.high - hull.low) * scale < 3:
        scale *= 2
    return fmpq(round((hull.low + hull.high) / 2 * scale), scale)
