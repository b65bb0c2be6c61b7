"""That a value is in a set or in a list: ℕ, [n], (0, 1], {1, 2, 5} or 1, 3, 5, …."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO, whole
from conjcheck.formula.tree import (
    And,
    Compare,
    Congruent,
    Divides,
    Member,
    Node,
    Numeral,
    Or,
    rational_value,
)
from conjcheck.latex import matrices
from conjcheck.latex.atoms import Atom, Unreadable, solid, spelling, split_at
from conjcheck.latex.expressions import Parser, expression
from conjcheck.latex.setting import Setting

#: What a script on the letter of a set says: how its members compare with 0.
_MARKS = {"+": ">", ">0": ">", ">=0": ">=", "0": ">=", "*": "!=", ">=1": ">"}


def member(node: Node, atoms: Sequence[Atom], setting: Setting) -> Node:
    first, *rest = solid(atoms)
    while first.kind == "group" and len(solid(first.parts[0])) == 1:
        inner = solid(first.parts[0])[0]
        first = replace(inner, sub=first.sub or inner.sub, sup=first.sup or inner.sup)
    if (found := matrices.member(node, [first, *rest], Parser([], setting))) is not None:
        return found
    if first.kind == "number" and first.is_bare and [x.kind for x in rest] == ["set"]:
        factor = expression([first], setting)  # as in 2ℕ
        return And(member(node, rest, setting), Divides(factor, node))
    if first.kind == "set" and not rest and not first.primes:
        return _in_a_set_of_numbers(node, first, setting)
    if rest or first.kind != "fence" or not first.is_bare:
        raise Unreadable("this set cannot be read", first.position)
    pieces = split_at(solid(first.parts[0]), ",")
    if first.is_fence("{}"):
        return listed(node, pieces, setting)
    ends = [expression(piece, setting) for piece in pieces]
    if first.is_fence("[]") and len(ends) == 1:
        return And(Member(node, label="Z"), *_between(Numeral(UNIT), node, ends[0], "[]"))
    if first.is_fence("()", "[]", "(]", "[)") and len(ends) == 2:
        return And(Member(node, label="R"), *_between(ends[0], node, ends[1], first.text))
    raise Unreadable("this set cannot be read", first.position)


def _between(low: Node, node: Node, high: Node, brackets: str) -> list[Node]:
    above, below = ("<=" if end in "[]" else "<" for end in brackets)
    bounds = [Compare(low, node, label=above), Compare(node, high, label=below)]
    return [
        x for x, end in zip(bounds, (low, high), strict=True) if end.text() not in ("oo", "-oo")
    ]


def _in_a_set_of_numbers(node: Node, atom: Atom, setting: Setting) -> Node:
    mark = spelling([*(atom.sub or ()), *(atom.sup or ())])
    if atom.text == "N" and not mark:
        setting.notes.add("ℕ is taken to start at 1")
    if atom.text == "N" and mark in ("", "*"):
        mark = "+"
    found = Member(node, label=atom.text.replace("N", "Z"))
    if not mark:
        return And(found)
    # The 0 of ℤ_0 may add 0 or take it away, and ℝ_{≥1} does not start just above 0.
    is_clear = {"0": atom.text == "N", ">=1": atom.text in "NZ"}.get(mark, True)
    if mark not in _MARKS or not is_clear or (atom.text == "C" and mark != "*"):
        raise Unreadable("this set cannot be read", atom.position)
    return And(found, Compare(node, Numeral(ZERO), label=_MARKS[mark]))


def listed(node: Node, pieces: Sequence[Sequence[Atom]], setting: Setting) -> Node:
    """1, 2, 5 or 1, 3, … or 0, 1, …, n."""
    dots = next((k for k, x in enumerate(pieces) if x and x[0].kind == "dots"), None)
    values = [expression(x, setting) for x in pieces[:dots]]
    numbers = [None if x.free else whole(rational_value(x, {})) for x in values]
    if dots is None:
        choice = Or(*(Compare(node, x, label="=") for x in values))
        return And(choice) if None in numbers else And(Member(node, label="Z"), choice)
    ends = [expression(x, setting) for x in (pieces[dots][1:], *pieces[dots + 1 :]) if x]
    if numbers == [0, 1, -1, 2, -2, 3, -3][: max(3, len(numbers))] and not ends:
        return Member(node, label="Z")
    steps = {b - a for a, b in pairwise(x or 0 for x in numbers)} or {1}
    if len(values) == 1 and values[0].free and ends and not ends[0].free:
        steps = {-1}  # as in n, …, 0
    is_regular = len(steps) == 1 and 0 not in steps and (None not in numbers or len(values) == 1)
    if not values or not is_regular or len(ends) > 1:
        raise Unreadable("this list cannot be read", pieces[dots][0].position)
    (step,) = steps
    onwards, backwards = (">=", "<=") if step > 0 else ("<=", ">=")
    found: list[Node] = [Member(node, label="Z"), Compare(node, values[0], label=onwards)]
    found += (Compare(node, end, label=backwards) for end in ends)
    if abs(step) > 1:
        found.append(Congruent(node, values[0], Numeral(fmpq(abs(step)))))
    return And(*found)
