"""LaTeX as MathML that is safe to put into a page.

latex2mathml passes on markup from \\text and links from \\href, so its tree is written out here,
with all text escaped and only the elements and attributes of layout.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

_ELEMENTS = {
    *("mi", "mn", "mo", "mtext", "mspace", "mrow", "mstyle", "mpadded", "mphantom", "mfrac"),
    *("msqrt", "mroot", "msub", "msup", "msubsup", "munder", "mover", "munderover"),
    *("mtable", "mtr", "mtd"),
}
#: Chromium has no menclose, so the style sheet draws these.
_ENCLOSURES = {"box", "updiagonalstrike"}
_ATTRIBUTES = {
    *("accent", "columnalign", "displaystyle", "fence", "form", "linethickness", "lspace"),
    *("maxsize", "minsize", "movablelimits", "rspace", "scriptlevel", "stretchy", "width"),
}
_ALPHABETS = {
    "double-struck": "DOUBLE-STRUCK",
    "bold": "BOLD",
    "bold-italic": "BOLD ITALIC",
    "script": "SCRIPT",
    "fraktur": "FRAKTUR",
}
_ENTITY = re.compile(r"&#x([0-9A-Fa-f]{1,5});")
_MATH = re.compile(
    r"(?<!\\)\$\$?(.+?)(?<!\\)\$\$?|(?<!\\)\\[(\[](.+?)\\[)\]]"
    r"|(\\begin\{(?:align|gather|eqnarray)\*?\}.*?\\end\{(?:align|gather|eqnarray)\*?\})",
    re.DOTALL,
)
_TEXT = re.compile(r"\\text\{((?:[^{}$]*\$[^$]*\$)+[^{}$]*)\}")
_STRUCK = re.compile(r"\\not\s*(\\[A-Za-z]+|[=<>|])")
#: What latex2mathml would show as text, or not know.
_RESPELLED = {
    r"(?<=\\\\)\[[-\d. ]+[a-z]{2}\]": "",
    r"\\(qedhere|nonumber|notag|allowbreak|displaybreak|nobreak|relax|protect|xspace)\b": "",
    r"\\sim(?![A-Za-z])": "∼",
    r"\\eqno\b": r"\\qquad",
    r"\\operatorname\*": r"\\operatorname",
    r"\\[xb]cancel\b": r"\\cancel",
    r"\\mathrm\{([A-Za-z])\}": r"\\text{\1}",
}
_DEFINITION = re.compile(r"\\(def|(re)?newcommand|newenvironment|DeclareMathOperator)\b")
_INDEX = re.compile(
    r"(?:(?<![A-Za-z_]{2})|(?<=\b[A-Z]{2}))(?<=[^\s_^])([_^])(\{[^{}]{1,20}\}|\((?:[^()]|\([^()]*\)){1,20}\)|(?:\d+|[A-Za-z±+-]|TS)(?![A-Za-z]))"
)
_ALIGNED = re.compile(r"\\(begin|end)\{(?:aligned|align\*?|eqnarray\*?|gather(?:ed|\*)?)\}")
_LONGEST = 20_000
_ACCENTS = {"¯": "‾", "ˇ": "ˇ", "^": "ˆ", "~": "˜", "˜": "˜"}
_WITH_LIMITS = {"msub": "munder", "msubsup": "munderover"}
_BRACKETS = set("()[]{}|⟨⟩/")
_BREAK_BEFORE = {"=", "≤", "≥", "<", ">", "∝", "∏"}


def typeset(latex: str) -> Markup:
    """A formula, or text with formulas in dollars. What cannot be typeset is shown as source."""
    try:
        # Dollars inside \\text belong to a formula, and do not make prose of it.
        latex_form = _TEXT.sub(_with_formulas_outside, latex)
        is_prose = re.search(r"(?<!\\)(\$|\\[(\[])", latex_form)
        pieces = re.split(_MATH, latex_form) if is_prose else ["", latex_form]
        if len(pieces) == 1 or len(latex) > _LONGEST or _DEFINITION.search(latex):
            raise ValueError
        return Markup("").join(
            _formula(piece) if k % (_MATH.groups + 1) else escape(piece)
            for k, piece in enumerate(pieces)
            if piece
        )
    except Exception:  # latex2mathml has no common base class for its errors
        return Markup('<code class="latex">{}</code>').format(latex)


def _with_formulas_outside(text: re.Match[str]) -> str:
    pieces = text[1].split("$")
    return "".join(f" {x} " if k % 2 else rf"\text{{{x}}}" * bool(x) for k, x in enumerate(pieces))


def _formula(latex: str) -> Markup:
    depth = [{"{": 1, "}": -1}.get(token, 0) for token in re.findall(r"\\.|[{}]", latex)]
    if sum(depth):
        raise ValueError
    # latex2mathml knows this layout under one name only.
    latex = _ALIGNED.sub(r"\\\1{split}", latex)
    for pattern, spelling in _RESPELLED.items():
        latex = re.sub(pattern, spelling, latex)
    (row,) = convert_to_element(_STRUCK.sub(_struck, latex))
    # Browsers do not break a formula across lines, so each stretch is a formula of its own.
    stretches: list[list[Element]] = [[]]
    for child in _spaced(row):
        if (
            stretches[-1]
            and _text(child if child.tag == "mo" or not len(child) else child[0]) in _BREAK_BEFORE
            and child.tag != "mrow"
        ):
            stretches.append([Element("mrow")])
        stretches[-1].append(child)
        if child.tag == "mspace" and child.get("width") in ("1em", "2em"):
            stretches.append([])
    return Markup("<wbr>").join(
        Markup('<math displaystyle="true">{}</math>').format(
            Markup("").join(map(_written, stretch))
        )
        for stretch in stretches
        if stretch
    )


def _struck(match: re.Match[str]) -> str:
    """As one character: a stroke of its own can end up on another line, and leave a = b."""
    (row,) = convert_to_element(match[1])
    struck = unicodedata.normalize("NFC", _text(row[0]) + "\u0338")
    if len(struck) != 1:
        raise ValueError("an unknown negation")
    return f" {struck} "


def _text(element: Element) -> str:
    return _ENTITY.sub(lambda match: chr(int(match[1], 16)), element.text or "")


def _written(element: Element) -> Markup:
    tag, text = element.tag, _text(element)
    # Whatever cannot be shown as it was meant is shown as source, and never dropped.
    if tag in ("mi", "mo") and (text == "&" or (text.startswith("\\") and len(text) > 1)):
        raise ValueError("an unknown command")
    if tag == "menclose" and element.get("notation") in _ENCLOSURES:
        inner = Markup("").join(_children(element))
        return Markup('<mrow class="{}">{}</mrow>').format(element.get("notation"), inner)
    if tag == "mover" and _text(element[1]) in "¯―‾" and len(_leaves(element[0])) > 1:
        return Markup('<mrow class="overline">{}</mrow>').format(_written(element[0]))
    if tag not in _ELEMENTS:
        raise ValueError("an unknown element")
    attributes = {
        name: value
        for name, value in element.attrib.items()
        if name in _ATTRIBUTES and re.fullmatch(r"[a-z ]*|[+-]?\d?(\.\d+)?[a-z]*", value)
    }
    variant = element.get("mathvariant", "")
    if tag in _WITH_LIMITS and _text(element[0]) in ("∑", "∏", "⨂"):
        tag = _WITH_LIMITS[tag]
    if tag == "mover" and _text(element[1]) in _ACCENTS:
        attributes["accent"] = "true"
    if tag == "mi" and len(text) == 1 and unicodedata.category(text) == "Sm" and text not in "∞∂∇∅":
        tag = "mo"
    if variant in _ALPHABETS:
        text = "".join(_styled(character, _ALPHABETS[variant]) for character in text)
    elif variant == "normal":
        attributes["mathvariant"] = variant
    if element.get("tall"):
        attributes |= {"stretchy": "true", "symmetric": "true"}
    elif text in _BRACKETS and not {"fence", "minsize"} & attributes.keys():
        tag = "mo"
        attributes |= {"stretchy": "false", "lspace": "0", "rspace": "0"}
    elif "minsize" in attributes:
        form = "postfix" if text in ")]}⟩" else "prefix"
        attributes |= {"form": form, "stretchy": "true", "symmetric": "true"}
    elif (
        tag in ("mo", "mi") and len(text) > 1 and text.replace(" ", "").isalpha() and text.isascii()
    ):
        tag = "mo"
        attributes |= {"lspace": "0.1em", "rspace": "0.1em"}
    written = Markup("").join(Markup(' {}="{}"').format(*pair) for pair in attributes.items())
    inner = Markup("").join([text, *_children(element)])
    return Markup("<{0}{1}>{2}</{0}>").format(tag, written, inner)


def _children(element: Element) -> Iterator[Markup]:
    for k, child in enumerate(_spaced(element)):
        if element.tag == "mover" and k == 1 and _text(child) in _ACCENTS:
            # A macron can touch the letter below it, and an overline does not.
            child.text = _ACCENTS[_text(child)]
            child.set("stretchy", str(len(_leaves(element[0])) > 1).lower())
        is_base = k == 0 and element.tag in ("msub", "msup", "msubsup") and child.get("minsize")
        # Chromium stretches a bracket only within a row that holds something else too.
        yield (
            Markup("<mrow>{}<mi></mi></mrow>").format(_written(child))
            if is_base
            else _written(child)
        )


def _leaves(element: Element) -> list[Element]:
    return [x for x in element.iter() if not len(x)]


def _spaced(row: Element) -> list[Element]:
    """TeX sets no space around a sign, or around dots in a list."""
    children = list(row)
    for before, child in pairwise([Element("mspace"), *children]):
        for bracket, table in ((before, child), (child, before)):
            if (
                table.tag == "mtable"
                and bracket.tag == "mo"
                and _text(bracket) in {*_BRACKETS, "‖"}
            ):
                bracket.set("tall", "true")
        is_sign = _text(child) in ("−", "+", "±", "∓") and (
            before.tag == "mspace" or _text(before) in set("([{,=≤≥<>")
        )
        if child.tag == "mo" and (is_sign or _text(child) == "…"):
            child.attrib |= {"lspace": "0", "rspace": "0"}
    return children


def _styled(character: str, alphabet: str) -> str:
    """Chromium ignores mathvariant, and needs the letter from Unicode's own alphabets."""
    if character.isdecimal():
        with suppress(KeyError):
            return unicodedata.lookup(f"MATHEMATICAL {alphabet} {unicodedata.name(character)}")
    case = "CAPITAL" if character.isupper() else "SMALL"
    older = alphabet.replace("FRAKTUR", "BLACK-LETTER")
    for name in (f"MATHEMATICAL {alphabet}", older):
        with suppress(KeyError):
            return unicodedata.lookup(f"{name} {case} {unicodedata.name(character).split()[-1]}")
    return character


def with_indices(text: str) -> Markup:
    """Plain text with the N of Y_N lowered and the 1/2 of q^(1/2) raised. It copies as it was."""
    pieces, start = [], 0
    for match in _INDEX.finditer(text):
        tag, index = "sub" if match[1] == "_" else "sup", match[2]
        opening, inner, closing = (
            (index[0], index[1:-1], index[-1]) if index[0] in "({" else ("", index, "")
        )
        template = Markup(
            '{0}<{1}><span class="unseen">{2}</span>{3}<span class="unseen">{4}</span></{1}>'
        )
        pieces.append(
            template.format(text[start : match.start()], tag, match[1] + opening, inner, closing)
        )
        start = match.end()
    return Markup("").join([*pieces, text[start:]])
