"""From a display's atoms to what it says: its claims, and the conditions that trail them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import pairwise

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO, whole
from conjcheck.formula.tree import (
    ORDERINGS,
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
    rational_value,
)
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at
from conjcheck.latex.expressions import expression
from conjcheck.latex.setting import Setting

_OPENERS = {"for", "if", "when", "whenever", "where", "with", "provided", "given", "such"}
_FILLERS = {
    "all",
    "any",
    "every",
    "each",
    "that",
    "is",
    "are",
    "a",
    "an",
    "the",
    "and",
    "number",
    "numbers",
}
_REASONS = {"by", "since", "using", "from", "because", "see", "as", "qed"}
_SETS = {
    "integer": "Z",
    "integers": "Z",
    "real": "R",
    "reals": "R",
    "complex": "C",
    "rational": "Q",
}
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonzero": "!="}
_CONTINUING = (*symbols.RELATIONS, "+", "-", "*", "/", "±", "∓", "=>", "<=>", "mod")


@dataclass
class Said:
    #: Each link of a chain is one.
    claims: list[Node] = field(default_factory=list)
    conditions: list[Node] = field(default_factory=list)
    #: Where each claim's relation stands.
    positions: list[int] = field(default_factory=list)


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
        letters = {x.text for atom in every for x in atom.walk() if x.kind == "letter"}
        self.setting = Setting(
            defined,
            variables_among(every) | variables,
            letters | {*variables},
            self._cases,
            self._under_a_sum,
            end=every[-1].position if every else 0,
        )

    def said_by(self, atoms: Sequence[Atom]) -> Said:
        """With ± read both ways."""
        said, has_both = Said(), any(x.is_op("±", "∓") for atom in atoms for x in atom.walk())
        for self.setting.is_upper in (True, False)[: 1 + has_both]:
            self._read(atoms, said)
        self.setting.is_upper = True
        return said

    def _read(self, atoms: Sequence[Atom], said: Said) -> None:
        claims, conditions = parts_of(atoms)
        if not claims:
            raise Unreadable("there is no relation to check", atoms[0].position if atoms else 0)
        for piece in claims:
            links = self.links(piece)
            signs = [x.position for x in piece if x.is_op(*symbols.RELATIONS)]
            said.claims += links
            said.positions += (
                signs if len(signs) == len(links) else [piece[0].position] * len(links)
            )
        said.conditions = [x for piece in conditions for x in self.conditions(piece)]

    def expression(self, atoms: Sequence[Atom]) -> Node:
        return expression(atoms, self.setting)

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
        either = [y for piece in pieces for x in piece for y in x.walk() if y.is_op("±", "∓")]
        lone = solid(pieces[0])
        if either and len(lone) == 1 and lone[0].kind == "letter" and lone[0].is_bare:
            raise Unreadable(
                "± here names either of two values: state each by itself", either[0].position
            )
        sides = [self.expression(x) for x in pieces[: len(pieces) - is_member]]
        has_own_sign = any(x.is_op("≡", "≢") for x in signs)
        found = [
            self._link(sign, *pair, modulus, has_own_sign)
            for sign, pair in zip(signs, pairwise(sides), strict=False)
        ]
        if is_member:
            member = self._member(sides[-1], pieces[-1])
            found.append(member if signs[-1].text == "in" else Not(member))
        return found

    def _without_modulus(self, atoms: list[Atom]) -> tuple[list[Atom], Node | None]:
        moduli = [x for x in atoms if x.kind == "modulus"]
        if len({self.expression(x.parts[0]).text() for x in moduli}) > 1:
            raise Unreadable("a chain has two moduli", moduli[1].position)
        if moduli:
            return [x for x in atoms if x.kind != "modulus"], self.expression(moduli[0].parts[0])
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
        steps = {b - a for a, b in pairwise(x or 0 for x in numbers)} or {1}
        ends = [self.expression(x) for x in (pieces[dots][1:], *pieces[dots + 1 :]) if x]
        if (
            not values
            or (None in numbers and len(values) > 1)
            or len(steps) > 1
            or min(steps) < 1
            or len(ends) > 1
        ):
            raise Unreadable("this list cannot be read", pieces[dots][0].position)
        found = [
            Member(node, label="Z"),
            Compare(node, values[0], label=">="),
            *(Compare(node, x, label="<=") for x in ends),
        ]
        return And(
            *found, *[Congruent(node, values[0], Numeral(fmpq(min(steps))))] * (min(steps) > 1)
        )

    def conditions(self, atoms: Sequence[Atom]) -> list[Node]:
        """Such as "n = 1, 2, …", "x, y > 0" or "p is an odd prime"."""
        atoms = [x for x in _unwrapped(atoms) if x.kind != "prose" or x.text not in _OPENERS]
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
        found: list[Node] = []
        subjects: list[Sequence[Atom]] = []
        while pieces:
            piece = pieces.pop(0)
            if not _says_something(piece):
                subjects.append(piece)
                continue
            values = []
            while piece[1:2] and piece[1].is_op("=") and pieces and not _says_something(pieces[0]):
                values.append(pieces.pop(0))
            for subject in [*subjects, None]:
                whole_piece = piece if subject is None else _with_subject(piece, subject)
                if values:
                    found.append(
                        self._listed(self.expression(whole_piece[:1]), [whole_piece[2:], *values])
                    )
                else:
                    found += self._condition(whole_piece)
            subjects = []
        if subjects:
            raise Unreadable("this is no condition", subjects[0][0].position)
        return found

    def _condition(self, atoms: Sequence[Atom]) -> list[Node]:
        words = [x for x in atoms if x.kind == "prose" and x.text not in _FILLERS]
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
                found += self._condition(each) if _says_something(each) else [self.expression(each)]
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
                    self.expression(_unpunctuated(value)),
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


def _says_something(atoms: Iterable[Atom]) -> bool:
    return any(
        x.is_op(*symbols.RELATIONS, "=>", "<=>") or (x.kind == "prose" and x.text not in _FILLERS)
        for x in atoms
    )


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


def _unpunctuated(atoms: Sequence[Atom]) -> list[Atom]:
    found = list(atoms)
    while found and (
        found[-1].is_op(",", ";", ".") or found[-1].kind in ("thin", "gap", "tab", "row")
    ):
        found.pop()
    return found


def _unwrapped(atoms: Sequence[Atom]) -> list[Atom]:
    found = solid(_unpunctuated(atoms))
    is_wrapped = (
        len(found) == 1
        and (found[0].is_fence("()") or found[0].kind == "group")
        and found[0].is_bare
    )
    return _unwrapped(found[0].parts[0]) if is_wrapped else found


def parts_of(atoms: Sequence[Atom]) -> tuple[list[list[Atom]], list[list[Atom]]]:
    """The claims of a display, and its conditions."""
    claims: list[list[Atom]] = []
    conditions: list[list[Atom]] = []
    for before, comma, after in zip(atoms, atoms[1:], atoms[2:], strict=False):
        if (
            before.text.isdigit()
            and comma.is_op(",")
            and after.text.isdigit()
            and len(after.text) == 3
        ):
            raise Unreadable("this comma may group digits: leave it out", comma.position)
    for line in _lines(atoms):
        is_first, in_conditions = True, False
        for piece in _pieces(line):
            bare = _unwrapped(piece)
            words = [x.text for x in bare if x.kind == "prose"]
            if (
                not bare
                or (words[:1] and words[0] in _REASONS and bare[0].kind == "prose")
                or _names_a_ring(bare)
            ):
                continue
            if words[:1] == ["and"] and not in_conditions:
                piece, bare = (
                    piece[next(k for k, x in enumerate(piece) if x.kind == "prose") + 1 :],
                    bare[1:],
                )
            is_opened = bool(bare) and bare[0].kind == "prose" and bare[0].text in _OPENERS
            in_conditions |= bool(claims) and (is_opened or (not is_first and _is_simple(bare)))
            if in_conditions:
                conditions += [[]] * (not conditions)
                conditions[-1] += [*bare, Atom("op", ",", 0)]
            elif bare:
                claims.append(bare if _says_something(bare) else piece)
            is_first = False
    return claims, conditions


def _is_simple(atoms: Sequence[Atom]) -> bool:
    """As a condition is: x > 0, |q| < 1, n = 1, Re s > 1, or a lone x before ", y > 0"."""
    sides = split_at([x for x in atoms if x.kind != "prose"], *symbols.RELATIONS, ",")

    def is_variable(side: Sequence[Atom]) -> bool:
        side = [x for x in side if x.text not in ("Re", "Im")]
        side = side[0].parts[0] if len(side) == 1 and side[0].kind in ("fence", "group") else side
        return (
            len(side) == 1
            and side[0].kind == "letter"
            and side[0].sup is None
            and side[0].text not in ("e", "pi")
        )

    is_plain = not any(x.text in symbols.BIG_OPERATORS for atom in atoms for x in atom.walk())
    has_zero = any(x.is_op("!=") for x in atoms) and [x.text for x in sides[-1]] == ["0"]
    return is_plain and (has_zero or any(map(is_variable, sides)))


def _names_a_ring(atoms: Sequence[Atom]) -> bool:
    """As "in K[[x]]" does."""
    inside = solid(atoms[-1].parts[0]) if atoms[-1].is_fence("[]") else []
    return atoms[0].text == "in" and len(inside) == 1 and inside[0].is_fence("[]")


def _lines(atoms: Sequence[Atom]) -> list[list[Atom]]:
    """A row that goes on from the one before is joined to it, past any remark that ends that."""
    lines: list[list[Atom]] = []
    for row in (x for x in split_at(atoms, "row") if solid(x)):
        first, last = solid(row)[0], solid(lines[-1])[-1] if lines else None
        goes_on = last is not None and (
            (
                first.is_op(*_CONTINUING)
                and not (
                    first.is_op("-")
                    and _says_something(row)
                    and _says_something(lines[-1])
                    and not last.is_op(*_CONTINUING)
                    and row[0].kind != "tab"
                )
            )
            or last.is_op(*_CONTINUING)
            or first.kind == "modulus"
            or not _says_something(lines[-1])
            or not (
                _says_something(row)
                or last.is_op(",", ".", ";")
                or (first.is_fence("()") and _says_something(first.parts[0]))
            )
        )
        if not goes_on or last is None or not _pieces(lines[-1]):
            lines.append(row)
            continue
        body, *remarks = _pieces(lines[-1])
        if (
            solid(body)[-1].kind == "op"
            and first.is_op(solid(body)[-1].text)
            and first.text in (*symbols.RELATIONS, "+", "*")
        ):
            row = row[row.index(first) + 1 :]  # some repeat the sign after the break
        remarks = [[Atom("gap", "", 0), *x] for x in remarks]
        own, *others = _pieces(row) or [[]]
        is_one = all(
            not _says_something(x) or _is_simple(_unwrapped(x)) or _unwrapped(x)[0].kind == "prose"
            for x in remarks
        )
        later = [y for x in others for y in (Atom("gap", "", 0), *x)]
        lines[-1] = (
            [*body, *own, *later, *(y for x in remarks for y in x)]
            if is_one
            else [*lines[-1], *own, *later]
        )
    return lines


def _pieces(line: Sequence[Atom]) -> list[list[Atom]]:
    """What stands apart on one line: by a wide space, a comma, or words."""
    pieces: list[list[Atom]] = [[]]
    spaces = 0
    for k, atom in enumerate(line):
        spaces = spaces + 1 if atom.kind == "thin" else 0
        before = next((x for x in reversed(pieces[-1]) if x.kind != "thin"), None)
        is_space = atom.kind in ("gap", "tab") or spaces == 3
        after = next(iter(solid(line[k + 1 : k + 40])), None) if is_space else None
        is_joined = (
            before is None
            or after is None
            or before.is_op(*_CONTINUING)
            or after.is_op(*_CONTINUING)
            or after.kind in ("modulus", "dots")
            or before.kind in ("prose", "word")
        )
        is_aside = (
            atom.is_fence("()")
            and before is not None
            and before.is_operand
            and atom.is_bare
            and any(
                x.is_op(*ORDERINGS, "=", "in", "!=") or x.kind == "prose" for x in atom.parts[0]
            )
        )
        opens = (
            atom.kind == "prose"
            and before is not None
            and before.kind != "prose"
            and atom.text in (*_OPENERS, *_REASONS, "and", "in")
        )
        if atom.is_op(",", ";", ".") or (is_space and not is_joined) or opens or is_aside:
            pieces.append([])
        if not atom.is_op(",", ";", ".") and atom.kind not in ("gap", "tab"):
            pieces[-1].append(atom)
    return [x for x in pieces if solid(x)]
