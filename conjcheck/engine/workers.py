"""Worker processes, which may hang or die without harm to the run."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any, Protocol, TypeVar

from pebble import ProcessExpired, ProcessPool

from conjcheck.arithmetic import load_arithmetic
from conjcheck.claims.claim import Claim
from conjcheck.claims.loading import Origin, load
from conjcheck.claims.places import without_paths
from conjcheck.claims.registry import Entry
from conjcheck.engine.planning import EXACT
from conjcheck.errors import UsageError, one_line
from conjcheck.report.model import Verdict

Result = TypeVar("Result")

_POLL_SECONDS = 0.1
_IMPORT_SECONDS = 120
# Forking a process that has threads is unsafe, and spawning works alike on every system.
_CONTEXT: Any = multiprocessing.get_context("spawn")


class Mishap(Exception):
    """A task gave no result: it ran out of time, or its process died."""

    def __init__(self, verdict: Verdict, reason: str) -> None:
        super().__init__(reason)
        self.verdict = verdict


class Caller(Protocol):
    def prepare(self, entry: Entry, arithmetic: str | None = None) -> None:
        """Import what a check needs, so that its time limit is not spent on that."""

    def call(
        self, timeout: float, function: Callable[..., Result], entry: Entry, *arguments: Any
    ) -> Result:
        """function(claim, *arguments). Raises `Mishap` if that gives no result."""


class InProcess:
    def prepare(self, entry: Entry, arithmetic: str | None = None) -> None:
        pass

    def call(
        self, timeout: float, function: Callable[..., Result], entry: Entry, *arguments: Any
    ) -> Result:
        return function(entry.claim, *arguments)


class Crew:
    """Workers, each driven by one thread. Leaving the `with` block stops them all."""

    def __init__(self, jobs: int) -> None:
        self._stopping = threading.Event()
        self._workers = [Worker(self._stopping) for _ in range(jobs)]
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
        self._stopping.set()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


class Worker:
    """One process in a Pebble pool of its own, replaced whole after any mishap.

    In a shared pool, a process that dies at the wrong moment can take the other tasks with it.
    """

    def __init__(self, stopping: threading.Event) -> None:
        self._stopping = stopping
        self._pool: ProcessPool | None = None
        self._loaded: set[tuple[Origin, str | None]] = set()

    def prepare(self, entry: Entry, arithmetic: str | None = None) -> None:
        if (entry.origin, arithmetic) not in self._loaded:
            self._attempt(_IMPORT_SECONDS, entry, _load, entry.origin, arithmetic)
            self._loaded |= {(entry.origin, arithmetic), (entry.origin, None)}

    def call(
        self, timeout: float, function: Callable[..., Result], entry: Entry, *arguments: Any
    ) -> Result:
        self.prepare(entry)
        task = (_call, function, entry.origin, entry.claim.id, *arguments)
        result: Result = self._attempt(timeout, entry, *task)
        return result

    def _attempt(self, timeout: float, entry: Entry, *task: Any) -> Any:
        try:
            return self._submit(timeout, *task)
        except (TimeoutError, ProcessExpired, BrokenExecutor, UsageError) as error:
            self.close()
            if isinstance(error, TimeoutError):
                reason = f"time: no result within {timeout:g} s; --timeout allows more"
                raise Mishap("undecided", reason) from None
            raise Mishap("error", f"{entry.place}: {_cause(error)}") from None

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
            self._starts = _CONTEXT.RawValue("i", 0)
            self._pool = ProcessPool(
                1, initializer=_start, initargs=[self._starts], context=_CONTEXT
            )
        future = self._pool.schedule(function, args=list(arguments), timeout=timeout)
        while not wait([future], _POLL_SECONDS).done:
            if self._stopping.is_set():
                raise CancelledError
            # Pebble replaces a process that exits with status 0, and leaves its task waiting.
            if self._starts.value > 1 and not future.done():
                raise BrokenExecutor
        return future.result()


def _cause(error: Exception) -> str:
    if isinstance(error, UsageError):
        return without_paths(str(error))
    how = ""
    if isinstance(error, ProcessExpired):
        how = f" (exit status {error.exitcode})"
        with suppress(ValueError):
            how = f" ({signal.Signals(-error.exitcode).name})"
    return f"the claim's worker process died{how}"


def _start(starts: Any) -> None:
    starts.value += 1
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
        import_module("conjcheck.engine.edge_cases")


def _call(function: Callable[..., Result], origin: Origin, id: str, *arguments: Any) -> Result:
    if id not in _claims(origin):
        raise UsageError(f"{origin} no longer defines {id}: was it edited during the run?")
    try:
        return function(_claims(origin)[id], *arguments)
    except BaseException as error:
        # As text: the error's own class may not be one that the run can unpickle.
        raise UsageError(one_line(error)) from None
