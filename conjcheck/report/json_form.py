"""report.json, written and read."""

from __future__ import annotations

import json
from dataclasses import MISSING, asdict, fields, is_dataclass
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from conjcheck.errors import UsageError
from conjcheck.results import SCHEMA, Report

_DEEPEST = 60
_hints = cache(get_type_hints)


def render(report: Report) -> str:
    data = asdict(report)
    data["claims"] = [
        {**stored, "status": claim.status}
        for stored, claim in zip(data["claims"], report.claims, strict=True)
    ]
    return json.dumps({**data, "status": report.status}, indent=1, ensure_ascii=False) + "\n"


def loads(data: bytes) -> Any:
    """JSON that is shallow enough for everything that walks it later. Raises `ValueError`."""
    try:
        layer = [value := json.loads(data)]
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    for _ in range(_DEEPEST):
        containers = (
            x.values() if isinstance(x, dict) else x for x in layer if isinstance(x, dict | list)
        )
        if not (layer := [entry for container in containers for entry in container]):
            return value
    raise ValueError("it is nested too deeply")


def read(path: Path) -> Report:
    """From a report.json, or from its folder."""
    path = path / "report.json" if path.is_dir() else path
    try:
        data = loads(path.read_bytes())
    except OSError as error:
        raise UsageError(f"{path}: cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise UsageError(f"{path}: not a JSON report: {error}") from error
    schema = data.get("schema") if isinstance(data, dict) else None
    if isinstance(schema, int) and schema > SCHEMA:
        raise UsageError(
            f"{path}: has schema {schema}, and this conjcheck reads up to {SCHEMA}: upgrade it"
        )
    try:
        report: Report = build(Report, data, "report")
    except ValueError as error:
        raise UsageError(f"{path}: not a conjcheck report: {error}") from error
    return report


def build(kind: Any, data: Any, place: str) -> Any:
    """Rebuild a value of the annotated type, naming the place of anything that does not fit."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if data is None else build(arguments[0], data, place)
    if is_dataclass(kind) and isinstance(kind, type) and isinstance(data, dict):
        values = {}
        for field in fields(kind):
            name = field.name
            if name in data:
                values[name] = build(_hints(kind)[name], data[name], f"{place}.{name}")
            elif field.default is MISSING and field.default_factory is MISSING:
                raise ValueError(f"{place} lacks {name!r}")
        return kind(**values)
    if origin is list and isinstance(data, list):
        return [build(arguments[0], entry, f"{place}[{k}]") for k, entry in enumerate(data)]
    if origin is dict and isinstance(data, dict):
        return {key: build(arguments[1], entry, f"{place}.{key}") for key, entry in data.items()}
    if kind is Any or (origin is Literal and data in arguments):
        return data
    if type(data) is kind or (kind is float and type(data) is int):
        return data
    raise ValueError(f"{place} has a value of the wrong kind")
