"""Which letters a paper says are matrices, as in "let A and B be real symmetric n×n matrices"."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import suppress

from conjcheck.formula.objects.matrix_values import InMatrices, MatrixOperation, MatrixProperty
from conjcheck.formula.tree import Member, Name, Node
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at
from conjcheck.latex.document import Document
from conjcheck.latex.relations import Relations
from conjcheck.latex.setting import Setting
from conjcheck.paper.text.questions import Distance, Fact

BESIDE_MATRICES = "a small letter beside matrices is read as a number"
#: The words of a description that are understood.
WORDS = re.compile(
    r"matri(x|ces)|square|by|symmetric|hermitian|(semi-?)?definite|invertible|non-?singular", re.I
)
_LIST = r"(?P<letters>⟦\d+⟧(?:(?:\s*,\s*|[\s,]*and\s+)⟦\d+⟧){0,8})"
_QUALITIES = r"(?P<qualities>(?:(?:[\w-]+|⟦\d+⟧)[\s,-]+){0,7}?)"
DESCRIPTIONS = (
    re.compile(rf"{_LIST}\s*(?:be|is|are)\s+{_QUALITIES}matri(?:x|ces)\b", re.I),
    re.compile(rf"\b(?:for|given|consider|take|fix)\s+{_QUALITIES}matri(?:x|ces)\s*{_LIST}", re.I),
)
_PROPERTIES = {
    "symmetric": r"(?<![\w-])(?<!skew )(?<!anti )symmetric",
    "hermitian": r"(?<![\w-])(?<!skew )(?<!anti )hermitian",
    "positive definite": r"positive[ -]definite",
    "positive semidefinite": r"positive[ -]semi-?definite",
    "invertible": r"(?<![\w-])invertible|non-?singular",
}
#: It stands for a size that the text does not give.
_ANY_SIZE = Name("size")


def described(
    match: re.Match[str], document: Document, letters_of: Callable[[str], list[str]]
) -> Iterator[Node]:
    """Yield the conditions that a match of `DESCRIPTIONS` states."""
    words = match["qualities"].lower()
    sizes = [y for x in re.findall(r"⟦(\d+)⟧", words) for y in _sizes(document, int(x))]
    rows, columns = sizes if len(sizes) == 2 else (_ANY_SIZE, _ANY_SIZE)
    entries = "C" if re.search("complex|hermitian", words) else "R"
    for number in re.findall(r"⟦(\d+)⟧", match["letters"]):
        for letter in map(Name, letters_of(number)):
            yield InMatrices(letter, rows, columns, label=entries)
            for name, pattern in _PROPERTIES.items():
                if re.search(pattern, words) and rows.text() == columns.text():
                    yield MatrixProperty(letter, label=name)


def _sizes(document: Document, number: int) -> list[Node]:
    """Return the m and the n of m × n, or the one size of a formula that has no ×."""
    atoms = document.inlines[number].atoms
    if not isinstance(atoms, Unreadable):
        with suppress(Unreadable):
            pieces = split_at(solid(_unbracketed(atoms)), "*")
            return [Relations(atoms, {}).expression(piece) for piece in pieces]
    return []


def _unbracketed(atoms: Sequence[Atom]) -> Sequence[Atom]:
    is_one_bracket = len(atoms) == 1 and atoms[0].is_fence("()") and atoms[0].is_bare
    return atoms[0].parts[0] if is_one_bracket else atoms


def is_a_declaration(fact: Fact) -> bool:
    return isinstance(fact.node, InMatrices | MatrixProperty)


def declarations(facts: Sequence[Fact], letters: set[str]) -> list[Fact]:
    """Return what is said of those letters that are matrices. They hold under every reading.

    The nearest word on a letter counts, so a letter may be a number again later on.
    """
    kinds: dict[str, Fact] = {}
    # "A complex matrix" is also read as saying "complex" of its letter.
    for fact in sorted(facts, key=lambda x: (x.distance, isinstance(x.node, Member))):
        if isinstance(fact.node, InMatrices | Member):
            kinds.setdefault(fact.node.parts[0].text(), fact)
    found = {
        letter: fact
        for letter, fact in kinds.items()
        if is_a_declaration(fact) and not letters.isdisjoint(_with_marks(letter))
    }
    properties = [
        x
        for x in facts
        if isinstance(x.node, MatrixProperty)
        and (declared := found.get(x.node.parts[0].text()))
        and x.distance <= declared.distance
    ]
    return [x._replace(distance=Distance.TAIL) for x in (*found.values(), *properties)]


def about_numbers(facts: Sequence[Fact], matrices: Set[str]) -> tuple[list[Fact], str | None]:
    """Return the facts with no matrix in them, and one left out that trails the formula itself.

    Random matrices do not meet an equation such as AB = BA, unless they are 1 × 1.
    """
    others = [x for x in facts if not is_a_declaration(x)]
    kept = [x for x in others if matrices.isdisjoint(x.node.free)]
    lost = (x.node.text() for x in others if x not in kept and x.distance is Distance.TAIL)
    return kept, next(lost, None)


def _with_marks(letter: str) -> list[str]:
    return [letter, f"{letter}_star", f"{letter}_dagger"]


def note_other_letters(statement: Node, facts: Sequence[Fact], setting: Setting) -> None:
    """A letter beside matrices may be a matrix or a vector, unless it is said to be a number."""
    if not (setting.matrices.keys() & {*statement.free} or any(statement.find(MatrixOperation))):
        return
    numbers = {x for each in setting.matrices.values() for x in each.free}
    numbers |= {x for fact in facts if isinstance(fact.node, Member) for x in fact.node.free}
    for letter in (x for x in statement.free if x not in numbers):
        if letter[0].isupper() or "_bf" in letter:
            raise Unreadable(f"it is not said whether {letter} is a matrix", setting.end)
        setting.doubts.add(BESIDE_MATRICES)
