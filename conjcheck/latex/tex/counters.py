"""LaTeX's counters, and the commands that change or print them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from conjcheck.latex.tex.macros import Macros
from conjcheck.latex.tex.parameters import Macro
from conjcheck.latex.tokens import Stream, Token, plain

SECTIONS = {"part": -1, "chapter": 0, "section": 1, "subsection": 2, "subsubsection": 3}
_WITH_CHAPTERS = {"book", "report", "memoir", "scrbook", "scrreprt", "amsbook", "svmono"}
_ROMAN = {1000: "M", 900: "CM", 500: "D", 400: "CD", 100: "C", 90: "XC", 50: "L", 40: "XL"}
_ROMAN |= {10: "X", 9: "IX", 5: "V", 4: "IV", 1: "I"}


def _roman(number: int) -> str:
    for value, letters in _ROMAN.items():
        if 4000 > number >= value:
            return letters + _roman(number - value)
    return ""


def _letter(number: int) -> str:
    return chr(ord("A") + number - 1) if 1 <= number <= 26 else ""


_STYLES: dict[str, Callable[[int], str]] = {
    "arabic": str,
    "Roman": _roman,
    "roman": lambda number: _roman(number).lower(),
    "Alph": _letter,
    "alph": lambda number: _letter(number).lower(),
}


class Counters:
    """A counter's printed form is the macro \\the<counter>, which a paper may redefine."""

    def __init__(self, macros: Macros) -> None:
        self._macros = macros
        self._values = Counter({"secnumdepth": 3})
        self._resets: defaultdict[str, set[str]] = defaultdict(set)
        self._aliases: dict[str, str] = {}
        self._top = "section"
        self.declare("equation")
        self.declare("section")
        self.declare("subsection", "section")
        self.declare("subsubsection", "subsection")

    def declare(self, name: str, within: str | None = None, style: str = "arabic") -> None:
        parts = [("macro", f"the{within}"), ("char", ".")] if within else []
        parts += [("macro", style), ("char", name)]
        printed = Macro([Token(kind, text, "") for kind, text in parts])
        self._macros.meanings.define(f"the{name}", printed, is_global=True)
        if within:
            self._resets[within].add(self._own(name))

    def use_class(self, name: str) -> None:
        if name in _WITH_CHAPTERS:
            self._top = "chapter"
            self.declare("chapter")
            for counter in ("section", "equation"):
                self.declare(counter, "chapter")
                if name == "amsbook":
                    self.declare(counter)
            self._values["secnumdepth"] = 3 if name == "amsbook" else 2

    def step(self, name: str) -> str:
        name = self._own(name)
        self._values[name] += 1
        pending, cleared = [name], {name}
        while pending:
            for lower in self._resets[pending.pop()] - cleared:
                self._values[lower] = 0
                cleared.add(lower)
                pending.append(lower)
        return self.text([Token("macro", f"the{name}", "")])

    def start_section(self, name: str) -> None:
        if SECTIONS[name] <= self._values["secnumdepth"]:
            self.step(name)

    def text(self, tokens: Iterable[Token]) -> str:
        """What some tokens print, as far as counters and macros go."""
        stream, parts = Stream(self._macros.expansion(tokens)), []
        for token in stream:
            if token.kind != "macro":
                parts.append("" if token.text in ("{", "}", "$") else token.text)
            elif token.text in _STYLES:
                parts.append(_STYLES[token.text](self._values[self._own(stream.word())]))
        return "".join(parts).strip()

    def handle(self, name: str, stream: Stream) -> bool:
        """Act on a command about counters, and say whether this was one."""
        if name in ("setcounter", "addtocounter"):
            counter, amount = self._own(stream.word()), self._amount(stream.argument())
            self._values[counter] = amount + (self._values[counter] if name[0] == "a" else 0)
        elif name in ("stepcounter", "refstepcounter"):
            self.step(stream.word())
        elif name == "newcounter":
            self.declare(counter := stream.word())
            if within := stream.optional_word():
                self._resets[within].add(counter)
        elif name == "newaliascnt":
            alias, counter = stream.word(), stream.word()
            self._aliases[alias] = self._own(counter)
        elif name in ("numberwithin", "counterwithin", "counterwithout", "@addtoreset"):
            self._nest(name, stream)
        elif name == "appendix":
            self.start_appendix()
        else:
            return False
        return True

    def start_appendix(self) -> None:
        self._values[self._top] = 0
        self.declare(self._top, style="Alph")

    def _nest(self, command: str, stream: Stream) -> None:
        keeps_form = stream.take("*") or command == "@addtoreset"
        style = (stream.optional_word() or "arabic").lstrip("\\")
        counter, within = self._own(stream.word()), stream.word()
        if command == "counterwithout":
            self._resets[within].discard(counter)
        else:
            self._resets[within].add(counter)
        if not keeps_form:
            self.declare(counter, None if command == "counterwithout" else within, style)

    def _amount(self, tokens: list[Token]) -> int:
        text = plain(tokens)
        if match := re.fullmatch(r"\\value\{(\w+)\}|\\the(\w+)", text):
            return self._values[self._own(match[1] or match[2])]
        return int(text) if re.fullmatch(r"[+-]?\d{1,9}", text) else 0

    def _own(self, name: str) -> str:
        return self._aliases.get(name, name)
