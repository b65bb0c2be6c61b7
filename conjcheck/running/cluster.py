"""Running checks on a Dask cluster.

Dask cannot stop a task, so each of its threads drives a `Worker` process of its own, which can be
killed. The user's files travel with the task, and are laid out as they are at home.
"""

from __future__ import annotations

import logging
import multiprocessing
import secrets
import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from conjcheck.errors import UsageError, one_line
from conjcheck.places import is_users
from conjcheck.running.workers import Crew, Limit, Mishap, Result, Subject, Worker

_CONNECT_SECONDS = 8
_WAIT_FOR_WORKERS = 60
_POLL_SECONDS = 0.5
#: A run that has sent a thread nothing for this long is taken to be gone.
_IDLE_SECONDS = 20


@dataclass(frozen=True)
class _Bundle:
    run: str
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
        bundle = _Bundle(
            secrets.token_hex(), str(Path.cwd()), contents, memory, version("conjcheck")
        )
        try:
            with Crew(
                jobs or threads, lambda stopping: _Remote(client, address, bundle, stopping)
            ) as crew:
                yield crew
        finally:
            with suppress(Exception):  # the workers also clear up by themselves, a little later
                client.run(_move_out, bundle.run, on_error="ignore")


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
        self, limit: Limit, function: Callable[..., Result], subject: Subject, *arguments: Any
    ) -> Result:
        # As one opaque value, since Dask looks inside tuples and lists for tasks of its own.
        task = _Task(self._bundle, limit, function, subject, arguments)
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
    limit: Limit
    function: Callable[..., Any]
    subject: Subject
    arguments: tuple[Any, ...]


class _Guest:
    """One run's files and process, on one thread of a Dask worker."""

    def __init__(self, bundle: _Bundle, home: str) -> None:
        # Dask's nanny makes its workers daemons, which may have no children.
        multiprocessing.current_process().daemon = False
        # In Dask's own folder, which it clears even after a worker is killed.
        self.root = Path(tempfile.mkdtemp(prefix="conjcheck-", dir=home)).resolve()
        for name, content in bundle.files.items():
            _under(self.root, name).parent.mkdir(parents=True, exist_ok=True)
            _under(self.root, name).write_bytes(content)
        directory = _under(self.root, bundle.directory)
        directory.mkdir(parents=True, exist_ok=True)
        self.stopping, self.busy = threading.Event(), threading.Lock()
        self.worker = Worker(self.stopping, bundle.memory, (self.root, directory))
        #: Whether the task under way is still wanted, or when the last one ended.
        self.is_wanted: Callable[[], bool] = lambda: True
        threading.Thread(target=self._keep_watch, daemon=True).start()

    def _keep_watch(self) -> None:
        while not self.stopping.wait(_POLL_SECONDS) and self.is_wanted():
            pass
        self.leave()

    def leave(self) -> None:
        self.stopping.set()
        with self.busy:
            self.worker.close()
            shutil.rmtree(self.root, ignore_errors=True)


#: By run and by thread.
_guests: dict[tuple[str, int], _Guest] = {}


def _perform(task: _Task) -> Any:
    """On a Dask worker."""
    from distributed import get_worker

    bundle, subject, host = task.bundle, task.subject, get_worker()
    if bundle.version != version("conjcheck"):
        raise UsageError(f"a worker has conjcheck {version('conjcheck')}, and not {bundle.version}")
    place, state = (bundle.run, threading.get_ident()), host.state.tasks[host.get_current_task()]
    while True:
        if place not in _guests or _guests[place].stopping.is_set():
            _guests[place] = _Guest(bundle, host.local_directory)
        guest = _guests[place]
        guest.is_wanted = lambda: state.state != "cancelled"
        if subject.origin.name in bundle.files:
            origin = replace(task.subject.origin, name=str(_under(guest.root, subject.origin.name)))
            subject = task.subject._replace(origin=origin)
        try:
            with guest.busy:
                return guest.worker.call(task.limit, task.function, subject, *task.arguments)
        except Mishap as mishap:
            return mishap
        except CancelledError:
            if state.state == "cancelled" or bundle.run in _ended:
                return None
            subject = task.subject  # it left for idleness just as the task came
        finally:
            idle_until = time.monotonic() + _IDLE_SECONDS
            guest.is_wanted = lambda: time.monotonic() < idle_until


_ended: set[str] = set()


def _move_out(run: str) -> None:
    _ended.add(run)
    for place in [place for place in _guests if place[0] == run]:
        _guests.pop(place).leave()


def _under(root: Path, absolute: str) -> Path:
    return root.joinpath(*Path(absolute).parts[1:])
