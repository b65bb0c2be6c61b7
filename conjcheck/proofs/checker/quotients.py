"""Quotients of polynomials with rational coefficients, in symbols that stand for formulas.

A quotient that comes out as 0 is 0 whatever the symbols stand for. So an identity between symbols
that is not known here can only cost a proof, and never give a wrong one.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from conjcheck.formula.tree import Add, Divide, Multiply, Negate, Node, Numeral, Power
from conjcheck.proofs.checker.refusal import Work, require

_MOST_SYMBOLS, _HIGHEST_DEGREE, _HIGHEST_EXPONENT = 40, 300, 100_000
CONTEXT = fmpq_mpoly_ctx.get(("x", _MOST_SYMBOLS), "lex")
_ONE = CONTEXT.constant(1)

#: One of FLINT's, in `CONTEXT`.
Polynomial = Any


class Symbol(NamedTuple):
    node: Node
    #: Its place among the variables of `CONTEXT`.
    place: int
    #: "variable", or what the algebra that made it needs to know.
    kind: str
    details: Any = None


class Ring:
    def __init__(self, work: Work) -> None:
        self.work = work
        self._symbols: dict[Hashable, Symbol] = {}
        self._relations: list[tuple[int, int, Polynomial]] = []

    def number(self, value: Any) -> Quotient:
        return Quotient(self, CONTEXT.constant(value))

    def quotient(self, value: Any) -> Quotient:
        """Of a number, or of what is one already."""
        return value if isinstance(value, Quotient) else self.number(value)

    def symbol(self, key: Hashable, node: Node, kind: str, details: Any = None) -> Quotient:
        if key not in self._symbols:
            require(len(self._symbols) < _MOST_SYMBOLS, "there are too many different terms")
            # A later symbol ranks higher, so that r^2 is the leading term of r^2 - x.
            place = _MOST_SYMBOLS - 1 - len(self._symbols)
            self._symbols[key] = Symbol(node, place, kind, details)
        return self.of(self._symbols[key])

    def known(self, key: Hashable) -> Quotient | None:
        return self.of(self._symbols[key]) if key in self._symbols else None

    def root(self, radicand: Quotient, degree: int, node: Node, kind: str) -> Quotient:
        """A symbol whose power `degree` is replaced by a polynomial in earlier symbols."""
        require(radicand.bottom.is_one(), "the root of a quotient has no normal form")
        is_new = (key := (node.text(), str(radicand))) not in self._symbols
        root = self.symbol(key, node, kind, radicand)
        if is_new:
            relation = root.top**degree - radicand.top
            self._relations.insert(0, (self._symbols[key].place, degree, relation))
        return root

    def of(self, symbol: Symbol) -> Quotient:
        return Quotient(self, CONTEXT.gen(symbol.place))

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        if polynomial.is_constant():
            return polynomial
        require(polynomial.total_degree() <= _HIGHEST_DEGREE, "a degree is too high")
        for _, _, relation in self._relations:
            self.work.spend(1 + len(polynomial) * len(relation) / 10)
            polynomial %= relation
        return polynomial

    def square_roots_that_divide(self, polynomial: Polynomial) -> list[Polynomial]:
        roots = (CONTEXT.gen(place) for place, degree, _ in self._relations if degree == 2)
        return [root for root in roots if (polynomial % root).is_zero()]

    def symbols_in(self, *polynomials: Polynomial) -> list[Symbol]:
        found = list(self._symbols.values())
        places = set()
        for polynomial in (x for x in polynomials if not x.is_constant()):
            degrees = polynomial.degrees()
            places |= {symbol.place for symbol in found if degrees[symbol.place]}
        return [symbol for symbol in found if symbol.place in places]

    def terms(self, polynomial: Polynomial) -> Iterator[tuple[fmpq, dict[Symbol, int]]]:
        """Each coefficient, with the exponents of the symbols in its term."""
        self.work.spend(20 + 12 * len(polynomial))
        symbols = self.symbols_in(polynomial)
        for exponents, coefficient in polynomial.terms():
            yield coefficient, {x: int(exponents[x.place]) for x in symbols if exponents[x.place]}

    def coefficients(self, polynomial: Polynomial, symbols: list[Symbol]) -> dict[Any, Polynomial]:
        """As a polynomial in some symbols, by their exponents."""
        self.work.spend(20 + 25 * len(polynomial))
        places = [x.place for x in symbols]
        groups: dict[Any, dict[Any, fmpq]] = {}
        for exponents, coefficient in polynomial.terms():
            others = tuple(0 if k in places else x for k, x in enumerate(exponents))
            groups.setdefault(tuple(int(exponents[k]) for k in places), {})[others] = coefficient
        return {key: CONTEXT.from_dict(group) for key, group in groups.items()}

    def factors(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Quotient, int]]]:
        """A number, and the irreducible factors with their exponents."""
        size = Quotient(self, polynomial).size
        self.work.spend(50 + size * max(1, int(polynomial.total_degree())) ** 2)
        number, factors = polynomial.factor()
        return number, [(Quotient(self, factor), int(count)) for factor, count in factors]


class Quotient:
    """In lowest terms. Whoever divides has to show first that the divisor is not 0."""

    def __init__(self, ring: Ring, top: Polynomial, bottom: Polynomial = _ONE) -> None:
        top, bottom = ring.reduced(top), ring.reduced(bottom)
        require(not bottom.is_zero(), "a divisor is 0")
        if not bottom.is_one():
            for root in ring.square_roots_that_divide(bottom):
                top, bottom = ring.reduced(top * root), ring.reduced(bottom * root)
            ring.work.spend(20 + 4 * (len(top) + len(bottom)))
            common = top.gcd(bottom)
            common *= (bottom / common).leading_coefficient()
            top, bottom = top / common, bottom / common
        self.ring, self.top, self.bottom = ring, top, bottom

    def _like(self, value: Any) -> Quotient:
        other = self.ring.quotient(value)
        self.ring.work.spend(8 + self.size * other.size / 20)
        return other

    @cached_property
    def size(self) -> float:
        """A measure of the work that it brings."""
        bits = max(x.height_bits() for x in (*self.top.coeffs(), *self.bottom.coeffs()))
        return float((len(self.top) + len(self.bottom)) * (1 + bits / 1000))

    def __add__(self, other: Any) -> Quotient:
        other = self._like(other)
        if self.bottom == other.bottom:
            return Quotient(self.ring, self.top + other.top, self.bottom)
        top = self.top * other.bottom + other.top * self.bottom
        return Quotient(self.ring, top, self.bottom * other.bottom)

    def __neg__(self) -> Quotient:
        return Quotient(self.ring, -self.top, self.bottom)

    def __sub__(self, other: Any) -> Quotient:
        return self + -self.ring.quotient(other)

    def __mul__(self, other: Any) -> Quotient:
        other = self._like(other)
        return Quotient(self.ring, self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Any) -> Quotient:
        other = self._like(other)
        return Quotient(self.ring, self.top * other.bottom, self.bottom * other.top)

    def __pow__(self, exponent: int) -> Quotient:
        require(abs(exponent) <= _HIGHEST_EXPONENT, "an exponent is too large")
        if exponent < 0:
            return self.ring.number(1) / self**-exponent
        if exponent < 2:
            return self if exponent else self.ring.number(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __str__(self) -> str:
        return f"{self.top}|{self.bottom}"

    @property
    def number(self) -> fmpq | None:
        if not (self.top.is_constant() and self.bottom.is_one()):
            return None
        return self.top.leading_coefficient() if self else fmpq(0)

    @property
    def whole(self) -> int | None:
        number = self.number
        return int(number.p) if number is not None and number.q == 1 else None

    @cached_property
    def symbols(self) -> list[Symbol]:
        return self.ring.symbols_in(self.top, self.bottom)

    @property
    def free(self) -> set[str]:
        """The variables on which it depends."""
        return {name for symbol in self.symbols for name in symbol.node.free}

    @property
    def node(self) -> Node:
        top = self._written(self.top)
        return top if self.bottom.is_one() else Divide(top, self._written(self.bottom))

    def _written(self, polynomial: Polynomial) -> Node:
        terms: list[Node] = []
        for coefficient, exponents in self.ring.terms(polynomial):
            factors = [raised(symbol.node, count) for symbol, count in exponents.items()]
            if abs(coefficient) != 1 or not factors:
                factors.insert(0, Numeral(abs(coefficient)))
            term = Multiply(*factors) if len(factors) > 1 else factors[0]
            terms.append(term if coefficient > 0 else Negate(term))
        if len(terms) == 1:
            return terms[0]
        return Add(*terms) if terms else Numeral(fmpq(0))


def raised(node: Node, exponent: Any) -> Node:
    return node if exponent == 1 else Power(node, Numeral(fmpq(exponent)))
