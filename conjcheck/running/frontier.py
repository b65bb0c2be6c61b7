"""A scan under a budget, whose blocks go to all the workers."""

from __future__ import annotations

import threading
from dataclasses import replace
from itertools import count, takewhile

from conjcheck.results import Check


class Frontier:
    def __init__(self) -> None:
        self._lock, self._blocks = threading.Lock(), count()
        self._done: dict[int, tuple[Check, bool]] = {}
        self._has_ended = False

    def next_block(self) -> int | None:
        with self._lock:
            return None if self._has_ended else next(self._blocks)

    def record(self, block: int, check: Check | None, *, goes_on: bool) -> None:
        with self._lock:
            self._done |= {block: (check, goes_on)} if check else {}
            self._has_ended |= not goes_on

    def extended(self, first: Check) -> Check:
        """With the blocks that follow it without a hole."""
        for block in takewhile(self._done.__contains__, count()):
            check, is_whole = self._done[block]
            first = replace(
                first,
                points=first.points + check.points,
                comparisons=first.comparisons + check.comparisons,
                unresolved=first.unresolved + check.unresolved,
                extent=check.extent or first.extent,
                remarks=[],
            )
            if check.unresolved or not is_whole:
                break
        return first
