"""The size of a claim, and quantities that depend on it."""

from __future__ import annotations

import ast
import inspect
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from conjcheck.arithmetic import ARITHMETICS
from conjcheck.errors import ClaimError

Sizes: TypeAlias = Mapping[str, int]
#: A number, an expression in the sizes such as "N // 2", or a function of them.
Count: TypeAlias = int | str | Callable[..., int]
Reach: TypeAlias = int | tuple[int, int, int]

#: An arithmetic whose reach is not given goes as far as this one.
_ALIKE = {"ball": "mpmath", "flint": "sympy"}
_OPERATORS: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
}


@dataclass(frozen=True)
class Size:
    """An integer from `least` upwards, in steps of `step`, and no further than `most`.

    `reach` is how far to go without `--sizes`, in place of the profile's limit: one number, a
    triple for (quick, default, thorough), or a dict with either for some of the arithmetics.
    The least size is tried in any case, except by an arithmetic whose reach is 0.

    `limit` is the largest size that can be computed at all, though the claim goes on past it.

    >>> from conjcheck import Size, check, claim, equal
    >>> @claim("odd-numbers", N=Size(least=1))
    ... def mine(N):
    ...     yield equal(sum(range(1, 2 * N, 2)), N * N)
    >>> check(mine).evidence
    'Proved for 1 ≤ N ≤ 8.'
    """

    least: int = 0
    most: int | None = None
    step: int = 1
    reach: Reach | Mapping[str, Reach] | None = None
    limit: int | None = None

    def __post_init__(self) -> None:
        most = self.least if self.most is None else self.most
        if not all(type(bound) is int for bound in (self.least, most, self.step, self.limit or 0)):
            raise ClaimError("Size takes integers for least, most, step and limit")
        if not 0 <= self.least <= most or self.step < 1:
            raise ClaimError("Size needs 0 <= least <= most and step >= 1")
        if isinstance(self.reach, Mapping) and (unknown := self.reach.keys() - ARITHMETICS.keys()):
            raise ClaimError(
                f"Size(reach=...) names {min(unknown)!r}, which is not one of the arithmetics "
                f"{', '.join(ARITHMETICS)}"
            )
        for arithmetic in ARITHMETICS:
            reach = self.reach_in(arithmetic)
            triple = isinstance(reach, tuple) and [type(limit) for limit in reach] == [int] * 3
            if not (reach is None or type(reach) is int or triple):
                raise ClaimError(f"a reach is an integer or a triple of integers, not {reach!r}")

    def reach_in(self, arithmetic: str) -> Reach | None:
        if not isinstance(self.reach, Mapping):
            return self.reach
        return self.reach.get(arithmetic, self.reach.get(_ALIKE.get(arithmetic, "")))

    def up_to(self, limit: int) -> range:
        last = limit if self.most is None else min(limit, self.most)
        return range(self.least, last + 1, self.step)


def call_with_sizes(function: Callable[..., Any], sizes: Sizes) -> Any:
    """Pass a function the sizes that it names."""
    parameters = inspect.signature(function).parameters.values()
    required = [p.name for p in parameters if p.default is p.empty]
    if unknown := [name for name in required if name not in sizes]:
        raise _no_such_size(unknown[0], sizes)
    return function(*[sizes[name] for name in required])


def evaluate_count(count: Count, sizes: Sizes) -> int:
    value: object = count
    if isinstance(count, str):
        try:
            value = _evaluate(ast.parse(count.strip(), mode="eval").body, sizes)
        except (SyntaxError, ZeroDivisionError):
            raise ClaimError(
                f"cannot read the count {count!r}: use sizes, integers and + - * //, "
                "or a function such as lambda N: 2**N"
            ) from None
    elif callable(count):
        value = call_with_sizes(count, sizes)
    if type(value) is not int or value < 0:
        raise ClaimError(f"a count must be an integer, 0 or more, but this one is {value!r}")
    return value


def _evaluate(node: ast.expr, sizes: Sizes) -> int:
    match node:
        case ast.Constant(value=int(value)):
            return value
        case ast.Name(id=name):
            if name not in sizes:
                raise _no_such_size(name, sizes)
            return sizes[name]
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_evaluate(left, sizes), _evaluate(right, sizes))
    raise SyntaxError


def _no_such_size(name: str, sizes: Sizes) -> ClaimError:
    known = f"its sizes are {', '.join(sizes)}" if sizes else f"add {name}=Size(least=1)"
    return ClaimError(f"{name!r} is not a size of this claim: {known}")
