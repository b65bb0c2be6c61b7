"""Conditions as people write them: n = 1, 2, …; x, y > 0; p is an odd prime; as x → ∞."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

from flint import fmpq

from conjcheck.arithmetic.values import ZERO
from conjcheck.formula.asymptotics.remainders import has_a_remainder
from conjcheck.formula.objects import matrix_values
from conjcheck.formula.tree import (
    PROPERTIES,
    And,
    Compare,
    Member,
    Name,
    Node,
    Not,
    Numeral,
    Or,
    Property,
)
from conjcheck.formula.ways import Tends
from conjcheck.latex import rows, symbols
from conjcheck.latex.atoms import Atom, Unreadable, solid, spelling, split_at
from conjcheck.latex.calculus import ARROWS, destination
from conjcheck.latex.expressions import expression
from conjcheck.latex.layout import FILLERS, OPENERS, says_something, unwrapped
from conjcheck.latex.sets import listed
from conjcheck.latex.setting import Setting

Piece = Sequence[Atom]
_WAYS = (("<", "<="), (">", ">="))


class Conditions:
    def __init__(self, setting: Setting, links: Callable[[Piece], list[Node]]) -> None:
        """`links` reads a chain of relations."""
        self._setting, self._links = setting, links

    def all_in(self, atoms: Piece) -> list[Node]:
        atoms = [_as_a_separator(x) for x in unwrapped(atoms) if not _is_word(x, *OPENERS)]
        alternatives = [self._joined_by_commas(x) for x in split_at(atoms, "or")]
        if len(alternatives) == 1:
            return alternatives[0]
        return _with_or(alternatives, next(x for x in atoms if x.kind == "or"))

    def _joined_by_commas(self, atoms: Piece) -> list[Node]:
        pieces = [x for x in map(solid, split_at(atoms, ",", ";", ".", "row")) if x]
        pieces, ranges = rows.with_general_entries(pieces, self._setting)
        pieces = self._with_shared_bounds(pieces)
        found: list[Node] = []
        subjects: list[Piece] = []
        while pieces:
            if not says_something(piece := pieces.pop(0)):
                subjects.append(piece)
                continue
            values, tests = _values_that_follow(piece, pieces), []
            for each in (*(_with_subject(piece, x) for x in subjects), piece):
                has_both_signs = _has_a_value(each) and each[2].is_op("±")
                tests += [self._among(each, values)] if values or has_both_signs else self.one(each)
            found += [And(*tests)] if len(tests) > 1 else tests
            subjects = []
        if subjects:
            raise Unreadable("this is no condition", subjects[0][0].position)
        return rows.within_their_ranges(found, ranges)

    def _with_shared_bounds(self, pieces: list[list[Atom]]) -> list[list[Atom]]:
        """0 ≤ x, y ≤ 1 bounds both letters on both sides, and 0 < x, y both from below."""
        for start, piece in enumerate(pieces):
            signs = next((x for x in _WAYS if len(split_at(piece, *x)) == 2), None)
            if signs is None or not _is_a_size((sides := split_at(piece, *signs))[1]):
                continue
            end = start + 1
            while end < len(pieces) and _is_a_size(pieces[end]):
                end += 1
            last = split_at(pieces[end], *signs) if end < len(pieces) else []
            is_closed = len(last) == 2 and _is_a_size(last[0])
            is_closed = is_closed and not _letters([sides[1]]) & _letters(last)
            if not is_closed and (end < len(pieces) or end == start + 1):
                continue
            names = [sides[1], *pieces[start + 1 : end], *last[:1]]
            upper = pieces[end][len(last[0]) :] if last else []
            chains = [[*piece[: -len(sides[1])], *name, *upper] for name in names]
            if _is_a_size(sides[0]) and end == start + 1:  # a ≤ x, y ≤ b may be just two conditions
                self._setting.possible += (x for chain in chains for x in self.one(chain))
                continue
            return [*pieces[:start], *chains, *self._with_shared_bounds(pieces[end + 1 :])]
        return pieces

    def _among(self, first: Piece, others: Sequence[Piece]) -> Node:
        """n = 1, 2, … or x ≠ 0, ±1."""
        values: list[Piece] = []
        for value in (first[2:], *others):
            if value and value[0].is_op("±"):
                values += [value[1:], [replace(value[0], text="-"), *value[1:]]]
            else:
                values.append(value)
        found = listed(expression(first[:1], self._setting), values, self._setting)
        return found if first[1].text == "=" else Not(found)

    def one(self, atoms: Piece) -> list[Node]:
        """A chain of relations, some words about its sides, or both."""
        atoms = [x for x in _with_a_start(atoms) if not _is_word(x, *FILLERS)]
        atoms = _with_definite_as_one_word(atoms)
        words = [x for x in atoms if x.kind == "prose"]
        formula = [x for x in atoms if x.kind != "prose"]
        _refuse_words_inside(atoms)
        found: list[Node] = []
        if any(x.is_op(*ARROWS) for x in formula):
            x, point, side = destination(formula, lambda y: expression(y, self._setting))
            found = [Tends(Name(x), point, Numeral(fmpq(side)))]
        elif any(x.is_op(*symbols.RELATIONS, "=>", "<=>") for x in formula):
            found = rows.for_a_chain(formula, self._setting, self._links) or self._links(formula)
            if any(map(has_a_remainder, found)):
                raise Unreadable("a condition cannot be asymptotic", formula[0].position)
        for word in words:
            tests = [said_of(word.text, x) for x in self._subjects_of(word, atoms)]
            if not tests or None in tests:
                raise Unreadable(f'the word "{word.text}" cannot be read', word.position)
            found += filter(None, tests)
        return [And(*found)] if len(found) > 1 else found

    def _subjects_of(self, word: Atom, atoms: Piece) -> list[Node]:
        """The sides that a word speaks of: the p of 2 < p prime, or both of "integers a > b"."""
        formula = [x for x in atoms if x.kind != "prose"]
        if not formula or said_of(word.text, Numeral(ZERO)) is None:
            return []
        pieces = split_at(formula, *symbols.RELATIONS)
        if any(x.is_op("in", "notin", "≡", "≢") for x in formula):
            pieces = pieces[:1]
        sides = [expression(piece, self._setting) for piece in pieces]
        varying = [x for x in sides if x.free and not x.calls("oo")] or sides[:1]
        letters = [x for x in varying if len(x.free) == 1 and not x.parts] or varying
        primes = [x for x in letters if x.label in ("p", "q")] if word.text == "prime" else []
        stands_after = sum(x.is_op(*symbols.RELATIONS) for x in atoms[: atoms.index(word)])
        if len(letters) == 1 or any(x.text.endswith("s") for x in atoms if x.kind == "prose"):
            return letters
        if len(primes) == 1:
            return primes
        if not stands_after and sides[0] in letters:
            return sides[:1]
        one, other = (x.text() for x in letters[:2])
        raise Unreadable(
            f'"{word.text}" may speak of {one} or of {other}: give it a condition of its own',
            word.position,
        )


def said_of(word: str, subject: Node) -> Node | None:
    if word.removesuffix("s") in PROPERTIES:
        return Property(subject, label=word.removesuffix("s"))
    if word in matrix_values.PROPERTIES:
        return matrix_values.MatrixProperty(subject, label=word)
    if word in symbols.SET_WORDS:
        return Member(subject, label=symbols.SET_WORDS[word])
    if word in symbols.SIGN_WORDS:
        return Compare(subject, Numeral(ZERO), label=symbols.SIGN_WORDS[word])
    return None


def _is_word(atom: Atom, *words: str) -> bool:
    return atom.kind == "prose" and atom.text in words


def _as_a_separator(atom: Atom) -> Atom:
    if _is_word(atom, "and"):
        return replace(atom, kind="op", text=",")
    return replace(atom, kind="or") if _is_word(atom, "or") else atom


def _with_or(alternatives: list[list[Node]], word: Atom) -> list[Node]:
    """An "or" joins what is about the same letters: whole lists, or just its two neighbours."""
    if not all(alternatives):
        raise Unreadable('this "or" lacks a side', word.position)
    (*before, first), *middle, (last, *after) = alternatives
    letters = [{*And(*each).free} for each in alternatives]
    if not (before or after) or all(x == letters[0] for x in letters):
        return [Or(*(And(*each) for each in alternatives))]
    choice = Or(first, *(And(*each) for each in middle), last)
    if {*first.free} == {*last.free}:
        return [*before, choice, *after]
    raise Unreadable('it is unclear what this "or" joins: give each case a formula', word.position)


def _with_a_start(atoms: Piece) -> list[Atom]:
    """The words "from n = 5 on" say that n ≥ 5."""
    if len(atoms) > 3 and _is_word(atoms[0], "from") and _is_word(atoms[-1], "on", "onwards"):
        return [replace(x, text=">=") if x.is_op("=") else x for x in atoms[1:-1]]
    return list(atoms)


def _with_definite_as_one_word(atoms: Piece) -> list[Atom]:
    found: list[Atom] = []
    for atom in atoms:
        if found and _is_word(found[-1], "positive") and _is_word(atom, "definite", "semidefinite"):
            found[-1] = replace(atom, text=f"positive {atom.text}")
        else:
            found.append(atom)
    return found


def _refuse_words_inside(atoms: Piece) -> None:
    """In "m even n odd", m and n are no product. Only a sign may go on after a word."""
    runs = [[*run] for is_word, run in groupby(atoms, lambda x: x.kind == "prose") if not is_word]
    for run in runs[1:]:
        if not run[0].is_op(*symbols.RELATIONS):
            raise Unreadable("a comma may be missing before this", run[0].position)


def _has_a_value(piece: Piece) -> bool:
    return len(piece) > 2 and piece[1].is_op("=", "!=")


def _values_that_follow(piece: Piece, later: list[list[Atom]]) -> list[Piece]:
    """Take the 2 and the 3 of "n = 1, 2, 3" from the later pieces."""
    values: list[Piece] = []
    while _has_a_value(piece) and later and not says_something(later[0]):
        if _is_a_subject(later):
            break
        values.append(later.pop(0))
    return values


def _with_subject(piece: Piece, subject: Piece) -> list[Atom]:
    first = next((k for k, x in enumerate(piece) if x.kind != "prose"), len(piece))
    ends = (
        k
        for k in range(first, len(piece))
        if piece[k].kind == "prose" or piece[k].is_op(*symbols.RELATIONS)
    )
    return [*piece[:first], *subject, *piece[next(ends, len(piece)) :]]


def _is_letter(atoms: Piece) -> bool:
    return len(atoms) == 1 and atoms[0].kind == "letter" and atoms[0].sup is None


def _is_a_size(atoms: Piece) -> bool:
    """A letter, or its absolute value."""
    is_absolute = len(atoms) == 1 and atoms[0].is_fence("||") and atoms[0].is_bare
    return _is_letter(solid(atoms[0].parts[0]) if is_absolute else atoms)


def _letters(pieces: Sequence[Piece]) -> set[str]:
    atoms = (x for piece in pieces for atom in piece for x in atom.walk())
    return {x.text + spelling(x.sub or ()) for x in atoms if x.kind == "letter"}


def _is_a_subject(pieces: Sequence[Piece]) -> bool:
    """The x of "a ≠ 0, x, y > 0"."""
    following = next((x for x in pieces if not _is_letter(x)), [])
    return _is_letter(pieces[0]) and says_something(following) and pieces[0][0].text not in "nNm"
