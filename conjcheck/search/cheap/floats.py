"""A formula in floating point: plainly, to propose points, or with a bound on its error."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from math import gamma, inf, lgamma, nan
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np
from flint import acb, fmpq

from conjcheck.algebra import dense
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort, with_enough_precision
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.objects.matrix_values import (
    OPERATIONS,
    MatrixOperation,
    MatrixVariable,
    mapped,
)
from conjcheck.formula.tree import (
    Add,
    Call,
    Divide,
    Listing,
    Multiply,
    Name,
    Negate,
    Node,
    Power,
    Scope,
)

Array: TypeAlias = Any
Formula = Callable[[Mapping[str, Array]], Array]

#: Twice the error of one rounding, which also covers the rounding of the bounds themselves.
ROUNDING = 2.0**-52
#: The system's elementary functions are taken to be right to this many roundings.
_OF_A_FUNCTION = 16 * ROUNDING
_UNDERFLOW = 2.0**-1000
_FOR_A_CONSTANT = 1e5

#: Each is monotone wherever it is real.
MONOTONE = {x: getattr(np, x) for x in ("exp", "log", "log2", "log10", "sqrt", "sinh", "tanh")}
MONOTONE |= {
    x: getattr(np, f"arc{x[1:]}") for x in ("asin", "acos", "atan", "asinh", "acosh", "atanh")
}
#: None changes faster than its argument.
GENTLE = {"sin": np.sin, "cos": np.cos, "Abs": np.abs}
_ONLY_PLAIN: dict[str, Callable[..., Array]] = {
    **{x: getattr(np, x) for x in ("tan", "cosh", "sign", "conjugate")},
    "floor": lambda x: np.floor(_real(x)),
    "ceiling": lambda x: np.ceil(_real(x)),
    "re": np.real,
    "im": np.imag,
    "arg": np.angle,
    "cot": lambda x: 1 / np.tan(x),
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "coth": lambda x: 1 / np.tanh(x),
    "sinc": lambda x: np.sinc(x / np.pi),
    "cbrt": lambda x: x ** (1 / 3),
    "frac": lambda x: x - np.floor(_real(x)),
    "Min": lambda *x: reduce(np.minimum, map(_real, x)),
    "Max": lambda *x: reduce(np.maximum, map(_real, x)),
    "gamma": lambda x: _each(gamma, x),
    "factorial": lambda x: _each(gamma, x + 1),
    "loggamma": lambda x: np.where(x > 0, _each(lgamma, x), nan),
}
_OF_TWO = {
    "root": lambda x, n: x ** (1 / n),
    "log": lambda x, b: np.log(x) / np.log(b),
    "Mod": lambda x, m: np.mod(_real(x), _real(m)),
}
#: Roughly the microseconds for one entry.
COST_OF_AN_OPERATION, COST_OF_A_FUNCTION, COST_OF_A_PYTHON_CALL = 0.002, 0.012, 0.15


class NoFloats(Exception):
    """A formula has a part that NumPy cannot compute."""


def _real(x: Array) -> Array:
    if not np.iscomplexobj(x):
        return x
    return np.where(np.abs(np.imag(x)) <= _OF_A_FUNCTION * np.abs(x), np.real(x), nan)


def _each(function: Callable[[float], float], x: Array) -> Array:
    if np.iscomplexobj(x):
        return np.full(np.shape(x), nan)
    safe = np.where(
        (np.abs(x) < 170) & ((x > 0) | (x != np.floor(x))) & (np.abs(x) > 1e-300), x, nan
    )
    return np.reshape(np.fromiter(map(function, np.ravel(safe).tolist()), float), np.shape(x))


def constant_value(node: Node) -> Any:
    try:
        return with_enough_precision(
            lambda field: node.at(Scope.in_balls(field)), Effort(_FOR_A_CONSTANT)
        )
    except (v.Undefined, v.Unresolved):
        raise NoFloats from None


def plain(node: Node) -> Formula:
    """With no promise of accuracy. What is not real is nan, unless a variable is complex."""
    if isinstance(node, MatrixOperation | MatrixVariable | Listing):
        return _of_matrices(node)
    if not node.free:
        value = constant_value(node)
        number = inf * v.sign(value) if type(value) is v.Infinity else complex(v.ball(value))
        number = number if number.imag else number.real
        return lambda values: number
    if isinstance(node, Name):
        return lambda values: values[node.label]
    if isinstance(node, Abbreviation):
        return plain(node.parts[-1])
    if isinstance(node, Power) and node.natural_exponent in (2, 3, 4):
        base, count = plain(node.parts[0]), node.natural_exponent or 0
        return lambda values: reduce(np.multiply, [base(values)] * count)
    operation = _operation(node)
    parts = [plain(part) for part in node.parts]
    return lambda values: operation(*[part(values) for part in parts])


def _of_matrices(node: Node) -> Formula:
    """A matrix is a list of rows, and each of its entries an array."""
    integers = node.integer_parts if isinstance(node, MatrixOperation) else []
    parts = [plain(part) for part in node.parts[: len(node.parts) - len(integers)]]
    if isinstance(node, MatrixVariable):
        return parts[0]
    if isinstance(node, Listing):
        return lambda values: [part(values) for part in parts]
    if node.label == "adjoint":
        return lambda values: mapped(np.conjugate, dense.transpose(parts[0](values)))
    wholes = [None if part.free else v.whole(constant_value(part)) for part in integers]
    if node.label not in OPERATIONS or None in wholes:
        raise NoFloats
    return lambda values: OPERATIONS[node.label](1.0, *(part(values) for part in parts), *wholes)


def _operation(node: Node) -> Callable[..., Array]:
    if isinstance(node, Add | Multiply):
        join = np.add if isinstance(node, Add) else np.multiply
        return lambda *parts: reduce(join, parts)
    if isinstance(node, Call):
        name, count = node.label.name, len(node.parts)
        known = MONOTONE | GENTLE | _ONLY_PLAIN if count == 1 or name in ("Min", "Max") else _OF_TWO
        if name in known:
            return cast(Callable[..., Array], known[name])
    operations: dict[type, Callable[..., Array]] = {
        Negate: np.negative,
        Divide: np.divide,
        Power: np.power,
    }
    if type(node) not in operations:
        raise NoFloats
    return operations[type(node)]


def cost(node: Node) -> float:
    def own(part: Node) -> float:
        if isinstance(part, MatrixOperation) and part.label in ("*", "^", "det"):
            size = max((len(x.parts) for x in part.find(Listing)), default=1)
            return COST_OF_AN_OPERATION * 2 * size**3 * (size if part.label == "det" else 2)
        if part.calls("gamma", "factorial", "loggamma"):
            return COST_OF_A_PYTHON_CALL
        is_heavy = isinstance(part, Call) or (
            isinstance(part, Power) and part.natural_exponent not in (2, 3, 4)
        )
        return (
            COST_OF_A_FUNCTION if is_heavy else COST_OF_AN_OPERATION * max(0, len(part.parts) - 1)
        )

    return sum(own(part) for part in node.walk() if part.free)


class Enclosure(NamedTuple):
    """Real numbers within `radius` of `middle`. Where nothing is known, either is not finite."""

    middle: Array
    radius: Array

    @classmethod
    def of_integers(cls, integers: Array) -> Enclosure:
        middle = integers.astype(float)
        return cls(middle, np.abs(middle) * ROUNDING)

    @classmethod
    def of_values(cls, values: Sequence[Any]) -> Enclosure:
        """Of exact values and balls. None stands for one that is not known."""

        def pair(value: Any) -> tuple[float, float]:
            if value is None or type(value) is v.Infinity:
                return nan, nan
            z = (
                v.ball(value)
                if type(value) in (acb, v.Pi) or v.is_exact(value)
                else acb(fmpq(value))
            )
            return (float(z.real.mid()), float(z.real.rad())) if z.imag.is_zero() else (nan, nan)

        middle, radius = np.array([*map(pair, values)]).reshape(-1, 2).T
        return cls(middle, radius).rounded()

    def rounded(self, error: float = ROUNDING) -> Enclosure:
        return Enclosure(
            self.middle, self.radius * (1 + 8 * ROUNDING) + np.abs(self.middle) * error + _UNDERFLOW
        )

    def plus(self, other: Enclosure) -> Enclosure:
        return Enclosure(self.middle + other.middle, self.radius + other.radius).rounded()

    def negated(self) -> Enclosure:
        return Enclosure(-self.middle, self.radius)

    def times(self, other: Enclosure) -> Enclosure:
        radius = (
            np.abs(self.middle) * other.radius + (np.abs(other.middle) + other.radius) * self.radius
        )
        return Enclosure(self.middle * other.middle, radius).rounded()

    def inverse(self) -> Enclosure:
        size = np.abs(self.middle)
        radius = np.where(size > 2 * self.radius, 2 * self.radius / size / size, nan)
        return Enclosure(1 / self.middle, radius).rounded()

    def raised(self, exponent: int) -> Enclosure:
        half = self.raised(exponent // 2) if exponent > 1 else None
        if half is None:
            return self if exponent else Enclosure(self.middle * 0 + 1, self.radius * 0)
        return half.times(half).times(self) if exponent % 2 else half.times(half)

    def through(self, name: str) -> Enclosure:
        if name in GENTLE:
            return Enclosure(GENTLE[name](self.middle), self.radius).rounded(_OF_A_FUNCTION)
        wide = self.rounded().radius
        low, high = MONOTONE[name](self.middle - wide), MONOTONE[name](self.middle + wide)
        return Enclosure((low + high) / 2, np.abs(high - low)).rounded(_OF_A_FUNCTION)
