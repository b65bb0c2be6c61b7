"""`exists` and `forall` at a batch of points. `at` is a `Columns` throughout.

Each value of the variable is tried at once at all the points that still lack an example. For
Goldbach's claim, that is a sieve of the sums of two primes.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from conjcheck.formula.objects.quantifiers import Quantified
from conjcheck.formula.tree import (
    Add,
    And,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    Property,
    call,
    difference,
    rational_value,
)
from conjcheck.search.cheap.floats import Array
from conjcheck.search.cheap.integers import is_small
from conjcheck.search.cheap.totals import NoRule

#: A point that needs more values than this is left to the judge, who can bound its range.
_MOST_VALUES, _AT_ONCE = 4096, 256
#: So few points are not worth a call of NumPy for each value.
_FEWEST_POINTS = 3


class _Plan(NamedTuple):
    name: str
    #: Formulas in the other variables. The variable is at least each of `lows`, and so on.
    lows: list[Node]
    highs: list[Node]
    #: The conditions on the variable alone, and the others.
    own: Node
    rest: Node


def truth(at: Any, node: Quantified) -> Array:
    if node not in at.shop.memory:
        at.shop.memory[node] = _plan(node)
    if (plan := at.shop.memory[node]) is None:
        raise NoRule
    low = at.exact(call("Max", *(call("ceiling", x) for x in plan.lows * 2)))
    high = (
        at.exact(call("Min", *(call("floor", x) for x in plan.highs * 2))) if plan.highs else None
    )
    if not is_small(low) or (high is not None and not is_small(high)):
        raise NoRule
    is_shared = not any(x.free for x in plan.lows)
    found, places = np.zeros(at.size, bool), np.arange(at.size)
    for step in _steps(at, plan, int(low[0])) if is_shared else range(_MOST_VALUES):
        if high is not None:
            places = places[low[places] + step <= high[places]]
        if len(places) < min(_FEWEST_POINTS, at.size // _AT_ONCE + 1):
            break
        values = {x: column[places] for x, column in at.values.items()}
        inner = at.of(values | {plan.name: low[places] + step}, len(places))
        is_met = inner.truth(plan.rest if is_shared else And(plan.own, plan.rest))
        at.unsure[places[inner.unsure]] = True
        if is_met.any() and step > at.shop.hardest.get(node, (-1,))[0]:
            at.shop.hardest[node] = step, {x: int(y[is_met][0]) for x, y in values.items()}
        found[places[is_met]] = True
        places = places[~is_met & ~inner.unsure]
    at.unsure[places] = True
    return found if node.is_existential else ~found


def _steps(at: Any, plan: _Plan, low: int) -> Any:
    """Those that lead to a value which meets the conditions on the variable alone."""
    for start in range(0, _MOST_VALUES, _AT_ONCE):
        steps = np.arange(start, start + _AT_ONCE)
        alone = at.of({plan.name: low + steps}, _AT_ONCE)
        chosen = alone.truth(plan.own)
        if alone.unsure.any():
            raise NoRule
        yield from steps[chosen].tolist()


def _plan(node: Quantified) -> _Plan | None:
    """For one variable with a lower bound, once those that an equation gives are replaced."""
    names, conditions = list(node.names), node.wanted
    for name in node.names:
        solved = (_solved(x, name) for x in conditions if x.relation == "=" and len(names) > 1)
        if (value := next(filter(None, solved), None)) is not None:
            names.remove(name)
            conditions = [x.replaced({name: value}) for x in conditions]
    if len(names) > 1:
        return None
    (name,) = names
    bounds: dict[bool, list[Node]] = {True: [], False: []}
    for condition in conditions:
        if (
            isinstance(condition, Property)
            and condition.label == "prime"
            and condition.parts[0].label == name
        ):
            bounds[False].append(Numeral(fmpq(2)))
        for place, side in enumerate(
            condition.parts if condition.relation not in (None, "=", "!=") else ()
        ):
            other = condition.parts[1 - place]
            if isinstance(side, Name) and side.label == name and name not in other.free:
                bounds[(condition.label[0] == "<") == (place == 0)].append(other)
    own = [x for x in conditions if x.free == (name,)]
    rest = And(*(x for x in conditions if x not in own))
    return _Plan(name, bounds[False], bounds[True], And(*own), rest) if bounds[False] else None


def _solved(equation: Node, name: str) -> Node | None:
    """If it says that the variable, or its negative, is a polynomial in the others."""
    gap = difference(*equation.parts)
    terms = [
        x for side in equation.parts for x in (side.parts if isinstance(side, Add) else [side])
    ]
    own = [term for term in terms if name in term.free]
    if len(own) != 1 or own[0].free != (name,) or gap.degree(name) != 1:
        return None
    is_integral = not gap.any(
        lambda x: x.parts and not isinstance(x, Add | Multiply | Negate | Power)
    ) and gap.degree(*gap.free)
    ends = [rational_value(gap, {name: fmpq(k)}) for k in (0, 1)]
    slope = None if ends[0] is None or ends[1] is None else ends[1] - ends[0]
    if not is_integral or slope not in (1, -1) or any(x.label.q != 1 for x in gap.find(Numeral)):
        return None
    return Multiply(Numeral(-slope), gap.replaced({name: Numeral(fmpq(0))}))
