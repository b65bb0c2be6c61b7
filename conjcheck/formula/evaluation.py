"""The value of a formula in exact values and balls."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from flint import acb, ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, FEW_BITS, BallField
from conjcheck.arithmetic.number import Number, as_number
from conjcheck.arithmetic.values import Value
from conjcheck.arithmetic.whole import Whole
from conjcheck.formula.syntax import BINDERS, Node

OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


#: Conventions that differ from ours, each named by what to tell an author who needs it.
EMPTY_RANGE = "a range that runs backwards is empty"
RESIDUE = (
    "the remainder of a fraction has two readings: write a ≡ b (mod m) for a congruence of "
    "fractions, or m*frac(a/m) for the real remainder"
)


class Conventions:
    """What one evaluation met that can be read in another way, and which of those it follows."""

    def __init__(self, followed: str | None = None) -> None:
        self.followed = followed
        self.met: dict[str, None] = {}
        #: Why a sum or an integral was given the value oo.
        self.divergence: str | None = None

    def follows(self, convention: str) -> bool:
        self.met[convention] = None
        return convention == self.followed


class SideUndefined(v.Undefined):
    """A relation with a side that has no value."""

    def __init__(self, node: Node, sides: list[Value | v.Undefined]) -> None:
        self.node, self.sides = node, sides
        self.cause = next(side for side in sides if isinstance(side, v.Undefined))
        super().__init__(str(self.cause))


@dataclass(slots=True)
class Scope:
    field: BallField
    values: dict[str, Value]
    #: The innermost bound variable, and the values of the parts that are free of it.
    varying: str | None = None
    steady: dict[tuple[int, int], Value] | None = None
    #: A variable in which every function must be shown analytic, for Arb's integration.
    analytic_in: str | None = None
    #: The variables that range over integers.
    integers: Set[str] = frozenset()
    #: Whether this is the inside of a multiple integral.
    integrating: bool = False
    conventions: Conventions = dataclasses.field(default_factory=Conventions)

    def binding(self, variable: str) -> Scope:
        return replace(self, values=dict(self.values), varying=variable, steady={})

    def function_of(self, body: Node) -> Callable[[Value], Value]:
        variable = self.varying
        assert variable is not None

        def at(value: Value) -> Value:
            self.values[variable] = value
            return evaluate(body, self)

        return at


def evaluate(node: Node, scope: Scope) -> Value:
    kind = node.kind
    if kind == "name":
        return scope.values[node.label]
    if kind == "number":
        return node.label
    if scope.steady is None or scope.varying in node.free:
        return _RULES[kind](node, scope)
    key = (id(node), ctx.prec)
    if key not in scope.steady:
        scope.steady[key] = _RULES[kind](node, replace(scope, steady=None))
    return scope.steady[key]


def failures(
    node: Node, scope: Scope, *, sure: bool, negated: bool = False
) -> Iterator[tuple[Node, Any, Any]]:
    """The relations that make a statement false, with their sides. None if it is true."""
    if node.kind == "not":
        yield from failures(node.parts[0], scope, sure=sure, negated=not negated)
    elif node.kind == ("or" if negated else "and"):
        for part in node.parts:
            yield from failures(part, scope, sure=sure, negated=negated)
    elif node.kind in ("and", "or"):
        found = []
        unresolved: Exception | None = None
        for part in node.parts:
            try:
                failure = next(failures(part, scope, sure=sure, negated=negated), None)
            except (v.Undefined, v.Unresolved) as error:
                unresolved = unresolved or error  # a later alternative may still be plainly true
                continue
            if failure is None:
                return
            found.append(failure)
        if unresolved is not None:
            raise unresolved
        yield from found[:1] or [(node, "false", "true")]
    elif node.kind == "python":
        if bool(_call_python(node, scope)) == negated:
            yield node, "false", "true"
    elif node.kind == "in":
        (value,) = sides(node, scope)
        if is_member(value, node.label) == negated:
            yield node, value, f"{'not ' * negated}in {node.label}"
    elif node.kind == "congruent":
        left, right, modulus = sides(node, scope)
        if are_congruent(left, right, modulus) == negated:
            yield Node("not", (node,)) if negated else node, left, right
    else:
        left, right = sides(node, scope)
        relation = OPPOSITE[node.kind] if negated else node.kind
        try:
            holds = scope.field.relate(relation, left, right, sure=sure)
        except v.Meaningless as error:
            raise SideUndefined(
                node, [x if _may_be_real(x) else error for x in (left, right)]
            ) from None
        if not holds and (divergence := scope.conventions.divergence):
            cause = v.Divergent(divergence)
            values = [
                cause if type(x) is v.Infinity and _is_limit(part) else x
                for x, part in zip((left, right), node.parts, strict=True)
            ]
            if cause in values:
                raise SideUndefined(node, values)
        if not holds:
            yield Node(relation, node.parts), left, right


def sides(node: Node, scope: Scope) -> list[Value]:
    """Of a relation. Whether one side has a value matters even where the other has none."""
    found: list[Value | v.Undefined] = []
    for part in node.parts:
        try:
            found.append(evaluate(part, scope))
        except v.Undefined as error:
            found.append(error)
    pairs = zip(found, node.parts, strict=True)
    if all(type(x) is v.Infinity and _is_limit(part) for x, part in pairs):
        # oo = oo says nothing of two sums.
        found = [v.Divergent(scope.conventions.divergence or "it is infinite")] * len(found)
    if any(isinstance(side, v.Undefined) for side in found):
        raise SideUndefined(node, found)
    return found


def _is_limit(node: Node) -> bool:
    return node.any(lambda part: part.kind in BINDERS)


def _may_be_real(value: Value) -> bool:
    imaginary = v.imaginary_part(value)
    return type(imaginary) is not v.Infinity and bool(v.ball(imaginary).contains(0))


def are_congruent(left: Value, right: Value, modulus: Value) -> bool:
    if any(type(x) is acb for x in (left, right, modulus)):
        raise v.Unresolved("a congruence needs exact values, and one is too large or not exact")
    if type(gap := v.subtract(left, right)) is not fmpq or v.whole(modulus) is None:
        raise v.Undefined("a congruence needs rational sides and an integer modulus")
    return bool(gap.p % modulus.p == 0 if modulus else gap == 0)


def is_member(value: Value, letter: str) -> bool:
    if type(value) is v.Infinity:
        return False
    if letter == "C":
        return True
    if (real := v.is_real(value)) is False or letter == "R":
        return real
    if type(value) is acb and (letter == "Q" or value.contains_integer()):
        raise v.Imprecise(f"cannot tell whether a value is in {letter}")
    return type(value) is fmpq and (letter == "Q" or value.q == 1)


def bounded(value: Value, field: BallField) -> Value:
    """An exact value, at the price of its size, or its ball if it has grown too large."""
    if not v.is_exact(value) or (bits := v.height(value)) < 128:
        return value
    field.effort.spend((bits / (300 if type(value) is fmpq and value.q == 1 else 60)) ** 1.2 / 10)
    return value if bits <= field.exact_bits else v.ball(value)


def _folded(operation: Callable[[Value, Value], Value]) -> Callable[[Node, Scope], Value]:
    def rule(node: Node, scope: Scope) -> Value:
        scope.field.charge(2 * len(node.parts))
        return bounded(reduce(operation, [evaluate(x, scope) for x in node.parts]), scope.field)

    return rule


def _quotient(node: Node, scope: Scope) -> Value:
    scope.field.charge(4)
    try:
        divisor = evaluate(node.parts[1], scope)
    except v.Meaningless as error:
        # Many take the reciprocal of a pole to be 0.
        raise error if isinstance(error, v.Divergent) else v.Undefined(str(error)) from None
    return bounded(v.divide(evaluate(node.parts[0], scope), divisor), scope.field)


def _power(node: Node, scope: Scope) -> Value:
    base, exponent = (evaluate(part, scope) for part in node.parts)
    if scope.analytic_in in node.parts[0].free and v.whole(exponent) is None:
        z = v.ball(base)
        if z.imag.contains(0) and not z.real > 0:
            raise v.Imprecise("a branch cut is near")
    return scope.field.power(base, exponent)


def _call(node: Node, scope: Scope) -> Value:
    if node.label.stepped and scope.field.exact_bits == FEW_BITS:
        with scope.field.working_at(ctx.prec, EXACT_BITS):
            return _call(node, scope)
    arguments = [evaluate(part, scope) for part in node.parts]
    if scope.analytic_in in node.free:
        balls = [[*map(v.ball, a)] if isinstance(a, list) else v.ball(a) for a in arguments]
        if node.label.analytic is None or not node.label.analytic(*balls):
            raise v.Imprecise("a branch cut is near")
    value = scope.field.apply(node.label, arguments)
    if (rival := node.label.rival) is not None:
        other = rival.value(scope.field, *arguments)
        if other is not None and scope.conventions.follows(rival.advice):
            return other
    if node.label.name == "Mod" and (residue := _residue(node, scope, *arguments)) is not None:
        return residue if scope.conventions.follows(RESIDUE) else value
    return value


def _residue(node: Node, scope: Scope, a: Value, modulus: Value) -> Value | None:
    """Of a fraction that is made of integers, and whose denominator is prime to the modulus."""
    m = v.whole(modulus) or 0
    if m < 2 or any(x not in scope.integers for x in node.free):
        return None
    calls = (x.label for x in node.walk() if x.kind == "call")
    if type(a) is acb and all(x.counts or x.sets == "Z" or x.polynomial for x in calls):
        raise v.Unresolved("a remainder needs an exact value, and this one is too large")
    if type(a) is not fmpq or a.q == 1 or a.q.gcd(m) != 1:
        return None
    return fmpq(a.p * pow(int(a.q), -1, m) % m)


def _call_python(node: Node, scope: Scope) -> Any:
    raws = [evaluate(part, scope) for part in node.parts]
    function, integers = node.label
    pairs = zip(raws, integers, strict=True)
    return function(*(Whole(x.p) if whole else Number(scope.field, x) for x, whole in pairs))


def _python(node: Node, scope: Scope) -> Value:
    result = as_number(_call_python(node, scope))
    if result is None:
        raise TypeError("a bound must be a number")
    return result.raw


def _calculus(node: Node, scope: Scope) -> Value:
    from conjcheck.formula.calculus import RULES

    return RULES[node.kind](node, scope)


_RULES: dict[str, Callable[[Node, Scope], Value]] = {
    "+": _folded(v.add),
    "*": _folded(v.multiply),
    "/": _quotient,
    "^": _power,
    "neg": lambda node, scope: v.negate(evaluate(node.parts[0], scope)),
    "list": lambda node, scope: [evaluate(part, scope) for part in node.parts],
    "call": _call,
    "python": _python,
    **dict.fromkeys(["Sum", "Product", "Integral", "Derivative"], _calculus),
}
