"""Relations on the degrees of a function of one variable.

The function is interpolated at integers, with more degrees than are claimed, so a bound that is
slightly off is measured. The interpolant must also match the function at the generic value `at`,
which fails for a pole or for any degree further out, and makes the symbolic check a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

from flint import fmpq, fmpq_mat

from conjcheck.algebra.batch import Batch, entry
from conjcheck.algebra.components import component_name, keyed_components
from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.number import Number, Scalar, align, as_number, exact, is_zero
from conjcheck.errors import ClaimError
from conjcheck.relations.comparisons import Comparison, is_constant
from conjcheck.relations.relation import Relation

_SPARE_DEGREES = 1
_MOST_POLES = 12

Function = Callable[[Scalar], Any]


@dataclass(frozen=True)
class _Expansion:
    key: Any
    coefficients: dict[int, Scalar]
    value: Scalar
    interpolated: Scalar

    def confined_to(self, lowest: int, highest: int) -> Iterator[Comparison]:
        what = f"value against that of a Laurent polynomial of degrees {lowest} to {highest}"
        yield Comparison(component_name(self.key, what), exact(self.value), self.interpolated)
        for degree, coefficient in sorted(self.coefficients.items(), reverse=True):
            if not lowest <= degree <= highest:
                name = component_name(self.key, f"coefficient of degree {degree}")
                yield Comparison(name, coefficient, exact(0))

    def centred(self, width: int | None) -> Iterator[Comparison]:
        degrees = [degree for degree, c in self.coefficients.items() if not is_zero(c)]
        name = component_name(self.key, "highest degree against minus the lowest")
        highest, lowest = max(degrees, default=0), min(degrees, default=0)
        # At special values of the other parameters, a leading coefficient may vanish alone.
        yield Comparison(name, highest, -lowest, highest == -lowest, generic=True)
        if width is not None:
            found = highest - lowest if degrees else "undefined"
            yield Comparison(component_name(self.key, "width"), found, width, found == width, True)


def degrees_within(
    function: Function, /, *, at: Scalar, lowest: int = 0, highest: int, **context: Any
) -> Relation:
    """`function` is a Laurent polynomial with no term outside these degrees.

    `at` is the Generic parameter that its argument stands for. It may return a number, a vector,
    a list or a dict. With `lowest=0` this says: a polynomial of degree at most `highest`.

    >>> from conjcheck import Generic, check, claim
    >>> @claim("cubes-cancel", x=Generic())
    ... def mine(x):
    ...     yield degrees_within(lambda t: (t + 1) ** 3 - t**3, at=x, highest=2)
    >>> check(mine).verdict
    'proved'
    """
    expansions = _expand(function, at, _at_generic(function, at), lowest, highest)
    comparisons = [c for each in expansions for c in each.confined_to(lowest, highest)]
    return Relation("degrees_within", comparisons, context)


def centred_laurent(
    function: Function,
    /,
    *,
    at: Scalar,
    width: int | Callable[[Any], int],
    attained: bool = False,
    **context: Any,
) -> Relation:
    """`function` is a Laurent polynomial of degrees -d to d exactly, with 2d ≤ `width`, or zero.

    `width` may be a function of the component: its spins, key or index. If `attained`, then
    2d = `width`. Otherwise as `degrees_within`.

    >>> from conjcheck import Generic, check, claim
    >>> @claim("centred", x=Generic())
    ... def mine(x):
    ...     yield centred_laurent(lambda t: (t - 1 / t) ** 2, at=x, width=4, attained=True)
    >>> check(mine).verdict
    'proved'
    """
    bound = width if callable(width) else lambda key: width
    at_generic = _at_generic(function, at)
    keys = at_generic if callable(width) else [None]
    widest = max(map(bound, keys), default=0) // 2
    comparisons: list[Comparison] = []
    for each in _expand(function, at, at_generic, -widest, widest):
        half = bound(each.key) // 2
        comparisons += [
            *each.confined_to(-half, half),
            *each.centred(bound(each.key) if attained else None),
        ]
    return Relation("centred_laurent", comparisons, context)


def _at_generic(function: Function, at: Scalar) -> dict[Any, Scalar]:
    if not isinstance(at, Number) or is_constant(at):
        raise ClaimError("`at` must be the Generic parameter in which the degree is taken")
    return keyed_components(function(at))


def _expand(
    function: Function, at: Scalar, at_generic: dict[Any, Scalar], lowest: int, highest: int
) -> Iterator[_Expansion]:
    degrees = range(min(lowest, highest) - _SPARE_DEGREES, highest + _SPARE_DEGREES + 1)
    samples = _sample(function, at.field, len(degrees))
    field = at.field
    weights = [[*map(field.constant, row)] for row in _inverse_vandermonde(tuple(samples), degrees)]
    powers = [at**degree for degree in degrees]
    for key in dict.fromkeys(k for each in (at_generic, *samples.values()) for k in each):
        values = [_raw(at, sample.get(key, 0)) for sample in samples.values()]
        coefficients = [
            Number(field, reduce(field.add, map(field.multiply, row, values))) for row in weights
        ]
        interpolated = sum(c * p for c, p in zip(coefficients, powers, strict=True))
        by_degree = dict(zip(degrees, coefficients, strict=True))
        yield _Expansion(key, by_degree, at_generic.get(key, 0), interpolated)


def _raw(at: Number, value: Scalar) -> Any:
    if (aligned := align(at, value)) is None:
        raise ClaimError(f"a degree is taken of numbers, not of {type(value).__name__}")
    return aligned[2]


def _sample(function: Function, field: Field, count: int) -> dict[int, dict[Any, Scalar]]:
    """Values at 2, -2, 3, -3, …, leaving out nodes where the formula happens to be 0/0."""
    nodes = [(2 + k // 2) * (-1) ** k for k in range(count)]
    # A function that has a pole there, or that looks at its argument, takes them one at a time.
    with suppress(ZeroDivisionError, ClaimError, TypeError, AttributeError):
        found = keyed_components(function(Batch(field, [field.constant(fmpq(x)) for x in nodes])))
        if all(type(x) is Batch or as_number(x) is not None for x in found.values()):
            return {x: {key: entry(y, k) for key, y in found.items()} for k, x in enumerate(nodes)}
    samples: dict[int, dict[Any, Scalar]] = {}
    node, poles = 2, 0
    while len(samples) < count:
        try:
            samples[node] = keyed_components(function(Number(field, field.constant(fmpq(node)))))
        except ZeroDivisionError:
            poles += 1
            if poles > _MOST_POLES + count:
                raise
        node = -node if node > 0 else 1 - node
    return samples


@cache
def _inverse_vandermonde(nodes: tuple[int, ...], degrees: range) -> list[list[fmpq]]:
    inverse = fmpq_mat([[fmpq(node) ** degree for degree in degrees] for node in nodes]).inv()
    rows: list[list[fmpq]] = inverse.tolist()
    return rows
