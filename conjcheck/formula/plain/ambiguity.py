"""Notation with two usual readings, given the variables' sets. It is refused with both."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import product

from flint import fmpq

from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.plain.lexer import FormulaError
from conjcheck.formula.plain.parser import Doubt, Form
from conjcheck.formula.tree import (
    GREEK,
    ORDERINGS,
    Add,
    Call,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    rational_value,
)
from conjcheck.special.table import CONSTANT_NAMES, ROWS

#: What a constant's or a variable's name means when it is called.
_ALSO_FUNCTIONS = {"pi": "primepi({})", "E": "elliptic_e({})", "e": "exp({})"}
#: A multiple of π is at home in these, and a count of primes is not.
_OF_ANGLES = {
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinc",
    "exp",
    "sinh",
    "cosh",
    "tanh",
    "coth",
}
_LARGEST_GRID = 2000


def is_order(doubt: Doubt, letter: str | None) -> bool:
    """Whether the n of diff(f, x, n) is the order, given its set if that is known."""
    if letter is not None:
        return letter == "Z"
    counts, occurs = bool(COUNTING.fullmatch(doubt.word)), doubt.word in doubt.node.free
    if counts == occurs:
        n = doubt.word
        raise _refusal(
            doubt,
            f"the {n} of diff(f, x, {n})",
            f"diff(f, (x, {n})) for the derivative of order {n}",
            f"diff(diff(f, x), {n})",
        )
    return counts


def refuse_doubtful(
    doubts: Sequence[Doubt], trees: Sequence[Node], sets: Mapping[str, str], constants: Set[str]
) -> None:
    for doubt in doubts:
        around = next((path for tree in trees for path in _paths(tree, doubt.node)), [])
        inner = doubt.node.text()
        if doubt.form is Form.BRACKETS and _may_be_floor(doubt.node, around, sets):
            raise _refusal(doubt, f"[{inner}]", f"floor({inner})", f"({inner})")
        if doubt.form is Form.CALLED and _may_be_call(doubt, around, sets, constants):
            function = _ALSO_FUNCTIONS.get(doubt.word, "the function's own name").format(inner)
            raise _refusal(doubt, f"{doubt.word}({inner})", f"{doubt.word}*({inner})", function)


def _refusal(doubt: Doubt, what: str, one: str, other: str) -> FormulaError:
    return FormulaError(f"{what} is ambiguous: write {one} or {other}", doubt.text, doubt.position)


def _paths(tree: Node, target: Node) -> Iterator[list[Node]]:
    """The nodes around one, from the innermost outwards."""
    if tree is target:
        yield []
    for part in tree.parts:
        yield from ([*path, tree] for path in _paths(part, target))


def _may_be_floor(inner: Node, around: list[Node], sets: Mapping[str, str]) -> bool:
    """Square brackets only group where brackets are needed, and a floor would be out of place."""
    letters = {sets.get(x, "Z") for x in inner.free if x not in CONSTANT_NAMES}
    if letters <= {"Z"}:
        return not _is_integer_valued(inner)
    outer = around[0] if around else inner
    is_base = isinstance(outer, Power) and outer.parts[0] is inner
    needed = (
        not isinstance(inner, Name)
        if is_base
        else isinstance(inner, Add) and isinstance(outer, Multiply | Divide | Negate)
    )
    return not needed or not ("C" in letters or "(" in inner.text())


def _is_integer_valued(node: Node) -> bool:
    """A polynomial is, once it is on a grid as wide as its degrees."""
    if isinstance(node, Call):
        counting = node.label.name in ("factorial", "binomial", "fibonacci", "lucas", "catalan")
        return node.label.name in ("floor", "ceiling") or (
            counting and all(map(_is_integer_valued, node.parts))
        )
    degrees = [node.degree(x) for x in node.free]
    if (
        None not in degrees
        and (max(filter(None, degrees), default=0) + 1) ** len(degrees) < _LARGEST_GRID
    ):
        grid = product(*(map(fmpq, range((d or 0) + 1)) for d in degrees))
        values = [rational_value(node, dict(zip(node.free, x, strict=True))) for x in grid]
        if None not in values:
            return all(value is not None and value.q == 1 for value in values)
    if isinstance(node, Power):
        return (
            _is_integer_valued(node.parts[0])
            and isinstance(node.parts[1], Name | Numeral)
            and _is_integer_valued(node.parts[1])
        )
    return isinstance(node, Add | Multiply | Negate | Sum) and all(
        map(_is_integer_valued, node.parts)
    )


def _may_be_call(
    doubt: Doubt, around: list[Node], sets: Mapping[str, str], constants: Set[str]
) -> bool:
    """A product is written so only where it needs the brackets."""
    if doubt.word not in constants:
        return (
            isinstance(doubt.node, Name | Numeral)
            and doubt.word not in doubt.node.free
            and (doubt.word in GREEK or doubt.word in "f g h")
        )
    in_angle = any(
        (outer.calls(*_OF_ANGLES))
        or (isinstance(outer, Power) and outer.parts[0].label in ("e", "E"))
        for outer in around
    )
    if not isinstance(doubt.node, Add):
        return isinstance(doubt.node, Name) or not (in_angle or doubt.word in ("i", "I"))
    if in_angle or doubt.word in ("i", "I"):
        return False
    letters = {sets.get(x, "Z") for x in doubt.node.free if x not in constants}
    is_ordered = any(outer.relation in ORDERINGS for outer in around)
    return bool(letters) and (is_ordered or letters == {"Z"})


def refuse_run_together(name: str, known: Set[str], indices: Set[str], typed: str) -> None:
    """Taking the xy of 2xy, or the x_i of a sum over i, for a variable would change the claim."""
    others = known - {name}
    subscript = name.partition("_")[2]
    if subscript and (
        index := next((x for x in sorted(others) if x in (subscript, *subscript)), None)
    ):
        raise ClaimError(
            f"{name} is ambiguous: it would be one variable, whatever {index} is. Write out what "
            f'it is at {index}, or declare a variable with "{name} in C"'
        )
    if reading := _other_reading(name, others, indices, typed):
        raise ClaimError(
            f'{name} is ambiguous: write {reading}, or declare a variable with "{name} in C"'
        )


def _other_reading(name: str, others: Set[str], indices: Set[str], typed: str) -> str | None:
    is_greek = name.lower() in GREEK
    if name in ROWS and not is_greek:
        return ROWS[name][0].signature
    if match := re.fullmatch(r"([A-Za-z]+)([0-9]+)", name):
        stem, digits = match.groups()
        # x0 and x1 are never products, and x3 beside x2 is one of a family.
        alone = int(digits) > 1 and f"{stem}{int(digits) - 1}" not in others
        if alone and re.search(rf"{name}\b", typed):
            if stem in others or stem in CONSTANT_NAMES:
                return f"{stem}*{digits} or {stem}^{digits}"
            if stem in ROWS and (stem == "zeta" or stem.lower() not in GREEK):
                return f"{stem}({digits})"
    if len(name) == 2 and name.isalpha():
        shares = any(len(x) <= 2 and x.isalpha() and {*x} & {*name} for x in others - {*GREEK})
        if name[1] in indices or (not is_greek and (shares or {*name} <= {*others, "e", "i"})):
            return "*".join(name)
    if is_greek:
        return None
    pieces = {*others, "pi"}
    with_digits = {*pieces, *"23456789"}
    if found := _split(name, with_digits if re.search(r"\d\D", name) else pieces):
        return "*".join(found)
    for function in sorted(ROWS.keys() - CONSTANT_NAMES):
        rest = name.removeprefix(function)
        if rest != name and not rest.isdecimal() and (found := _split(rest, with_digits)):
            return f"{function}({'*'.join(found)})"
    return None


def _split(name: str, pieces: Set[str]) -> list[str] | None:
    found: dict[int, list[str]] = {0: []}
    for start in range(len(name)):
        for piece in sorted(pieces) if start in found else ():
            if name.startswith(piece, start):
                found.setdefault(start + len(piece), [*found[start], piece])
    return found.get(len(name))
