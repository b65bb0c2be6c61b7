"""The rigorous evaluation of a claim at one point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from conjcheck.arithmetic import values
from conjcheck.arithmetic.algebraic_field import AlgebraicField
from conjcheck.arithmetic.ball_field import EXACT_BITS, BallField, Effort, with_enough_precision
from conjcheck.arithmetic.field import ACTIVE, Surplus
from conjcheck.arithmetic.prime_field import PrimeField
from conjcheck.claims.watch import WATCHER
from conjcheck.engine.as_written import confirm_agreement, confirm_failure
from conjcheck.engine.instance import Case, Instance
from conjcheck.engine.witnesses import witness_of_mismatch
from conjcheck.errors import ClaimError
from conjcheck.results import Witness
from conjcheck.search.space import Point, resolved


@dataclass(frozen=True)
class Judgement:
    witness: Witness | None
    comparisons: int
    #: To which the sides agreed, where they were not exact.
    digits: int | None = None
    #: Whether every decision was beyond doubt.
    certain: bool = True
    estimated: bool = False
    surpluses: Sequence[Surplus] = ()
    #: As `BallField.remarks`.
    remarks: Sequence[tuple[str, int]] = ()
    example: tuple[int, str] | None = None
    margins: Sequence[values.Value] = ()

    @property
    def margin(self) -> float:
        """By how much its tightest inequality holds."""
        finite = (x for x in self.margins if type(x) is not values.Infinity)
        return min((max(0, float(values.ball(x).real.mid())) for x in finite), default=inf)


def judge(
    instance: Instance,
    point: Point,
    cases: Sequence[Case] | None = None,
    *,
    special: bool = False,
    effort: Effort | None = None,
    precision: int = 0,
    exact_bits: int = EXACT_BITS,
    as_written: bool = False,
) -> Judgement:
    """Evaluate exactly, or in balls where that cannot be done.

    A failure is always confirmed against the claim as written, and an agreement if `as_written`.
    Raises `ZeroDivisionError` where the claim is undefined, and `Unresolved` at a limit.
    """

    def compute(field: BallField) -> Judgement:
        instance.point, field.exact_bits = point, exact_bits
        instance.holds(field, resolved(point, field), cases, special=special)
        if instance.mismatch is not None and field.foreign is not None:
            _refuse_if_rounding_decides(instance, point, field, special)
        if instance.adjust is None and instance.mismatch is not None:
            confirm_failure(instance, point, field)
        elif instance.adjust is None and as_written:
            confirm_agreement(instance, point, field)
        certain = field.agreed_digits is None and not field.estimated and field.foreign is None
        return Judgement(
            witness_of_mismatch(instance, point, field),
            instance.comparisons,
            field.agreed_digits,
            certain,
            field.estimated,
            field.surpluses,
            [*field.remarks.items()],
            field.example,
            field.margins,
        )

    # Where every case is tried, a tie that is settled makes a proof.
    kind = AlgebraicField if instance.finite_sets and not point else BallField
    effort = effort or Effort(inf)
    return with_enough_precision(compute, effort, instance.claim.digits, precision, kind)


def _refuse_if_rounding_decides(
    instance: Instance, point: Point, field: BallField, special: bool
) -> None:
    assert instance.mismatch is not None
    mismatch, comparisons = instance.mismatch, instance.comparisons
    instance.holds(field, resolved(point, field), [mismatch.case], special=special, closely=True)
    instance.mismatch, instance.comparisons = mismatch, comparisons
    token = ACTIVE.set(field)
    for side in (mismatch.comparison.left, mismatch.comparison.right):
        WATCHER.measure_integer(values.whole(getattr(side, "raw", None)))
    ACTIVE.reset(token)
    if field.foreign is not None and field.foreign.advice:
        where = f"at {instance.space.text(point)}, " if point else ""
        raise ClaimError(f"{where}{field.foreign.what}: {field.foreign.advice}")


def witness_at(
    instance: Instance,
    point: Point,
    cases: Sequence[Case] | None = None,
    *,
    modulus: tuple[int, int] | None = None,
    special: bool = False,
) -> Witness | None:
    """Say what fails at a point that may not even be admissible."""
    if not instance.space.admits(point):
        raise values.Undefined("a parameter has a value that the claim excludes")
    if modulus is None:
        return judge(instance, point, cases, special=special).witness
    field = PrimeField(*modulus)
    instance.holds(field, [field.constant(x) for x in point], cases, special=special)
    return witness_of_mismatch(instance, point, field, modulus)
