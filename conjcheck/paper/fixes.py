"""The small edits by which a misprint differs from what was meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, whole
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.limits.node import Limit
from conjcheck.formula.tree import (
    Add,
    Binder,
    Call,
    Congruent,
    Divide,
    Listing,
    Logical,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    call,
)

_TWINS = {"sin": "cos", "sinh": "cosh", "tan": "cot", "floor": "ceiling", "asin": "acos"}
_TWINS |= {b: a for a, b in _TWINS.items()}
_ONE, _TWO = Numeral(UNIT), Numeral(fmpq(2))
#: The likelier kinds of edit come first.
_SIGN, _NUMBER, _SHIFT, _OTHER = range(4)


def edits(statement: Node) -> Iterator[tuple[Node, str]]:
    """Each edited statement, with the edit in words."""
    names = [
        x
        for x in dict.fromkeys(x for node in statement.walk() for x in node.free)
        if x not in ("e", "pi")
    ]
    found = sorted(_within(statement, None, names), key=lambda each: each[0])
    for _, edited, old, new in found:
        yield edited, f"{old.text()} → {new.text()}"


def _within(
    node: Node, parent: Node | None, names: Sequence[str]
) -> Iterator[tuple[int, Node, Node, Node]]:
    for rank, new in () if isinstance(node, Logical | Listing) else _of(node, parent, names):
        yield rank, new, node, new
    # Modulo 1 anything holds, and the third part of a limit is its side.
    count = 2 if isinstance(node, Congruent | Limit) else len(node.parts)
    for k, part in enumerate(node.parts[:count]):
        for rank, edited, old, new in _within(part, node, names):
            whole_part = node.rebuilt([*node.parts[:k], edited, *node.parts[k + 1 :]])
            # A lone number or sign is shown with what it stands in.
            is_lone = old is part and len(old.text()) < 5 and not isinstance(node, Logical)
            yield rank, whole_part, *((node, whole_part) if is_lone else (old, new))


def _of(node: Node, parent: Node | None, names: Sequence[str]) -> Iterator[tuple[int, Node]]:
    is_term = isinstance(parent, Add | Logical | Call | Power) or (
        isinstance(parent, Binder) and node is parent.parts[0]  # a negated limit empties a sum
    )
    if isinstance(node, Negate):
        yield _SIGN, node.parts[0]
    elif is_term and not isinstance(parent, Negate) and node.label != 0:
        yield _SIGN, Negate(node)
    if isinstance(node, Numeral) and (n := whole(node.label)) is not None:
        others = [n + 1, n - 1, 2 * n, n + 2, n - 2, *[n // 2] * (n % 2 == 0)]
        yield from ((_NUMBER, Numeral(fmpq(x))) for x in dict.fromkeys(others) if x >= 0 and x != n)
    elif isinstance(node, Name):
        if (
            COUNTING.fullmatch(node.label)
            or isinstance(parent, Binder)
            or (isinstance(parent, Power) and parent.parts[1] is node)
        ):
            yield from ((_SHIFT, Add(node, step)) for step in (_ONE, Negate(_ONE)))
        if not (isinstance(parent, Power) and parent.parts[0] is node):
            yield _OTHER, Power(node, _TWO)
        yield _OTHER, Multiply(_TWO, node)
        yield from ((_OTHER, Name(x)) for x in names[:6] if x != node.label)
    elif isinstance(node, Call) and node.label.name in _TWINS:
        yield _OTHER, call(_TWINS[node.label.name], *node.parts)
    elif isinstance(node, Multiply | Add):
        for k, part in enumerate(node.parts):
            rest = [*node.parts[:k], *node.parts[k + 1 :]]
            if not part.free:
                yield _SHIFT, node.rebuilt(rest) if len(rest) > 1 else rest[0]
    elif isinstance(node, Power) and node.natural_exponent:
        yield _SHIFT, node.parts[0]
    if isinstance(parent, Logical | Add) and not isinstance(node, Numeral):
        yield from ((_OTHER, x) for x in (Multiply(_TWO, node), Divide(node, _TWO)))
