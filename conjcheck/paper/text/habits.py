"""What the formulas of a whole paper show of its notation."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from conjcheck.latex.atoms import Atom, solid
from conjcheck.latex.document import Document
from conjcheck.latex.expressions import groups_only
from conjcheck.paper.text import tone
from conjcheck.paper.text.prose import Prose
from conjcheck.paper.text.shapes import bare_letters

_RARE = 2
_OF_GROWTH = {"~": "∼", "<<": "≪", ">>": "≫", "O": "O", "O_cal": "O", "o": "o"}
_EXPLAINS_NOTATION = re.compile(r"\b(write|notation|means?|say|symbol)\b", re.I)


def _fences(document: Document, *kinds: str) -> Iterator[Atom]:
    every = (x.atoms for x in (*document.inlines, *document.displays) if isinstance(x.atoms, list))
    return (x for atoms in every for atom in atoms for x in atom.walk() if x.is_fence(*kinds))


def has_q_factorials(document: Document) -> bool:
    """A paper that writes (q)_n means (a; q)_n by (a)_n."""
    return any(x.sub and [y.text for y in x.parts[0]] == ["q"] for x in _fences(document, "()"))


def variables_of(document: Document) -> set[str]:
    """The letters that stand by themselves in some display."""
    every = (x.atoms for x in document.displays if isinstance(x.atoms, list))
    return {letter for atoms in every for letter in bare_letters(atoms)}


def own_brackets(document: Document) -> set[str]:
    """A paper that writes [z] for z − 1/z does not group with square brackets."""
    fences = _fences(document, "[]", "{}")
    own = Counter(
        x.text
        for x in fences
        if not groups_only(x) and not any(y.is_op(",", "|", ":", ";") for y in x.parts[0])
    )
    return {kind for kind, count in own.items() if count > _RARE}


def marks_in(atoms: Sequence[Atom]) -> list[str]:
    """Return what has a usual meaning that no definition replaces: ∼, O, f′ or f^(2)."""
    found = []
    for atom in (x for each in atoms for x in each.walk()):
        raised = solid(atom.sup or ())
        if atom.text in _OF_GROWTH:
            found.append(_OF_GROWTH[atom.text])
        elif atom.kind == "letter" and atom.primes:
            found.append(atom.text + "′" * atom.primes)
        elif atom.kind == "letter" and not atom.sub and raised and raised[0].is_fence("()"):
            found.append(f"{atom.text}^(…)")
    return found


def own_marks(prose: Prose) -> set[str]:
    """Return those of `marks_in` that the paper explains or defines."""
    found: set[str] = set()
    for formula in (*prose.document.inlines, *prose.document.displays):
        if not isinstance(formula.atoms, list) or not (marks := marks_in(formula.atoms)):
            continue
        start, end = prose.sentence(formula.offset)
        if formula.is_inline and _EXPLAINS_NOTATION.search(prose.text, start, end):
            found.update(x for x in marks if x in _OF_GROWTH.values())
        is_marked = any(x.is_op(":=") for x in formula.atoms)
        is_an_equation = any(x.is_op("=") for x in formula.atoms)
        if is_marked or (is_an_equation and tone.announces_a_definition(prose, formula)):
            heads = marks_in(solid(formula.atoms)[:1])
            found.update(x for x in heads[:1] if x not in _OF_GROWTH.values())
    return found
