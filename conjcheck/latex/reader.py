"""From the texts of a claim, each in LaTeX or plain, to its reading."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice, product

from conjcheck.errors import ClaimError
from conjcheck.formula.arbitrary import (
    MOST_ARGUMENTS,
    coefficients_of,
    declaration_in,
    is_a_coefficient,
    refuse_properties,
    sets_of_arguments,
    stand_in,
)
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import bounded_sides, constants_among
from conjcheck.formula.plain import reader as plain
from conjcheck.formula.plain.lexer import LONGEST_TEXT, FormulaError
from conjcheck.formula.plain.parser import Names, bare_names, parse_logic
from conjcheck.formula.reading import Reading
from conjcheck.formula.tree import And, Name, Node, Numeral, Piecewise, conjuncts
from conjcheck.formula.unrolling import Unroller
from conjcheck.latex import letters, matrices
from conjcheck.latex.atoms import Atom, Unreadable, atoms_of, solid, split_at
from conjcheck.latex.expressions import Parser
from conjcheck.latex.layout import parts_of
from conjcheck.latex.relations import Relations
from conjcheck.latex.setting import ROUNDED
from conjcheck.latex.tokens import tokens_of

#: In LaTeX these are letters like any other.
NO_CONSTANTS = {"E", "I"}
_SMALL_INTEGERS, _MOST_TRIED = range(-3, 4), 400


def is_latex(text: str) -> bool:
    return "\\" in text


def read(
    statement: str,
    where: Sequence[str],
    define: Sequence[str],
    shared: Sequence[str],
    *,
    latex: bool,
) -> Reading:
    """With `latex`, the statement is LaTeX though it has no backslash."""
    declared = [x for x in map(declaration_in, where) if x is not None]
    if not declared:
        return _read(statement, where, define, shared, latex=latex)
    where = [x for x in where if declaration_in(x) is None]
    names = [next(iter(bare_names(name)), name) for each in declared for name in each.names]
    reals = (name for each in declared if each.is_real for name in each.names)
    where += (f"{', '.join(coefficients_of(name))} in R" for name in reals)
    errors = []
    # How many arguments each takes shows only when the claim is read.
    for arities in product(range(1, MOST_ARGUMENTS + 1), repeat=len(names)):
        stand_ins = [*map(stand_in, names, arities)]
        try:
            reading = _read(statement, where, [*define, *stand_ins], shared, latex=latex)
        except ClaimError as error:
            errors.append(error)
            if len(errors) > _MOST_TRIED:
                break
        else:
            refuse_properties(reading, names)
            if sets := sets_of_arguments(reading, declared):
                where += sets
                reading = _read(statement, where, [*define, *stand_ins], shared, latex=latex)
            return _with_a_note_on(names, reading)
    raise errors[0]


def _with_a_note_on(functions: Sequence[str], reading: Reading) -> Reading:
    if idle := [x for x in functions if coefficients_of(x)[0] not in reading.sets]:
        raise ClaimError(f"{idle[0]} is declared as a function, and the claim does not use it")
    notes = [
        f"{x} is arbitrary, and is tried as smooth functions with the coefficients c0_{x}, …"
        for x in functions
    ]
    kept = [x for x in reading.remarks if not is_a_coefficient(x.partition(" ")[0])]
    return replace(reading, remarks=(*notes, *kept))


def _read(
    statement: str,
    where: Sequence[str],
    define: Sequence[str],
    shared: Sequence[str],
    *,
    latex: bool,
) -> Reading:
    texts = [statement, *where, *define, *shared]
    atoms = {
        text: _atoms(text) for text in texts if is_latex(text) or (latex and text is statement)
    }
    if not atoms:
        return plain.read(statement, where, define, shared=shared)
    used = {
        x.text
        for text in (statement, *where, *define)
        if text in atoms
        for atom in atoms[text]
        for x in atom.walk()
    }
    heads = {text: _head(text, atoms) for text in (*shared, *define)}
    own = {heads[text].name for text in define}
    others = set().union(*(_names(x) for x in (statement, *where, *define) if x not in atoms))
    wanted = [text for text in shared if heads[text].name in (used | others) - own]
    for text in wanted:
        inside = (
            {x.text for atom in atoms[text] for x in atom.walk()} if text in atoms else _names(text)
        )
        wanted += [x for x in shared if x not in wanted and heads[x].name in inside - own]
    defined = {heads[text].name: len(heads[text].parts) for text in (*wanted, *define)}
    variables = set().union(*(bare_names(x) for x in (statement, *where) if x not in atoms))
    relations = Relations(
        [x for text in (statement, *where) for x in atoms.get(text, ())], defined, variables
    )
    relations.setting.matrices = _matrices_in(statement, where, atoms)
    main: str | Node = statement
    unsure: list[int] = []
    assumed: list[Node] = []
    conditions: list[str | Node] = [x for x in where if x not in atoms]
    if statement in atoms:
        with _located(statement):
            said = relations.said_by(atoms[statement])
        main = said.claims[0] if len(said.claims) == 1 else And(*said.claims)
        assumed = relations.setting.assumed_of(said.claims)
        conditions += [*said.conditions, *assumed]
        links = conjuncts(main)
        unsure = [links.index(link) for x in said.unsure for link in conjuncts(x)]
    for text in (x for x in where if x in atoms):
        with _located(text):
            conditions += relations.conditions(atoms[text])
    equations: list[str | tuple[Reference, Node]] = []
    for text in (*wanted, *define):
        with _located(text):
            equations.append(
                definition(atoms[text], defined, relations.setting.variables)
                if text in atoms
                else text
            )
    trees = [
        x
        for x in (main, *conditions, *(y[1] for y in equations if not isinstance(y, str)))
        if isinstance(x, Node)
    ]
    families = families_in(trees)
    reading = plain.read(
        main if isinstance(main, str) else with_plain_names(main, families),
        [x if isinstance(x, str) else with_plain_names(x, families) for x in conditions],
        [x if isinstance(x, str) else (x[0], with_plain_names(x[1], families)) for x in equations],
        used & NO_CONSTANTS,
    )
    notes = sorted(relations.setting.notes | relations.setting.doubts - {ROUNDED})
    for test in assumed:
        _refuse_a_narrowed_range(test, reading)
    possible = [with_plain_names(x, families) for x in relations.setting.possible]
    possible = [x.replaced(constants_among(x.free, reading.sets.keys())) for x in possible]
    tests = [conjuncts(reading.statement)[k] for k in unsure] + conjuncts(And(*possible))
    return replace(reading, remarks=(*notes, *reading.remarks), unsure=tuple(tests))


def _matrices_in(
    statement: str, where: Sequence[str], atoms: Mapping[str, Sequence[Atom]]
) -> Mapping[str, Node]:
    """Find the declarations of matrices first, as they decide how the rest is read."""
    found: list[Node] = []
    tails = [part.conditions for part in parts_of(atoms.get(statement, ()))]
    for tail in (*tails, *(atoms[x] for x in where if x in atoms)):
        for piece in _up_to_each_set(tail):
            with suppress(ClaimError):  # it is reported when the condition has its turn
                found += Relations(piece, {}).conditions(piece)
    for text in (x for x in where if x not in atoms and "Matrices" in x):
        found.append(parse_logic(text, Names(), []))
    return matrices.declared_among(found)


def _up_to_each_set(atoms: Sequence[Atom]) -> list[Sequence[Atom]]:
    """Later conditions may need to know what is a matrix, so they are cut off."""
    ends = [k + 1 for k, atom in enumerate(atoms) if any(x.kind == "set" for x in atom.walk())]
    return [atoms[:end] for end in ends]


def _refuse_a_narrowed_range(assumed: Node, reading: Reading) -> None:
    """A sum over all k of binomial(n, k) ends at n only if n ≥ 0, which a stated range may deny."""
    own = [x for x in reading.conditions if x.relation and {*x.free} <= {*assumed.free}]
    own = [x for x in own if x.text() != assumed.text()]
    if not {*assumed.free} <= {name for name, is_low in bounded_sides(own) if is_low}:
        return
    for values in islice(product(_SMALL_INTEGERS, repeat=len(assumed.free)), _MOST_TRIED):
        at = Unroller(dict(zip(assumed.free, values, strict=True)))
        if at.admits(own) and not at.is_true(assumed, at.sizes):
            raise ClaimError(
                f"a sum with no range has an end only where {assumed.text()}: write its range"
            )


def _names(text: str) -> set[str]:
    return {token.text for token in plain.tokens_in(text)}


def _atoms(text: str) -> list[Atom]:
    if len(text) > LONGEST_TEXT:
        raise FormulaError(f"a formula may have {LONGEST_TEXT:,} characters", text, LONGEST_TEXT)
    with _located(text):
        return atoms_of(tokens_of(text))


@contextmanager
def _located(text: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise FormulaError(str(error), text, min(error.position, len(text))) from None


def _head(text: str, atoms: Mapping[str, Sequence[Atom]]) -> Reference:
    if text not in atoms:
        return plain.halves(text)[0]
    with _located(text):
        return head_of(split_at(atoms[text], "=", ":=")[0])


def head_of(atoms: Sequence[Atom]) -> Reference:
    """The left side of a definition: f(x), a_n, P_n^{(a)}(x), or a binomial with a script."""
    first, *rest = solid(atoms) or [Atom("op", "", 0)]
    while first.kind == "group" and len(inside := solid(first.parts[0])) == 1:
        first = replace(inside[0], sub=first.sub or inside[0].sub, sup=first.sup or inside[0].sup)
    first = letters.labelled(first)
    parser, raised = Parser([], Relations(atoms, {}).setting), solid(first.sup or ())
    is_a_parameter = bool(first.sub and rest) and [x.kind for x in raised] == ["letter"]
    is_symbol = first.kind in ("letter", "word") and (
        not raised or raised[0].is_fence("()") or is_a_parameter
    )
    is_binomial = first.kind == "binom" and (letters.binomial_name(first) != "choose")
    has_bracket = len(rest) == 1 and rest[0].is_fence("()") and rest[0].is_bare
    if not (is_symbol or is_binomial) or first.primes or (rest and not has_bracket):
        raise Unreadable("write a definition as f(n) = ..., a_n = ... or c = ...", first.position)
    arguments = [*map(parser.inner, first.parts), *letters.indices(parser, first.sub)]
    arguments += parser.arguments(
        raised[0].parts[0] if [x.text for x in raised] == ["()"] else raised
    )
    arguments += parser.arguments(rest[0].parts[0]) if rest else []
    return Reference(*arguments, label=letters.binomial_name(first) if is_binomial else first.text)


def definition(
    atoms: Sequence[Atom], defined: Mapping[str, int | None], variables: Set[str]
) -> tuple[Reference, Node]:
    """A condition after it says where it applies."""
    parts = parts_of(atoms)
    sides: list[list[Atom]] = [*split_at(parts[0].claim if parts else [], "=", ":="), []]
    left, right, *more = sides
    if extra := [x for part in (*more, *(x.claim for x in parts[1:])) for x in part]:
        raise Unreadable("give each equation of a definition by itself", extra[0].position)
    head = head_of(left)
    relations = Relations(right, defined, {*variables, *head.free})
    body, tests = relations.expression(right), relations.conditions(parts[0].conditions)
    return head, Piecewise.of([(body, And(*tests))]) if tests else body


def families_in(trees: Iterable[Node]) -> set[str]:
    return {
        x.label
        for tree in trees
        for x in tree.find(Entry)
        if not all(isinstance(y, Numeral) for y in x.parts)
    }


def with_plain_names(tree: Node, families: Set[str]) -> Node:
    """x_1 is a variable like any other, unless an x_i makes a family of them."""

    def convert(node: Node) -> Node:
        if not isinstance(node, Entry) or node.label in families:
            return node
        return Name(node.label + "_".join(part.text() for part in node.parts))

    return tree.rewritten(convert)
