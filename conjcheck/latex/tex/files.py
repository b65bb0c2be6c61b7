"""The files of one source: which may be read, where they are looked for, and their text."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from conjcheck.errors import UsageError
from conjcheck.places import shown_path
from conjcheck.text_files import guessed, read_text

#: Of all the text of one source, in bytes.
MOST_TEXT = 10 * 2**20
_LONGEST_NAME = 250


class File(NamedTuple):
    path: Path
    #: Where what it inputs is looked for, in order.
    folders: Sequence[Path]


@dataclass
class Files:
    main: Path
    #: If given, no file outside these folders is read.
    allowed: Sequence[Path] | None = None
    #: The name of a file in a report.
    shown: Callable[[Path], str] = shown_path
    #: What was read, by those names.
    texts: dict[str, str] = field(default_factory=dict)
    _size: int = 0

    def text(self, path: Path) -> str:
        shown = self.shown(path)
        self._size += path.stat().st_size if os.path.isfile(path) else 0  # noqa: PTH113
        if self._size > MOST_TEXT:
            raise UsageError(
                f"{shown}: a source may have {MOST_TEXT >> 20} MB of text; give it by chapters"
            )
        self.texts[shown] = guessed(read_text(path, shown))
        return self.texts[shown]

    def candidates(self, name: str, folders: Sequence[Path], *suffixes: str) -> list[Path]:
        """Those that exist, though they may be out of bounds."""
        if len(name) > _LONGEST_NAME:
            return []
        paths = (folder / f"{name}{suffix}" for folder in folders for suffix in suffixes)
        return [*filter(os.path.isfile, paths)]

    def may_read(self, path: Path) -> bool:
        return self.allowed is None or any(
            path.resolve().is_relative_to(x.resolve()) for x in self.allowed
        )


def our_package(name: str) -> str | None:
    """What we know of a package, written in TeX."""
    for file in files(__package__).joinpath("packages").iterdir():
        if file.name == f"{name}.sty":
            return file.read_text(encoding="utf-8")
    return None
