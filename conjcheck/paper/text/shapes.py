"""One letter may name several things in a paper, as F does in F_n and F_n(x). Each gets a label."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import pairwise
from string import ascii_lowercase
from typing import NamedTuple

from conjcheck.latex import letters
from conjcheck.latex.atoms import Atom, solid, spelling, split_at

_NOTHING = Atom("op", ".", 0)


class Shape(NamedTuple):
    letter: str
    #: Its arguments in all, and those among them that are raised, as in H_n^{(2)}.
    arity: int
    raised: int = 0
    #: Whether it has a subscript, which tells the sequence B_n from its series B(x).
    is_lowered: bool = False


class Labels:
    """The first shape of a letter has that letter for its label, and later ones F_b, F_c, …

    A letter that is a variable somewhere keeps its name for that.
    """

    def __init__(self, is_standard: Callable[[Shape], bool], variables: Set[str]) -> None:
        self._is_standard, self._variables = is_standard, variables - {*letters.STANDARD_LETTERS}
        self._labels: dict[Shape, str] = {}
        self.shapes: dict[str, Shape] = {}
        for letter in letters.STANDARD_LETTERS:
            self.label(Shape(letter, 1))

    def label(self, shape: Shape) -> str:
        if shape not in self._labels:
            choices = [shape.letter, *(f"{shape.letter}_{x}" for x in ascii_lowercase[1:])]
            if shape.arity and shape.letter in self._variables:
                choices.pop(0)
            label = next((x for x in choices if x not in self.shapes), choices[-1])
            self._labels[shape], self.shapes[label] = label, shape
        return self._labels[shape]

    def labels_of(self, letter: str, arity: int) -> list[str]:
        return [x for x, shape in self.shapes.items() if shape[:2] == (letter, arity)]

    def letter_of(self, label: str) -> str:
        return self.shapes[label].letter if label in self.shapes else label

    def _known(self, atom: Atom, after: Atom) -> list[Shape]:
        shapes = shapes_of(atom, after) if atom.kind == "letter" else []
        return [x for x in shapes if x in self._labels or self._is_standard(x)]

    def note_head(self, atoms: Sequence[Atom]) -> None:
        """The left side of what may be a definition."""
        atom, after, *_ = [*solid(atoms), _NOTHING]
        if atom.kind == "letter" and not (
            letters.may_be_a_factor(after) and self._known(atom, after)
        ):
            self.label(shapes_of(atom, after)[0])

    def applied(self, atoms: Sequence[Atom], spared: Set[str]) -> list[Atom]:
        """Each letter in its fullest known shape. But F_n(1 + x) beside a bare F_k is a product."""
        plain = {x for atom, after in pairs_in(atoms) for x in self._known(atom, after)[:1]}
        bare = bare_letters(atoms)

        def convert(inside: Sequence[Atom]) -> list[Atom]:
            afters = {id(a): b for a, b in pairwise(solid(inside))}
            found = [labelled(x, afters.get(id(x), _NOTHING)) for x in inside]
            if len(found) == 2 and found[0].text in ("d", "partial") and found[1].is_bare:
                function = self._labels.get(Shape(found[1].text, 1))  # as in df/dx
                if function is not None and found[1].text not in {*spared, *bare}:
                    found[1] = replace(found[1], text=function)
            return found

        def labelled(atom: Atom, after: Atom) -> Atom:
            known = self._known(atom, after)
            shorter = [x for x in known[1:] if x in plain and letters.may_be_a_factor(after)]
            # The s of s(s + 1) is a variable, though the paper has an s(x) too.
            is_a_factor = atom.text in bare and not atom.sub and letters.may_be_a_factor(after)
            if known and known[0].letter not in spared and not (is_a_factor and known[0].arity):
                atom = replace(letters.labelled(atom), text=self.label([*shorter, *known][0]))
            return replace(
                atom,
                parts=[*map(convert, atom.parts)],
                sub=atom.sub and convert(atom.sub),
                sup=atom.sup and convert(atom.sup),
            )

        return convert(atoms)


def bare_letters(atoms: Sequence[Atom]) -> set[str]:
    """Those that somewhere have neither a subscript nor a bracket, outside any df/dx."""
    pairs = [*pairs_in(atoms)]
    differentiated = {id(after) for atom, after in pairs if atom.text in ("d", "partial")}
    return {
        atom.text
        for atom, after in pairs
        if atom.kind == "letter" and not (atom.sub or atom.primes or after.is_fence("()"))
        if id(atom) not in differentiated
    }


def pairs_in(atoms: Sequence[Atom]) -> Iterator[tuple[Atom, Atom]]:
    """Each symbol, at any depth, with what follows it."""
    for atom, after in pairwise([*solid(atoms), _NOTHING]):
        if atom.kind in ("letter", "word", "binom"):
            yield atom, after
        for each in (*atom.parts, atom.sub or (), atom.sup or ()):
            yield from pairs_in(each)


def shapes_of(atom: Atom, after: Atom) -> list[Shape]:
    """The fullest first: a bracket may be a factor, and a raised one the order of a derivative."""
    atom = letters.labelled(atom)
    name = letters.binomial_name(atom) if atom.parts else atom.text
    own = len(atom.parts) + (len(split_at(solid(atom.sub), ",")) if atom.sub else 0)
    counts = [own + _count(after)] * (after.is_fence("()") and not atom.parts)
    counts += [own] * bool(own or not counts)
    above = solid(atom.sup or ())
    raised = 0 if not (own and above) else 1 if atom.parts else _count(above[0])
    if own and above and not raised and len(counts) > 1 and not spelling(above).isdecimal():
        raised = 1  # as in C_n^λ(x)
    is_lowered = bool(atom.sub) and not atom.parts
    ways = dict.fromkeys([raised, 0])
    return [Shape(name, count + k, k, is_lowered) for count in counts for k in ways]


def _count(bracket: Atom) -> int:
    return (
        len(split_at(solid(bracket.parts[0]), *letters.SEPARATORS)) if bracket.is_fence("()") else 0
    )
