"""Claims whose statement is text: in TOML files, on the command line, or from `check`."""

from __future__ import annotations

import json
import re
import tomllib
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from itertools import takewhile
from math import inf
from pathlib import Path
from typing import Any, NoReturn

from conjcheck.algebra.combinatorics import FAMILIES
from conjcheck.arithmetic.ball_field import Effort, with_enough_precision
from conjcheck.claims.claim import OPTIONS, Claim, Domain, NotCheckable, check_id, checked_option
from conjcheck.claims.objects import Partitions, Permutations
from conjcheck.claims.size import Size
from conjcheck.claims.statement import Statement, in_balls
from conjcheck.claims.variables import Variable, point_of
from conjcheck.errors import ClaimError, UsageError, one_line
from conjcheck.formula.families import Entry, is_about_whole_families
from conjcheck.formula.inference import bounded_sides
from conjcheck.formula.matrices import GeneralMatrix
from conjcheck.formula.objects.finite_sets import InSet, OverSet
from conjcheck.formula.objects.matrix_values import InMatrices, MatrixVariable
from conjcheck.formula.plain.lexer import FormulaError
from conjcheck.formula.plain.parser import bare_names
from conjcheck.formula.reading import Reading
from conjcheck.formula.tree import (
    Logical,
    Member,
    Name,
    Node,
    Scope,
)
from conjcheck.formula.unrolling import Unroller
from conjcheck.latex.reader import is_latex, read
from conjcheck.places import shown_path
from conjcheck.results import TEXT_PREFIX
from conjcheck.text_files import STRAY, guessed, read_text

_KEYS = ("id", "title", "latex", "syntax", "define", *OPTIONS)
_FORMULA_KEYS = ("statement", "where", "define", "at")
#: The largest size tried in each profile. Half as many are tried if the conditions skip some.
_SIZES_WITH_UNKNOWNS, _SIZES_OF_NUMBERS = (5, 8, 12), (10, 20, 60)
_SIZES_OF_MATRICES, _SIZES_OF_PERMANENTS = (3, 4, 6), (8, 13, 17)
_DOMAINS = {"Permutations": Permutations, "Partitions": Partitions}
_LARGEST_LEAST_SIZE = 200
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
    try:
        shared = _strings("define", data.pop("define", ()))
    except ClaimError as error:
        raise UsageError(f"{shown}: {error}") from None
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
                    replace(
                        text_claim(table, str(path), line_of, f"claim-{k}", shared), text=source
                    )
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
        data = tomllib.loads(marked)
        for table in (data, *data.get("claim", ())):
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
    table: Mapping[str, Any],
    file: str,
    line_of: Callable[[str], int],
    unnamed: str = "formula",
    shared: Sequence[str] = (),
) -> Claim:
    """An unreadable claim is still made. Checking it gives the error, which costs it alone.

    `shared` holds the definitions of its whole file.
    """
    id, key = unnamed, "id"
    options: dict[str, Any] = {}
    define: Sequence[str] = ()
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
            elif key == "define":
                define = _strings(key, table[key])
            elif not isinstance(table[key], str):
                raise ClaimError(f"{key} takes a string")
        for key in ("id", "statement"):
            if key not in table:
                raise ClaimError(f'a claim needs {key} = "..."')
        key = "statement"
        if table.get("syntax", "latex") not in ("latex", "plain"):
            key = "syntax"
            raise ClaimError('syntax is "latex" or "plain"')
        in_latex = table.get("syntax") == "latex" or is_latex(table["statement"])
        reading = read(table["statement"], options.get("where", ()), define, shared, latex=in_latex)
        place, key = (file, line_of("statement")), "at" if "at" in table else key
        options["statement"] = table.get("latex") or (
            table["statement"].strip() if in_latex else None
        )
        return claim_of(reading, id, table.get("title", ""), *place, **options)
    except Exception as error:  # even a fault of ours costs that claim alone
        if isinstance(error, FormulaError) and error.text in options.get("where", ()):
            key = "where"
        elif isinstance(error, FormulaError) and any(
            x.endswith(error.text.lstrip()) for x in define
        ):
            key = "define"
        kept = {
            name: options[name]
            for name in ("expect", "kind", "source", "labels")
            if name in options
        }
        is_ours = not isinstance(error, ClaimError)
        reason = f"conjcheck failed to read it: {one_line(error)}" if is_ours else str(error)
        return Claim(id, _Unreadable(reason), {}, "Cannot be read", file, line_of(key), **kept)


def claim_of(reading: Reading, id: str, title: str, file: str, line: int, **options: Any) -> Claim:
    parameters: dict[str, Domain] = {
        x: _size(x, reading) if x in reading.sizes else Variable(letter)
        for x, letter in reading.sets.items()
    }
    plain = {x: domain for x, domain in parameters.items() if x not in reading.families}
    options["at"] = tuple(point_of(_plain_keys(p), plain) for p in options.get("at", ()))
    members = {x.parts[0].label: x for x in reading.objects if isinstance(x, InSet)}
    parameters |= {x: _DOMAINS[each.label](each.parts[1].text()) for x, each in members.items()}
    options["where"] = tuple(x for x in reading.conditions if members.keys().isdisjoint(x.free))
    on_members = [
        x for x in reading.conditions if x not in options["where"] and not isinstance(x, InSet)
    ]
    options["case_conditions"] = tuple(partial(_is_met, x) for x in on_members)
    options |= {"unstated": reading.unstated, "granted": reading.granted, "doubt": reading.doubt}
    options |= {"families": frozenset(reading.families), "indices": reading.indices}
    options["unsure"] = reading.unsure
    options["notes"] = (*options.get("notes", ()), *reading.remarks)
    options["statement"] = options.get("statement") or _shown(
        reading, Node.latex, r" \qquad \text{for } ", r" \qquad \text{with } ", r",\ "
    )
    options["read_as"] = _shown(reading, Node.text, "  where ", "  with ", ", ")
    integers = [variable for variable, letter in reading.sets.items() if letter == "Z"]
    return Claim(
        id, Statement(reading.statement, integers), parameters, title, file, line, **options
    )


def _is_met(condition: Logical, arguments: Mapping[str, Any]) -> bool:
    values = in_balls({x: arguments[x] for x in condition.free})
    return with_enough_precision(
        lambda field: condition.is_true(Scope.in_balls(field, values)), Effort(inf)
    )


def _counts(reading: Reading) -> tuple[int, ...] | None:
    """The largest size in each profile. None if its permutations or partitions say that."""
    has_unknowns = len(reading.sets) > len(reading.sizes) or len(reading.sets) > 1
    inner = {x.label[1] for x in reading.statement.find(OverSet)}
    outer = {x.label for x in reading.objects if isinstance(x, InSet)}
    if outer and not inner and not has_unknowns:
        return None
    if words := inner | outer:
        # Each unknown, and each set within another, multiplies the work.
        share = 4 + has_unknowns + bool(inner and outer)
        return tuple(min(FAMILIES[x].reach[rank] for x in words) * 4 // share for rank in range(3))
    if any(isinstance(x, InMatrices) for x in reading.objects):
        return _SIZES_OF_MATRICES
    if any(x.label[0] == "permanent" for x in reading.statement.find(GeneralMatrix)):
        return _SIZES_OF_MATRICES if has_unknowns else _SIZES_OF_PERMANENTS
    return _SIZES_WITH_UNKNOWNS if has_unknowns else _SIZES_OF_NUMBERS


def _size(name: str, reading: Reading) -> Size:
    own = [x for x in reading.conditions if x.free == (name,)]
    allowed = [k for k in range(-1, _LARGEST_LEAST_SIZE) if Unroller({name: k}).admits(own)]
    if not (sizes := [k for k in allowed if k >= 0]):
        raise ClaimError(f"no size {name} from 0 to {_LARGEST_LEAST_SIZE} meets the conditions")
    is_bounded = (name, False) in bounded_sides([x for x in own if x.relation])
    is_finite = is_bounded and allowed == sizes and sizes[-1] < _LARGEST_LEAST_SIZE - 1
    most = sizes[-1] if is_finite else None
    if (counts := _counts(reading)) is None:
        return Size(sizes[0], most=most)
    if reading.objects or any(reading.statement.find(OverSet)):
        quick, default, thorough = (max(count, sizes[0]) for count in counts)
    else:
        quick, default, thorough = (max(count, sizes[: count // 2][-1]) for count in counts)
    reach = dict.fromkeys(("mpmath", "rational", "modular"), (quick, default, thorough))
    return Size(sizes[0], most=most, reach=reach)


def _strings(key: str, value: Any) -> Sequence[str]:
    entries = [value] if isinstance(value, str) else value
    if not isinstance(entries, list | tuple) or not all(isinstance(x, str) for x in entries):
        raise ClaimError(f"{key} takes a string or a list of strings")
    return entries


class _Unreadable:
    def __init__(self, message: str) -> None:
        self._message = message

    def __call__(self) -> NoReturn:
        raise ClaimError(self._message)


def _plain_keys(point: Mapping[str, Any]) -> dict[str, Any]:
    """With α as alpha, as in a formula."""
    return {next(iter(bare_names(key)), key): value for key, value in point.items()}


def _shown(
    reading: Reading, write: Callable[[Node], str], where: str, with_: str, comma: str
) -> str:
    def general(name: str) -> Node:
        count = reading.families.get(name)
        return Entry(*map(Name, "ijklmn"[:count]), label=name) if count else Name(name)

    # The entries from which a matrix is made are no part of the claim as it was written.
    matrices = [
        x for tree in (reading.statement, *reading.conditions) for x in tree.find(MatrixVariable)
    ]
    hidden = {entry.label for matrix in matrices for entry in matrix.find(Entry)}
    sets: list[Node] = [
        Member(general(x), label=letter) for x, letter in reading.sets.items() if x not in hidden
    ]
    others = [
        x
        for x in reading.conditions
        if not _is_among_the_sets(x, reading) and not isinstance(x, InSet)
    ]
    others = [
        x
        for x in others
        if not (isinstance(x.parts[:1] and x.parts[0], Entry) and x.parts[0].label in hidden)
    ]
    sets += reading.objects
    tails = ((where, sets + others), (with_, reading.definitions))
    return write(reading.statement) + "".join(
        opening + comma.join(map(write, nodes)) for opening, nodes in tails if nodes
    )


def _is_among_the_sets(condition: Node, reading: Reading) -> bool:
    if not isinstance(condition, Member) or not isinstance(condition.parts[0], Name | Entry):
        return False
    return is_about_whole_families(condition, reading.conditions, reading.indices)


def _not_checkable(table: Mapping[str, Any], path: Path, line: int) -> NotCheckable:
    match table:
        case {"labels": [*names], "reason": str(reason), **others} if not others and {
            *map(type, names)
        } == {str}:
            return NotCheckable(tuple(names), reason, str(path), line)
    raise UsageError(f'{shown_path(path)}:{line}: write labels = ["..."] and reason = "..."')
