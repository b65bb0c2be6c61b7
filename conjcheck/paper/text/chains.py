"""A chain such as a = b = c, which is checked link by link and may run over several displays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from conjcheck.formula.definitions import Reference
from conjcheck.formula.tree import Node
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, solid
from conjcheck.latex.document import Formula
from conjcheck.paper.text.questions import Question


def breaks_off(display: Formula, end: int) -> bool:
    """Whether it has a sign at its start (0) or its end (-1). A minus may start any formula."""
    atoms = solid(display.atoms) if isinstance(display.atoms, list) else []
    signs = (*symbols.RELATIONS, "+", "*")
    return bool(atoms) and (atoms[end].is_op(*signs) or (end < 0 and atoms[end].is_op("-")))


def links_of(claim: Sequence[Atom]) -> Iterator[list[Atom]]:
    """Of a chain, each by itself, so that one that cannot be read costs no other."""
    places = [k for k, x in enumerate(claim) if x.is_op(*symbols.RELATIONS, "->")]
    moduli = [k for k, x in enumerate(claim) if x.kind == "modulus" or x.is_op("mod")]
    has_one_at_its_end = len(moduli) == 1 and moduli[0] > max(places, default=0)
    if (
        len(places) < 2
        or any(x.is_op("=>", "<=>") for x in claim)
        or (moduli and not has_one_at_its_end)
    ):
        yield from [list(claim)] * bool(claim)
        return
    end = moduli[0] if moduli else len(claim)
    is_plain = not any(x.is_op("≡", "≢") for x in claim)
    ends = [-1, *places, end]
    for start, sign, stop in zip(ends, places, ends[2:], strict=False):
        modulus = claim[end:] if is_plain or claim[sign].is_op("≡", "≢") else []
        yield [*claim[start + 1 : stop], *modulus]


def bridge(one: Sequence[Atom], other: Sequence[Atom]) -> list[Atom] | None:
    """The a = c of a = b and b = c."""
    signs = [
        [k for k, x in enumerate(link) if x.is_op(*symbols.RELATIONS)] for link in (one, other)
    ]
    if [*map(len, signs)] != [1, 1]:
        return None
    (first,), (second,) = signs
    is_equation = one[first].is_op("=") and other[second].is_op("=")
    return [*one[:first], *other[second:]] if is_equation else None


def with_neighbours(chain: Sequence[Sequence[Question]]) -> Iterator[Question]:
    def equation(place: int) -> Node | None:
        link = chain[place] if 0 <= place < len(chain) else []
        return link[0].statement if len(link) == 1 and link[0].statement.relation == "=" else None

    for place, link in enumerate(chain):
        previous, following = equation(place - 1), equation(place + 1)
        if equation(place) is None:
            yield from link
        else:
            before = previous and _if_defined(previous.parts[0], link[0])
            after = following and _if_defined(following.parts[1], link[0])
            yield replace(link[0], before=before, after=after)


def _if_defined(side: Node, question: Question) -> Node | None:
    """A neighbour may rest on a meaning that was tried for it alone."""
    defined = {head.name for head, _ in question.definitions}
    return side if all(x.name in defined for x in side.find(Reference)) else None


def sign_of(link: Sequence[Atom], displays: Sequence[Formula]) -> tuple[Formula, int]:
    """The display that has it, and its position."""
    sign = next((x.position for x in link if x.is_op(*symbols.RELATIONS)), 0)
    homes = (x for x in displays if any(token.position == sign for token in x.tokens))
    return next(homes, displays[0]), sign
