"""The ranges under which a formula is tried: what the text states, and then the usual sets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING, bounded_sides
from conjcheck.formula.plain.parser import Names, parse_logic
from conjcheck.formula.tree import (
    ORDERINGS,
    Binder,
    Congruent,
    Divides,
    Equivalent,
    Implies,
    Member,
    Name,
    Node,
    Power,
    conjuncts,
)
from conjcheck.latex.symbols import CIRCULAR
from conjcheck.paper.text.questions import GUESSED, Distance, Fact, Question, solved_for

_MOST_FACTS, _MOST_EQUATIONS = 12, 3
_WITH_CASES = ("Abs", "sign", "floor", "ceiling", "frac", "Max", "Min")


class Guess(Enum):
    """How far a reading goes beyond the text. The tamest make the best witnesses, and lead."""

    #: Small positive numbers. Whatever converges anywhere mostly does so there.
    SMALL = auto()
    #: Real or positive numbers, and positive integers for the letters that count.
    USUAL = auto()
    NONE = auto()
    #: A kind of number that an author may think too plain to state, such as a prime p.
    TACIT = auto()


@dataclass(frozen=True, eq=False)
class Reading:
    facts: Sequence[Fact]
    guess: Guess = Guess.NONE

    @property
    def conditions(self) -> list[Node]:
        return [fact.node for fact in self.facts]

    def guessing(self, guess: Guess, texts: Sequence[str]) -> Reading:
        trees = (parse_logic(text, Names(), []) for text in dict.fromkeys(texts))
        facts = [Fact(x, Distance.NEIGHBOUR, GUESSED) for tree in trees for x in conjuncts(tree)]
        return replace(self, facts=[*self.facts, *facts], guess=guess)


class Readings:
    def __init__(self, question: Question) -> None:
        self._question, self._statement = question, question.statement
        matrices = {x.parts[0].text() for x in question.declarations}
        self._letters = [x for x in question.variables if x != "i" and x not in matrices]
        entries = [x for _, body in question.bodies_of(self._statement) for x in body.find(Entry)]
        self._families = {x.label: len(x.parts) for x in entries}
        self._facts = [fact for fact in question.facts if self._is_about_it(fact)]
        named = {x for fact in self._stated(Distance.NEAR) for x in self._names(fact.node)}
        #: Whether its own sentence or theorem gives a range for each of its letters.
        self.is_fully_ranged = named >= {*self._letters}

    def plausible(self) -> list[Reading]:
        """Those under which it may be said to hold, from the one that assumes the least."""
        own, standing = (self._base(x) for x in (Distance.NEAR, Distance.STANDING))
        found = [own, standing, *self._with_usual_sets(standing)]
        if not (self._question.wording.is_plain and self.is_fully_ranged):
            found += self._with_usual_sets(own)
        # The value of a letter is no condition: it makes another version of the formula.
        loose = (x for x in self._facts if _is_loose(x) and not solved_for(x.node))
        equations = [x for x in loose if x.distance <= Distance.STANDING]
        # On the few points that an equation leaves, many a false equivalence holds.
        is_logic = isinstance(self._statement, Equivalent | Implies)
        if not is_logic and (equations := equations[:_MOST_EQUATIONS]):
            solved = Reading([*standing.facts, *equations])
            found += [solved, *self._with_usual_sets(solved)]
        return _distinct(found)

    def last_resort(self) -> list[Reading]:
        """For a formula at which the conditions of its sentence leave no point."""
        own = self._base(Distance.TAIL)
        return _distinct([own, *self._with_usual_sets(own)])

    def excuses(self) -> list[Reading]:
        """Holding under these shows nothing, except that a failure may be no misprint."""
        if self._question.wording.is_plain and self.is_fully_ranged:
            return []
        base, far = self._base(Distance.STANDING), self._base(Distance.NEIGHBOUR)
        equations = [x for x in self._facts if _is_loose(x)][:_MOST_EQUATIONS]
        choices = [far, *(Reading([*base.facts, x]) for x in equations)]
        choices.append(Reading([*far.facts, *equations]))
        found = [x for each in choices for x in (each, *self._with_usual_sets(each)[:2])]
        counting, others = self._counting(base.conditions), self._unbounded(base.conditions)
        late = self._each("{} in Z", counting) + self._each("{} >= 3", counting)
        positive = self._each("{} > 0", [x for x in others if x not in counting])
        found += [base.guessing(Guess.TACIT, x) for x in (positive, late + positive)]
        tried = {_key(x) for x in self.plausible()}
        return [x for x in _distinct(found) if _key(x) not in tried]

    def leaves_out(self, reading: Reading, reach: Distance = Distance.STANDING) -> bool:
        """Whether it lacks a condition that was stated within that reach."""
        return any(x not in reading.facts for x in self._stated(reach))

    def bounds_every_letter(self, reading: Reading) -> bool:
        bounds = (x for x in reading.conditions if not isinstance(x, Member))
        return {name for x in bounds for name in self._names(x)} >= {*self._letters}

    def _names(self, node: Node) -> set[str]:
        entries = list(node.find(Entry))
        inner = (x for name in node.free for x in self._question.variables_of(Name(name)))
        indices = {name for entry in entries for name in entry.free}
        return {*inner, *(x.label for x in entries)} - indices - {"e", "pi"}

    def _is_about_it(self, fact: Fact) -> bool:
        node, free = fact.node, self._question.variables
        names = self._names(node)
        is_mixed = any(x in self._families and x not in self._statement.free for x in node.free)
        is_related = names <= {*free} or (
            fact.distance is Distance.TAIL and solved_for(node) in free
        )
        return bool(names) and is_related and not is_mixed and node.text() != self._statement.text()

    def _stated(self, reach: Distance) -> list[Fact]:
        """Of two bounds on one side of a letter, the one further off is of another case."""
        found: list[Fact] = []
        taken: dict[tuple[str, bool], Distance] = {}
        for fact in sorted(self._facts, key=lambda x: x.distance):
            if fact.distance > reach or _is_loose(fact):
                continue
            is_a_bound = fact.node.relation in ORDERINGS and not any(fact.node.find(Entry))
            sides = bounded_sides([fact.node]) if is_a_bound else set()
            is_far = fact.distance >= Distance.STANDING
            if not (is_far and sides and sides <= taken.keys()):
                found.append(fact)
                taken |= dict.fromkeys(sides, fact.distance)
        tail = [x for x in found if x.distance <= Distance.CLAUSE]
        return [*tail, *found[len(tail) :][:_MOST_FACTS]]

    def _base(self, reach: Distance) -> Reading:
        """What is stated, with integers for the indices of its sequences."""
        stated = Reading(self._stated(reach))
        bodies = self._question.bodies_of(self._statement)
        if any(x.name == head.name for head, body in bodies for x in body.find(Reference)):
            return stated  # a recurrence makes them integers itself, from its first index on
        indices = self._indices() - _declared(stated.conditions)
        names = [x for x in self._question.variables if x in indices and COUNTING.fullmatch(x)]
        return stated.guessing(Guess.NONE, self._each("{} in Z", names))

    def _indices(self) -> set[str]:
        """The letters that stand where a definition or a congruence has integers."""
        found: set[str] = set()
        for use in self._statement.find(Reference):
            for head in (x for x, _ in self._question.definitions if x.name == use.name):
                for given, parameter in zip(use.parts, head.parts, strict=False):
                    if any(map(COUNTING.fullmatch, parameter.free)):
                        found.update(given.free)
        if self._statement.any(lambda x: isinstance(x, Congruent | Divides)):
            found.update(x for x in self._statement.free if x not in ("x", "q"))
        return found

    def _counting(self, stated: Sequence[Node]) -> list[str]:
        whole = {x.parts[0].label for x in stated if isinstance(x, Member) and x.label == "Z"}
        whole |= self._indices()
        likely = {x for x in self._letters if COUNTING.fullmatch(x)} - _declared(stated)
        return [x for x in self._letters if x in whole | likely and x not in self._families]

    def _unbounded(self, stated: Sequence[Node]) -> list[str]:
        plain = [x for x in stated if not any(x.find(Entry))]
        bounded = {name for name, _ in bounded_sides(plain)}
        bounded |= {x.label for node in stated if node.relation for x in node.find(Entry)}
        return [x for x in self._letters if x not in bounded]

    def _each(self, form: str, names: Sequence[str]) -> list[str]:
        def general(name: str) -> str:
            return f"{name}[{', '.join(f'i{k}' for k in range(self._families[name]))}]"

        found = [general(x) for x in names if x in self._families]
        found += [x for x in names if x not in self._families or x in self._statement.free]
        return [form.replace("{}", x) for x in found]

    def _with_usual_sets(self, base: Reading) -> list[Reading]:
        return [base.guessing(guess, texts) for guess, texts in self._guesses(base.conditions)]

    def _guesses(self, stated: Sequence[Node]) -> Iterator[tuple[Guess, list[str]]]:
        """Only a letter that the text leaves open is narrowed, and never by another letter."""
        statement, each, declared = self._statement, self._each, _declared(stated)
        counting, unbounded = self._counting(stated), self._unbounded(stated)
        integers = each("{} in Z", [x for x in counting if x not in declared])
        integers += each("{} >= 1", [x for x in counting if x in unbounded])
        undeclared = [x for x in self._letters if x not in (*counting, *declared)]
        if statement.any(lambda x: x.calls("conjugate", "re", "im", "arg")):
            yield Guess.USUAL, integers  # these would do nothing to real numbers
            return
        universal = self._question.wording.universal
        open_ = [x for x in undeclared if x in unbounded and x not in universal]
        reals = integers + each("{} in R", [x for x in undeclared if x not in open_])
        yield Guess.USUAL, reals + each("{} in R", open_)
        yield Guess.USUAL, reals + each("{} > 0", open_)
        if statement.relation in ORDERINGS:
            return  # on a small enough range, many a false inequality holds
        bodies = [body for _, body in self._question.bodies_of(statement)]
        is_infinite = any(x.is_estimated for body in bodies for x in body.find(Binder))
        if not is_infinite and statement.any(lambda x: x.calls(*_WITH_CASES)):
            yield from self._with_integers(stated, integers, undeclared, open_)
            return  # a narrow range would only pick one of its cases
        if "tau" in open_ and "i" in statement.free:
            rest = [x for x in open_ if x != "tau"]
            yield Guess.SMALL, [*reals, "im(tau) > 1/2", *each("0 < {} < 1/5", rest)]
        yield Guess.SMALL, reals + each("0 < {} < 1/5", open_)
        if is_infinite:
            yield Guess.TACIT, reals + each("{} > 2", open_)  # where Σ 1/n^s converges
        if any(statement.find(Integral)):
            loose = [x for x in counting if x not in (*declared, *self._indices())]
            yield Guess.TACIT, each("0 < {} < 1/5", [x for x in (*loose, *open_) if x in unbounded])
        yield from self._with_integers(stated, integers, undeclared, open_)

    def _with_integers(
        self, stated: Sequence[Node], integers: list[str], undeclared: list[str], open_: list[str]
    ) -> Iterator[tuple[Guess, list[str]]]:
        statement, each = self._statement, self._each
        bodies = [body for _, body in self._question.bodies_of(statement)]
        angles = {x for node in statement.walk() if node.calls(*CIRCULAR) for x in node.free}
        if angles & {*undeclared} & {*"txyz"} or not any(x.any(_is_discrete) for x in bodies):
            return
        # An interval with fixed ends has too few integers to show anything.
        sides = bounded_sides([x for x in stated if len(x.free) == 1])
        endless = [x for x in undeclared if not {(x, True), (x, False)} <= sides]
        wide = [x for x in endless if x not in self._question.wording.universal]
        naturals = integers + each("{} in Z", wide) + each("{} >= 1", open_)
        yield Guess.TACIT, naturals
        exponents = (x.parts[1] for x in statement.find(Power) if x.parts[0].label == "e")
        has_a_lone_i = "i" in statement.free and "pi" not in statement.free
        if has_a_lone_i and not any("i" in x.free for x in exponents):
            naturals = [*naturals, "i in Z", "i >= 1"]
            yield Guess.TACIT, naturals
        if "p" in self._letters and any(x.any(_is_about_divisors) for x in bodies):
            yield (
                Guess.TACIT,
                [*naturals, "p prime", *(["p > 3"] if "p" in self._unbounded(stated) else [])],
            )
        factorials = (x.parts[0] for x in statement.walk() if x.calls("factorial"))
        arguments = [x for x in factorials if len(x.free) > 1 and {*x.free} <= {*self._letters}]
        if arguments and not any(any(x.find(Reference)) for x in arguments):
            yield Guess.TACIT, naturals + [f"{x.text()} >= 0" for x in arguments]  # for a value


def _is_discrete(node: Node) -> bool:
    """Whether an author who writes it may be thinking of integers."""
    has_variable_exponent = isinstance(node, Power) and bool(node.parts[1].free)
    counts = node.calls("binomial", "factorial", "gcd", "lcm", "Mod")
    return has_variable_exponent or counts or isinstance(node, Binder | Congruent | Divides | Entry)


def _is_about_divisors(node: Node) -> bool:
    return isinstance(node, Congruent | Divides) or node.calls("valuation")


def _declared(conditions: Sequence[Node]) -> set[str]:
    return {x.parts[0].label for x in conditions if isinstance(x, Member)}


def _is_loose(fact: Fact) -> bool:
    """An equation in the prose may be of another matter, so it is tried with and without."""
    is_equation = fact.node.relation == "=" and not fact.node.parts[0].calls("gcd")
    return is_equation and fact.distance > Distance.TAIL


def _key(reading: Reading) -> frozenset[str]:
    return frozenset(map(Node.text, reading.conditions))


def _distinct(readings: Sequence[Reading]) -> list[Reading]:
    found: dict[frozenset[str], Reading] = {}
    for reading in readings:
        found.setdefault(_key(reading), reading)
    return list(found.values())
