"""Claims whose statement is text: in TOML files, on the command line, or from `check`."""

from __future__ import annotations

import json
import re
import tomllib
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import takewhile
from pathlib import Path
from typing import Any, NoReturn

from conjcheck.claims.claim import OPTIONS, Claim, NotCheckable, check_id, checked_option
from conjcheck.claims.statement import Statement
from conjcheck.claims.variables import Variable, point_of
from conjcheck.errors import ClaimError, UsageError
from conjcheck.formula.plain.lexer import FormulaError
from conjcheck.formula.plain.parser import bare_names
from conjcheck.formula.plain.reader import read
from conjcheck.formula.reading import Reading
from conjcheck.formula.tree import (
    Member,
    Name,
    Node,
)
from conjcheck.places import shown_path
from conjcheck.results import TEXT_PREFIX
from conjcheck.text_files import STRAY, guessed, read_text

_KEYS = ("id", "title", "latex", *OPTIONS)
_FORMULA_KEYS = ("statement", "where", "at")
_TABLES = ("claim", "not_checkable")


class Caution(str):
    """A warning about a file that was read all the same."""


def read_claim_file(path: Path) -> list[Claim | NotCheckable | Caution]:
    shown = shown_path(path)
    raw = read_text(path, shown)
    text = unicodedata.normalize("NFC", guessed(raw))
    try:
        # A decimal stays as it was typed, so that 0.1 is 1/10.
        data = tomllib.loads(text, parse_float=str)
    except (ValueError, RecursionError) as error:
        advice = '; use straight quotes, "' if re.search("[“”„]", text) else ""
        raise UsageError(f"{shown}: not valid TOML: {error}{advice}") from error
    lines = text.split("\n")
    for key, tables in data.items():
        if key not in _TABLES or not isinstance(tables, list) or {*map(type, tables)} - {dict}:
            line = next((k for k, row in enumerate(lines, 1) if key in row), 1)
            raise UsageError(f"{shown}:{line}: unexpected {key}; each claim begins with [[claim]]")
    found: list[Claim | NotCheckable | Caution] = [*_code_page_cautions(raw, shown)]
    for kind, tables in data.items():
        starts = [k for k, row in enumerate(lines) if re.match(rf"\s*\[\[\s*{kind}\s*\]\]", row)]
        starts = starts if len(starts) == len(tables) else [0] * len(tables)
        for k, (table, start) in enumerate(zip(tables, starts, strict=True), 1):

            def line_of(key: str) -> int:
                pattern = re.compile(rf"\s*[\"']?{re.escape(key)}[\"']?\s*=")
                rows = range(start, len(lines)) if key in table else ()
                return next((row for row in rows if pattern.match(lines[row])), start) + 1

            if kind == "claim":
                block = takewhile(
                    lambda row: not row.lstrip().startswith("[["), lines[start + 1 : start + 200]
                )
                source = "\n".join([lines[start], *block]).rstrip()
                found.append(
                    replace(text_claim(table, str(path), line_of, f"claim-{k}"), text=source)
                )
            else:
                found.append(_not_checkable(table, path, start + 1))
    return found


def _code_page_cautions(raw: str, shown: str) -> list[Caution]:
    """A wrong guess at a comment or a title is harmless. In a formula, it changes the claim."""

    def place(index: int) -> str:
        line = raw.count("\n", 0, index) + 1
        return f"{shown}:{line}: the byte 0x{ord(raw[index]) & 0xFF:02x} is not UTF-8"

    if (first := STRAY.search(raw)) is None:
        return []
    marked = STRAY.sub(lambda match: f"\ue000{match.start()}\ue001", raw)
    with suppress(ValueError):
        for table in tomllib.loads(marked).get("claim", ()):
            formulas = json.dumps(
                [table.get(key) for key in _FORMULA_KEYS], ensure_ascii=False, default=str
            )
            if match := re.search("\ue000([0-9]+)", formulas):
                raise UsageError(
                    f"{place(int(match[1]))}, and a formula depends on it; the file may be in a "
                    "Windows code page: save it as UTF-8"
                )
    return [Caution(f"{place(first.start())}; outside formulas, it is read as Windows-1252")]


def target_of(table: Mapping[str, Any]) -> str:
    return TEXT_PREFIX + json.dumps(table, ensure_ascii=False)


def claim_from_target(target: str) -> Claim:
    try:
        table = dict(json.loads(target.removeprefix(TEXT_PREFIX)))
    except (ValueError, TypeError) as error:
        raise UsageError(f"{target}: not a claim") from error
    return text_claim({"id": "formula", **table}, "", lambda key: 0)


def text_claim(
    table: Mapping[str, Any], file: str, line_of: Callable[[str], int], unnamed: str = "formula"
) -> Claim:
    """An unreadable claim is still made. Checking it gives the error, which costs it alone."""
    id, key = unnamed, "id"
    options: dict[str, Any] = {}
    try:
        if isinstance(table.get("id"), str):
            check_id(table["id"])
            id = table["id"]
        # The expectation comes first, so that even an unreadable claim is reported with it.
        for key in sorted(table, key=lambda key: key != "expect"):
            if key not in _KEYS:
                close = get_close_matches(key.lower(), _KEYS, n=1)
                advice = f"did you mean {close[0]}?" if close else f"there are {', '.join(_KEYS)}"
                raise ClaimError(f"unknown key {key}; {advice}")
            if key in OPTIONS:
                options[key] = checked_option(key, table[key])[1]
            elif not isinstance(table[key], str):
                raise ClaimError(f"{key} takes a string")
        for key in ("id", "statement"):
            if key not in table:
                raise ClaimError(f'a claim needs {key} = "..."')
        key = "statement"
        reading = read(table["statement"], options.get("where", ()))
        parameters = {variable: Variable(letter) for variable, letter in reading.sets.items()}
        key = "at"
        options["at"] = tuple(point_of(_plain_keys(p), parameters) for p in options.get("at", ()))
    except ClaimError as error:
        if isinstance(error, FormulaError) and error.text in options.get("where", ()):
            key = "where"
        kept = {
            name: options[name]
            for name in ("expect", "kind", "source", "labels")
            if name in options
        }
        return Claim(id, _Unreadable(str(error)), {}, "Cannot be read", file, line_of(key), **kept)
    options["where"] = reading.conditions
    options |= {"unstated": reading.unstated, "granted": reading.granted}
    options["notes"] = (*options.get("notes", ()), *reading.remarks)
    options["statement"] = table.get("latex") or _shown(
        reading, Node.latex, r" \qquad \text{for } ", r",\ "
    )
    options["read_as"] = _shown(reading, Node.text, "  where ", ", ")
    integers = [variable for variable, letter in reading.sets.items() if letter == "Z"]
    body, title = Statement(reading.statement, integers), table.get("title", "")
    return Claim(id, body, parameters, title, file, line_of("statement"), **options)


class _Unreadable:
    def __init__(self, message: str) -> None:
        self._message = message

    def __call__(self) -> NoReturn:
        raise ClaimError(self._message)


def _plain_keys(point: Mapping[str, Any]) -> dict[str, Any]:
    """With α as alpha, as in a formula."""
    return {next(iter(bare_names(key)), key): value for key, value in point.items()}


def _shown(reading: Reading, write: Callable[[Node], str], opening: str, comma: str) -> str:
    sets = [Member(Name(variable), label=letter) for variable, letter in reading.sets.items()]
    others = [
        c
        for c in reading.conditions
        if not isinstance(c, Member) or not isinstance(c.parts[0], Name)
    ]
    conditions = comma.join(map(write, sets + others))
    return write(reading.statement) + (opening + conditions if conditions else "")


def _not_checkable(table: Mapping[str, Any], path: Path, line: int) -> NotCheckable:
    match table:
        case {"labels": [*names], "reason": str(reason), **others} if not others and {
            *map(type, names)
        } == {str}:
            return NotCheckable(tuple(names), reason, str(path), line)
    raise UsageError(f'{shown_path(path)}:{line}: write labels = ["..."] and reason = "..."')
