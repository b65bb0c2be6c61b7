"""What a claim's body yields. Keyword arguments are context for the witness, such as `i=3`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from itertools import pairwise
from typing import Any, Literal, NoReturn, TypeAlias

from conjcheck.arithmetic.number import Number, Scalar, exact, exact_value
from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.relations.comparisons import Comparison, compare, zero_like

#: The relations made and not yet yielded. A forgotten `yield` would otherwise be a silent pass.
UNYIELDED: ContextVar[set[Relation]] = ContextVar("unyielded")


class Relation:
    """One thing that a claim asserts. The functions `equal`, `holds` and so on make them."""

    def __init__(
        self, name: str, comparisons: Iterable[Comparison], context: Mapping[str, Any]
    ) -> None:
        self._name, self._comparisons, self._context = name, list(comparisons), context
        UNYIELDED.get(set()).add(self)

    def __bool__(self) -> NoReturn:
        raise ClaimError(
            f"a relation is no truth value: write `yield {self._name}(...)`, on its own"
        )


#: The return type of a claim's body.
Relations: TypeAlias = Iterator[Relation]


def equal(left: Any, right: Any, /, *further: Any, **context: Any) -> Relation:
    """All sides are equal: numbers, or lists, dicts, sets, vectors or operators of them.

    >>> from conjcheck import Generic, check, claim, equal
    >>> @claim("freshman", x=Generic())
    ... def mine(x):
    ...     yield equal((x + 1) ** 2, x**2 + 1)
    >>> check(mine).witness["inputs"]
    {'x': '1'}
    """
    if not further:
        return Relation("equal", compare(left, right), context)
    comparisons = [
        comparison
        for number, (one, other) in enumerate(pairwise((left, right, *further)), 1)
        for comparison in compare(one, other, f"sides {number} and {number + 1}")
    ]
    return Relation("equal", comparisons, context)


def vanishes(value: Any, /, **context: Any) -> Relation:
    """A number is zero, or every component is.

    >>> from conjcheck import Generic, check, claim, vanishes
    >>> @claim("roots", x=Generic())
    ... def mine(x):
    ...     yield vanishes([t**2 - x**2 for t in (x, -x)])
    >>> check(mine).verdict
    'proved'
    """
    return Relation("vanishes", compare(value, zero_like(value)), context)


def not_identically_zero(value: Any, /, **context: Any) -> Relation:
    """As a function of the parameters, a number or some component is not zero.

    >>> from conjcheck import Generic, check, claim, not_identically_zero
    >>> @claim("no-symmetry", x=Generic(), y=Generic())
    ... def mine(x, y):
    ...     yield not_identically_zero(x * y**2 - y * x**2)
    >>> check(mine).verdict
    'proved'
    """
    parts = list(compare(value, zero_like(value)))
    found = not all(part.holds() for part in parts)
    return Relation(
        "not_identically_zero", [Comparison("", value, "not 0", found, generic=True)], context
    )


def at_most(left: Scalar, right: Scalar, /, *further: Scalar, **context: Any) -> Relation:
    """left ≤ right ≤ …, for real values.

    >>> from conjcheck import Real, at_most, check, claim
    >>> @claim("means", x=Real(), y=Real())
    ... def mine(x, y):
    ...     yield at_most(2 * x * y, x**2 + y**2)
    >>> check(mine).verdict
    'passed'
    """
    return _chain("at_most", "<=", (left, right, *further), context)


def less_than(left: Scalar, right: Scalar, /, *further: Scalar, **context: Any) -> Relation:
    """left < right < …, for real values.

    >>> from conjcheck import Real, check, claim, less_than
    >>> @claim("positive", x=Real())
    ... def mine(x):
    ...     yield less_than(0, x**2)
    >>> check(mine).witness["inputs"]
    {'x': '0'}
    """
    return _chain("less_than", "<", (left, right, *further), context)


def holds(condition: Any, /, **context: Any) -> Relation:
    """A plain predicate. Prefer `equal` where it fits: its witness shows both sides.

    >>> from conjcheck import Integer, check, claim, holds
    >>> @claim("no-round-square", n=Integer(least=1))
    ... def mine(n):
    ...     yield holds(not str(n * n).endswith("00"))
    >>> check(mine).witness["inputs"]
    {'n': '10'}
    """
    if isinstance(condition, Number) and exact_value(condition) in (ZERO, UNIT):  # as from isprime
        condition = condition.raw == UNIT
    # NumPy's booleans are no subclass of bool, but bear the same name.
    if type(condition).__name__ not in ("bool", "bool_"):
        raise ClaimError(
            f"holds() takes True or False, not {type(condition).__name__}: "
            "use all(...) or any(...) for several conditions"
        )
    return Relation("holds", [Comparison("", bool(condition), True, bool(condition))], context)


def assume(condition: bool, /) -> None:
    """Leave out the present point or case unless a condition holds.

    >>> from conjcheck import Integer, assume, check, claim, equal
    >>> @claim("odd-squares", n=Integer(least=1, most=99))
    ... def mine(n):
    ...     assume(n % 2 == 1)
    ...     yield equal(n * n % 8, 1)
    >>> check(mine).verdict
    'proved'
    """
    if not condition:
        raise Excluded


class Excluded(Exception):
    pass


def _chain(
    name: str,
    test: Literal["<", "<="],
    sides: Iterable[Scalar],
    context: Mapping[str, Any],
) -> Relation:
    pairs = pairwise(map(exact, sides))
    return Relation(name, [Comparison("", a, b, test) for a, b in pairs], context)
