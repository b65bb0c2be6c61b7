"""Taking two values apart into the single comparisons that their equality amounts to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any, Literal, Protocol, runtime_checkable

import flint

from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE, CONSTANTS, Foreign
from conjcheck.arithmetic.number import Number, align, as_number, refuse_stale_ball
from conjcheck.errors import ClaimError
from conjcheck.relations.descriptions import describe

# Types whose own == is exact.
_LITERALS = (str, bytes, type(None))
_POLYNOMIALS = (flint.fmpz_poly, flint.fmpq_poly, flint.fmpz_mpoly, flint.fmpq_mpoly)
_MATRICES = (flint.fmpz_mat, flint.fmpq_mat)


@dataclass(frozen=True, slots=True)
class Comparison:
    component: str
    left: Any
    right: Any
    #: How the arithmetic is to compare two numbers, or the answer if it is known.
    test: Literal["=", "<", "<="] | bool = "="
    #: True where it speaks of generic values, so that failing at a special point means nothing.
    generic: bool = False

    def holds(self) -> bool:
        if isinstance(self.test, bool):
            return self.test
        aligned = align(self.left, self.right)
        assert aligned is not None
        field, left, right = aligned
        refuse_stale_ball(field)
        if self.test == "=":
            return field.agree(left, right)
        if isinstance(field, BallField):
            return field.relate(self.test, left, right)
        return bool(self.left < self.right if self.test == "<" else self.left <= self.right)


@runtime_checkable
class Composite(Protocol):
    """Vectors, operators and other values that know how to be compared."""

    def _paired_with(self, other: Any) -> Iterator[tuple[str, Any, Any]]:
        """Named components beside those of `other`: a value of the same kind, or 0."""


def is_constant(value: Number) -> bool:
    return value.field is CONSTANTS


def compare(left: Any, right: Any, component: str = "") -> Iterator[Comparison]:
    numbers = as_number(left), as_number(right)
    if numbers[0] is not None and numbers[1] is not None:
        yield Comparison(component, *numbers)
    elif isinstance(left, Composite):
        for name, mine, theirs in left._paired_with(right):
            yield from compare(mine, theirs, f"{component} {name}".strip())
    elif isinstance(right, Composite):
        for name, theirs, mine in right._paired_with(left):
            yield from compare(mine, theirs, f"{component} {name}".strip())
    elif isinstance(left, Set) and isinstance(right, Set):
        yield _compare_sets(left, right, component)
    elif isinstance(left, Mapping) and isinstance(right, Mapping):
        yield from _compare_mappings(left, right, component)
    elif (rows := _entries(left)) is not None and (others := _entries(right)) is not None:
        yield Comparison(
            f"length {component}".strip(), len(rows), len(others), len(rows) == len(others)
        )
        for index, (mine, theirs) in enumerate(zip(rows, others, strict=False)):
            yield from compare(mine, theirs, f"{component}[{index}]")
    elif _are_literals(left, right):
        yield Comparison(component, left, right, bool(left == right))
    elif isinstance(left, _POLYNOMIALS) or isinstance(right, _POLYNOMIALS):
        yield Comparison(component, left, right, bool((left - right).is_zero()))
    else:
        raise ClaimError(
            f"cannot compare {type(left).__name__} with {type(right).__name__}: the sides must "
            "both be exact numbers, lists, dicts, sets, strings, vectors or operators"
        )


def zero_like(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: zero_like(entry) for key, entry in value.items()}
    entries = _entries(value)
    return 0 if entries is None else [zero_like(entry) for entry in entries]


def _are_literals(left: Any, right: Any) -> bool:
    return isinstance(left, _LITERALS) and isinstance(right, _LITERALS)


def _entries(value: Any) -> Sequence[Any] | None:
    if isinstance(value, Sequence) and not isinstance(value, _LITERALS):
        return value
    if isinstance(value, _MATRICES) or hasattr(value, "__array__"):
        listed = value.tolist()
        if getattr(getattr(value, "dtype", None), "kind", "O") in "iu" and (field := ACTIVE.get()):
            field.note(Foreign(f"NumPy's {value.dtype}, which can overflow, takes part"))
        return listed if isinstance(listed, list) else None
    return None


def _compare_mappings(
    left: Mapping[Any, Any], right: Mapping[Any, Any], component: str
) -> Iterator[Comparison]:
    keys = left.keys() | right.keys()
    if any(isinstance(key, Number) and not is_constant(key) for key in keys):
        raise ClaimError("the keys of a dict in a relation must not depend on the parameters")
    for key in sorted(keys, key=describe):
        name = f"{component}[{describe(key)}]"
        # A Counter reads 0 for a key that it lacks.
        present = [key in side or isinstance(side, Counter) for side in (left, right)]
        if all(present):
            yield from compare(left[key], right[key], name)
        else:
            yield Comparison(name, left.get(key, "absent"), right.get(key, "absent"), False)


def _compare_sets(left: Set[Any], right: Set[Any], component: str) -> Comparison:
    for element in (*left, *right):
        _require_exact(element)
    for mine, theirs, sides in (
        (left, right, ("present", "absent")),
        (right, left, ("absent", "present")),
    ):
        for element in sorted((x for x in mine if x not in theirs), key=describe):
            # An integer can equal a Number that has another hash.
            if not any(element == other for other in theirs):
                name = f"{component} element {describe(element)}".strip()
                return Comparison(name, *sides, test=False)
    return Comparison(component, left, right, True)


def _require_exact(element: Any) -> None:
    if isinstance(element, tuple | frozenset):
        if not set(map(type, element)) <= {int}:
            for entry in element:
                _require_exact(entry)
    elif as_number(element) is None and hasattr(element, "free_symbols"):
        raise ClaimError("a set in a relation cannot hold SymPy expressions: their == is no proof")
