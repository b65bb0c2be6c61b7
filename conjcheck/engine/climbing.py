"""A claim about permutations, partitions or graphs: every case, or else a climb towards failure."""

from __future__ import annotations

import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import product
from math import exp, inf
from random import Random

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.claims.claim import Claim
from conjcheck.claims.domains import Searchable
from conjcheck.engine.exploration.record import Objection, Refuted
from conjcheck.engine.instance import Case, Instance
from conjcheck.engine.judge import judge
from conjcheck.engine.options import Options
from conjcheck.engine.tally import Tally
from conjcheck.engine.witnesses import restore
from conjcheck.results import Witness

#: How many cases a search of one size tries, in the default profile.
_CASES = 1500
#: A climb ends once so many steps in a row have found nothing tighter.
_PATIENCE = 120
#: A step that widens the margin by this share of it is taken about a third of the time.
_TOLERANCE = 0.02
_SHARE_OF_TIME, _FOR_A_CASE = 1 / 3, 5e6


class Climber:
    def __init__(self, instance: Instance, options: Options, random: Random, tally: Tally) -> None:
        self._instance, self._random, self._tally = instance, random, tally
        self._sets = list(instance.finite_sets.values())
        self._allowed = int(_CASES * options.profile.effort * options.boost)
        self._deadline = time.process_time() + options.time_limit * _SHARE_OF_TIME
        self._margins: dict[Case, float] = {}
        self._undefined: list[Case] = []
        #: Whether every decision so far was beyond doubt.
        self.is_certain = True

    def run(self) -> Witness | None:
        try:
            if self._instance.exhaustive:
                for case in self._instance.cases:
                    self.margin(case)
            else:
                self.climb(self._instance.cases)
        except Refuted as refuted:
            return refuted.witness
        if self._undefined:
            case = self._undefined[0]
            raise Objection(f"a side has no value at {self._shown(case)}: leave such cases out")
        tightest = min(self._margins, key=self._margins.__getitem__, default=None)
        if not self._instance.exhaustive and tightest and self._margins[tightest] < inf:
            least = f"{self._margins[tightest]:.3g} at {self._shown(tightest)}"
            self._tally.remarks.append(
                f"a climb tried {len(self._margins):,} cases, and the least margin is {least}"
            )
        return None

    def _shown(self, case: Case) -> str:
        return ", ".join(
            f"{x} = {y}" for x, y in zip(self._instance.finite_sets, case, strict=True)
        )

    def margin(self, case: Case) -> float:
        """By how much its tightest inequality holds. Raises `Refuted` if it fails."""
        if case not in self._margins:
            self._margins[case] = inf
            try:
                judgement = judge(self._instance, [], [case], effort=Effort(_FOR_A_CASE))
            except ZeroDivisionError:
                self._undefined.append(case)
                return inf
            except v.Tie as tie:
                raise Objection(f"precision: {tie} at {self._shown(case)}") from None
            self._tally.note(judgement)
            self._tally.excluded += self._instance.excluded
            self.is_certain &= judgement.certain
            if judgement.witness is not None:
                raise Refuted(judgement.witness)
            self._margins[case] = judgement.margin
        return self._margins[case]

    def climb(self, starts: Iterable[Case]) -> None:
        """Climb from each extreme case, the tightest first, and then from random ones."""
        extremes = [
            x.extremes() if isinstance(x, Searchable) else [x.sample(self._random)]
            for x in self._sets
        ]
        for start in [*sorted(product(*extremes), key=self.margin), *starts]:
            if self._has_time():
                self.climb_from(start)
        while self._has_time() and any(margin < inf for margin in self._margins.values()):
            self._allowed -= 1
            self.climb_from(tuple(each.sample(self._random) for each in self._sets))

    def climb_from(self, case: Case) -> None:
        best, idle = self.margin(case), 0
        while idle < _PATIENCE and best < inf and self._has_time():
            other = self._near(case)
            here, there = self.margin(case), self.margin(other)
            if there <= here or self._random.random() < exp(
                max(-50, (here - there) / (_TOLERANCE * here + 1e-300))
            ):
                case = other
            best, idle = (there, 0) if there < best else (best, idle + 1)

    def _has_time(self) -> bool:
        return len(self._margins) < self._allowed and time.process_time() < self._deadline

    def _near(self, case: Case) -> Case:
        place = self._random.randrange(len(case))
        each, value = self._sets[place], case[place]
        other = (
            each.neighbour(value, self._random)
            if isinstance(each, Searchable)
            else each.sample(self._random)
        )
        return (*case[:place], other, *case[place + 1 :])


def shrunk(claim: Claim, witness: Witness, options: Options) -> Witness:
    """Take vertices or entries from a climb's witness while it still fails, and then edges."""
    while (smaller := _of_the_size_before(claim, witness, options)) is not None:
        witness = smaller
    while (simpler := _simpler(claim, witness, options)) is not None:
        witness = simpler
    return witness


def _climber(instance: Instance, options: Options) -> Climber:
    return Climber(instance, options, options.random(instance.claim.id, "shrinking"), Tally())


def _of_the_size_before(claim: Claim, witness: Witness, options: Options) -> Witness | None:
    instance, _, case = restore(claim, witness)
    sizes = {name: size - 1 for name, size in instance.sizes.items()}
    if not sizes or any(k not in claim.sizes[name].up_to(k) for name, k in sizes.items()):
        return None
    before = Instance(claim, sizes, Random(0))
    sets, cases = list(before.finite_sets.values()), []
    choices = [
        each.smaller(value) if isinstance(each, Searchable) else [value]
        for each, value in zip(instance.finite_sets.values(), case, strict=True)
    ]
    for chosen in zip(*choices, strict=False):
        with suppress(ValueError):
            stored = (list(x) if isinstance(x, tuple) else x for x in chosen)
            cases.append(tuple(each.restore(x) for each, x in zip(sets, stored, strict=True)))
    climber = _climber(before, options)
    try:
        if cases:
            climber.climb_from(min(cases, key=climber.margin))
    except Refuted as refuted:
        return refuted.witness
    except v.Unresolved:
        return None
    return None


def _simpler(claim: Claim, witness: Witness, options: Options) -> Witness | None:
    instance, _, case = restore(claim, witness)
    climber = _climber(instance, options)
    for place, each in enumerate(instance.finite_sets.values()):
        for value in each.simpler(case[place]) if isinstance(each, Searchable) else ():
            try:
                climber.margin((*case[:place], value, *case[place + 1 :]))
            except Refuted as refuted:
                return refuted.witness
            except v.Unresolved:
                continue
    return None
