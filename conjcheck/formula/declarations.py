"""Names that a condition declares to be matrices, permutations or partitions, put to that use."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.families import Entry
from conjcheck.formula.matrices import GeneralMatrix
from conjcheck.formula.objects.finite_sets import InSet, Item, Length, OverSet
from conjcheck.formula.objects.matrix_values import (
    LIKE_NUMBERS,
    InMatrices,
    MatrixEquation,
    MatrixOperation,
    MatrixProperty,
    MatrixSeries,
    MatrixVariable,
    is_a_matrix,
)
from conjcheck.formula.tree import (
    Add,
    And,
    Compare,
    Divide,
    Member,
    Multiply,
    Name,
    Node,
    Not,
    Numeral,
    Piecewise,
    Power,
    call,
)

_ONE, _NONE = Numeral(UNIT), Numeral(ZERO)
#: No formula can have letters of these names.
_ROW, _COLUMN = Name("row#"), Name("column#")
_FOR_A_NUMBER = "write c*eye(n), or trace(...) for the number in a 1×1 matrix"
_SHAPES = ("positive definite", "positive semidefinite", "hermitian", "symmetric")


class Declared(NamedTuple):
    """What the conditions say of objects."""

    #: What stands for each letter of a matrix.
    matrices: dict[str, Node]
    #: For each permutation or partition, its condition.
    members: dict[str, InSet]
    #: The conditions that these two have used up.
    spent: list[Node]
    #: The conditions on the entries of the families from which the matrices are made.
    on_entries: list[Node]
    notes: list[str]
    #: The matrices of no special shape, each of whose entries is a variable of the same name.
    plain: set[str]


def declared_in(conditions: Sequence[Node]) -> Declared:
    found = Declared({}, {}, [], [], [], set())
    for condition in (x for x in conditions if isinstance(x, InSet | InMatrices)):
        if not isinstance(condition.parts[0], Name):
            raise ClaimError(f"{condition.text()} must begin with a letter")
        name = condition.parts[0].label
        found.spent.append(condition)
        if isinstance(condition, InSet):
            found.members[name] = condition
            continue
        said = [
            x for x in conditions if isinstance(x, MatrixProperty) and x.parts[0].text() == name
        ]
        shape = next((word for word in _SHAPES for x in said if x.label == word), None)
        found.spent.extend(x for x in said if x.label == shape)
        if shape is None:
            found.plain.add(name)
        found.matrices[name] = _matrix(name, condition, shape, found)
    return found


def _matrix(name: str, declaration: Node, shape: str | None, found: Declared) -> Node:
    """Each matrix of that shape comes from some values of the family, and no other does."""
    letter, (rows, columns) = declaration.label, declaration.parts[1:]
    if shape is not None and rows.text() != columns.text():
        raise ClaimError(f"{name} is {shape}, so it must be square")
    is_definite = shape is not None and "definite" in shape
    if is_definite and letter not in "RC":
        raise ClaimError(f"a {shape} matrix needs entries in R or C: write Matrices(n, R)")
    is_made = is_definite or (shape == "hermitian" and letter == "C")
    family = f"L{name}" if is_made else name
    entry: Node = Entry(_ROW, _COLUMN, label=family)
    if is_definite:
        entry = Piecewise.of([(entry, Compare(_COLUMN, _ROW, label="<=")), (_NONE, And())])
    elif shape is not None and not is_made:
        entry = Entry(call("Min", _ROW, _COLUMN), call("Max", _ROW, _COLUMN), label=family)
    table = GeneralMatrix(
        entry, _ONE, rows, _ONE, columns, label=("Matrix", _ROW.label, _COLUMN.label)
    )
    value: Node = MatrixOperation(table, label="Matrix")
    found.on_entries.append(
        Member(Entry(Name("row0"), Name("column0"), label=family), label=letter)
    )
    if shape == "positive definite":
        diagonal = Entry(Name("row0"), Name("row0"), label=family)
        found.on_entries.append(Compare(diagonal, _NONE, label="!="))
    if is_made:
        mirror = MatrixOperation(value, label="adjoint" if letter == "C" else "transpose")
        value = MatrixOperation(value, mirror, label="*" if is_definite else "+")
        kind, sign = ("lower triangular", "*") if is_definite else ("any matrix", " + ")
        found.notes.append(
            f"{name} is {family}{sign}{mirror.label}({family}), where {family} is {kind}"
        )
    return MatrixVariable(value, label=name)


def with_objects(node: Node, declared: Declared, members: Mapping[str, Node] | None = None) -> Node:
    """Return it with s[k] as an entry of the permutation s, and A[i, j] as one of the matrix A.

    `members` has the set of each permutation or partition that is in scope.
    """
    members = declared.members if members is None else members
    if isinstance(node, Name) and node.label in members:
        s = node.label
        raise ClaimError(f"{s} is no number: write {s}[k] for its k-th entry")
    if isinstance(node, Name):
        return declared.matrices.get(node.label, node)
    if isinstance(node, Length | InSet):
        return node
    if isinstance(node, OverSet):
        name = node.label[2]
        members = {**members, name: InSet(Name(name), node.parts[1], label=node.label[1])}
    parts = []
    for place, part in enumerate(node.parts):
        hidden = () if isinstance(node, OverSet) else node.binds(place)
        matrices = {x: y for x, y in declared.matrices.items() if x not in node.binds(place)}
        visible = {x: y for x, y in members.items() if x not in hidden}
        parts.append(with_objects(part, declared._replace(matrices=matrices), visible))
    if isinstance(node, Entry) and (node.label in members or node.label in declared.matrices):
        wanted = "one index" if node.label in members else "two indices"
        if len(parts) != (1 if node.label in members else 2):
            raise ClaimError(f"{node.text()} needs {wanted}")
        if node.label in members:
            return Item(Name(node.label), *parts, label=members[node.label].label)
        return MatrixOperation(declared.matrices[node.label], *parts, label="entry")
    if isinstance(node, Entry) and any(any(part.find(Item)) for part in parts):
        return _picked_by_a_permutation(node.rebuilt(parts), members)
    is_same = all(new is old for new, old in zip(parts, node.parts, strict=True))
    return node if is_same else node.rebuilt(parts)


def _picked_by_a_permutation(entry: Node, members: Mapping[str, Node]) -> Node:
    """Write x[s[k]] as a sum over all the entries of x, since those must be known beforehand."""
    for place, index in enumerate(entry.parts):
        if not any(index.find(Item)):
            continue
        if not isinstance(index, Item) or index.label != "Permutations":
            raise ClaimError(f"in {entry.text()}, an index may only be an entry of a permutation")
        each = next(Name(f"j{k}") for k in count(1) if f"j{k}" not in entry.free)
        picked = entry.rebuilt([*entry.parts[:place], each, *entry.parts[place + 1 :]])
        term = Multiply(
            call("KroneckerDelta", each, index), _picked_by_a_permutation(picked, members)
        )
        return Sum(term, _ONE, members[index.parts[0].label].parts[1], label=each.label)
    return entry


def with_matrix_operations(tree: Node) -> Node:
    """Where a sum, a product or an equation has a matrix in it, it is one of matrices."""
    return tree.rewritten(_typed)


def _typed(node: Node) -> Node:
    kinds = [is_a_matrix(part) for part in node.parts]
    if isinstance(node, MatrixOperation | MatrixProperty):
        if node.label not in (*LIKE_NUMBERS, "Matrix", "eye") and not kinds[0]:
            raise ClaimError(f"in {node.text()}, state what is a matrix, as in A in Matrices(n, R)")
        return node
    if not any(kinds) or isinstance(
        node, Abbreviation | MatrixVariable | MatrixEquation | MatrixSeries
    ):
        return node
    if node.relation in ("=", "!="):
        if not all(kind or part.label == 0 for kind, part in zip(kinds, node.parts, strict=True)):
            raise ClaimError(f"{node.text()} compares a matrix with a number: {_FOR_A_NUMBER}")
        equation = MatrixEquation(*node.parts)
        return equation if node.relation == "=" else Not(equation)
    if node.relation is not None:
        raise ClaimError(
            f"{node.text()} may compare entries or quadratic forms: write A[i, j] >= B[i, j], or "
            "A - B positive semidefinite, or trace(...) for the number in a 1×1 matrix"
        )
    if isinstance(node, Add) and not all(kinds):
        raise ClaimError(f"{node.text()} adds a number to a matrix: {_FOR_A_NUMBER}")
    if isinstance(node, Divide | Power) and kinds[1]:
        raise ClaimError(
            f"{node.text()} has a matrix below or above the line: write A^(-1) for an inverse"
        )
    if isinstance(node, Power) and node.parts[1].text() in ("T", "H", "-T"):
        raise ClaimError(
            f"{node.text()} may be a transpose or a power: write transpose(A) or adjoint(A), "
            "or another letter for a power"
        )
    if isinstance(node, Sum) and not node.tests and not node.is_estimated:
        return MatrixSeries(*node.parts[:3], label=node.label)
    for word, kind in LIKE_NUMBERS.items():
        if type(node) is kind:
            return MatrixOperation(*node.parts, label=word)
    raise ClaimError(f"{node.text()} takes numbers, and no matrix")
