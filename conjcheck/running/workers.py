"""Worker processes, which may hang or die without harm to the run."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

import psutil
from pebble import ProcessExpired, ProcessPool

from conjcheck.arithmetic import ARITHMETICS, load_arithmetic
from conjcheck.claims.claim import Claim
from conjcheck.claims.loader import Origin, load
from conjcheck.claims.registry import Entry
from conjcheck.engine.options import Options
from conjcheck.engine.plan import EXACT
from conjcheck.errors import UsageError, one_line
from conjcheck.places import mirrored_roots, without_paths
from conjcheck.results import Verdict

Result = TypeVar("Result")

_POLL_SECONDS = 0.1
_IMPORT_SECONDS = 120.0
# Forking a process that has threads is unsafe, and spawning works alike on every system.
_CONTEXT: Any = multiprocessing.get_context("spawn")


class Mishap(Exception):
    """A task gave no result: it ran out of time, or its process died."""

    def __init__(self, verdict: Verdict, reason: str) -> None:
        super().__init__(verdict, reason)
        self.verdict, self.reason = verdict, reason


class Subject(NamedTuple):
    """A claim as a worker is told of it."""

    origin: Origin
    id: str
    place: str

    @classmethod
    def of(cls, entry: Entry) -> Subject:
        return cls(entry.origin, entry.claim.id, entry.place)


class Caller(Protocol):
    def call(
        self, timeout: float, function: Callable[..., Result], subject: Subject, *arguments: Any
    ) -> Result:
        """function(claim, *arguments). Raises `Mishap` if that gives no result."""

    def close(self) -> None: ...


class InProcess:
    def __init__(self, claim: Claim) -> None:
        self._claim = claim

    def call(
        self, timeout: float, function: Callable[..., Result], subject: Subject, *arguments: Any
    ) -> Result:
        return function(self._claim, *arguments)

    def close(self) -> None:
        pass


class Crew:
    """Workers, each driven by one thread. Leaving the `with` block stops them all."""

    def __init__(self, jobs: int, hire: Callable[[threading.Event], Caller] | None = None) -> None:
        self.jobs, self.stopping = jobs, threading.Event()
        self._workers = [(hire or Worker)(self.stopping) for _ in range(jobs)]
        self._idle = list(self._workers)
        self._threads = ThreadPoolExecutor(jobs)

    def submit(self, task: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Schedule task(worker, *arguments)."""

        def with_worker() -> Result:
            worker = self._idle.pop()
            try:
                return task(worker, *arguments)
            finally:
                self._idle.append(worker)

        return self._threads.submit(with_worker)

    def __enter__(self) -> Crew:
        return self

    def __exit__(self, *_: object) -> None:
        self.stopping.set()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


class Worker:
    """One process in a Pebble pool of its own, replaced whole after any mishap.

    In a shared pool, a process that dies at the wrong moment can take the other tasks with it.
    """

    def __init__(
        self,
        stopping: threading.Event,
        memory: int = Options.memory,
        mirror: tuple[Path, Path] | None = None,
    ) -> None:
        """`mirror` is the root and the working directory of a copy of the user's files."""
        self._stopping, self._memory, self._mirror = stopping, memory, mirror
        self._pool: ProcessPool | None = None
        self._loaded: set[tuple[Origin, str | None]] = set()

    def call(
        self, timeout: float, function: Callable[..., Result], subject: Subject, *arguments: Any
    ) -> Result:
        arithmetic = next((x for x in arguments if isinstance(x, str) and x in ARITHMETICS), None)
        needs, limit = (subject.origin, arithmetic), _IMPORT_SECONDS
        try:
            if needs not in self._loaded:  # importing is not the check's time
                self._submit(limit, _load, *needs)
                self._loaded |= {needs, (subject.origin, None)}
            limit = timeout
            result: Result = self._submit(limit, _call, function, *subject[:2], *arguments)
        except (TimeoutError, MemoryError, ProcessExpired, BrokenExecutor, UsageError) as error:
            self.close()
            if self._stopping.is_set():  # a signal to the whole group ends the workers too
                raise CancelledError from None
            if isinstance(error, TimeoutError):
                reason = f"time: no result within {limit:.4g} s; --timeout allows more"
            elif isinstance(error, MemoryError):
                reason = (
                    f"memory: it took more than {self._memory // 2**20:,} MB; --memory allows more"
                )
            else:
                raise Mishap("error", f"{subject.place}: {_cause(error)}") from None
            raise Mishap("undecided", reason) from None
        return result

    def close(self) -> None:
        if self._pool is not None:
            self._pool.stop()  # type: ignore[no-untyped-call]
            self._pool.join()
        self._pool = None
        self._loaded.clear()

    def _submit(self, timeout: float, function: Callable[..., Any], *arguments: Any) -> Any:
        if self._stopping.is_set():
            raise CancelledError
        if self._pool is None:
            self._starts = _CONTEXT.RawArray("q", 2)  # how many there were, and the last one's pid
            self._pool = ProcessPool(
                1, initializer=_start, initargs=[self._starts, self._mirror], context=_CONTEXT
            )
        future = self._pool.schedule(function, args=list(arguments), timeout=timeout)
        while not wait([future], _POLL_SECONDS).done:
            if self._stopping.is_set():
                raise CancelledError
            # Pebble replaces a process that exits with status 0, and leaves its task waiting.
            if self._starts[0] > 1 and not future.done():
                raise BrokenExecutor
            if _memory_of(self._starts[1]) > self._memory:
                raise MemoryError
        return future.result()


def _memory_of(pid: int) -> int:
    with suppress(psutil.Error):
        return int(psutil.Process(pid).memory_info().rss) if pid else 0
    return 0


def _cause(error: Exception) -> str:
    if isinstance(error, UsageError):
        return without_paths(str(error))
    how = ""
    if isinstance(error, ProcessExpired):
        how = f" (exit status {error.exitcode})"
        with suppress(ValueError):
            how = f" ({signal.Signals(-error.exitcode).name})"
    return f"the claim's worker process died{how}"


def _start(starts: Any, mirror: tuple[Path, Path] | None) -> None:
    starts[:] = starts[0] + 1, os.getpid()
    # NumPy's threads would only compete with the other workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The collector's full passes over millions of numbers, which hold no cycles, are wasted.
    gc.set_threshold(50_000, 20, 100)
    if mirror is not None:
        mirrored_roots.add(mirror[0])
        os.chdir(mirror[1])
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A check that hangs must not outlive a run that was killed."""
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)


@cache
def _claims(origin: Origin) -> dict[str, Claim]:
    return {claim.id: claim for claim in load(origin) if isinstance(claim, Claim)}


def _load(origin: Origin, arithmetic: str | None) -> None:
    _claims(origin)
    if arithmetic is not None:
        load_arithmetic(arithmetic)
    if arithmetic == EXACT:
        import_module("conjcheck.search.edge_cases")


def _call(function: Callable[..., Result], origin: Origin, id: str, *arguments: Any) -> Result:
    if id not in _claims(origin):
        raise UsageError(f"{origin} no longer defines {id}: was it edited during the run?")
    try:
        return function(_claims(origin)[id], *arguments)
    except BaseException as error:
        # As text: the error's own class may not be one that the run can unpickle.
        raise UsageError(one_line(error)) from None
