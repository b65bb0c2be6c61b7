"""What runs inside a worker: one task after another, for as long as the run lives."""

from __future__ import annotations

import gc
import io
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from conjcheck.arithmetic import ARITHMETICS, load_arithmetic
from conjcheck.claims.claim import Claim
from conjcheck.claims.loader import Origin, enter, load, neighbourhoods
from conjcheck.claims.sources import Reads
from conjcheck.engine.plan import EXACT
from conjcheck.errors import UsageError, one_line
from conjcheck.places import mirrored_roots


class Reply(NamedTuple):
    result: Any
    #: As text, since an error's own class may not be one that the run can unpickle.
    error: str | None
    #: The user's files that were read for the first time, with their fingerprints.
    files: dict[str, str]


def serve(
    connection: Connection,
    mirror: tuple[Path, Path] | None,
    environment: dict[str, str],
    folders: list[str],
) -> None:
    neighbourhoods[:] = folders  # they came along with the path
    os.environ.clear()
    os.environ.update(environment)
    _die_with_the_run(connection)
    # NumPy's threads would only compete with the other workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The collector's full passes over millions of numbers, which hold no cycles, are wasted.
    gc.set_threshold(50_000, 20, 100)
    sys.stdout, sys.stderr = _forgiving(1), _forgiving(2)
    if sys.platform == "linux":  # a claim's own Pool could not import the claim's file
        multiprocessing.set_start_method("fork", force=True)
    if mirror is not None:
        mirrored_roots.add(mirror[0])
        os.chdir(mirror[1])
    reads = Reads()
    with suppress(EOFError, ConnectionError):
        while True:
            function, arguments = connection.recv()
            try:
                result, error = function(*arguments), None
            except BaseException as failure:
                result, error = None, one_line(failure)
            connection.send(Reply(result, error, reads.news()))


def prepare(origin: Origin, arithmetic: str | None) -> None:
    """Import what a check needs, which is none of its time."""
    _claims(origin)
    if arithmetic is not None and ARITHMETICS[arithmetic].implementation:
        load_arithmetic(arithmetic)
    if arithmetic == EXACT:
        import_module("conjcheck.search.edge_cases")


def call(function: Callable[..., Any], origin: Origin, id: str, *arguments: Any) -> Any:
    if id not in _claims(origin):
        raise UsageError(f"{origin} no longer defines {id}: was it edited during the run?")
    enter(origin)
    return function(_claims(origin)[id], *arguments)


@cache
def _claims(origin: Origin) -> dict[str, Claim]:
    return {claim.id: claim for claim in load(origin) if isinstance(claim, Claim)}


def _die_with_the_run(connection: Connection) -> None:
    """Along with whatever a claim has started, even after kill -9 and inside a long C call."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()
        return
    # A thread would need the interpreter's lock, so a process of the same group keeps watch.
    os.setsid()
    worker = psutil.Process()
    if (child := os.fork()) == 0:
        if os.fork() == 0:  # a grandchild, which a claim's own wait() does not see
            keep = parent.sentinel
            connection.close()
            os.closerange(0, keep)
            os.closerange(keep + 1, _DESCRIPTORS)
            os.read(keep, 1)
            with suppress(psutil.Error):
                for each in worker.children(recursive=True):
                    each.kill()
            os.killpg(0, signal.SIGKILL)
        os._exit(0)
    os.waitpid(child, 0)


#: A new worker has no more open than this.
_DESCRIPTORS = 1024


class _Forgiving(io.RawIOBase):
    """That nobody reads what a claim prints is no fault of the claim."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor

    def write(self, data: Any) -> int:
        with suppress(OSError):
            return os.write(self._descriptor, data)
        return len(data)


def _forgiving(descriptor: int) -> io.TextIOWrapper:
    """What a claim's subprocess writes is passed on too, so that no broken pipe reaches it."""
    with suppress(OSError):
        if not os.isatty(descriptor):
            target, (source, inlet) = _Forgiving(os.dup(descriptor)), os.pipe()
            os.dup2(inlet, descriptor)
            threading.Thread(target=_pass_on, args=(source, target), daemon=True).start()
            descriptor = target.fileno()
    buffer = io.BufferedWriter(_Forgiving(descriptor))
    return io.TextIOWrapper(buffer, errors="backslashreplace", line_buffering=True)


def _pass_on(source: int, target: _Forgiving) -> None:
    while data := os.read(source, io.DEFAULT_BUFFER_SIZE):
        target.write(data)
