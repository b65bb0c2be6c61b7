"""Results on disk as they arrive, so that a run that is killed can be finished."""

from __future__ import annotations

import json
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from math import inf
from pathlib import Path
from typing import IO, Any, TypeVar

from conjcheck.errors import UsageError
from conjcheck.report.files import writing
from conjcheck.report.json_form import build, loads
from conjcheck.report.wording import command_line
from conjcheck.running.workers import Mishap

Result = TypeVar("Result")

NAME = "journal.jsonl"
_FORMAT = 1
_HEADER = {"words": list, "seed": int, "directory": str, "files": dict, "versions": list}
#: Windows locks bytes and not files, and locked bytes cannot be read. No journal reaches this one.
_LOCKED_BYTE = 2**31 - 2


class Journal:
    """Without a folder, it keeps nothing."""

    def __init__(self, folder: Path | None = None) -> None:
        self.header: dict[str, Any] = {}
        #: How long the run has taken so far.
        self.seconds = 0.0
        self._known: dict[str, Any] = {}
        self._lock, self._folder = threading.Lock(), folder
        #: Whether this run began it, and has added nothing since.
        self.is_blank = False
        self._path = None if folder is None else (folder / NAME).resolve()
        self._file: IO[bytes] | None = None
        if self._path is not None:
            with writing(self._path.parent):
                self._file = self._path.open("a+b", buffering=0)
            self._claim_folder(self._file, folder)

    def refuse_a_stopped_run(self) -> None:
        assert self._file is not None and self._folder is not None
        if self._file.seek(0, os.SEEK_END):
            finish = command_line(["conjcheck", "run", "--resume", str(self._folder)])
            raise UsageError(
                f"{self._folder}: a stopped run is there: finish it with `{finish}`, give "
                f"another --out, or delete {self._folder / NAME} to begin again"
            )

    def begin(self, header: dict[str, Any]) -> None:
        self.refuse_a_stopped_run()
        self._append({"format": _FORMAT, **header})
        self.is_blank = True

    def note_files(self, files: dict[str, str]) -> None:
        """Files that the results from here on depend on."""
        if files:
            self._append({"files": files})

    def resume(self) -> None:
        assert self._file is not None
        self._file.seek(0)
        *lines, torn = self._file.read().split(b"\n")
        self._file.truncate(self._file.tell() - len(torn))
        header, *records = [*filter(None, map(_record, lines))] or [{}]
        fits = all(type(header.get(key)) is kind for key, kind in _HEADER.items())
        if not fits or header.get("format") != _FORMAT or {*map(type, header["words"])} != {str}:
            raise UsageError(f"{self._path}: not a journal that this conjcheck can read")
        self.header = header
        # A line that makes no sense costs only the check that it stood for.
        for record in records:
            match record:
                case {"seconds": float(seconds) | int(seconds)} if 0 <= seconds < inf:
                    self.seconds = seconds
                case {"files": dict(files)}:
                    header["files"] = files | header["files"]
                case {"key": key, "result": dict()} | {
                    "key": key,
                    "mishap": ["error" | "undecided", str()],
                }:
                    self._known[json.dumps(key)] = record

    def remembered(
        self, key: list[Any], kind: type[Result], compute: Callable[[], Result]
    ) -> Result:
        """The result or the `Mishap` that a task gave before. If there is none, it is computed."""
        record = self._known.get(json.dumps(key), {}) if self._known else {}
        if "result" not in record and "mishap" in record:
            raise Mishap(*record["mishap"])
        with suppress(KeyError, ValueError):
            stored: Result = build(kind, record["result"], NAME)
            return stored
        try:
            result: Any = compute()
        except Mishap as mishap:
            self._append({"key": key, "mishap": [mishap.verdict, mishap.reason]})
            raise
        if self._file is not None:
            self._append({"key": key, "result": asdict(result)})
        fresh: Result = result
        return fresh

    def note_time(self, seconds: float) -> None:
        if seconds > self.seconds + 5:
            self.seconds = seconds
            self._append({"seconds": seconds})
            if self._file is not None:
                os.fsync(self._file.fileno())

    def close(self, *, finished: bool) -> None:
        if self._file is not None and self._path is not None:
            self._file.close()
            if finished:
                self._path.unlink(missing_ok=True)

    def _append(self, record: dict[str, Any]) -> None:
        self.is_blank = False
        if self._file is not None and self._path is not None:
            data = memoryview(json.dumps(record).encode() + b"\n")
            with self._lock, writing(self._path.parent):
                while data:
                    data = data[self._file.write(data) :]

    @staticmethod
    def _claim_folder(file: IO[bytes], folder: Path | None) -> None:
        """The lock goes with the process, even after kill -9."""
        try:
            if sys.platform == "win32":
                import msvcrt

                file.seek(_LOCKED_BYTE)
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            file.close()
            raise UsageError(
                f"{folder}: another run is writing there; give another --out"
            ) from None
        except OSError:
            pass  # a file system without locks


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """A folder for a command that keeps no journal, so that no run shares it meanwhile."""
    journal = Journal(folder)
    is_free = False
    try:
        journal.refuse_a_stopped_run()
        is_free = True
        yield
    finally:
        journal.close(finished=is_free)


def _record(line: bytes) -> dict[str, Any] | None:
    with suppress(ValueError):
        record = loads(line)
        return record if isinstance(record, dict) else None
    return None
