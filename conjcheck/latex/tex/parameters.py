"""A macro, and how it takes its arguments: as \\def, \\newcommand or xparse says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from conjcheck.latex.tokens import Stream, Token, tokens_of

#: What xparse gives for an optional argument that is absent, and for a star.
NO_VALUE, PRESENT, ABSENT = (
    Token("macro", x, "") for x in ("NoValue", "BooleanTrue", "BooleanFalse")
)
_BRACES = Token("char", "{", ""), Token("char", "}", "")
_BRACKETS = Token("char", "[", ""), Token("char", "]", "")


class Misuse(Exception):
    """A macro cannot be expanded here."""


class Parameter(NamedTuple):
    #: A group or a token; all up to `marks`; what is between two `marks`, if they are there;
    #: whether a mark is there; or the argument after a mark, as after a ^.
    kind: Literal["plain", "until", "between", "flag", "after"]
    marks: Sequence[Token] = ()
    default: Sequence[Token] = (NO_VALUE,)

    def read(self, stream: Stream) -> Sequence[Token]:
        if self.kind == "plain":
            return stream.argument()
        if self.kind == "until":
            return _until(stream, self.marks)
        following = stream.peek()
        if following is None or not following.is_like(self.marks[0]):
            return [ABSENT] if self.kind == "flag" else self.default
        next(stream)
        if self.kind == "between":
            return _between(stream, *self.marks)
        return [PRESENT] if self.kind == "flag" else stream.argument()


@dataclass(frozen=True, eq=False)
class Macro:
    body: Sequence[Token]
    parameters: Sequence[Parameter] = ()
    #: What must follow its name, as the bracket of \def\f(#1).
    prefix: Sequence[Token] = ()
    #: Whether it is from one of our own packages.
    is_ours: bool = False

    def arguments(self, stream: Stream) -> list[Sequence[Token]]:
        for wanted in (x for x in self.prefix if not x.is_char(" ")):
            if (following := stream.peek()) is None or not following.is_like(wanted):
                raise Misuse(f"is not followed by the {wanted.text} of its definition")
            next(stream)
        return [parameter.read(stream) for parameter in self.parameters]

    def filled(self, arguments: Sequence[Sequence[Token]], at: Token) -> list[Token]:
        """Its own tokens stand where it was called, and its arguments where they were typed."""
        found, body = list[Token](), iter(self.body)
        numbered = {str(k): tokens for k, tokens in enumerate(arguments, 1)}
        for token in body:
            parts: Sequence[Token] = [token]
            if token.is_char("#") and (following := next(body, None)) is not None:
                if (given := numbered.get(following.text)) is not None and _are_typed(given):
                    found += given
                    continue
                parts = [following] if given is None else given
            found += (Token(x.kind, x.text, at.place, at.position, x.is_builtin) for x in parts)
        return found


def _are_typed(tokens: Sequence[Token]) -> bool:
    """A default is a tuple, and was typed in the definition."""
    return isinstance(tokens, list) and all(x.place for x in tokens[:1])


def _until(stream: Stream, marks: Sequence[Token]) -> list[Token]:
    found, depth = list[Token](), 0
    for token in stream:
        found.append(token)
        end = found[-len(marks) :]
        if depth <= 0 and len(end) == len(marks) and all(map(Token.is_like, end, marks)):
            return _without_braces(found[: -len(marks)])
        depth += token.is_char("{") - token.is_char("}")
    stream.push(found)
    raise Misuse(f"has an argument that no {marks[0].text.strip() or 'space'} ends")


def _between(stream: Stream, opening: Token, closing: Token) -> list[Token]:
    if opening.is_char("{"):
        return stream.until("}")
    found = _until(stream, [closing])
    is_open = not opening.is_like(closing) and not opening.is_char("[")
    while is_open and sum(x.is_like(opening) - x.is_like(closing) for x in found) > 0:
        found += [closing._replace(place=found[-1].place), *_until(stream, [closing])]
    return found


def _without_braces(tokens: list[Token]) -> list[Token]:
    """TeX takes off a pair of braces that is around the whole argument."""
    is_group = bool(tokens) and tokens[0].is_char("{")
    inside = Stream(tokens[1:]).until("}") if is_group else []
    return inside if is_group and len(inside) == len(tokens) - 2 else tokens


def of_def(text: Sequence[Token]) -> tuple[list[Parameter], list[Token]]:
    """The parameters and the prefix in what stands between \\def\\name and the body."""
    pieces, tokens = [list[Token]()], iter(text)
    for token in tokens:
        if token.is_char("#"):
            next(tokens, None)
            pieces.append([])
        else:
            pieces[-1].append(token)
    return [Parameter("until" if x else "plain", x) for x in pieces[1:]], pieces[0]


def of_newcommand(stream: Stream) -> list[Parameter]:
    count, default = stream.optional_word() or "0", stream.optional()
    found = [Parameter("plain")] * (int(count) if count in set("123456789") else 0)
    if default is not None:
        found[:1] = [Parameter("between", _BRACKETS, tuple(default))]
    return found


def of_xparse(specification: Sequence[Token], environment: str = "") -> Iterator[Parameter]:
    stream = Stream(specification)
    while (token := stream.significant()) is not None:
        letter = token.text.lower()
        if letter in "+!":
            continue
        if letter in ("m", "v"):
            yield Parameter("plain")
        elif letter in ("s", "t"):
            yield Parameter("flag", [*tokens_of("*")] if letter == "s" else stream.argument())
        elif letter in ("o", "g", "d", "r"):
            usual = {"o": _BRACKETS, "g": _BRACES}.get(letter)
            marks = usual or (*stream.argument(), *stream.argument())
            default = tuple(stream.argument()) if token.text.isupper() else (NO_VALUE,)
            if len(marks) != 2:
                raise Misuse("has brackets in its definition that cannot be read")
            yield Parameter("between", marks, default)
        elif token.text == "e":
            yield from (Parameter("after", [x]) for x in stream.argument() if not x.is_char(" "))
        elif letter == "u" or (letter == "b" and environment):
            end = [Token("end", environment, "")]
            yield Parameter("until", end if letter == "b" else stream.argument() or end)
        else:
            raise Misuse(f"has an argument of the type {token.text}, which is not known")
