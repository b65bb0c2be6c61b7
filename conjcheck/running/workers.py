"""Worker processes, which may hang or die without harm to the run."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from math import inf
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

import psutil

from conjcheck.arithmetic import ARITHMETICS
from conjcheck.claims.claim import Claim
from conjcheck.claims.loader import Origin, neighbourhoods
from conjcheck.claims.registry import Entry
from conjcheck.engine.options import Options
from conjcheck.places import without_paths
from conjcheck.results import Verdict
from conjcheck.running import worker_process
from conjcheck.running.stopwatch import Stopwatch

Result = TypeVar("Result")

_POLL_SECONDS = 0.1
_IMPORT_SECONDS = 120.0
# Forking a process that has threads is unsafe, and spawning works alike on every system.
_CONTEXT: Any = multiprocessing.get_context("spawn")
_STARTING = threading.Lock()


class Limit(NamedTuple):
    #: Of a worker's own time.
    seconds: float
    #: By the clock, as a budget is.
    wall: float = inf


class Mishap(Exception):
    """A task gave no result: it ran out of time, or its process died."""

    def __init__(self, verdict: Verdict, reason: str) -> None:
        super().__init__(verdict, reason)
        self.verdict, self.reason = verdict, reason

    @property
    def is_timeout(self) -> bool:
        return self.reason.startswith("time:")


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
        self, limit: Limit, function: Callable[..., Result], subject: Subject, *arguments: Any
    ) -> Result:
        """function(claim, *arguments). Raises `Mishap` if that gives no result."""

    def close(self) -> None: ...


class InProcess:
    def __init__(self, claim: Claim) -> None:
        self._claim = claim

    def call(
        self, limit: Limit, function: Callable[..., Result], subject: Subject, *arguments: Any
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
    """One process, which is replaced whole after any mishap."""

    def __init__(
        self,
        stopping: threading.Event,
        memory: int = Options.memory,
        mirror: tuple[Path, Path] | None = None,
        on_files: Callable[[dict[str, str]], None] = lambda files: None,
    ) -> None:
        """`mirror` is the root and the working directory of a copy of the user's files.
        `on_files` is told of the user's files that the claims read, before their results.
        """
        self._stopping, self._memory, self._mirror = stopping, memory, mirror
        self._on_files = on_files
        self._process: Any = None
        self._loaded: set[tuple[Origin, str | None]] = set()

    def call(
        self, limit: Limit, function: Callable[..., Result], subject: Subject, *arguments: Any
    ) -> Result:
        arithmetic = next((x for x in arguments if isinstance(x, str) and x in ARITHMETICS), None)
        needs, end = (subject.origin, arithmetic), time.monotonic() + limit.wall
        try:
            if needs not in self._loaded:
                self._perform(_IMPORT_SECONDS, end, subject, worker_process.prepare, *needs)
                self._loaded |= {needs, (subject.origin, None)}
            task = (worker_process.call, function, subject.origin, subject.id, *arguments)
            result: Result = self._perform(limit.seconds, end, subject, *task)
        except BaseException:
            self.close()
            raise
        return result

    def close(self) -> None:
        """Also ends whatever a claim has started."""
        process, self._process = self._process, None
        self._loaded.clear()
        if process is None:
            return
        children = []
        with suppress(psutil.Error):
            children = psutil.Process(process.pid).children(recursive=True)
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        for each in (process, *children):
            with suppress(psutil.Error, OSError):
                each.kill()
        process.join()
        process.close()
        self._connection.close()

    def _start(self) -> None:
        self._connection, theirs = _CONTEXT.Pipe()
        with _STARTING:
            environment = dict(os.environ)
            process = _CONTEXT.Process(
                target=worker_process.serve,
                args=(theirs, self._mirror, environment, neighbourhoods),
            )
            # Or the new Python would take the user's own math.py for the standard one.
            os.environ["PYTHONSAFEPATH"] = "1"
            try:
                process.start()
            finally:
                os.environ["PYTHONSAFEPATH"] = environment.get("PYTHONSAFEPATH", "")
                if "PYTHONSAFEPATH" not in environment:
                    del os.environ["PYTHONSAFEPATH"]
        theirs.close()
        self._process = process

    def _perform(
        self, seconds: float, end: float, subject: Subject, function: Any, *arguments: Any
    ) -> Any:
        if self._stopping.is_set():
            raise CancelledError
        if self._process is None:
            self._start()
        try:
            self._connection.send((function, arguments))
            self._await_reply(seconds, end)
            reply: worker_process.Reply = self._connection.recv()
        except (EOFError, ConnectionError, psutil.NoSuchProcess):
            if self._stopping.is_set():
                raise CancelledError from None
            raise Mishap("error", f"{subject.place}: {self._death()}") from None
        self._on_files(reply.files)
        if reply.error is not None:
            raise Mishap("error", f"{subject.place}: {without_paths(reply.error)}")
        return reply.result

    def _await_reply(self, seconds: float, end: float) -> None:
        stopwatch = Stopwatch(self._process.pid)
        while not self._connection.poll(_POLL_SECONDS):
            stopwatch.read()
            if self._stopping.is_set():
                raise CancelledError
            if not self._process.is_alive():  # a claim's own child may hold the pipe open
                raise EOFError
            if stopwatch.seconds > seconds or time.monotonic() > end:
                raise Mishap(
                    "undecided", f"time: no result within {seconds:.4g} s; --timeout allows more"
                )
            if stopwatch.memory > self._memory:
                megabytes = self._memory // 2**20
                raise Mishap(
                    "undecided", f"memory: it took more than {megabytes:,} MB; --memory allows more"
                )

    def _death(self) -> str:
        self._process.join(1)
        status = self._process.exitcode
        how = f"exit status {status}"
        with suppress(ValueError, TypeError):
            how = signal.Signals(-status).name
        return f"the claim's worker process died ({how})"
