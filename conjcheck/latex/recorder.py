"""Making a `Document` of what TeX would print."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from conjcheck.latex import tables
from conjcheck.latex.document import DISPLAY, INLINE, SECTION, Comment, Document, Formula, Passage
from conjcheck.latex.outline import DISPLAYS, Reader
from conjcheck.latex.tex.counters import SECTIONS
from conjcheck.latex.tex.files import Files
from conjcheck.latex.tex.parameters import Misuse
from conjcheck.latex.tokens import Stream, Token

_WITHOUT_PROSE = ("cite", "ref", "eqref", "cref", "Cref", "index", "includegraphics", "phantom")
#: What these hold is drawn, cited or assigned, and not asserted.
_WITHOUT_CLAIMS = {
    "tikzpicture",
    "picture",
    "pspicture",
    "thebibliography",
    "algorithmic",
    "tikzcd",
}
_ONLY_IN_FORMULAS = ("frac", "sum", "int", "binom", "prod")
_CLOSINGS = {"$$": "$$", "$": "$", "\\(": "\\)"}
_IN_DOUBT = "a conditional in it cannot be decided"
_PIECES_FOR_A_TICK, _FORMULAS_BEFORE_A_LIST, _MOST_STRAYS = 4096, 4, 3


class Recorder(Reader):
    #: Those that came before the formula that is being read.
    _doubtful_turns = 0

    def __init__(self, files: Files, tick: Callable[[], None]) -> None:
        """`tick` is called every so often, and may raise to end the reading."""
        self._tick, self._is_whole = tick, True
        self._begin_anew()
        super().__init__(files)

    def _begin_anew(self) -> None:
        """All is recorded, as a chapter has no \\begin{document}. That forgets the preamble."""
        self._document, self._prose, self._length = Document(), list[str](), 0
        self._around: list[tuple[str, Passage]] = []
        self._formula: Formula | None = None
        #: The token that began the formula under way, what ends it, and how deep in braces that is.
        self._opening, self._closing, self._braces = Token("", "", ""), ("", ""), 0
        self._table: list[Token] | None = None
        self._table_start = self._end_of_words = 0
        self._latest: list[Formula] = []
        self._strays: list[str] = []

    def document(self) -> Document:
        found, main = self._document, self.files.shown(self.files.main)
        if self.documents or self._formula is not None:
            place = main if self._formula is None else self._formula.place
            self.skipped(place, "the source ends with a formula, a brace or an \\if left open")
        strays = [*dict.fromkeys(self._strays)][:_MOST_STRAYS]
        self.warnings += (f"{x}: this mathematics is in no formula that is known" for x in strays)
        if not found.displays and (found.inlines or self._strays):
            self.warnings.append(f"{main}: it has mathematics, but no display was found")
        found.prose, found.warnings = "".join(self._prose), [*dict.fromkeys(self.warnings)]
        found.is_whole = self._is_whole
        found.cells.sort(key=lambda x: x.offset)
        return found

    def skipped(self, place: str, cause: str) -> None:
        self.warnings.append(f"{place}: {cause}")
        self._is_whole = False

    def misused(self, token: Token, error: Misuse) -> None:
        if self._formula is None:
            super().misused(token, error)
        else:
            self._formula.flaw = f"\\{token.text} {error}"

    def commented(self, text: str, place: str) -> None:
        if match := re.match(r"[%\s]*conjcheck\s*:(.*)", text):
            offset = self._end_of_words if self._formula is None else self._formula.offset
            self._document.comments.append(Comment(match[1], place, offset))

    def entered(self, token: Token) -> None:
        if self._formula is None and token.text.lower().startswith(("proof", "pf")):
            self._passage(token, "Proof")

    def printed(self, token: Token) -> None:
        if self._table is not None:
            self._table.append(token)
        if self._formula is not None:
            self._within(self._formula, token)
        elif token.kind == "char" and token.text in _CLOSINGS:
            self._begin_formula(token, ("char", _CLOSINGS[token.text]))
        elif token.kind == "char":
            self._write({"~": " ", "{": "", "}": "", "\n\n": " ¶ "}.get(token.text, token.text))
        elif token.kind == "macro":
            self._word(token)
        elif token.kind == "begin" and token.text.rstrip("*") in (*DISPLAYS, "math"):
            if token.text.startswith(("dmath", "IEEE")):
                self.stream.optional()
            if "alignat" in token.text or token.text.startswith("IEEE"):
                self.stream.argument()
            self._begin_formula(token, ("end", token.text))
        else:
            self._environment(token)

    def _word(self, token: Token) -> None:
        name = token.text
        if name in SECTIONS:
            self._write(f" ¶ {SECTION} " if SECTIONS[name] <= 1 else " ¶ ")
        elif name in _WITHOUT_PROSE:
            self.stream.optional()
            self.stream.argument()
        elif name == "ensuremath":
            opening, closing = (token._replace(kind="char", text=x) for x in ("\\(", "\\)"))
            self.stream.push([opening, *self.stream.argument(), closing])
        elif name in _ONLY_IN_FORMULAS and self._is_asserted:
            self._strays.append(token.place)
        elif len(name) > 1 or name in " ,;\\\n":
            is_a_row = name == "\\" and self._table is not None
            self._write(" ¶ " if name in ("item", "par") or is_a_row else " ")

    def _write(self, text: str) -> None:
        self._prose.append(text)
        self._length += len(text)
        if text.strip(" ¶\n"):
            self._end_of_words = self._length - 1
        if len(self._prose) % _PIECES_FOR_A_TICK == 0:
            self._tick()

    @property
    def _is_asserted(self) -> bool:
        return not any(x.name in _WITHOUT_CLAIMS for x in self._open)

    def _begin_formula(self, token: Token, closing: tuple[str, str]) -> None:
        is_inline = closing[1] in ("$", "\\)", "math")
        around = [x for _, x in self._around]
        formula = Formula(self._length, token.place, around=around, is_inline=is_inline)
        formula.end_line = formula.line
        self._formula, self._opening, self._closing, self._braces = formula, token, closing, 0
        conditionals = self.macros.conditionals
        conditionals.is_in_a_formula, formula.may_be_unprinted = True, conditionals.is_in_doubt
        self._doubtful_turns = conditionals.doubtful_turns
        if self._is_asserted:
            kept = self._document.inlines if is_inline else self._document.displays
            marks = INLINE if is_inline else DISPLAY
            self._write(f" {marks[0]}{len(kept)}{marks[1]}")
            kept.append(formula)

    def _within(self, formula: Formula, token: Token) -> None:
        row = next((x.item for x in reversed(self._open) if x.item and not x.item.title), None)
        if row is not None and not any(row is x for x in formula.rows[-1:]):
            formula.rows.append(row)
            formula.row_starts.append(token.position)
        if token.place.startswith(formula.file):
            formula.end_line = max(formula.end_line, int(token.place.rpartition(":")[2]))
        if self.macros.conditionals.doubtful_turns != self._doubtful_turns:
            formula.flaw = _IN_DOUBT
        self._braces += token.is_char("{") - token.is_char("}")
        is_closing = (token.kind, token.text) == self._closing
        has_ended = is_closing and (self._braces <= 0 or token.kind == "end")
        begins_another = token.kind == "begin" and token.text.rstrip("*") in DISPLAYS
        is_lost = self._closing[0] == "char" and (token.is_char("\n\n") or begins_another)
        if not (has_ended or is_lost or (formula.is_inline and token.is_char("$$"))):
            formula.tokens.append(token)
            return
        self._end_formula(formula, token)
        if not has_ended:  # as in $a$$b$
            self.printed(token._replace(text="$") if token.is_char("$$") else token)

    def _end_formula(self, formula: Formula, closing: Token) -> None:
        self._formula, self.macros.conditionals.is_in_a_formula = None, False
        own = (x for x in (closing, *formula.tokens) if x.place.startswith(formula.file))
        end = max((x.position + len(x.text) + 1 for x in own), default=0)
        formula.typed = self.files.texts.get(formula.file, "")[self._opening.position : end]
        solid = [x for x in formula.tokens if x.text.strip(" ,;!}\\\n")]
        if not formula.is_inline:
            self._write(". " if solid and solid[-1].text == "." else " ")
        if not formula.flaw and self._is_asserted:
            if solid and (solid[0].kind, solid[0].text) == ("begin", "array"):
                self._add_cells(
                    tables.claims_of_a_table(_rows_of_an_array(formula.tokens)), formula.offset
                )
            earlier = [x.tokens for x in self._latest]
            self._add_cells(tables.claims_of_a_list(formula.tokens, earlier), formula.offset)
        self._latest = [*self._latest, formula][-_FORMULAS_BEFORE_A_LIST:]

    def _add_cells(self, claims: Iterable[tables.Claimed], offset: int) -> None:
        """At that offset stand the words that introduce them."""
        for column, tokens, place in claims:
            around = [x for _, x in self._around]
            cell = Formula(offset, place, tokens, is_inline=True, column=column, around=around)
            cell.end_line = cell.line
            self._document.cells.append(cell)

    def _environment(self, token: Token) -> None:
        name, item = token.text, self._open[-1].item
        if (token.kind, name, self.documents) == ("begin", "document", 1):
            comments = [x._replace(offset=0) for x in self._document.comments]
            preamble = "".join(self._prose)
            self._begin_anew()
            self._document.comments, self._document.preamble = comments, preamble
        elif name in tables.TABLES:
            self._begin_or_end_table(token)
        elif name.lower().startswith(("proof", "pf")):
            self._passage(token, "Proof")
        elif item and item.title and (name in self._theorems or item.title[0].isupper()):
            self._passage(token, item.title)

    def _begin_or_end_table(self, token: Token) -> None:
        cells, self._table = self._table, None
        self._write(" ¶ ")
        if token.kind == "begin":
            self.stream.optional()
            for _ in range(2 if token.text in ("tabular*", "tabularx") else 1):
                self.stream.argument()
            self._table, self._table_start = [], self._end_of_words
        elif cells and self._is_asserted and not self.macros.conditionals.is_in_doubt:
            self._add_cells(tables.claims_of_a_table(cells[:-1]), self._table_start)

    def _passage(self, token: Token, title: str) -> None:
        if token.kind == "begin":
            self._document.passages.append(Passage(title, self._length))
            self._around.append((token.text, self._document.passages[-1]))
        elif self._around and self._around[-1][0] == token.text:
            self._around.pop()[1].end = self._length
        self._write(" ¶ ")


def _rows_of_an_array(tokens: Sequence[Token]) -> list[Token]:
    """With dollars around each cell, as a table in the text has them."""
    stream = Stream(tokens)
    stream.significant()
    stream.argument()
    found: list[Token] = []
    cell: list[Token] = []
    for token in stream:
        ends_the_array = (token.kind, token.text) == ("end", "array")
        if not (ends_the_array or token.is_char("&") or token.text == "\\"):
            cell += [token] * (token.text.strip() not in ("", "hline"))
            continue
        dollar = [x._replace(kind="char", text="$") for x in cell[:1]]
        found, cell = [*found, *dollar, *cell, *dollar, *[token] * (not ends_the_array)], []
        if ends_the_array:
            break
    return found
