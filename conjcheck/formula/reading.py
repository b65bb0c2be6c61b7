"""A statement with its conditions: which names are variables, and of which sets."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import count
from math import log2

from flint import fmpq

from conjcheck.arithmetic.values import UNIT
from conjcheck.errors import ClaimError
from conjcheck.formula.asymptotics.meaning import with_remainders
from conjcheck.formula.asymptotics.node import Asymptotic
from conjcheck.formula.bound_conditions import idle_conditions, with_conditions_on_indices
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.declarations import (
    Declared,
    declared_in,
    with_matrix_operations,
    with_objects,
)
from conjcheck.formula.definitions import Linker, Reference, definitions_from
from conjcheck.formula.entry_conditions import for_every_entry
from conjcheck.formula.families import (
    Entry,
    entries_in,
    for_every_index,
    is_a_range,
    is_about_whole_families,
    sizes_in,
    with_their_own_ranges,
)
from conjcheck.formula.inference import (
    LOWER_CASE_CONSTANTS,
    bounded_sides,
    constants_among,
    declared_sets,
    inferred_bounds,
    inferred_sets,
    likely_integers,
)
from conjcheck.formula.objects.matrix_values import InMatrices, MatrixOperation
from conjcheck.formula.resolution import (
    with_families,
    with_polynomial_moduli,
)
from conjcheck.formula.series.polynomial_congruences import PolynomialCongruent
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    And,
    Compare,
    Demand,
    Divide,
    Implies,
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
from conjcheck.formula.unclear_objects import notes_on_quantifiers, refuse_unclear_letters
from conjcheck.formula.ways import Tends, with_ways
from conjcheck.special.table import CONSTANT_NAMES

MOST_DIGITS = 10**7

_INDEX_LETTERS = ("i", "j", "k")
_USUAL_SEQUENCES = {"F": "fibonacci", "L": "lucas", "H": "harmonic", "B": "bernoulli"}
_USUAL_SEQUENCES |= {"C": "catalan", "E": "euler", "p": "prime"}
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
    #: Those of the remarks that say which set a variable was taken to lie in.
    remarks_on_sets: frozenset[str]
    #: The variables whose set the author did not state.
    unstated: frozenset[str]
    #: What the author may have taken for granted of them: n in Z, n >= 1, gamma = EulerGamma.
    granted: tuple[Logical, ...]
    #: The equations of the definitions that it uses.
    definitions: tuple[Node, ...]
    #: The names in `sets` that are families, each with its number of indices.
    families: dict[str, int]
    #: The integers on which the entries of its families and matrices depend.
    sizes: tuple[str, ...]
    #: The i of a condition on x[i], which holds for every index.
    indices: frozenset[str]
    #: Why a counterexample may rest on a slip in the conditions.
    doubt: str | None
    #: What may be meant as a condition, so that a point at which it fails refutes nothing.
    unsure: tuple[Logical, ...] = ()
    #: The conditions that declare matrices, permutations and partitions, as they were written.
    objects: tuple[Node, ...] = ()


def reading_of(
    statement: Node,
    where: Sequence[Node],
    definitions: Sequence[tuple[Reference, Node]] = (),
    variables: Set[str] = frozenset(),
) -> Reading:
    """From trees in which the constants are still names, whatever syntax they were typed in.

    `variables` are no constants, whatever they are called.
    """
    hypotheses: list[Node] = []
    while isinstance(statement, Implies) and statement.parts[0].free:
        hypotheses.append(statement.parts[0])  # so that the search goes where it is true
        statement = statement.parts[1]
    given: list[Node] = [x for condition in (*where, *hypotheses) for x in conjuncts(condition)]
    objects = declared_in(given)
    given = [x for x in given if x not in objects.spent]
    given = for_every_entry([_with_identities(x, objects) for x in given], statement, objects)
    statement = with_objects(_with_identities(statement, objects), objects)
    definitions = [
        (head, with_objects(body, _outside_of(head, objects))) for head, body in definitions
    ]
    trees, used, notes = _resolved(
        [statement, *given, *objects.on_entries, *objects.members.values()], definitions, variables
    )
    notes += objects.notes
    families, indices = _families(trees), _indices_of_conditions(trees[0], trees[1:])
    trees[1:] = with_their_own_ranges(trees[1:], indices)
    declared, free = declared_sets(trees[1:]), [x for x in And(*trees).free if x not in indices]
    constants = constants_among(free, declared.keys() | variables | _used_as_variables(trees))
    main, *conditions = (_logical(node.replaced(constants)) for node in trees)
    # What is said of single entries gives those their set, once the family is written out.
    on_families = [x for x in conditions if is_about_whole_families(x, conditions, indices)]
    as_names = [x.rewritten(_as_its_family) for x in (main, *on_families)]
    inferred = inferred_sets(as_names) | inferred_sets([main, *conditions])
    declared |= declared_sets(as_names[1:])
    names = [*(x for x in free if x not in constants and x not in objects.members), *families]
    sets = {x: declared.get(x) or inferred.get(x, "C")[0] for x in names}
    unstated = [x for x in sets if x not in declared]
    remarks = [
        f"{x} is read as the constant {LOWER_CASE_CONSTANTS[x]}"
        for x in constants
        if x in LOWER_CASE_CONSTANTS
    ]
    on_sets = [_remark(x, inferred, families) for x in unstated]
    remarks += [*notes, *on_sets]
    idle = [x for x in idle_conditions(main, conditions) if not isinstance(x, Member)]
    remarks += [f"{x.text()} restricts no variable of the statement" for x in idle]
    doubt = _doubt_of_a_slip(main, conditions, idle)
    remarks += dict.fromkeys(filter(None, map(_convention, main.walk())))
    remarks += notes_on_quantifiers(main, sets)
    refuse_unclear_letters(main, conditions, objects, unstated)
    plain_conditions = [x for x in conditions if not any(entries_in(x)) and not indices & {*x.free}]
    bounds = inferred_bounds(main, plain_conditions, {x for x in unstated if sets[x] != "C"})
    for text, (condition, reason) in {x[0].text(): x for x in bounds}.items():
        conditions.append(condition)
        remarks.append(f"{text} is assumed, {reason}")
    of_objects = {x for each in objects.spent for size in each.parts[1:] for x in size.free}
    for x in sorted(of_objects & sets.keys()):
        if (x, True) not in bounded_sides([c for c in conditions if c.free == (x,)]):
            conditions.append(Compare(Name(x), Numeral(UNIT), label=">="))
            remarks.append(f"{x} >= 1 is assumed, as it is a size")
    for node in (main, *conditions):
        refuse_huge_numbers(node)
    premises = [x.parts[0] for x in conditions if isinstance(x, Implies)]
    guards = And(*(x for x in (*conditions, *premises) if is_a_range(x, indices)))
    sizes = [*dict.fromkeys([*sizes_in(And(main, *conditions)), *guards.free])]
    sizes = [x for x in sizes if x not in indices]
    if wrong := [x for x in sizes if sets[x] != "Z"]:
        raise ClaimError(
            f'the entries of a family or a matrix depend on {wrong[0]}: state "{wrong[0]} in Z"'
        )
    plain = {x: sets[x] for x in unstated if x not in families and x not in sizes}
    return Reading(
        main,
        tuple(conditions),
        sets,
        frozenset(constants),
        tuple(remarks),
        frozenset(on_sets),
        frozenset(unstated),
        tuple(_granted(main, conditions, plain)),
        tuple(used),
        families,
        tuple(sizes),
        frozenset(indices),
        doubt,
        objects=tuple(objects.spent),
    )


def _outside_of(head: Reference, objects: Declared) -> Declared:
    """The argument of a definition hides a matrix of the same name."""
    return objects._replace(
        matrices={x: y for x, y in objects.matrices.items() if x not in head.free}
    )


def _with_identities(tree: Node, objects: Declared) -> Node:
    """Among square matrices of one size, I is the identity."""
    sizes = {
        size.text(): size
        for x in objects.spent
        if isinstance(x, InMatrices)
        for size in x.parts[1:]
    }
    if len(sizes) != 1 or "I" in objects.matrices:
        return tree
    ((text, size),) = sizes.items()
    return tree.replaced(
        dict.fromkeys(["I", f"I_{text}", f"I{text}"], MatrixOperation(size, label="eye"))
    )


def _indices_of_conditions(statement: Node, conditions: Sequence[Node]) -> set[str]:
    """The i of x[i] > 0, and of Sum(x[j], (j, 1, i)) > 0: it stands for every index."""
    found = {x for tree in conditions for entry in tree.find(Entry) for x in entry.free}
    found |= {x for tree in conditions for x in sizes_in(tree) if x in _INDEX_LETTERS}
    return (found & {*And(*conditions).free}) - {*statement.free}


def _doubt_of_a_slip(main: Node, conditions: Sequence[Node], idle: Sequence[Node]) -> str | None:
    """A condition on X may be meant for an x that has none."""
    restricted = And(*(x for x in conditions if not isinstance(x, Member))).free
    bound = {x for node in main.walk() for x in node.binds(0)}
    unrestricted = [x for x in main.free if x not in restricted]
    stray = [x for x in idle if bound.isdisjoint(x.free)]
    if not stray or not unrestricted:
        return None
    return (
        f"it fails, but {stray[0].text()} restricts no variable of the statement, and "
        f"{unrestricted[0]} has no condition: mend that condition, or leave it out"
    )


def bare_statement(
    statement: Node,
    definitions: Sequence[tuple[Reference, Node]],
    variables: Set[str],
    declarations: Sequence[Node] = (),
) -> Logical:
    """Return it ready to be evaluated, with nothing inferred. `declarations` name its matrices."""
    if declarations:
        statement = with_objects(statement, declared_in(declarations))
    (tree,), _, _ = _resolved([statement], definitions, variables)
    return _logical(tree.replaced(constants_among(tree.free, variables)))


def _resolved(
    trees: Sequence[Node], definitions: Sequence[tuple[Reference, Node]], variables: Set[str]
) -> tuple[list[Node], list[Node], list[str]]:
    """The trees with their families, definitions and remainders; the definitions used; notes."""
    heads, bodies = [x[0] for x in definitions], [x[1] for x in definitions]
    own: list[Set[str]] = [*(set() for _ in trees), *({*head.free} for head in heads)]
    defined = {head.name: len(head.parts) for head in heads}
    stated = {x for x, letter in declared_sets(trees[1:]).items() if "_" not in x} | variables
    every = with_families([*trees, *bodies], own, defined, stated)
    every = _with_families_apart(every, own)
    trees, equations = every[: len(trees)], list(zip(heads, every[len(trees) :], strict=True))
    wanted = [x.name for tree in trees for x in tree.find(Reference)]
    for name in wanted:
        uses = (
            x.name for head, body in equations if head.name == name for x in body.find(Reference)
        )
        wanted += [x for x in uses if x not in wanted]
    equations = [(head, body) for head, body in equations if head.name in wanted]
    indices = {x.label for x in trees[0].find(Repeated)} - {*trees[0].free}
    equations = [(head, _with_own_constants(head, body, indices)) for head, body in equations]
    free = {*trees[0].free, *(x for head, body in equations for x in {*body.free} - {*head.free})}
    (main, *bodies), conditions, notes = with_conditions_on_indices(
        [trees[0], *(body for _, body in equations)], trees[1:], free
    )
    equations = [(head, body) for (head, _), body in zip(equations, bodies, strict=True)]
    places = [x for x in conditions if isinstance(x, Tends)]
    linker = Linker(definitions_from(equations))
    main = with_remainders(with_matrix_operations(linker.linked(main)), places)
    conditions = [
        with_remainders(with_matrix_operations(linker.linked(x)))
        for x in conditions
        if x not in places
    ]
    if mere := [x for x in And(main, *conditions).free if defined.get(x)]:
        raise ClaimError(f"{mere[0]} is defined as a function, and stands here without arguments")
    main = with_polynomial_moduli(main, {*And(*conditions).free})
    main, conditions, ways = with_ways(main, conditions)
    general = [for_every_index(x, main) for x in conditions]
    pairs = zip(conditions, general, strict=True)
    notes += [f"{old.text()} is taken for every index" for old, new in pairs if new is not old]
    used: list[Node] = [Compare(*equation, label="=") for equation in equations]
    return [main, *general], used, [*dict.fromkeys([*notes, *ways])]


def _with_own_constants(head: Reference, body: Node, indices: Set[str]) -> Node:
    """A sum over i or e must not capture the constant of that name inside a definition."""
    exponentials = [
        x
        for x in body.walk()
        if x.calls("exp") or (isinstance(x, Power) and x.parts[0].label == "e")
    ]
    for name in (x for x in LOWER_CASE_CONSTANTS if x in indices & {*body.free} - {*head.free}):
        if not any(name in x.free for x in exponentials):
            raise ClaimError(
                f"in the definition of {head.name}, {name} may be the constant or the index of a "
                f"sum: write {LOWER_CASE_CONSTANTS[name]} for the one, or make it an argument"
            )
        body = body.replaced({name: call(LOWER_CASE_CONSTANTS[name])})
    return body


def _with_families_apart(trees: list[Node], own: Sequence[Set[str]]) -> list[Node]:
    """Beside a variable x, the family of x_i is called xs."""
    names = {x for tree, bound in zip(trees, own, strict=True) for x in tree.free if x not in bound}
    labels = {x.label for tree in trees for x in tree.find(Entry)}
    shared = labels & {*trees[0].free}

    def renamed(node: Node) -> Node:
        if not isinstance(node, Entry) or node.label not in shared:
            return node
        choices = (node.label + "s" * k for k in count(1))
        return Entry(*node.parts, label=next(x for x in choices if x not in names | labels))

    return [tree.rewritten(renamed) for tree in trees]


def _families(trees: Sequence[Node]) -> dict[str, int]:
    found: dict[str, int] = {}
    for entry in entries_in(And(*trees)):
        if found.setdefault(entry.label, len(entry.parts)) != len(entry.parts):
            raise ClaimError(f"{entry.label} has different numbers of indices")
    conditioned = {x.label for tree in trees[1:] for x in tree.find(Entry)}
    for name in found:
        if name in And(*trees).free:
            raise ClaimError(f"{name} is a family: write its condition with an index, as {name}[i]")
        if name in _USUAL_SEQUENCES and name not in conditioned:
            raise ClaimError(
                f"{name}[...] may be a known sequence: give it with define, as "
                f'"{name}(n) = {_USUAL_SEQUENCES[name]}(n)", or declare "{name}[i] in C"'
            )
    return found


def _as_its_family(node: Node) -> Node:
    return Name(node.label) if isinstance(node, Entry) else node


def _convention(node: Node) -> str | None:
    if isinstance(node, Asymptotic):
        way, point = node.label, node.point.text()
        note = f"the remainder is taken as {way.variable} tends to {point}"
        if way.is_along_integers:
            return f"{note} through the integers"
        if point == "0" and any(x.is_estimated for x in node.find(Repeated)):
            return f"{note}, and an infinite sum as a formal series where it is one"
        return note
    if isinstance(node, PolynomialCongruent):
        return f"the congruence is one of rational functions of {node.label}"
    return None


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


def _remark(variable: str, inferred: Mapping[str, Demand], families: Collection[str]) -> str:
    if variable in families:
        kind = {"Z": "integer", "Q": "rational", "R": "real"}.get(
            inferred.get(variable, "C")[0], "complex"
        )
        return f"{variable}[...] is a family of {kind} unknowns"
    hint = f" (the constant is {_LIKELY_MEANT[variable]})" if variable in _LIKELY_MEANT else ""
    if variable in inferred:
        letter, reason = inferred[variable]
        kind = {"Z": "an integer", "Q": "rational", "R": "real"}[letter]
        return f"{variable} is {kind}, as it is {reason}{hint}"
    return f"{variable} has no stated set, so it is complex{hint}"


def _used_as_variables(trees: Sequence[Node]) -> set[str]:
    """The letters e, E, i and I where they can be no constants: in "e > 0" or "0 <= i <= n"."""
    letters = {*LOWER_CASE_CONSTANTS, *LOWER_CASE_CONSTANTS.values()}
    found = {x.label for x in trees[0].walk() if isinstance(x, Derivative)}
    inferred = inferred_sets(trees)
    for condition in trees[1:]:
        named = [x for x in condition.free if x in letters or x not in CONSTANT_NAMES]
        if len(named) == 1 and not any(entries_in(condition)):  # or it would restrict nothing
            found.update(named)
        elif condition.relation in ORDERINGS:
            found.update(x.label for x in condition.parts if x.label in ("i", "I"))
    return found | {x for x in ("e", "i") if inferred.get(x, "C")[0] == "Z"}


def refuse_huge_numbers(node: Node) -> float | None:
    """A bound on log2 of a plain constant, such as 9^9^9, or None for anything else."""
    sizes = [refuse_huge_numbers(part) for part in node.parts]
    known = [size for size in sizes if size is not None]
    if isinstance(node, Numeral) and type(node.label) is fmpq:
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
