"""The user's files that some claims depend on: by their imports, and by what they really read."""

from __future__ import annotations

import ast
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Any

from conjcheck.claims.loader import Origin, collections
from conjcheck.discovery import local_module, parsed
from conjcheck.places import is_users

_OF_THE_SYSTEM = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/", "/run/")
_DYNAMIC_IMPORTS = {"import_module", "__import__"}
#: A larger data file is known by its size and its time, which is quicker than reading it.
_LARGEST_HASHED = 2**26


def fingerprints(files: Iterable[Path]) -> dict[str, str]:
    """Of those that can be read."""
    found = {}
    for file in files:
        with suppress(OSError):
            facts = file.stat()
            is_large = facts.st_size > _LARGEST_HASHED
            content = (
                repr((facts.st_size, facts.st_mtime_ns)).encode() if is_large else file.read_bytes()
            )
            found[str(file)] = sha256(content).hexdigest()
    return found


def source_files(origins: Iterable[Origin]) -> list[Path]:
    """The claims' own files, and the user's modules that they import, however late."""
    files: set[Path] = set()
    pending = []
    for origin in origins:
        if origin.kind == "collection":
            top = import_module(collections()[origin.name].partition(".")[0])
            for place in getattr(top, "__path__", None) or [top.__file__]:
                files |= {*Path(place).rglob("*.py")} or {Path(place)}
        elif origin.kind != "text":
            pending.append(Path(origin.name))
    while pending:
        if (file := pending.pop().resolve()) not in files and file.is_file():
            files.add(file)
            pending += filter(None, _imported(file)) if file.suffix == ".py" else ()
    return sorted(files)


def _imported(file: Path) -> Iterator[Path | None]:
    for node in ast.walk(parsed(file.read_bytes()) or ast.Pass()):
        names, level = [], 0
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names, level = [f"{node.module or ''}.{alias.name}" for alias in node.names], node.level
        elif getattr(node, "id", getattr(node, "attr", None)) in _DYNAMIC_IMPORTS:
            yield from file.parent.glob("*.py")  # it may be any of them
            packages = (x.parent for x in file.parent.glob("*/__init__.py"))
            yield from (x for package in packages for x in package.rglob("*.py"))
        for parts in (name.split(".") for name in names):
            for length in range(1, len(parts) + 1):
                module = ".".join(parts[:length])
                yield local_module(module, level, file) or _loaded_here(module)
    yield file.with_name("__init__.py")


def _loaded_here(module: str) -> Path | None:
    """One that was found on the path, within the working folder."""
    file = getattr(sys.modules.get(module), "__file__", None)
    is_here = isinstance(file, str) and is_users(file) and Path(file).is_relative_to(Path.cwd())
    return Path(str(file)) if is_here else None


class Reads:
    """Notices the user's modules that this process imports, and the data files that it opens."""

    def __init__(self) -> None:
        self._opened: set[str] = set()
        self._written: set[str] = set()
        self._known = set(sys.modules)
        self._told: set[Path] = set()
        sys.addaudithook(self._audit)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            writes = arguments[2] & (os.O_WRONLY | os.O_CREAT)
            (self._written if writes else self._opened).add(os.path.abspath(arguments[0]))  # noqa: PTH100

    def news(self) -> dict[str, str]:
        """A file that the claims also write is their own notebook, and no input."""
        opened = {x for x in self._opened - self._written if not str(x).endswith(".pyc")}
        here = {Path(x) for x in opened if isinstance(x, str) and not x.startswith(_OF_THE_SYSTEM)}
        if len(sys.modules) != len(self._known):
            modules = [
                module for name, module in list(sys.modules.items()) if name not in self._known
            ]
            self._known = set(sys.modules)
            here |= {
                Path(x)
                for module in modules
                if isinstance(x := getattr(module, "__file__", None), str)
            }
        fresh, self._told = here - self._told, self._told | here
        found = fingerprints(file for file in fresh if is_users(str(file)) and file.is_file())
        self._opened.clear()
        return found
