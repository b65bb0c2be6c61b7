"""A formula as it was read: as text that reads back the same, and as LaTeX."""

from __future__ import annotations

import re

from conjcheck.arithmetic import values
from conjcheck.formula.syntax import BINDERS, GREEK, RELATIONS, Node

_OR, _AND, _NOT, _RELATION, _SUM, _PRODUCT, _POWER, _ATOM = range(8)
_LEVELS = {"or": _OR, "and": _AND, "not": _NOT, "+": _SUM, "neg": _SUM, "^": _POWER}
_LEVELS |= dict.fromkeys([*RELATIONS, "in", "congruent"], _RELATION) | dict.fromkeys("*/", _PRODUCT)
_LATEX = {"!=": r"\ne", "<=": r"\le", ">=": r"\ge", "and": r"\text{ and }", "or": r"\text{ or }"}
_LATEX |= {"Sum": r"\sum", "Product": r"\prod"}


def _level(node: Node) -> int:
    if node.kind == "number":
        shown = values.text(node.label)
        return _SUM if re.search("[+-]", shown) else _PRODUCT if re.search("[*/]", shown) else _ATOM
    return _LEVELS.get(node.kind, _ATOM)


def as_text(node: Node, least: int = _OR) -> str:
    kind, parts, level = node.kind, node.parts, _level(node)
    if level < least:
        return f"({as_text(node)})"
    if kind == "number":
        return values.text(node.label)
    if kind == "name":
        return str(node.label)
    if kind == "+":
        later = [
            f" - {as_text(x.parts[0], _PRODUCT)}"
            if x.kind == "neg"
            else f" + {as_text(x, _PRODUCT)}"
            for x in parts[1:]
        ]
        return as_text(parts[0], _SUM) + "".join(later)
    if kind in ("neg", "not"):
        return f"-{as_text(parts[0], _PRODUCT)}" if kind == "neg" else f"not ({as_text(parts[0])})"
    if kind in ("*", "/"):
        first = as_text(parts[0], _SUM if parts[0].kind == "neg" else _PRODUCT)
        return kind.join([first, *(as_text(part, _POWER) for part in parts[1:])])
    if kind == "^":
        return "^".join(as_text(part, _ATOM) for part in parts)
    if kind == "congruent":
        return "{} ≡ {} (mod {})".format(*map(as_text, parts))
    if kind == "in":
        return f"{as_text(parts[0])} in {node.label}"
    if level < _SUM:
        return f" {kind} ".join(as_text(part, level + 1) for part in parts)
    texts = [as_text(part) for part in parts]
    if kind == "list":
        return f"[{', '.join(texts)}]"
    if kind in (*BINDERS, "Derivative"):
        return f"{kind}({texts[0]}, ({', '.join([node.label, *texts[1:]])}))"
    function = node.label.name if kind == "call" else "condition"
    return f"{function}({', '.join(texts)})" if parts else function


def as_latex(node: Node, least: int = _OR) -> str:
    kind, parts = node.kind, node.parts
    level = _SUM if kind in (*BINDERS, "Derivative") else _level(node)
    if level < least and not (kind in BINDERS and least == _PRODUCT):
        return rf"\left({as_latex(node)}\right)"
    if kind == "number":
        return re.sub(r"^(\d+)/(\d+)$", r"\\frac{\1}{\2}", values.text(node.label))
    if kind == "name":
        return _symbol(node.label)
    if kind == "+":
        later = [
            f" - {as_latex(x.parts[0], _PRODUCT)}" if x.kind == "neg" else f" + {as_latex(x, _SUM)}"
            for x in parts[1:]
        ]
        return as_latex(parts[0], _PRODUCT if parts[0].kind in BINDERS else _SUM) + "".join(later)
    if kind == "neg":
        return f"-{as_latex(parts[0], _PRODUCT)}"
    if kind == "*":
        texts = [
            as_latex(x, _POWER if x.kind in BINDERS and x is not parts[-1] else _PRODUCT)
            for x in parts
        ]
        return texts[0] + "".join(
            (r" \cdot " if t[0].isdigit() else r" \, ") + t for t in texts[1:]
        )
    if kind == "^":
        base = as_latex(parts[0], _ATOM)
        return (
            rf"\left({base}\right)"
            if "^" in base[:12] and parts[0].kind == "call"
            else f"{{{base}}}"
        ) + f"^{{{as_latex(parts[1])}}}"
    if kind == "not":
        return rf"\text{{not }} \left({as_latex(parts[0])}\right)"
    if kind == "congruent":
        return r"{} \equiv {} \pmod{{{}}}".format(*map(as_latex, parts))
    if kind == "in":
        return rf"{as_latex(parts[0])} \in \mathbb{{{node.label}}}"
    if level < _SUM:
        return f" {_LATEX.get(kind, kind)} ".join(as_latex(part, level + 1) for part in parts)
    return _compound_latex(node)


def _compound_latex(node: Node) -> str:
    texts = [as_latex(part) for part in node.parts]
    if node.kind == "/":
        return rf"\frac{{{texts[0]}}}{{{texts[1]}}}"
    if node.kind == "list":
        return ", ".join(texts)
    if node.kind == "call":
        if node.label.name in ("factorial", "factorial2"):
            return as_latex(node.parts[0], _ATOM) + (
                "!" if node.label.name == "factorial" else "!!"
            )
        if node.label.latex:
            return re.sub(r"#(\d)", lambda match: texts[int(match[1]) - 1], node.label.latex)
        function: str = node.label.name.replace("_", r"\_")
        return rf"\operatorname{{{function}}}\left({', '.join(texts)}\right)"
    body, variable = as_latex(node.parts[0], _PRODUCT), _symbol(str(node.label))
    if node.kind == "Derivative":
        order = "" if texts[1] == "1" else f"^{{{texts[1]}}}"
        return rf"\frac{{d{order}}}{{d{variable}{order}}} {body}"
    if node.kind == "Integral":
        return rf"\int_{{{texts[1]}}}^{{{texts[2]}}} {body} \, d{variable}"
    return f"{_LATEX[node.kind]}_{{{variable}={texts[1]}}}^{{{texts[2]}}} {body}"


def _symbol(name: str) -> str:
    match = re.fullmatch(r"([A-Za-z]+)_?([A-Za-z0-9]*)", name)
    stem, index = match.groups() if match else (name.replace("_", r"\_"), "")
    stem = (
        f"{{\\{stem}}}"
        if stem in GREEK.split()
        else stem
        if len(stem) == 1
        else rf"\mathit{{{stem}}}"
    )
    return f"{stem}_{{{index}}}" if index else stem
