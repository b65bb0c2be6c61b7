"""Linear forms, and what linear conditions imply about them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from conjcheck.proofs.checker.quotients import Quotient
from conjcheck.proofs.checker.refusal import Work


@dataclass(frozen=True)
class Linear:
    #: The variables with their coefficients, in alphabetical order.
    slopes: tuple[tuple[str, fmpq], ...] = ()
    constant: Any = 0

    @classmethod
    def made_of(cls, slopes: Mapping[str, Any], constant: Any = 0) -> Linear:
        return cls(tuple((x, fmpq(slopes[x])) for x in sorted(slopes) if slopes[x]), fmpq(constant))

    @classmethod
    def of(cls, value: Quotient) -> Linear | None:
        is_plain = all(symbol.kind == "variable" for symbol in value.symbols)
        if not is_plain or not value.bottom.is_one() or value.top.total_degree() > 1:
            return None
        slopes, constant = {}, fmpq(0)
        for coefficient, exponents in value.ring.terms(value.top):
            if exponents:
                slopes[next(iter(exponents)).node.label] = coefficient
            else:
                constant = coefficient
        return cls.made_of(slopes, constant)

    def slope(self, name: str) -> fmpq:
        return dict(self.slopes).get(name, fmpq(0))

    @property
    def names(self) -> set[str]:
        return {name for name, _ in self.slopes}

    def __add__(self, other: Any) -> Linear:
        if not isinstance(other, Linear):
            return Linear(self.slopes, self.constant + other)
        slopes = {x: self.slope(x) + other.slope(x) for x in self.names | other.names}
        return Linear.made_of(slopes, self.constant + other.constant)

    def __mul__(self, factor: Any) -> Linear:
        slopes = {name: slope * factor for name, slope in self.slopes}
        return Linear.made_of(slopes, self.constant * factor)

    def __sub__(self, other: Any) -> Linear:
        negative: Linear | int = other * -1
        return self + negative

    def replaced(self, name: str, form: Linear) -> Linear:
        return self + (form - letter(name)) * self.slope(name)


def letter(name: str) -> Linear:
    return Linear.made_of({name: 1})


@dataclass(frozen=True)
class Region:
    """The points at which some forms are 0 or more, and some variables are integers."""

    facts: tuple[Linear, ...]
    integers: frozenset[str]
    work: Work
    #: The other variables that cannot be varied freely.
    pinned: frozenset[str] = frozenset()
    _known: dict[str, bool] = field(default_factory=dict, init=False, compare=False)

    def along(self, name: str, facts: Iterable[Linear]) -> Region:
        """For a new integer variable of that name, of which only these facts are known."""
        others = [fact for fact in self.facts if name not in fact.names]
        return Region((*others, *facts), self.integers | {name}, self.work, self.pinned)

    @property
    def fresh_name(self) -> str:
        """For an index. No formula has such a letter, and nor has a region around this one."""
        return f"#{len(self.integers)}"

    def is_integer(self, form: Linear) -> bool:
        is_whole = all(x.q == 1 for x in (fmpq(form.constant), *(x for _, x in form.slopes)))
        return is_whole and form.names <= self.integers

    def is_natural(self, form: Linear) -> bool:
        """Whether it is one of 0, 1, 2, … at every point."""
        return self.is_integer(form) and self.is_positive(form + 1)

    def is_positive(self, form: Linear) -> bool:
        """At every point. So it is if no real point has all the facts and form <= 0."""
        if not form.slopes:
            return bool(form.constant > 0)
        if (key := repr(form)) not in self._known:
            self._known[key] = self._is_empty([*self.facts, form * -1])
        return self._known[key]

    def _is_empty(self, facts: list[Linear]) -> bool:
        """By the elimination of Fourier and Motzkin."""
        for name in sorted({name for fact in facts for name in fact.names}):
            lower = [x * (1 / x.slope(name)) for x in facts if x.slope(name) > 0]
            upper = [x * (-1 / x.slope(name)) for x in facts if x.slope(name) < 0]
            self.work.spend(25 * (len(facts) + len(lower) * len(upper)))
            facts = [x for x in facts if name not in x.names]
            facts += [below + above for below in lower for above in upper]
        return any(fact.constant < 0 for fact in facts)
