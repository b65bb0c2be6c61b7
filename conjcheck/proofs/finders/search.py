"""What the finders of one claim share, and how they write a formula into a certificate."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from conjcheck.formula.tree import Divide, Multiply, Negate, Node, Numeral
from conjcheck.proofs.checker.problem import Problem
from conjcheck.proofs.checker.quotients import Polynomial, Quotient, raised
from conjcheck.proofs.checker.refusal import OutOfWork, Refusal, Work


@dataclass
class Search:
    problem: Problem
    work: Work
    #: Where a proof broke down.
    points: list[dict[str, Node]] = field(default_factory=list)

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """For an attempt that may use only a part of what is left, and is then refused."""
        held_back = self.work.left * (1 - part)
        self.work.left -= held_back
        try:
            yield
        except OutOfWork as limit:
            raise Refusal(str(limit)) from None
        finally:
            self.work.left += held_back


def factored(value: Quotient) -> Node:
    """As a product, as a paper would print it."""
    if value.number is not None:
        return value.node

    def factors(polynomial: Polynomial) -> list[Node]:
        found = sorted(value.ring.factors(polynomial)[1], key=lambda each: len(each[0].top))
        return [raised(factor.node, count) for factor, count in found]

    number = value.ring.factors(value.top)[0] / value.ring.factors(value.bottom)[0]
    top, bottom = factors(value.top), factors(value.bottom)
    if abs(number.p) != 1 or not top:
        top.insert(0, Numeral(abs(number) * number.q))
    if number.q != 1:
        bottom.insert(0, Numeral(number * 0 + number.q))
    node = Divide(product(top), product(bottom)) if bottom else product(top)
    return Negate(node) if number < 0 else node


def product(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Multiply(*factors)
