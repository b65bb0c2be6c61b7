"""Braces are not printed, so {a + b}^2 shows a + b², whatever its author meant."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from conjcheck.latex.atoms import Atom, Unreadable, solid
from conjcheck.latex.letters import may_be_a_factor
from conjcheck.latex.setting import Setting

_NOTHING = Atom("op", ".", 0)


def as_printed(atoms: Sequence[Atom], setting: Setting) -> list[Atom]:
    """Take away the braces that would change the value if they were brackets.

    Both readings are possible, so a claim is refused, and in a paper the printed one comes first.
    """
    found: list[Atom] = []
    for place, atom in enumerate(atoms):
        if atom.kind == "group" and _would_matter(atom, found, atoms[place + 1 :]):
            refusal = Unreadable("these braces are not printed: write brackets", atom.position)
            if setting.takes_the_likelier(refusal):
                *inside, last = solid(atom.parts[0])
                if atom.sup is None or last.sup is None:
                    found += [*inside, replace(last, sup=atom.sup or last.sup)]
                    continue
        found.append(atom)
    return found


def _would_matter(group: Atom, earlier: Sequence[Atom], later: Sequence[Atom]) -> bool:
    inside = solid(group.parts[0])
    before, after = [_NOTHING, *solid(earlier)][-1], [*solid(later), _NOTHING][0]
    is_an_argument = any(x.kind == "word" for x in earlier)  # as in \log{x + 1}
    if len(inside) < 2 or is_an_argument or group.text or group.sub or group.primes:
        return False
    if any(x.is_op("+", "-") for x in inside[1:]):
        is_a_factor = before.is_operand or after.is_operand or after.is_op("*", "/")
        return is_a_factor or before.is_op("*", "/", "-") or group.sup is not None
    is_a_value = len(inside) == 2 and inside[1].kind == "fence" and not may_be_a_factor(inside[1])
    is_a_function = is_a_value or inside[0].kind == "word"
    return not is_a_function and (after.is_op("!") or group.sup is not None)
