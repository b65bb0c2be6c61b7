"""What one check has seen so far."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf

from conjcheck.arithmetic.field import Surplus
from conjcheck.engine.judge import Judgement

_NO_SURPLUS = Surplus(inf, None, False)


@dataclass
class Tally:
    points: int = 0
    rejected: int = 0
    unresolved: int = 0
    excluded: int = 0
    comparisons: int = 0
    digits: int | None = None
    poles: list[str] = field(default_factory=list)
    extent: str | None = None
    remarks: list[str] = field(default_factory=list)
    #: The remarks of single points, each with the least of its numbers.
    reaches: dict[str, int] = field(default_factory=dict)
    #: The least of the congruences that held, and whether any had a denominator of note.
    surplus: Surplus = _NO_SURPLUS
    congruences: int = 0
    #: How far a scan is complete, and whether it can go no further.
    reached: int = 0
    is_last: bool = False
    #: For `exists`: the most values that were tried at one point, and where, with what was found.
    hardest: tuple[int, str] = (1, "")

    def count(self, comparisons: int, digits: int | None) -> None:
        self.points += bool(comparisons)
        self.comparisons += comparisons
        if digits is not None:
            self.digits = min(digits, self.digits or digits)

    def note(self, judgement: Judgement) -> None:
        self.count(judgement.comparisons, judgement.digits)
        for remark, reach in judgement.remarks:
            self.reaches[remark] = min(reach, self.reaches.get(remark, reach))
        self.congruences += bool(judgement.surpluses)
        every = [self.surplus, *judgement.surpluses]
        least = min(every, key=lambda each: each.factors)
        self.surplus = least._replace(is_improper=any(each.is_improper for each in every))

    def all_remarks(self) -> list[str]:
        factors, modulus, is_improper = self.surplus
        found = list(self.remarks)
        found += (text.replace("#", str(reach)) for text, reach in self.reaches.items())
        if self.hardest[1]:
            found.append(f"the hardest case is {self.hardest[1]}")
        if 0 < factors < inf:
            higher = f"modulo {modulus}" if modulus else "for a higher power in the modulus"
            some = f" that this was tested, at {self.congruences:,} points"
            found.append(
                f"it held even {higher} every time" + some * (self.congruences < self.points)
            )
        if is_improper:
            found.append(
                "a denominator shares a factor with the modulus, and only the difference of the "
                "sides was tested"
            )
        return found
