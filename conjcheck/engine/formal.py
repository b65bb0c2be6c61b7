"""The `series` arithmetic: both sides as formal power series, with other variables at random."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from math import inf
from random import Random

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort, with_enough_precision
from conjcheck.arithmetic.power_series import NoSeries
from conjcheck.claims.statement import Statement
from conjcheck.engine.instance import Instance
from conjcheck.engine.options import Options
from conjcheck.engine.plan import SERIES
from conjcheck.engine.tally import Tally
from conjcheck.engine.witnesses import inputs_at
from conjcheck.errors import ClaimError
from conjcheck.formula.series.calculator import expand, first_difference
from conjcheck.formula.tree import Level, Node, Numeral, Scope, conjuncts
from conjcheck.formula.tree.written import WrittenTerms
from conjcheck.results import Witness
from conjcheck.search.points import Points
from conjcheck.search.space import Point, resolved

#: Each order is tried if its work, taken to grow as the square, seems to be within the allowance.
_ORDERS = (10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000)
_USUAL_ORDER, _WORK = 1000, 1.5e6
#: The series is about 0, so the conditions must admit both of these.
_NEAR_ZERO = (fmpq(1, 1000), fmpq(1, 10**30))
_DRAWS = 20
_CUT = "an infinite sum was ended where its terms had risen past that order"
#: In a witness, the value of the variable of the series.
FORMAL = "0"


def compare_series(
    instance: Instance, options: Options, random: Random, tally: Tally
) -> Witness | None:
    cause = "it checks equations between infinite sums or products"
    for variable in getattr(instance.claim.body, "series_variables", ()):
        try:
            return _in_variable(instance, variable, options, random, tally)
        except (v.Undefined, v.Unresolved) as error:
            cause = f"in {variable}, {error}"
    raise v.Unsupported(cause)


def _in_variable(
    instance: Instance, variable: str, options: Options, random: Random, tally: Tally
) -> Witness | None:
    scale = options.profile.effort * options.boost
    wanted = options.points or options.profile.points if len(instance.unknowns) > 1 else 1
    points, reached = _points(instance, variable, wanted, random), 0
    allowed = _WORK * scale
    for order in (x for x in _ORDERS if x <= _USUAL_ORDER * max(1, scale)):
        effort = Effort(allowed)
        try:
            for point in list(points):
                try:
                    if witness := difference_at(instance, variable, point, order, effort):
                        return witness
                except v.Undefined:
                    if reached or len(points) == 1:
                        raise
                    points.remove(point)  # a pole in the other variables
        except v.Unresolved:
            if not reached:
                raise
            break
        reached, spent = order, allowed - effort.left
        if spent * 10 > allowed:
            break
    for _ in points:
        tally.count(reached, None)
    tally.remarks.append(f"as formal series, the sides agree to order {variable}^{reached}")
    return None


def _points(instance: Instance, variable: str, wanted: int, random: Random) -> list[Point]:
    """With fractions for the other variables, in which FLINT's polynomials are exact."""
    space = instance.space
    builder = Points(
        replace(space, sets={x: "Z" if y == "Z" else "Q" for x, y in space.sets.items()}), random
    )
    found: list[Point] = []
    for _ in range(_DRAWS):
        if len(found) < wanted and (point := builder.given({variable: _NEAR_ZERO[0]})):
            closer = space.named(point) | {variable: _NEAR_ZERO[1]}
            with suppress(v.Undefined):
                found += [point] * space.admits([*closer.values()])
    if not found:
        raise NoSeries("the conditions do not let it tend to 0")
    return found


def difference_at(
    instance: Instance, variable: str, point: Point, order: int, effort: Effort
) -> Witness | None:
    """The first coefficient that differs, up to and including an order."""
    statement = instance.claim.body
    assert isinstance(statement, Statement)

    def read(scope: Scope, root: int) -> Witness | None:
        for equation in conjuncts(statement.node):
            left, right = (side.at(scope) for side in equation.parts)
            if found := first_difference(scope.field, left, right, order * root + 1):
                if scope.conventions.met:
                    raise NoSeries("the outcome may depend on a convention")
                if found[0] >= _shown_order(equation) * root:
                    raise NoSeries("the general term that was guessed for the dots does not fit")
                power = f"{variable}^{Numeral(fmpq(found[0], root)).text(Level.ATOM)}"
                return Witness(
                    size=max(instance.sizes.values(), default=None),
                    arithmetic=SERIES,
                    inputs=inputs_at(instance, point, ()) | {variable: FORMAL},
                    relation=equation.text(),
                    context={},
                    component=f"coefficient of {power}",
                    left=v.text(found[1]),
                    right=v.text(found[2]),
                    certified=not scope.field.estimated,
                    doubt=_CUT if scope.field.estimated else None,
                    place=instance.place,
                )
        return None

    def compute(field: BallField) -> Witness | None:
        values = instance.space.named(resolved(point, field))
        return expand(read, statement.scope(field, values), variable, order + 1)

    return with_enough_precision(compute, effort, instance.claim.digits)


def _shown_order(equation: Node) -> float:
    """The order up to which a series with dots shows its terms."""
    return min((float(x.parts[2].label) for x in equation.find(WrittenTerms)), default=inf)


def replayed(instance: Instance, point: Point, stored: Witness) -> Witness | None:
    variable, _, exponent = stored.component.removeprefix("coefficient of ").partition("^")
    digits = "".join(takewhile(str.isdecimal, exponent.lstrip("(-")))
    if variable not in instance.unknowns or not digits or not instance.claim.read_as:
        raise ClaimError("the witness does not name a coefficient of this claim")
    instance.comparisons = 1
    return difference_at(instance, variable, point, int(digits), Effort(inf))
