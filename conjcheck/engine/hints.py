"""Finding a simple factor that mends a refuted equation.

The logarithm of left/right is fitted as a linear function of the logarithms of the parameters.
That is only a guess, so the mended claim is then checked at fresh points, at every size.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import islice
from random import Random
from typing import Any

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.field import ACTIVE
from conjcheck.arithmetic.number import Number, is_zero
from conjcheck.arithmetic.values import Value
from conjcheck.claims.claim import Claim
from conjcheck.engine.instance import Instance
from conjcheck.engine.judge import judge
from conjcheck.engine.options import Options
from conjcheck.engine.plan import allowed_sizes, shapes
from conjcheck.engine.witnesses import restore
from conjcheck.formula.families import family_of
from conjcheck.relations.comparisons import Comparison
from conjcheck.results import Witness
from conjcheck.search.points import Points
from conjcheck.search.space import Point, resolved

_LARGER_SIZES = 5
_EFFORT_TO_FIT = 1.5e6
_EFFORT_TO_CONFIRM = 6e6
_MOST_SHAPES = _MOST_SPECIAL = 40
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SIGNS: dict[str, Callable[[int], int]] = {
    "{0}": lambda n: n,
    "({0}({0}−1)/2)": lambda n: n * (n - 1) // 2,
    "({0}({0}+1)/2)": lambda n: n * (n + 1) // 2,
}


@dataclass(frozen=True)
class _Arguments:
    integers: dict[str, int]
    #: By how a hint writes them: q, z[0], ∏z.
    numbers: dict[str, Value]


@dataclass(frozen=True)
class _Power:
    """base^(times · growth(integer)), where the base is a number's name or a constant."""

    base: str | Value
    times: int = 1
    growth: str = ""
    integer: str = ""

    def exponent(self, at: _Arguments) -> int:
        return self.times * (_SIGNS[self.growth](at.integers[self.integer]) if self.growth else 1)

    def value(self, at: _Arguments, field: BallField) -> Value:
        base = at.numbers.get(self.base, v.UNIT) if isinstance(self.base, str) else self.base
        return field.power(base, fmpq(self.exponent(at)))

    def __str__(self) -> str:
        base = self.base if isinstance(self.base, str) else v.text(self.base).replace("pi", "π")
        base = base.replace("-", "−").replace("*", "·")
        if not self.growth and self.times == 1:
            return base
        base = base if base.replace("[", "").rstrip("]").isalnum() else f"({base})"
        if not self.growth:
            return base + str(self.times).translate(_RAISED)
        growth = self.growth.format(self.integer)
        times = {1: "", -1: "−"}.get(self.times, str(self.times).replace("-", "−"))
        return f"{base}^({times}{growth})" if times else f"{base}^{growth}"


def with_hint(claim: Claim, witness: Witness, options: Options, tried: Set[int | None]) -> Witness:
    if not witness.is_at_a_point:
        return witness
    if witness.component.startswith("sides ") or not (claim.read_as or witness.relation == "equal"):
        return witness
    random = options.random(claim.id, "hint")
    sizes: list[Any] = (
        [None] if witness.size is None else allowed_sizes(claim, witness.size + _LARGER_SIZES)
    )
    sizes = [size for size in sizes if size in tried or size == witness.size]
    field = BallField(256, Effort(_EFFORT_TO_FIT))
    try:
        samples = list(_ratios(claim, witness, sizes, random))
        with field.working_at(256):
            factor = _fit(samples, field) if samples else None
        every = sorted({*sizes, *tried}, key=lambda size: size or 0)
        if not factor or not _mends(claim, witness, factor, every, random):
            return witness
    except (ZeroDivisionError, v.Unresolved, OverflowError):
        return witness
    return replace(
        witness, hint=f"holds if the right side is multiplied by {' '.join(map(str, factor))}"
    )


def _instances(claim: Claim, sizes: list[Any], random: Random) -> list[Instance]:
    """Of too many shapes, the smallest and the largest are taken."""
    every = [shape for size in sizes for shape in shapes(claim, size)]
    if len(every) > _MOST_SHAPES:
        every = [*every[: _MOST_SHAPES // 2], *every[-_MOST_SHAPES // 2 :]]
    return [Instance(claim, shape, random) for shape in every]


def _special_points(
    claim: Claim, sizes: list[Any], random: Random
) -> Iterator[tuple[Instance, Point]]:
    """Yield the simplest points and the ends of ranges, where a factor often has an exception."""
    for instance in _instances(claim, sizes[:1], random) if claim.is_bounded else ():
        if instance.unknowns:
            builder = Points(instance.space, random)
            every = (builder.simple(), builder.ends([0]), builder.small_integers(_MOST_SPECIAL))
            for points in every:
                yield from ((instance, x) for x in islice(points, _MOST_SPECIAL) if x is not None)


def _points(
    claim: Claim, sizes: list[Any], count: int, random: Random
) -> Iterator[tuple[Instance, Point]]:
    instances = _instances(claim, sizes, random)
    builders = [Points(instance.space, random) for instance in instances]
    for turn in range(count):
        for instance, builder in zip(instances, builders, strict=True):
            if instance.unknowns and (point := builder.drawn(aimed=False)) is not None:
                yield instance, point
            elif not instance.unknowns and not turn and instance.space.admits([]):
                yield instance, []


def _arguments(instance: Instance, point: Point, field: BallField) -> _Arguments:
    integers, numbers = dict(instance.sizes), {}
    for name, value in instance.grouped(resolved(point, field)).items():
        if isinstance(value, tuple):
            numbers[f"∏{name}"] = reduce(v.multiply, value, v.UNIT)
            numbers |= {
                f"{name}[{k}]": value[k] for k in (0, 1, 2, -1) if -len(value) <= k < len(value)
            }
        else:
            numbers[name] = value
            if name != family_of(name):
                every = f"∏{family_of(name)}"
                numbers = {every: v.UNIT} | numbers
                numbers[every] = v.multiply(numbers[every], value)
            integers |= {name: int(value.p)} if instance.sets[name] == "Z" else {}
    numbers |= {name: fmpq(size) for name, size in instance.sizes.items() if size}
    return _Arguments(integers, numbers)


def _is_adjustable(comparison: Comparison) -> bool:
    return comparison.test == "=" and isinstance(comparison.right, Number)


def _ratios(
    claim: Claim, witness: Witness, sizes: list[Any], random: Random
) -> Iterator[tuple[_Arguments, Value]]:
    effort = Effort(_EFFORT_TO_FIT)
    for instance, point in _points(
        claim, sizes, max(5, (12 + 6 * len(claim.numeric)) // len(sizes)), random
    ):
        found: list[tuple[_Arguments, Value]] = []

        def record(place: str, comparison: Comparison) -> Comparison:
            if (
                place == witness.place
                and not found
                and _is_adjustable(comparison)
                and not is_zero(comparison.right)
            ):
                field: Any = ACTIVE.get()
                found.append(
                    (
                        _arguments(instance, point, field),
                        v.divide(comparison.left.raw, comparison.right.raw),
                    )
                )
            return replace(comparison, test=True)

        instance.adjust = record
        if not claim.is_bounded:  # exact fractions would grow long, and a fit needs few digits
            point = [acb(complex(v.ball(x).mid())) for x in point]
        try:
            judge(instance, point, instance.cases[:8], effort=effort)
        except (ZeroDivisionError, v.Unresolved):
            if effort.left < 0:
                return
        yield from (sample for sample in found if all(x != 0 for x in sample[0].numbers.values()))


def _fit(samples: list[tuple[_Arguments, Value]], field: BallField) -> list[_Power] | None:
    import numpy as np

    def logarithm(value: Value) -> float:
        return float(v.finite(acb(abs(v.ball(value))).log()).real)

    integers = [n for n in samples[0][0].integers if all(n in at.integers for at, _ in samples)]
    names = list(dict.fromkeys(name for at, _ in samples for name in at.numbers))
    growths = [("", ""), *((growth, n) for growth in list(_SIGNS)[:2] for n in integers)]
    # The first columns stand for a constant, and for a constant to the power of each integer.
    columns = [
        [1.0] * len(samples),
        *([float(at.integers[n]) for at, _ in samples] for n in integers),
    ]
    columns = columns if np.linalg.matrix_rank(np.array(columns)) == len(columns) else columns[:1]
    fixed, powers = len(columns), []
    for power in (_Power(name, 1, *growth) for growth in growths for name in names):
        column = [logarithm(power.value(at, field)) for at, _ in samples]
        if len(columns) < len(samples) - 1 and np.linalg.matrix_rank(
            np.array([*columns, column]), 1e-8
        ) > len(columns):
            columns.append(column)
            powers.append(power)
    target = [logarithm(ratio) for _, ratio in samples]
    solution = np.linalg.lstsq(np.array(columns).T, np.array(target), rcond=None)[0]
    if any(abs(x - round(x)) > 1e-6 for x in solution[fixed:]):
        return None
    monomial = [
        replace(p, times=round(x))
        for p, x in zip(powers, solution[fixed:], strict=True)
        if round(x)
    ]
    for n, slope in zip(integers, solution[1:fixed], strict=False):
        base = Fraction(float(np.exp(slope))).limit_denominator(1000)
        monomial += [_Power(fmpq(base.numerator, base.denominator), 1, "{0}", n)] * (base != 1)
    for sign in ([], *([_Power(-v.UNIT, 1, growth, n)] for growth in _SIGNS for n in integers)):
        rests = {
            _recognised(v.divide(ratio, _product(sign + monomial, at, field)))
            for at, ratio in samples
        }
        if len(rests) == 1 and (constant := rests.pop()) is not None:
            return [*constant, *sign, *monomial]
    return None


def _recognised(value: Value) -> tuple[_Power, ...] | None:
    """A simple fraction, possibly times i or a power of π."""
    for k in (0, 1, -1, 2, -2):
        z = v.ball(value) / acb.pi() ** k
        for unit, part in ((v.UNIT, z.real), (v.IMAGINARY, z.imag)):
            guess = Fraction(float(part)).limit_denominator(10**4)
            constant = unit * fmpq(guess.numerator, guess.denominator)
            if 0 < abs(guess) < 10**9 and v.magnitude(z - v.ball(constant)) < -130:
                return (*[_Power(constant)] * (constant != 1), *[_Power(v.PI, k)] * bool(k))
    return None


def _product(factor: list[_Power], at: _Arguments, field: BallField) -> Value:
    return reduce(v.multiply, (power.value(at, field) for power in factor), v.UNIT)


def _mends(
    claim: Claim, witness: Witness, factor: list[_Power], sizes: list[Any], random: Random
) -> bool:
    effort, agreed = Effort(_EFFORT_TO_CONFIRM), 0
    # A factor that is right in general can still leave the witness, as on a branch cut.
    stored = restore(claim, witness)[:2]
    drawn = _points(claim, sizes, max(2, 8 // len(sizes)), random)
    for instance, point in (stored, *drawn, *_special_points(claim, sizes, random)):

        def mend(place: str, comparison: Comparison) -> Comparison:
            if place != witness.place or not _is_adjustable(comparison):
                return comparison
            field: Any = ACTIVE.get()
            value = _product(factor, _arguments(instance, point, field), field)
            return replace(comparison, right=comparison.right * Number(field, value))

        instance.adjust = mend
        try:
            if judge(instance, point, effort=effort).witness is not None:
                return False
        except ZeroDivisionError:
            continue
        except v.Unresolved:
            if agreed < 2:
                raise
            continue
        agreed += 1
    return agreed > 1
