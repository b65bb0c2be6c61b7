"""A recurrence in integers as a plain Python loop.

The loop is put together from the tree, out of fixed pieces. None of the claim's text is in it.
"""

from __future__ import annotations

from array import array
from math import gcd, lcm
from typing import Any

import numpy as np

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, Effort
from conjcheck.formula.definitions import Definition, Pattern, Recurrence
from conjcheck.formula.tree import (
    Add,
    And,
    Compare,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Piecewise,
    Power,
    Property,
)
from conjcheck.search.cheap.floats import Array, NoFloats, constant_value
from conjcheck.search.cheap.integers import LIMIT, top

_FUNCTIONS = {"gcd": gcd, "lcm": lcm, "Abs": abs, "Min": min, "Max": max}
_RUN_OF_SQUARES = 8
_LONGEST_RUN, _LONGEST_LAG, _MOST_KEPT_BITS = 8192, 16, 2**31
_COST_OF_AN_OPERATION, _BITS_OF_AN_ENTRY = 0.04, 400


class NoLoop(Exception):
    """A recurrence needs more than sums, products and remainders of integers."""


class Loop:
    def __init__(self, definition: Definition) -> None:
        *bases, general = definition.clauses
        pattern = general.patterns[0] if definition.arity == 1 else None
        if pattern is None or definition.captured or not pattern.is_general or not bases:
            raise NoLoop
        starts = {
            v.whole(x.patterns[0].plus): x.body
            for x in bases
            if not x.parameters and not x.body.free
        }
        if (
            len(starts) < len(bases)
            or None in starts
            or any(any(x.find(Recurrence)) for x in starts.values())
        ):
            raise NoLoop
        self._definition, self._shift = definition, pattern.plus
        self._first = min(k or 0 for k in starts)
        self._bases = [_integer(starts.get(self._first + k)) for k in range(len(starts))]
        self._names: dict[str, Any] = {"earlier": self._earlier, **_FUNCTIONS}
        self._keeps_all, self._longest_lag = False, 1
        body = self._written(general.body)
        self._cost = _COST_OF_AN_OPERATION * sum(1 for x in general.body.walk() if x.parts)
        # Values that are multiplied together may double their length at each step.
        may_square = not general.body.calls("Mod") and general.body.any(_multiplies_values)
        self._longest = _RUN_OF_SQUARES if may_square else _LONGEST_RUN
        lags = [f"a{k}" for k in range(1, self._longest_lag + 1)]
        source = "\n".join(
            [
                f"def run(table, indices, {', '.join(f'{x}={x}' for x in self._names)}):",
                *(f" {name} = table[-{k}]" for k, name in enumerate(lags, 1)),
                " for n in indices:",
                f"  {', '.join(lags)} = {', '.join([body, *lags[:-1]])}",
                "  table.append(a1)",
            ]
        )
        exec(source, self._names)
        self._restart()

    def _restart(self) -> None:
        self._table, self._start, self._run, self._bits = list(self._bases), self._first, 1, 0

    def values(self, n: Array, effort: Effort) -> Array:
        low, high = int(n.min()), int(n.max())
        if low < self._first:
            raise NoLoop
        if low < self._start:
            self._restart()
        table = self._table
        while (end := self._start + len(table)) <= high:
            # What a batch before this one needed is kept, as another use may lag behind.
            if (
                not self._keeps_all
                and (spent := min(end, 2 * low - high) - self._start - 2 * _LONGEST_RUN) > 0
            ):
                del table[:spent]
                self._start += spent
            count, shift = min(self._run, high + 1 - end), int(self._shift.p)
            effort.spend(count * self._cost * (1 + self._bits / 300))
            try:
                self._names["run"](table, range(end - shift, end - shift + count))
            except (ZeroDivisionError, IndexError):
                raise NoLoop from None
            before, self._bits = self._bits, table[-1].bit_length()
            self._run = min(self._longest, 2 * count) if self._bits <= 1.5 * before + 16 else 1
            if (
                self._bits > EXACT_BITS
                or len(table) * (self._bits + _BITS_OF_AN_ENTRY) > _MOST_KEPT_BITS
            ):
                raise v.OutOfEffort("a recurrence has grown too large")
        window = table[low - self._start : high - self._start + 1]
        try:
            found = np.frombuffer(array("q", window), np.int64)
        except OverflowError:
            return np.array(window, object)[n - low]
        return (found if top(found) < LIMIT else found.astype(object))[n - low]

    def _earlier(self, index: int) -> int:
        if index < self._first:
            raise IndexError
        found: int = self._table[index - self._first]
        return found

    def _written(self, node: Node) -> str:
        if isinstance(node, Name):
            return "n"
        if isinstance(node, Recurrence) and node.label is self._definition:
            step = Pattern.of(node.parts[0])
            lag = v.whole(self._shift - step.plus) if step and step.is_general else None
            if lag is not None and 0 < lag <= min(_LONGEST_LAG, len(self._bases)):
                self._longest_lag = max(self._longest_lag, lag)
                return f"a{lag}"
            self._keeps_all = True
            return f"earlier({self._written(node.parts[0])})"
        if isinstance(node, And):
            return f"({' and '.join([*map(self._written, node.parts)] or ['True'])})"
        if not node.free and not any(node.find(Recurrence)):
            self._names[name := f"c{len(self._names)}"] = _integer(node)
            return name
        if node.calls("floor") and isinstance(node.parts[0], Divide):
            return "({} // {})".format(*map(self._written, node.parts[0].parts))
        if isinstance(node, Piecewise):
            cases = (f"{self._written(x)} if {self._written(test)} else " for x, test in node.cases)
            return f"({''.join(cases)}1 // 0)"
        parts = [*map(self._written, node.parts)]
        if isinstance(node, Add | Multiply):
            return f"({(' + ' if isinstance(node, Add) else ' * ').join(parts)})"
        if isinstance(node, Negate):
            return f"(-{parts[0]})"
        if isinstance(node, Power) and (node.natural_exponent or 99) < 9:
            return f"({parts[0]} ** {parts[1]})"
        if isinstance(node, Compare):
            return f"({parts[0]} {'==' if node.relation == '=' else node.relation} {parts[1]})"
        if isinstance(node, Property) and node.label != "prime":
            return f"({parts[0]} % 2 == {int(node.label == 'odd')})"
        if node.calls("Mod"):
            return f"({parts[0]} % {parts[1]})"
        if node.calls(*_FUNCTIONS) and (len(parts) > 1 or node.calls("Abs")):
            return f"{node.label.name}({', '.join(parts)})"
        raise NoLoop


def _multiplies_values(node: Node) -> bool:
    count = sum(any(x.find(Recurrence)) for x in node.parts)
    return (isinstance(node, Multiply) and count > 1) or (isinstance(node, Power) and count > 0)


def _integer(node: Node | None) -> int:
    try:
        found = None if node is None else v.whole(constant_value(node))
    except NoFloats:
        found = None
    if found is None:
        raise NoLoop
    return found
