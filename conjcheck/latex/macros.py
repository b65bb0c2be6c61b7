"""The commands and conditionals that a paper defines for itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from conjcheck.latex.tokens import Stream, Token, plain, tokens_of

_CONDITIONALS = {
    *("if", "ifx", "ifnum", "ifdim", "ifodd", "ifcase", "ifcat", "ifdefined", "ifcsname"),
    *("ifmmode", "ifvmode", "ifhmode", "ifinner", "ifvoid", "ifeof", "ifpdf", "ifxetex"),
}
DEEPEST, MOST_TOKENS = 200, 100_000
_NEW_COMMAND = {"newcommand", "renewcommand", "providecommand", "DeclareRobustCommand"}


@dataclass(frozen=True, eq=False)
class Macro:
    body: list[Token]
    arity: int = 0
    default: list[Token] | None = None
    is_starred: bool = False

    def expand(self, stream: Stream, at: Token) -> Iterator[Token]:
        arguments = []
        if self.is_starred:
            stream.take("*")
        if self.default is not None:
            given = stream.optional()
            arguments.append(self.default if given is None else given)
        arguments += [stream.argument() for _ in range(self.arity - len(arguments))]
        return self._filled({str(k): tokens for k, tokens in enumerate(arguments, 1)}, at)

    def _filled(self, arguments: dict[str, list[Token]], at: Token) -> Iterator[Token]:
        body = iter(self.body)
        for token in body:
            if token.is_char("#") and (following := next(body, None)) is not None:
                yield from arguments.get(following.text, [following])
            else:
                yield token._replace(place=at.place, position=at.position)


def _made(text: str) -> list[Token]:
    return [token for token in tokens_of(text) if not token.is_char(" ")]


class Runaway(Exception):
    """Macros expand past the limits."""

    def __init__(self, token: Token) -> None:
        super().__init__(
            f"\\{token.text} expands without end: macros may be nested {DEEPEST} deep, and give "
            f"{MOST_TOKENS:,} tokens"
        )


def expanded(tokens: Iterable[Token], commands: Mapping[str, Macro]) -> list[Token]:
    """With every macro of the paper replaced by its meaning."""
    stream, found, count = Stream(tokens), [], 0
    for token in stream:
        if token.kind == "macro" and token.text in commands:
            body = list(commands[token.text].expand(stream, token))
            if (count := count + len(body) + 1) > MOST_TOKENS or stream.depth > DEEPEST:
                raise Runaway(token)
            stream.push(body)
        else:
            found.append(token)
    return found


class Macros:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self.commands: dict[str, Macro] = {}
        self.environments: dict[str, tuple[Macro, Macro]] = {}
        self.options: set[str] = set()
        self._switches = {"iftrue": True, "iffalse": False}
        #: For each open conditional, whether its \else branch is known to be dead.
        self._open: list[bool] = []

    def reading(self, stream: Stream) -> Macros:
        """With the same switches, for some other tokens."""
        other = Macros(stream)
        other._switches = dict(self._switches)
        return other

    def handle(self, name: str) -> bool:
        """Act on a definition or a conditional, and say whether this was one."""
        stream = self._stream
        if name in _NEW_COMMAND:
            stream.take("*")
            defined, macro = stream.word().lstrip("\\"), self._read_macro()
            if name != "providecommand" or defined not in self.commands:
                self.commands[defined] = macro
        elif name in ("newenvironment", "renewenvironment"):
            stream.take("*")
            defined = stream.word()
            self.environments[defined] = (self._read_macro(), Macro(stream.argument()))
        elif name in ("def", "gdef", "edef", "xdef"):
            defined, parameters = stream.word().lstrip("\\"), plain(stream.until("{"))
            self.commands[defined] = Macro(stream.until("}"), parameters.count("#"))
        elif name == "DeclareMathOperator":
            stream.take("*")
            defined = stream.word().lstrip("\\")
            self.commands[defined] = Macro(
                [*_made("\\operatorname{"), *stream.argument(), *_made("}")]
            )
        elif name == "DeclarePairedDelimiter":
            defined, opening, closing = (
                stream.word().lstrip("\\"),
                stream.argument(),
                stream.argument(),
            )
            body = [*_made("\\left"), *opening, *_made("#1\\right"), *closing]
            self.commands[defined] = Macro(body, 1, is_starred=True)
        elif name in ("DeclareOption", "DeclareOptionX"):
            self._option()
        elif name == "let":
            self._let()
        elif name == "newif":
            self._switches[stream.word().lstrip("\\")] = False
        else:
            return self._handle_conditional(name)
        return True

    def _option(self) -> None:
        """A class's option acts only if the paper asks for it."""
        name = "" if self._stream.take("*") else self._stream.word()
        code = self._stream.argument()
        self._stream.push(code if name in self.options else [])

    def _read_macro(self) -> Macro:
        arity = self._stream.optional_word() or "0"
        default = self._stream.optional()
        return Macro(self._stream.argument(), int(arity) if arity.isdecimal() else 0, default)

    def _let(self) -> None:
        defined = self._stream.word().lstrip("\\")
        self._stream.take("=")
        if (meaning := self._stream.significant()) is None:
            return
        if meaning.text in self._switches:
            self._switches[defined] = self._switches[meaning.text]
        else:
            self.commands[defined] = self.commands.get(meaning.text, Macro([meaning]))

    def _handle_conditional(self, name: str) -> bool:
        for suffix, value in (("true", True), ("false", False)):
            if name.endswith(suffix) and f"if{name.removesuffix(suffix)}" in self._switches:
                self._switches[f"if{name.removesuffix(suffix)}"] = value
                return True
        if name in self._switches:
            if self._switches[name] or self._skip_branch() == "else":
                self._open.append(True)
        elif name in _CONDITIONALS:
            self._open.append(False)  # not evaluated, so both branches are read
        elif name == "else" and self._open[-1:] == [True]:
            self._skip_branch()
            self._open.pop()
        elif name == "fi" and self._open:
            self._open.pop()
        else:
            return False
        return True

    def _skip_branch(self) -> str:
        depth = 0
        for token in self._stream:
            if token.kind != "macro":
                continue
            if depth == 0 and token.text in ("else", "fi"):
                return token.text
            if token.text == "newif":
                self._stream.significant()
            depth += token.text in _CONDITIONALS or token.text in self._switches
            depth -= token.text == "fi"
        return "fi"
