"""`exists` and `forall`, over integers."""

from __future__ import annotations

from collections.abc import Sequence, Set
from itertools import pairwise

from conjcheck.arithmetic import values as v
from conjcheck.errors import ClaimError
from conjcheck.formula.objects.examples import Examples
from conjcheck.formula.objects.finite_sets import InSet, QuantifiedOverSet
from conjcheck.formula.tree import (
    ORDERINGS,
    And,
    Compare,
    Divides,
    Failure,
    Level,
    Logical,
    Member,
    Name,
    Node,
    Not,
    Numeral,
    Or,
    Scope,
    conjuncts,
)
from conjcheck.special.table import CONSTANT_NAMES


class Quantified(Logical):
    """The conditions on its variables, and the body. Its label is the word, then the variables."""

    level = Level.IMPLICATION

    @property
    def is_existential(self) -> bool:
        return bool(self.label[0] == "exists")

    @property
    def names(self) -> Sequence[str]:
        return tuple(self.label[1:])

    @property
    def is_stepped(self) -> bool:
        return True

    def binds(self, index: int) -> Sequence[str]:
        return self.names

    @property
    def wanted(self) -> list[Node]:
        """What an example must meet. For `forall`, that is a counterexample."""
        ranges, body = self.parts
        return [*conjuncts(ranges), *(conjuncts(body) if self.is_existential else [Not(body)])]

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        body, ranges = self.parts[1], conjuncts(self.parts[0])

        def is_met(condition: Node, inner: Scope) -> bool:
            assert isinstance(condition, Logical)
            if condition in ranges:
                return condition.is_true(inner)
            if not self.is_existential:
                assert isinstance(body, Logical)
                return body.failure(inner, sure=sure or negated) is not None
            try:
                return condition.failure(inner, sure=sure or negated) is None
            except v.Undefined:  # what has no value is no example
                return False

        examples = Examples(self.names, self.wanted, is_met, scope)
        if not examples.exist():
            return None if self.is_existential == negated else self._without_any(negated)
        found = {name: v.text(examples.scope.values[name]) for name in self.names}
        if self.is_existential != negated:
            scope.field.example = examples.tries, ", ".join(f"{x} = {y}" for x, y in found.items())
            return None
        assert isinstance(body, Logical)
        failure = body.failure(examples.scope, sure=sure or negated, negated=negated)
        assert failure is not None
        return failure._replace(context={**found, **failure.context})

    def _without_any(self, negated: bool) -> Failure:
        kind = "example" if self.is_existential else "exception"
        return Failure(
            Not(self) if negated else self, f"no {kind} in all of its range", f"an {kind}"
        )

    def as_text(self) -> str:
        ranges = ", ".join(x.text(Level.NOT) for x in conjuncts(self.parts[0]))
        return f"{self.label[0]} {ranges}: {self.parts[1].text()}"

    def as_latex(self) -> str:
        ranges = r",\ ".join(x.latex(Level.NOT) for x in conjuncts(self.parts[0]))
        return rf"\{self.label[0]}\, {ranges}:\ {self.parts[1].latex()}"


def quantified(word: str, ranges: Sequence[Node], body: Node, outside: Set[str]) -> Node:
    """`outside` holds the names that occur anywhere else in the claim."""
    first, *later = ranges
    if (listed := _listed_values(first)) is not None or isinstance(first, InSet):
        name = first.free[0]
        tests = [x for x in later if {*_variables([x], outside | {name}, [name])} == {name}]
        others = [x for x in later if x not in tests]
        inner = quantified(word, others, body, outside | {name}) if others else body
        if tests:
            inner = And(*tests, inner) if word == "exists" else Or(Not(And(*tests)), inner)
        if listed is None:
            return QuantifiedOverSet(inner, first.parts[1], label=(word, first.label, name))
        return (Or if word == "exists" else And)(*(inner.replaced({name: x}) for x in listed))
    for place, each in enumerate(ranges):
        if isinstance(each, InSet) or _listed_values(each) is not None:
            inner = quantified(word, ranges[place:], body, {*outside, *And(*ranges[:place]).free})
            return quantified(word, ranges[:place], inner, outside)
    names = _variables(ranges, outside, [])
    tests = [test for each in ranges for test in conjuncts(each)]
    for test in tests:
        if isinstance(test, Member) and test.label != "Z" and test.parts[0].label in names:
            raise ClaimError(
                f"{word} runs over integers and finite sets. For every {test.text()}, make it a "
                "variable of the claim"
            )
    for test in (x for x in tests if x.relation in ORDERINGS):
        for end in (x.label for x in test.parts if isinstance(x, Name)):
            if end not in {*names, *outside, *CONSTANT_NAMES}:
                raise ClaimError(
                    f'{end} may belong to this {word} or to the claim: write "{word} {end} in Z, '
                    f'..." for the one, or give the claim the condition "{end} in Z"'
                )
    # As in a sum, a divisor is positive unless it is said to be any integer.
    stated = {x.parts[0].label for x in tests if isinstance(x, Member)}
    divisors = [x.parts[0] for x in tests if isinstance(x, Divides)]
    tests += [
        Compare(x, Numeral(v.UNIT), label=">=")
        for x in divisors
        if x.label in names
        and x.label not in stated
        and f"{x.label} >= 1" not in map(Node.text, tests)
    ]
    return Quantified(And(*tests), body, label=(word, *names))


def _listed_values(test: Node) -> list[Node] | None:
    """Of x in {a, b}."""
    if not (isinstance(test, And) and [*map(type, test.parts)] == [Member, Or]):
        return None
    return [equation.parts[1] for equation in test.parts[1].parts]


def _variables(ranges: Sequence[Node], outside: Set[str], known: list[str]) -> list[str]:
    """Those that the ranges are about: the k of 1 <= k <= n, of k >= n, and of k prime."""
    names = list(known)
    for each in ranges:
        chain = conjuncts(each)
        middles = [
            a.parts[1] for a, b in pairwise(chain) if a.relation and a.parts[1] is b.parts[0]
        ]
        sides = [side for side in chain[0].parts if side.free][:1]
        if chain[0].relation in ("<", "<=") and not middles:
            # In n <= k, the variable is the one that nothing else speaks of.
            sides = [
                x for x in chain[0].parts if x.free and x.label not in {*outside, *names}
            ] or sides
        if chain[0].relation in ORDERINGS and sides and sides[0].calls("Abs"):
            sides = list(sides[0].parts)
        for subject in (x for x in middles or sides[:1] if isinstance(x, Name)):
            only_bounds = subject.label in outside and not {*names}.isdisjoint(each.free)
            if subject.label not in names and (middles or not only_bounds):
                names.append(subject.label)
        if {*names}.isdisjoint(each.free):
            raise ClaimError(f"{each.text()} names no variable: begin with one, as in k in Z")
    return names
