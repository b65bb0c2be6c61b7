"""A paper as a stream of tokens, without its comments and verbatim text.

pylatexenc's tokens are used and not its tree, since a macro may open an environment that another
one closes.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Set
from pathlib import Path
from typing import NamedTuple

from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream
from pylatexenc.macrospec import LatexContextDb

from conjcheck.places import shown_path
from conjcheck.text_files import guessed, read_text

_VERBATIM = {"verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment", "filecontents"}
_INLINE_VERBATIM = re.compile(
    r"\\(?:verb\*?|lstinline)([^\w\s\[{]).*?\1|\\(?:url|href)\{[^{}\n]*\}"
)
_OPEN_NAME = re.compile(r"\s*\\(?:begin|end)\s*(?!\s*\{[\w* .-]+\})(?![A-Za-z])")
_AT_NAME = re.compile(r"\\[A-Za-z]*@[A-Za-z@]*")
_KINDS = {"begin_environment": "begin", "end_environment": "end", "macro": "macro"}


#: It is given the text of a comment, and its place.
OnComment = Callable[[str, str], None]


class Token(NamedTuple):
    #: "macro", "begin", "end", or "char" for anything else, braces included.
    kind: str
    text: str
    place: str
    #: Where it starts in its file or formula.
    position: int = 0

    def is_char(self, text: str) -> bool:
        return self.kind == "char" and self.text == text


def tokenise(path: Path, hidden: set[str], on_comment: OnComment | None = None) -> Iterator[Token]:
    """Lazily, so that `hidden`, the environments to skip, can grow as the file is read."""
    shown = shown_path(path)
    return tokens_of(guessed(read_text(path, shown)), shown, hidden, on_comment)


def tokens_of(
    text: str, shown: str = "", hidden: Set[str] = frozenset(), on_comment: OnComment | None = None
) -> Iterator[Token]:
    source = text + "\n"
    walker = LatexWalker(source, latex_context=LatexContextDb(), tolerant_parsing=True)
    position, line, counted = 0, 1, 0
    while True:
        try:
            token = walker.get_token(position, environments=not _OPEN_NAME.match(source, position))
        except LatexWalkerEndOfStream:
            return
        line, counted = line + source.count("\n", counted, token.pos), token.pos
        place, position = f"{shown}:{line}", token.pos + token.len
        if token.pre_space:
            yield Token("char", " ", place, token.pos)
        kind = _KINDS.get(token.tok, "char")
        if match := _INLINE_VERBATIM.match(source, token.pos):
            position = match.end()
        elif match := _AT_NAME.match(source, token.pos):
            position = match.end()
            yield Token("macro", match[0][1:], place, token.pos)
        elif kind == "begin" and token.arg in {*_VERBATIM, *hidden}:
            end = re.compile(rf"\\end\s*\{{{re.escape(token.arg)}\}}|\Z").search(source, position)
            position = end.end() if end else len(source)
        elif (kind, token.arg) == ("macro", "endinput"):
            return
        elif token.tok != "comment":
            yield Token(kind, token.arg, place, token.pos)
        elif on_comment is not None:
            on_comment(token.arg, place)


class Stream:
    """Tokens from a stack of sources: files, and macros being expanded."""

    def __init__(self, tokens: Iterable[Token] = ()) -> None:
        self._sources: list[tuple[Iterator[Token], object]] = [(iter(tokens), None)]
        self._returned: list[Token] = []

    def __iter__(self) -> Stream:
        return self

    def __next__(self) -> Token:
        if self._returned:
            return self._returned.pop()
        while self._sources:
            if (token := next(self._sources[-1][0], None)) is not None:
                return token
            self._sources.pop()
        raise StopIteration

    def push(self, tokens: Iterable[Token], name: object = None) -> None:
        self._sources += [(iter(self._returned[::-1]), None), (iter(tokens), name)]
        self._returned = []

    def put_back(self, token: Token) -> None:
        self._returned.append(token)

    @property
    def depth(self) -> int:
        return len(self._sources) // 2

    def is_inside(self, name: object) -> bool:
        return any(name == source for _, source in self._sources)

    def take(self, text: str) -> bool:
        """Pass the next character if it is this one, with any space before it."""
        token = self.significant()
        if token is not None and not token.is_char(text):
            self._returned.append(token)
            return False
        return token is not None

    def significant(self) -> Token | None:
        return next((token for token in self if not token.is_char(" ")), None)

    def argument(self) -> list[Token]:
        if self.take("{"):
            return self.until("}")
        return [] if (token := self.significant()) is None else [token]

    def optional(self) -> list[Token] | None:
        return self.until("]") if self.take("[") else None

    def word(self) -> str:
        return plain(self.argument())

    def optional_word(self) -> str | None:
        tokens = self.optional()
        return None if tokens is None else plain(tokens)

    def until(self, closing: str) -> list[Token]:
        tokens, depth = [], 0
        for token in self:
            if depth <= 0 and token.is_char(closing):
                break
            depth += token.is_char("{") - token.is_char("}")
            tokens.append(token)
        return tokens


def plain(tokens: Iterable[Token]) -> str:
    return "".join(f"\\{t.text}" if t.kind == "macro" else t.text for t in tokens).strip()
