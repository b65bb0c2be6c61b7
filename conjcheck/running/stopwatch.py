"""The time that a worker has really had: computing or asleep, and not waiting for a core."""

from __future__ import annotations

import sys
import time
from contextlib import suppress

import psutil

#: A longer gap between two readings means that the reader itself was suspended or starved.
_LONGEST_GAP = 0.5
_SUSPENDED = {psutil.STATUS_STOPPED, psutil.STATUS_TRACING_STOP}
#: Other systems call a process running even while it sleeps.
_READY = {psutil.STATUS_RUNNING} if sys.platform == "linux" else set()
#: Finding a worker's children reads every process on the machine, so it is not done each time.
_READINGS_FOR_A_CENSUS = 5


class Stopwatch:
    def __init__(self, pid: int) -> None:
        self._worker = psutil.Process(pid)
        self._family, self._readings = [self._worker], 0
        self._cpu: dict[int, float] = {}
        self._read_at = time.monotonic()
        self.seconds = 0.0
        #: In bytes, with the worker's own children.
        self.memory = 0
        self.read()
        self.seconds = 0.0

    def read(self) -> None:
        self._readings += 1
        if self._readings % _READINGS_FOR_A_CENSUS == 0:
            with suppress(psutil.Error):
                self._family = [self._worker, *self._worker.children(recursive=True)]
        computed, states, self.memory = 0.0, set(), 0
        for process in self._family:
            with suppress(psutil.Error), process.oneshot():
                cpu = sum(process.cpu_times()[:2])
                computed += cpu - self._cpu.get(process.pid, 0)
                self._cpu[process.pid] = cpu
                states.add(process.status())
                self.memory += process.memory_info().rss
        gap, self._read_at = time.monotonic() - self._read_at, time.monotonic()
        is_asleep = states.isdisjoint(_SUSPENDED | _READY) and bool(_READY or not computed)
        self.seconds += max(min(computed, gap), min(gap, _LONGEST_GAP) * is_asleep)
