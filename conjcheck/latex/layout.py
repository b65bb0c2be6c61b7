"""How a display is laid out: which of its pieces are claims, and which are conditions on them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from conjcheck.formula.tree import ORDERINGS, PROPERTIES
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at

OPENERS = {"for", "if", "when", "whenever", "where", "with", "provided", "given", "such", "whereby"}
FILLERS = {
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
    "as",
    "long",
    "since",
    "because",
    "by",
    "using",
}
_CITING = {"by", "using", "see", "qed"}
_REASONS = {*_CITING, "since", "from", "because", "as"}
_CONTINUING = (*symbols.RELATIONS, "+", "-", "*", "/", "±", "∓", "=>", "<=>", "mod")
#: Words of a remark that says where a step comes from.
_SOURCES = {"definition", "hypothesis", "assumption", "induction", "lemma", "theorem", "rule"}
_SOURCES |= {"identity", "formula", "inequality", "substitution", "symmetry"}
_EQUATIONS = ("=", "≡", ":=")


@dataclass
class Part:
    claim: list[Atom]
    #: With a comma after each.
    conditions: list[Atom] = field(default_factory=list)


def parts_of(atoms: Sequence[Atom]) -> list[Part]:
    """Conditions speak of the claims since the last ones, and of all if there are no others."""
    _refuse_grouped_digits(atoms)
    parts: list[Part] = []
    for line in _lines(atoms):
        is_first, in_conditions = True, False
        for piece in _pieces(line):
            bare = unwrapped(piece)
            opening = bare[0].text if bare and bare[0].kind == "prose" else None
            if not bare or _is_a_remark(bare):
                continue
            is_another_claim = opening == "and" and not in_conditions
            if is_another_claim:
                piece, bare = (
                    piece[piece.index(bare[0]) + 1 :] if bare[0] in piece else bare[1:],
                    bare[1:],
                )
                opening = bare[0].text if bare and bare[0].kind == "prose" else None
            is_aside = (
                solid(piece)[0].is_fence("()") and len(solid(unpunctuated(piece))) == 1
                if bare
                else False
            )
            is_condition = bool(parts and bare) and (
                opening in (*OPENERS, *_REASONS)
                or is_aside
                or (
                    not is_another_claim
                    and not _begin_alike(bare, parts[-1].claim)
                    and (in_conditions or (not is_first and _restricts(bare, parts[-1].claim)))
                )
            )
            if is_condition:
                parts[-1].conditions += [*bare, Atom("op", ",", 0)]
            elif bare:
                is_new = not parts or parts[-1].conditions
                parts.append(
                    Part(
                        bare if says_something(bare) else piece,
                        [] if is_new else parts[-1].conditions,
                    )
                )
            is_first, in_conditions = False, is_condition and not is_aside
    given = {id(x.conditions): x.conditions for x in parts if x.conditions}
    return [Part(x.claim, *given.values()) for x in parts] if len(given) == 1 else parts


def _refuse_grouped_digits(atoms: Sequence[Atom]) -> None:
    for before, comma, after in zip(atoms, atoms[1:], atoms[2:], strict=False):
        if (
            before.text.isdigit()
            and comma.is_op(",")
            and after.text.isdigit()
            and len(after.text) == 3
        ):
            raise Unreadable("this comma may group digits: leave it out", comma.position)


def remarks_in(atoms: Sequence[Atom]) -> list[str]:
    """The pieces that `parts_of` passes over, by their words."""
    pieces = (unwrapped(piece) for line in _lines(atoms) for piece in _pieces(line))
    return [" ".join(x.text or "…" for x in piece) for piece in pieces if _is_a_remark(piece)]


def _is_a_remark(atoms: Sequence[Atom]) -> bool:
    """Such as "by (3)". Whatever may be a hypothesis is none: "since n is odd", "using x = 1"."""
    words = [x.text for x in atoms if x.kind == "prose"]
    if not words:
        return bool(atoms) and _names_a_ring(atoms)
    has_sign = any(x.is_op(*symbols.RELATIONS, "->") for x in atoms)
    has_letter = any(x.kind == "letter" for each in atoms for x in each.walk())
    properties = (*PROPERTIES, *symbols.SET_WORDS, *symbols.SIGN_WORDS)
    if has_letter and any(word in properties for word in words):
        return False
    if atoms[0].kind == "prose" and words[0] in _CITING:
        cites_an_identity = any(x.kind in ("word", "binom") for each in atoms for x in each.walk())
        return not has_sign or cites_an_identity
    if atoms[0].kind == "prose" and words[0] in _REASONS and not has_letter:
        return True
    return (not _SOURCES.isdisjoint(words) and not has_sign) or _names_a_ring(atoms)


def _begin_alike(one: Sequence[Atom], other: Sequence[Atom]) -> bool:
    """As the equations in a table of values do."""
    if not all(any(x.is_op(*_EQUATIONS) for x in each) for each in (one, other)):
        return False
    first, second = (solid(split_at(each, *_EQUATIONS)[0]) for each in (one, other))
    if not first or len(first) != len(second) or first[0].text != second[0].text:
        return False
    return len(first) > 1 or first[0].kind != "letter" or not first[0].is_bare


def _restricts(atoms: Sequence[Atom], claim: Sequence[Atom]) -> bool:
    """An inequality beside an equation does. L_n = … does not, unless the claim has an L."""
    is_equation, follows_one = (any(x.is_op(*_EQUATIONS) for x in each) for each in (atoms, claim))
    first = solid(atoms)[0]
    if is_equation and first.sub and first.kind == "letter":
        return _is_simple(atoms) and any(x.text == first.text for y in claim for x in y.walk())
    return _is_simple(atoms) or (follows_one and not is_equation and says_something(atoms))


def says_something(atoms: Iterable[Atom]) -> bool:
    return any(
        x.is_op(*symbols.RELATIONS, "=>", "<=>", "->")
        or (x.kind == "prose" and x.text not in FILLERS)
        for x in atoms
    )


def unpunctuated(atoms: Sequence[Atom]) -> list[Atom]:
    found = list(atoms)
    while found and (
        found[-1].is_op(",", ";", ".") or found[-1].kind in ("thin", "gap", "tab", "row")
    ):
        found.pop()
    return found


def unwrapped(atoms: Sequence[Atom]) -> list[Atom]:
    found = solid(unpunctuated(atoms))
    is_wrapped = (
        len(found) == 1
        and (found[0].is_fence("()") or found[0].kind == "group")
        and found[0].is_bare
    )
    return unwrapped(found[0].parts[0]) if is_wrapped else found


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
                    and says_something(row)
                    and says_something(lines[-1])
                    and not last.is_op(*_CONTINUING)
                    and row[0].kind != "tab"
                )
            )
            or last.is_op(*_CONTINUING)
            or first.kind == "modulus"
            or not says_something(lines[-1])
            or not (
                says_something(row)
                or last.is_op(",", ".", ";")
                or (first.is_fence("()") and says_something(first.parts[0]))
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
            not says_something(x) or _is_simple(unwrapped(x)) or unwrapped(x)[0].kind == "prose"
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
    """What stands apart on one line. An implication stays whole, with its commas and its "and"."""
    arrows = [k for k, x in enumerate(line) if x.is_op("=>", "<=>")]
    if not arrows:
        return _plain_pieces(line)
    end = _end_of_conclusion(line, arrows[0])
    whole = [
        Atom("op", ",", x.position) if _parts_a_list(line, k) else x
        for k, x in enumerate(line[:end])
    ]
    return [whole, *_pieces(line[end:])]


def _parts_a_list(line: Sequence[Atom], k: int) -> bool:
    """Whether it is a wide space with no sign or word beside it."""
    neighbours = [*solid(line[:k])[-1:], *solid(line[k:])[:1]]
    is_between = len(neighbours) == 2 and all(x.is_operand or x.kind == "word" for x in neighbours)
    return line[k].kind == "gap" and is_between


def _end_of_conclusion(line: Sequence[Atom], arrow: int) -> int:
    for k, atom in [*enumerate(line)][arrow + 1 :]:
        before, after = solid(line[:k])[-1], next(iter(solid(line[k + 1 :])), None)
        is_joined = any(
            x and x.kind == "prose" and x.text in ("and", "or") for x in (before, after)
        )
        is_spaced = any(x.kind in ("gap", "tab") for x in line[k : k + 3])
        if atom.is_op(",") and after and not (is_joined or is_spaced or after.kind == "prose"):
            raise Unreadable(
                r"this comma may mean \text{and}, or \text{for}: write the word", atom.position
            )
        opens = atom.kind == "prose" and atom.text in (*OPENERS, *_REASONS)
        is_apart = atom.is_op(",", ";", ".") or (
            atom.kind == "gap" and not before.is_op(*_CONTINUING)
        )
        if opens or _is_an_aside(atom, before) or (is_apart and not is_joined):
            return k
    return len(line)


def _is_an_aside(atom: Atom, before: Atom | None) -> bool:
    """As (x > 0) is, after a formula."""
    if not (atom.is_fence("()") and atom.is_bare and before is not None and before.is_operand):
        return False
    return any(
        x.is_op(*ORDERINGS, "=", "in", "!=", "->") or x.kind == "prose" for x in atom.parts[0]
    )


def _plain_pieces(line: Sequence[Atom]) -> list[list[Atom]]:
    """They stand apart by a wide space, a comma, or words."""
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
        is_aside = _is_an_aside(atom, before)
        opens = (
            atom.kind == "prose"
            and before is not None
            and before.kind != "prose"
            and atom.text in (*OPENERS, *_REASONS, "and", "in")
        )
        if atom.is_op(",", ";", ".") or (is_space and not is_joined) or opens or is_aside:
            pieces.append([])
        if not atom.is_op(",", ";", ".") and atom.kind not in ("gap", "tab"):
            pieces[-1].append(atom)
    return [x for x in pieces if solid(x)]
