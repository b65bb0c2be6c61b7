"""Notation with rival meanings. Each rival is tried, and the paper's formulas choose among them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from conjcheck.arithmetic.values import ZERO
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.definitions import Reference
from conjcheck.formula.tree import (
    Add,
    And,
    Compare,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Piecewise,
    Power,
    call,
    rational_value,
)
from conjcheck.latex.setting import NATURAL_LOG, Q_FACTORIAL, RISING, Setting
from conjcheck.latex.symbols import CIRCULAR
from conjcheck.paper.text.meaning import Meaning, text_of
from conjcheck.paper.text.questions import GUESSED, Equation, Question, Sense, Variant

_MOST_VARIANTS = 6


class Convention(NamedTuple):
    symbol: str
    #: The rival meaning, in words.
    text: str
    #: It gives a node back unchanged where the rival makes no difference.
    rewrite: Callable[[Node], Node]
    #: The reader's note on the usual meaning, if it applies only where that note was made.
    note: str | None = None

    def applied(self, node: Node, notes: Collection[str]) -> Node:
        return node.rewritten(self.rewrite) if self.note in (None, *notes) else node


def _to_base(base: int) -> Callable[[Node], Node]:
    def rewrite(node: Node) -> Node:
        is_natural = node.calls("log") and len(node.parts) == 1
        return call("log", *node.parts, Numeral(fmpq(base))) if is_natural else node

    return rewrite


def _in_degrees(node: Node) -> Node:
    if not node.calls(*CIRCULAR) or node.free:
        return node
    return node.rebuilt([Multiply(Divide(Name("pi"), Numeral(fmpq(180))), *node.parts)])


def _falling(node: Node) -> Node:
    return call("ff", *node.parts) if node.calls("rf") else node


def _as_its_own_base(node: Node) -> Node:
    base = node.parts[0] if node.calls("qpochhammer") else None
    if isinstance(base, Power) and base.parts[0].label == "q" and base.natural_exponent:
        return node.rebuilt([base, base, node.parts[2]])
    return node


def _real_root(node: Node) -> Node:
    """A negative number to the power 5/3 is real, to most who write it."""
    is_fixed = isinstance(node, Power) and not node.parts[1].free
    exponent = rational_value(node.parts[1], {}) if is_fixed else None
    if (
        node.calls("root")
        and not node.parts[1].free
        and (degree := rational_value(node.parts[1], {}))
    ):
        exponent = 1 / degree
    if exponent is None or exponent.q == 1 or exponent.q % 2 == 0:
        return node
    size = Power(call("Abs", node.parts[0]), Numeral(exponent))
    return Multiply(call("sign", node.parts[0]), size) if exponent.p % 2 else size


def _with_limits_swapped(node: Node) -> Node:
    if not (isinstance(node, Integral) and isinstance(inner := node.body, Integral)):
        return node
    ends = [[x.text() for x in each.parts[1:]] for each in (node, inner)]
    if ends[0] == ends[1] or any(node.label in x.free for x in inner.parts[1:]):
        return node
    return node.rebuilt([inner.rebuilt([inner.body, *node.parts[1:]]), *inner.parts[1:]])


def _as_loggamma(node: Node) -> Node:
    is_of_gamma = node.calls("log") and len(node.parts) == 1 and node.parts[0].calls("gamma")
    return call("loggamma", *node.parts[0].parts) if is_of_gamma else node


def _zero_below_zero(node: Node) -> Node:
    top = node.parts[0] if node.calls("binomial") else None
    if not isinstance(top, Add) or not any(isinstance(x, Negate) and x.free for x in top.parts):
        return node
    zero = Numeral(ZERO)
    return Piecewise.of([(zero, Compare(top, zero, label="<")), (node, And())])


CONVENTIONS = (
    Convention("log", "log is to base 2", _to_base(2), NATURAL_LOG),
    Convention("log", "log is to base 10", _to_base(10), NATURAL_LOG),
    Convention("log Γ", "log Γ is the branch that is analytic", _as_loggamma),
    Convention("angles", "angles are in degrees", _in_degrees),
    Convention("(a)_n", "(a)_n is the falling factorial", _falling, RISING),
    Convention("(a)_n", "(q^k)_n is (q^k; q^k)_n", _as_its_own_base, Q_FACTORIAL),
    Convention("roots", "an odd root of a negative number is real", _real_root),
    Convention("integrals", "limits are in the order of the differentials", _with_limits_swapped),
    Convention("binomials", "binomial(n, k) = 0 for n < 0", _zero_below_zero),
)


def senses_of_notation(setting: Setting) -> list[Sense]:
    """What the reader had to guess, such as that a bar is the complex conjugate."""
    guesses = sorted(setting.doubts | (setting.notes & {NATURAL_LOG, Q_FACTORIAL}))
    # Where `log` fails in each of its three bases, no guess is to blame.
    return [Sense(x, "its notation", x, GUESSED, is_guessed=x != NATURAL_LOG) for x in guesses]


def variants_of(
    node: Node, meanings: Mapping[str, Meaning], senses: Mapping[str, Sense], setting: Setting
) -> list[Variant]:
    """`senses` has those of the meanings that the formula rests on."""
    found = [x for name in senses for x in _of_a_symbol(node, name, meanings, senses[name])]
    for convention in CONVENTIONS:
        other = convention.applied(node, setting.notes | setting.doubts)
        is_changed, definitions = other is not node, []
        for name, meaning in meanings.items():
            for head, body in meaning.equations:
                new = convention.applied(body, meaning.notes) if name in senses else body
                is_changed |= new is not body
                definitions.append((head, new))
        if is_changed:
            symbol, text, _, note = convention
            sense = Sense(text, symbol, text, GUESSED, is_guessed=True)
            found.append(Variant(note or symbol, sense, other, definitions))
    return [x for x in found if _is_defined_throughout(x)][:_MOST_VARIANTS]


def _is_defined_throughout(variant: Variant) -> bool:
    """A rival may rest on a symbol that has no meaning here."""
    question = Question(statement=variant.statement, definitions=variant.definitions)
    bodies = (body for _, body in question.bodies_of(variant.statement))
    defined = {head.name for head, _ in variant.definitions}
    return all(x.name in defined for body in bodies for x in body.find(Reference))


def _of_a_symbol(
    node: Node, name: str, used: Mapping[str, Meaning], usual: Sense
) -> Iterator[Variant]:
    others = [x for each, meaning in used.items() if each != name for x in meaning.equations]
    rivals: list[tuple[str, Sequence[Equation]]] = [
        (text_of(rival, usual.symbol), rival) for rival in used[name].rivals
    ]
    if used[name].is_standard and not used[name].arity:
        rivals.append((f"{usual.symbol} is a variable", []))
    for text, equations in rivals:
        is_guessed = usual.is_guessed or not used[name].is_standard
        sense = Sense(f"{usual.key} {text}", usual.symbol, text, GUESSED, is_guessed)
        sense = sense._replace(is_tentative=usual.is_tentative)
        yield Variant(usual.key, sense, node, [*equations, *others])
