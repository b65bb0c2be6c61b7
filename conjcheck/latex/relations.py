"""From a display's atoms to what it says: its claims, and the conditions that trail them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO, whole
from conjcheck.formula.tree import (
    PROPERTIES,
    And,
    Compare,
    Congruent,
    Divides,
    Equivalent,
    Implies,
    Member,
    Node,
    Not,
    Numeral,
    Or,
    Piecewise,
    Property,
    call,
    difference,
    rational_value,
)
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at
from conjcheck.latex.expressions import expression, needless
from conjcheck.latex.layout import (
    FILLERS,
    OPENERS,
    parts_of,
    says_something,
    unpunctuated,
    unwrapped,
)
from conjcheck.latex.primitives import NEEDS_LIMITS, Primitive, differentiated_sides
from conjcheck.latex.setting import ROUNDED, Setting

_SETS = {
    "integer": "Z",
    "integers": "Z",
    "real": "R",
    "reals": "R",
    "complex": "C",
    "rational": "Q",
}
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonzero": "!="}


class Said(NamedTuple):
    #: Each link of a chain is one.
    claims: list[Node]
    conditions: list[Node]


def variables_among(atoms: Sequence[Atom]) -> set[str]:
    """The letters that somewhere have no bracket after them."""
    found, atoms = set(), solid(atoms)
    for atom, after in pairwise([*atoms, Atom("op", ".", 0)]):
        if atom.kind == "letter" and (not after.is_fence("()") or after.sub):
            found.add(atom.text)
        found.update(*map(variables_among, (*atom.parts, atom.sub or (), atom.sup or ())))
    return found


class Relations:
    def __init__(
        self,
        every: Sequence[Atom],
        defined: Mapping[str, int | None],
        variables: Set[str] = frozenset(),
    ) -> None:
        """`every` holds all the atoms of the claim, its conditions included."""
        flat = [x for atom in every for x in atom.walk() if x.kind == "letter"]
        letters = {x.text for x in flat}
        self.setting = Setting(
            defined,
            variables_among(every) | variables,
            letters | {*variables},
            self._cases,
            self._under_a_sum,
            differentials={b.text for a, b in pairwise(flat) if a.text == "d"},
            end=every[-1].position if every else 0,
        )

    def said_by(self, atoms: Sequence[Atom]) -> Said:
        parts = parts_of(atoms)
        if not parts:
            raise Unreadable("there is no relation to check", atoms[0].position if atoms else 0)
        is_shared, said = all(x.conditions is parts[0].conditions for x in parts), Said([], [])
        for part in parts:
            for _ in self.both_signs():
                links, tests = self.links(part.claim), self.conditions(part.conditions)
                said.claims.extend(
                    links if is_shared or not tests else [Implies(And(*tests), And(*links))]
                )
                said.conditions[:] = tests if is_shared else []
        return said

    def both_signs(self) -> Iterator[None]:
        """Once, and again with the lower signs if a ± was read meanwhile."""
        try:
            self.setting.has_a_pair = False
            yield
            if self.setting.has_a_pair:
                self.setting.is_upper = False
                yield
        finally:
            self.setting.is_upper = True

    def expression(self, atoms: Sequence[Atom]) -> Node:
        node = expression(atoms, self.setting)
        if any(node.find(Primitive)):
            raise Unreadable(NEEDS_LIMITS, atoms[0].position)
        return node

    def links(self, atoms: Sequence[Atom]) -> list[Node]:
        """Of a chain of relations."""
        if arrows := [x for x in atoms if x.is_op("=>", "<=>")]:
            halves = [And(*self.conditions(x)) for x in split_at(atoms, "=>", "<=>")]
            if len(arrows) > 1:
                raise Unreadable("a chain of implications is ambiguous", arrows[1].position)
            return [(Implies if arrows[0].text == "=>" else Equivalent)(*halves)]
        atoms, modulus = self._without_modulus(list(atoms))
        signs = [x for x in atoms if x.is_op(*symbols.RELATIONS)]
        if not signs:
            raise Unreadable(
                "there is no relation to check", atoms[0].position if atoms else self.setting.end
            )
        pieces = split_at(atoms, *symbols.RELATIONS)
        for sign, piece in zip([signs[0], *signs], pieces, strict=True):
            if not solid(piece) or not sign.is_bare:
                raise Unreadable(f"this {sign.text} lacks a side, or has a script", sign.position)
        is_member = signs[-1].is_op("in", "notin")
        _refuse_a_choice(pieces)
        _refuse_differentials(pieces)
        sides = [self._side(x) for x in pieces[: len(pieces) - is_member]]
        has_own_sign = any(x.is_op("≡", "≢") for x in signs)
        found = [
            self._to_some_digits(sign, pair, written)
            or self._link(sign, *pair, modulus, has_own_sign)
            for sign, pair, written in zip(signs, pairwise(sides), pairwise(pieces), strict=False)
        ]
        if is_member:
            member = self._member(sides[-1], pieces[-1])
            found.append(member if signs[-1].text == "in" else Not(member))
        return found

    def _side(self, atoms: Sequence[Atom]) -> Node:
        first, *rest = solid(atoms)
        if not rest and first.is_bare and first.is_fence("[]", "{}"):
            raise needless(first)
        return expression([first] if _is_cut_off(atoms) else atoms, self.setting)

    def _to_some_digits(
        self, sign: Atom, sides: Sequence[Node], written: Sequence[Sequence[Atom]]
    ) -> Node | None:
        """x = 2.718… and x ≈ 2.72 say that x is within one unit of the last digit."""
        if sign.text != "≈" and not (sign.text == "=" and any(map(_is_cut_off, written))):
            if any(map(_is_cut_off, written)):
                raise Unreadable("a number with dots is only approximate", sign.position)
            return None
        numbers = [
            [x for x in solid(side) if x.kind != "dots" and not x.is_op("-")] for side in written
        ]
        places = [
            len(x[0].text.partition(".")[2])
            for x in numbers
            if len(x) == 1 and x[0].kind == "number" and x[0].is_bare and "." in x[0].text
        ]
        if not places:
            raise Unreadable("≈ can be checked only beside a decimal number", sign.position, "≈")
        if sign.text == "=":
            self.setting.doubts.discard(ROUNDED)
        unit = Numeral(fmpq(1, 10 ** min(places)))
        return Compare(call("Abs", difference(*sides)), unit, label="<")

    def _without_modulus(self, atoms: list[Atom]) -> tuple[list[Atom], Node | None]:
        moduli = [x for x in atoms if x.kind == "modulus"]
        if len({self.expression(x.parts[0]).text() for x in moduli}) > 1:
            raise Unreadable("a chain has two moduli", moduli[1].position)
        if moduli:
            return [x for x in atoms if x.kind != "modulus"], self._side(
                moduli[0].parts[0] or [moduli[0]]
            )
        last = max((k for k, x in enumerate(atoms) if x.is_op("mod")), default=None)
        if last is not None and any(x.is_op("≡", "≢") for x in atoms):
            return atoms[:last], self.expression(atoms[last + 1 :])
        if last is not None and not any(x.is_op(*symbols.RELATIONS) for x in atoms[last:]):
            raise Unreadable(
                "mod is ambiguous here: write \\equiv and \\pmod for a congruence",
                atoms[last].position,
            )
        return atoms, None

    def _link(
        self, sign: Atom, left: Node, right: Node, modulus: Node | None, has_own_sign: bool
    ) -> Node:
        text = "=" if sign.text == ":=" else sign.text
        if any(left.find(Primitive)) or any(right.find(Primitive)):
            if text != "=":
                raise Unreadable(NEEDS_LIMITS, sign.position)
            left, right = differentiated_sides((left, right), sign.position)
            self.setting.notes.add("both sides are differentiated, as an integral has no limits")
        if text in ("≡", "≢") or (modulus and not has_own_sign and text in ("=", "!=")):
            if modulus is None:
                raise Unreadable("a congruence needs its modulus", sign.position)
            return (
                Congruent(left, right, modulus)
                if text in ("≡", "=")
                else Not(Congruent(left, right, modulus))
            )
        if text in ("|", "∤"):
            return Divides(left, right) if text == "|" else Not(Divides(left, right))
        if text in ("in", "notin"):
            raise Unreadable("a set can only end a chain", sign.position)
        return Compare(left, right, label=text)

    def _member(self, node: Node, atoms: Sequence[Atom]) -> Node:
        first, *rest = solid(atoms)
        while first.kind == "group" and len(solid(first.parts[0])) == 1:
            inner = solid(first.parts[0])[0]
            first = replace(inner, sub=first.sub or inner.sub, sup=first.sup or inner.sup)
        pieces = split_at(solid(first.parts[0]), ",") if first.kind == "fence" else []
        if first.kind == "set" and not rest:
            mark = "".join(x.text for x in (*(first.sub or ()), *(first.sup or ())))
            signs = {
                "": ">" * (first.text == "N"),
                "+": ">",
                ">0": ">",
                ">=0": ">=",
                "0": ">=",
                "*": "!=",
                ">=1": ">",
            }
            if mark in signs:
                self.setting.notes |= (
                    {"ℕ is taken to start at 1"} if first.text == "N" and not mark else set()
                )
                bound = (
                    [
                        Compare(
                            node,
                            Numeral(ZERO),
                            label=">" if first.text == "N" and mark == "*" else signs[mark],
                        )
                    ]
                    if signs[mark]
                    else []
                )
                return And(Member(node, label=first.text.replace("N", "Z")), *bound)
        if first.is_fence("{}") and not rest and first.is_bare:
            return self._listed(node, pieces)
        if first.is_fence("[]") and len(pieces) == 1 and not rest and first.is_bare:
            return And(
                Compare(Numeral(UNIT), node, label="<="),
                Compare(node, self.expression(pieces[0]), label="<="),
            )
        if (
            first.is_fence("()", "[]", "(]", "[)")
            and len(pieces) == 2
            and not rest
            and first.is_bare
        ):
            low, high = map(self.expression, pieces)
            above, below = ("<=" if end in "[]" else "<" for end in first.text)
            return And(
                Member(node, label="R"),
                Compare(low, node, label=above),
                Compare(node, high, label=below),
            )
        raise Unreadable("this set cannot be read", first.position)

    def _listed(self, node: Node, pieces: Sequence[Sequence[Atom]]) -> Node:
        """1, 2, 5 or 1, 3, … or 0, 1, …, n."""
        dots = next((k for k, x in enumerate(pieces) if x and x[0].kind == "dots"), None)
        values = [self.expression(x) for x in pieces[:dots]]
        numbers = [None if x.free else whole(rational_value(x, {})) for x in values]
        if dots is None:
            is_whole = None not in numbers
            return And(
                *[Member(node, label="Z")] * is_whole,
                Or(*(Compare(node, x, label="=") for x in values)),
            )
        if numbers[:3] == [0, 1, -1] and len(pieces) == dots + 1 and len(pieces[dots]) == 1:
            return Member(node, label="Z")
        steps = {b - a for a, b in pairwise(x or 0 for x in numbers)} or {1}
        ends = [self.expression(x) for x in (pieces[dots][1:], *pieces[dots + 1 :]) if x]
        if (
            not values
            or (None in numbers and len(values) > 1)
            or len(steps) > 1
            or min(steps) == 0
            or len(ends) > 1
        ):
            raise Unreadable("this list cannot be read", pieces[dots][0].position)
        onwards, backwards = (">=", "<=") if min(steps) > 0 else ("<=", ">=")
        step = abs(min(steps))
        return And(
            Member(node, label="Z"),
            Compare(node, values[0], label=onwards),
            *(Compare(node, x, label=backwards) for x in ends),
            *[Congruent(node, values[0], Numeral(fmpq(step)))] * (step > 1),
        )

    def conditions(self, atoms: Sequence[Atom]) -> list[Node]:
        """Such as "n = 1, 2, …", "x, y > 0" or "p is an odd prime"."""
        atoms = [x for x in unwrapped(atoms) if x.kind != "prose" or x.text not in OPENERS]
        if any(x.kind == "prose" and x.text == "or" for x in atoms):
            marked = [
                replace(x, kind="row") if (x.kind, x.text) == ("prose", "or") else x for x in atoms
            ]
            return [Or(*(And(*self.conditions(x)) for x in split_at(marked, "row")))]
        marked = [
            replace(x, kind="op", text=",") if (x.kind, x.text) == ("prose", "and") else x
            for x in atoms
        ]
        pieces = [x for x in map(solid, split_at(marked, ",", ";", ".", "row")) if x]
        pieces = _with_shared_bounds(pieces)
        found: list[Node] = []
        subjects: list[Sequence[Atom]] = []
        while pieces:
            piece = pieces.pop(0)
            if not says_something(piece):
                subjects.append(piece)
                continue
            values = []
            is_list = piece[1:2] and piece[1].is_op("=", "!=")
            while (
                is_list and pieces and not says_something(pieces[0]) and not _is_a_subject(pieces)
            ):
                values.append(pieces.pop(0))
            for subject in [*subjects, None]:
                whole_piece = piece if subject is None else _with_subject(piece, subject)
                if values or (is_list and whole_piece[2:3] and whole_piece[2].is_op("±")):
                    found.append(self._among(whole_piece, values))
                else:
                    found += self._condition(whole_piece)
            subjects = []
        if subjects:
            raise Unreadable("this is no condition", subjects[0][0].position)
        return found

    def _among(self, first: Sequence[Atom], others: Sequence[Sequence[Atom]]) -> Node:
        """n = 1, 2, … or x ≠ 0, ±1."""
        values: list[Sequence[Atom]] = []
        for value in (first[2:], *others):
            has_both = value and value[0].is_op("±")
            values += (
                [value[1:], [replace(value[0], text="-"), *value[1:]]] if has_both else [value]
            )
        listed = self._listed(self.expression(first[:1]), values)
        return listed if first[1].text == "=" else Not(listed)

    def _condition(self, atoms: Sequence[Atom]) -> list[Node]:
        words = [x for x in atoms if x.kind == "prose" and x.text not in FILLERS]
        formula = [x for x in atoms if x.kind != "prose"]
        has_sign = any(x.is_op(*symbols.RELATIONS, "=>", "<=>") for x in formula)
        found = self.links(formula) if has_sign else []
        if words and formula:
            subject = self.expression(split_at(formula, *symbols.RELATIONS)[0])
        for word in words:
            if not formula or (test := said_of(word.text, subject)) is None:
                raise Unreadable(f'the word "{word.text}" cannot be read', word.position)
            found.append(test)
        return [And(*found)] if len(found) > 1 else found

    def _under_a_sum(self, atoms: Sequence[Atom]) -> list[Node]:
        """Lone names stay, as in 1 <= i, j <= n, for the range to sort out."""
        found: list[Node] = []
        for piece in split_at(solid(atoms), ",", "row", ";"):
            is_pair = (
                len(piece) == 3
                and piece[0].is_fence("()")
                and piece[1].is_op("in")
                and piece[2].sup
            )
            for each in (
                [[*x, piece[1], piece[2].stripped()] for x in split_at(piece[0].parts[0], ",")]
                if is_pair
                else [piece]
            ):
                found += self._condition(each) if says_something(each) else [self.expression(each)]
        return found

    def _cases(self, atom: Atom) -> Node:
        width, cases = int(atom.text), []
        for k in range(0, len(atom.parts), width):
            value, *cells = atom.parts[k : k + width]
            test = [x for cell in cells for x in cell]
            if (
                start := next((j for j, x in enumerate(value) if x.kind == "prose"), None)
            ) is not None:
                value, test = value[:start], [*value[start:], *test]
            is_rest = any(x.text in ("otherwise", "else") for x in test) or (
                not solid(test) and k + width == len(atom.parts)
            )
            tests = [] if is_rest else self.conditions(test)
            if not is_rest and not tests:
                raise Unreadable("a case has no condition", atom.position)
            cases.append(
                (
                    self.expression(unpunctuated(value)),
                    And(*tests) if len(tests) != 1 else tests[0],
                )
            )
        return Piecewise.of(cases)


def said_of(word: str, subject: Node) -> Node | None:
    if word.removesuffix("s") in PROPERTIES:
        return Property(subject, label=word.removesuffix("s"))
    if word in _SETS:
        return Member(subject, label=_SETS[word])
    return Compare(subject, Numeral(ZERO), label=_SIGNS[word]) if word in _SIGNS else None


def _with_subject(piece: Sequence[Atom], subject: Sequence[Atom]) -> list[Atom]:
    first = next(k for k, x in enumerate(piece) if x.kind != "prose")
    rest = next(
        (
            k
            for k in range(first, len(piece))
            if piece[k].kind == "prose" or piece[k].is_op(*symbols.RELATIONS)
        ),
        len(piece),
    )
    return [*piece[:first], *subject, *piece[rest:]]


def _is_letter(atoms: Sequence[Atom]) -> bool:
    return len(atoms) == 1 and atoms[0].kind == "letter" and atoms[0].sup is None


def _is_cut_off(atoms: Sequence[Atom]) -> bool:
    return [x.kind for x in solid(atoms)] == ["number", "dots"] and "." in solid(atoms)[0].text


def _is_a_subject(pieces: Sequence[Sequence[Atom]]) -> bool:
    """The x of "a ≠ 0, x, y > 0"."""
    return (
        _is_letter(pieces[0])
        and len(pieces) > 1
        and says_something(pieces[1])
        and pieces[0][0].text not in "nNm"
    )


def _with_shared_bounds(pieces: list[list[Atom]]) -> list[list[Atom]]:
    """0 ≤ x, y ≤ 1 bounds both letters on both sides, and 0 < x, y both from below."""
    for start, piece in enumerate(pieces):
        low, *rest = split_at(piece, "<", "<=")
        if len(rest) != 1 or _is_letter(low) or not _is_letter(rest[0]):
            continue
        end = next(
            (k for k in range(start + 1, len(pieces)) if not _is_letter(pieces[k])), len(pieces)
        )
        last = split_at(pieces[end], "<", "<=") if end < len(pieces) else []
        is_closed = len(last) == 2 and _is_letter(last[0]) and rest[0][0] not in last[1]
        if is_closed or end == len(pieces):
            names = [*rest, *pieces[start + 1 : end], *last[:1]]
            chains = [[*piece[:-1], *x, *(pieces[end][1:] if last else ())] for x in names]
            return [*pieces[:start], *chains, *_with_shared_bounds(pieces[end + 1 :])]
    return pieces


def _refuse_a_choice(sides: Sequence[Sequence[Atom]]) -> None:
    """A ± that no other side shares, as in x = ±1, says that one of two values is right."""
    signs = [[y for x in side for y in x.walk() if y.is_op("±", "∓")] for side in sides]
    if sum(map(bool, signs)) != 1 or len(sides) > 2:
        return
    sign, side = next((x[0], side) for x, side in zip(signs, sides, strict=True) if x)
    is_outermost = sum(x.is_op("±", "∓") for x in side) == len(max(signs, key=len)) == 1
    if is_outermost or _is_letter(solid(sides[0])):
        raise Unreadable("± here names either of two values: state each by itself", sign.position)


def _refuse_differentials(sides: Sequence[Sequence[Atom]]) -> None:
    """In du = 2 dx, no d is a factor."""

    def uses(atoms: Sequence[Atom]) -> Iterator[bool]:
        for atom, after in pairwise([*solid(atoms), Atom("op", ".", 0)]):
            yield from [after.kind == "letter" and atom.is_bare] * (atom.text == "d")
            yield from [False] * (atom.text in symbols.BIG_OPERATORS)
            is_derivative = atom.kind == "frac" and any(x.text == "d" for x in atom.parts[1])
            for part in () if is_derivative else atom.parts:
                yield from uses(part)

    found = [[*uses(side)] for side in sides]
    if all(x and all(x) for x in found):
        raise Unreadable("an equation of differentials cannot be checked", sides[0][0].position)
