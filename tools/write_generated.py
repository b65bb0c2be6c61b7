"""Write the files that follow from the code. With --check, exit 1 if any is out of date."""

from __future__ import annotations

import inspect
import json
import sys
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from conjcheck.claims.claim import Claim
from conjcheck.claims.registry import Registry
from conjcheck.paper.conclusions import rules
from conjcheck.results import SCHEMA, URGENCY, ClaimResult, Report
from conjcheck.special.table import FAMILIES

_ROOT = Path(__file__).parent.parent
_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", NoneType: "null"}
_MARK = "<!-- tools/write_generated.py writes the rest of this page. -->\n"


def schema_of(kind: Any) -> dict[str, Any]:
    origin, arguments = get_origin(kind), get_args(kind)
    if is_dataclass(kind):
        properties = {name: schema_of(hint) for name, hint in get_type_hints(kind).items()}
        properties |= {"status": {"enum": list(URGENCY)}} if kind in (Report, ClaimResult) else {}
        required = [f.name for f in fields(kind) if f.default is f.default_factory is MISSING]
        return {"type": "object", "properties": properties, "required": required}
    if origin is UnionType:
        return {"anyOf": [schema_of(argument) for argument in arguments]}
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is list:
        return {"type": "array", "items": schema_of(arguments[0])}
    if origin is dict:
        return {"type": "object", "additionalProperties": schema_of(arguments[1])}
    return {} if kind is Any else {"type": _TYPES[kind]}


def report_schema() -> str:
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "conjcheck report",
    }
    body = schema_of(Report)
    body["properties"]["schema"] = {"const": SCHEMA}
    body["required"].insert(0, "schema")
    return json.dumps(schema | body, indent=1) + "\n"


def function_list() -> str:
    lines = ["", "| Family | Functions (other names) |", "| --- | --- |"]
    for family, rows in FAMILIES.items():
        cells = [
            f"`{r.signature}`" + (f" ({', '.join(r.aliases)})" if r.aliases else "") for r in rows
        ]
        lines.append(f"| {family} | {', '.join(cells)} |")
    return "\n".join(lines) + "\n"


def slip_list() -> str:
    def row(claim: Claim, note: str) -> str:
        text = note.removeprefix("A slip: ").replace("|", r"\|").replace("_", r"\_")
        return f"| {claim.source} | {text[0].upper()}{text[1:]} | `{claim.id}` |"

    claims = [entry.claim for entry in Registry(["xxz"]).entries.values()]
    claims.sort(
        key=lambda c: [int(x) for x in (c.source or "").split()[-1].split(".") if x.isdigit()]
    )
    rows = [row(c, note) for c in claims for note in c.notes if note.startswith("A slip: ")]
    return "\n".join(["", "| Where | What | Noted on |", "| --- | --- | --- |", *rows]) + "\n"


def rule_list() -> str:
    groups = {
        "It holds, but is `not-checked`": rules.EMPTY_CHECKS,
        "It fails, but is `not-checked`": rules.NO_CLAIMS,
        "It fails, and is a suspect": (*rules.DOUBTS, rules.may_be_a_constraint),
        "It fails, and is `refuted`": rules.MISPRINTS,
    }
    lines = []
    for title, group in groups.items():
        lines += ["", f"## {title}"]
        for rule in group:
            sentence, _, example = (inspect.getdoc(rule) or "").partition("\n\n")
            lines += ["", f"**`{rules.name_of(rule)}`.** {sentence}"]
            if example:
                lines += ["", "```latex", example, "```"]
    return "\n".join(lines) + "\n"


def generated() -> dict[Path, str]:
    texts = {_ROOT / "conjcheck/report/report.schema.json": report_schema()}
    lists = {"functions": function_list(), "misprints": slip_list(), "rules": rule_list()}
    for name, rest in lists.items():
        path = _ROOT / "docs" / f"{name}.md"
        texts[path] = path.read_text(encoding="utf-8").partition(_MARK)[0] + _MARK + rest
    return texts


def main(check: bool) -> int:
    texts = generated()
    stale = [
        p for p, text in texts.items() if not p.exists() or p.read_text(encoding="utf-8") != text
    ]
    for path in stale:
        print(f"{'Out of date' if check else 'Writing'}: {path.relative_to(_ROOT)}")
        if not check:
            path.write_text(texts[path], encoding="utf-8")
    return int(check and bool(stale))


if __name__ == "__main__":
    sys.exit(main("--check" in sys.argv[1:]))
