"""The theorem-like environments and numbered equations of a paper, numbered as LaTeX would."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pylatexenc.latex2text import LatexNodes2Text

from conjcheck.errors import UsageError
from conjcheck.latex.aux_file import numbers_beside
from conjcheck.latex.counters import SECTIONS, Counters
from conjcheck.latex.macros import DEEPEST, MOST_TOKENS, Macro, Macros, Runaway
from conjcheck.latex.tokens import Stream, Token, plain, tokenise

_ONE_NUMBER = {"equation", "multline", "displaymath", "dmath"}
_NUMBER_PER_ROW = {"align", "alignat", "flalign", "xalignat", "gather", "eqnarray", "IEEEeqnarray"}
DISPLAYS = _ONE_NUMBER | _NUMBER_PER_ROW
_OWN_LABELS = {"enumerate", "figure", "table", "subfigure", "algorithm"}
_INCLUDES = {"input", "include", "subfile", "InputIfFileExists"}
_NEW_THEOREM = ("newtheorem", "spnewtheorem")
_STRUCTURAL = {"label", "begin", "end", "newtheorem", "nonumber", "notag", "tag", "appendix"}
_STRUCTURAL |= {"setcounter", "addtocounter", "stepcounter", "refstepcounter", "numberwithin"}
_STRUCTURAL |= _INCLUDES | SECTIONS.keys()
_STRUCTURAL |= {"ensuremath", *_NEW_THEOREM}
_DECLARES = re.compile(rb"\\(sp)?(new|declare)(siam)?(theorem|thm|remark)|\\DeclareMathOperator")
_MOST_EXPANDED, _LONGEST_NAME = 10 * MOST_TOKENS, 250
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
    return Reader(path).read()


class Reader:
    def __init__(self, path: Path, allowed: Sequence[Path] | None = None) -> None:
        """If `allowed` is given, no file outside those folders is read."""
        self._path, self._allowed = path, allowed
        self._undeclared: dict[str, str] = {}
        self._folders = [path.parent]
        self._outline = Outline()
        self._hidden: set[str] = set()
        self._stream = Stream()
        self._stream.push(tokenise(path, self._hidden, self.commented), path.resolve())
        self._macros = Macros(self._stream)
        self._counters = Counters(self._macros)
        #: Title and counter, by environment.
        self._theorems: dict[str, tuple[str, str | None]] = {}
        self._open = [_Open("")]
        self._in_front_matter = False
        self._expansions = 0

    def read(self) -> Outline:
        for token in self._stream:
            if token.kind == "macro":
                self._macro(token)
            elif token.kind == "begin":
                self._begin(token)
            elif (token.kind, token.text) == ("end", "document") and self._depth("document") == 1:
                break
            elif token.kind == "end":
                self._end(token)
            elif token.text in ("\\[", "\\]"):
                if token.text == "\\[":
                    self._begin(token._replace(kind="begin", text="equation*"))
                else:
                    self._end(token._replace(kind="end", text="equation*"))
            else:
                self._open[-1].braces += token.is_char("{") - token.is_char("}")
                self.passed(token)
        numbers = numbers_beside(self._path)
        for item in self._outline.statements + self._outline.equations:
            item.number = next((numbers[x] for x in item.labels if x in numbers), item.number)
        self._outline.warnings += [
            f"{place}: {name} is not declared in the paper's folder, so its number is unknown"
            for name, place in self._undeclared.items()
        ]
        return self._outline

    def passed(self, token: Token) -> None:
        """Told of each token of the text that is not acted on, and of the environments."""

    def commented(self, text: str, place: str) -> None:
        """Told of each comment."""

    def _depth(self, name: str) -> int:
        return sum(each.name == name for each in self._open)

    def _macro(self, token: Token) -> None:
        name, stream = token.text, self._stream
        if self._macros.handle(name) or self._counters.handle(name, stream):
            return
        if name in SECTIONS or name == "\\":
            self.passed(token)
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
        elif name in _NEW_THEOREM:
            self._new_theorem()
        elif name == "declaretheorem":
            self._declare_theorem()
        elif name == "excludecomment":
            self._hidden.add(stream.word())
        elif name in ("documentclass", "usepackage", "RequirePackage"):
            self._load_packages(token)
        elif name in _INCLUDES or name in ("import", "subimport"):
            self._include(token)
        elif name not in self._macros.commands or not self._expand(
            self._macros.commands[name], token
        ):
            self.passed(token)

    def _expand(self, macro: Macro, token: Token) -> bool:
        # A macro with an empty body may be there to hide its argument, as in \ignore{...}.
        if (macro.body and not self._is_structural(macro)) or self._stream.is_inside(macro):
            return False
        body = _with_environments(macro.expand(self._stream, token))
        self._expansions += len(body) + 1
        if self._expansions > _MOST_EXPANDED or self._stream.depth > DEEPEST:
            raise UsageError(f"{token.place}: {Runaway(token)}")
        self._stream.push(body, macro)
        return True

    def _is_structural(self, macro: Macro) -> bool:
        """Others are left alone: TeX programs that this reader cannot run could derail it."""
        pending = [macro]
        seen: set[str] = set()
        for each in pending:
            for token in each.body:
                if token.kind in ("begin", "end") or token.is_char("$"):
                    return True
                if token.kind == "macro" and token.text in _STRUCTURAL:
                    return True
                if token.kind == "macro" and token.text in self._macros.commands.keys() - seen:
                    seen.add(token.text)
                    pending.append(self._macros.commands[token.text])
        return False

    def _new_theorem(self) -> None:
        stream = self._stream
        unnumbered = stream.take("*")
        name, shared, title = stream.word(), stream.optional_word(), stream.argument()
        within = None if shared or unnumbered else stream.optional_word()
        if name == "proof" or not re.fullmatch(r"[^\\#]+", name):
            return
        self._theorems[name] = (self._title(title, name), None if unnumbered else shared or name)
        if not shared and not unnumbered:
            self._counters.declare(name, within)

    def _declare_theorem(self) -> None:
        stream = self._stream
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
        commands = self._macros.commands
        if any(token.kind == "macro" and token.text in commands for token in tokens):
            return self._counters.text(tokens) or name.capitalize()
        # A space ends each command's name, as in \bf Lemma.
        source = "".join(f"\\{t.text} " if t.kind == "macro" else t.text for t in tokens)
        return str(LatexNodes2Text().latex_to_text(source)).strip() or name.capitalize()

    def _load_packages(self, token: Token) -> None:
        self._macros.options = {x.strip() for x in (self._stream.optional_word() or "").split(",")}
        names = [name.strip() for name in self._stream.word().split(",")]
        if token.text == "documentclass":
            self._counters.use_class(names[0])
        suffix = ".cls" if token.text == "documentclass" else ".sty"
        for name in reversed(names):
            file = self._folders[0] / f"{name}{suffix}"
            # A class or style beside the paper matters only if it declares theorems or notation.
            if self._may_read(file) and _DECLARES.search(file.read_bytes()):
                self._read_file(file, token)

    def _include(self, token: Token) -> None:
        stream = self._stream
        if token.text in ("import", "subimport"):
            stream.take("*")
            base = self._folders[-1 if token.text == "subimport" else 0]
            self._folders.append(base / stream.word())
        name = plain(stream.until("}" if stream.take("{") else " "))
        name = re.sub(r"\\(\w+)", lambda m: self._counters.text([Token("macro", m[1], "")]), name)
        candidates = [
            folder / f"{name.strip(chr(34))}{suffix}"
            for folder in reversed(self._folders)
            for suffix in (".tex", "")
        ]
        if len(name) > _LONGEST_NAME:
            raise UsageError(f"{token.place}: a file's name may have {_LONGEST_NAME} characters")
        if file := next(filter(self._may_read, candidates), None):
            self._read_file(file, token)
        elif any(map(os.path.isfile, candidates)):
            self._outline.warnings.append(
                f"{token.place}: {name} is outside the paper's folder, and was not read"
            )
        elif self._depth("document") and token.text != "InputIfFileExists":
            raise UsageError(f"{token.place}: cannot find {name}, so its statements are unknown")
        else:  # most likely one of TeX's own files
            self._outline.warnings.append(f"{token.place}: {name} is not beside the paper")

    def _may_read(self, file: Path) -> bool:
        if not os.path.isfile(file):  # noqa: PTH113
            return False
        return self._allowed is None or any(
            file.resolve().is_relative_to(x.resolve()) for x in self._allowed
        )

    def _read_file(self, file: Path, token: Token) -> None:
        if self._stream.is_inside(file.resolve()):
            raise UsageError(f"{token.place}: {file.name} includes itself")
        self._stream.push(tokenise(file, self._hidden, self.commented), file.resolve())

    def _begin(self, token: Token) -> None:
        name, stream = token.text, self._stream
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
        elif name in self._macros.environments:
            self._expand(self._macros.environments[name][0], token)
            return
        elif name.rstrip("*").lower() in _USUAL_THEOREMS and self._depth("document"):
            opened.item = Item(_USUAL_THEOREMS[name.rstrip("*").lower()], token.place)
            self._outline.statements.append(opened.item)
            self._undeclared.setdefault(name, token.place)
        self._open.append(opened)
        self.passed(token)

    def _end(self, token: Token) -> None:
        if not self._depth(token.text):
            if token.text in self._macros.environments:
                self._expand(self._macros.environments[token.text][1], token)
            return
        self.passed(token)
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
            self._stream.take("*")
            display.item.number = self._counters.text(self._stream.argument())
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


def _with_environments(tokens: Iterable[Token]) -> list[Token]:
    """In a macro's body, \\begin{#1} is no environment until its argument is filled in."""
    stream, found = Stream(tokens), []
    for token in stream:
        is_open = token.kind == "macro" and token.text in ("begin", "end")
        found.append(token._replace(kind=token.text, text=stream.word()) if is_open else token)
    return found
