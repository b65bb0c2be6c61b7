"""Equations that define a symbol without having it alone on the left."""

from __future__ import annotations

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.definitions import Pattern, Reference
from conjcheck.formula.roots import RootOf
from conjcheck.formula.series.nodes import Coefficient
from conjcheck.formula.solving import isolated
from conjcheck.formula.tree import (
    Add,
    Binder,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    difference,
    slope,
)
from conjcheck.paper.text.questions import Equation

_ONE = Numeral(UNIT)


def by_a_generating_function(equation: Node, name: str) -> Equation | None:
    """Σ a_n xⁿ/n! = F(x) gives a_n = n!·[xⁿ] F(x)."""
    use, *others = _uses(equation, name)
    series = next((x for x in equation.find(Sum) if _is_a_factor(use, x.body)), None)
    if others or series is None or series.tests or not _has_plain_arguments(use):
        return None
    index = series.label
    powers = [x for x in series.body.find(Power) if _is_a_rising_power(x, index, series.body)]
    powers = [x for x in powers if x.parts[0].label not in use.free]
    if index not in use.free or not powers or (total := _solved_for(equation, series)) is None:
        return None
    if series.parts[1].any(lambda x: x.calls("oo")):
        return None  # a Laurent series has other coefficients in each annulus
    powers = [x for x in powers if x.parts[0].label in total.free] or powers
    power = powers[-1]  # in aⁿ xⁿ, the variable is written last
    weight = series.body.rewritten(lambda x: _ONE if x is use or x is power else x)
    if power.parts[0].label in weight.free or index in total.free:
        return None
    coefficient = Coefficient(total, power.parts[1], label=power.parts[0].label)
    return Reference(*use.parts, label=name), Divide(coefficient, weight)


def by_a_recurrence(equation: Node, name: str) -> Equation | None:
    """(n + 1) a_{n+1} − 2 a_n = 0 is solved for its last term, also where a sum ends in that."""
    equation = equation.rewritten(lambda x: _with_its_last_term_apart(x, name))
    bound = {x.label for x in equation.find(Binder)}
    uses = _uses(equation, name)
    shifts = {x: _shift(x) for x in uses if bound.isdisjoint(x.free)}
    known = {use: shift for use, shift in shifts.items() if shift is not None}
    if len(uses) < 2 or not known or len(known) < len(shifts):
        return None
    last, *as_late = (use for use in known if known[use] == max(known.values()))
    if as_late or (body := _solved_for(equation, last)) is None:
        return None
    return last, body


def by_an_equation(equation: Node, name: str) -> Equation | None:
    """B(x) = 1 + x B(x)² gives the root that Newton's method finds from 0."""
    first, *others = uses = _uses(equation, name)
    is_alike = all(x.text() == first.text() for x in others) and _has_plain_arguments(first)
    is_bound = any(_uses(x, name) for x in equation.walk() if isinstance(x, Binder | Derivative))
    if not is_alike or is_bound:
        return None
    if not others and (body := _solved_for(equation, first)) is not None:
        return first, body
    unknown = Name(f"y0_{name}")
    gap = difference(*equation.parts).rewritten(lambda x: unknown if x in uses else x)
    return first, RootOf(gap, Numeral(ZERO), label=unknown.label)


def _uses(node: Node, name: str) -> list[Reference]:
    return [x for x in node.find(Reference) if x.name == name]


def _has_plain_arguments(use: Node) -> bool:
    return all(isinstance(x, Name) for x in use.parts) and len(use.free) == len(use.parts)


def _solved_for(equation: Node, wanted: Node) -> Node | None:
    side, other = equation.parts
    if wanted not in side.walk():
        side, other = other, side
    return isolated(side, other, wanted)


def _is_a_factor(part: Node, term: Node) -> bool:
    if isinstance(term, Multiply | Divide | Negate):
        factors = term.parts if isinstance(term, Multiply) else term.parts[:1]
        return any(_is_a_factor(part, factor) for factor in factors)
    return part is term


def _is_a_rising_power(power: Node, index: str, term: Node) -> bool:
    base, exponent = power.parts
    is_variable = isinstance(base, Name) and base.label not in (index, "e", "i", "pi")
    return is_variable and (slope(exponent, index) or 0) > 0 and _is_a_factor(power, term)


def _shift(use: Node) -> tuple[fmpq, ...] | None:
    patterns = [*map(Pattern.of, use.parts)]
    shifts = tuple(x.plus for x in patterns if x is not None and x.is_general)
    return shifts if len(shifts) == len(patterns) else None


def _with_its_last_term_apart(node: Node, name: str) -> Node:
    if not isinstance(node, Sum) or node.is_estimated or node.tests:
        return node
    uses = _uses(node.body, name)
    if len(uses) != 1 or uses[0].parts[0].label != node.label:
        return node
    low, high = node.parts[1:3]
    rest = Sum(node.body, low, difference(high, _ONE), label=node.label)
    return Add(rest, node.body.replaced({node.label: high}))
