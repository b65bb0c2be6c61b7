"""Conditions on a row of entries: x_1, …, x_n > 0 and 0 < x_1 ≤ … ≤ x_n."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

from conjcheck.arithmetic.values import UNIT, whole
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    And,
    Compare,
    Implies,
    Member,
    Name,
    Node,
    Numeral,
    conjuncts,
)
from conjcheck.latex.atoms import Atom, Unreadable, split_at
from conjcheck.latex.expressions import expression
from conjcheck.latex.setting import Setting

Piece = Sequence[Atom]


def is_dots(piece: Piece) -> bool:
    return [x.kind for x in piece] == ["dots"]


def for_a_list(
    first: Sequence[Piece], last: Piece, setting: Setting, read: Callable[[Piece], list[Node]]
) -> list[Node]:
    """`first` are the entries before the dots, and `last` is the last one with what is said."""
    place = next((k for k, x in enumerate(last) if x.kind != "prose"), 0)
    words = [x for x in first[0] if x.kind == "prose"]
    entries = [[x for x in piece if x.kind != "prose"] for piece in first]
    index, within = _range(entries, last[place : place + 1], setting, "<=")
    general = replace(last[place], sub=[Atom("letter", index, last[place].position)])
    said = read([*words, *last[:place], general, *last[place + 1 :]])
    tests = [test for each in said for test in conjuncts(each)]
    return [x if isinstance(x, Member) else Implies(within, x) for x in tests]


def for_a_chain(
    atoms: Piece, setting: Setting, links: Callable[[Piece], list[Node]]
) -> list[Node] | None:
    """None unless dots stand for a side of the chain."""
    sides = split_at(atoms, *ORDERINGS)
    signs = [k for k, x in enumerate(atoms) if x.is_op(*ORDERINGS)]
    dots = next((k for k, side in enumerate(sides[1:-1], 1) if is_dots(side)), None)
    if dots is None:
        return None
    last = sides[dots + 1]
    start = next(
        k for k, side in enumerate(sides) if side and last and side[0].text == last[0].text
    )
    kinds = {atoms[k].text for k in signs[start : dots + 1]}
    if len(kinds) != 1:
        raise Unreadable("this chain with dots cannot be read", sides[dots][0].position)
    index, within = _range(sides[start:dots], last, setting, "<")
    entry, following = (Entry(x, label=last[0].text) for x in (Name(index), _next(Name(index))))
    found: list[Node] = [Implies(within, Compare(entry, following, label=kinds.pop()))]
    # What stands before the first entry or after the last bounds them all.
    general = replace(last[0], sub=[Atom("letter", index, last[0].position)])
    bounds = links([*atoms[: signs[start - 1] + 1], general]) if start else []
    if dots + 2 < len(sides):
        bounds += links([general, *atoms[signs[dots + 1] :]])
    every = And(within.parts[0], Compare(*within.parts[1].parts, label="<="))
    return found + [Implies(every, x) if index in x.free else x for x in bounds]


def _next(node: Node) -> Node:
    return Add(node, Numeral(UNIT))


def _range(
    first: Sequence[Piece], last: Piece, setting: Setting, upper_sign: str
) -> tuple[str, Node]:
    """A fresh index, and the condition that it lies between those of the first and last entry."""
    entries = [expression(piece, setting) for piece in (*first, last)]
    is_one_family = all(
        isinstance(x, Entry) and len(x.parts) == 1 and x.label == entries[0].label for x in entries
    )
    shown = [whole(x.parts[0].label) for x in entries[:-1] if is_one_family]
    if not shown or shown[0] is None or shown != [*range(shown[0], shown[0] + len(shown))]:
        raise Unreadable("this list with dots cannot be read", last[0].position if last else 0)
    fresh = (f"i{k or ''}" for k in count())
    index = next(x for x in fresh if x not in setting.letters)
    low, high = entries[0].parts[0], entries[-1].parts[0]
    return index, And(
        Compare(low, Name(index), label="<="), Compare(Name(index), high, label=upper_sign)
    )
