"""The stages of a search, in their order. To add a way to search, write one and list it here.

A stage is a function of a `Search`. It tries points, and what comes of them goes into the record.
It raises `Refuted` at a counterexample, and `Unresolved` if the record rules out a pass.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from conjcheck.arithmetic import values as v
from conjcheck.engine.exploration import (
    evidence,
    inequalities,
    integers,
    no_value,
    proving,
    sampling,
)
from conjcheck.engine.exploration.record import Refuted
from conjcheck.engine.exploration.search import Search
from conjcheck.results import Witness


class Stage(NamedTuple):
    run: Callable[[Search], None]
    #: Whether it goes to extreme values, where estimates are not trusted and time may run out.
    is_aimed: bool = False


_FIRST_POINTS = (Stage(sampling.simplest_points), Stage(sampling.ordinary_points))
_SAMPLING = (
    Stage(sampling.more_simple_points),
    Stage(sampling.moderate_ends),
    Stage(no_value.divergence),
    Stage(sampling.all_ends, is_aimed=True),
    Stage(integers.small_integers, is_aimed=True),
    Stage(proving.leads, is_aimed=True),
    Stage(sampling.round_integers, is_aimed=True),
    Stage(sampling.aimed_points, is_aimed=True),
    Stage(inequalities.screen, is_aimed=True),
    Stage(inequalities.roots),
    Stage(evidence.ties),
    Stage(evidence.most_points_decided),
    Stage(evidence.enough_points),
)


def explore(search: Search) -> Witness | None:
    """Look for a counterexample in every way. Raises `Unresolved` if the evidence is too thin."""
    if search.options.block is not None:
        return _concluded(search, [Stage(integers.next_block, is_aimed=True)])
    stages = [Stage(integers.finite_domain), *_FIRST_POINTS, Stage(proving.proof), *_SAMPLING]
    witness = _concluded(search, stages)
    # Every point of a finite domain may have agreed to many digits, which is no proof yet.
    if witness is None and search.record.is_exhausted and not search.record.is_proved:
        _run(search, Stage(proving.proof))
    return witness


def find_a_point(search: Search) -> Witness | None:
    """As `explore`, for a claim that is proved already and only needs a point to speak of."""
    if not search.instance.unknowns:
        return _concluded(search, [Stage(integers.finite_domain), *_FIRST_POINTS, *_SAMPLING])
    return _concluded(search, [Stage(sampling.first_points), *_FIRST_POINTS, *_SAMPLING], enough=1)


def _concluded(
    search: Search, stages: Sequence[Stage], enough: int | None = None
) -> Witness | None:
    limit = None
    try:
        _run(search, Stage(sampling.required_points))
        try:
            for stage in stages:
                _run(search, stage)
                record = search.record
                if record.is_exhausted or record.proof or (enough and record.held >= enough):
                    break
        except v.Unresolved as error:
            limit = error  # a region with no value may still refute the claim
        if search.record.proof is None:
            no_value.examine_gaps(search)
        else:  # the proof has shown that they are mere poles
            no_value.name_poles(search)
    except Refuted as refuted:
        return refuted.witness
    evidence.refuse_a_pass(search, limit)
    return None


def _run(search: Search, stage: Stage) -> None:
    stage.run(replace(search, stage=stage.run.__name__, is_aimed=stage.is_aimed))
