"""Standard output and error, whose loss must not cost a run or its report."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from conjcheck.report.wording import printable

#: Why some output was lost, unless it was only that the reader had left.
failures: list[str] = []


@contextmanager
def output() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        _silence(sys.stdout)
        if not isinstance(error, BrokenPipeError) and not failures:
            failures.append(str(error.strerror))
            say(f"the output cannot be written: {error.strerror}")


def say(message: str) -> None:
    try:
        if sys.stderr is not None:
            print(f"conjcheck: {printable(message)}", file=sys.stderr, flush=True)
    except OSError:
        _silence(sys.stderr)


def _silence(stream: TextIO) -> None:
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
