"""A paper as running prose, with its formulas set apart."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from conjcheck.latex.atoms import Atom, Unreadable, atoms_of
from conjcheck.latex.counters import SECTIONS
from conjcheck.latex.macros import Macro, Runaway, expanded
from conjcheck.latex.outline import DISPLAYS, Item, Reader
from conjcheck.latex.tokens import Token

#: In the prose, a formula stands as its number between these, and a section begins with the last.
INLINE, DISPLAY, SECTION = "⟦⟧", "⟪⟫", "§§"
_WITHOUT_PROSE = ("cite", "ref", "eqref", "cref", "Cref", "index", "includegraphics")
_PICTURES = ("tikzpicture", "picture", "pspicture", "thebibliography")
_MOST_TOKENS = 20_000


@dataclass(eq=False)
class Formula:
    #: Where it stands in the prose.
    offset: int
    place: str
    macros: Mapping[str, Macro]
    tokens: list[Token] = field(default_factory=list)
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
    def expansion(self) -> list[Token] | Unreadable:
        try:
            if len(self.tokens) > _MOST_TOKENS:
                return Unreadable(f"a formula may have {_MOST_TOKENS:,} tokens", 0)
            return expanded(self.tokens, self.macros)
        except Runaway as error:
            return Unreadable(str(error), 0)

    @cached_property
    def source(self) -> str:
        """With the paper's macros expanded, so that it stands by itself."""
        forms = {"macro": "\\{} ", "begin": "\\begin{{{}}}", "end": "\\end{{{}}}", "char": "{}"}
        tokens = self.tokens if isinstance(self.expansion, Unreadable) else self.expansion
        text = "".join(forms[token.kind].format(token.text) for token in tokens)
        return " ".join(re.sub(r"(\\(?:[A-Za-z]+|[^ A-Za-z])) (?![A-Za-z])", r"\1", text).split())

    @cached_property
    def atoms(self) -> list[Atom] | Unreadable:
        try:
            return (
                self.expansion
                if isinstance(self.expansion, Unreadable)
                else atoms_of(self.expansion)
            )
        except Unreadable as error:
            return error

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
    #: That of the prose there, or of the formula that it stands in.
    offset: int


@dataclass
class Document:
    prose: str
    inlines: list[Formula]
    displays: list[Formula]
    passages: list[Passage]
    warnings: list[str]
    has_begun: bool
    comments: list[Comment]


def read_document(path: Path, allowed: Sequence[Path] = ()) -> Document:
    recorder = _Recorder(path, [path.parent, *allowed])
    warnings = [x for x in recorder.read().warnings if "is not declared" not in x]
    return Document(
        "".join(recorder.prose),
        recorder.inlines,
        recorder.displays,
        recorder.passages,
        warnings,
        recorder.has_begun,
        recorder.comments,
    )


class _Recorder(Reader):
    def __init__(self, path: Path, allowed: Sequence[Path]) -> None:
        super().__init__(path, allowed)
        self.prose: list[str] = []
        self.inlines: list[Formula] = []
        self.displays: list[Formula] = []
        self.passages: list[Passage] = []
        self._length, self._around = 0, list[tuple[str, Passage]]()
        self._formula: Formula | None = None
        #: What ends the formula under way, and how deep in braces that is.
        self._closing, self._braces = ("", ""), 0
        self._snapshot: Mapping[str, Macro] = {}
        self.has_begun = False
        self.comments: list[Comment] = []

    def commented(self, text: str, place: str) -> None:
        if match := re.match(r"[%\s]*conjcheck\s*:(.*)", text):
            offset = self._length if self._formula is None else self._formula.offset
            self.comments.append(Comment(match[1], place, offset))

    def passed(self, token: Token) -> None:
        if self._formula is not None:
            self._within(self._formula, token)
        elif token.kind == "begin" and token.text.rstrip("*") in DISPLAYS:
            if "alignat" in token.text:
                self._stream.argument()
            self._begin_formula(token, ("end", token.text), self.displays)
        elif token.kind == "char" and token.text in ("$$", "$", "\\("):
            closing = "\\)" if token.text == "\\(" else token.text
            self._begin_formula(
                token, ("char", closing), self.displays if token.text == "$$" else self.inlines
            )
        elif token.kind in ("begin", "end"):
            self._environment(token)
        elif token.kind == "char":
            self._write(
                " "
                if token.text in ("~", " ")
                else ""
                if token.text in "{}"
                else token.text.replace("\n\n", " ¶ ")
            )
        elif token.text in SECTIONS:
            self._write(f" ¶ {SECTION} " if SECTIONS[token.text] <= 1 else " ¶ ")
        elif token.text in _WITHOUT_PROSE:
            self._stream.optional()
            self._stream.argument()
        elif token.text == "ensuremath":
            self._begin_formula(token, ("", ""), self.inlines).tokens += self._stream.argument()
            self._formula = None
        elif len(token.text) > 1 or token.text in " ,;\\":
            self._write(" ¶ " if token.text in ("item", "par") else " ")

    def _write(self, text: str) -> None:
        self.prose.append(text)
        self._length += len(text)

    def _begin_formula(
        self, token: Token, closing: tuple[str, str], kept: list[Formula]
    ) -> Formula:
        if self._snapshot != self._macros.commands:
            self._snapshot = dict(self._macros.commands)
        formula = Formula(
            self._length, token.place, self._snapshot, around=[x for _, x in self._around]
        )
        self._formula, self._closing, self._braces, formula.end_line = (
            formula,
            closing,
            0,
            formula.line,
        )
        if self._depth("document") and not any(map(self._depth, _PICTURES)):
            marks = DISPLAY if kept is self.displays else INLINE
            self._write(f" {marks[0]}{len(kept)}{marks[1]}")
            kept.append(formula)
        return formula

    def _within(self, formula: Formula, token: Token) -> None:
        row = next((x.item for x in reversed(self._open) if x.item and not x.item.title), None)
        if row is not None and not any(row is x for x in formula.rows[-1:]):
            formula.rows.append(row)
            formula.row_starts.append(token.position)
        if token.place.startswith(formula.file):
            formula.end_line = max(formula.end_line, int(token.place.rpartition(":")[2]))
        self._braces += token.is_char("{") - token.is_char("}")
        is_inline = self._closing[1] in ("$", "\\)")
        has_ended = (token.kind, token.text) == self._closing and (
            self._braces <= 0 or token.kind == "end"
        )
        is_lost = (token.is_char("\n\n") and self._closing[0] == "char") or (
            token.kind == "begin"
            and token.text.rstrip("*") in DISPLAYS
            and self._closing[0] == "char"
        )
        if not (has_ended or is_lost or (is_inline and token.is_char("$$"))):
            formula.tokens.append(token)
            return
        self._formula = None
        if not is_inline:
            last = next((x.text for x in reversed(formula.tokens) if x.text.strip(" ,;!}\\\n")), "")
            self._write(". " if last == "." else " ")
        if is_lost or not has_ended:  # as in $a$$b$
            self.passed(token._replace(text="$") if token.is_char("$$") else token)

    def _environment(self, token: Token) -> None:
        name = token.text
        self.has_begun |= name == "document"
        item = self._open[-1].item
        title = (
            "Proof" if name.lower().startswith(("proof", "pf")) else item.title if item else None
        )
        if token.kind == "begin" and title and (name in self._theorems or title[0].isupper()):
            self.passages.append(Passage(title, self._length))
            self._around.append((name, self.passages[-1]))
            self._write(" ¶ ")
        elif token.kind == "end" and self._around and self._around[-1][0] == name:
            self._around.pop()[1].end = self._length
            self._write(" ¶ ")
