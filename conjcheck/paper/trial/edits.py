"""The small edits by which a misprint differs from what was meant."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, whole
from conjcheck.formula.asymptotics.remainders import Remainder
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.limits.node import Limit
from conjcheck.formula.tree import (
    Add,
    Binder,
    Call,
    Compare,
    Congruent,
    Divide,
    Listing,
    Logical,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    call,
)
from conjcheck.latex.ellipses import Dots
from conjcheck.paper.side_file import Bound

_TWINS = {"sin": "cos", "sinh": "cosh", "tan": "cot", "floor": "ceiling", "asin": "acos"}
_TWINS |= {b: a for a, b in _TWINS.items()}
_OPPOSITES = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_ONE, _TWO = Numeral(UNIT), Numeral(fmpq(2))
#: The likelier kinds of edit come first.
_SIGN, _NUMBER, _SHIFT, _FACTOR, _OTHER = range(5)
_MOST_LETTERS, _MOST_DIGITS = 6, 12
#: In a smaller formula of plain algebra, chance alone may put an identity one edit away.
_FEWEST_NODES = 9


class Edit(NamedTuple):
    statement: Node
    #: The least part that it changes, before and after.
    old: Node
    new: Node
    #: The part of the statement that it is in: 0 for the left side, and 1 for the right.
    side: int = 0


def edits(statement: Node) -> list[Edit]:
    """The likeliest first, but those within an integral or a series after the cheap ones."""
    names = dict.fromkeys(x for node in statement.walk() for x in node.free if x not in ("e", "pi"))
    numbers = {whole(x.label) or 2 for x in statement.find(Numeral)}
    ends = {x.label: x.parts[2] for x in statement.find(Repeated) if not x.is_estimated}
    constants = [x for x in ("pi", "i") if x in statement.free]
    exponents = sorted({2, 3, *(x for x in numbers if 1 < x < 10)})
    editor = _Editor([*names], exponents, ends, constants, any(statement.find(Binder)))
    found: dict[str, Edit] = {}
    for (_, rank), edit in sorted(editor.within(statement, None), key=itemgetter(0)):
        # A further factor or power makes many a number divisible.
        if rank < _FACTOR or not isinstance(statement, Congruent):
            found.setdefault(edit.statement.text(), edit)
    return list(found.values())


def turned_round(statement: Node) -> Edit:
    turned = Compare(*statement.parts, label=_OPPOSITES[statement.label])
    return Edit(turned, statement, turned)


def count_collapsed(tree: Node) -> int:
    """Its empty ranges, and its pairs of like parts, as in binomial(n, n) or i - i."""
    pairs = [x.parts[1:3] for x in tree.find(Binder)]
    pairs += (x.parts for x in tree.walk() if x.calls("binomial"))
    pairs += (
        (a, b.parts[0])
        for x in tree.find(Add)
        for a in x.parts
        for b in x.parts
        if isinstance(b, Negate)
    )
    return sum(len(pair) == 2 and len({*map(canonical, pair)}) == 1 for pair in pairs)


def is_telling(statement: Node) -> bool:
    """Whether an identity one edit away would be more than chance."""
    if isinstance(statement, Congruent) and not statement.parts[2].free:
        # Among so few residues, some edit mends almost any polynomial.
        return statement.any(lambda x: isinstance(x, Reference | Bound))
    has_function = statement.any(lambda x: isinstance(x, Call | Binder | Reference | Bound))
    return has_function or sum(1 for _ in statement.walk()) >= _FEWEST_NODES


def canonical(node: Node) -> str:
    """The same for formulas that differ only in the order of their terms, or in bound names."""
    node = node.renamed(node.label, "_") if isinstance(node, Binder) and node.label != "_" else node
    parts = [*map(canonical, node.parts)]
    label = getattr(node.label, "name", node.label)
    parts = sorted(parts) if isinstance(node, Add | Multiply) else parts
    return f"{type(node).__name__}{label}({','.join(parts)})"


def stem(name: str) -> str:
    """The c of c1."""
    return name.rstrip("0123456789_")


def _has_a_number(node: Node) -> bool:
    """Then that is edited, as k - 1 + 1 would hide that nothing is left."""
    parts = (x.parts[0] if isinstance(x, Negate) else x for x in node.parts)
    return any(isinstance(x, Numeral) for x in parts)


@dataclass(frozen=True)
class _Editor:
    _names: Sequence[str]
    _exponents: Sequence[int]
    #: The upper limit of each index, which may have been left in its place.
    _ends: Mapping[str, Node]
    #: Those of the formula, which may have been lost from one of its terms.
    _constants: Sequence[str]
    #: Whether it works out a sum or an integral. In plain algebra, any term may be a condition.
    _is_an_evaluation: bool

    def within(self, node: Node, parent: Node | None) -> Iterator[tuple[tuple[bool, int], Edit]]:
        for rank, new in (
            () if isinstance(node, Logical | Listing | Dots | Remainder) else self._of(node, parent)
        ):
            yield (False, rank), Edit(new, node, new)
        # Modulo 1 anything holds, and the third part of a limit is its side.
        count = 2 if isinstance(node, Congruent | Limit) else len(node.parts)
        if isinstance(node, Remainder):  # a larger one mends anything
            return
        for k, part in enumerate(node.parts[:count]):
            for (is_costly, rank), edit in self.within(part, node):
                edited = node.rebuilt([*node.parts[:k], edit.statement, *node.parts[k + 1 :]])
                is_costly |= isinstance(node, Binder) and node.is_estimated
                yield (is_costly, rank), edit._replace(statement=edited, side=k)

    def _of(self, node: Node, parent: Node | None) -> Iterator[tuple[int, Node]]:
        place = next((k for k, x in enumerate(parent.parts) if x is node), 0) if parent else 0
        is_limit = isinstance(parent, Binder) and place > 0
        is_range = is_limit and not isinstance(parent, Integral)
        is_base = isinstance(parent, Power) and place == 0
        is_term = isinstance(parent, Add | Logical | Call | Power | Reference | Dots | Binder)
        if isinstance(node, Negate):
            yield _SIGN, node.parts[0]
        elif is_term and not is_range and node.label != 0:  # a negated limit empties a sum
            yield _SIGN, Negate(node)
        if isinstance(node, Numeral) and (n := whole(node.label)) is not None:
            others = [n + 1, n - 1, 2 * n, n + 2, n - 2, *[n // 2] * (n % 2 == 0)]
            others += [
                n + sign * 10**k
                for k in range(1, min(len(str(n)), _MOST_DIGITS))
                for sign in (1, -1)
            ]
            # A term of 0 and a factor or power of 1 are dropped, by an edit of the parent.
            least = int(isinstance(parent, Add | Negate | Divide | Derivative))
            least = 2 if isinstance(parent, Multiply | Power) else least
            yield from (
                (_NUMBER, Numeral(fmpq(x))) for x in dict.fromkeys(others) if least <= x != n
            )
        elif isinstance(node, Name):
            is_index = isinstance(parent, Reference | Entry) or (
                isinstance(parent, Power) and place
            )
            is_index |= parent is not None and parent.calls("binomial", "factorial", "gamma")
            is_shifted = isinstance(parent, Add) and _has_a_number(parent)
            if (COUNTING.fullmatch(node.label) or is_limit or is_index) and not is_shifted:
                yield from ((_SHIFT, Add(node, step)) for step in (_ONE, Negate(_ONE)))
            if not (isinstance(parent, Multiply) and _has_a_number(parent)):
                yield _FACTOR, Multiply(_TWO, node)
            if node.label in self._ends:
                yield _OTHER, self._ends[node.label]
            kin = [x for x in self._names if stem(x) == stem(node.label)]
            letters = dict.fromkeys([*kin, *self._names[:_MOST_LETTERS]])
            yield from (
                (_SHIFT if x in kin else _OTHER, Name(x)) for x in letters if x != node.label
            )
        elif isinstance(node, Call) and node.label.name in _TWINS:
            yield _SHIFT, call(_TWINS[node.label.name], *node.parts)
        elif isinstance(node, Multiply | Add):
            for k, part in enumerate(node.parts):
                rest = [*node.parts[:k], *node.parts[k + 1 :]]
                may_be_stray = not part.free or (self._is_an_evaluation and len(rest) > 1)
                if rest and (isinstance(node, Multiply) or may_be_stray):
                    yield (
                        _OTHER if part.free else _SHIFT,
                        node.rebuilt(rest) if len(rest) > 1 else rest[0],
                    )
        elif isinstance(node, Divide) and node.parts[0].label != 1:
            yield _OTHER, Divide(*node.parts[::-1])
        elif (isinstance(node, Power) and node.natural_exponent) or node.calls("factorial"):
            yield _SHIFT, node.parts[0]
        is_atom = isinstance(node, Name | Call | Reference | Entry | Add | Numeral)
        if is_atom and not is_base and not is_limit and node.label not in (0, 1):
            for n in self._exponents:
                yield _FACTOR if n == 2 else _OTHER, Power(node, Numeral(fmpq(n)))
            if isinstance(parent, Divide | Multiply) and all(map(COUNTING.fullmatch, node.free)):
                yield _OTHER, call("factorial", node)
        is_a_divisor = isinstance(parent, Divide) and place == 1
        if is_a_divisor or (isinstance(parent, Add) and not isinstance(node, Numeral)):
            lost = (x for x in self._constants if x not in node.free)
            yield from ((_OTHER, Multiply(node, Name(x))) for x in lost)
        is_scaled = isinstance(node, Multiply) and _has_a_number(node) and isinstance(parent, Add)
        if isinstance(parent, Logical | Add | Dots) and not (
            isinstance(node, Numeral) or is_scaled
        ):
            yield _FACTOR, Multiply(_TWO, node)
            yield from [(_FACTOR, Divide(node, _TWO))] * (not isinstance(parent, Congruent))
