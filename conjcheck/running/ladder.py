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
from conjcheck.running.frontier import Frontier
from conjcheck.running.workers import Mishap

#: How much harder each round of a budget searches a claim that has no size.
_BOOST = 3


class Ladder:
    def __init__(
        self,
        claim: Claim,
        arithmetic: str,
        sizes: list[int | None],
        options: Options,
        pushed: bool,
        leader: Ladder | None = None,
    ) -> None:
        """One that is `pushed` goes on past its planned sizes, for as long as it is given turns.

        One with a `leader` only helps with the blocks of that one's scan.
        """
        self._frontier: Frontier = leader._frontier if leader else Frontier()
        self._is_helper, self.is_pushed = leader is not None, pushed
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
        if (block := self.step[1].block) is not None:
            self._record_block(outcome, *block)
            return
        goes_on = (
            self.is_pushed
            and outcome.reached
            and outcome.check
            and outcome.check.verdict == "passed"
        )
        if goes_on or self._is_helper:
            findings.checks += [outcome.check] if outcome.check and not self._is_helper else []
            self.is_past_plan = True
            self._take_a_block(outcome.reached if goes_on else None)
            return
        if outcome.check is None:
            findings.vacuous |= set() if outcome.unsupported else {size}
            self._skip(outcome.unsupported or "no relation", [size])
        elif not (self.is_past_plan and size is None):
            findings.checks.append(outcome.check)
        elif outcome.check.verdict != "undecided":
            findings.checks = [outcome.check]  # a deeper search of the same claim
        findings.objections += [outcome.check] if outcome.objects and outcome.check else []
        findings.witnesses += filter(None, [outcome.witness])
        findings.proof = findings.proof or outcome.proof
        decided = any(c.verdict in ("refuted", "error", "undecided") for c in findings.checks)
        proved = size is None and outcome.check is not None and outcome.check.verdict == "proved"
        if self._planned:
            self.step = (self._planned.pop(0), self._options)
        else:
            self.is_past_plan = True
            self.step = (
                None if decided or proved or outcome.unsupported else next(self._further, None)
            )

    def _record_block(self, outcome: Outcome, first: int, block: int) -> None:
        check = outcome.check
        has_held = check is not None and check.verdict == "passed"
        self._frontier.record(block, check if has_held else None, goes_on=bool(outcome.reached))
        if check is not None and (outcome.witness or outcome.objects or check.verdict == "error"):
            self.findings.checks.append(check)
            self.findings.objections += [check] * outcome.objects
            self.findings.witnesses += filter(None, [outcome.witness])
        self._take_a_block(first)

    def _take_a_block(self, first: int | None) -> None:
        block = None if first is None else self._frontier.next_block()
        is_over = first is None or block is None
        self.step = (
            None if is_over else (None, replace(self._options, block=(first or 0, block or 0)))
        )

    def record_mishap(self, mishap: Mishap) -> None:
        assert self.step is not None
        size = self.step[0]
        if (self.is_past_plan or self._is_helper) and mishap.verdict == "undecided":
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
        checks = [
            self._frontier.extended(x) if x.verdict == "passed" else x for x in self.findings.checks
        ]
        return replace(self.findings, checks=checks, skipped=[] if self._is_helper else skips)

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
