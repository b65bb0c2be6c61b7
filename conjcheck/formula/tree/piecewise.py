"""A value by cases."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from conjcheck.arithmetic import values as v
from conjcheck.formula.tree.logic import ORDERINGS, Logical
from conjcheck.formula.tree.node import Node
from conjcheck.formula.tree.operations import call, difference
from conjcheck.formula.tree.scope import Scope


class Piecewise(Node):
    """Values and conditions in turn, as many pairs as its label says. The first true one counts.

    The parts after those are never evaluated. They show an integral where the value may jump.
    """

    @classmethod
    def of(cls, cases: Iterable[tuple[Node, Node]]) -> Piecewise:
        parts = [part for case in cases for part in case]
        tests = (x for test in parts[1::2] for x in test.walk() if x.relation in ORDERINGS)
        jumps = [call("sign", difference(*test.parts)) for test in tests]
        return cls(*parts, *jumps, label=len(parts) // 2)

    @property
    def cases(self) -> list[tuple[Node, Logical]]:
        pairs: Any = zip(self.parts[: 2 * self.label : 2], self.parts[1::2], strict=False)
        return list(pairs)

    @property
    def is_stepped(self) -> bool:
        return True

    def compute(self, scope: Scope) -> Any:
        for value, condition in self.cases:
            if condition.is_true(scope):
                return value.at(scope)
        raise v.Undefined("no case of a Piecewise applies")

    def as_text(self) -> str:
        cases = (f"({value.text()}, {condition.text()})" for value, condition in self.cases)
        return f"Piecewise({', '.join(cases)})"

    def as_latex(self) -> str:
        rows = (
            f"{value.latex()} & " + (test.latex() if test.parts else r"\text{otherwise}")
            for value, test in self.cases
        )
        return r"\begin{cases}" + r" \\ ".join(rows) + r"\end{cases}"
