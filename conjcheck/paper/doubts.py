"""Why a formula that fails may still be what its author meant, and how else it may be meant."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from flint import fmpq

from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.definitions import Reference
from conjcheck.formula.matrices import WrittenMatrix
from conjcheck.formula.tree import (
    Add,
    And,
    Binder,
    Call,
    Compare,
    Congruent,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Piecewise,
    Power,
    Property,
    call,
)
from conjcheck.latex.document import Formula
from conjcheck.latex.ellipses import Dots
from conjcheck.latex.setting import NATURAL_LOG, ROUNDED, Setting
from conjcheck.latex.symbols import CIRCULAR
from conjcheck.paper import tone
from conjcheck.paper.meanings import Meaning
from conjcheck.paper.prose import Prose
from conjcheck.paper.question import Distance, Doubt, Equation, Variant

#: Where these are spoken of, letters may be no numbers, and numerals no decimals.
_OTHER_ALGEBRA = (
    r"\b(characteristic\b|quaternion|algebra\b|non-?commut|anticommut|finite field|tropical|"
    r"operators?\b|matri(x|ces)|vectors?\b|group\b|ring\b|ideals?\b|umbral)"
)
_OTHER_NUMERALS = (
    r"\b(in (the )?base|base.(⟦|\d|two|three|eight|sixteen)|"
    r"(binary|ternary|octal|hexadec\w*|digits?|adic|field|characteristic)\b)"
)
_OTHER_EQUALITY = (
    r"\b(modulo|mod|congruen\w*|residue|round\w*|nearest|remainder|cyclic|group|ring)\b"
)
_OF_THE_CONSTANT_E = "euler|exponential|logarithm|transcend|irrational|series|integra"
_ONLY_EVENTUALLY = r"\b(large|small|enough|eventually|infinitely|constant|near|close)"
_SOME_VALUES = (
    r"\b((for|at) (the (first|last|remaining|other)|these|those|such|(this|that) value)|"
    r"(on|along) (the|this|that) (\w+ )?(circle|boundary|line|curve|axis|arc|contour|surface))"
)
_ELEMENTARY = (*CIRCULAR, "exp", "log", "sqrt", "Abs", "factorial", "binomial", "oo")
_MOST_VARIANTS = 6
_MANY_VALUED = ("log", "sqrt", "root", "arg", "asin", "acos", "atan", "asinh", "acosh", "atanh")


def has_branches(node: Node) -> bool:
    is_power = isinstance(node, Power) and node.natural_exponent is None
    if not (is_power or node.calls(*_MANY_VALUED)):
        return False
    return not (isinstance(node.parts[0], Numeral) or node.parts[0].label in ("e", "pi"))


#: A kind of part, the words just before it that change what it means, and how they do.
_LOCAL_CONVENTIONS: tuple[tuple[Callable[[Node], bool], str, str], ...] = (
    (
        lambda x: isinstance(x, Repeated),
        r"⟧ (runs|ranges) (through|over) (?!all)|"
        r"(sum|summation|product) (\w+ ){0,2}(over|restricted) (\w+ ){0,2}"
        r"(even|odd|primes?|only|those)\b|\bomitted",
        "its index may skip values",
    ),
    (
        lambda x: isinstance(x, Repeated | Integral),
        r"principal values?\b(?! of)|finite part|regulari[sz]|"
        r"\b(abel|ces.{1,2}ro|borel).(sum|mean|sense)",
        "it may be summed in another sense",
    ),
    (
        lambda x: isinstance(x, Repeated) and x.any(lambda y: y.calls(*CIRCULAR)),
        r"(second|next|other|each) (period|interval)",
        "it may be meant on one interval",
    ),
    (
        has_branches,
        r"\bcut\b|\bbranch|real (\w+ )?root",
        "a function may be on another branch",
    ),
    (
        lambda x: isinstance(x, Reference),
        r"(drop|omit|suppress)\w* the (\w+script|ind|argument|depend|parameter)",
        "a symbol may be short for another",
    ),
    (
        lambda x: isinstance(x, Call) and x.label.name not in _ELEMENTARY,
        r"normali[sz]|our convention",
        "a function may be scaled otherwise",
    ),
)


def doubts_about(node: Node, display: Formula, prose: Prose, setting: Setting) -> Iterator[Doubt]:
    yield from _from_the_argument(node, display, prose)
    yield from _from_the_notation(node, display, prose)
    yield from (Doubt(x, is_firm=x == ROUNDED) for x in sorted(setting.doubts))


def doubts_about_symbols(node: Node, used: Mapping[str, Meaning]) -> Iterator[Doubt]:
    head = node.parts[0] if node.relation == "=" else None
    for name, meaning in used.items():
        if meaning.doubt:
            # Where one line was only guessed to be a definition, so may the next be.
            defines = isinstance(head, Reference) and head.name == name and not meaning.is_standard
            is_firm = defines and not node.parts[1].any(_is_intricate)
            yield Doubt(meaning.doubt, is_firm or (meaning.is_superseded and not node.free))


def doubts_about_letters(node: Node, particular: set[str]) -> Iterator[Doubt]:
    for name in sorted(particular & {*node.free}):
        yield Doubt(
            f"{name} may stand for something in particular", _is_weak(node), is_of_range=True
        )


def _is_weak(node: Node) -> bool:
    """Whether a neighbour that holds is no sign of a misprint."""
    return node.relation != "=" or _is_arithmetic(node)


def _is_intricate(node: Node) -> bool:
    return isinstance(node, Binder) or node.calls("binomial")


def _from_the_argument(node: Node, display: Formula, prose: Prose) -> Iterator[Doubt]:
    is_weak = _is_weak(node)
    if word := tone.denial(prose, display):
        yield Doubt(f'its sentence does not simply assert it, as it says "{word}"', is_firm=True)
    if tone.leads_to_a_contradiction(prose, display):
        yield Doubt("it may be a step towards a contradiction", is_firm=is_weak)
    if tone.may_be_a_condition(prose, display):
        is_firm = node.relation != "=" and tone.is_introduced_as_a_condition(prose, display)
        yield Doubt("its sentence may state it as a condition", is_firm=is_firm)
    if tone.may_only_mention(prose, display):
        yield Doubt("its sentence may only mention it")
    if node.relation != "=" and node.free and prose.says(display, _ONLY_EVENTUALLY, Distance.NEAR):
        yield Doubt("its sentence limits where it holds", is_firm=True)
    if node.free and prose.says(display, r"\b(case|otherwise)\b", Distance.CLAUSE):
        yield Doubt("it stands in one case of an argument", is_weak, is_of_range=True)
    if node.free and prose.says(display, _SOME_VALUES, Distance.CLAUSE):
        yield Doubt("words may say for which values it is meant", is_of_range=True)


def _from_the_notation(node: Node, display: Formula, prose: Prose) -> Iterator[Doubt]:
    def says(words: str) -> str | None:
        return prose.says(display, words, Distance.FAR)

    if (
        node.relation
        and _is_arithmetic(node)
        and not node.any(lambda x: x.calls("jacobi_symbol"))
        and (word := says(_OTHER_NUMERALS) or prose.says(display, _OTHER_EQUALITY, Distance.NEAR))
    ):
        yield Doubt(
            f'its numbers may not be the usual ones, as the paper says "{word}"', is_firm=True
        )
    is_algebra = not node.any(
        lambda x: isinstance(x, Call | Binder | Dots | Reference | WrittenMatrix | Congruent)
    )
    if {*node.free} - {"e", "pi", "i"} and (word := says(_OTHER_ALGEBRA)):
        yield Doubt(
            f'its letters may be no numbers, as the paper says "{word}"', is_firm=is_algebra
        )
    has_powers_of_e = node.any(lambda x: isinstance(x, Power) and x.parts[0].label == "e")
    if "e" in node.free and not has_powers_of_e and not prose.mentions(_OF_THE_CONSTANT_E):
        yield Doubt("e may be a variable")
    if "pi" in node.free and prose.mentions("permutation|uniformi[sz]|projection|prime element"):
        yield Doubt("π may be a variable")
    if node.any(lambda x: x.calls("arg", "acot", "asec", "acsc")) and says(
        "values in|arguments? in|branch|range"
    ):
        yield Doubt("the paper may have its own branch", is_firm=True)
    over_p = (x for x in node.find(Repeated) if x.label == "p" and not any(x.find(Property)))
    if any(over_p) and says(r"\bprimes?\b"):
        yield Doubt("p may run over primes", is_firm=True)
    for applies, words, meaning in _LOCAL_CONVENTIONS:
        if node.any(applies) and (word := prose.says(display, words, Distance.CLAUSE)):
            yield Doubt(f'{meaning}, as the paper says "{word}"', is_firm=True)


def _is_arithmetic(node: Node) -> bool:
    return not {*node.free} - {"e", "pi", "i"} and not node.any(
        lambda x: isinstance(x, Binder | Dots | Reference)
    )


def _has_a_corner(node: Node) -> bool:
    is_root = node.calls("sqrt", "root") and any(node.parts[0].find(Power))
    return is_root or node.calls("Abs", "sign", "Max", "Min")


def cues_for(node: Node, display: Formula, prose: Prose) -> frozenset[str]:
    is_negative = node.any(_has_a_corner) or prose.says(
        display, r"(?<!non)(?<!non-)\bnegative", Distance.NEAR
    )
    has_parity = prose.says(display, r"\b(even|odd|parity)\b", Distance.NEAR)
    cues = {"negative": is_negative, "parity": has_parity, "chance": prose.mentions("probabilit")}
    return frozenset(cue for cue, is_given in cues.items() if is_given)


def variants_of(
    node: Node,
    meanings: Mapping[str, Meaning],
    used: Collection[str],
    display: Formula,
    prose: Prose,
    setting: Setting,
) -> list[Variant]:
    def definitions(name: str = "", rival: Sequence[Equation] = ()) -> list[Equation]:
        return [
            *rival,
            *(x for each, meaning in meanings.items() if each != name for x in meaning.equations),
        ]

    def changed(note: str, rule: Callable[[Node], Node]) -> Iterator[Variant]:
        if (other := node.rewritten(rule)) is not node:
            yield Variant(note, other, definitions())

    found = [
        Variant(
            f"read with {rival[0][0].text()} = {rival[0][1].text()}", node, definitions(name, rival)
        )
        for name in used
        for rival in meanings[name].rivals
    ]
    if NATURAL_LOG in setting.notes and prose.says(
        display, r"\bbase\b|(binary|common|decimal) log|\bbits?\b|entropy", Distance.FAR
    ):
        for base in (2, 10):
            found += changed(
                f"read with logarithms to base {base}",
                lambda x: (
                    call("log", *x.parts, Numeral(fmpq(base)))
                    if x.calls("log") and len(x.parts) == 1
                    else x
                ),
            )
    if prose.says(display, r"\bdegrees\b", Distance.FAR):
        degree = Divide(Name("pi"), Numeral(fmpq(180)))
        found += changed(
            "read in degrees",
            lambda x: x.rebuilt([Multiply(degree, *x.parts)]) if x.calls(*CIRCULAR) else x,
        )
    if any("rising" in x for x in setting.doubts) and not prose.mentions("rising|pochhammer"):
        found += changed(
            "read with falling factorials", lambda x: call("ff", *x.parts) if x.calls("rf") else x
        )
    found += changed("read with the limits in the order of the differentials", _with_limits_swapped)
    found += changed("read with binomial(n, k) = 0 for n < 0", _zero_below_zero)
    if "gamma" in used and meanings["gamma"].is_standard:
        found.append(Variant("read with γ as a variable", node, definitions("gamma")))
    return found[:_MOST_VARIANTS]


def _with_limits_swapped(node: Node) -> Node:
    if not (isinstance(node, Integral) and isinstance(inner := node.body, Integral)):
        return node
    ends = [[x.text() for x in each.parts[1:]] for each in (node, inner)]
    if ends[0] == ends[1] or any(node.label in x.free for x in inner.parts[1:]):
        return node
    return node.rebuilt([inner.rebuilt([inner.body, *node.parts[1:]]), *inner.parts[1:]])


def _zero_below_zero(node: Node) -> Node:
    top = node.parts[0] if node.calls("binomial") else None
    if not isinstance(top, Add) or not any(isinstance(x, Negate) and x.free for x in top.parts):
        return node
    zero = Numeral(fmpq(0))
    return Piecewise.of([(zero, Compare(top, zero, label="<")), (node, And())])
