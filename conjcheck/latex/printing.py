"""A formula in its author's notation, with the place in it of each node that was read from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from conjcheck.formula.tree import Node
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, solid

Span = tuple[int, int]

_SIGNS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "*": r"\cdot", "->": r"\to", "≡": r"\equiv"}
_SIGNS |= {"±": r"\pm", "∓": r"\mp", "|": r"\mid", "mod": r"\bmod", "in": r"\in"}
_BRACKETS = {"{": r"\{", "}": r"\}", "⌊": r"\lfloor ", "⌋": r"\rfloor", "⌈": r"\lceil "}
_BRACKETS |= {"⌉": r"\rceil", ".": ""}
_COMMANDS = {"frac": r"\frac", "binom": r"\binom", "bar": r"\overline", "modulus": r" \pmod"}


@dataclass(frozen=True)
class Printed:
    text: str = ""
    spans: Mapping[Node, Span] = field(default_factory=dict)


def printed(
    atoms: Sequence[Atom], origins: Mapping[Node, Sequence[Atom]], letter_of: Callable[[str], str]
) -> Printed:
    """`origins` has the atoms that each node was read from. `letter_of` undoes a letter's label."""
    printer = _Printer(letter_of)
    printer.row(atoms)
    places = printer.places
    spans = {
        node: (places[id(own[0])][0], places[id(own[-1])][1])
        for node, own in origins.items()
        if own and id(own[0]) in places and id(own[-1]) in places
    }
    return Printed(printer.text, spans)


class _Printer:
    def __init__(self, letter_of: Callable[[str], str]) -> None:
        self._letter_of, self.text = letter_of, ""
        #: By the id of each atom.
        self.places: dict[int, Span] = {}

    def row(self, atoms: Sequence[Atom], *, is_tight: bool = False) -> None:
        before: Atom | None = None
        for atom in (x for x in solid(atoms) if x.kind != "row"):
            is_spaced = before is not None and not is_tight and _is_spaced(before, atom, atoms)
            if is_spaced or (atom.kind == "letter" and _ends_in_a_command(self.text)):
                self.text += " "
            start = len(self.text)
            self._atom(atom)
            self.places[id(atom)], before = (start, len(self.text)), atom

    def _atom(self, atom: Atom) -> None:
        if atom.kind == "fence":
            opening, closing = (_BRACKETS.get(x, x) for x in atom.text)
            self._between(opening, atom.parts[0], closing)
        elif atom.kind == "root":
            self.text += r"\sqrt"
            for degree in atom.parts[1:]:
                self._between("[", degree, "]")
            self._between("{", atom.parts[0], "}")
        elif atom.parts:
            self.text += _COMMANDS.get(atom.kind, "")
            for part in atom.parts:
                self._between("{", part, "}")
        else:
            self.text += self._name(atom)
        self.text += "'" * atom.primes
        for mark, script in (("_", atom.sub), ("^", atom.sup)):
            if script is not None:
                self._between(mark + "{", script, "}", is_tight=True)

    def _between(
        self, opening: str, atoms: Sequence[Atom], closing: str, *, is_tight: bool = False
    ) -> None:
        self.text += opening
        self.row(atoms, is_tight=is_tight)
        self.text += closing

    def _name(self, atom: Atom) -> str:
        if atom.kind == "letter":
            return letter_in_latex(self._letter_of(atom.text))
        if atom.kind == "word":
            return f"\\{atom.text}" if atom.text in symbols.WORDS else rf"\mathrm{{{atom.text}}}"
        others = {"dots": r"\cdots", "prose": rf"\text{{ {atom.text} }}"}
        return others.get(atom.kind) or _SIGNS.get(atom.text, atom.text)


def letter_in_latex(name: str) -> str:
    letter, _, mark = name.partition("_")
    shown = r"\infty" if letter == "oo" else f"\\{letter}" if len(letter) > 1 else letter
    if mark in symbols.DECORATIONS or f"math{mark}" in symbols.DECORATIONS:
        command = mark if mark in symbols.DECORATIONS else f"math{mark}"
        return f"\\{command}{{{shown}}}"
    if mark in ("bf", "bb"):
        return f"\\math{mark}{{{shown}}}"
    if mark == "var":
        return f"\\var{letter}"
    return rf"{shown}_\mathrm{{{mark}}}" if mark else shown


def _is_spaced(before: Atom, atom: Atom, row: Sequence[Atom]) -> bool:
    if (
        atom.is_op(",", ";", "!", "/")
        or before.is_op("/")
        or (before.is_op("-") and before is row[0])
    ):
        return False
    return "op" in (before.kind, atom.kind) or atom.kind in ("word", "dots")


def _ends_in_a_command(text: str) -> bool:
    return text.rpartition("\\")[2].isalpha() and "\\" in text
