"""The claims that a table or a list of terms makes, each written out as an equation.

What a column means is a guess. It counts only if most of its cells bear it out.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from conjcheck.latex.tokens import Stream, Token, spelt_out, tokens_of

TABLES = {"tabular", "tabular*", "tabularx", "longtable", "array"}
_RULES = {"hline", "toprule", "midrule", "bottomrule", "displaystyle", "endhead"}
_MOST_CELLS, _FEWEST_TERMS, _MOST_TERMS = 400, 4, 12
_LETTER = r"(?:[A-Za-z]|\\[A-Za-z]+ )"
_SEQUENCE = re.compile(rf"(?:\(|\\\{{ )?({_LETTER})(?:_\{{?[nk]|\([nk]\))")
_TERMS = re.compile(r"\(?(-?\d+(?:,-?\d+)+)(?:,?\\[lc]?dots\w* |,?\.\.\.)?\)?[.,]?")

Cell = list[Token]


class Claimed(NamedTuple):
    #: What its column is taken for, in words.
    column: str
    tokens: list[Token]
    place: str


def claims_of_a_table(tokens: Sequence[Token]) -> Iterator[Claimed]:
    """Its first row or its first column names what the others give for a key, such as n."""
    rows = _rows(tokens)
    width = max(map(len, rows), default=0)
    rows = [x for x in rows if len(x) == width]  # a shorter one is a title
    if width < 2 or sum(map(len, rows)) > _MOST_CELLS:
        return
    for header, *lines in (rows, [[*x] for x in zip(*rows, strict=True)]):
        key = _text(header[0])
        for k, title in enumerate(map(_text, header[1:]), 1):
            for line in (x for x in lines if _is_a_value(x[0]) and _is_a_value(x[k])):
                if (side := _filled(title, key, _text(line[0]))) is not None:
                    column = f"the table gives {title.strip()} for each {key.strip()}"
                    yield _equation(column, side, _text(line[k]), line[k][0].place)


def claims_of_a_list(tokens: Sequence[Token], earlier: Sequence[Sequence[Token]]) -> list[Claimed]:
    """Such as 1, 3, 7, 15, … after a formula about a_n. It may start at a_0 or at a_1."""
    head, _, listed = _text(tokens).rpartition("=")
    match = _TERMS.fullmatch(listed.removeprefix("\\, ").replace(",\\, ", ","))
    terms = match[1].split(",")[:_MOST_TERMS] if match else []
    if len(terms) < _FEWEST_TERMS:
        return []
    names = (_SEQUENCE.match(x) for x in [head or "", *map(_text, reversed(earlier))])
    if (name := next((x[1] for x in names if x), None)) is None:
        return []
    return [
        _equation(
            f"the list starts at {name.strip()}_{start}", f"{name}_{{{k}}}", term, tokens[0].place
        )
        for start in (0, 1)
        for k, term in enumerate(terms, start)
    ]


def _equation(column: str, left: str, right: str, place: str) -> Claimed:
    tokens = [x._replace(place=place) for x in tokens_of(f"{left} = {right}")]
    return Claimed(column, tokens, place)


def _rows(tokens: Sequence[Token]) -> list[list[Cell]]:
    rows: list[list[Cell]] = [[[]]]
    depth = 0
    for token in (stream := Stream(tokens)):
        depth += token.is_char("{") - token.is_char("}")
        depth += (token.kind == "begin") - (token.kind == "end")
        if depth == 0 and token.is_char("&"):
            rows[-1].append([])
        elif depth == 0 and (token.kind, token.text) == ("macro", "\\"):
            rows.append([[]])
            stream.optional()
        elif token.text not in _RULES and (token.kind != "char" or token.text.strip()):
            rows[-1][-1].append(token)
    return [row for row in rows if any(row)]


def _text(cell: Sequence[Token]) -> str:
    kept = (x for x in cell if x.kind != "char" or x.text not in (" ", "$", "\\(", "\\)"))
    return spelt_out(kept)


def _is_a_value(cell: Cell) -> bool:
    """One formula or one number. A comma may group digits, or begin a condition."""
    marks = [k for k, x in enumerate(cell) if x.kind == "char" and x.text in ("$", "\\(", "\\)")]
    is_one_formula = marks == [0, len(cell) - 1] and "," not in _text(cell).replace("\\,", "")
    return is_one_formula or re.fullmatch(r"-?[\d.]*\d", _text(cell)) is not None


def _filled(title: str, key: str, value: str) -> str | None:
    """What a column's title stands for at one value of the key."""
    function = re.fullmatch(r"([A-Za-z])\(([a-z])\)", key)
    if function or "function" in key.lower():
        name, variable = function.groups() if function else ("f", "x")
        is_primitive = re.search(r"antiderivative|integral|primitive", title, re.I)
        if is_primitive or title == f"{name.upper()}({variable})":
            return rf"\int ({value}) \, d{variable}"
        if "derivative" in title.lower() or title == f"{name}'({variable})":
            return rf"\frac{{d}}{{d{variable}}} ({value})"
        return title.replace(key, f"({value})") if key in title else None
    if not re.fullmatch(_LETTER, key) or re.search("=|[A-Za-z]{3}", re.sub(r"\\\w+", "", title)):
        return None
    pieces = re.findall(r"\\[A-Za-z]+ |.", title)
    filled = (
        (f"{{{value}}}" if before in ("_", "^", "\\sqrt ") else f"({value})")
        if piece == key
        else piece
        for before, piece in zip(["", *pieces], pieces, strict=False)
    )
    return "".join(filled) if key in pieces else None
