"""Every display of a paper, checked where it can be and accounted for where it cannot."""

from __future__ import annotations

import json
import re
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from math import inf
from pathlib import Path
from typing import Any

from conjcheck.claims.loader import Origin
from conjcheck.claims.text_claims import target_of
from conjcheck.engine.options import Options
from conjcheck.latex.document import Document
from conjcheck.paper.context import Context, Item
from conjcheck.paper.examination import Finding, examine
from conjcheck.paper.question import Question
from conjcheck.paper.side_file import Side
from conjcheck.results import ClaimResult, Display, DisplayStatus
from conjcheck.running.workers import Caller, Crew, Limit, Mishap, Subject

_URGENCY: tuple[DisplayStatus, ...] = ("refuted", "undecided", "not-checked", "holds", "definition")
#: A worker is always told of some claim.
_ANY_CLAIM = Origin(target_of({"statement": "0 = 0"}), "text")


@dataclass
class Audit:
    displays: list[Display]
    claims: list[ClaimResult]
    #: For a TOML file: what was read.
    tables: list[dict[str, Any]]
    seconds: dict[str, float]


def audit(
    document: Document,
    side: Side,
    options: Options,
    crew: Crew,
    patterns: Sequence[str],
    on_display: Callable[[Display, list[ClaimResult]], None],
) -> Audit:
    found, deadline = Audit([], [], [], {}), time.monotonic() + (options.budget or inf)

    def work(worker: Caller, question: Question, id: str) -> Finding:
        start = time.monotonic()
        if patterns and not any(fnmatchcase(id, x) for x in patterns):
            return Finding("not-checked", "left out by --claim")
        if start > deadline:
            return Finding("undecided", "time: the budget was spent before its turn")
        limit = Limit(options.timeout or options.profile.timeout, deadline - start)
        try:
            return worker.call(
                limit,
                examine,
                Subject(_ANY_CLAIM, "formula", f"{question.file}:{question.line}"),
                question,
                id,
                replace(options, budget=None),
            )
        except Mishap as mishap:
            return Finding("undecided", mishap.reason)
        finally:
            found.seconds[id] = round(time.monotonic() - start, 2)

    taken: set[str] = set()
    pending = []
    for item in Context(document, side).items():
        ids = _ids(item, taken)
        pending.append(
            (
                item,
                ids,
                [crew.submit(work, *pair) for pair in zip(item.questions, ids, strict=True)],
            )
        )
    for item, ids, futures in pending:
        findings = [*map(_awaited, futures)]
        results = [_placed(x.result, item, k) for k, x in enumerate(findings) if x.result]
        found.claims += results
        found.tables += [
            {"id": id, "source": f"{q.file}:{q.line}", **x.table}
            for id, q, x in zip(ids, item.questions, findings, strict=True)
            if x.table
        ]
        for display in _displays(item, findings, results):
            found.displays.append(display)
            on_display(display, [x for x in results if x.id in display.claims])
    found.seconds = {claim.id: found.seconds[claim.id] for claim in found.claims}
    return found


def _awaited(future: Future[Finding]) -> Finding:
    try:
        return future.result()
    except CancelledError:
        return Finding("undecided", "the run was stopped")


def _number(item: Item) -> str | None:
    return next(
        (row.number for display in item.displays for row in display.rows if row.number), None
    )


def _ids(item: Item, taken: set[str]) -> list[str]:
    first = item.displays[0]
    stem = re.sub(
        r"[^\w.:+-]", "", f"eq-{_number(item)}" if _number(item) else f"line-{first.line}"
    )
    stem = (
        next(
            x for x in (stem, *(f"{stem}-{k}" for k in range(2, len(taken) + 3))) if x not in taken
        )
        if stem in taken
        else stem
    )
    taken.add(stem)
    return [
        f"{stem}:{k}" if len(item.questions) > 1 else stem
        for k in range(1, len(item.questions) + 1)
    ]


def _printed(item: Item) -> str:
    source = r" \\ ".join(display.source for display in item.displays)
    return rf"\begin{{aligned}}{source}\end{{aligned}}" if re.search(r"&|\\\\", source) else source


def _placed(result: ClaimResult, item: Item, index: int) -> ClaimResult:
    question = item.questions[index]
    place = f"{question.file}:{question.line}"
    step = f"Step {index + 1} of {len(item.questions)}" if len(item.questions) > 1 else ""
    return replace(
        result,
        title=step,
        source=f"({question.number}), {place}" if question.number else place,
        labels=[label for display in item.displays for row in display.rows for label in row.labels],
        statement=_printed(item),
        place=place,
        witness=result.witness and replace(result.witness, place=""),
    )


def _displays(
    item: Item, findings: Sequence[Finding], results: Sequence[ClaimResult]
) -> Iterator[Display]:
    """Where a chain runs over several, each answers for the links whose signs it holds."""
    for display in item.displays:
        lines = range(display.line, display.end_line + 1)
        own = [
            x for x, y in zip(findings, item.questions, strict=True) if y.line in lines
        ] or findings
        parts: list[tuple[DisplayStatus, str | None]] = [(x.status, x.reason) for x in own]
        parts += [("not-checked", reason) for reason, _ in item.obstacles]
        if item.defines:
            # With a definition in it, a display is no mere identity, though its other links hold.
            parts = [x for x in parts if x[0] != "holds"]
            parts.append(("definition", f"of {', '.join(dict.fromkeys(item.defines))}"))
        parts = parts or [("not-checked", "there is no relation to check")]
        status, reason = min(parts, key=lambda x: (_URGENCY.index(x[0]), not x[1]))
        ids = {x.result.id for x in own if x.result}
        yield Display(
            file=display.file,
            line=display.line,
            end_line=display.end_line,
            status=status,
            claims=[result.id for result in results if result.id in ids],
            reason=reason,
            latex=_printed(replace(item, displays=[display])),
            unknown=[*dict.fromkeys(symbol for _, symbol in item.obstacles if symbol)],
        )


def as_toml(tables: Sequence[dict[str, Any]], paper: Path) -> str:
    """JSON's strings and lists are TOML's too."""
    lines = [f"# What the audit read in {json.dumps(paper.name)}. `conjcheck run` takes this file."]
    for table in tables:
        lines += [
            "",
            "[[claim]]",
            *(f"{key} = {json.dumps(x, ensure_ascii=False)}" for key, x in table.items() if x),
        ]
    return "\n".join(lines) + "\n"
