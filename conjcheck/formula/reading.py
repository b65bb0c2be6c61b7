"""A statement with its conditions: which names are variables, and of which sets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from math import log2

from conjcheck.arithmetic.values import UNIT
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.inference import (
    bounded_sides,
    inferred_bounds,
    inferred_sets,
    likely_integers,
)
from conjcheck.formula.tree import (
    ORDERINGS,
    SETS,
    Add,
    And,
    Compare,
    Demand,
    Divide,
    Logical,
    Member,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    call,
    conjuncts,
)
from conjcheck.special.table import CONSTANT_NAMES

MOST_DIGITS = 10**7

_LOWER_CASE_CONSTANTS = {"e": "E", "i": "I"}
_LIKELY_MEANT = {"gamma": "EulerGamma", "phi": "GoldenRatio"}


@dataclass(frozen=True)
class Reading:
    statement: Logical
    conditions: tuple[Logical, ...]
    #: The set of each variable: Z, Q, R or C.
    sets: dict[str, str]
    #: The names that were read as constants.
    constants: frozenset[str]
    #: What was assumed, for the output.
    remarks: tuple[str, ...]
    #: The variables whose set the author did not state.
    unstated: frozenset[str]
    #: What the author may have taken for granted of them: n in Z, n >= 1, gamma = EulerGamma.
    granted: tuple[Logical, ...]


def reading_of(statement: Node, where: Sequence[Node]) -> Reading:
    """From trees in which the constants are still names, whatever syntax they were typed in."""
    trees = [statement, *(x for condition in where for x in conjuncts(condition))]
    declared, free = declared_sets(trees[1:]), And(*trees).free
    constants = constants_among(free, declared.keys() | _used_as_variables(trees))
    main, *conditions = (_logical(node.replaced(constants)) for node in trees)
    inferred = inferred_sets([main, *conditions])
    sets = {x: declared.get(x) or inferred.get(x, "C")[0] for x in free if x not in constants}
    unstated = [x for x in sets if x not in declared]
    remarks = [
        f"{x} is read as the constant {_LOWER_CASE_CONSTANTS[x]}"
        for x in constants
        if x in _LOWER_CASE_CONSTANTS
    ]
    remarks += [_remark(x, inferred) for x in unstated]
    bounds = inferred_bounds(main, conditions, {x for x in unstated if sets[x] != "C"})
    for text, (condition, reason) in {x[0].text(): x for x in bounds}.items():
        conditions.append(condition)
        remarks.append(f"{text} is assumed, {reason}")
    for node in (main, *conditions):
        refuse_huge_numbers(node)
    granted = _granted(main, conditions, {x: sets[x] for x in unstated})
    return Reading(
        main,
        tuple(conditions),
        sets,
        frozenset(constants),
        tuple(remarks),
        frozenset(unstated),
        tuple(granted),
    )


def _granted(
    main: Node, conditions: Sequence[Node], unstated: Mapping[str, str]
) -> Iterator[Logical]:
    counting, bounded = likely_integers([main, *conditions]), bounded_sides(conditions)
    for x, letter in unstated.items():
        if x in _LIKELY_MEANT and not any(x in condition.free for condition in conditions):
            yield Compare(Name(x), call(_LIKELY_MEANT[x]), label="=")
        elif x in counting or letter == "Z":
            yield from [Member(Name(x), label="Z")] * (letter != "Z")
            yield from [Compare(Name(x), Numeral(UNIT), label=">=")] * ((x, True) not in bounded)


def _logical(node: Node) -> Logical:
    assert isinstance(node, Logical)
    return node


def _remark(variable: str, inferred: Mapping[str, Demand]) -> str:
    hint = f" (the constant is {_LIKELY_MEANT[variable]})" if variable in _LIKELY_MEANT else ""
    if variable in inferred:
        letter, reason = inferred[variable]
        return f"{variable} is {'an integer' if letter == 'Z' else 'real'}, as it is {reason}{hint}"
    return f"{variable} has no stated set, so it is complex{hint}"


def declared_sets(conditions: Iterable[Node]) -> dict[str, str]:
    declared: dict[str, str] = {}
    for condition in conditions:
        if isinstance(condition, Member) and isinstance(condition.parts[0], Name):
            variable = condition.parts[0].label
            declared[variable] = min(condition.label, declared.get(variable, "C"), key=SETS.index)
    return declared


def _used_as_variables(trees: Sequence[Node]) -> set[str]:
    """The letters e, E, i and I where they can be no constants: in "e > 0" or "0 <= i <= n"."""
    letters = {*_LOWER_CASE_CONSTANTS, *_LOWER_CASE_CONSTANTS.values()}
    found = {x.label for x in trees[0].walk() if isinstance(x, Derivative)}
    inferred = inferred_sets(trees)
    for condition in trees[1:]:
        named = [x for x in condition.free if x in letters or x not in CONSTANT_NAMES]
        if len(named) == 1:  # it would be a condition on nothing
            found.update(named)
        elif condition.relation in ORDERINGS:
            found.update(x.label for x in condition.parts if x.label in ("i", "I"))
    return found | {x for x in ("e", "i") if inferred.get(x, "C")[0] == "Z"}


def constants_among(names: Iterable[str], variables: Set[str]) -> dict[str, Node]:
    return {
        name: call(_LOWER_CASE_CONSTANTS.get(name, name))
        for name in names
        if name not in variables and (name in CONSTANT_NAMES or name in _LOWER_CASE_CONSTANTS)
    }


def refuse_huge_numbers(node: Node) -> float | None:
    """A bound on log2 of a plain constant, such as 9^9^9, or None for anything else."""
    sizes = [refuse_huge_numbers(part) for part in node.parts]
    known = [size for size in sizes if size is not None]
    if isinstance(node, Numeral):
        return log2(max(abs(int(node.label.p)), int(node.label.q)))
    if len(known) < len(sizes):
        return None
    if isinstance(node, Power):
        bits = known[0] * 2 ** min(known[1], 100)
    elif node.calls("factorial"):
        bits = known[0] * 2 ** min(known[0], 100)
    elif isinstance(node, Add | Multiply | Divide | Negate):
        bits = sum(known) if isinstance(node, Multiply) else max(known) + log2(len(known))
    else:
        return None
    if bits > MOST_DIGITS * log2(10):
        raise ClaimError(
            f"a number in the formula is too large: the limit is {MOST_DIGITS:,} digits"
        )
    return bits
