"""From plain text to a reading."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from itertools import pairwise

from conjcheck.errors import ClaimError
from conjcheck.formula.asymptotics.meaning import with_remainders
from conjcheck.formula.definitions import Reference
from conjcheck.formula.inference import constants_among, declared_sets, inferred_sets
from conjcheck.formula.objects.finite_sets import InSet
from conjcheck.formula.objects.matrix_values import InMatrices
from conjcheck.formula.plain.ambiguity import is_order, refuse_doubtful, refuse_run_together
from conjcheck.formula.plain.lexer import FormulaError, Token, tokenise
from conjcheck.formula.plain.parser import (
    Doubt,
    Form,
    Names,
    bare_names,
    object_names,
    parse_expression,
    parse_logic,
)
from conjcheck.formula.reading import (
    Reading,
    reading_of,
    refuse_huge_numbers,
)
from conjcheck.formula.tree import Binder, Node, conjuncts

_E_NOTATION = re.compile(r"\b(\d+)e([+-]\d+)")


def read(
    statement: str | Node,
    where: Sequence[str | Node],
    define: Sequence[str | tuple[Reference, Node]] = (),
    variables: Set[str] = frozenset(),
    shared: Sequence[str] = (),
) -> Reading:
    """Parts that are trees already were read from elsewhere, as were the `variables`.

    The `shared` definitions count where a name is used, and `define` does not give it anew.
    """
    texts = [x for x in (statement, *where) if isinstance(x, str)]
    typed_out = [x for x in define if isinstance(x, str)]
    given = [x for x in define if not isinstance(x, str)]
    sides = _needed([*map(halves, typed_out)], [*map(halves, shared)], texts)
    defined = {head.name: len(head.parts) for head, _ in (*sides, *given)}
    bare = set().union(variables, *map(bare_names, texts)) - {x for x in defined if defined[x]}

    bare |= {x for tree in (statement, *where) if isinstance(tree, Node) for x in tree.free}

    objects = set().union(*map(object_names, [*texts, *(body for _, body in sides)]))
    objects |= {x.parts[0].text() for x in where if isinstance(x, InSet | InMatrices)}

    def parsed(orders: Set[str]) -> tuple[list[Node], list[tuple[Reference, Node]], list[Doubt]]:
        doubts: list[Doubt] = []

        def logic(text: str | Node) -> Node:
            if not isinstance(text, str):
                return text
            others = set().union(*(bare_names(x) for x in texts if x is not text))
            names = Names(bare, defined, orders, others, objects)
            return parse_logic(text, names, doubts, is_statement=text is statement)

        equations = [
            (
                head,
                parse_expression(
                    body, Names(bare | {*head.free}, defined, orders, {*head.free}, objects), doubts
                ),
            )
            for head, body in sides
        ]
        main, *parts = map(logic, (statement, *where))
        return [main, *(x for part in parts for x in conjuncts(part))], equations + given, doubts

    trees, equations, doubts = parsed(frozenset())
    binders = [
        x
        for tree in (trees[0], *(x[1] for x in equations))
        for x in tree.find(Binder)
        if x.index_set
    ]
    indices = {x.label: x.index_set or "" for x in binders}
    if unclear := [doubt for doubt in doubts if doubt.form is Form.ORDER]:
        known = {x: "Z" for x, found in inferred_sets(trees).items() if found.letter == "Z"}
        known |= declared_sets(trees[1:]) | indices
        trees, equations, doubts = parsed(
            {x.word for x in unclear if is_order(x, known.get(x.word))}
        )
    reading, typed = (
        reading_of(trees[0], trees[1:], equations, variables),
        " ".join([*texts, *typed_out]),
    )
    if "e" in reading.constants and (match := _E_NOTATION.search(typed)):
        raise ClaimError(
            f"{match[0]} is ambiguous beside the constant e: "
            f"write {match[1]}*e{match[2]} or {match[1]}*10^({match[2]})"
        )
    refuse_doubtful(
        doubts, [*trees, *(x[1] for x in equations)], indices | reading.sets, reading.constants
    )
    typed_names = {x.text for text in (*texts, *typed_out) for x in tokens_in(text)}
    for x in reading.sets:
        if x in reading.unstated and x in typed_names:
            refuse_run_together(
                x, {*reading.sets, *reading.constants, *indices}, indices.keys(), typed
            )
    return reading


def _needed(
    own: list[tuple[Reference, str]], shared: list[tuple[Reference, str]], texts: Sequence[str]
) -> list[tuple[Reference, str]]:
    """A file's f(x) must not turn the variable f of another claim into a function."""
    found, pending = list(own), [*texts, *(body for _, body in own)]
    for text in pending:
        tokens = [x for x in pairwise(tokenise(text)) if x[0].kind == "name"]
        called = {x.text for x, after in tokens if after.kind in ("(", "[")}
        called |= {
            re.sub("_.*|[0-9]+$", "", x.text) for x, _ in tokens if re.search("[_0-9]", x.text)
        }
        bare, known = {x.text for x, _ in tokens}, {head.name for head, _ in found}
        new = [x for x in shared if x[0].name in (called if x[0].parts else bare) - known]
        found += new
        pending += (body for _, body in new)
    return found


def tokens_in(text: str) -> list[Token]:
    """Of a formula or a definition."""
    return tokenise(text.replace(":=", " =").replace("≔", "="))


def halves(text: str) -> tuple[Reference, str]:
    """The left side of a definition, and its text with that blanked out, to keep the columns."""
    match = re.search(r":=|≔|(?<![<>!=])=(?![=>])", text)
    left = text[: match.start()] if match else ""
    if match is None or (first := tokenise(left)[0]).kind != "name":
        raise FormulaError("write a definition as f(n) = ..., or c = ...", text, 0)
    name, _, index = first.text.partition("_")
    is_bare = len(tokenise(left)) == 2
    if is_bare and "_" in left and (lowered := re.fullmatch(r"([A-Za-z]+)_?(\w+)", first.text)):
        name, left = lowered[1], f"{lowered[1]}({lowered[2]})"  # a_n and a_0
    elif is_bare:
        return Reference(label=first.text), " " * match.end() + text[match.end() :]
    head = parse_expression(
        left, Names(defined={name if not index or is_bare else first.text: 1}), []
    )
    if not isinstance(head, Reference):
        raise FormulaError("write a definition as f(n) = ..., or c = ...", text, 0)
    return head, " " * match.end() + text[match.end() :]


def read_part(text: str, variables: Set[str], *, logical: bool = False) -> Node:
    """An expression or a condition, in given variables alone."""
    doubts: list[Doubt] = []
    tree = (parse_logic if logical else parse_expression)(text, Names(variables), doubts)
    constants = constants_among(tree.free, variables)
    refuse_doubtful(doubts, [tree], dict.fromkeys(variables, "R"), constants.keys())
    node = with_remainders(tree).replaced(constants)
    if unknown := [name for name in node.free if name not in variables]:
        raise ClaimError(f'unknown name {unknown[0]} in "{text}"')
    refuse_huge_numbers(node)
    return node
