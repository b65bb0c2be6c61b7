"""A glance at a formula: whether it holds at a few ordinary points."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle, islice
from math import inf
from random import Random
from typing import Any, NamedTuple

from flint import ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort, with_enough_precision
from conjcheck.claims.claim import Claim
from conjcheck.claims.size import Sizes
from conjcheck.engine.instance import Instance
from conjcheck.engine.judge import judge
from conjcheck.engine.plan import allowed_sizes, shapes
from conjcheck.errors import ClaimError
from conjcheck.formula.plain.parser import Names, parse_expression
from conjcheck.formula.tree import BallCalculator, Binder, Logical, Node, Scope, SideUndefined
from conjcheck.formula.unrolling import Unroller
from conjcheck.paper.trial.allowance import Allowance, Task
from conjcheck.results import Witness
from conjcheck.search.points import Points
from conjcheck.search.space import Point, coordinate, resolved

# In rough microseconds.
_FOR_A_SECOND_TRY = 0.05e6
_COST_OF_A_CLAIM, _COST_OF_A_NODE, _COST_OF_A_DRAW = 5000, 40, 500
#: One point may take this share of the work for all the readings.
_SHARE_OF_A_POINT = 0.4
#: A point that costs more than this is evidence enough for a glance.
_COSTLY = 0.05e6
_SIZES, _QUICK_DIGITS, _DRAWS = 3, 15, 3


class Spot(NamedTuple):
    sizes: Sizes
    values: Mapping[str, Any]
    #: The work that it took to judge it.
    cost: float = 0


@dataclass
class Seen:
    #: Where it holds, where it fails, and where a side has no value under any convention.
    holds: list[Spot] = field(default_factory=list)
    failures: list[Spot] = field(default_factory=list)
    gaps: list[Spot] = field(default_factory=list)
    undefined: int = 0
    #: Why each of the other points was left open.
    open: list[str] = field(default_factory=list)
    #: Whether one of those was for lack of work.
    was_short: bool = False


class Prober:
    def __init__(self, random: Random, allowance: Allowance) -> None:
        self._random, self._allowance = random, allowance

    def glance(self, claim: Claim, effort: Effort, count: int, each: float = inf) -> Seen:
        """Up to the first failure."""
        seen = Seen()
        for cost in self._tried(claim, effort, count, seen, each):
            if seen.failures or (seen.holds and cost > _COSTLY):
                break
        return seen

    def survey(self, claim: Claim, effort: Effort, count: int) -> Seen:
        """Away from the least integers, at which many a false formula holds."""
        seen = Seen()
        tried = self._tried(claim, effort, _DRAWS * count, seen, skips=_has_a_tiny_integer)
        for _ in islice(tried, count):
            pass
        return seen

    def _tried(
        self,
        claim: Claim,
        effort: Effort,
        count: int,
        seen: Seen,
        each: float = inf,
        skips: Callable[[Point], bool] = lambda point: False,
    ) -> Iterator[float]:
        effort.left -= _COST_OF_A_CLAIM
        each = min(each, _SHARE_OF_A_POINT * self._allowance.size(Task.READINGS))
        if effort.left < 0:  # one cheap point is never refused
            each = min(each, _FOR_A_SECOND_TRY)
        least = max((size.least for size in claim.sizes.values()), default=None)
        sizes: list[Any] = [None] if least is None else allowed_sizes(claim, least + _SIZES)[::-1]
        try:
            instances = [
                Instance(claim, x, self._random) for size in sizes for x in shapes(claim, size)[-1:]
            ]
            builders = [(x, Points(x.space, self._random)) for x in instances]
        except (v.Undefined, v.Unresolved):
            return
        for instance, builder in islice(cycle(builders), count if claim.parameters else 1):
            before = builder.spent
            point = builder.drawn(aimed=False) if instance.unknowns else builder.admitted({})
            effort.left -= builder.spent - before + _COST_OF_A_DRAW
            if point is not None and not skips(point):
                cost = _judged(instance, point, effort, each, seen)
                self._allowance.was_short |= seen.was_short
                yield cost
            lost = len(seen.open) + len(seen.gaps) + seen.undefined
            if lost > 2 + len(seen.holds) or effort.left < 0:
                return

    def covers(self, claim: Claim, spot: Spot) -> bool:
        """Whether a point, found under other conditions, meets this claim's too."""
        with suppress(v.Undefined, v.Unresolved, KeyError):
            sizes = {x: spot.sizes[x] for x in claim.sizes}
            if sizes == spot.sizes and all(k >= claim.sizes[x].least for x, k in sizes.items()):
                instance = Instance(claim, sizes, self._random)
                return instance.space.admits([spot.values[x] for x in instance.unknowns])
        return False


def spot_of(witness: Witness) -> Spot | None:
    """So that other readings which have its point need not find it again."""
    if witness.size is not None or not witness.is_at_a_point:
        return None
    with suppress(ClaimError):
        formulas = {x: parse_expression(str(y), Names(), []) for x, y in witness.inputs.items()}
        if not any(x.free for x in formulas.values()):
            return Spot({}, {x: coordinate(formula) for x, formula in formulas.items()})
    return None


def _has_a_tiny_integer(point: Point) -> bool:
    return any(type(x) is fmpq and x.q == 1 and abs(x) <= 2 for x in point)


def holds_at(statement: Logical, spot: Spot, effort: Effort) -> bool:
    """To a few digits, and whatever the conditions. An entry that the spot lacks is made up."""
    own = Effort(allowed := max(_FOR_A_SECOND_TRY, 2 * spot.cost))
    effort.left -= _COST_OF_A_NODE * sum(1 for _ in statement.walk())

    def compute(field: BallField) -> bool:
        values = dict(zip(spot.values, resolved([*spot.values.values()], field), strict=True))
        values = {x: fmpq(7 + k, 13) for k, x in enumerate(tree.free)} | values
        integers = {x.label for x in tree.find(Binder) if x.index_set == "Z"}
        integers |= {x for x, value in values.items() if v.whole(value) is not None}
        return (
            tree.failure(Scope(BallCalculator(field), values, integers=integers), sure=False)
            is None
        )

    try:
        tree = Unroller(spot.sizes).statement(statement)
        return with_enough_precision(compute, own, _QUICK_DIGITS)
    except (ZeroDivisionError, v.Unresolved):
        return False
    finally:
        effort.left -= allowed - max(own.left, 0)


def _judged(instance: Instance, point: Point, effort: Effort, allowed: float, seen: Seen) -> float:
    """The work that it took."""
    own = Effort(allowed)

    def spot() -> Spot:
        return Spot(instance.sizes, instance.space.named(point), allowed - own.left)

    try:
        if judge(instance, point, effort=own).witness:
            seen.failures.append(spot())
        else:
            seen.holds.append(spot())
    except ZeroDivisionError as error:
        sides = error.sides if isinstance(error, SideUndefined) else []
        if sum(isinstance(x, v.Meaningless) for x in sides) == 1:
            seen.gaps.append(spot()._replace(cost=allowed / 2))  # a value would cost more
        else:
            seen.undefined += 1
    except v.Unresolved as error:
        seen.open.append(f"no value: {error}")
        seen.was_short |= isinstance(error, v.OutOfEffort)
    effort.left -= (cost := allowed - max(own.left, 0))
    return cost


class _Remembered(Node):
    """A costly part, whose values are kept in its label while the rest of a formula is edited."""

    def compute(self, scope: Scope) -> Any:
        (part,) = self.parts
        if not scope.has_balls or (values := scope.key(self.free)) is None:
            return part.at(scope)
        key = (part.text(), values, ctx.prec, scope.conventions.followed)
        if key not in self.label:
            try:
                self.label[key] = part.at(scope)
            except (v.Undefined, v.Unresolved) as error:
                self.label[key] = error
        scope.field.estimated = True
        if isinstance(self.label[key], Exception):
            raise self.label[key]
        return self.label[key]

    def as_text(self) -> str:
        return f"({self.parts[0].text()})"

    as_latex = as_text


def remembering(node: Node, memory: dict[Any, Any]) -> Node:
    if isinstance(node, Binder):
        return _Remembered(node, label=memory) if node.is_estimated else node
    return node.rebuilt([remembering(x, memory) for x in node.parts]) if node.parts else node
