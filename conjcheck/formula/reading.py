"""A statement with its conditions: which names are variables, and of which sets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from math import log2

from conjcheck.errors import ClaimError
from conjcheck.formula.parser import bare_names, call, parse_expression, parse_logic
from conjcheck.formula.syntax import BINDERS, GREEK, SETS, Node, conjuncts
from conjcheck.formula.table import CONSTANT_NAMES, ROWS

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


def read(statement: str, where: Sequence[str]) -> Reading:
    names = set().union(*map(bare_names, [statement, *where]))
    main = parse_logic(statement, names, is_statement=True)
    conditions = [part for text in where for part in conjuncts(parse_logic(text, names))]
    declared: dict[str, str] = {}
    for condition in conditions:
        if condition.kind == "in" and condition.parts[0].kind == "name":
            variable = condition.parts[0].label
            declared[variable] = min(condition.label, declared.get(variable, "C"), key=SETS.index)
    # In "0 <= i <= n" or "diff(f, e)", the letter is no constant.
    ordered = [c.parts for c in conditions if c.kind in ("<", "<=", ">", ">=")]
    variables = declared.keys() | {x.label for x in main.walk() if x.kind == "Derivative"}
    variables |= {
        x.label for sides in ordered for x in sides if x.kind == "name" and x.label == "i"
    }
    free = Node("and", (main, *conditions)).free
    constants = _constants(free, variables)
    remarks = [
        f"{x} is read as the constant {_LOWER_CASE_CONSTANTS[x]}"
        for x in constants
        if x in _LOWER_CASE_CONSTANTS
    ]
    if "e" in constants and (match := _E_NOTATION.search(" ".join([statement, *where]))):
        raise ClaimError(
            f"{match[0]} is ambiguous beside the constant e: "
            f"write {match[1]}*e{match[2]} or {match[1]}*10^({match[2]})"
        )
    main, *conditions = (node.replaced(constants) for node in (main, *conditions))
    sets = {name: declared.get(name, "C") for name in free if name not in constants}
    bound = {node.label for node in main.walk() if node.kind in BINDERS}
    for name in sets:
        if name not in declared:
            _refuse_run_together(name, {*free, *bound, "pi"})
            hint = f" (the constant is {_LIKELY_MEANT[name]})" if name in _LIKELY_MEANT else ""
            remarks.append(f"{name} has no stated set, so it is complex{hint}")
    for node in (main, *conditions):
        _refuse_huge_numbers(node)
    return Reading(main, tuple(conditions), sets, tuple(remarks))


def read_part(text: str, variables: Set[str], *, logical: bool = False) -> Node:
    """An expression or a condition, in given variables alone."""
    node = parse_logic(text, variables) if logical else parse_expression(text, variables)
    node = node.replaced(_constants(node.free, variables))
    if unknown := [name for name in node.free if name not in variables]:
        raise ClaimError(f'unknown name {unknown[0]} in "{text}"')
    _refuse_huge_numbers(node)
    return node


def _constants(names: Iterable[str], variables: Set[str]) -> dict[str, Node]:
    return {
        name: call(_LOWER_CASE_CONSTANTS.get(name, name))
        for name in names
        if name not in variables and (name in CONSTANT_NAMES or name in _LOWER_CASE_CONSTANTS)
    }


def _refuse_run_together(name: str, known: Set[str]) -> None:
    """Taking the xy of 2xy for a new variable would refute a true claim."""
    others = (known | _LOWER_CASE_CONSTANTS.keys() if len(name) == 2 else known) - {name}
    reading = None
    if name.lower() in GREEK.split():
        return
    if name in ROWS:
        reading = ROWS[name][0].signature
    elif pieces := _split(name, others):
        reading = "*".join(pieces)
    else:
        for function in ROWS.keys() - CONSTANT_NAMES:
            if name.startswith(function) and name.removeprefix(function) in others:
                reading = f"{function}({name.removeprefix(function)})"
    if reading:
        raise ClaimError(
            f'{name} is ambiguous: write {reading}, or declare a variable with "{name} in C"'
        )


def _split(name: str, pieces: Set[str]) -> list[str] | None:
    found: dict[int, list[str]] = {0: []}
    for start in range(len(name)):
        for piece in sorted(pieces) if start in found else ():
            if name.startswith(piece, start):
                found.setdefault(start + len(piece), [*found[start], piece])
    return found.get(len(name))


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
