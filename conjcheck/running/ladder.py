"""One claim's sizes in one arithmetic, taken in turn: a claim that hangs spends its limit once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from conjcheck.claims.claim import Claim
from conjcheck.engine.check import Outcome
from conjcheck.engine.options import Options
from conjcheck.engine.verdicts import Findings
from conjcheck.results import Check, Skip
from conjcheck.running.workers import Mishap

#: How much harder each round of a budget searches a claim that has no size.
_BOOST = 3


class Ladder:
    def __init__(
        self, claim: Claim, arithmetic: str, sizes: list[int | None], options: Options, pushed: bool
    ) -> None:
        """One that is `pushed` goes on past its planned sizes, for as long as it is given turns."""
        self.arithmetic, self.findings = arithmetic, Findings()
        self._planned = list(sizes)
        self._further = _further(claim, sizes[-1], options) if pushed else iter(())
        self._options = options
        self._skips: dict[str, list[int]] = {}
        #: The size and options of the next check, or None at the end.
        self.step: tuple[int | None, Options] | None = (self._planned.pop(0), options)
        self.is_past_plan = False
        #: The share of a budget that its present step has already used up in vain.
        self.overran = 0.0

    def record(self, outcome: Outcome) -> None:
        assert self.step is not None
        size, findings, self.overran = self.step[0], self.findings, 0.0
        if outcome.check is None:
            findings.vacuous |= set() if outcome.unsupported else {size}
            self._skip(outcome.unsupported or "no relation", [size])
        elif not (self.is_past_plan and size is None):
            findings.checks.append(outcome.check)
        elif outcome.check.verdict != "undecided":
            findings.checks = [outcome.check]  # a deeper search of the same claim
        findings.objections += [outcome.check] if outcome.objects and outcome.check else []
        findings.witnesses += filter(None, [outcome.witness])
        decided = any(c.verdict in ("refuted", "error", "undecided") for c in findings.checks)
        proved = size is None and outcome.check is not None and outcome.check.verdict == "proved"
        if self._planned:
            self.step = (self._planned.pop(0), self._options)
        else:
            self.is_past_plan = True
            self.step = (
                None if decided or proved or outcome.unsupported else next(self._further, None)
            )

    def record_mishap(self, mishap: Mishap) -> None:
        assert self.step is not None
        size = self.step[0]
        if self.is_past_plan and mishap.verdict == "undecided":
            self._skip(mishap.reason, [size])  # that is the frontier, and no fault
        else:
            check = Check(
                size=size, arithmetic=self.arithmetic, verdict=mishap.verdict, reason=mishap.reason
            )
            self.findings.checks.append(check)
        self.step = None
        self.end("a smaller size did not finish")

    def end(self, reason: str) -> None:
        if left := [*([self.step[0]] if self.step else []), *self._planned]:
            self._skip(reason, left)
        self.step, self._planned = None, []

    def summed_up(self) -> Findings:
        skips = [
            Skip(sizes=x, arithmetic=self.arithmetic, reason=why) for why, x in self._skips.items()
        ]
        return replace(self.findings, skipped=skips)

    def _skip(self, reason: str, sizes: list[int | None]) -> None:
        self._skips.setdefault(reason, []).extend(size for size in sizes if size is not None)


def _further(
    claim: Claim, last: int | None, options: Options
) -> Iterator[tuple[int | None, Options]]:
    if last is None:
        rounds = range(1, 20) if claim.numeric else ()
        yield from ((None, replace(options, boost=_BOOST**k)) for k in rounds)
        return
    ends = [size.most for size in claim.sizes.values()]
    limits = [size.limit for size in claim.sizes.values() if size.limit is not None]
    limits += [] if None in ends else [max(filter(None, ends), default=0)]
    for size in count(last + 1):
        if size > min(limits, default=size):
            return
        if any(size in domain.up_to(size) for domain in claim.sizes.values()):
            yield size, options
