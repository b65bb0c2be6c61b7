"""From the verdicts on single relations to the rows of the report, one for each display."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from conjcheck.paper.conclusions.verdicts import Verdict
from conjcheck.paper.sources.notebooks import file_and_cell
from conjcheck.paper.text.asking import Item
from conjcheck.results import ClaimResult, Display

_URGENCY = ("refuted", "undecided", "not-checked", "holds", "definition")


def claim_ids(item: Item, taken: Counter[str]) -> list[str]:
    """One for each of its relations, from its equation's number or its line."""
    number = next((row.number for x in item.displays for row in x.rows if row.number), None)
    stem = re.sub(r"[^\w.:+-]", "", f"eq-{number}" if number else f"line-{item.displays[0].line}")
    stem = f"inline-{item.displays[0].line}" if item.displays[0].is_inline else stem
    taken[stem] += 1
    while taken[stem] > 1:
        stem = f"{stem}-{taken[stem]}"
        taken[stem] += 1
    if len(item.questions) == 1:
        return [stem]
    return [f"{stem}:{k}" for k in range(1, len(item.questions) + 1)]


def placed(result: ClaimResult, item: Item, index: int) -> ClaimResult:
    """The result of one relation, with its place in the paper."""
    question = item.questions[index]
    place = f"{question.file}:{question.line}"
    return replace(
        result,
        title=f"Step {index + 1} of {len(item.questions)}" if len(item.questions) > 1 else "",
        source=f"({question.number}), {place}" if question.number else place,
        labels=[label for display in item.displays for row in display.rows for label in row.labels],
        statement=_printed(item),
        place=place,
        witness=result.witness and replace(result.witness, place=""),
    )


def displays_of(item: Item, verdicts: Sequence[Verdict]) -> Iterator[Display]:
    """Where a chain runs over several displays, each answers for the links whose signs it holds."""
    for display in item.displays:
        lines = range(display.line, display.end_line + 1)
        pairs = zip(verdicts, item.questions, strict=True)
        own = [verdict for verdict, question in pairs if question.line in lines] or verdicts
        parts = [*own, *(Verdict("not-checked", reason) for reason, _ in item.obstacles)]
        if item.defines:
            # With a definition in it, a display is no mere identity, though its other links hold.
            parts = [x for x in parts if x.status != "holds"]
            parts.append(Verdict("definition", f"of {', '.join(dict.fromkeys(item.defines))}"))
        parts = parts or [Verdict("not-checked", "there is no relation to check")]
        main = min(parts, key=lambda x: (_URGENCY.index(x.status), not x.is_suspect, not x.reason))
        grounds = [x for each in (own if main.status == "holds" else [main]) for x in each.grounds]
        lacks_meanings = main.status != "holds"
        unknown = [symbol for _, symbol in item.obstacles if symbol]
        unknown += item.unexplained if lacks_meanings else []
        file, cell = file_and_cell(display.file)
        yield Display(
            file=file,
            cell=cell,
            numbers=[row.number for row in display.rows if row.number and not display.is_inline],
            undefined=[*dict.fromkeys(item.undefined if lacks_meanings else [])],
            line=display.line,
            end_line=display.end_line,
            status=main.status,
            claims=[x.result.id for x in own if x.result],
            reason=main.reason,
            latex=_printed(replace(item, displays=[display])),
            unknown=[*dict.fromkeys(unknown)],
            suspect=main.is_suspect,
            rule=main.rule,
            comment=main.comment,
            assumed=[*dict(grounds)],
            sources=dict(grounds),
        )


def _printed(item: Item) -> str:
    source = r" \\ ".join(display.source for display in item.displays)
    return rf"\begin{{aligned}}{source}\end{{aligned}}" if re.search(r"&|\\\\", source) else source


def as_toml(tables: Sequence[dict[str, Any]], paper: str) -> str:
    """What was checked, as a claim file. JSON's strings and lists are TOML's too."""
    lines = [f"# What the audit read in {json.dumps(paper)}. `conjcheck run` takes this file."]
    for table in tables:
        lines += ["", "[[claim]]"]
        lines += (f"{key} = {json.dumps(x, ensure_ascii=False)}" for key, x in table.items() if x)
    return "\n".join(lines) + "\n"
