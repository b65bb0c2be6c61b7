"""The theorem-like environments and numbered equations of a paper, numbered as LaTeX would."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from pylatexenc.latex2text import LatexNodes2Text

from conjcheck.latex.tex.aux_file import numbers_beside
from conjcheck.latex.tex.counters import SECTIONS, Counters
from conjcheck.latex.tex.files import Files
from conjcheck.latex.tex.reader import TexReader
from conjcheck.latex.tokens import Token

_ONE_NUMBER = {"equation", "multline", "displaymath", "dmath"}
_NUMBER_PER_ROW = {"align", "alignat", "flalign", "xalignat", "gather", "eqnarray", "IEEEeqnarray"}
DISPLAYS = _ONE_NUMBER | _NUMBER_PER_ROW
_OWN_LABELS = {"enumerate", "figure", "table", "subfigure", "algorithm"}
_WITHIN_DISPLAYS = {"aligned", "split", "gathered", "array"}
_TITLES = ("Theorem", "Lemma", "Proposition", "Corollary", "Conjecture", "Definition", "Example")
_USUAL_THEOREMS = {x.lower(): x for x in (*_TITLES, "Remark", "Claim")}
_USUAL_THEOREMS |= dict(
    zip(("thm", "lem", "prop", "cor", "conj", "defn", "exmp"), _TITLES, strict=True)
)


@dataclass
class Item:
    """A statement, or an equation if it has no title."""

    title: str | None
    place: str
    number: str | None = None
    labels: list[str] = field(default_factory=list)
    is_listed: bool = False

    @property
    def name(self) -> str:
        if self.title is None:
            return f"({self.number})" if self.number else "unnumbered"
        return f"{self.title} {self.number}" if self.number else self.title


@dataclass
class Outline:
    statements: list[Item] = field(default_factory=list)
    equations: list[Item] = field(default_factory=list)
    #: Every label, also those of sections and figures.
    labels: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)


@dataclass
class _Open:
    """An environment that has begun."""

    name: str
    #: What a \label here refers to. None passes it outwards.
    item: Item | None = None
    #: For a display: whether its present row is to be numbered.
    numbered: bool = False
    braces: int = 0
    #: For subequations: how many have been numbered.
    letters: int = 0


def read_outline(path: Path) -> Outline:
    reader = Reader(Files(path))
    reader.read_main_file()
    return reader.outline()


class Reader(TexReader):
    def __init__(self, files: Files) -> None:
        self._undeclared: dict[str, str] = {}
        self._outline = Outline()
        #: Title and counter, by environment.
        self._theorems: dict[str, tuple[str, str | None]] = {}
        self._open = [_Open("")]
        self._in_front_matter = False
        super().__init__(files)
        self._counters = Counters(self.macros)
        self.load_our_package("base")

    def outline(self) -> Outline:
        numbers = numbers_beside(self.files.main)
        for item in self._outline.statements + self._outline.equations:
            item.number = next((numbers[x] for x in item.labels if x in numbers), item.number)
        self._outline.warnings = self.warnings + [
            f"{place}: {name} is not declared in the paper's folder, so its number is unknown"
            for name, place in self._undeclared.items()
        ]
        return self._outline

    def printed(self, token: Token) -> None:
        """Told of each token of the text that is not acted on, and of the environments."""

    def knows(self, environment: str) -> bool:
        return environment.rstrip("*") in DISPLAYS or environment in _WITHIN_DISPLAYS

    def chose_class(self, name: str) -> None:
        self._counters.use_class(name)

    def passed(self, token: Token) -> None:
        if token.kind == "begin":
            self._begin_item(token)
        elif token.kind == "end":
            self._end_item(token)
        else:
            if token.kind == "char" and token.text in "{}":
                self._open[-1].braces += 1 if token.text == "{" else -1
            self.printed(token)

    def _depth(self, name: str) -> int:
        return sum(each.name == name for each in self._open)

    def command(self, token: Token) -> bool:
        name, stream = token.text, self.stream
        if (name in SECTIONS or name == "\\") and not self.is_in_a_package:
            self.printed(token)
        if name in SECTIONS:
            if not stream.take("*") and not (name == "chapter" and self._in_front_matter):
                self._counters.start_section(name)
        elif name in ("frontmatter", "mainmatter", "backmatter"):
            self._in_front_matter = name != "mainmatter"
        elif name == "label":
            stream.optional()
            self._label(stream.word())
        elif name in ("\\", "nonumber", "notag", "tag"):
            self._in_display(token)
        elif name in ("newtheorem", "spnewtheorem"):
            self._new_theorem()
        elif name == "declaretheorem":
            self._declare_theorem()
        else:
            return self._counters.handle(name, stream)
        return True

    def _new_theorem(self) -> None:
        stream = self.stream
        unnumbered = stream.take("*")
        name, shared, title = stream.word(), stream.optional_word(), stream.argument()
        within = None if shared or unnumbered else stream.optional_word()
        if name == "proof" or not re.fullmatch(r"[^\\#]+", name):
            return
        self.macros.meanings.define(f"end{name}", None)  # whatever it was, it is a theorem now
        self._theorems[name] = (self._title(title, name), None if unnumbered else shared or name)
        if not shared and not unnumbered:
            self._counters.declare(name, within)

    def _declare_theorem(self) -> None:
        stream = self.stream
        before, names, after = stream.optional_word(), stream.word(), stream.optional_word()
        pairs = re.findall(r"(\w+)\s*=\s*\{?([^,{}]*)", f"{before or ''},{after or ''}")

        def option(*keys: str) -> str | None:
            return next((value.strip() for key, value in pairs if key in keys), None)

        for name in map(str.strip, names.split(",")):
            shared = option("sibling", "numberlike", "sharenumber")
            title = option("name", "title", "heading") or name.capitalize()
            self._theorems[name] = (title, None if option("numbered") == "no" else shared or name)
            if not shared:
                self._counters.declare(name, option("parent", "numberwithin", "within"))

    def _title(self, tokens: list[Token], name: str) -> str:
        commands = self.macros.commands
        if any(token.kind == "macro" and token.text in commands for token in tokens):
            return self._counters.text(tokens) or name.capitalize()
        # A space ends each command's name, as in \bf Lemma.
        source = "".join(f"\\{t.text} " if t.kind == "macro" else t.text for t in tokens)
        return str(LatexNodes2Text().latex_to_text(source)).strip() or name.capitalize()

    def _begin_item(self, token: Token) -> None:
        name, stream = token.text, self.stream
        opened = _Open(name)
        if name == "restatable":
            stream.optional()
            name = stream.word()
        if name in self._theorems:
            title, counter = self._theorems[name]
            number = None if counter is None else self._counters.step(counter)
            opened.item = Item(title, token.place, number)
            self._outline.statements.append(opened.item)
        elif name == "subequations":
            opened.item = Item(None, token.place, self._counters.step("equation"))
        elif name.rstrip("*") in DISPLAYS:
            opened.item, opened.numbered = Item(None, token.place), not name.endswith("*")
        elif name.rstrip("*") in _OWN_LABELS:
            opened.item = Item(name, token.place)
        elif name == "appendices":
            self._counters.start_appendix()
        elif name.rstrip("*").lower() in _USUAL_THEOREMS and self.is_past_the_preamble:
            opened.item = Item(_USUAL_THEOREMS[name.rstrip("*").lower()], token.place)
            self._outline.statements.append(opened.item)
            self._undeclared.setdefault(name, token.place)
        self._open.append(opened)
        self.printed(token)

    def _end_item(self, token: Token) -> None:
        if not self._depth(token.text):
            return
        self.printed(token)
        while True:
            self._end_row(self._open[-1])
            if self._open.pop().name == token.text:
                return

    def _label(self, label: str) -> None:
        self._outline.labels.add(label)
        item = next((each.item for each in reversed(self._open) if each.item), None)
        if item is not None:
            self._list(item)
            item.labels.append(label)

    def _list(self, item: Item) -> None:
        if item.title is None and not item.is_listed:
            self._outline.equations.append(item)
            item.is_listed = True

    def _in_display(self, token: Token) -> None:
        display = next((e for e in reversed(self._open) if e.item and not e.item.title), None)
        if display is None or display.item is None or display.name == "subequations":
            return
        if token.text == "tag":
            self.stream.take("*")
            display.item.number = self._counters.text(self.stream.argument())
            self._list(display.item)
        if token.text != "\\":
            display.numbered = False
            return
        in_rows = display.name.rstrip("*") in _NUMBER_PER_ROW
        if in_rows and display is self._open[-1] and not display.braces:
            self._end_row(display)
            display.item = Item(None, token.place)
            display.numbered = not display.name.endswith("*")

    def _end_row(self, display: _Open) -> None:
        if not display.numbered or display.item is None:
            return
        self._list(display.item)
        group = next((e for e in reversed(self._open) if e.name == "subequations"), None)
        if group is None or group.item is None:
            display.item.number = self._counters.step("equation")
        else:
            display.item.number = f"{group.item.number}{chr(ord('a') + group.letters)}"
            group.letters += 1
