"""What binds a variable: sums, products, integrals, limits, derivatives and determinants."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from functools import partial
from itertools import pairwise

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.sums import Product, Repeated, Sum
from conjcheck.formula.definitions import Reference
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.limits.node import Limit
from conjcheck.formula.matrices import GeneralMatrix, WrittenMatrix
from conjcheck.formula.plain.operators import distributed
from conjcheck.formula.ranges import NoStart, indices_of, over_conditions
from conjcheck.formula.series.nodes import Coefficient
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    And,
    Compare,
    Divide,
    Divides,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Property,
    call,
    conjuncts,
    difference,
    rational_value,
    slope,
)
from conjcheck.latex.atoms import Atom, Unreadable, solid, spelling, split_at
from conjcheck.latex.primitives import Primitive
from conjcheck.latex.setting import Reader
from conjcheck.latex.symbols import BIG_OPERATORS

ARROWS = ("->", "->+", "->-")
_OF_MATRICES = ("det", "Pf", "pf")
_CONSTANTS = ("e", "i", "pi")


def operator(reader: Reader, atom: Atom) -> Node | None:
    """It takes the rest of its term."""
    while atom.kind == "group" and atom.is_bare and len(solid(atom.parts[0])) == 1:
        atom = solid(atom.parts[0])[0]
    if atom.kind == "frac":
        return _leibniz(reader, atom)
    if _is_a_coefficient(atom) and reader.starts_factor:
        power = atom.parts[0][0]
        return Coefficient(reader.term(), reader.inner(power.sup or ()), label=power.text)
    if atom.kind != "word":
        return None
    if atom.primes and atom.text in (*BIG_OPERATORS, *_OF_MATRICES):
        raise Unreadable("a prime on this sign cannot be read", atom.position)
    if atom.text in _OF_MATRICES and reader.next is not None:
        return determinant(reader, reader.take(), atom)
    readers = {"sum": _repeated, "prod": _repeated, "int": _integral, "lim": _limit}
    return readers[atom.text](reader, atom) if atom.text in readers else None


def _is_a_coefficient(atom: Atom) -> bool:
    """The [x^n] before a series."""
    if not (atom.is_fence("[]") and atom.is_bare and len(atom.parts[0]) == 1):
        return False
    power = atom.parts[0][0]
    return power.kind == "letter" and bool(power.sup) and not (power.sub or power.primes)


def _body(reader: Reader) -> Node:
    is_negative = reader.next is not None and reader.next.is_op("-") and reader.take()
    start, body = reader.index, reader.term()
    for slash, after in pairwise(solid(reader.atoms[start : reader.index])):
        if slash.is_op("/") and after.text in BIG_OPERATORS:
            raise Unreadable("it is unclear what this / divides: write a fraction", slash.position)
    return Negate(body) if is_negative else body


def _repeated(reader: Reader, atom: Atom) -> Node:
    kind = Sum if atom.text == "sum" else Product
    if atom.sub is None:
        raise Unreadable(f"this {atom.text} has no range", atom.position)
    rows = split_at(solid(atom.sub), "row")
    start = split_at(rows[0], "=")
    names = [x.text for x in start[0] if not x.is_op(",")]
    is_counted = len(start) == 2 and all(
        (x.kind == "letter" and x.is_bare) or x.is_op(",") for x in start[0]
    )
    first = split_at(start[-1], ",")
    begun, body = reader.index, _body(reader)
    if (
        kind is Product
        and isinstance(body, Divide)
        and any(x.is_op("/") for x in reader.atoms[begun : reader.index])
    ):
        body = Multiply(body.parts[0], Divide(Numeral(UNIT), body.parts[1]))  # it may be outside
    is_remainder = any(x.is_op("mod") for x in reader.atoms[begun : reader.index])
    if is_remainder and rows[0][0].text not in body.parts[-1].free:
        raise Unreadable("this mod may apply to each term or to all: write brackets", atom.position)
    if atom.sup is not None:
        if not is_counted:
            raise Unreadable("write the range as k = a below, and its end above", atom.position)
        tests = [x for each in (*first[1:], *rows[1:]) for x in reader.setting.conditions(each)]
        body, outside = _within(kind, body, names, atom)
        for name in reversed(names):
            own, tests = (
                [x for x in tests if name in x.free],
                [x for x in tests if name not in x.free],
            )
            body = kind(
                body,
                reader.inner(first[0]),
                reader.inner(atom.sup),
                *[And(*own)] * bool(own),
                label=name,
            )
        if tests:
            raise Unreadable("a condition here is not on the index", atom.position)
        return Multiply(body, *outside) if outside else body
    if is_counted and len(rows) == len(names) == 1 and (ends := _ends_of_a_list(first)):
        return kind(body, *map(reader.inner, ends), label=names[0])
    if kind is Sum and len(solid(atom.sub)) == 1 and (support := _support(body, rows[0][0].text)):
        reader.setting.notes.add(f"{rows[0][0].text} runs over the range of {support[0].text()}")
        if not support[2].calls("oo"):
            reader.setting.assumed.append(Compare(support[0].parts[0], Numeral(ZERO), label=">="))
        return Sum(body, *support[1:], label=rows[0][0].text)
    tests = [
        x
        for row in rows
        for x in (
            [Property(Name("p"), label="prime")]
            if [y.text for y in row] == ["p"]
            else reader.setting.conditions(row)
        )
    ]
    if _runs_over_primes(tests):
        tests.append(Property(Name("p"), label="prime"))
        reader.setting.notes.add("p runs over primes")
    if len(tests) == 1 and tests[0].relation == "=" and isinstance(parts := tests[0].parts[0], Add):
        tests += (Compare(x, Numeral(ZERO), label=">=") for x in map(Name, parts.free))
        reader.setting.doubts.add(f"the parts of {parts.text()} are taken to start at 0")
    try:
        tests = distributed(tests)
        others = _outside(reader, atom, tests, reader.atoms[begun : reader.index])
        bound = indices_of(tests, body, others)
        body, outside = _within(kind, body, bound, atom)
        found = _from_its_start(reader, kind, body, tests, others)
    except Unreadable:
        raise
    except ClaimError as error:
        raise Unreadable(str(error), atom.position) from None
    return Multiply(found, *outside) if outside else found


def _ends_of_a_list(values: Sequence[Sequence[Atom]]) -> Sequence[Sequence[Atom]]:
    """Of k = 0, 1, 2 or k = 1, …, n. There are none unless its steps are 1."""
    has_dots = len(values) > 2 and [x.kind for x in values[-2]] == ["dots"]
    numbers = [*map(spelling, values[:-2] if has_dots else values)]
    if len(values) < 2 or not all(map(str.isdecimal, numbers)):
        return []
    is_regular = all(int(b) == int(a) + 1 for a, b in pairwise(numbers))
    return [values[0], values[-1]] if is_regular else []


def _from_its_start(
    reader: Reader, kind: type[Repeated], body: Node, tests: Sequence[Node], outside: Set[str]
) -> Node:
    """A sum over n ≤ x is likelier to start at 1 than at 0."""
    try:
        return over_conditions(kind, body, tests, outside)
    except NoStart as error:
        refusal = Unreadable(str(error), reader.atoms[0].position)
        start = Numeral(UNIT if reader.setting.takes_the_likelier(refusal) else ZERO)
        bound = Compare(Name(error.index), start, label=">=")
        return _from_its_start(reader, kind, body, [*tests, bound], outside)


def _support(body: Node, index: str) -> tuple[Node, Node, Node] | None:
    """A factor such as binomial(n, k + 1), and the first and last k at which that is not 0.

    There is no last one if its upper entry is negative or a fraction, as -n and 1/2 are.
    """
    top = body.parts[0] if isinstance(body, Divide) else body
    found: list[tuple[Node, Node, Node]] = []
    for factor in top.parts if isinstance(top, Multiply) else [top]:
        if not factor.calls("binomial") or index in factor.parts[0].free:
            continue
        whole, part = factor.parts
        if (rate := slope(part, index)) is None or rate <= 0:
            continue
        first: Node = Numeral(ZERO)
        last = whole
        if not isinstance(part, Name):
            offset, step = part.replaced({index: Numeral(ZERO)}), Numeral(rate)
            first, last = Divide(Negate(offset), step), Divide(difference(whole, offset), step)
        typical = rational_value(whole, {x: fmpq(101 - 7 * k) for k, x in enumerate(whole.free)})
        is_endless = typical is not None and (typical < 0 or typical.q != 1)
        found.append((factor, first, call("oo") if is_endless else last))
    return min(found, key=lambda each: each[2].calls("oo"), default=None)


def _runs_over_primes(tests: Sequence[Node]) -> bool:
    """As p ≤ x, 2 < p and p² | n do, and 0 ≤ p ≤ n or k | p do not."""
    parts = [x for test in tests for x in (conjuncts(test) if isinstance(test, And) else [test])]
    is_plain = all(x.relation in ORDERINGS or isinstance(x, Divides) for x in parts)
    is_index = any(
        x.parts[0].free == ("p",)
        or (x.relation and not x.parts[0].free and x.parts[1].label == "p")
        for x in parts
        if is_plain
    )
    counts = any(
        {y.text() for y in x.parts} == {"p", "0"}
        or (x.relation in ("<=", ">=") and {y.text() for y in x.parts} == {"p", "1"})
        for x in parts
    )
    return is_index and not counts


def _outside(reader: Reader, atom: Atom, tests: Sequence[Node], body: Sequence[Atom]) -> Set[str]:
    """The letters that are surely no index: a range ends at them, or they are free elsewhere."""
    rows = [
        x for row in split_at(solid(atom.sub or ()), "row", ",") for x in row[-1:] if len(row) > 1
    ]
    ends = {x.text for each in rows for x in each.walk() if x.kind == "letter"}
    own = {x.position for each in (atom, *body) for x in each.walk()}
    elsewhere = [x for each in reader.setting.atoms for x in each.walk() if x.position not in own]
    scripts = (x.sub or () for x in elsewhere if x.text in BIG_OPERATORS)
    indices = {x.text for script in scripts for each in script for x in each.walk()}
    free = {x.text for x in elsewhere if x.kind == "letter"} - indices
    leading = {x.parts[0].label for x in tests if x.relation in (">", ">=") and x.parts[1].free}
    # The k of n ≥ k is an index all the same, if it leads a row of its own.
    if bounds := free & leading:
        return (ends - {x.parts[0].label for x in tests}) | bounds
    return ends | free


def _within(
    kind: type[Repeated], body: Node, indices: Sequence[str], atom: Atom
) -> tuple[Node, list[Node]]:
    """A product's last factors may be free of its index, and then are meant inside or outside."""
    if kind is Sum or not isinstance(body, Multiply):
        return body, []
    last = max(
        (k for k, x in enumerate(body.parts) if {*indices} & {*x.free}), default=len(body.parts)
    )
    inside, outside = body.parts[: last + 1], list(body.parts[last + 1 :])
    if outside and not isinstance(
        outside[0].parts[0] if isinstance(outside[0], Multiply) else outside[0],
        Repeated | GeneralMatrix,
    ):
        raise Unreadable(
            "it is unclear whether the last factor is under the product: write brackets",
            atom.position,
        )
    return (Multiply(*inside) if len(inside) > 1 else inside[0]), outside


def _is_d(atom: Atom) -> bool:
    return atom.text in ("d", "partial") and atom.kind in ("letter", "word") and atom.sub is None


def _flat(atoms: Sequence[Atom]) -> list[Atom]:
    """With a group such as {dx} opened."""

    def opens(atom: Atom) -> bool:
        return atom.kind == "group" and atom.is_bare and any(map(_is_d, _flat(atom.parts[0])))

    return [y for x in atoms for y in (_flat(x.parts[0]) if opens(x) else [x])]


def _differential(atoms: Sequence[Atom], k: int) -> str | None:
    after = solid(atoms[k + 1 : k + 4])[:1]
    is_one = (
        _is_d(atoms[k])
        and atoms[k].is_bare
        and after
        and after[0].kind == "letter"
        and after[0].is_bare
    )
    return after[0].text if is_one else None


def _integral(reader: Reader, atom: Atom) -> Node:
    if (atom.sub is None) != (atom.sup is None):
        raise Unreadable("an integral needs both its limits, or none", atom.position)
    atoms = reader.atoms = [*reader.atoms[: reader.index], *_flat(reader.atoms[reader.index :])]
    inner, limits = 0, [reader.inner(x) for x in (atom.sub, atom.sup) if x]
    for k in range(reader.index, len(atoms)):
        above = solid(_flat(atoms[k].parts[0])) if atoms[k].kind == "frac" else []
        in_fraction = (
            len(above) > 1
            and not any(map(_is_d, solid(atoms[k].parts[1])[:1]))
            and _differential(above, len(above) - 2)
        )
        variable = in_fraction or _differential(atoms, k)
        inner += (atoms[k].kind, atoms[k].text) == ("word", "int")
        if not variable or (inner := inner - 1) >= 0:
            continue
        before, reader.index = atoms[reader.index : k], k + 1
        if in_fraction:
            before.append(
                replace(atoms[k], parts=[above[:-2] or [Atom("number", "1", 0)], atoms[k].parts[1]])
            )
        else:
            reader.take()
        body = reader.inner(before) if solid(before) else Numeral(UNIT)
        if reader.starts_factor and (in_fraction or not solid(before)):  # the integrand goes on
            rest = reader.term()
            body = Multiply(body, rest) if solid(before) else rest
        elif (
            (after := reader.next)
            and after.is_operand
            and variable in (x.text for x in after.walk())
        ):
            raise Unreadable("it is unclear where this integrand ends", after.position)
        return (Integral if limits else Primitive)(body, *limits, label=variable)
    raise Unreadable("this integral has no differential", atom.position)


def _limit(reader: Reader, atom: Atom) -> Node:
    if atom.sub is None or atom.sup is not None:
        raise Unreadable("write a limit with x \\to a below it", atom.position)
    (variable, point, side), body = destination(solid(atom.sub), reader.inner), _body(reader)
    if variable not in body.free and not any(body.find(Reference)):
        raise Unreadable(f"what follows the limit does not depend on {variable}", atom.position)
    return Limit.of(body, variable, point, side)


def destination(
    atoms: Sequence[Atom], read: Callable[[Sequence[Atom]], Node]
) -> tuple[str, Node, int]:
    """Of x → a: the variable, the point, and the side, which is 0 for both."""
    is_letter = len(atoms) > 2 and atoms[0].kind == "letter" and atoms[0].is_bare
    if not is_letter or not atoms[1].is_op(*ARROWS):
        raise Unreadable(
            "write where a variable tends as x \\to a", atoms[0].position if atoms else 0
        )
    point, marks = list(atoms[2:]), [atoms[1].text[2:]]
    last = point[-1]
    if [x.text for x in last.sup or ()] in (["+"], ["-"]):
        marks.append((last.sup or ())[0].text)
        point[-1] = replace(last, sup=None)
    elif [x.text for x in last.sub or ()] in (["+"], ["-"]):
        marks.append((last.sub or ())[0].text)
        point[-1] = replace(last, sub=None)
    elif len(point) > 1 and last.is_op("+", "-"):
        marks.append(point.pop().text)
    elif len(point) > 1 and point[-2].is_op("+", "-") and last.text == "0":  # 1 - 0 and +0
        marks.append(point[-2].text)
        point = point[:-2] or point[-1:]
    if {"+", "-"} <= {*marks}:
        raise Unreadable("the arrow and the sign name different sides", atoms[1].position)
    return atoms[0].text, read(point), ("+" in marks) - ("-" in marks)


def _leibniz(reader: Reader, atom: Atom) -> Node | None:
    above, below = (solid(_flat(part)) for part in atom.parts)
    if not (
        above
        and len(below) > 1
        and len(below) % 2 == 0
        and _is_d(above[0])
        and all(map(_is_d, below[::2]))
    ):
        return None
    has_marks = any(x.primes for x in (above[0], *below)) or any(x.sup for x in below[::2])
    if has_marks or not atom.is_bare or any(x.kind != "letter" or x.sub for x in below[1::2]):
        raise Unreadable("this derivative cannot be read", atom.position)
    if len(above) == 2 and above[1].is_bare and reader.setting.defined.get(above[1].text) == 1:
        return _of_a_function(reader, above, below)
    if len(above) > 1:
        node = reader.inner(above[1:])
    else:
        is_bracketed = reader.next is not None and reader.next.kind == "fence"
        node = reader.term()
        later = And(*node.parts[1:]) if isinstance(node, Multiply) else And()
        if (is_bracketed and below[1].text in later.free) or any(later.find(Derivative)):
            raise Unreadable(
                "it is unclear where this derivative ends: write brackets", atom.position
            )
    orders = [[x.text for x in each.sup or ()] for each in (above[0], below[1])]
    if len(below) == 2 and orders[0] != orders[1]:
        if not reader.setting.keeps_flaws:
            raise Unreadable("the two orders of this derivative differ", atom.position)
        reader.setting.notes.add("the two orders of a derivative differ, and each is checked")
        if reader.setting.takes_the_upper():
            below[1] = replace(below[1], sup=above[0].sup)
    for letter in below[1::2]:
        if letter.text not in node.free and not any(node.find(Reference)):
            unknown = next(iter(node.free), "y")
            raise Unreadable(
                f"{unknown} is an unknown function of {letter.text}", atom.position, unknown
            )
        node = Derivative.of(
            node, letter.text, reader.inner(letter.sup) if letter.sup else Numeral(UNIT)
        )
    return node


def _of_a_function(reader: Reader, above: Sequence[Atom], below: Sequence[Atom]) -> Node:
    """df/dx or (df/dx)(a), where f is defined with one argument."""
    orders = [spelling(x.sup or ()) for x in (above[0], below[1])]
    if len(below) != 2 or orders[0] != orders[1]:
        raise Unreadable("this derivative cannot be read", above[0].position)
    point: Node = Name(below[1].text)
    if (after := reader.next) and after.is_fence("()") and after.is_bare:
        point = reader.inner(reader.take().parts[0])
    order = reader.inner(below[1].sup) if below[1].sup else Numeral(UNIT)
    function = partial(Reference, label=above[1].text)
    return differentiated(function, point, order, reader.setting.letters)


def differentiated(
    function: Callable[[Node], Node], point: Node, order: Node, taken: Set[str]
) -> Node:
    variable = next(x for x in (*"tuvsw", *(f"t{k}" for k in range(1, 99))) if x not in taken)
    return Derivative(function(Name(variable)), order, point, label=variable)


def at_a_point(value: Node, primes: int) -> Node:
    """sin'(x), given sin(x)."""
    return differentiated(
        lambda x: value.rebuilt([x, *value.parts[1:]]),
        value.parts[0],
        Numeral(fmpq(primes)),
        {*value.free},
    )


def primed(node: Node, atom: Atom) -> Node:
    variables = [x for x in node.free if x not in _CONSTANTS and not COUNTING.fullmatch(x)]
    if len(variables) != 1 or atom.kind != "fence":
        raise Unreadable("it is unclear which variable this derivative is in", atom.position)
    return Derivative.of(node, variables[0], Numeral(fmpq(atom.primes)))


def determinant(reader: Reader, atom: Atom, word: Atom | None = None) -> Node:
    kind = "det" if word is None or word.text == "det" else "pfaffian"
    ranges = word.sub if word else None
    if word and (word.sup or atom.sup):
        raise Unreadable("write a power of a determinant with brackets around it", atom.position)
    while (
        atom.kind in ("fence", "group")
        and not (atom.sub or ranges)
        and len(inside := solid(atom.parts[0])) == 1
    ):
        atom = inside[0]
    if atom.kind == "matrix":
        if int(atom.text) ** 2 != len(atom.parts):
            raise Unreadable("this matrix is not square", atom.position)
        if dots := next((x for cell in atom.parts for x in cell if x.kind == "dots"), None):
            raise Unreadable("write a matrix with dots by its general entry", dots.position)
        return WrittenMatrix(*map(reader.inner, atom.parts), label=kind)
    if atom.kind != "fence" or not (ranges := ranges or atom.sub):
        raise Unreadable(
            "a determinant needs its entries, or its general entry and ranges", atom.position, "det"
        )
    try:
        nested = over_conditions(
            Sum, Numeral(UNIT), distributed(reader.setting.conditions(ranges)), set()
        )
    except ClaimError as error:
        raise Unreadable(str(error), atom.position) from None
    rows, *columns = nested.find(Sum)
    if (
        len(columns) != 1
        or rows.tests
        or columns[0].tests
        or (rows.label in columns[0].free and kind == "det")
    ):
        raise Unreadable("a matrix needs a range for each of two indices", atom.position)
    # A Pfaffian's 1 <= i < j <= n says that both run from 1 to n.
    ends = (
        (rows.parts[1], columns[0].parts[2]) * 2
        if rows.label in columns[0].free
        else (*rows.parts[1:3], *columns[0].parts[1:3])
    )
    return GeneralMatrix(
        reader.inner(atom.parts[0]), *ends, label=(kind, rows.label, columns[0].label)
    )
