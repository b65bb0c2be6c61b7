"""From files, folders and collection names to claims."""

from __future__ import annotations

import os
import pkgutil
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from hashlib import sha256
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Literal

from conjcheck.claims.claim import Claim, NotCheckable, declarations_of
from conjcheck.claims.text_claims import Caution, claim_from_target, read_claim_file
from conjcheck.discovery import claim_files
from conjcheck.errors import UsageError, one_line
from conjcheck.places import place_of, shown_path
from conjcheck.results import TEXT_PREFIX

_KINDS: dict[str, Literal["python", "toml"]] = {".py": "python", ".toml": "toml"}


@dataclass(frozen=True)
class Origin:
    """All that a worker needs to load the same claims."""

    #: A file's absolute path, a collection's name, or a claim given on the command line.
    name: str
    kind: Literal["python", "toml", "collection", "text"]

    def __str__(self) -> str:
        return shown_path(self.name) if self.kind in ("python", "toml") else self.name


def collections() -> dict[str, str]:
    return {entry.name: entry.module for entry in entry_points(group="conjcheck.collections")}


def origins_of(target: str) -> list[Origin]:
    if target.startswith(TEXT_PREFIX):
        return [Origin(target, "text")]
    path = Path(target)
    if os.path.isfile(path):  # noqa: PTH113 (pathlib raises on a name that is too long)
        if path.suffix.lower() not in _KINDS:
            raise UsageError(f"{target}: a claim file's name must end in .py or .toml")
        return [_file_origin(path)]
    try:
        files = list(claim_files(path)) if target and os.path.isdir(path) else None  # noqa: PTH112
    except OSError as error:
        raise UsageError(f"{error.filename}: cannot be read: {error.strerror}") from error
    if not files and target in collections():
        return [Origin(target, "collection")]
    if files is not None:
        return [_file_origin(file) for file in files]
    if re.search("[=<>]", target):
        raise UsageError(f"{target}: no such file; for a formula, use conjcheck check")
    nearby = [str(path.with_name(file.name)) for file in path.parent.glob("*.*") if path.name]
    close = get_close_matches(target, [*collections(), *nearby], n=1)
    advice = f"; did you mean {close[0]}?" if close else ""
    raise UsageError(f"{target}: no such file, folder or installed collection{advice}")


def _file_origin(path: Path) -> Origin:
    return Origin(str(path.resolve()), _KINDS[path.suffix.lower()])


@cache
def load(origin: Origin) -> Sequence[Claim | NotCheckable | Caution]:
    if origin.kind == "text":
        return [claim_from_target(origin.name)]
    if origin.kind == "toml":
        return read_claim_file(Path(origin.name))
    try:
        if origin.kind == "collection":
            return [
                c
                for module in _modules(collections()[origin.name])
                for c in declarations_of(module)
            ]
        return declarations_of(_import_file(Path(origin.name)))
    except (Exception, SystemExit) as error:
        place = place_of(error, origin.name)
        raise UsageError(f"{place}: cannot be imported: {one_line(error)}") from error


def _modules(name: str) -> Iterator[ModuleType]:
    module = import_module(name)
    yield module
    for found in pkgutil.iter_modules(getattr(module, "__path__", []), prefix=f"{name}."):
        yield from _modules(found.name)


def enter(origin: Origin) -> None:
    """A body may import its neighbours late, when another folder's claims have been loaded."""
    if origin.name.endswith(".py") and origin.kind != "text":
        _prefer_neighbours(_root_of(Path(origin.name)))


def _root_of(path: Path) -> Path:
    root = path.parent
    while (root / "__init__.py").exists() and root != root.parent:
        root = root.parent
    return root


def _import_file(path: Path) -> ModuleType:
    root = _root_of(path)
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


#: The folders of claim files, which were put at the end of the path.
neighbourhoods: list[str] = []


def _prefer_neighbours(folder: Path) -> None:
    """Let a claim file import the files beside it, and not their namesakes in another folder."""
    for name in {file.stem for file in folder.iterdir()} & sys.modules.keys():
        file = Path(getattr(sys.modules[name], "__file__", None) or "")
        home = str(file.parent.parent if file.stem == "__init__" else file.parent)
        if home in neighbourhoods and home != str(folder):
            for loaded in [key for key in sys.modules if key.partition(".")[0] == name]:
                del sys.modules[loaded]
    others = [entry for entry in sys.path if entry not in neighbourhoods]
    if str(folder) not in others:
        neighbourhoods[:] = dict.fromkeys([str(folder), *neighbourhoods])
    # Last on the path, so that a user's fractions.py cannot break the libraries we load later.
    sys.path[:] = [*others, *neighbourhoods]
