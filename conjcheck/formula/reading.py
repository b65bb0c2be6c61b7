"""A statement with its conditions: which names are variables, and of which sets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from math import log2

from conjcheck.errors import ClaimError
from conjcheck.formula.ambiguity import is_order, refuse_doubtful, refuse_run_together
from conjcheck.formula.inference import inferred_bounds, inferred_sets, likely_integers
from conjcheck.formula.parser import Doubt, bare_names, call, parse_expression, parse_logic
from conjcheck.formula.printing import as_text
from conjcheck.formula.syntax import BINDERS, SETS, Node, conjuncts
from conjcheck.special.table import CONSTANT_NAMES

MOST_DIGITS = 10**7

_LOWER_CASE_CONSTANTS = {"e": "E", "i": "I"}
_E_NOTATION = re.compile(r"\b(\d+)e([+-]\d+)")
_LIKELY_MEANT = {"gamma": "EulerGamma", "phi": "GoldenRatio"}


@dataclass(frozen=True)
class Reading:
    statement: Node
    conditions: tuple[Node, ...]
    #: The set of each variable: Z, Q, R or C.
    sets: dict[str, str]
    #: What was assumed, for the output.
    remarks: tuple[str, ...]
    #: The variables whose set the author did not state, and those of them likely meant as integers.
    unstated: frozenset[str]
    likely_integers: frozenset[str]


def read(statement: str, where: Sequence[str]) -> Reading:
    names = set().union(*map(bare_names, [statement, *where]))

    def parsed(orders: Set[str]) -> tuple[list[Node], list[Doubt]]:
        doubts: list[Doubt] = []
        main = parse_logic(statement, names, doubts, is_statement=True, orders=orders)
        parts = [parse_logic(text, names, doubts, orders=orders) for text in where]
        return [main, *(x for part in parts for x in conjuncts(part))], doubts

    trees, doubts = parsed(frozenset())
    declared = _declared(trees[1:])
    if unclear := [doubt for doubt in doubts if doubt.kind == "order"]:
        known = {
            x: found.letter for x, found in inferred_sets(trees).items() if found.letter == "Z"
        }
        indices = (x for x in trees[0].walk() if x.kind in BINDERS)
        known |= declared | {x.label: "R" if x.kind == "Integral" else "Z" for x in indices}
        trees, doubts = parsed({x.word for x in unclear if is_order(x, known.get(x.word))})
    free = Node("and", tuple(trees)).free
    constants = _constants(free, declared.keys() | _used_as_variables(trees))
    typed = " ".join([statement, *where])
    if "e" in constants and (match := _E_NOTATION.search(typed)):
        raise ClaimError(
            f"{match[0]} is ambiguous beside the constant e: "
            f"write {match[1]}*e{match[2]} or {match[1]}*10^({match[2]})"
        )
    main, *conditions = (node.replaced(constants) for node in trees)
    inferred = inferred_sets([main, *conditions])
    unstated = [x for x in free if x not in constants and x not in declared]
    sets = {x: declared.get(x) or inferred.get(x, "C")[0] for x in free if x not in constants}
    binders = [node for node in main.walk() if node.kind in BINDERS]
    refuse_doubtful(
        doubts,
        trees,
        {x.label: "R" for x in binders if x.kind == "Integral"} | sets,
        constants.keys(),
    )
    bound = {node.label for node in binders}
    remarks = [
        f"{x} is read as the constant {_LOWER_CASE_CONSTANTS[x]}"
        for x in constants
        if x in _LOWER_CASE_CONSTANTS
    ]
    for x in sets:
        if x in unstated or any(
            x in node.parts[0].free and x.endswith(f"_{node.label}") for node in binders
        ):
            refuse_run_together(x, {*free, *bound}, bound, typed)
    for x in unstated:
        if x in inferred:
            kind = "an integer" if sets[x] == "Z" else "real"
            remarks.append(f"{x} is {kind}, as it is {inferred[x].reason}")
        else:
            hint = f" (the constant is {_LIKELY_MEANT[x]})" if x in _LIKELY_MEANT else ""
            remarks.append(f"{x} has no stated set, so it is complex{hint}")
    bounds = inferred_bounds(main, conditions, {x for x in unstated if sets[x] == "Z"})
    for text, (condition, reason) in {as_text(x[0]): x for x in bounds}.items():
        conditions.append(condition)
        remarks.append(f"{text} is assumed, {reason}")
    for node in (main, *conditions):
        _refuse_huge_numbers(node)
    likely = {x for x in likely_integers([main, *conditions]) if x in unstated and sets[x] != "Z"}
    return Reading(
        main, tuple(conditions), sets, tuple(remarks), frozenset(unstated), frozenset(likely)
    )


def read_part(text: str, variables: Set[str], *, logical: bool = False) -> Node:
    """An expression or a condition, in given variables alone."""
    doubts: list[Doubt] = []
    tree = (parse_logic if logical else parse_expression)(text, variables, doubts)
    constants = _constants(tree.free, variables)
    refuse_doubtful(doubts, [tree], dict.fromkeys(variables, "R"), constants.keys())
    node = tree.replaced(constants)
    if unknown := [name for name in node.free if name not in variables]:
        raise ClaimError(f'unknown name {unknown[0]} in "{text}"')
    _refuse_huge_numbers(node)
    return node


def _declared(conditions: Iterable[Node]) -> dict[str, str]:
    declared: dict[str, str] = {}
    for condition in conditions:
        if condition.kind == "in" and condition.parts[0].kind == "name":
            variable = condition.parts[0].label
            declared[variable] = min(condition.label, declared.get(variable, "C"), key=SETS.index)
    return declared


def _used_as_variables(trees: Sequence[Node]) -> set[str]:
    """The letters e, E, i and I where they can be no constants: in "e > 0" or "0 <= i <= n"."""
    letters = {*_LOWER_CASE_CONSTANTS, *_LOWER_CASE_CONSTANTS.values()}
    found = {x.label for x in trees[0].walk() if x.kind == "Derivative"}
    inferred = inferred_sets(trees)
    for condition in trees[1:]:
        named = [x for x in condition.free if x in letters or x not in CONSTANT_NAMES]
        if len(named) == 1:  # it would be a condition on nothing
            found.update(named)
        elif condition.kind in ("<", "<=", ">", ">="):
            found.update(x.label for x in condition.parts if x.label in ("i", "I"))
    return found | {x for x in ("e", "i") if inferred.get(x, "C")[0] == "Z"}


def _constants(names: Iterable[str], variables: Set[str]) -> dict[str, Node]:
    return {
        name: call(_LOWER_CASE_CONSTANTS.get(name, name))
        for name in names
        if name not in variables and (name in CONSTANT_NAMES or name in _LOWER_CASE_CONSTANTS)
    }


def _refuse_huge_numbers(node: Node) -> float | None:
    """A bound on log2 of a plain constant, such as 9^9^9, or None for anything else."""
    sizes = [_refuse_huge_numbers(part) for part in node.parts]
    known = [size for size in sizes if size is not None]
    if node.kind == "number":
        return log2(max(abs(int(node.label.p)), int(node.label.q)))
    if len(known) < len(sizes):
        return None
    if node.kind == "^":
        bits = known[0] * 2 ** min(known[1], 100)
    elif node.kind == "call" and node.label.name == "factorial":
        bits = known[0] * 2 ** min(known[0], 100)
    elif node.kind in ("+", "*", "/", "neg"):
        bits = sum(known) if node.kind == "*" else max(known) + log2(len(known))
    else:
        return None
    if bits > MOST_DIGITS * log2(10):
        raise ClaimError(
            f"a number in the formula is too large: the limit is {MOST_DIGITS:,} digits"
        )
    return bits
