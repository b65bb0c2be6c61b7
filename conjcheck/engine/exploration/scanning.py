"""The scan of a claim in integers: the cheap tier sifts, and the judge sees what is left."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from math import inf
from typing import Any

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.engine.exploration.record import DECIDED, Outcome
from conjcheck.engine.instance import Instance
from conjcheck.engine.tally import Tally
from conjcheck.formula.tree import And
from conjcheck.places import is_users
from conjcheck.search.conditions import Box
from conjcheck.search.scan import Scan
from conjcheck.search.space import Point

#: In the default profile: how far one variable goes, and how many points several share.
_FOR_ONE, _FOR_SEVERAL = 10**6, 2 * 10**7
#: A finite box is gone through if it has no more points than this.
_LARGEST_FINITE = 2 * 10**8
_WORK, _WORK_FOR_A_FINITE_DOMAIN = 2e6, 12e6
#: A Python body's own work is told from the lines that it runs, at one point in so many.
_COUNT_EVERY, _COST_OF_A_LINE = 64, 0.1

_LEFT_OUT = (Outcome.SKIPPED, Outcome.LEFT_OUT, Outcome.EMPTY)

#: Judges a point, told whether it seems to fail. It gives the outcome, and the work.
Judge = Callable[[Point, bool], tuple[Outcome, float]]


class Scanner:
    def __init__(self, instance: Instance, box: Box, tally: Tally, deadline: float) -> None:
        self._instance, self._tally, self._deadline = instance, tally, deadline
        self._effort = Effort(0)
        self._scan = Scan(instance.space, box, self._effort)
        #: Every point whose ranks are below this was decided.
        self.reached = 0
        self.held = 0
        self._began_at_zero = True
        #: The points that the judge could not decide, and not for want of work.
        self.undecided: list[Point] = []
        #: Whether the claim was seen to leave out a point of the box.
        self._is_thinned = self._scan.solved is not None

    @property
    def is_usable(self) -> bool:
        return self._scan.is_usable

    @property
    def size(self) -> float:
        return self._scan.volume()

    @property
    def is_complete(self) -> bool:
        return self._scan.volume(self.reached) == self.size

    @property
    def is_exact(self) -> bool:
        return not self._scan.shop.trusts_libm

    def run(self, judge: Judge, scale: float) -> None:
        scan = self._scan
        if self.size <= _LARGEST_FINITE * max(1, scale):
            stop, self._effort.left = scan.reach_of(inf), _WORK_FOR_A_FINITE_DOMAIN * scale
        else:
            axes = [*scan.axes.values()]
            sides = 2 if axes[0].start == 0 and axes[0].low != 0 != axes[0].high else 1
            wanted = _FOR_ONE * sides + 1 if len(axes) == 1 else _FOR_SEVERAL
            stop, self._effort.left = scan.reach_of(wanted * scale), _WORK * scale
            if (
                len(axes) == 1 and 0 < axes[0].start < stop // 2
            ):  # so that it ends at a round number
                stop -= axes[0].start
        self._go(judge, 0, stop)

    def run_block(self, judge: Judge, first: int, index: int) -> None:
        """One of those after a first scan, each of about its size. Only time limits it."""
        scan = self._scan
        start, stop = (scan.reach_of(scan.volume(first) * block_end(k)) for k in (index, index + 1))
        self._effort.left, self.reached, self._deadline = 1e15, start, inf
        self._go(judge, start, stop)
        self._tally.is_last = self.reached < stop or self.is_complete

    def _go(self, judge: Judge, start: int, stop: int) -> None:
        is_unbroken, judged, own_work = True, 0, 0.0
        self._began_at_zero = start == 0
        with suppress(v.OutOfEffort):
            for stretch in self._scan.stretches(start, stop):
                self._is_thinned |= stretch.is_thinned
                for point, fails, reached in stretch.doubtful:
                    if is_unbroken:
                        self.reached = reached
                    if self._instance.claim.read_as is None and judged % _COUNT_EVERY == 0:
                        with _counting_lines() as lines:
                            outcome, work = judge(point, fails)
                        own_work = lines[0] * _COST_OF_A_LINE
                    else:
                        outcome, work = judge(point, fails)
                    judged += 1
                    is_unbroken &= outcome in (*DECIDED, Outcome.SKIPPED)
                    self._is_thinned |= outcome in _LEFT_OUT
                    if outcome in (Outcome.UNRESOLVED, Outcome.TIE):
                        self.undecided.append(point)
                    self._effort.spend(work + own_work)
                    if time.process_time() > self._deadline:
                        raise v.OutOfEffort
                self.held += stretch.held
                if is_unbroken:
                    self.reached = stretch.reached
        self._judge_the_hardest(judge)
        self._tally.points += self.held
        self._tally.comparisons += self.held
        self._tally.reached = self.reached

    def _judge_the_hardest(self, judge: Judge) -> None:
        """The point whose example took longest to find, so that the evidence can name both."""
        hardest = self._scan.shop.hardest.get(self._instance.space.statement or And())
        if hardest is not None:
            judge([fmpq(hardest[1][x]) for x in self._instance.unknowns], False)
            self._tally.points -= 1  # it is among those that held

    def covers(self, point: Point) -> bool:
        values = self._instance.space.named(point)
        spans = {x: axis.span(max(1, self.reached)) for x, axis in self._scan.axes.items()}
        return all(low <= values[x] <= high for x, (low, high) in spans.items())

    def extent(self) -> str | None:
        scan = self._scan
        if not self.reached:
            return None
        spans = {x: axis.span(self.reached) for x, axis in scan.axes.items()}
        # Where k ≥ n³, a range of n that no k of the scan can follow would only mislead.
        for x, (least, most) in scan.admitted.items() if self._began_at_zero else ():
            low, high = max(spans[x][0], least), min(spans[x][1], most)
            spans[x] = (low, high) if low <= high else spans[x]
        ranges = [f"{x} from {low:,} to {high:,}" for x, (low, high) in spans.items()]
        ranges += [f"every {scan.solved.name}"] if scan.solved else []
        extent = f"for every {' and '.join(ranges)}"
        return f"{extent} that the claim covers" if self._is_thinned else extent


def block_end(index: int) -> int:
    """In multiples of the first scan. The blocks grow slowly, so that they stay few."""
    return 1 + index + index**2 // 16


@contextmanager
def _counting_lines() -> Iterator[list[int]]:
    lines, before = [0], sys.gettrace()

    def on_line(*_: Any) -> Any:
        lines[0] += 1
        return on_line

    sys.settrace(lambda frame, *_: on_line if is_users(frame.f_code.co_filename) else None)
    try:
        yield lines
    finally:
        sys.settrace(before)
