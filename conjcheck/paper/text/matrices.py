"""Which letters a paper says are matrices, as in "let A and B be real symmetric n×n matrices"."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from typing import NamedTuple

from conjcheck.formula.families import Entry
from conjcheck.formula.objects.matrix_values import InMatrices, MatrixOperation, MatrixProperty
from conjcheck.formula.tree import Member, Name, Node
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at
from conjcheck.latex.document import Document
from conjcheck.latex.relations import Relations
from conjcheck.latex.setting import Setting
from conjcheck.paper.text.prose import INLINE
from conjcheck.paper.text.questions import Distance, Fact

BESIDE_MATRICES = "a small letter beside matrices is read as a number"
_LIST = r"(?P<letters>⟦\d+⟧(?:(?:\s*,\s*|[\s,]*and\s+)⟦\d+⟧){0,8})"
_QUALITIES = r"(?P<qualities>(?:(?:[\w-]+|⟦\d+⟧)[\s,-]+){0,7}?)"
_SIZE = r"(?:\s+of\s+(?:size|order|dimension)\s*(?P<size>⟦\d+⟧))?"
_PROPERTIES = {
    "symmetric": r"symmetric",
    "hermitian": r"hermitian",
    "positive definite": r"positive[ -]definite",
    "positive semidefinite": r"positive[ -]semi-?definite",
    "invertible": r"invertible|non-?singular",
}
_PROPERTY = "|".join(_PROPERTIES.values())
_DECLARATIONS = (
    re.compile(rf"{_LIST}\s*(?:be|is|are)\s+{_QUALITIES}matri(?:x|ces)\b{_SIZE}", re.I),
    re.compile(
        rf"\b(?:for|given|consider|take|fix)\s+{_QUALITIES}matri(?:x|ces)\s*{_LIST}{_SIZE}", re.I
    ),
)
#: As in "let A ∈ ℝ^{n×n} be symmetric".
_OF_A_MATRIX = re.compile(
    rf"{_LIST}\s*(?:be|is|are)?\s*(?P<qualities>(?:(?:{_PROPERTY})\b(?:,?\s+and\s+|,?\s+)?)+)", re.I
)
_UNDERSTOOD = re.compile(
    rf"{_PROPERTY}|⟦\d+⟧([ -]*by[ -]*(?=⟦))?|"
    r"\b(an?|any|all|every|two|three|arbitrary|and|square|real|complex)\b"
)
#: It stands for a size that the text does not give.
_ANY_SIZE = Name("size")


class Description(NamedTuple):
    """Some words that declare matrices, or give them a property."""

    start: int
    end: int
    #: The number of its first inline formula.
    inline: int
    conditions: list[Node]
    #: Whether each of its words was understood, as "orthogonal" and "not" are not.
    is_read: bool


def descriptions(text: str, document: Document) -> Iterator[Description]:
    for pattern in (*_DECLARATIONS, _OF_A_MATRIX):
        for match in pattern.finditer(text):
            words = match["qualities"].lower()
            is_read = not re.search(r"\w", _UNDERSTOOD.sub("", words))
            numbers = [int(x) for x in INLINE.findall(match["letters"])]
            letters = [Name(x) for number in numbers for x in _subjects(document, number)]
            found: list[Node] = []
            if pattern is not _OF_A_MATRIX:
                rows, columns, has_sizes = _shape(match, document)
                entries = "C" if _may_be_complex(words, text, document) else "R"
                found += (InMatrices(x, rows, columns, label=entries) for x in letters)
                is_read &= has_sizes
            for name, property in _PROPERTIES.items():
                if is_read and re.search(property, words):
                    found += (MatrixProperty(x, label=name) for x in letters)
            yield Description(*match.span(), numbers[0], found, is_read and bool(letters))


def _subjects(document: Document, number: int) -> list[str]:
    """Return the letters that an inline formula introduces, as "A, B ∈ …" and "A = (a_ij)" do."""
    atoms = document.inlines[number].atoms
    if isinstance(atoms, Unreadable):
        return []
    first, *rest = split_at(solid(atoms), "in", "=")
    if any(x.is_op("=") for x in atoms) and not _is_a_general_entry(rest[0]):
        return []
    pieces = split_at(first, ",")
    are_letters = all(len(x) == 1 and x[0].kind == "letter" and x[0].is_bare for x in pieces)
    return [x[0].text for x in pieces if are_letters]


def _is_a_general_entry(atoms: Sequence[Atom]) -> bool:
    inside = solid(atoms[0].parts[0]) if len(atoms) == 1 and atoms[0].is_fence("()", "[]") else []
    return len(inside) == 1 and inside[0].kind == "letter" and inside[0].sup is None


def _shape(match: re.Match[str], document: Document) -> tuple[Node, Node, bool]:
    """Return the rows and the columns, and whether all that was said of them is read."""
    numbers = INLINE.findall(match["qualities"] + (match["size"] or ""))
    read = [_sizes(document, int(number)) for number in numbers]
    sizes = [size for each in read for size in each]
    if len(sizes) == 2 or (len(sizes) == 1 and match["size"]):
        return sizes[0], sizes[-1], all(read)
    return _ANY_SIZE, _ANY_SIZE, not numbers


def _may_be_complex(words: str, sentence: str, document: Document) -> bool:
    """A formula that holds for real matrices may fail for these, so any sign of them counts."""
    inlines = (document.inlines[int(number)].atoms for number in INLINE.findall(sentence))
    atoms = (x for each in inlines if not isinstance(each, Unreadable) for x in each)
    has_the_set = any(x.kind == "set" and x.text == "C" for x in atoms)
    has_a_word = bool(re.search("complex|hermitian|unitary", sentence, re.I))
    return "real" not in words and (has_the_set or has_a_word)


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
    spoken_of = {*matrices, *(x.lower() for x in matrices)}
    kept = [
        x
        for x in others
        if matrices.isdisjoint(x.node.free)
        and not any(y.label in spoken_of for y in x.node.find(Entry))
    ]
    lost = (x.node.text() for x in others if x not in kept and x.distance is Distance.TAIL)
    return kept, next(lost, None)


def names_in(statement: Node) -> set[str]:
    """Return its letters, and those of which it has entries."""
    return {*statement.free, *(entry.label for entry in statement.find(Entry))}


def _with_marks(letter: str) -> list[str]:
    return [letter, letter.lower(), f"{letter}_star", f"{letter}_dagger"]


def note_other_letters(statement: Node, facts: Sequence[Fact], setting: Setting) -> None:
    """A letter beside matrices may be a matrix or a vector, unless it is said to be a number."""
    if not (setting.matrices.keys() & names_in(statement) or any(statement.find(MatrixOperation))):
        return
    numbers = {x for each in setting.matrices.values() for x in each.free}
    numbers |= {x for fact in facts if isinstance(fact.node, Member) for x in fact.node.free}
    for letter in (x for x in statement.free if x not in numbers):
        if letter[0].isupper() or "_bf" in letter:
            raise Unreadable(f"it is not said whether {letter} is a matrix", setting.end)
        setting.doubts.add(BESIDE_MATRICES)
