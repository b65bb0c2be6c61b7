"""What the formulas of a whole paper show of its notation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from conjcheck.latex.atoms import Atom
from conjcheck.latex.document import Document
from conjcheck.latex.expressions import groups_only
from conjcheck.paper.text.shapes import bare_letters

_RARE = 2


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
