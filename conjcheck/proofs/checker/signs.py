"""Inequalities and identities in one real variable, on an interval.

A certificate has "lemmas". Each gives a "formula" one strict sign on the open interval "from" one
constant "to" another, where null is infinite. It is "by" one of

    "sturm"     A polynomial with no root there.
    "cuts"      Between the "cuts" the sign shows in an enclosure, or follows from earlier lemmas.
    "monotony"  It starts at its "end" ("from" or "to") with 0 or that sign, and moves away from 0.
    "multiple"  The signs of "times", and of the product with that, follow from earlier lemmas.

The sign of a quotient follows from those of its factors. The certificate's own "cuts" divide the
claim's interval into open pieces, and it is checked apart at each cut and each closed end. On a
piece, an identity has a derivative of 0, and holds at the "point" that is given for that piece.
"""

from __future__ import annotations

from copy import copy
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import Any

from flint import fmpq, fmpq_poly

from conjcheck.arithmetic.intervals import Interval
from conjcheck.formula.tree import ORDERINGS, Name, Negate, Node
from conjcheck.proofs.checker.curves import Curves, Span
from conjcheck.proofs.checker.exponentials import Exponentials
from conjcheck.proofs.checker.polynomials import signs_of
from conjcheck.proofs.checker.problem import Problem, excess
from conjcheck.proofs.checker.quotients import Quotient, Ring
from conjcheck.proofs.checker.refusal import Refusal, Work, entry, require
from conjcheck.proofs.checker.regions import Region

#: As `Quotient.size` measures it: a few terms, or a fraction of 300 digits.
_LARGEST_CONSTANT = 6


class MissingLemma(Refusal):
    def __init__(self, factor: Quotient, span: Span) -> None:
        super().__init__(f"the sign of {factor.node.text()} is not shown")
        self.factor, self.span = factor, span


class Signs(Curves):
    def __init__(self, problem: Problem, name: str, work: Work) -> None:
        require(problem.sets.get(name, "C") != "C", f"{name} may not be real")
        super().__init__(Ring(work), name, Span(None, None))
        self.problem = problem
        #: By the text of a monic polynomial: intervals, each with its sign there.
        self._known: dict[str, list[tuple[Span, int]]] = {}

    def on(self, span: Span) -> Signs:
        other = copy(self)
        other.span = span
        return other

    def constant(self, text: Any) -> Quotient:
        node = self.problem.formula(text)
        require(not node.free, f"{text} is no constant")
        value = self.value(node)
        require(value.size < _LARGEST_CONSTANT, f"{text} is too long")
        return value

    def sign(self, value: Quotient) -> int:
        if not value.free:
            found = self.enclosure(value).sign
            require(found or not value, f"{value.node.text()} may be 0")
            return found
        found = 1
        for polynomial in (value.top, value.bottom):
            if (whole := self._noted(Quotient(self.ring, polynomial))) is not None:
                found *= whole
                continue
            number, factors = self.ring.factors(polynomial)
            found *= 1 if number > 0 else -1
            for factor, count in factors:
                found *= self._of_a_factor(factor) ** count
        return found

    def _of_a_factor(self, factor: Quotient) -> int:
        if not factor.free:
            return self.sign(factor)
        if len(factor.top) == 1 and factor.symbols[0].kind in ("exp", "sqrt"):
            return 1
        if not (found := self._noted(factor) or self.enclosure(factor, self.hull).sign):
            raise MissingLemma(factor, self.span)
        return found

    def _noted(self, polynomial: Quotient) -> int | None:
        leading = polynomial.top.leading_coefficient()
        for (low, high), sign in self._known.get(str(polynomial / leading), []):
            is_above = low is None or (
                self.span.low is not None and self.is_before(low, self.span.low)
            )
            is_below = high is None or (
                self.span.high is not None and self.is_before(self.span.high, high)
            )
            if is_above and is_below:
                return sign if leading > 0 else -sign
        return None

    def pieces(self, cuts: list[Quotient]) -> list[Signs]:
        ends = [self.span.low, *cuts, self.span.high]
        for low, high in pairwise(ends):
            require(low is None or high is None or self.sign(high - low) > 0, "a piece is empty")
        return [self.on(Span(low, high)) for low, high in pairwise(ends)]

    @property
    def hull(self) -> Interval:
        low, high = self.span
        return Interval(
            -inf if low is None else self.enclosure(low).low,
            inf if high is None else self.enclosure(high).high,
        )

    @property
    def middle(self) -> fmpq:
        """A point inside."""
        hull = self.hull
        if hull.is_bounded:
            point = (hull.low + hull.high) / 2
        elif hull.low == -inf:
            point = min(0, 2 * hull.high - 1) if hull.high < inf else 0
        else:
            point = max(0, 2 * hull.low + 1)
        found = fmpq(*Fraction(point).as_integer_ratio())
        self.pieces([self.one * found])
        return found

    def enclosed_sign(self, value: Quotient, slope: Quotient) -> int:
        """Directly, or by the mean value theorem. 0 if neither shows one."""
        hull = self.hull
        if (found := self.enclosure(value, hull).sign) or not hull.is_bounded:
            return found
        middle = Interval.at(self.middle)
        change = self.enclosure(slope, hull) * (hull + -middle)
        return (self.enclosure(value, middle) + change).sign

    def learn(self, lemma: Any) -> Signs:
        """Returns the algebra for its interval."""
        ends = (lemma.get("from"), lemma.get("to"))
        span = Span(*(None if end is None else self.constant(end) for end in ends))
        (here,) = self.on(span).pieces([])
        value, kind = (
            here.value(self.problem.formula(lemma.get("formula"))),
            entry(lemma, "by", str),
        )
        if kind == "sturm":
            sign = here._by_sturm(value)
        elif kind == "cuts":
            sign = here._by_cuts(value, [self.constant(x) for x in entry(lemma, "cuts", list)])
        elif kind == "monotony":
            sign = here._by_monotony(value, 1 if entry(lemma, "end", str) == "from" else -1)
        else:
            times = here.value(self.problem.formula(lemma.get("times")))
            sign = here.sign(value * times) * here.sign(times)
        require(sign and sign == entry(lemma, "sign", int), "a lemma has another sign")
        leading = value.top.leading_coefficient()
        sign *= here.sign(Quotient(self.ring, value.bottom * leading))
        monic = Quotient(self.ring, value.top / leading)
        self._known.setdefault(str(monic), []).append((here.span, sign))
        return here

    def _by_sturm(self, value: Quotient) -> int:
        require(value.bottom.is_one() and value.symbols == self.x.symbols, "that is no polynomial")
        terms = self.ring.terms(value.top)
        x = fmpq_poly([0, 1])
        polynomial = sum((c * x ** sum(powers.values()) for c, powers in terms), x * 0)
        self.ring.work.spend(polynomial.degree() ** 4 / 20 * (value.size / len(value.top)) ** 2)
        chain = [polynomial, polynomial.derivative()]
        while chain[-1].degree() > 0:
            chain.append(-(chain[-2] % chain[-1]))
        require(not chain[-1].is_zero(), "it has a repeated factor")
        hull = self.hull
        roots = _changes(chain, hull.low) - _changes(chain, hull.high)
        # That count takes in the upper end, which the interval does not.
        require(roots == (_sign_at(polynomial, hull.high) == 0), "it has a root")
        return 1 if polynomial(self.middle) > 0 else -1

    def _by_cuts(self, value: Quotient, cuts: list[Quotient]) -> int:
        slope = self.slope(value)
        signs = {x.enclosed_sign(value, slope) or x.sign(value) for x in self.pieces(cuts)}
        signs |= {self.enclosure(value, self.enclosure(cut)).sign for cut in cuts}
        return signs.pop() if len(signs) == 1 else 0

    def _by_monotony(self, value: Quotient, direction: int) -> int:
        """From the lower end if the direction is 1."""
        end = self.span.low if direction > 0 else self.span.high
        start = self.limit_at_infinity(value, -direction) if end is None else self.limit(value, end)
        sign = direction * self.sign(self.slope(value))
        is_on_its_side = isinstance(start, Quotient) and self.sign(start) in (0, sign)
        return sign if is_on_its_side else 0

    def is_zero(self, value: Quotient) -> bool:
        """Sines, cosines and exponentials are also compared in their own normal form."""
        if not value or any(
            x.kind not in ("variable", "pi", "sin", "cos", "exp") for x in value.symbols
        ):
            return not value
        algebra = Exponentials(Ring(self.ring.work), Region((), frozenset(), self.ring.work))
        node = Quotient(self.ring, value.top).node
        algebra.value(node)  # the first time, it is fitted to the arguments
        return not algebra.value(node)


def _sign_at(polynomial: fmpq_poly, end: Any) -> int:
    if abs(end) == inf:
        value = polynomial.leading_coefficient() * (1 if end > 0 else -1) ** polynomial.degree()
    else:
        value = polynomial(fmpq(*end.as_integer_ratio()))
    return int(value > 0) - int(value < 0)


def _changes(chain: list[fmpq_poly], end: Any) -> int:
    signs = [sign for polynomial in chain if (sign := _sign_at(polynomial, end))]
    return sum(one != other for one, other in pairwise(signs))


def domain_of(signs: Signs) -> tuple[Span, list[Quotient]]:
    """An interval that the conditions keep x in, and some points that they leave out."""
    low = high = None
    left_out = []
    for relation, bound in _bounds(signs.problem, signs.name):
        value = signs.value(bound)
        if relation in ("<", ">", "!="):
            left_out.append(value)
        if relation[0] == ">" and signs.is_before(low, value):
            low = value
        if relation[0] == "<" and signs.is_before(value, high):
            high = value
    return Span(low, high), left_out


def _bounds(problem: Problem, name: str) -> list[tuple[str, Node]]:
    """The conditions that compare x or |x| with a constant, as they read with x on the left."""
    found = []
    for condition in (x for x in problem.conditions if x.relation in (*ORDERINGS, "!=")):
        relation, (left, right) = condition.relation or "", condition.parts
        if right.free:
            relation, left, right = relation.translate(str.maketrans("<>", "><")), right, left
        is_absolute = left.calls("Abs") and relation[0] == "<"
        inner = left.parts[0] if is_absolute else left
        if isinstance(inner, Name) and inner.label == name and not right.free:
            found.append((relation, right))
            if is_absolute:
                found.append((relation.replace("<", ">"), Negate(right)))
    return found


def check(problem: Problem, statement: Node, certificate: Any, work: Work) -> None:
    require(statement.relation and len(statement.free) == 1, "it is no relation in one variable")
    signs = Signs(problem, statement.free[0], work)
    for lemma in entry(certificate, "lemmas", list):
        require(isinstance(lemma, dict), "a lemma is no table")
        signs.learn(lemma)
    check_pieces(signs, statement, certificate)


def check_pieces(signs: Signs, statement: Node, certificate: Any) -> None:
    span, left_out = domain_of(signs)
    cuts = [signs.constant(x) for x in entry(certificate, "cuts", list)]
    formula, allowed = excess(statement), signs_of(statement)
    pieces = signs.on(span).pieces(cuts)
    for point in (*span, *cuts):
        if point is not None and all(point - other for other in left_out):
            value = signs.value(formula, {signs.name: point})
            require(signs.sign(value) in allowed, f"it fails at {point.node.text()}")
    if statement.relation != "=":
        for piece in pieces:
            value = piece.value(formula)
            if 0 in allowed:  # a square may then vanish where it likes
                for factor, count in signs.ring.factors(value.top)[1]:
                    value /= factor ** (count - count % 2)
            require(piece.sign(value) in allowed, "it has the other sign")
        return
    points = entry(certificate, "points", list)
    require(len(points) == len(pieces), "each piece needs a point")
    for piece, text in zip(pieces, points, strict=True):
        value, point = piece.value(formula), signs.constant(text)
        if not piece.is_zero(value):
            piece.require_in_closure(point)
            require(piece.is_zero(piece.slope(value)), "the derivatives differ")
            require(piece.is_zero(piece.limit(value, point)), f"the sides differ at {text}")
