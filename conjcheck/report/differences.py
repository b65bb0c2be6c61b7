"""What changed between two runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from conjcheck.report.wording import sizes_text
from conjcheck.results import URGENCY, ClaimResult, Report

#: A bound moves with the seed. Only a loss of more than this factor counts.
_BOUND_NOISE = 1e5


class Change(NamedTuple):
    id: str
    text: str
    is_regression: bool


def differences(old: Report, new: Report) -> list[Change]:
    before, after = ({claim.id: claim for claim in report.claims} for report in (old, new))
    changes = [Change(id, "no longer checked", True) for id in before if id not in after]
    for id, claim in after.items():
        if (earlier := before.get(id)) is None:
            changes.append(Change(id, f"new, and {claim.verdict}", claim.status != "PASS"))
        elif (earlier.verdict, earlier.expected) != (claim.verdict, claim.expected):
            worse = URGENCY.index(claim.status) < URGENCY.index(earlier.status)
            lost_proof = (earlier.verdict, claim.verdict) == ("proved", "passed")
            text = f"{earlier.verdict} ({earlier.status}) -> {claim.verdict} ({claim.status})"
            changes.append(Change(id, text, worse or lost_proof))
        elif lost := list(_losses(earlier, claim)):
            changes.append(Change(id, f"weaker evidence: {'; '.join(lost)}", True))
    return changes


def _losses(old: ClaimResult, new: ClaimResult) -> Iterator[str]:
    if old.witness and new.witness and old.witness.certified and not new.witness.certified:
        yield "the witness is no longer certified"
    if new.verdict not in ("proved", "passed"):
        return
    a, b = old.evidence, new.evidence
    for what, had, has in (
        ("checked", a.sizes, b.sizes),
        ("proved", a.proved_sizes, b.proved_sizes),
    ):
        if lost := [size for size in had if size not in has]:
            yield f"no longer {what} for {sizes_text(new.size_name, lost)}"
    if new.verdict == "proved":
        return
    used = [
        {c.arithmetic for c in x.checks if c.verdict in ("proved", "passed")} for x in (old, new)
    ]
    if used[0] - used[1]:
        yield f"no longer checked in {', '.join(sorted(used[0] - used[1]))}"
    for what, was, now in (("points", a.points, b.points), ("digits", a.digits, b.digits)):
        if was and now and 2 * now < was and not (what == "digits" and now >= 40):
            yield f"{now} {what}, down from {was}"
    before, after = a.false_pass_bound, b.false_pass_bound
    if before and after and after > _BOUND_NOISE * before:
        yield f"chance of a false pass below {after:.0e}, up from {before:.0e}"
