"""A paper as running prose, with its formulas set apart."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from conjcheck.latex.atoms import Atom, Unreadable, atoms_of
from conjcheck.latex.marks import with_marks_in_names
from conjcheck.latex.outline import Item
from conjcheck.latex.tokens import Token, spelt_out

#: In the prose, a formula stands as its number between these, and a section begins with the last.
INLINE, DISPLAY, SECTION = "⟦⟧", "⟪⟫", "§§"
_MOST_TOKENS = 20_000


@dataclass(eq=False)
class Formula:
    #: Where it stands in the prose.
    offset: int
    place: str
    #: With the paper's macros expanded.
    tokens: list[Token] = field(default_factory=list)
    #: As it stands in the source.
    typed: str = ""
    #: Why it is not to be read, if TeX could not be followed in it.
    flaw: str | None = None
    #: Whether it stands in a conditional that cannot be decided.
    may_be_unprinted: bool = False
    is_inline: bool = False
    #: For a claim that was made of a table's cell or a list's term: what its column is taken for.
    column: str | None = None
    end_line: int = 0
    #: For a display: its numbered rows, and the environments around it, the innermost last.
    rows: list[Item] = field(default_factory=list)
    around: Sequence[Passage] = ()
    #: The position at which each of those rows begins.
    row_starts: list[int] = field(default_factory=list)

    @property
    def file(self) -> str:
        return self.place.rpartition(":")[0]

    @property
    def line(self) -> int:
        return int(self.place.rpartition(":")[2])

    @cached_property
    def source(self) -> str:
        """It stands by itself, with none of the paper's macros."""
        text = spelt_out(self.tokens)
        return " ".join(re.sub(r"(\\(?:[A-Za-z]+|[^ A-Za-z])) (?![A-Za-z])", r"\1", text).split())

    @cached_property
    def atoms(self) -> list[Atom] | Unreadable:
        if self.flaw or len(self.tokens) > _MOST_TOKENS:
            return Unreadable(self.flaw or f"a formula may have {_MOST_TOKENS:,} tokens", 0)
        try:
            atoms = with_marks_in_names(atoms_of(self.tokens, goes_on=True))
        except Unreadable as error:
            return error
        unread = (x for atom in atoms for x in atom.walk() if x.kind == "unread")
        first = next(unread, None) if self.is_inline else None
        return atoms if first is None else Unreadable(first.text, first.position)

    def number_at(self, position: int) -> str | None:
        """That of its row, or of the next that has one, as a chain is numbered at its end."""
        first = max(0, bisect_right(self.row_starts, position) - 1)
        return next((x.number for x in (*self.rows[first:], *self.rows[::-1]) if x.number), None)

    def line_at(self, position: int) -> int:
        places = (token.place for token in self.tokens if token.position == position)
        return int(next(places, self.place).rpartition(":")[2])


@dataclass(eq=False)
class Passage:
    """A theorem, a proof or the like, as a stretch of the prose."""

    title: str
    start: int
    end: int = 0


class Comment(NamedTuple):
    """What follows "conjcheck:" in a comment."""

    text: str
    place: str
    #: That of the last word before it, or of the formula that it stands in.
    offset: int


@dataclass
class Document:
    prose: str = ""
    #: The words before it begins, such as its title.
    preamble: str = ""
    inlines: list[Formula] = field(default_factory=list)
    displays: list[Formula] = field(default_factory=list)
    #: The claims that its tables and its lists of terms make.
    cells: list[Formula] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    comments: list[Comment] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: False if a part of the source could not be read. A warning names it.
    is_whole: bool = True
