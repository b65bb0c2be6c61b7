"""How far a check went, in words that follow "proved" or "no counterexample"."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from conjcheck.engine.instance import Instance
from conjcheck.relations.descriptions import describe
from conjcheck.search.space import Point, value_text

_MOST_LISTED = 8
_LONGEST_LIST = 80


def extent_of_cases(instance: Instance) -> str | None:
    """The values of the discrete parameters."""
    if not instance.finite_sets:
        return None
    if not instance.exhaustive:
        return f"in a sample of {len(instance.cases):,} cases of {', '.join(instance.finite_sets)}"
    sets = instance.finite_sets.items()
    return "for " + " and ".join(_values(x, [*map(describe, values)]) for x, values in sets)


def extent_of_domain(instance: Instance, points: Sequence[Point]) -> str | None:
    """A finite domain, all of which was tried."""
    if not instance.unknowns or not points:
        return None
    columns = dict(zip(instance.unknowns, zip(*points, strict=True), strict=True))
    if len(columns) > 1:
        ranges = (_range(instance, x, values) for x, values in columns.items())
        return f"in all {len(points):,} cases, with {' and '.join(ranges)}"
    ((x, values),) = columns.items()
    if (
        instance.sets[x] != "Z"
        or len(values) < 3
        or (_has_holes(values) and len(values) <= _MOST_LISTED)
    ):
        listed = sorted(values) if instance.sets[x] == "Z" else values
        return f"for {_values(x, [*map(value_text, listed)])}"
    return _every(x, values)


def extent_of_scan(
    instance: Instance, integers: Sequence[str], points: Sequence[Point]
) -> str | None:
    """The smallest integers, which were tried in order."""
    if len(points) < 2:
        return None
    columns = dict(zip(instance.unknowns, zip(*points, strict=True), strict=True))
    if len(columns) == 1:
        return _every(integers[0], columns[integers[0]])
    return "tried with " + " and ".join(_range(instance, x, columns[x]) for x in integers)


def _every(x: str, values: Sequence[Any]) -> str:
    admitted = " that the claim covers" * _has_holes(values)
    return f"for every {x} from {int(min(values)):,} to {int(max(values)):,}{admitted}"


def _has_holes(values: Sequence[Any]) -> bool:
    return bool(max(values) - min(values) >= len(values))


def _range(instance: Instance, x: str, values: Sequence[Any]) -> str:
    if instance.sets[x] == "Z":
        return f"{x} from {int(min(values)):,} to {int(max(values)):,}"
    return _values(x, [*dict.fromkeys(map(value_text, values))])


def _values(x: str, texts: list[str]) -> str:
    listed = ", ".join(texts)
    if len(texts) <= _MOST_LISTED and len(listed) <= _LONGEST_LIST:
        return f"{x} in {{{listed}}}"
    ends = (
        f", from {texts[0]} to {texts[-1]}"
        if len(texts[0] + texts[-1]) < _LONGEST_LIST // 2
        else ""
    )
    return f"all {len(texts):,} values of {x}{ends}"
