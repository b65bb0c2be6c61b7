"""The work that the trial of one formula may take. It is counted, so each run finds the same."""

from __future__ import annotations

from enum import Enum

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.engine.options import PROFILES, Options

_SHARE_OF_A_FIRST_LOOK = 0.15


class Task(Enum):
    """Its value is a name and its work in the quick profile, in rough microseconds."""

    VOTES = "trying rival meanings", 0.8e6
    READINGS = "looking for a reading under which it holds", 2.5e6
    CHECK = "the full check under that reading", 1e6
    FIXES = "looking for a small edit", 2.5e6
    DOUBTS = "asking how it fails", 1e6


class Allowance:
    def __init__(self, options: Options, *, is_first_look: bool) -> None:
        self._scale = options.profile.effort / PROFILES["quick"].effort
        if is_first_look:
            self._scale *= _SHARE_OF_A_FIRST_LOOK
        self._efforts: dict[Task, Effort] = {}
        #: Set when a single point or a check is given up for lack of work.
        self.was_short = False

    def size(self, task: Task) -> float:
        return task.value[1] * self._scale

    def __getitem__(self, task: Task) -> Effort:
        """What is left for a task, which all the versions of the formula share."""
        return self._efforts.setdefault(task, Effort(self.size(task)))

    @property
    def ran_out(self) -> bool:
        return self.was_short or any(x.left < 0 for x in self._efforts.values())
