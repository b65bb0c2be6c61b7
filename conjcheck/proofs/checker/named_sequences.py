"""The sequences that have a name, and those that a claim defines by a recurrence."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from conjcheck.formula.definitions import Clause, Recurrence, Reference
from conjcheck.formula.tree import Call, Node, call
from conjcheck.proofs.checker.algebra import NO_VALUES, Values
from conjcheck.proofs.checker.quotients import Quotient
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.checker.regions import Linear, letter
from conjcheck.proofs.checker.sequences import Rule, Sequences


class Known(NamedTuple):
    #: u(0), u(1), …, given the other arguments.
    first: Callable[..., list[Any]]
    #: u(n), given n, u(n - 1), u(n - 2), …, and the other arguments.
    step: Callable[..., Quotient]
    #: Where the step is valid at all integers: the sign s in u(-n) = s*(-1)^n*u(n).
    mirror: int | None = None


#: By name and number of arguments.
_KNOWN = {
    ("fibonacci", 1): Known(lambda: [0, 1], lambda n, a, b: a + b, mirror=-1),
    ("lucas", 1): Known(lambda: [2, 1], lambda n, a, b: a + b, mirror=1),
    ("fibonacci", 2): Known(lambda x: [0, 1], lambda n, a, b, x: x * a + b),
    ("harmonic", 1): Known(lambda: [0], lambda n, a: a + n**-1),
    ("harmonic", 2): Known(lambda m: [0], lambda n, a, m: a + n ** -_whole(m)),
    ("subfactorial", 1): Known(lambda: [1, 0], lambda n, a, b: (n - 1) * (a + b)),
    ("chebyshevt", 2): Known(lambda x: [1, x], lambda n, a, b, x: x * a * 2 - b),
    ("chebyshevu", 2): Known(lambda x: [1, x * 2], lambda n, a, b, x: x * a * 2 - b),
    ("hermite", 2): Known(lambda x: [1, x * 2], lambda n, a, b, x: (x * a - (n - 1) * b) * 2),
    ("legendre", 2): Known(
        lambda x: [1, x], lambda n, a, b, x: ((n * 2 - 1) * x * a - (n - 1) * b) / n
    ),
    ("laguerre", 2): Known(
        lambda x: [1, -x + 1], lambda n, a, b, x: ((n * 2 - 1 - x) * a - (n - 1) * b) / n
    ),
}


def _whole(value: Quotient) -> int:
    if value.whole is None:
        raise Refusal(f"{value.node.text()} is no whole number")
    return value.whole


class NamedSequences(Sequences):
    #: The definitions that are being shown to give a value at every index.
    _opened: tuple[str, ...] = ()

    def function(self, node: Node, values: Values) -> Quotient:
        if isinstance(node, Recurrence):
            return self._defined(node, [self.value(x, values) for x in node.parts])
        if node.calls("qpochhammer", "qbinomial"):
            return self._of_q_products(node, values, divides=False)
        if isinstance(node, Call) and (node.label.name, len(node.parts)) in _KNOWN:
            return self._known(node.label.name, *(self.value(x, values) for x in node.parts))
        return super().function(node, values)

    def divisor(self, node: Node, values: Values = NO_VALUES) -> Quotient:
        if node.calls("qpochhammer", "qbinomial"):
            return self._of_q_products(node, values, divides=True)
        return super().divisor(node, values)

    def require_at_least(self, index: Quotient, least: int) -> None:
        is_inside = self.region.is_natural(self.linear(index) - least)
        require(is_inside, f"{index.node.text()} may be less than {least}, or no integer")

    def _known(self, name: str, index: Quotient, *others: Quotient) -> Quotient:
        known = _KNOWN[name, 1 + len(others)]
        first = known.first(*others)

        def step(algebra: Sequences, n: Quotient) -> Quotient:
            if n.whole is not None and n.whole < len(first):
                return self.ring.quotient(first[n.whole])
            earlier = [algebra.term(rule, n - k) for k in range(1, len(first) + 1)]
            return known.step(n, *earlier, *others)

        def written(n: Node) -> Node:
            return call(name, n, *(x.node for x in others))

        start = None if known.mirror else Linear((), len(first))
        rule = Rule(("known", name, *map(str, others)), written, step, len(first), start, 0)
        if known.mirror is None:
            self.require_at_least(index, 0)
        elif index.whole is not None and index.whole < 0:
            return self.term(rule, -index) * (-known.mirror if index.whole % 2 else known.mirror)
        if name == "harmonic" and others:
            _whole(others[0])
        return self.term(rule, index)

    def _of_q_products(self, node: Node, values: Values, *, divides: bool) -> Quotient:
        a, b, c = (self.value(part, values) for part in node.parts)
        if node.calls("qpochhammer"):
            return self._q_product(a, b, c, divides)
        top = self._q_product(c, c, a, divides)
        return top / self._q_product(c, c, b, True) / self._q_product(c, c, a - b, True)

    def _q_product(self, a: Quotient, q: Quotient, count: Quotient, divides: bool) -> Quotient:
        def step(algebra: Sequences, n: Quotient) -> Quotient:
            if not n:
                return self.one
            return algebra.term(rule, n - 1) * (self.one - a * algebra.raised(q, n - 1))

        def written(n: Node) -> Node:
            return call("qpochhammer", a.node, q.node, n)

        rule = Rule(("q-product", str(a), str(q)), written, step, 1, Linear((), 1), 0)
        self.require_at_least(count, 0)
        if divides:
            fresh = self.region.fresh_name
            index = letter(fresh)
            inner = self.within(self.region.along(fresh, [index, self.linear(count - 1) - index]))
            inner.nonzero(self.one - a * inner.raised(q, inner.quotient(index)))
        return self.term(rule, count)

    def _defined(self, node: Recurrence, arguments: list[Quotient]) -> Quotient:
        """Of u(n) = a formula in earlier terms, with a table of values that all lie before it."""
        definition = node.label
        *table, general = definition.clauses
        is_simple = definition.arity == 1 and table and general.patterns[0].is_general
        require(is_simple and not any(x.parameters for x in table), f"{node.name} has other cases")
        require(node.name not in self._opened[:-1], f"{node.name} is defined through another")
        index, *captured = arguments
        known = dict(zip(definition.captured, captured, strict=True))
        given = {_whole(self.ring.number(x.patterns[0].plus)): x.body for x in table}
        name, plus = general.parameters[0], general.patterns[0].plus

        def step(algebra: Sequences, n: Quotient) -> Quotient:
            if n.whole in given:
                return algebra.value(given[n.whole], known)
            return algebra.value(general.body, {**known, name: n - plus})

        def written(n: Node) -> Node:
            return Reference(n, label=node.name)

        start = Linear((), max(given) + 1)
        order = self._order(general, node.name)
        rule = Rule(
            ("defined", node.name, *map(str, captured)), written, step, order, start, min(given)
        )
        self.require_at_least(index, min(given))
        if index.whole is None and node.name not in self._opened:
            # By induction every term exists, if the first ones do and each step has a value.
            fresh = self.region.fresh_name
            inner = self.within(self.region.along(fresh, [letter(fresh) - start]))
            inner._opened = (*self._opened, node.name)
            inner.term(rule, self.ring.number(max(given)))
            step(inner, inner.variable(fresh))
        return self.term(rule, index)

    def _order(self, general: Clause, name: str) -> int:
        """How far back it looks. It must look back, and by fixed steps."""
        (variable,), shifts = general.parameters, [0]
        head = self.value(general.head[0])
        for use in general.body.find(Recurrence):
            if use.name == name:
                shifts.append(_whole(head - self.value(use.parts[0])))
                require(shifts[-1] > 0, f"{name} is defined by later terms")
        is_hidden = general.body.any(lambda x: variable in x.binds(0))
        require(not is_hidden, f"{variable} has two meanings in the definition of {name}")
        return max(shifts)
