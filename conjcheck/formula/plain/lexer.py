"""Text as people type or paste it, as tokens."""

from __future__ import annotations

import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from conjcheck.errors import ClaimError
from conjcheck.formula.objects import matrix_values
from conjcheck.formula.tree import PROPERTIES

LONGEST_TEXT = 20_000

_SYMBOLS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("×·⋅∙∗", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys(["≤", "⩽", "≦", "=<"], "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys(["≠", "<>"], "!="),
    "**": "^",
    "==": "=",
    "≡": "≡",
    "≢": "≢",
    "∈": "in",
    "∉": "notin",
    "∧": "and",
    "∨": "or",
    "¬": "not",
    "∣": "|",
    "∤": "∤",
    **dict.fromkeys(["=>", "==>", "⇒", "⟹"], "=>"),
    **dict.fromkeys(["<=>", "<==>", "⇔", "⟺"], "<=>"),
    **dict.fromkeys(["->", "→"], "->"),
    **dict.fromkeys("~∼", "~"),
    "&&": "and",
    "&": "and",
    **{symbol: symbol for symbol in [*"+-*/^()[]{},:=<>|!%√⌊⌋⌈⌉", "<=", ">=", "!="]},
}
_NAMES = {"ℤ": "Z", "ℚ": "Q", "ℝ": "R", "ℂ": "C", "ℕ": "ℕ", "∞": "oo", "ℯ": "E", "ⅈ": "I"}
_NAMES |= {
    "∑": "Sum",
    "∏": "Product",
    "∫": "Integral",
    "ℜ": "re",
    "ℑ": "im",
    "∃": "exists",
    "∀": "forall",
}
_KEYWORDS = {x: x for x in ("in", "and", "or", "not")} | {"implies": "=>", "iff": "<=>"}
_PROPERTIES = (*PROPERTIES, *matrix_values.PROPERTIES)
_SIDE = re.compile(r"""["'“‘](\+-|\+|-|−)["'”’]""")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵐˣ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_NUMBER = re.compile(r"(?:[0-9]+\.[0-9]*|\.?[0-9]+)(?:[eE][+-]?[0-9]+)?")
_NAME = re.compile(rf"[A-Za-z][A-Za-z0-9_{_SUBSCRIPTS}]*")
_SUFFIX = re.compile(rf"(?:_[A-Za-z0-9]+|[0-9{_SUBSCRIPTS}]+)?")
_RAISED = re.compile(f"[{_SUPERSCRIPTS}]+")
_ITALIC = re.compile("[\U0001d434-\U0001d467\u210e]")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)$")


class Token(NamedTuple):
    #: "number", "name", "property", "side", "end", or the symbol or keyword itself.
    kind: str
    text: str
    start: int
    stop: int


class FormulaError(ClaimError):
    def __init__(self, message: str, text: str, position: int) -> None:
        shown = (
            text.lstrip() if len(text) <= 70 else f"…{text[max(0, position - 25) : position + 25]}…"
        )
        super().__init__(f'{message} (column {position + 1} of "{shown}")')
        self.text = text


def tokenise(text: str) -> list[Token]:
    if len(text) > LONGEST_TEXT:
        raise FormulaError(f"a formula may have {LONGEST_TEXT:,} characters", text, LONGEST_TEXT)
    text = unicodedata.normalize("NFC", text)
    # Mathematical italics, as pasted from a PDF, stand for the plain letters.
    text = _ITALIC.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    tokens: list[Token] = []
    position = 0
    while position < len(text):
        if text[position].isspace() or unicodedata.category(text[position]) == "Cf":
            position += 1
        else:
            tokens += _next_tokens(text, position)
            position = tokens[-1].stop
    return _with_properties(_with_sides([*tokens, Token("end", "the end", position, position)]))


def _with_sides(tokens: list[Token]) -> list[Token]:
    """The last sign of "x -> 0+" or "x -> 1^-" names a side."""
    if not any(token.kind == "->" for token in tokens):
        return tokens
    found: list[Token] = []
    for token, following in pairwise([*tokens, tokens[-1]]):
        if token.kind in ("+", "-") and following.kind in ("end", ",", "and") and found:
            token = token._replace(kind="side", text=token.kind)
            if found[-1].kind == "^":
                found.pop()
        found.append(token)
    return found


def _with_properties(tokens: list[Token]) -> list[Token]:
    """The words of "p is an odd prime" follow an operand, where the function prime(n) does not."""
    found: list[Token] = []
    for token, following in pairwise([*tokens, tokens[-1]]):
        if token.text in ("definite", "semidefinite") and found and found[-1].text == "positive":
            token = token._replace(text=f"positive {token.text}", start=found.pop().start)
        follows = found and found[-1].kind in ("name", "number", ")", "]", "!", "not", "property")
        if follows and token.text.lower() in _PROPERTIES and following.kind != "(":
            words = [x.text for x in found[-3:]]
            if words[-1] in ("a", "an") and (
                "is" in words or (len(found) > 1 and found[-2].kind == "name")
            ):
                found.pop()
            place = -1 - (found[-1].kind == "not")
            if len(found) > -place and found[place].text in ("is", "are"):
                found.pop(place)
            token = token._replace(kind="property", text=token.text.lower())
        found.append(token)
    return found


def _next_tokens(text: str, start: int) -> list[Token]:
    character = text[start]
    # Full-width forms and letter variants stand for the plain character.
    plain = unicodedata.normalize("NFKC", character)

    def grouped(inner: str, stop: int, *before: str) -> list[Token]:
        pieces = [(s, s) for s in (*before, "(")] + [t[:2] for t in tokenise(inner)[:-1]]
        return [Token(kind, piece, start, stop) for kind, piece in [*pieces, (")", ")")]]

    if match := _NUMBER.match(text, start):
        return [Token("number", match[0], start, match.end())]
    if match := _NAME.match(text, start):
        word = _with_plain_index(match[0])
        return [Token(_KEYWORDS.get(word, "name"), word, start, match.end())]
    if match := _RAISED.match(text, start):
        return grouped(unicodedata.normalize("NFKC", match[0]), match.end(), "^")
    if character in _NAMES:
        return [Token("name", _NAMES[character], start, start + 1)]
    if match := _SIDE.match(text, start):
        return [Token("side", match[1].replace("−", "-"), start, match.end())]
    for symbol in (*(text[start : start + k] for k in (4, 3, 2)), character, plain):
        if symbol in _SYMBOLS and not text.startswith("!==", start, start + len(symbol) + 1):
            return [
                Token(_SYMBOLS[symbol], symbol, start, start + min(len(symbol), len(text) - start))
            ]
    if "VULGAR FRACTION" in unicodedata.name(character, ""):
        if start and text[start - 1].isdigit():
            raise FormulaError("write a mixed number as a sum, such as (2 + 1/2)", text, start)
        return grouped(plain, start + 1)
    if "SUBSCRIPT" in unicodedata.name(character, ""):
        raise FormulaError("a subscript may only be digits after a name, as in x₁", text, start)
    greek = _GREEK.match(unicodedata.name(plain[0], ""))
    if greek or (len(plain) == 1 and plain.isascii() and plain.isalpha()):
        word = greek[2].lower().replace("lamda", "lambda") if greek else plain
        word = word.capitalize() if greek and greek[1] == "CAPITAL" else word
        suffix = _SUFFIX.match(text, start + 1)
        assert suffix is not None
        return [Token("name", _with_plain_index(word + suffix[0]), start, suffix.end())]
    advice = ': for LaTeX with no backslash, say syntax = "latex"' * (character == "$")
    if character in "\\∖" and text[start + 1 :].lstrip().startswith("{"):
        advice = ': to leave a value out, write a condition such as "z != 0"'
    raise FormulaError(f"unexpected character {character!r}{advice}", text, start)


def _with_plain_index(word: str) -> str:
    """x₁, x_1 and x1 are one name."""
    return re.sub(r"_(?=[0-9]+$)", "", unicodedata.normalize("NFKC", word))
