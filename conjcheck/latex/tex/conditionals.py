"""\\if … \\else … \\fi. Where a test cannot be decided, both branches are read, under a doubt."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from itertools import takewhile

from conjcheck.latex import symbols
from conjcheck.latex.tex.meanings import Meanings
from conjcheck.latex.tex.parameters import Macro
from conjcheck.latex.tokens import Stream, Token, plain

#: The source is read as pdfLaTeX would read it.
_FIXED = dict.fromkeys(["iftrue", "ifpdf", "ifpdftex", "ifPDFTeX"], True)
_FIXED |= dict.fromkeys(["iffalse", "ifxetex", "ifXeTeX", "ifluatex", "ifLuaTeX"], False)
_COMPARISONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_STANDARD = {*symbols.OPERATORS, *symbols.LETTERS, *symbols.WORDS, *symbols.FRACTIONS, "binom"}


class Conditionals:
    def __init__(
        self, stream: Stream, meanings: Meanings, next_expanded: Callable[[], Token | None]
    ) -> None:
        self._stream, self._commands, self._next = stream, meanings.commands, next_expanded
        #: For each that is open, whether it was decided.
        self.open: list[bool] = []
        self.is_in_a_formula = False
        #: How often a branch that was not decided has begun or ended.
        self.doubtful_turns = 0

    @property
    def is_in_doubt(self) -> bool:
        return not all(self.open)

    def handle(self, token: Token) -> bool:
        """Act on it if it belongs to a conditional, and say whether it does."""
        name = token.text
        if name in ("else", "or", "fi") and self.open:
            self.doubtful_turns += not self.open[-1]
            if name != "fi" and self.open[-1]:
                self._skip_to("fi")
            if name == "fi" or self.open[-1]:
                self.open.pop()
        elif name == "unless" and (following := self._stream.significant()):
            verdict = self._test(following.text)
            self._enter(None if verdict is None else not verdict)
        elif name == "ifcase":
            self._enter_case(self._number())
        elif self._begins_one(token):
            self._enter(self._test(name))
        else:
            return name == "fi"
        return True

    def _begins_one(self, token: Token) -> bool:
        """The likes of \\ifthenelse take their branches as arguments, and have no \\fi."""
        if token.text in self._commands and not token.is_builtin:
            body = self._commands[token.text].body
            return len(body) == 1 and body[0].is_builtin and self._begins_one(body[0])
        if not token.text.startswith("if") or token.text == "iff":
            return False
        if token.text in ("if", "ifmmode", *_FIXED):
            return True
        following = self._stream.peek()
        return following is None or not following.is_char("{")

    def _enter(self, verdict: bool | None) -> None:
        self.doubtful_turns += verdict is None
        if verdict is not False or self._skip_to("else", "fi") == "else":
            self.open.append(verdict is not None)

    def _enter_case(self, number: int | None) -> None:
        self.doubtful_turns += number is None
        end = "or"
        while number and end == "or":
            number, end = number - 1, self._skip_to("or", "else", "fi")
        if end != "fi":
            self.open.append(number is not None)

    def _skip_to(self, *ends: str) -> str:
        depth = 0
        for token in (x for x in self._stream if x.kind == "macro"):
            if depth == 0 and token.text in ends:
                return token.text
            if token.text == "newif":  # what follows is a name, and opens nothing
                self._stream.significant()
            depth += self._begins_one(token) - (token.text == "fi")
        return "fi"

    def _test(self, name: str) -> bool | None:
        if name in _FIXED or name == "ifmmode":
            return _FIXED.get(name, self.is_in_a_formula)
        if name == "if":
            first, second = (_as_a_character(self._next()) for _ in range(2))
            return first == second
        if name == "ifx":
            return self._meaning(next(self._stream, None)) == self._meaning(
                next(self._stream, None)
            )
        if name == "ifdefined":
            return self._is_defined(self._stream.word().lstrip("\\"))
        if name == "ifcsname":
            return self._is_defined(self.name())
        if name == "ifnum":
            left, sign, right = self._number(), self._stream.significant(), self._number()
            if left is not None and right is not None and sign and sign.text in _COMPARISONS:
                return bool(_COMPARISONS[sign.text](left, right))
        if name == "ifodd" and (number := self._number()) is not None:
            return number % 2 == 1
        return None

    def name(self) -> str:
        """That which is spelt out up to \\endcsname."""
        letters = takewhile(lambda x: x.kind == "char", iter(self._next, None))
        return plain(letters).replace("\\", "")

    def _is_defined(self, name: str) -> bool:
        return name in self._commands or name in _STANDARD

    def _meaning(self, token: Token | None) -> object:
        """Commands that nothing defined differ by their names, unless one is \\undefined."""
        if token is None or token.kind != "macro":
            return token and token.text
        macro: Macro | None = None if token.is_builtin else self._commands.get(token.text)
        if macro is None:
            is_known = self._is_defined(token.text) or token.text in symbols.IGNORED
            return "\\" + token.text if is_known or token.is_builtin else None
        if len(macro.body) == 1 and macro.body[0].is_builtin:
            return self._meaning(macro.body[0])
        return len(macro.parameters), plain(macro.body), macro.is_ours and token.text

    def _number(self) -> int | None:
        digits = ""
        while (token := self._next()) is not None:
            if token.is_char(" ") and not digits:
                continue
            if token.kind != "char" or token.text not in "-0123456789":
                if digits and not token.is_char(" "):
                    self._stream.put_back(token)
                break
            digits += token.text
        with suppress(ValueError):
            return int(digits)
        return None


def _as_a_character(token: Token | None) -> str | None:
    """To \\if, all commands are alike."""
    return token.text if token is not None and token.kind == "char" else None
