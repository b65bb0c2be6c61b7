"""The value of a formula in exact values and balls."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from flint import acb, ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, FEW_BITS, BallField
from conjcheck.arithmetic.number import Number, as_number
from conjcheck.arithmetic.values import Value
from conjcheck.arithmetic.whole import Whole
from conjcheck.formula.syntax import Node

OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(slots=True)
class Scope:
    field: BallField
    values: dict[str, Value]
    #: The innermost bound variable, and the values of the parts that are free of it.
    varying: str | None = None
    steady: dict[tuple[int, int], Value] | None = None
    #: A variable in which every function must be shown analytic, for Arb's integration.
    analytic_in: str | None = None
    #: Whether a range that runs backwards is empty, and a note that one was met.
    reversed_is_empty: bool = False
    met_reversed: list[bool] | None = None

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
        found, unresolved = [], None
        for part in node.parts:
            try:
                failure = next(failures(part, scope, sure=sure, negated=negated), None)
            except v.Unresolved as error:
                unresolved = error  # a later alternative may still be plainly true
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
        value = evaluate(node.parts[0], scope)
        if is_member(value, node.label) == negated:
            yield node, value, f"{'not ' * negated}in {node.label}"
    else:
        left, right = (evaluate(part, scope) for part in node.parts)
        relation = OPPOSITE[node.kind] if negated else node.kind
        if not scope.field.relate(relation, left, right, sure=sure):
            yield Node(relation, node.parts), left, right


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
    return scope.field.apply(node.label, arguments)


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
    "/": _folded(v.divide),
    "^": _power,
    "neg": lambda node, scope: v.negate(evaluate(node.parts[0], scope)),
    "list": lambda node, scope: [evaluate(part, scope) for part in node.parts],
    "call": _call,
    "python": _python,
    **dict.fromkeys(["Sum", "Product", "Integral", "Derivative"], _calculus),
}
