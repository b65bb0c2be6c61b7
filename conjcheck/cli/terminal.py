"""What the commands print. A terminal gets colour and a progress bar; a log gets plain lines."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from conjcheck.claims.registry import Registry
from conjcheck.cli.streams import output, say
from conjcheck.report import wording
from conjcheck.results import ClaimResult, Status, Witness

EXIT_STATUS: dict[Status, int] = {"PASS": 0, "FAIL": 1, "UNDECIDED": 3, "ERROR": 3}
_STYLES = {"PASS": "green", "FAIL": "bold red", "UNDECIDED": "bold yellow", "ERROR": "bold red"}


def loaded(targets: Sequence[str], *, may_be_empty: bool = False) -> Registry:
    registry = Registry(targets, may_be_empty=may_be_empty)
    for caution in registry.cautions:
        say(f"warning: {caution}")
    return registry


class Terminal:
    def __init__(self) -> None:
        self._console = Console() if sys.stdout is not None and sys.stdout.isatty() else None

    def line(self, text: str = "", status: Status | None = None) -> None:
        """Text is never read as markup."""
        label, text = f"{status} " if status else "", wording.printable(text)
        with output():
            if self._console is None:
                print(f"{label}{text}", flush=True)
            else:
                styled = Text.assemble((label, _STYLES.get(status or "", "")), text)
                self._console.print(styled, soft_wrap=True)

    def row(self, name: str, text: str) -> None:
        self.line(f"    {name + ':':<11}{text}")

    def witness(self, witness: Witness | None) -> None:
        for row in wording.witness_rows(witness) if witness else []:
            self.row(*row)

    def details(self, claim: ClaimResult) -> None:
        if claim.read_as:
            self.row("read as", claim.read_as)
            for note in claim.notes:
                self.row("note", note)
        for row in wording.refutation_rows(claim):
            self.row(*row)

    @contextmanager
    def progress(self, total: int) -> Iterator[Callable[[], None]]:
        if self._console is None:
            yield lambda: None
            return
        columns = ("checking", BarColumn(), MofNCompleteColumn(), "claims", TimeElapsedColumn())
        with Progress(*columns, console=self._console, transient=True) as bar:
            task = bar.add_task("", total=total)
            yield lambda: bar.advance(task)

    @contextmanager
    def watching(self, counts: Callable[[], tuple[int, int]]) -> Iterator[None]:
        """A bar for work whose total grows: `counts` gives what is done, and what is known of."""
        if self._console is None:
            yield
            return

        def shown() -> Table:
            done, total = counts()
            bar, row = ProgressBar(total or None, done, width=40), Table.grid(padding=(0, 1))
            seconds = f"{time.monotonic() - start:.0f} s"
            row.add_row(bar, f"{done}/{total} relations" if total else "reading", seconds)
            return row

        start = time.monotonic()
        with Live(get_renderable=shown, console=self._console, transient=True):
            yield
