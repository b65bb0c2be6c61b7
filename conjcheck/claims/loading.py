"""From files, folders and collection names to claims."""

from __future__ import annotations

import os
import pkgutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from hashlib import sha256
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType

from conjcheck.claims.claim import Claim, NotCheckable, declarations_of
from conjcheck.claims.places import place_of, shown_path
from conjcheck.errors import UsageError, one_line

_SKIPPED_FOLDERS = {"__pycache__", "node_modules", "site-packages"}


@dataclass(frozen=True)
class Origin:
    """One Python file or one collection: all that a worker needs to load the same claims."""

    name: str
    is_collection: bool

    def __str__(self) -> str:
        return self.name if self.is_collection else shown_path(self.name)


def collections() -> dict[str, str]:
    return {entry.name: entry.module for entry in entry_points(group="conjcheck.collections")}


def origins_of(target: str) -> list[Origin]:
    path = Path(target)
    if path.is_file():
        if path.suffix != ".py":
            raise UsageError(f"{target}: a claim file must be a Python file, ending in .py")
        return [Origin(str(path.resolve()), is_collection=False)]
    files = list(_claim_files(path)) if target and path.is_dir() else None
    if not files and target in collections():
        return [Origin(target, is_collection=True)]
    if files is not None:
        return [Origin(str(file.resolve()), is_collection=False) for file in files]
    nearby = [str(path.with_name(file.name)) for file in path.parent.glob("*.py") if path.name]
    close = get_close_matches(target, [*collections(), *nearby], n=1)
    advice = f"; did you mean {close[0]}?" if close else ""
    raise UsageError(f"{target}: no such file, folder or installed collection{advice}")


@cache
def load(origin: Origin) -> list[Claim | NotCheckable]:
    try:
        if origin.is_collection:
            return [
                c
                for module in _modules(collections()[origin.name])
                for c in declarations_of(module)
            ]
        return declarations_of(_import_file(Path(origin.name)))
    except (Exception, SystemExit) as error:
        place = place_of(error, origin.name)
        raise UsageError(f"{place}: cannot be imported: {one_line(error)}") from error


def _claim_files(folder: Path) -> Iterator[Path]:
    """Importing runs a file, so leave alone those that never mention a claim, such as setup.py."""
    for root, folders, files in os.walk(folder):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".")
            and name not in _SKIPPED_FOLDERS
            and not Path(root, name, "pyvenv.cfg").exists()
        )
        for name in sorted(files):
            if name.endswith(".py") and not name.startswith("."):
                file = Path(root, name)
                try:
                    source = file.read_bytes().replace(b"\0", b"")
                except OSError as error:
                    raise UsageError(f"{file}: cannot be read: {error.strerror}") from error
                if b"claim" in source or b"conjcheck" in source:
                    yield file


def _modules(name: str) -> Iterator[ModuleType]:
    module = import_module(name)
    yield module
    for found in pkgutil.iter_modules(getattr(module, "__path__", []), prefix=f"{name}."):
        yield from _modules(found.name)


def _import_file(path: Path) -> ModuleType:
    root = path.parent
    while (root / "__init__.py").exists() and root != root.parent:
        root = root.parent
    _prefer_neighbours(root)
    if root != path.parent:
        parts = path.relative_to(root).with_suffix("").parts
        module = import_module(".".join(part for part in parts if part != "__init__"))
        if module.__file__ is None or Path(module.__file__).resolve() != path:
            raise UsageError(f"its package has the same name as another, {parts[0]}: rename it")
        return module
    source = path.read_bytes()
    if b"\0" in source:
        raise UsageError("it looks like UTF-16, which Python cannot read: save it as UTF-8")
    # A name of its own, so that a file called random.py replaces nothing. It is compiled from
    # source, since cached bytecode can outlive an edit made within the same second.
    module = ModuleType(f"conjcheck_file_{sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    return module


_neighbourhoods: list[str] = []


def _prefer_neighbours(folder: Path) -> None:
    """Let a claim file import the files beside it, and not their namesakes in another folder."""
    for name in {file.stem for file in folder.iterdir()} & sys.modules.keys():
        file = Path(getattr(sys.modules[name], "__file__", None) or "")
        home = str(file.parent.parent if file.stem == "__init__" else file.parent)
        if home in _neighbourhoods and home != str(folder):
            for loaded in [key for key in sys.modules if key.partition(".")[0] == name]:
                del sys.modules[loaded]
    others = [entry for entry in sys.path if entry not in _neighbourhoods]
    if str(folder) not in others:
        _neighbourhoods[:] = dict.fromkeys([str(folder), *_neighbourhoods])
    # Last on the path, so that a user's fractions.py cannot break the libraries we load later.
    sys.path[:] = [*others, *_neighbourhoods]
