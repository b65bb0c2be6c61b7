"""A source as a stream of tokens, without its comments and verbatim text.

There is no tree, since a macro may open an environment that another one closes.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Set
from contextlib import contextmanager
from typing import NamedTuple

_VERBATIM = {"verbatim", "Verbatim", "lstlisting", "minted", "comment", "filecontents", "alltt"}
#: As in TeX, a comment and a command's name swallow the space after them, but no empty line.
_TOKEN = re.compile(
    r"""
      (?P<plain>[^\\%$\s]+)
    | (?P<space>\s+)
    | %(?P<comment>.*)(?:\n[ \t]*+(?!\n))?
    | (?P<verbatim>
          \\(?:verb\*?|lstinline(?:\[[^]\n]*\])?|mintinline\{\w+\})
          (?:\{[^}\n]*\}|(?P<mark>[^\w\s]).*?(?P=mark))
        | \\(?:url|href)\{[^{}\n]*\}
      )
    | \\begin\s*\{(?P<begin>[\w* .-]+)\}
    | \\end\s*\{(?P<end>[\w* .-]+)\}
    | \\(?P<macro>[A-Za-z@]+)[ \t]*+(?:\n[ \t]*+(?!\n))?
    | (?P<char>\$\$?|\\[][()])
    | \\(?P<sign>[\s\S])
    """,
    re.VERBOSE,
)

#: It is given the text of a comment, and its place.
OnComment = Callable[[str, str], None]


class Token(NamedTuple):
    #: "macro", "begin", "end", or "char" for anything else, braces included.
    kind: str
    text: str
    place: str
    #: Where it starts in its file or formula.
    position: int = 0
    #: Whether it has LaTeX's own meaning whatever the paper defines, as after \let\oldsum\sum.
    is_builtin: bool = False

    def is_char(self, text: str) -> bool:
        return self.kind == "char" and self.text == text

    def is_like(self, other: Token) -> bool:
        return self.kind == other.kind and self.text == other.text


def tokens_of(
    text: str, shown: str = "", hidden: Set[str] = frozenset(), on_comment: OnComment | None = None
) -> Iterator[Token]:
    """Lazily, so that `hidden`, the environments to skip, can grow as the text is read."""
    source, position, line = text + "\n", 0, 1
    place = f"{shown}:1"
    while position < len(text) and (match := _TOKEN.match(source, position)):
        start, position, kind = position, match.end(), match.lastgroup or ""
        content = match[kind]
        if kind == "plain":
            for k, character in enumerate(content, start):
                yield Token("char", character, place, k)
            continue
        if kind == "space":
            yield Token("char", "\n\n" if content.count("\n") > 1 else " ", place, start)
        elif kind == "comment" and on_comment is not None:
            on_comment(content, place)
        elif kind == "begin" and (content in hidden or content.rstrip("*") in _VERBATIM):
            end = re.compile(rf"\\end\s*\{{{re.escape(content)}\}}|\Z").search(source, position)
            position = end.end() if end else len(source)
        elif (kind, content) == ("macro", "endinput"):
            return
        elif kind not in ("comment", "verbatim"):
            yield Token("macro" if kind == "sign" else kind, content, place, start)
        if more := source.count("\n", start, position):
            line += more
            place = f"{shown}:{line}"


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

    @contextmanager
    def alone(self, tokens: Iterable[Token], name: object = None) -> Iterator[None]:
        """Meanwhile it ends with these tokens, so that nothing in them can take what follows."""
        kept = self._sources, self._returned
        self._sources = [(iter(()), x) for x in self.names] + [(iter(tokens), name)]
        self._returned = []
        try:
            yield
        finally:
            self._sources, self._returned = kept

    def put_back(self, token: Token) -> None:
        self._returned.append(token)

    def drop(self, kind: type) -> None:
        """Forget the innermost sources, back to the last that has a name of another kind."""
        self._returned = []
        while len(self._sources) > 1 and isinstance(self._sources[-1][1], kind | None):
            self._sources.pop()

    @property
    def depth(self) -> int:
        return len(self._sources) // 2

    @property
    def names(self) -> list[object]:
        return [name for _, name in self._sources if name is not None]

    def peek(self) -> Token | None:
        """The next that is no space."""
        if (token := self.significant()) is not None:
            self._returned.append(token)
        return token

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


def spelt_out(tokens: Iterable[Token]) -> str:
    """As source that gives them back: a space ends each command's name."""
    forms = {"macro": "\\{} ", "begin": "\\begin{{{}}}", "end": "\\end{{{}}}", "char": "{}"}
    return "".join(forms[token.kind].format(token.text) for token in tokens)


def plain(tokens: Iterable[Token]) -> str:
    return "".join(f"\\{t.text}" if t.kind == "macro" else t.text for t in tokens).strip()
