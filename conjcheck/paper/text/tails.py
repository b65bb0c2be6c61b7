"""What trails a claim and is no condition: a definition after "where", or another claim."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from conjcheck.formula.tree import Name
from conjcheck.latex.atoms import Atom, split_at
from conjcheck.latex.layout import Part
from conjcheck.paper.text.learning import possible_head


def definitions_in_its_tail(part: Part) -> list[Part]:
    """As in "…, where f(x) = x + 1". They are marked as definitions."""
    found = []
    for piece in filter(_is_a_definition, _pieces(part)):
        sign = next(x for x in piece if x.is_op("=", ":="))
        found.append(Part([replace(x, text=":=") if x is sign else x for x in piece[1:]]))
    return found


def without_its_definitions(part: Part) -> Part:
    return _with_conditions(part.claim, (x for x in _pieces(part) if not _is_a_definition(x)))


def with_values_apart(part: Part, defined: Collection[str]) -> list[Part]:
    """In "a_n/a_{n−1} = 2, a_0 = 1", the second is a claim of its own if a_n has a meaning."""
    pieces = _pieces(part)
    has_words = any(x.kind == "prose" for x in part.conditions)
    heads = [None if has_words else possible_head(piece) for piece in pieces]
    claims = [x for x, head in zip(pieces, heads, strict=True) if head and head.name in defined]
    rest = [x for x in pieces if x not in claims]
    return [_with_conditions(claim, rest) for claim in (part.claim, *claims)]


def _pieces(part: Part) -> list[list[Atom]]:
    return [piece for piece in split_at(part.conditions, ",") if piece]


def _with_conditions(claim: list[Atom], pieces: Iterable[Sequence[Atom]]) -> Part:
    return Part(claim, [atom for piece in pieces for atom in (*piece, Atom("op", ",", 0))])


def _is_a_definition(piece: Sequence[Atom]) -> bool:
    head = possible_head(piece[1:]) if piece[0].text in ("where", "with") else None
    return head is not None and all(isinstance(x, Name) for x in head.parts)
