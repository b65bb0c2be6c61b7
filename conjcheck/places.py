"""Places in a user's code, written without the machine's absolute paths."""

import os
import re
import sysconfig
import traceback
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ABSOLUTE_PATH = re.compile(r"(?<![\w.)\]</])(?:[A-Za-z]:\\+|/)[\w.~-]+(?:[/\\]+[\w.~@+-]+)+")
#: On a cluster's worker: the folder that stands for the root of the user's machine.
mirrored_roots: set[Path] = set()
_LIBRARIES = [Path(sysconfig.get_path(name)).resolve() for name in ("purelib", "platlib", "stdlib")]


def shown_path(file: str | Path) -> str:
    """Relative to the working directory or, for an installed file, to its library folder."""
    path = Path(file).resolve()
    if path.is_relative_to(_PACKAGE):
        return path.relative_to(_PACKAGE.parent).as_posix()
    for library in _LIBRARIES:
        if path.is_relative_to(library):
            return path.relative_to(library).as_posix()
    here = Path.cwd().resolve()
    shared = next((folder for folder in (here, *here.parents) if path.is_relative_to(folder)), None)
    if (
        shared is None or shared == shared.parent or shared in mirrored_roots
    ):  # the way there would spell out the whole path
        return path.name
    return Path(os.path.relpath(path, here)).as_posix()


def relative(path: Path) -> Path:
    """To the working directory, unless it is on another drive."""
    try:
        return Path(os.path.relpath(path))
    except ValueError:
        return path


def without_paths(text: str) -> str:
    """A message with this machine's absolute paths shortened."""

    def shortened(match: re.Match[str]) -> str:
        top = Path(*Path(match[0]).parts[:2])
        return shown_path(match[0]) if os.path.exists(top) else match[0]  # noqa: PTH110

    return _ABSOLUTE_PATH.sub(shortened, text)


def place_of(error: BaseException, file: str, line: int | None = None) -> str:
    """The innermost line of the user's own code that led to an error in `file`."""
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return f"{shown_path(error.filename)}:{error.lineno}"
    for frame, number in reversed(list(traceback.walk_tb(error.__traceback__))):
        name = frame.f_code.co_filename
        if name == file or is_users(name):
            return f"{shown_path(name)}:{number}"
    return f"{shown_path(file)}:{line}" if line else shown_path(file)


@cache
def is_users(file: str) -> bool:
    path = Path(file).resolve()
    return not file.startswith("<") and not any(map(path.is_relative_to, [_PACKAGE, *_LIBRARIES]))
