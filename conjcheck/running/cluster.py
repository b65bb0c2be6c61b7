"""Running checks on a Dask cluster.

Dask cannot stop a task, so each of its threads drives a `Worker` process of its own, which can be
killed. The user's files travel with the task, and are laid out as they are at home.
"""

from __future__ import annotations

import atexit
import logging
import multiprocessing
import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

from conjcheck.errors import UsageError, one_line
from conjcheck.places import is_users
from conjcheck.running.workers import Crew, Mishap, Result, Subject, Worker

_CONNECT_SECONDS = 8
_WAIT_FOR_WORKERS = 60
_POLL_SECONDS = 0.5


@dataclass(frozen=True)
class _Bundle:
    digest: str
    directory: str
    files: dict[str, bytes]
    memory: int
    version: str


@contextmanager
def cluster_crew(
    address: str, files: Sequence[Path], jobs: int | None, memory: int
) -> Iterator[Crew]:
    try:
        from distributed import Client
    except ImportError as error:
        raise UsageError(
            "--scheduler needs Dask: install conjcheck with the extra [cluster]"
        ) from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(
            f"cannot reach a Dask scheduler at {address}: {one_line(error)}"
        ) from error
    with client:
        threads = _await_workers(client, address)
        contents = {str(file): file.read_bytes() for file in files if is_users(str(file))}
        digest = sha256(repr((contents, Path.cwd(), memory)).encode()).hexdigest()
        bundle = _Bundle(digest, str(Path.cwd()), contents, memory, version("conjcheck"))
        with Crew(
            jobs or threads, lambda stopping: _Remote(client, address, bundle, stopping)
        ) as crew:
            yield crew


def _await_workers(client: Any, address: str, stopping: threading.Event | None = None) -> int:
    deadline = time.monotonic() + _WAIT_FOR_WORKERS
    while not (threads := sum(client.nthreads().values())) and not (stopping and stopping.is_set()):
        if time.monotonic() > deadline:
            raise UsageError(
                f"the cluster at {address} has had no worker for {_WAIT_FOR_WORKERS} s"
            )
        time.sleep(_POLL_SECONDS)
    return int(threads)


class _Remote:
    def __init__(
        self, client: Any, address: str, bundle: _Bundle, stopping: threading.Event
    ) -> None:
        self._client, self._address, self._bundle, self._stopping = (
            client,
            address,
            bundle,
            stopping,
        )

    def call(
        self, timeout: float, function: Callable[..., Result], subject: Subject, *arguments: Any
    ) -> Result:
        # As one opaque value, since Dask looks inside tuples and lists for tasks of its own.
        task = _Task(self._bundle, timeout, function, subject, arguments)
        try:
            future = self._client.submit(_perform, task, pure=False)
            while not self._stopping.is_set():
                try:
                    outcome = future.result(timeout=_POLL_SECONDS)
                    break
                except TimeoutError:
                    _await_workers(self._client, self._address, self._stopping)
            else:
                future.cancel()
                raise CancelledError
        except Exception as error:
            if isinstance(error, UsageError) or self._stopping.is_set():
                raise
            raise UsageError(
                f"the cluster at {self._address} failed: {one_line(error)}. "
                "Is the scheduler up, and conjcheck installed on its workers?"
            ) from error
        if isinstance(outcome, Mishap):
            raise outcome
        result: Result = outcome
        return result

    def close(self) -> None:
        pass


@dataclass(frozen=True)
class _Task:
    bundle: _Bundle
    timeout: float
    function: Callable[..., Any]
    subject: Subject
    arguments: tuple[Any, ...]


_thread = threading.local()


def _perform(task: _Task) -> Any:
    """On a Dask worker."""
    bundle, subject = task.bundle, task.subject
    if bundle.version != version("conjcheck"):
        raise UsageError(f"a worker has conjcheck {version('conjcheck')}, and not {bundle.version}")
    if getattr(_thread, "digest", None) != bundle.digest:
        _move_in(bundle)
    if subject.origin.name in bundle.files:
        origin = replace(subject.origin, name=str(_under(_thread.root, subject.origin.name)))
        subject = subject._replace(origin=origin)
    try:
        return _thread.worker.call(task.timeout, task.function, subject, *task.arguments)
    except Mishap as mishap:
        return mishap


def _move_in(bundle: _Bundle) -> None:
    with suppress(AttributeError):
        _thread.worker.close()
        shutil.rmtree(_thread.root, ignore_errors=True)
    # Dask's nanny makes its workers daemons, which may have no children.
    multiprocessing.current_process().daemon = False
    root = _thread.root = Path(tempfile.mkdtemp(prefix="conjcheck-")).resolve()
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    for name, content in bundle.files.items():
        _under(root, name).parent.mkdir(parents=True, exist_ok=True)
        _under(root, name).write_bytes(content)
    directory = _under(root, bundle.directory)
    directory.mkdir(parents=True, exist_ok=True)
    _thread.worker = Worker(threading.Event(), bundle.memory, (root, directory))
    _thread.digest = bundle.digest


def _under(root: Path, absolute: str) -> Path:
    return root.joinpath(*Path(absolute).parts[1:])
