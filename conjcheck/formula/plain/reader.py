"""From plain text to a reading."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set

from conjcheck.errors import ClaimError
from conjcheck.formula.inference import inferred_sets
from conjcheck.formula.plain.ambiguity import is_order, refuse_doubtful, refuse_run_together
from conjcheck.formula.plain.parser import Doubt, Form, bare_names, parse_expression, parse_logic
from conjcheck.formula.reading import (
    Reading,
    constants_among,
    declared_sets,
    reading_of,
    refuse_huge_numbers,
)
from conjcheck.formula.tree import Binder, Node, conjuncts

_E_NOTATION = re.compile(r"\b(\d+)e([+-]\d+)")


def read(statement: str, where: Sequence[str]) -> Reading:
    names = set().union(*map(bare_names, [statement, *where]))

    def parsed(orders: Set[str]) -> tuple[list[Node], list[Doubt]]:
        doubts: list[Doubt] = []
        main = parse_logic(statement, names, doubts, is_statement=True, orders=orders)
        parts = [parse_logic(text, names, doubts, orders=orders) for text in where]
        return [main, *(x for part in parts for x in conjuncts(part))], doubts

    trees, doubts = parsed(frozenset())
    binders = [x for x in trees[0].find(Binder) if x.index_set]
    indices = {x.label: x.index_set or "" for x in binders}
    if unclear := [doubt for doubt in doubts if doubt.form is Form.ORDER]:
        known = {x: "Z" for x, found in inferred_sets(trees).items() if found.letter == "Z"}
        known |= declared_sets(trees[1:]) | indices
        trees, doubts = parsed({x.word for x in unclear if is_order(x, known.get(x.word))})
    reading, typed = reading_of(trees[0], trees[1:]), " ".join([statement, *where])
    if "e" in reading.constants and (match := _E_NOTATION.search(typed)):
        raise ClaimError(
            f"{match[0]} is ambiguous beside the constant e: "
            f"write {match[1]}*e{match[2]} or {match[1]}*10^({match[2]})"
        )
    refuse_doubtful(doubts, trees, indices | reading.sets, reading.constants)
    for x in reading.sets:
        is_indexed = any(x in node.body.free and x.endswith(f"_{node.label}") for node in binders)
        if x in reading.unstated or is_indexed:
            refuse_run_together(
                x, {*reading.sets, *reading.constants, *indices}, indices.keys(), typed
            )
    return reading


def read_part(text: str, variables: Set[str], *, logical: bool = False) -> Node:
    """An expression or a condition, in given variables alone."""
    doubts: list[Doubt] = []
    tree = (parse_logic if logical else parse_expression)(text, variables, doubts)
    constants = constants_among(tree.free, variables)
    refuse_doubtful(doubts, [tree], dict.fromkeys(variables, "R"), constants.keys())
    node = tree.replaced(constants)
    if unknown := [name for name in node.free if name not in variables]:
        raise ClaimError(f'unknown name {unknown[0]} in "{text}"')
    refuse_huge_numbers(node)
    return node
