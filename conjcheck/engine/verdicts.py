"""From a claim's checks to its verdict."""

from __future__ import annotations

from dataclasses import dataclass, field

from conjcheck.claims.claim import Claim
from conjcheck.claims.registry import Entry
from conjcheck.engine.plan import SERIES, Plan, allowed_sizes
from conjcheck.results import Check, ClaimResult, Evidence, Proof, Skip, Verdict, Witness


@dataclass
class Findings:
    """What the checks of one claim gave, in any order."""

    checks: list[Check] = field(default_factory=list)
    witnesses: list[Witness] = field(default_factory=list)
    #: The checks that keep the claim from passing, whatever the others find.
    objections: list[Check] = field(default_factory=list)
    skipped: list[Skip] = field(default_factory=list)
    #: Sizes at which the claim asserts nothing.
    vacuous: set[int | None] = field(default_factory=set)
    #: Why the checks ended before the plan did.
    stopped: str | None = None
    seconds: float = 0
    proof: Proof | None = None

    def extend(self, other: Findings) -> None:
        self.checks += other.checks
        self.witnesses += other.witnesses
        self.objections += other.objections
        self.skipped += other.skipped
        self.vacuous |= other.vacuous
        self.stopped = self.stopped or other.stopped
        self.seconds += other.seconds
        self.proof = self.proof or other.proof


def conclude(entry: Entry, plan: Plan, findings: Findings, witness: Witness | None) -> ClaimResult:
    claim = entry.claim
    checks = sorted(findings.checks, key=lambda check: check.size or 0)
    names = list(claim.sizes)
    size_name = f"max({', '.join(names)})" if len(names) > 1 else next(iter(names), None)
    verdict, reason = _verdict(claim, plan, checks, findings, size_name)
    return ClaimResult(
        id=claim.id,
        title=claim.title,
        kind=claim.kind,
        source=claim.source,
        labels=list(claim.labels),
        statement=claim.statement,
        read_as=claim.read_as,
        uses=list(claim.uses),
        corrects=claim.corrects,
        notes=list(claim.notes),
        origin=str(entry.origin),
        place=entry.place,
        definition=claim.definition,
        size_name=size_name,
        expected="refuted" if claim.expect == "refuted" else "holds",
        verdict=verdict,
        reason=reason,
        evidence=_evidence(checks),
        witness=witness,
        proof=findings.proof if verdict == "proved" else None,
        checks=checks,
        skipped=[*findings.skipped, *plan.skipped],
    )


def _verdict(
    claim: Claim, plan: Plan, checks: list[Check], findings: Findings, size_name: str | None
) -> tuple[Verdict, str | None]:
    vacuous = findings.vacuous

    def sizes_with(*verdicts: Verdict) -> set[int | None]:
        return {check.size for check in checks if check.verdict in verdicts}

    def located(check: Check) -> str:
        where = "" if check.size is None else f" (at {size_name} = {check.size})"
        return f"{check.reason}{where}"

    if sizes_with("refuted"):
        return "refuted", None
    if errors := [check for check in checks if check.verdict == "error"]:
        return "error", located(errors[0])
    if findings.objections:
        return "undecided", located(min(findings.objections, key=lambda check: check.size or 0))
    if findings.stopped is not None:
        return "undecided", findings.stopped
    if not plan.sizes:
        return "undecided", "--sizes holds none of the sizes that this claim allows"
    if not checks and vacuous:
        return "undecided", "the claim yields no relation at any size tried; --sizes tries others"
    # Formal series say nothing of convergence, so they settle a claim only when asked alone.
    if len(plan.sizes) > 1:
        checks = [check for check in checks if check.arithmetic != SERIES]
    # One arithmetic that runs out of time is no bar, so long as another settles that size.
    settled = sizes_with("proved", "passed") | vacuous
    planned = {size for sizes in plan.sizes.values() for size in sizes}
    if planned - settled or not sizes_with("proved", "passed"):
        open_checks = [check for check in checks if check.verdict == "undecided"]
        if not open_checks and not findings.skipped:
            return "undecided", "time: the budget was spent before its turn; --budget allows more"
        if not open_checks:
            causes = "; ".join(f"{skip.arithmetic}: {skip.reason}" for skip in findings.skipped)
            return "undecided", f"it cannot be checked as asked ({causes}); try --arithmetic ball"
        return "undecided", located(min(open_checks, key=lambda check: check.size in settled))
    limits = [size.most for size in claim.sizes.values()]
    if None in limits:
        return "passed", None
    every = allowed_sizes(claim, max(filter(None, limits), default=0)) if limits else [None]
    return "proved" if set(every) <= sizes_with("proved") | vacuous else "passed", None


def _evidence(checks: list[Check]) -> Evidence:
    refuted = {check.size for check in checks if check.verdict == "refuted"}
    agreed = [c for c in checks if c.verdict in ("proved", "passed") and c.size not in refuted]
    proved = {check.size for check in agreed if check.verdict == "proved"}
    sampled = {check.size for check in agreed} - proved
    bounds = {c.size: c.false_pass_bound for c in agreed if c.false_pass_bound is not None}
    bounded = sampled and sampled <= bounds.keys() and not refuted
    by_strength = sorted(agreed, key=lambda check: check.verdict != "proved")
    return Evidence(
        sizes=_listed(proved | sampled),
        proved_sizes=_listed(proved),
        refuted_sizes=_listed(refuted),
        points=sum(check.points + check.edge_points for check in agreed),
        rejected=sum(check.rejected for check in checks),
        unresolved=sum(check.unresolved for check in checks),
        excluded=max((check.excluded for check in agreed), default=0),
        poles=next((check.poles for check in agreed if check.poles), []),
        extent=next(
            (check.extent for check in by_strength if check.extent or check.verdict == "proved"),
            None,
        ),
        doubt=next(
            (check.reason for check in agreed if check.size in sampled and check.reason), None
        ),
        digits=min((check.digits for check in agreed if check.digits is not None), default=None),
        remarks=_remarks(agreed),
        false_pass_bound=max(bounds[size] for size in sampled) if bounded else None,
    )


def _remarks(agreed: list[Check]) -> list[str]:
    """Those that an arithmetic made at all its sizes."""
    return list(
        dict.fromkeys(
            remark
            for check in agreed
            for remark in check.remarks
            if all(remark in x.remarks for x in agreed if x.arithmetic == check.arithmetic)
        )
    )


def _listed(sizes: set[int | None]) -> list[int]:
    return sorted(size for size in sizes if size is not None)
