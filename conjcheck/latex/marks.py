"""What a paper's formula may have beyond a claim's: marks in names, and parts that are not read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from conjcheck.latex.atoms import Atom, solid
from conjcheck.latex.calculus import ARROWS

_MARKS = {"*": "star", "+": "plus", "-": "minus", "†": "dagger"}
#: The names that these make may hide a meaning, as z^* may be the conjugate of z.
MARKED = tuple(f"_{name}" for name in _MARKS.values())


def with_marks_in_names(atoms: Sequence[Atom]) -> list[Atom]:
    """A script that has no value is part of a name, as in K^{qtm}, z_+ and x^*."""
    found: list[Atom] = []
    for atom in atoms:
        atom = replace(
            atom,
            parts=[*map(with_marks_in_names, atom.parts)],
            sub=atom.sub and with_marks_in_names(atom.sub),
            sup=atom.sup and with_marks_in_names(atom.sup),
        )
        is_a_side = any(x.is_op(*ARROWS) for x in found[-1:])  # as in x → a^+
        found.append(_named(atom) if atom.kind == "letter" and not is_a_side else atom)
    return found


def _named(atom: Atom) -> Atom:
    if mark := _mark_in(atom.sup):
        atom = replace(atom, text=f"{atom.text}_{mark}", sup=None)
    if (mark := _mark_in(atom.sub)) and f"_{mark}" in MARKED:
        atom = replace(atom, text=f"{atom.text}_{mark}", sub=None)
    return atom


def _mark_in(script: Sequence[Atom] | None) -> str | None:
    inside = solid(script or ())
    while len(inside) == 1 and inside[0].kind == "group" and inside[0].is_bare:
        inside = solid(inside[0].parts[0])
    if len(inside) != 1 or not inside[0].is_bare:
        return None
    (atom,) = inside
    if atom.kind in ("word", "prose"):
        return atom.text
    if atom.kind == "unread":
        command = atom.text.removesuffix(" cannot be read").removeprefix("\\")
        return command if command.isalpha() and command != "circ" else None
    return _MARKS.get(atom.text) if atom.kind == "op" else None
