"""The command line."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from conjcheck.cli.arguments import parse
from conjcheck.errors import UsageError
from conjcheck.report.wording import printable

_BAD_USAGE = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = parse(argv)
        # Each command is a module, imported when asked for, so that --help stays quick.
        status: int = import_module(f"{__name__}.{arguments.command}_command").execute(arguments)
        sys.stdout.flush()
    except UsageError as error:
        print(f"conjcheck: {printable(str(error))}", file=sys.stderr)
        return _BAD_USAGE
    except KeyboardInterrupt:
        print("conjcheck: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return status
