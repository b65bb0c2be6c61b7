"""The command line."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence
from importlib import import_module

from conjcheck.cli import streams
from conjcheck.cli.arguments import parse
from conjcheck.errors import UsageError

_BAD_USAGE = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    streams.failures.clear()
    try:
        arguments = parse(argv)
        # Each command is a module, imported when asked for, so that --help stays quick.
        status: int = import_module(f"{__name__}.{arguments.command}_command").execute(arguments)
    except UsageError as error:
        streams.say(str(error))
        return _BAD_USAGE
    except KeyboardInterrupt:
        streams.say("interrupted")
        return _INTERRUPTED
    # A command with a report has done its work, and keeps its verdict.
    is_lost = streams.failures and not hasattr(arguments, "out")
    return _BAD_USAGE if is_lost else status
