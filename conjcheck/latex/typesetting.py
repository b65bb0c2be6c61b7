"""Taking out of a formula what only places or dresses it: skips, struts, boxes and colours."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from conjcheck.latex.symbols import OPERATORS, RELATIONS
from conjcheck.latex.tokens import Stream, Token

#: By command: how many arguments go with it. What follows them stays.
_DRESSING = {
    **dict.fromkeys(["mathopen", "mathclose", "mathpunct", "mathinner", "vcenter", "fbox"], 0),
    **dict.fromkeys(["smallskip", "medskip", "bigskip", "noindent", "centering", "hfil"], 0),
    **dict.fromkeys(["negmedspace", "negthickspace", "nobreakspace", "leavevmode", "unskip"], 0),
    **dict.fromkeys(["tiny", "scriptsize", "normalsize", "large", "Large", "LARGE", "huge"], 0),
    **dict.fromkeys(["linebreak", "nolinebreak", "pagebreak", "allowdisplaybreaks", "break"], 0),
    **dict.fromkeys(["shoveleft", "shoveright", "smash"], 0),
    **dict.fromkeys(["mathnormal", "boldmath", "unboldmath", "ignorespaces", "null"], 0),
    "displaylimits": 0,
    **dict.fromkeys(["noalign", "footnote", "raisetag", "raisebox", "scalebox"], 1),
    **dict.fromkeys(["colorbox", "mathcolor"], 1),
    **dict.fromkeys(["rule", "resizebox", "setlength"], 2),
}
_SKIPS = {"kern", "mkern", "hskip", "mskip", "vskip", "raise", "lower"}
_SKIPS |= {f"{x}display{y}skip" for x in ("above", "below") for y in ("", "short")} | {
    "arraycolsep"
}
_AMOUNT = r"[-+]?([\d.,]+\s*(pt|em|ex|mu|[cm]m|in|[bs]p|fil+)|[\d.]*\\)"
_LENGTH = re.compile(rf"\s*=?\s*{_AMOUNT}(\s*(plus|minus)\s*{_AMOUNT})*")
_LONGEST_LENGTH = 40
#: A skip of this many em sets two formulas apart, as \quad does.
_WIDE = re.compile(r"\s*[1-9]\d*(\.\d*)?\s*(em|cm|in)|\s*[1-9]\d+\s*(pt|mm|mu)")


def without_typesetting(tokens: Iterable[Token]) -> Iterator[Token]:
    stream = Stream(tokens)
    for token in stream:
        if token.kind == "char" and token.text in "^_" and _takes_empty_braces(stream):
            continue
        if token.kind != "macro":
            yield token
        elif token.text in ("eqno", "leqno"):  # all the rest is the equation's number
            return
        elif token.text == "intertext":
            words = stream.argument()
            # Words between rows belong to neither, but a relation among them may be a condition.
            if any(OPERATORS.get(x.text) in RELATIONS for x in words):
                yield from (token, *_braced(words, token))
            else:
                yield token._replace(text="\\")
        elif token.text in _SKIPS and (length := _length(stream)):
            is_wide = token.text.endswith(("kern", "hskip", "mskip")) and _WIDE.match(length)
            yield token._replace(text="quad" if is_wide else ",")
        elif token.text in _DRESSING:
            if token.text in ("smash", "rule", "linebreak", "pagebreak"):
                stream.optional()
            for _ in range(_DRESSING[token.text]):
                stream.argument()
            _takes_empty_braces(stream)
            if token.text in ("mathopen", "mathclose") and stream.take("{"):
                stream.push(stream.until("}"))  # its bracket is closed outside these braces
        else:
            yield token


def _braced(tokens: list[Token], at: Token) -> list[Token]:
    return [at._replace(kind="char", text="{"), *tokens, at._replace(kind="char", text="}")]


def _takes_empty_braces(stream: Stream) -> bool:
    ahead = [*islice(stream, 2)]
    is_empty = len(ahead) == 2 and ahead[0].is_char("{") and ahead[1].is_char("}")
    for token in [] if is_empty else ahead[::-1]:
        stream.put_back(token)
    return is_empty


def _length(stream: Stream) -> str:
    ahead = [*islice(stream, _LONGEST_LENGTH)]
    # A command here is a length by its name, as in 2\arraycolsep.
    text = "".join(x.text[0] if x.kind == "char" else "\\" for x in ahead)
    length = match[0] if (match := _LENGTH.match(text)) else ""
    for token in ahead[len(length) :][::-1]:
        stream.put_back(token)
    return length
