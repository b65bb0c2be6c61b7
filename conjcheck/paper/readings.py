"""The plausible ranges for the letters of a formula, from the boldest to the tamest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING, bounded_sides
from conjcheck.formula.plain.parser import Names, parse_logic
from conjcheck.formula.tree import (
    ORDERINGS,
    Congruent,
    Divides,
    Member,
    Name,
    Node,
    Power,
    conjuncts,
)
from conjcheck.latex.symbols import CIRCULAR
from conjcheck.paper.question import Distance, Question, solved_for

_MOST_FACTS, _MOST_EQUATIONS = 12, 3


class Guess(Enum):
    """How far a reading goes beyond what the paper says."""

    NONE = auto()
    #: Real or positive numbers, and positive integers for the letters that count.
    USUAL = auto()
    #: Small positive numbers. Whatever converges anywhere mostly does so there.
    TAMEST = auto()
    #: A kind of number, or a binomial's range, which an author may think too plain to state.
    TACIT = auto()
    #: A part of the range, to which words that were not read may have confined it.
    NARROW = auto()
    #: So special a part that holding there shows nothing, but that a failure may be no misprint.
    EXCUSE = auto()


@dataclass(frozen=True, eq=False)
class Reading:
    stated: Sequence[Node]
    guessed: Sequence[Node] = ()
    guess: Guess = Guess.NONE

    @property
    def conditions(self) -> list[Node]:
        return [*self.stated, *self.guessed]


class Readings:
    def __init__(self, question: Question) -> None:
        self._question, self._statement = question, question.statement
        self._free = question.variables
        entries = [x for _, body in question.bodies_of(self._statement) for x in body.find(Entry)]
        self._families = {x.label: len(x.parts) for x in entries}
        self._by_distance = [
            [x.node for x in question.facts if x.distance == each and self._is_usable(x.node)]
            for each in Distance
        ]

    def _names(self, fact: Node) -> set[str]:
        entries = list(fact.find(Entry))
        inner = (x for name in fact.free for x in self._question.variables_of(Name(name)))
        return (
            {*inner, *(x.label for x in entries)}
            - {y for x in entries for y in x.free}
            - {"e", "pi"}
        )

    def _is_usable(self, fact: Node) -> bool:
        names, plain = self._names(fact), {*self._statement.free}
        is_mixed = any(x in self._families and x not in plain for x in fact.free)
        is_about_it = names <= {*self._free} or (solved_for(fact) in self._free)
        return (
            bool(names) and is_about_it and not is_mixed and fact.text() != self._statement.text()
        )

    def stated(self, reach: Distance) -> list[Node]:
        """An equation in the prose may be of another matter, so only a tail's are among them."""
        tail, *others = self._by_distance[: reach + 1]
        clause, near, far = (
            [x for x in each if not _is_equation(x)] for each in (*others, [], [], [])[:3]
        )
        spoken_of = {x for fact in (*tail, *clause, *near) if fact.relation for x in fact.free}
        far = _newest([x for x in far if not (x.relation and {*x.free} <= spoken_of)])
        return [*tail, *clause, *[*near, *far][:_MOST_FACTS]]

    @property
    def equations(self) -> list[Node]:
        """Such as "x = 2", "u = x + 1" or "xy = 1", from the prose."""
        found: dict[str, Node] = {}
        for fact in (x for each in self._by_distance[1:] for x in each):
            if _is_equation(fact) and not any(fact.find(Entry)):
                found.setdefault(solved_for(fact) or fact.text(), fact)
        return list(found.values())

    @property
    def covers_every_letter(self) -> bool:
        named = {x for fact in self.stated(Distance.NEAR) for x in self._names(fact)}
        return named >= {*self._free} - {"i"}

    def bounds_every_letter(self, reading: Reading) -> bool:
        bounds = (x for x in reading.conditions if not isinstance(x, Member))
        return {name for x in bounds for name in self._names(x)} >= {*self._free} - {"i"}

    def all(self, nearest: Distance = Distance.CLAUSE) -> list[Reading]:
        """Conditions from further than `nearest` may be of another case, and are also left out."""
        whole = self._conditions([f"{x} in Z" for x in self._undeclared_indices()])
        bases = [[*self.stated(x), *whole] for x in (Distance.NEAR, Distance.FAR, nearest)]
        found = [Reading(base) for base in bases]
        found += (x for base in bases for x in self._tamed(base))
        # A number that a letter had further back was that of an example.
        own = bases[-1]
        equations = [x for x in self.equations if self._is_near([x]) or len(self._names(x)) > 1]
        for chosen in (equations, *([x] for x in equations[:_MOST_EQUATIONS])):
            usual = self._conditions(
                [f"{x} > 0" for x in self._free if x != "i" and x not in self._families]
            )
            found += [
                Reading(
                    own, [*chosen, *more], Guess.TACIT if self._is_near(chosen) else Guess.NARROW
                )
                for more in ([], usual, [x for x in bases[1] if x not in own])
                if chosen
            ]
        distinct: dict[frozenset[str], Reading] = {}
        for reading in found:
            distinct.setdefault(frozenset(map(Node.text, reading.conditions)), reading)
        return list(distinct.values())

    def _undeclared_indices(self) -> list[str]:
        bodies = self._question.bodies_of(self._statement)
        if any(x.name == head.name for head, body in bodies for x in body.find(Reference)):
            return []  # a recurrence makes them integers itself, from its first index on
        declared = {x.parts[0].label for x in self.stated(Distance.NEAR) if isinstance(x, Member)}
        counting = self._counting([]) - declared
        return [x for x in self._free if x in counting and COUNTING.fullmatch(x)]

    def _is_near(self, facts: Sequence[Node]) -> bool:
        return not any(x in self._by_distance[Distance.FAR] for x in facts)

    def _conditions(self, texts: Sequence[str]) -> list[Node]:
        return [
            x for text in dict.fromkeys(texts) for x in conjuncts(parse_logic(text, Names(), []))
        ]

    def _each(self, form: str, names: Sequence[str]) -> list[str]:
        def general(name: str) -> str:
            indices = ", ".join(f"i{k}" for k in range(self._families[name]))
            return f"{name}[{indices}]"

        found = [general(x) for x in names if x in self._families]
        found += [x for x in names if x not in self._families or x in self._statement.free]
        return [form.replace("{}", x) for x in found]

    def _counting(self, base: Sequence[Node]) -> set[str]:
        """The letters that are known to be integers."""
        found = {x.parts[0].label for x in base if isinstance(x, Member) and x.label == "Z"}
        for use in self._statement.find(Reference):
            for head in (x for x, _ in self._question.definitions if x.name == use.name):
                for given, parameter in zip(use.parts, head.parts, strict=False):
                    if any(map(COUNTING.fullmatch, parameter.free)):
                        found.update(given.free)
        if self._statement.any(lambda x: isinstance(x, Congruent | Divides)):
            found.update(x for x in self._statement.free if x not in ("x", "q"))
        return found

    def _tamed(self, base: Sequence[Node]) -> Iterator[Reading]:
        for guess, texts in self._guesses(base):
            yield Reading(base, self._conditions(texts), guess)

    def _guesses(self, base: Sequence[Node]) -> Iterator[tuple[Guess, list[str]]]:
        statement, free, each = self._statement, self._free, self._each
        plain = [x for x in free if x not in self._families]
        sides = bounded_sides([x for x in base if not any(x.find(Entry))])
        bounded, enclosed = {x for x, _ in sides}, {x for x, low in sides if (x, not low) in sides}
        bounded |= {x.label for fact in base if fact.relation for x in fact.find(Entry)}
        declared = {x.parts[0].label for x in base if isinstance(x, Member)}
        whole = self._counting(base)
        counting = [
            x for x in plain if x in whole or (COUNTING.fullmatch(x) and x not in (*declared, "i"))
        ]
        others = [x for x in free if x not in (*counting, *bounded, "i")]
        integers = each("{} in Z", counting) + each(
            "{} >= 1", [x for x in counting if x not in bounded]
        )
        #: Where the paper gives a set and no bound, a bound narrows what it claims.
        narrows = Guess.NARROW if declared & {*others} else None
        reals = each("{} in R", [x for x in plain if x in bounded and x not in counting])
        if "tau" in others and "i" in free:
            yield (
                Guess.TAMEST,
                [
                    *integers,
                    "im(tau) > 1/2",
                    *each("0 < {} < 1/5", [x for x in others if x != "tau"]),
                ],
            )
        yield (
            Guess.USUAL if narrows is None else Guess.TACIT,
            integers + each("{} in R", [x for x in others if x not in declared]),
        )
        yield narrows or Guess.USUAL, integers + each("{} > 0", others)
        yield narrows or Guess.TAMEST, integers + each("0 < {} < 1/5", others) + reals
        yield (
            Guess.EXCUSE if statement.relation in ORDERINGS else Guess.NARROW,
            integers + each("{} > 2", others),
        )
        loose = [
            x for x in plain if x in bounded - enclosed and x not in (*counting, *declared, "i")
        ]
        naturals = integers + each("{} in Z and {} >= 1", others) + each("{} in Z", loose)
        is_chance = statement.relation in ORDERINGS and bool(others or loose)
        tacit = Guess.EXCUSE if is_chance and not narrows else Guess.TACIT
        angles = {x for node in statement.walk() if node.calls(*CIRCULAR) for x in node.free}
        yield Guess.EXCUSE if angles & {*others} & {*"txyz"} else narrows or tacit, naturals
        if "chance" in self._question.cues and {"p", "q"} <= {*plain}:
            yield Guess.TACIT, [*integers, "0 < p < 1", "q = 1 - p"]
        exponents = (x.parts[1] for x in statement.find(Power) if x.parts[0].label == "e")
        is_complex = statement.any(lambda x: x.calls("conjugate", "re", "im", "arg"))
        if "i" in statement.free and not (is_complex or any("i" in x.free for x in exponents)):
            naturals = [*naturals, "i in Z", *["i >= 1"] * ("i" not in bounded)]
            yield Guess.TACIT, naturals
        primes = ["p prime", *["p > 3"] * ("p" not in bounded)]
        if "p" in free:
            yield Guess.TACIT, naturals + primes
        ranges = [
            f"0 <= {x.parts[1].text()} <= {x.parts[0].text()}"
            for x in statement.walk()
            if x.calls("binomial")
            and x.free
            and {*x.free} <= {*plain}
            and not x.any(lambda y: isinstance(y, Reference | Entry))
        ]
        yield from [(Guess.TACIT, naturals + ranges)] * bool(ranges)
        if isinstance(statement, Congruent) and statement.parts[2].free:
            modulus = statement.parts[2]
            units = each(
                f"gcd({{}}, {modulus.text()}) = 1", [x for x in plain if x not in modulus.free]
            )
            yield Guess.TACIT, naturals + units + primes * ("p" in modulus.free)
        if any(statement.find(Integral)):
            fractions = [x for x in counting if x not in whole]
            yield (
                Guess.TACIT,
                each("{} in R", fractions) + each("0 < {} < 1/5", [*fractions, *others]),
            )
        in_order = sorted(plain, key=lambda x: (x in "nN", x in "qm", x))
        for order, guess in ((in_order, Guess.NARROW), (in_order[::-1], Guess.EXCUSE)):
            ordered = naturals + [f"{a} < {b}" for a, b in pairwise(order)]
            yield guess if {*plain} <= {*counting, "i"} else Guess.EXCUSE, ordered
        usual = integers + each("0 < {} < 1/5", others)
        later = Guess.EXCUSE if bounded & {*counting} else Guess.NARROW
        yield later, usual + each("{} >= 3", counting)
        if "negative" in self._question.cues:
            for some in ([*others], *([x] for x in others)):
                rest = [x for x in others if x not in some]
                yield (
                    Guess.EXCUSE,
                    integers + each("-1/5 < {} < 0", some) + each("0 < {} < 1/5", rest),
                )
        if "parity" in self._question.cues:
            for some in (counting, *([x] for x in counting)):
                yield from (
                    (Guess.EXCUSE, usual + each(f"{{}} {x}", some)) for x in ("even", "odd")
                )


def _is_equation(fact: Node) -> bool:
    return fact.relation == "=" and not fact.parts[0].calls("gcd")


def _newest(facts: Sequence[Node]) -> list[Node]:
    """Of two bounds on one side of a variable, the earlier may be of another case."""
    found, taken = [], set[object]()
    for fact in facts:
        sides = (
            bounded_sides([fact])
            if fact.relation in ORDERINGS and not any(fact.find(Entry))
            else set()
        )
        found += [fact] * (not sides or not sides <= taken)
        taken |= sides
    return found
