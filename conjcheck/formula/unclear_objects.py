"""Claims about objects that have two usual readings, and are refused."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from conjcheck.errors import ClaimError
from conjcheck.formula.declarations import Declared
from conjcheck.formula.inference import COUNTING, bounded_sides, declared_sets, inferred_sets
from conjcheck.formula.objects.finite_sets import Item, TotalOverSet
from conjcheck.formula.objects.predicates import IntegerPredicate
from conjcheck.formula.objects.quantifiers import Quantified
from conjcheck.formula.tree import GREEK, And, Call, Divide, Node, conjuncts

_OF_POLYNOMIALS = ("x", "q", "z")


def notes_on_quantifiers(main: Node, sets: Mapping[str, str]) -> list[str]:
    """Their variables are integers. Where the author may well mean reals, that must be stated."""
    notes = []
    for node in main.find(Quantified):
        stated = declared_sets(conjuncts(node.parts[0]))
        evident = {x for x, demand in inferred_sets(node.parts).items() if demand.letter == "Z"}
        for x in (x for x in node.names if x not in stated and x not in evident):
            if not (COUNTING.fullmatch(x) or _is_diophantine(node, x, sets)):
                raise ClaimError(
                    f'{node.label[0]} runs over integers: state "{x} in Z" if that is meant'
                )
            notes.append(f"{x} runs over the integers")
    return [*dict.fromkeys(notes)]


def _is_diophantine(node: Quantified, x: str, sets: Mapping[str, str]) -> bool:
    """Whether it asks for x in an equation of integers, as "exists x >= 0: n = x^2" does."""
    if not node.is_existential or x in GREEK or {sets.get(y, "Z") for y in node.free} != {"Z"}:
        return False
    fixed = [test for test in conjuncts(node.parts[0]) if test.free == (x,)]
    is_an_interval = len(bounded_sides(fixed)) == 2
    return not is_an_interval and not node.parts[1].any(_leaves_the_integers)


def _leaves_the_integers(node: Node) -> bool:
    if isinstance(node, Divide):  # as the 2 of k(k + 1)/2 does not
        return bool(node.parts[1].free)
    if not isinstance(node, Call):
        return False
    function = node.label
    return not (function.stepped or function.counts or function.polynomial or node.calls("Abs"))


def refuse_unclear_letters(
    main: Node, conditions: Sequence[Node], objects: Declared, unstated: Collection[str]
) -> None:
    """Each letter in question has no stated set, and would be taken for a number."""
    letters = [x for x in main.free if x in unstated]
    sizes = {x for each in objects.spent for x in each.free}
    for x in letters:
        if objects.matrices and x[0].isupper() and x not in sizes:
            raise ClaimError(
                f'{x} stands beside matrices: state "{x} in Matrices(n, R)", or "{x} in R"'
            )
    for test in (x for x in main.find(IntegerPredicate) if x.label == "squarefree"):
        for x in (x for x in test.free if x in letters and x in _OF_POLYNOMIALS):
            raise ClaimError(
                f'squarefree is about integers, and not polynomials: state "{x} in Z" for that'
            )
    restricted = And(*conditions).free
    for total in main.find(TotalOverSet):
        indices = {x for item in And(*total.parts[2:]).find(Item) for x in item.parts[1].free}
        for x in (x for x in letters if x in indices and x not in restricted):
            if x not in total.parts[1].free:
                raise ClaimError(
                    f"{x} may be one index or every index: give it a condition, or write "
                    f"(forall {x} in Z, 1 <= {x} <= n: ...)"
                )
