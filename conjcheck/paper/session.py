"""One audit from its sources to its report, for the command and for `conjcheck.audit`."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from conjcheck.engine.options import Options
from conjcheck.paper.audit import Audit
from conjcheck.paper.side_file import Side
from conjcheck.paper.sources.documents import read_document
from conjcheck.paper.trials import Trials
from conjcheck.places import shown_path
from conjcheck.results import Report
from conjcheck.running.run import versions

#: An audit's points are the same each time, so that its outcomes can be kept.
SEED = 0


class Session:
    def __init__(self, papers: Sequence[Path], options: Options) -> None:
        self._papers, self._options = papers, options
        self._started, self._clock = datetime.now(UTC), time.monotonic()
        self.found = Audit()

    def run(
        self, side: Side, allowed: Sequence[Path], trials: Trials, is_stopped: Callable[[], bool]
    ) -> None:
        def tick() -> None:
            if is_stopped():
                raise CancelledError

        with suppress(CancelledError):
            # All are read first, so that a wrong name is told at once.
            for document in [read_document(path, allowed, tick) for path in self._papers]:
                self.found.add(document, side, trials.start, tick)
            self.found.warnings += (
                f"the side file: no display has {x.label or x.contains}"
                for x in side.remarks
                if not x.is_used
            )

    def report(self, trials: Trials, origin: str, *, complete: bool, strict: bool) -> Report:
        """`origin` is the file that has its claims."""
        found = self.found
        return Report(
            seed=self._options.seed,
            complete=complete,
            started=self._started.isoformat(timespec="seconds"),
            seconds=round(time.monotonic() - self._clock, 1),
            targets=[origin],
            options=self._options.as_given(),
            versions=versions(),
            claims=[replace(claim, origin=origin) for claim in found.claims],
            claim_seconds={claim.id: trials.seconds[claim.id] for claim in found.claims},
            paper=", ".join(map(shown_path, self._papers)),
            displays=found.displays,
            inlines=found.inlines,
            warnings=found.warnings,
            whole=found.is_whole,
            strict=strict,
        )
