"""That a closed formula is exactly 0: {"by": "root bound"} or {"by": "logarithms", "times": M}.

An algebraic number that is not 0 cannot be very small. If it is a quotient of algebraic integers of
degree at most D, whose conjugates are at most u and l in size, it is at least 1/(u^(D - 1)*l). This
is the bound of Burnikel, Funke, Mehlhorn, Schirra and Schmitt. A ball inside it shows that it is 0.
"""

from __future__ import annotations

from math import lcm, prod
from typing import Any, NamedTuple

from flint import acb, arb, fmpq, fmpz

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.tree import (
    Add,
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
from conjcheck.proofs.checker.algebra import Algebra, Values
from conjcheck.proofs.checker.problem import Problem, excess
from conjcheck.proofs.checker.quotients import Quotient, Ring
from conjcheck.proofs.checker.refusal import Refusal, Work, entry, require

_BITS, _MOST_BITS = 256, 400_000
_HALF, _ONE = Numeral(fmpq(1, 2)), Numeral(fmpq(1))


def enclosure(node: Node, work: Work, bits: int = _BITS) -> acb:
    """Of a closed formula in elementary functions, by the evaluator that judges every point."""
    work.spend(sum(1 for _ in node.walk()) * (20 + bits**1.5 / 3000))
    field = BallField(bits, Effort(work.left))
    try:
        with field.working_at(bits):
            found: acb = v.ball(node.at(Scope.in_balls(field, {})))
    except (v.Undefined, v.Unresolved) as error:
        raise Refusal(f"{node.text()} has no value: {error}") from None
    require(not field.estimated, f"{node.text()} can only be estimated")
    return found


class _Opaque(Algebra):
    """Each function's value is a symbol. That it exists is left to `enclosure`."""

    def nonzero(self, value: Quotient) -> Quotient:
        return value

    def power(self, base: Node, exponent: Quotient, values: Values) -> Quotient:
        return self.function(Power(base, exponent.node), values)

    def function(self, node: Node, values: Values) -> Quotient:
        node = node.replaced({name: value.node for name, value in values.items()})
        return self.ring.symbol(node.text(), node, "function")


class Size(NamedTuple):
    """log2 of u and of l."""

    top: int
    bottom: int


class _Bound:
    def __init__(self, work: Work) -> None:
        self._algebra = _Opaque(Ring(work))
        #: The degree of each radical, and the order of one root of unity that gives all the others.
        self._radicals: dict[str, int] = {}
        self._order = 1

    def bits(self, node: Node) -> int:
        size = self._size(node)
        degree = prod(self._radicals.values()) * int(fmpz(self._order).euler_phi())
        return (degree - 1) * size.top + size.bottom

    def _size(self, node: Node) -> Size:
        if isinstance(node, Numeral) and isinstance(node.label, fmpq):
            return Size(node.label.p.bit_length(), (node.label.q - 1).bit_length())
        if isinstance(node, Negate | Abbreviation):
            return self._size(node.parts[-1])
        if isinstance(node, Add | Multiply):
            sizes = [self._size(part) for part in node.parts]
            bottom = sum(size.bottom for size in sizes)
            if isinstance(node, Multiply):
                return Size(sum(size.top for size in sizes), bottom)
            largest = max(size.top - size.bottom for size in sizes)
            return Size(largest + bottom + (len(sizes) - 1).bit_length(), bottom)
        if isinstance(node, Divide):
            above, below = map(self._size, node.parts)
            return Size(above.top + below.bottom, above.bottom + below.top)
        if node.calls("sqrt", "cbrt"):
            return self._of_a_power(node.parts[0], fmpq(1, 2 if node.calls("sqrt") else 3))
        if isinstance(node, Power) and not node.parts[0].calls("E"):
            return self._of_a_power(node.parts[0], self._rational(node.parts[1]))
        if node.calls("GoldenRatio"):
            return self._size(Multiply(_HALF, Add(_ONE, call("sqrt", Numeral(fmpq(5))))))
        return self._of_roots_of_unity(node)

    def _of_a_power(self, base: Node, exponent: fmpq) -> Size:
        top, bottom = self._size(base)
        degree, count = int(exponent.q), int(exponent.p)
        if degree > 1:
            self._radicals[f"{base.text()}|{degree}"] = degree
            top = -(-(top + (degree - 1) * bottom) // degree)
        return (
            Size(top * count, bottom * count) if count >= 0 else Size(-bottom * count, -top * count)
        )

    def _of_roots_of_unity(self, node: Node) -> Size:
        """A sine or a cosine is half a sum of two of them."""
        is_exponential = node.calls("exp") or isinstance(node, Power)
        is_circular = node.calls("sin", "cos", "tan", "cot", "sec", "csc")
        require(is_exponential or is_circular or node.calls("I"), f"{node.text()} is not algebraic")
        self._order = lcm(self._order, 4)
        if node.parts:
            unit = Multiply(call("I"), call("pi")) if is_exponential else call("pi")
            self._order = lcm(self._order, 2 * int(self._rational(Divide(node.parts[-1], unit)).q))
            require(self._order < _MOST_BITS, "a root of unity has too high an order")
        return Size(1, 1) if is_circular else Size(0, 0)

    def _rational(self, node: Node) -> fmpq:
        if (number := self._algebra.value(node).number) is None:
            raise Refusal(f"{node.text()} is no rational number")
        return number


def _require_zero(node: Node, work: Work) -> None:
    bits = _Bound(work).bits(node)
    require(bits <= _MOST_BITS, "the bound needs too many digits")
    size = enclosure(node, work, 2 * bits + _BITS).abs_upper()
    require(size < arb(2) ** -(bits + 1), "the sides differ")


def _exponential(logarithm: Node, is_angle: bool) -> Node:
    """exp(i*x) of an angle x, or exp(x) of a logarithm, as an algebraic number."""
    i = call("I")
    if logarithm.calls("log") and len(logarithm.parts) == 1 and not is_angle:
        return logarithm.parts[0]
    if logarithm.calls("pi"):
        return Negate(_ONE)
    require(is_angle and logarithm.calls("atan", "asin", "acos"), "that is no angle")
    (x,) = logarithm.parts
    if logarithm.calls("atan"):  # up to its sign, which an even multiple removes
        return Divide(Add(_ONE, Multiply(i, x)), call("sqrt", Add(_ONE, Multiply(x, x))))
    other = call("sqrt", difference(_ONE, Multiply(x, x)))
    return Add(other, Multiply(i, x)) if logarithm.calls("asin") else Add(x, Multiply(i, other))


def as_logarithms(formula: Node, work: Work) -> list[tuple[fmpq, Node]]:
    """As a sum of rational multiples of some values."""
    value = _Opaque(Ring(work)).value(formula)
    terms = list(value.ring.terms(value.top))
    is_linear = value.bottom.is_one() and all([*powers.values()] == [1] for _, powers in terms)
    require(is_linear, "it is no sum of angles or of logarithms")
    return [(coefficient, next(iter(powers)).node) for coefficient, powers in terms]


def check(problem: Problem, statement: Node, certificate: Any, work: Work) -> None:
    require(statement.relation == "=" and not statement.free, "it is no equation of numbers")
    formula = excess(statement)
    if entry(certificate, "by", str) == "root bound":
        _require_zero(formula, work)
        return
    # If exp(M*E) or exp(i*M*E) is 1, and M*E is less than 2*pi in size, then E is 0.
    times, terms = entry(certificate, "times", int), as_logarithms(formula, work)
    is_even = times > 0 and all((coefficient * times / 2).q == 1 for coefficient, _ in terms)
    require(terms and is_even, "the multiple is not even")
    is_angle = not any(node.calls("log") for _, node in terms)
    require(is_angle or all(node.calls("log") for _, node in terms), "it mixes angles and logs")
    powers = [Power(_exponential(node, is_angle), Numeral(c * times)) for c, node in terms]
    _require_zero(difference(Multiply(*powers), _ONE), work)
    require(enclosure(formula, work).abs_upper() * times < 6, "the sides differ")
