"""What an author can tell the audit: meanings, conditions, and displays to skip.

A display is named by its label or a piece of its source, so the file outlives edits to the paper.
"""

from __future__ import annotations

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from pathlib import Path
from runpy import run_path
from typing import Any

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.number import Number, exact
from conjcheck.arithmetic.whole import Whole
from conjcheck.errors import UsageError, one_line
from conjcheck.formula.definitions import Reference
from conjcheck.formula.tree import Name, Node, Scope, symbol_latex
from conjcheck.latex.document import Formula
from conjcheck.places import place_of
from conjcheck.text_files import guessed, read_text

SIDE_FILE = "the side file"
_COST_OF_A_CALL = 3000


class FaultInBoundCode(BaseException):
    """No `Exception`, so that no stage of a trial can take it for a mere missing value."""


@dataclass(frozen=True)
class Symbol:
    """A Python function, which takes a symbol's subscripts and arguments, then the variables."""

    name: str
    python: str
    variables: Sequence[str]


@dataclass
class Remark:
    label: str | None
    contains: str | None
    skip: str | None
    where: Sequence[str]
    define: Sequence[str]
    is_used: bool = False

    def is_about(self, display: Formula) -> bool:
        typed = "".join(display.typed.split())
        has_label = any(self.label in row.labels for row in display.rows)
        found = has_label or (self.contains is not None and "".join(self.contains.split()) in typed)
        self.is_used |= found
        return found


@dataclass
class Side:
    where: Sequence[str] = ()
    define: Sequence[str] = ()
    symbols: Mapping[str, Symbol] = field(default_factory=dict)
    remarks: Sequence[Remark] = ()

    def bound(self, tree: Node) -> Node:
        """With a call of Python in place of each of its symbols."""

        def convert(node: Node) -> Node:
            if type(node) is not Reference or (symbol := self.symbols.get(node.label)) is None:
                return node
            return Bound(*node.parts, *map(Name, symbol.variables), label=symbol)

        return tree.rewritten(convert)


def read_side(path: Path) -> Side:
    try:
        data = tomllib.loads(guessed(read_text(path, str(path))))
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path}: not valid TOML: {error}") from error

    def checked(table: Any, place: str, **kinds: type) -> dict[str, Any]:
        if not isinstance(table, dict):
            raise UsageError(f"{path}: {place} must be a table")
        for key, value in table.items():
            if key not in kinds:
                close = get_close_matches(key, kinds, n=1) or [", ".join(kinds)]
                raise UsageError(f"{path}: unknown key {key} in {place}; did you mean {close[0]}?")
            is_strings = (
                kinds[key] is not list or key == "display" or all(isinstance(x, str) for x in value)
            )
            if not isinstance(value, kinds[key]) or not is_strings:
                raise UsageError(f"{path}: {key} in {place} must be a {kinds[key].__name__}")
        return {key: table.get(key, None if kind is str else kind()) for key, kind in kinds.items()}

    top = checked(data, "the file", where=list, define=list, symbols=dict, display=list)
    symbols = {}
    for name, table in top["symbols"].items():
        given = checked(table, f"symbols.{name}", python=str, variables=list)
        home, _, function = (given["python"] or "").rpartition(":")
        home = str((path.parent / home).resolve()) if home.endswith(".py") else home
        symbols[name] = Symbol(name, f"{home}:{function}", given["variables"])
        try:
            _function(symbols[name].python)
        except (Exception, SystemExit) as error:
            if home.endswith(".py") and ":" in (place := place_of(error, home)):
                raise UsageError(f"{place}: {one_line(error)}") from error
            raise UsageError(
                f'{path}: symbols.{name} needs python = "file.py:name": {one_line(error)}'
            ) from error
    kinds = {"label": str, "contains": str, "skip": str, "where": list, "define": list}
    remarks = [Remark(**checked(table, "[[display]]", **kinds)) for table in top["display"]]
    if any(x.label is None and not x.contains for x in remarks):
        raise UsageError(f"{path}: each [[display]] needs a label, or a piece that it contains")
    return Side(top["where"], top["define"], symbols, remarks)


@cache
def _module(home: str) -> Mapping[str, Any]:
    return run_path(home) if home.endswith(".py") else vars(import_module(home))


def _function(target: str) -> Any:
    home, _, name = target.rpartition(":")
    return _module(home)[name]


class Bound(Node):
    """The arguments, then the variables. Its label is a `Symbol`."""

    @property
    def is_stepped(self) -> bool:
        return True

    def compute(self, scope: Scope) -> Any:
        field, count = scope.field, len(self.parts) - len(self.label.variables)
        field.effort.spend(_COST_OF_A_CALL)
        values = [part.at(scope) for part in self.parts]
        arguments = [Number(field, x) if v.whole(x) is None else Whole(x.p) for x in values[:count]]
        named = {
            x: Number(field, y) for x, y in zip(self.label.variables, values[count:], strict=True)
        }
        try:
            return exact(_function(self.label.python)(*arguments, **named)).raw
        except ValueError as error:
            raise v.Undefined(f"{self.label.name}: {error}") from None
        except (Exception, SystemExit) as error:
            if type(error).__module__.startswith("conjcheck."):
                raise  # our own arithmetic says that a value is missing, unsure or of no use
            place = place_of(error, self.label.python.rpartition(":")[0])
            raise FaultInBoundCode(f"{place}: {self.label.name}: {one_line(error)}") from None

    def as_text(self) -> str:
        return f"{self.label.name}({', '.join(part.text() for part in self.parts)})"

    def as_latex(self) -> str:
        return (
            rf"{symbol_latex(self.label.name)}\left({', '.join(map(Node.latex, self.parts))}\right)"
        )
