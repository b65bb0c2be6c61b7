"""Results on disk as they arrive, so that a run that is killed can be finished."""

from __future__ import annotations

import json
import os
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from typing import IO, Any, TypeVar

from conjcheck.errors import UsageError
from conjcheck.report.files import writing
from conjcheck.report.json_form import build
from conjcheck.running.workers import Mishap

Result = TypeVar("Result")

NAME = "journal.jsonl"
_FORMAT = 1


def fingerprints(files: Iterable[Path]) -> dict[str, str]:
    return {str(file): sha256(file.read_bytes()).hexdigest() for file in files}


class Journal:
    """Without a folder, it keeps nothing."""

    def __init__(self, folder: Path | None = None) -> None:
        self.header: dict[str, Any] = {}
        #: How long the run has taken so far.
        self.seconds = 0.0
        self._known: dict[str, Any] = {}
        self._lock = threading.Lock()
        self._path = None if folder is None else (folder / NAME).resolve()
        self._file: IO[bytes] | None = None
        if self._path is not None:
            with writing(self._path.parent):
                self._file = self._path.open("a+b", buffering=0)
            self._claim_folder(self._file, folder)

    def begin(self, header: dict[str, Any]) -> None:
        assert self._file is not None
        self._file.truncate(0)
        self._append({"format": _FORMAT, **header})

    def resume(self) -> None:
        assert self._file is not None
        self._file.seek(0)
        *lines, torn = self._file.read().split(b"\n")
        self._file.truncate(self._file.tell() - len(torn))
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):
                record = json.loads(line)
                self.header = self.header or (record if record["format"] == _FORMAT else {})
                self.seconds = record.get("seconds", self.seconds)
                self._known[json.dumps(record["key"])] = record
        if not {"words", "seed", "directory", "files", "versions"} <= self.header.keys():
            raise UsageError(f"{self._path}: not a journal that this conjcheck can read")

    def remembered(
        self, key: list[Any], kind: type[Result], compute: Callable[[], Result]
    ) -> Result:
        """The result or the `Mishap` that a task gave before. If there is none, it is computed."""
        record = self._known.get(json.dumps(key), {}) if self._known else {}
        if "mishap" in record:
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
        if self._file is not None and self._path is not None:
            data = memoryview(json.dumps(record).encode() + b"\n")
            with self._lock, writing(self._path.parent):
                while data:
                    data = data[self._file.write(data) :]

    @staticmethod
    def _claim_folder(file: IO[bytes], folder: Path | None) -> None:
        """The lock goes with the process, even after kill -9."""
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                file.close()
                raise UsageError(
                    f"{folder}: another run is writing there; give another --out"
                ) from None
            except OSError:
                pass  # a file system without locks
