"""One relation of a paper with all that is known around it, and the ways to read it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING, bounded_sides
from conjcheck.formula.plain.parser import Names, parse_logic
from conjcheck.formula.tree import ORDERINGS, Congruent, Member, Name, Node, call, conjuncts

#: By the tame reading that it stands in: what a variable is, if no condition bounds it.
_TAME = {
    "real": "{} in R",
    "positive": "{} > 0",
    "small": "0 < {} < 1/5",
    "large": "{} > 2",
    "whole": "{} in Z and {} >= 1",
    "upper": "im({}) > 1/2",
}
_MOST_FACTS = 12


@dataclass(frozen=True)
class Reading:
    conditions: Sequence[Node]
    definitions: Sequence[tuple[Reference, Node]]
    #: Which of the conditions the paper does not state there.
    guessed: Sequence[Node] = ()
    name: str = "stated"


@dataclass(frozen=True, kw_only=True)
class Question:
    statement: Node
    #: The conditions that trail it, those of its sentence and theorem, and those from further back.
    stated: Sequence[Node]
    near: Sequence[Node]
    far: Sequence[Node]
    definitions: Sequence[tuple[Reference, Node]]
    notes: Sequence[str]
    #: Each is a reason why a failure need be no misprint.
    doubts: Sequence[str]
    #: Whether its words make it likelier to be a condition, or about other things than numbers.
    is_suspect: bool
    #: Whether its sentence says "for all".
    is_universal: bool
    file: str
    line: int

    @property
    def variables(self) -> list[str]:
        """Families and the variables of its definitions among them, and no constants."""
        names, bodies = [*self.statement.free], [self.statement]
        for body in bodies:
            wanted = {*(x.name for x in body.find(Reference)), *body.free}
            for head, each in self.definitions:
                if head.name in wanted and each not in bodies:
                    bodies.append(each)
                    names += (x for x in each.free if x not in head.free)
        names += (x.label for body in bodies for x in body.find(Entry))
        defined = {"e", "pi", *(head.name for head, _ in self.definitions)}
        return [x for x in dict.fromkeys(names) if x not in defined]

    def values_given(self) -> list[Node]:
        """Such as "x = 2" or "u = x + 1", from the prose."""
        found: dict[str, Node] = {}
        for fact in (*self.near, *self.far):
            name = (
                fact.parts[0].label
                if fact.relation == "=" and isinstance(fact.parts[0], Name)
                else None
            )
            if (
                name in self.variables
                and name not in fact.parts[1].free
                and not any(fact.find(Entry))
            ):
                found.setdefault(name, fact)
        return list(found.values())

    def _about_it(self, facts: Sequence[Node], *, equations: bool = False) -> list[Node]:
        known = {*self.variables, "e", "pi"}

        def names(fact: Node) -> set[str]:
            entries = list(fact.find(Entry))
            return {*fact.free, *(x.label for x in entries)} - {y for x in entries for y in x.free}

        def is_usable(fact: Node) -> bool:
            is_equation = fact.relation == "=" and not fact.parts[0].calls("gcd")
            is_itself = fact.text() == self.statement.text()
            return (
                bool(names(fact) - {"e", "pi"})
                and names(fact) <= known
                and not is_itself
                and (equations or not is_equation)
            )

        return [x for x in facts if is_usable(x)][:_MOST_FACTS]

    def readings(self) -> Iterator[Reading]:
        """From the boldest to the tamest."""
        own, near = self._about_it(self.stated, equations=True), self._about_it(self.near)
        spoken_of = {x for fact in (*own, *near) if fact.relation for x in fact.free}
        far = _newest(
            [x for x in self._about_it(self.far) if not (x.relation and {*x.free} <= spoken_of)]
        )
        constant = [(Reference(label="gamma"), call("EulerGamma"))] * ("gamma" in self.variables)
        seen = set()
        for definitions in ([*self.definitions, *constant], self.definitions)[: 1 + len(constant)]:
            free = [
                x
                for x in self.variables
                if x != "gamma" or len(definitions) == len(self.definitions)
            ]
            tamed = [
                x
                for base in ([*own, *near], [*own, *near, *far], own)
                for x in self._tamed(base, free)
            ]
            plain: list[tuple[str, list[Node], list[Node]]] = [
                ("stated", base, []) for base in (own, [*own, *near], [*own, *near, *far])
            ]
            given = [
                ("given", [*own, *x], x)
                for x in (self.values_given(), *([y] for y in self.values_given()[:3]))
                if x
            ]
            for name, conditions, guessed in (*plain[1:], plain[0], *tamed, *given):
                if (key := (frozenset(map(Node.text, conditions)), len(definitions))) not in seen:
                    seen.add(key)
                    yield Reading(conditions, definitions, guessed, name)

    def _tamed(
        self, base: Sequence[Node], free: Sequence[str]
    ) -> Iterator[tuple[str, list[Node], list[Node]]]:
        families = {x.label: len(x.parts) for x in self.statement.find(Entry)}
        bounded = {x for x, _ in bounded_sides([x for x in base if not any(x.find(Entry))])}
        bounded |= {x.label for fact in base if fact.relation for x in fact.find(Entry)}
        whole = {x.parts[0].label for x in base if isinstance(x, Member) and x.label == "Z"}
        whole |= {
            name
            for use in self.statement.find(Reference)
            for head, _ in self.definitions
            for given, parameter in zip(use.parts, head.parts, strict=False)
            if head.name == use.name and any(map(COUNTING.fullmatch, parameter.free))
            for name in given.free
        }
        counting = [
            x
            for x in free
            if x not in families and x != "i" and (COUNTING.fullmatch(x) or x in whole)
        ]
        others = [x for x in free if x not in (*counting, *bounded, "i")]
        integers = [f"{x} in Z" for x in counting] + [
            f"{x} >= 1" for x in counting if x not in bounded
        ]

        def each(form: str, names: Sequence[str]) -> list[str]:
            return [
                form.replace(
                    "{}",
                    f"{x}[{', '.join(f'i{k}' for k in range(families[x]))}]"
                    if x in families
                    else x,
                )
                for x in names
            ]

        choices = {
            name: [*integers, *each(form, others)]
            for name, form in _TAME.items()
            if name != "upper" or "tau" in free
        }
        choices["upper"] = (
            [*integers, *each(_TAME["upper"], ["tau"])] if "tau" in others else integers
        )
        choices["small"] += [f"{x} in R" for x in free if x in bounded - {*counting, *families}]
        if "i" in free:
            choices["index"] = [*choices["whole"], "i in Z", "i >= 1"]
        every = sorted(
            (x for x in free if x not in families), key=lambda x: (x in "nN", x in "qm", x)
        )
        if len(every) > 1:
            choices["ordered"] = [
                *choices.get("index", choices["whole"]),
                *(f"{a} < {b}" for a, b in pairwise(every)),
            ]
        if any(self.statement.find(Integral)):
            loose = [x for x in counting if x not in whole]
            choices["fractional"] = each("{} in R", loose) + each(_TAME["small"], [*loose, *others])
        if isinstance(self.statement, Congruent):
            modulus = self.statement.parts[2]
            units = [x for x in every if x not in modulus.free]
            choices["coprime"] = choices["whole"] + each(f"gcd({{}}, {modulus.text()}) = 1", units)
        choices["in range"] = choices.get("index", choices["whole"]) + [
            f"0 <= {x.parts[1].text()} <= {x.parts[0].text()}"
            for x in self.statement.walk()
            if x.calls("binomial")
            and x.free
            and {*x.free} <= {*every}
            and not any(x.find(Reference))
            and not any(x.find(Entry))
        ]
        if "p" in free:
            choices["prime"] = [*choices["whole"], "p prime", "p > 3"]
        for name, texts in choices.items():
            guessed: list[Node] = [
                x for text in texts for x in conjuncts(parse_logic(text, Names(), []))
            ]
            yield name, [*base, *guessed], guessed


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
