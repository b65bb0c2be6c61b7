"""Conditions on a row of entries: x_1, …, x_n > 0 and 0 < x_1 ≤ … ≤ x_n."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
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
    Name,
    Node,
    Numeral,
)
from conjcheck.latex.atoms import Atom, Unreadable, split_at
from conjcheck.latex.expressions import expression
from conjcheck.latex.setting import Setting

Piece = Sequence[Atom]


def is_dots(piece: Piece) -> bool:
    return [x.kind for x in piece] == ["dots"]


def with_general_entries(
    pieces: Sequence[Piece], setting: Setting
) -> tuple[list[list[Atom]], dict[str, Node]]:
    """Put x_i for each x_1, …, x_n in a list. It also gives the range of each i."""
    found: list[list[Atom]] = []
    ranges: dict[str, Node] = {}
    rest = [list(piece) for piece in pieces]
    while rest:
        piece = rest.pop(0)
        if not (is_dots(piece) and rest and found and _is_an_entry(found[-1][-1], rest[0][0])):
            found.append(piece)
            continue
        last, opening = rest.pop(0), found.pop()
        shown = [opening[-1:]]
        while len(opening) == 1 and found and _is_an_entry(found[-1][-1], last[0]):
            opening = found.pop()
            shown.insert(0, opening[-1:])
        index, within = _range(shown, last[:1], setting, "<=")
        ranges[index] = within
        general = replace(last[0], sub=[Atom("letter", index, last[0].position)])
        found.append([*opening[:-1], general, *last[1:]])
    return found, ranges


def within_their_ranges(tests: Sequence[Node], ranges: Mapping[str, Node]) -> list[Node]:
    def restricted(test: Node) -> Node:
        own = [ranges[x] for x in test.free if x in ranges]
        if isinstance(test, And):
            return And(*map(restricted, test.parts))
        return Implies(And(*own), test) if own else test

    return [*map(restricted, tests)] if ranges else [*tests]


def _is_an_entry(atom: Atom, last: Atom) -> bool:
    """Whether it is of the same family as the last one."""
    is_lowered = all(x.kind == "letter" and x.sub and not x.sup for x in (atom, last))
    return is_lowered and atom.text == last.text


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
    setting.letters.add(index)
    low, high = entries[0].parts[0], entries[-1].parts[0]
    return index, And(
        Compare(low, Name(index), label="<="), Compare(Name(index), high, label=upper_sign)
    )
