"""One check: a claim at one size in one arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from math import ceil, log10
from random import Random

from conjcheck.arithmetic import load_arithmetic
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.protocol import Terms, Trial
from conjcheck.arithmetic.rational import random_point
from conjcheck.arithmetic.values import Undefined, Unresolved, Unsupported
from conjcheck.claims.claim import Claim
from conjcheck.claims.size import Sizes
from conjcheck.engine.climbing import Climber
from conjcheck.engine.edges import search_edges, try_small_values
from conjcheck.engine.exploration.record import Objection
from conjcheck.engine.exploration.search import Search
from conjcheck.engine.exploration.stages import explore, find_a_point
from conjcheck.engine.extent import extent_of_cases
from conjcheck.engine.formal import compare_series
from conjcheck.engine.generic import fails_everywhere
from conjcheck.engine.instance import Instance, LeftOut
from conjcheck.engine.judge import judge, witness_at
from conjcheck.engine.options import Options
from conjcheck.engine.plan import EXACT, SERIES, allowed_sizes, is_open, shapes
from conjcheck.engine.tally import Tally
from conjcheck.engine.witnesses import fits_every_reading
from conjcheck.errors import one_line
from conjcheck.formula.tree import And, Member
from conjcheck.places import place_of, without_paths
from conjcheck.relations.descriptions import describe
from conjcheck.results import Check, Proof, Verdict, Witness
from conjcheck.search.branches import points_on_branches
from conjcheck.search.points import Points

_MOST_REJECTED = 20
_SIZES_WITH_EDGE_CASES = 3
#: A body that never looks at its values computes one rational function, and has no special
#: points. A few edge cases are tried all the same.
_EDGE_CASES_WITHOUT_BRANCHES = 8
_EFFORT_FOR_BRANCHES = 1e6
_SMALLEST_EXPONENT = -300


@dataclass(frozen=True)
class Outcome:
    #: None where the claim asserts nothing at this size, or the arithmetic cannot check it.
    check: Check | None
    witness: Witness | None = None
    unsupported: str | None = None
    #: Whether an undecided check keeps the claim from passing, whatever the others find.
    objects: bool = False
    #: How far a scan of integers is complete, if it could go on.
    reached: int = 0
    proof: Proof | None = None


def run_check(claim: Claim, size: int | None, arithmetic: str, options: Options) -> Outcome:
    return _Checker(claim, size, arithmetic, options).run()


def explain(error: BaseException, claim: Claim) -> str:
    place = claim.file and place_of(error, claim.file, claim.line)
    cause = without_paths(one_line(error))
    return f"{place}: {cause}" if place else cause


class _Checker:
    def __init__(self, claim: Claim, size: int | None, arithmetic: str, options: Options) -> None:
        claim = claim.tamed if arithmetic == SERIES else claim
        self.claim, self.size, self.arithmetic, self.options = claim, size, arithmetic, options
        self.random = options.random(claim.id, size, arithmetic)
        self.tally = Tally()
        self.edge_points = self.cases = 0
        self.proof = self.exhaustive = True
        self.agreements: list[list[Trial]] = []
        self.remark: str | None = None
        self.for_all_values: Proof | None = None

    def run(self) -> Outcome:
        problem: tuple[Verdict, str] | None = None
        objects = False
        for sizes in shapes(self.claim, self.size):
            try:
                if witness := self._attack(sizes):
                    return Outcome(self._check("refuted"), witness)
            except Unsupported as cause:
                return Outcome(None, unsupported=str(cause))
            except Objection as objection:
                problem, objects = problem if objects else ("undecided", str(objection)), True
            except Unresolved as limit:
                problem = problem or ("undecided", str(limit))
            except MemoryError:
                problem = problem or ("undecided", "memory: the machine has no more to give")
            except (Exception, SystemExit) as error:
                problem = ("error", explain(error, self.claim))
        if problem is not None:
            return Outcome(self._check(*problem), objects=objects)
        reached = 0 if self.tally.is_last or self.size is not None else self.tally.reached
        if self.options.block is not None:
            return Outcome(self._check("passed"), reached=reached)
        if not self.tally.comparisons and not self.exhaustive:
            why = f"none of the {self.cases:,} cases that were sampled gives a relation"
            return Outcome(self._check("undecided", f"no valid case: {why}; list them with Each"))
        if not self.tally.comparisons:
            return Outcome(None)
        if self.for_all_values is not None:
            return Outcome(self._check("proved"), proof=self.for_all_values)
        return Outcome(
            self._check("proved" if self.proof else "passed", self.remark), reached=reached
        )

    def _attack(self, sizes: Sizes) -> Witness | None:
        try:
            instance = Instance(self.claim, sizes, self.random)
        except Undefined as error:
            raise Objection(f"a side has no value: {error}") from None
        if self.claim.read_as and sizes and any(not x.parts for x in instance.claim.where):
            return None  # the conditions leave these sizes out
        self.cases += len(instance.cases)
        self.exhaustive &= instance.exhaustive
        self.proof &= instance.exhaustive
        if not instance.cases:
            return None
        witness = self._attack_instance(instance)
        if self.size is None:
            extents = filter(None, (extent_of_cases(instance), self.tally.extent))
            self.tally.extent = ", ".join(extents) or None
        if instance.foreign is not None:
            self.remark = f"no proof: {instance.foreign.what}"
        return witness

    def _attack_instance(self, instance: Instance) -> Witness | None:
        if self.arithmetic == SERIES:
            self.proof = False
            return compare_series(instance, self.options, self.random, self.tally)
        if instance.is_climbed:
            climber = Climber(instance, self.options, self.random, self.tally)
            witness = climber.run()
            self.proof &= climber.is_certain
            return witness
        if self.arithmetic == "modular" and self.claim.read_as and self.size is not None:
            with suppress(Unsupported, Unresolved):
                if (
                    is_open(self.claim)
                    and instance.unknowns
                    and self._sample(instance, confirm=False) is None
                ):
                    return None
        if self.claim.is_bounded:
            return (self._explore if load_arithmetic(self.arithmetic).samples else self._prove)(
                instance
            )
        witness = self._sample(instance) if instance.unknowns else self._evaluate_once(instance)
        if witness is None and self.arithmetic == "ball" and self._is_transcendental(instance):
            return self._explore(instance)  # random points never land on a branch cut
        open_to_search = instance.unknowns or not instance.exhaustive
        if witness is None and open_to_search and self.arithmetic == EXACT and self._is_small():
            return self._search_edges(instance)
        return witness

    def _explore(self, instance: Instance) -> Witness | None:
        claim = self.claim
        options = replace(self.options, block=None, seeks_proofs=False)
        tamed = cache(lambda: run_check(claim.tamed, self.size, self.arithmetic, options))
        # A search of the reals passes over nearly all integers.
        if (
            any(isinstance(x, Member) for x in claim.granted)
            and not self.options.block
            and (witness := _with_values(tamed()))
        ):
            return witness
        search = Search.of(instance, self.arithmetic, self.options, self.random, self.tally)
        witness = explore(search)
        self.proof &= search.record.is_proved
        self.for_all_values = search.record.proof
        if witness is None or fits_every_reading(claim, witness):
            return witness
        if (outcome := tamed()).witness is None and outcome.check and outcome.check.points:
            inputs = ", ".join(f"{x} = {value}" for x, value in witness.inputs.items())
            granted = ", ".join(condition.text() for condition in claim.granted)
            stated = ", ".join(f"{x} in {instance.sets[x]}" for x in And(*claim.granted).free)
            raise Objection(
                f"ambiguous: it fails at {inputs}, but no counterexample was found where "
                f'{granted}: state that, or "{stated}"'
            )
        return outcome.witness or witness

    def _prove(self, instance: Instance) -> Witness | None:
        """An identity of rational functions holds on any domain, if that has a point at all."""
        try:
            trial = load_arithmetic(self.arithmetic)(instance, self.random).trial()
        except Exception as error:
            cause = str(error) if isinstance(error, Unsupported) else "it needs concrete numbers"
            raise Unsupported(cause) from error
        if not trial.holds and "ball" in (self.options.arithmetics or ["ball"]):
            raise Unsupported("the sides differ as rational functions, so there is no proof")
        search = Search.of(instance, "ball", self.options, self.random, self.tally)
        witness = find_a_point(search) if trial.holds else explore(search)
        if witness is not None and not fits_every_reading(self.claim, witness):
            return self._explore(instance)
        witness = witness or self._try_branches(instance, trial.branch_points)
        if witness is None and not (trial.holds and trial.proof):
            raise Unsupported("it found no proof")
        return witness

    def _try_branches(self, instance: Instance, polynomials: Sequence[Terms]) -> Witness | None:
        effort = Effort(_EFFORT_FOR_BRANCHES)
        for point in (
            points_on_branches(instance.space, polynomials, self.random) if polynomials else ()
        ):
            with suppress(ZeroDivisionError, Unresolved):
                if witness := judge(instance, point, special=True, effort=effort).witness:
                    return witness
        return None

    def _is_transcendental(self, instance: Instance) -> bool:
        if not instance.unknowns or not self._is_small():
            return False
        try:
            load_arithmetic("modular")(instance, self.random).trial()
        except (Unsupported, ZeroDivisionError) as error:
            return isinstance(error, Unsupported)
        return False

    def _evaluate_once(self, instance: Instance) -> Witness | None:
        try:
            judgement = judge(instance, [])
        except ZeroDivisionError as pole:
            self.tally.rejected += 1
            raise Unresolved(f"undefined: {explain(pole, self.claim)}") from pole
        self.tally.note(judgement)
        self.tally.excluded += instance.excluded
        self.proof &= judgement.certain
        return judgement.witness

    def _sample(self, instance: Instance, *, confirm: bool = True) -> Witness | None:
        arithmetic = load_arithmetic(self.arithmetic)(instance, self.random)
        points = (self.options.points or self.options.profile.points) * self.options.boost
        wanted = points if arithmetic.samples else 1
        trials: list[Trial] = []
        poles = 0
        while len(trials) < wanted:
            try:
                trial = arithmetic.trial()
                if not trial.holds and not confirm:
                    raise Unresolved("the point may lie outside the conditions")
                if not trial.holds:
                    witness = self._confirm(instance, trial)
                    self.tally.points += 1
                    return witness
            except ZeroDivisionError as pole:
                is_meant = isinstance(pole, LeftOut)
                self.tally.rejected += not is_meant
                self.tally.excluded += is_meant
                poles += 1
                if not arithmetic.samples or poles >= _MOST_REJECTED + len(trials):
                    cause = str(pole) if is_meant else f"a pole, at {explain(pole, self.claim)}"
                    raise Unresolved(f"no valid point: at every one, {cause}") from pole
                continue
            self.tally.count(instance.comparisons, trial.digits)
            trials.append(trial)
        self.agreements.append(trials)
        self.proof &= all(trial.proof for trial in trials)
        branches = trials[0].branch_points if self._is_small() else ()
        if elsewhere := self._try_branches(instance, branches):
            return elsewhere
        if not arithmetic.samples and not self.proof:
            self.remark = "no proof: " + (
                "the body looks at its values, and only the generic branch was taken"
                if instance.exhaustive
                else "too many discrete cases to try them all"
            )
        return None

    def _confirm(self, instance: Instance, trial: Trial) -> Witness:
        """Nothing is refuted until an exact evaluation shows it."""
        assert instance.mismatch is not None
        cases = [instance.mismatch.case]
        if trial.point is not None:
            witness = witness_at(instance, trial.point, cases, modulus=trial.modulus)
        else:
            witness = _random_witness(instance, self.random)
        if witness is not None and (mismatch := instance.mismatch).is_generic:
            point = random_point(len(instance.unknowns), self.random)
            if not fails_everywhere(instance, Points(instance.space, self.random), point, mismatch):
                raise LeftOut("a relation about generic values is passed over")
        if witness is None:
            raise Unresolved(
                f"the sides differed in {self.arithmetic}, but a second, exact evaluation does "
                "not confirm it: does the body depend on anything but its arguments?"
            )
        return witness

    def _is_small(self) -> bool:
        if self.size is None:
            return True
        asked = self.options.sizes
        so_far = [k for k in allowed_sizes(self.claim, self.size) if asked is None or k in asked]
        return len(so_far) <= _SIZES_WITH_EDGE_CASES

    def _search_edges(self, instance: Instance) -> Witness | None:
        if instance.branched or not instance.exhaustive:
            found = search_edges(instance, self.options.profile.edge_cases, self.random)
        else:
            found = try_small_values(instance, _EDGE_CASES_WITHOUT_BRANCHES, self.random)
        self.edge_points += found.points
        self.tally.rejected += found.rejected
        return found.witness

    def _check(self, verdict: Verdict, reason: str | None = None) -> Check:
        trials = [trial for each in self.agreements for trial in each if verdict == "passed"]
        degree = max((t.degree_bound for t in trials if t.degree_bound is not None), default=None)
        return Check(
            size=self.size,
            arithmetic=self.arithmetic,
            verdict=verdict,
            points=self.tally.points,
            edge_points=self.edge_points,
            rejected=self.tally.rejected,
            cases=self.cases,
            exhaustive=self.exhaustive,
            comparisons=self.tally.comparisons,
            unresolved=self.tally.unresolved,
            excluded=self.tally.excluded,
            poles=self.tally.poles,
            extent=self.tally.extent if verdict in ("proved", "passed") else None,
            digits=self.tally.digits if verdict == "passed" else None,
            degree_bound=None if degree is None else describe(degree),
            false_pass_bound=self._false_pass_bound() if trials and self.exhaustive else None,
            reason=reason,
            remarks=self.tally.all_remarks() if verdict in ("proved", "passed") else [],
        )

    def _false_pass_bound(self) -> float | None:
        """Independent points multiply. The claim might be false at any one of its shapes."""
        log2_chance = max(sum(t.log2_false_pass or 0 for t in each) for each in self.agreements)
        exponent = max(_SMALLEST_EXPONENT, ceil(log2_chance * log10(2)))
        return float(f"1e{exponent}") if exponent < 0 else None


def _with_values(outcome: Outcome) -> Witness | None:
    return None if outcome.witness is None or outcome.witness.lacks_a_value else outcome.witness


def _random_witness(instance: Instance, random: Random) -> Witness | None:
    for _ in range(_MOST_REJECTED):
        try:
            return witness_at(instance, random_point(len(instance.unknowns), random))
        except ZeroDivisionError:
            continue
    return None
