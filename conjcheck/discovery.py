"""Which files hold claims, told without running them. The commands and pytest share this rule."""

from __future__ import annotations

import ast
import os
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

_MAKERS = frozenset({"claim", "not_checkable"})
_TOML_CLAIM = re.compile(
    rb"\[\[\s*claims?\s*\]\].*\bstatement\W*=|\[\[\s*not_checkable\s*\]\]"
    rb"|^claim\s*=\s*\[.*\bstatement\W*=",
    re.S | re.M,
)
_SKIPPED_FOLDERS = {"__pycache__", "node_modules", "site-packages", "dist-packages"}
#: A folder with one of these is a virtual or a conda environment, or a cache.
_MARKS_OF_AN_ENVIRONMENT = ("pyvenv.cfg", "conda-meta", "CACHEDIR.TAG")


def holds_claims(file: Path) -> bool:
    """Raises `OSError` if it cannot be read."""
    source = file.read_bytes().replace(b"\0", b"")
    if file.suffix.lower() == ".toml":
        return bool(_TOML_CLAIM.search(source))
    if (tree := parsed(source)) is None:  # so that its error is reported
        return bool(re.search(rb"(from|import)\s+conjcheck\b.*@[\w.]*claim\b", source, re.S))
    makers = _makers_imported(tree, file, {file})
    calls = (node.func for node in ast.walk(tree) if isinstance(node, ast.Call))
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    is_ours = bool(re.search(rb"(from|import)\s+conjcheck\b", source))
    return any(_dotted(x) in makers for x in calls) or any(
        _looks_like_a_claim(x, is_ours) for x in functions
    )


def _looks_like_a_claim(function: ast.FunctionDef, imports_us: bool) -> bool:
    """A decorator can come from us by more ways than imports show."""
    calls = [x for x in function.decorator_list if isinstance(x, ast.Call)]
    names = {(_dotted(x.func) or "").rpartition(".")[2] for x in calls}
    yields = (x.value for x in ast.walk(function) if isinstance(x, ast.Yield))
    return "claim" in names or bool(
        imports_us and names - {"fixture"} and any(isinstance(x, ast.Call) for x in yields)
    )


def claim_files(folder: Path) -> Iterator[Path]:
    seen = set()
    for root, folders, files in os.walk(folder, followlinks=True):
        if Path(root).resolve() in seen:
            folders.clear()
            continue
        seen.add(Path(root).resolve())
        folders[:] = sorted(name for name in folders if not is_foreign_folder(Path(root, name)))
        for name in sorted(files):
            is_candidate = name.endswith((".py", ".toml")) and not name.startswith(".")
            if is_candidate and name != "conftest.py" and holds_claims(Path(root, name)):
                yield Path(root, name)


def is_foreign_folder(folder: Path) -> bool:
    return (
        folder.name.startswith(".")
        or folder.name in _SKIPPED_FOLDERS
        or any(os.path.exists(folder / mark) for mark in _MARKS_OF_AN_ENVIRONMENT)  # noqa: PTH110
    )


def parsed(source: bytes) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def local_module(name: str, level: int, importer: Path) -> Path | None:
    """The file of a module that lies beside its importer, or beside that one's package."""
    folders = [importer.parent]
    while (folders[-1] / "__init__.py").is_file() and folders[-1] != folders[-1].parent:
        folders.append(folders[-1].parent)
    for folder in folders[level - 1 : level] if level else folders[::-1]:
        stem = folder.joinpath(*filter(None, name.split(".")))
        for file in (stem / "__init__.py", stem.parent / f"{stem.name}.py"):
            if os.path.isfile(file):  # noqa: PTH113
                return file
    return None


def _dotted(node: ast.AST) -> str | None:
    if isinstance(node, ast.Attribute):
        return (outer := _dotted(node.value)) and f"{outer}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else None


def _makers_imported(tree: ast.Module, file: Path, seen: set[Path]) -> set[str]:
    """The names by which a file can register a claim: ours, or those of its own helpers."""
    found = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                is_ours = alias.name.partition(".")[0] == "conjcheck" and not alias.asname
                module = "conjcheck" if is_ours else alias.name
                found |= {
                    f"{alias.asname or module}.{x}" for x in _makers_of(module, 0, file, seen)
                }
        elif isinstance(node, ast.ImportFrom):
            module = node.module or ""
            makers = _makers_of(module, node.level, file, seen)
            for alias in node.names:
                name = alias.asname or alias.name
                own = (x for x in makers if x.partition(".")[0] == alias.name)
                found |= makers if name == "*" else {name + x[len(alias.name) :] for x in own}
                inner = _makers_of(f"{module}.{alias.name}", node.level, file, seen)
                found |= {f"{name}.{x}" for x in inner}
    return found


def _makers_of(module: str, level: int, importer: Path, seen: set[Path]) -> set[str]:
    if module == "conjcheck" and not level:
        return set(_MAKERS)
    file = local_module(module, level, importer)
    if file is None or file in seen or not os.access(file, os.R_OK):
        return set()
    source = file.read_bytes()
    if (tree := parsed(source)) is None:
        return set()
    seen.add(file)
    makers = _makers_imported(tree, file, seen)
    seen -= {file} if makers else set()  # one that has none need not be read again
    for node in tree.body:
        # A function that is itself a claim makes none when it is called.
        if isinstance(node, ast.FunctionDef):
            inside = (x for statement in node.body for x in ast.walk(statement))
            makers |= {node.name} if any(_dotted(x) in makers for x in inside) else set()
        elif isinstance(node, ast.Assign) and any(
            _dotted(x) in makers for x in ast.walk(node.value)
        ):
            makers |= {name for target in node.targets if (name := _dotted(target))}
    return makers
