r"""Matrices in LaTeX: \operatorname{tr} A, \det(AB), A^T, I_n, and the sets that hold them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from flint import fmpq

from conjcheck.formula.families import Entry
from conjcheck.formula.objects.matrix_values import (
    OF_A_NUMBER,
    InMatrices,
    MatrixOperation,
    MatrixProperty,
)
from conjcheck.formula.tree import And, Listing, Multiply, Name, Node, Numeral, Power
from conjcheck.latex.atoms import Atom, Unreadable, solid, spelling, split_at
from conjcheck.latex.letters import indices
from conjcheck.latex.setting import Reader, Setting

_FUNCTIONS = {"tr": "trace", "trace": "trace", "det": "det", "rank": "rank", "rk": "rank"}
_FUNCTIONS |= {"per": "permanent", "perm": "permanent"}
_MIRRORS = {"T": "transpose", "⊤": "transpose", "H": "adjoint", "*": "adjoint", "†": "adjoint"}
#: In a paper, such a mark has become part of the letter's name.
_MARKS_IN_NAMES = {"star": "*", "dagger": "†"}
_IDENTITIES = ("I", "I_bf", "I_bb", "Id")
_SPACES = ("M", "Mat", "M_cal", "M_bb", "GL")


def declared_among(conditions: Iterable[Node]) -> dict[str, InMatrices]:
    """Return, by letter, the conditions that declare a matrix."""
    found = (x for condition in conditions for x in condition.find(InMatrices))
    return {x.parts[0].label: x for x in found if isinstance(x.parts[0], Name)}


def member(node: Node, atoms: Sequence[Atom], reader: Reader) -> Node | None:
    """Read ℝ^{m×n}, M_n(ℝ), M_{m,n}(ℝ) or GL_n(ℝ). Return None for any other set."""
    first, *rest = atoms
    if spelling([first]) == "G" and rest and rest[0].text == "L":
        first, rest = replace(rest[0], text="GL"), rest[1:]
    if first.kind == "set" and not rest and first.sub is None:
        entries, sizes = first, split_at(solid(first.sup or ()), "*")
        if len(sizes) != 2 or not all(sizes):
            return None
    elif first.text in _SPACES and first.sub and len(rest) == 1 and rest[0].is_fence("()"):
        inside, sizes = solid(rest[0].parts[0]), split_at(solid(first.sub), "*", ",")
        if [x.kind for x in inside] != ["set"] or not inside[0].is_bare or len(sizes) > 2:
            return None
        if first.sup or not rest[0].is_bare or (first.text == "GL" and inside[0].text == "Z"):
            return None
        entries = inside[0]
    else:
        return None
    if entries.text == "N":
        return None
    found = InMatrices(node, reader.inner(sizes[0]), reader.inner(sizes[-1]), label=entries.text)
    return And(found, MatrixProperty(node, label="invertible")) if first.text == "GL" else found


def is_a_matrix(node: Node, setting: Setting) -> bool:
    """Whether its value is one, as that of 2AB is and that of det A is not."""
    if isinstance(node, MatrixOperation):
        return node.label not in OF_A_NUMBER
    if isinstance(node, Name):
        return node.label in setting.matrices
    return any(is_a_matrix(part, setting) for part in node.parts)


def factor(reader: Reader, atom: Atom) -> tuple[Node, Atom] | None:
    """Read what begins with this atom, and return it with the scripts that it has not used."""
    setting = reader.setting
    if setting.reads_arrays and (array := _array_in(atom)) is not None:
        return _written(reader, array), atom
    is_a_word = atom.kind in ("word", "prose") and atom.text not in setting.defined
    if is_a_word and atom.text.lower() in _FUNCTIONS and _has_a_matrix_next(reader, atom):
        return _function(reader, atom)
    if not setting.matrices or atom.kind not in ("letter", "word"):
        return None
    name = setting.letter_of(atom.text)
    base, _, mark = name.rpartition("_")
    if base in setting.matrices and mark in _MARKS_IN_NAMES and atom.is_bare:
        sign = Atom("op", _MARKS_IN_NAMES[mark], atom.position)
        return Name(base), replace(atom, sup=[sign])
    if name in _IDENTITIES and name not in setting.matrices:
        return _identity(reader, atom), replace(atom, sub=None)
    if name not in setting.matrices and name.upper() in setting.matrices and atom.sub:
        places = indices(reader, atom.sub)
        if len(places) == 2:
            setting.notes.add(f"{name}_ij is read as an entry of {name.upper()}")
            return Entry(*places, label=name.upper()), replace(atom, sub=None)
    if name not in setting.matrices or atom.sub is not None:
        return None
    after = reader.next
    if after is not None and after.is_fence("()") and atom.is_bare:
        inside = {x.text for x in after.walk() if x.kind == "letter"}
        if inside.isdisjoint([*setting.matrices, *_IDENTITIES]):
            raise Unreadable(f"{name}(…) may be an entry of {name}, or a function", atom.position)
    return Name(name), atom


def mirrored(node: Node, atom: Atom, setting: Setting) -> Node | None:
    """Apply the T of A^T or of A^{-T}. Return None if the atom has no such script."""
    script = "'" if atom.primes == 1 and atom.sup is None else _script(atom)
    mark = script.removeprefix("-")
    if mark not in (*_MIRRORS, "t", "'") or not (setting.matrices or is_a_matrix(node, setting)):
        return None
    if not is_a_matrix(node, setting):
        if mark in ("T", "⊤", "H"):
            raise Unreadable(f"it is not said that {node.text()} is a matrix", atom.position)
        return None
    if mark in ("t", "'") or (mark.isalpha() and _stands_elsewhere(mark, setting)):
        other = "a derivative" if mark == "'" else "a power"
        raise Unreadable(f"this {mark} may be a transpose or {other}: write \\top", atom.position)
    if mark in ("*", "†"):
        is_real = all(x.label != "C" for x in setting.matrices.values())
        if is_real and not setting.keeps_flaws:  # a real matrix has no use for it but another
            other = "the adjugate" if mark == "*" else "the pseudo-inverse"
            raise Unreadable(f"{mark} may be the transpose or {other}: write \\top", atom.position)
        setting.doubts.add(f"{mark} on a matrix is read as the conjugate transpose")
    found = MatrixOperation(node, label=_MIRRORS[mark])
    return found if mark == script else Power(found, Numeral(fmpq(-1)))


def _script(atom: Atom) -> str:
    inside = solid(atom.sup or ())
    while len(inside) == 1 and inside[0].kind == "group" and inside[0].is_bare:
        inside = solid(inside[0].parts[0])
    return spelling(inside)


def _stands_elsewhere(letter: str, setting: Setting) -> bool:
    """Whether the letter is more than a mark, as the T of a sum up to T is."""
    every = [x for atom in setting.atoms for x in atom.walk()]
    marks = [x for x in every if x.kind != "word" and _script(x).removeprefix("-") == letter]
    return sum(x.kind == "letter" and x.text == letter for x in every) > len(marks)


def _array_in(atom: Atom) -> Atom | None:
    inside = solid(atom.parts[0]) if atom.is_fence("()", "[]") and atom.sub is None else []
    return inside[0] if [x.kind for x in inside] == ["matrix"] else None


def _written(reader: Reader, array: Atom) -> Node:
    width, cells = int(array.text), array.parts
    if any(x.kind == "dots" for cell in cells for x in cell):
        raise Unreadable("write a matrix with dots by its general entry", array.position)
    if (width, len(cells)) == (1, 2) and not _has_a_square_array(reader.setting):
        raise Unreadable("this may be a column or a binomial: write \\binom", array.position)
    rows = [cells[k : k + width] for k in range(0, len(cells), width)]
    table = Listing(*(Listing(*map(reader.inner, row)) for row in rows))
    return MatrixOperation(table, label="Matrix")


def _has_a_square_array(setting: Setting) -> bool:
    every = (x for atom in setting.atoms for x in atom.walk())
    return bool(setting.matrices) or any(x.kind == "matrix" and x.text != "1" for x in every)


def _identity(reader: Reader, atom: Atom) -> Node:
    if atom.sub is not None:
        return MatrixOperation(reader.inner(atom.sub), label="eye")
    sizes = {size.text(): size for x in reader.setting.matrices.values() for size in x.parts[1:]}
    if len(sizes) > 1:
        raise Unreadable("the matrices have several sizes: write I_n", atom.position)
    return MatrixOperation(*sizes.values(), label="eye")


def _has_a_matrix_next(reader: Reader, word: Atom) -> bool:
    """A determinant that is given by its entries is read elsewhere."""
    after = reader.next
    if after is None or not word.is_bare or (after.kind == "fence" and after.sub):
        return False
    if _array_in(after) is not None:
        return word.text != "det" and reader.setting.reads_arrays
    has_an_array = after.kind == "fence" and any(map(_array_in, after.parts[0]))
    is_a_product = has_an_array and len(solid(after.parts[0])) > 1
    return bool(reader.setting.matrices) or (is_a_product and reader.setting.reads_arrays)


def _function(reader: Reader, word: Atom) -> tuple[Node, Atom]:
    name, setting, bracket = _FUNCTIONS[word.text.lower()], reader.setting, reader.next
    unclear = Unreadable(f"it is unclear what {word.text} applies to: add brackets", word.position)
    if bracket is not None and bracket.is_fence("()", "[]", "{}") and not _array_in(bracket):
        argument = reader.inner(reader.take().parts[0])
        if (mirror := mirrored(argument, bracket, setting)) is not None:
            argument, bracket = mirror, bracket.stripped()
        # tr(AB)^2 is written for both the trace of a square and the square of a trace.
        if bracket.sup is not None and name != "det" and setting.takes_the_likelier(unclear):
            argument, bracket = Power(argument, reader.inner(bracket.sup)), bracket.stripped()
        return MatrixOperation(argument, label=name), bracket
    factors = [reader.factor()]
    while reader.starts_factor and reader.next is not None and reader.next.kind == "letter":
        is_apart = reader.atoms[reader.index].kind == "thin"
        is_a_number = setting.letter_of(reader.next.text) not in setting.matrices
        if (is_apart or is_a_number) and setting.takes_the_likelier(unclear):
            break
        factors.append(reader.factor())
    argument = factors[0] if len(factors) == 1 else Multiply(*factors)
    return MatrixOperation(argument, label=name), word
