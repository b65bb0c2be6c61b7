"""From a display's atoms to what it says: its claims, and the conditions that trail them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from conjcheck.formula.asymptotics.remainders import Remainder, similar
from conjcheck.formula.tree import (
    PLAIN,
    And,
    Compare,
    Congruent,
    Divides,
    Equivalent,
    Implies,
    Logical,
    Node,
    Not,
    Numeral,
    Piecewise,
    call,
    difference,
)
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at
from conjcheck.latex.conditions import Conditions
from conjcheck.latex.expressions import expression, needless
from conjcheck.latex.layout import (
    parts_of,
    remarks_in,
    says_something,
    unpunctuated,
)
from conjcheck.latex.primitives import NEEDS_LIMITS, Primitive, differentiated_sides
from conjcheck.latex.sets import member
from conjcheck.latex.setting import DOMINATED, ROUNDED, SIMILAR, Setting


class Said(NamedTuple):
    #: Each link of a chain is one.
    claims: list[Node]
    conditions: list[Node]
    #: The claims that may be meant as conditions on those before them.
    unsure: Sequence[Node] = ()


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
            atoms=every,
        )
        self._conditions = Conditions(self.setting, self.links)

    def said_by(self, atoms: Sequence[Atom]) -> Said:
        parts = parts_of(atoms)
        if not parts:
            raise Unreadable("there is no relation to check", atoms[0].position if atoms else 0)
        self.setting.notes.update(f'the remark "{x}" is passed over' for x in remarks_in(atoms))
        read = [
            (self.links(part.claim), self.conditions(part.conditions))
            for part in parts
            for _ in self.both_signs()
        ]
        if len({And(*tests).text() for _, tests in read}) == 1:
            unsure = [
                link
                for (before, _), (links, _) in pairwise(read)
                for link in links
                if _may_be_a_condition(link, And(*before))
            ]
            return Said([x for links, _ in read for x in links], read[0][1], unsure)
        claims: list[Node] = []
        for links, tests in read:
            claims += [Implies(And(*tests), And(*links))] if tests else links
        return Said(claims, [])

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
            has_a_modulus = sign.is_op("≡", "≢") and sign.sup is None and modulus is None
            if sign.text in symbols.UNCHECKED.values():
                raise Unreadable(f"{sign.text} cannot be checked", sign.position, sign.text)
            if not solid(piece) or not (sign.is_bare or has_a_modulus):
                raise Unreadable(f"this {sign.text} lacks a side, or has a script", sign.position)
        is_member = signs[-1].is_op("in", "notin")
        _refuse_a_choice(pieces)
        _refuse_differentials(pieces)
        is_one_series = sum(solid(x)[-1].kind == "dots" for x in pieces) == 1
        may_be_cut = is_one_series and all(x.is_op("=") for x in signs) and modulus is None
        sides = [self._side(x, may_be_cut) for x in pieces[: len(pieces) - is_member]]
        has_own_sign = any(x.is_op("≡", "≢") for x in signs)
        found = [
            self._to_some_digits(sign, pair, written)
            or self._link(sign, *pair, modulus, has_own_sign)
            for sign, pair, written in zip(signs, pairwise(sides), pairwise(pieces), strict=False)
        ]
        if is_member:
            inside = member(sides[-1], pieces[-1], self.setting)
            found.append(inside if signs[-1].text == "in" else Not(inside))
        if modulus is not None and not any(any(x.find(Congruent)) for x in found):
            raise Unreadable("this relation can have no modulus", signs[0].position)
        return found

    def _side(self, atoms: Sequence[Atom], may_be_cut: bool = False) -> Node:
        first, *rest = solid(atoms)
        if not rest and first.is_bare and first.is_fence("[]", "{}"):
            raise needless(first)
        return expression([first] if _is_cut_off(atoms) else atoms, self.setting, may_be_cut)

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
        return Compare(call("Abs", difference(*sides)), unit, label="<=")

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
        modulus = self.expression(sign.sub) if sign.sub else modulus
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
        if text == "~":
            self.setting.doubts.add(SIMILAR)
            return similar(left, right)
        if text in ("<<", ">>"):
            self.setting.doubts.add(DOMINATED)
            small, large = (left, right) if text == "<<" else (right, left)
            return Compare(small, Remainder(large), label="=")
        return Compare(left, right, label=text)

    def conditions(self, atoms: Sequence[Atom]) -> list[Node]:
        return self._conditions.all_in(atoms)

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
                found += (
                    self._conditions.one(each) if says_something(each) else [self.expression(each)]
                )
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
            words = [x.text for x in solid(test) if not x.is_op(",", ".", ";")]
            if is_rest and not {*words} <= {"otherwise", "else"}:
                raise Unreadable("the last case has a condition as well", atom.position)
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


def _may_be_a_condition(link: Node, before: Node) -> bool:
    """As x + y = 1 may, after a formula in x and y: it bounds or fixes a plain expression."""
    is_plain = all(
        isinstance(x, PLAIN | Logical) or x.calls("Abs", "re", "im") for x in link.walk()
    )
    letters = {*link.free} - {"i", "e", "pi"}
    has_a_number = any(letters.isdisjoint(side.free) for side in link.parts)
    is_about_it = not letters.isdisjoint(before.free)
    return is_plain and is_about_it and (has_a_number or link.relation != "=")


def _is_letter(atoms: Sequence[Atom]) -> bool:
    return len(atoms) == 1 and atoms[0].kind == "letter" and atoms[0].sup is None


def _is_cut_off(atoms: Sequence[Atom]) -> bool:
    return [x.kind for x in solid(atoms)] == ["number", "dots"] and "." in solid(atoms)[0].text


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
