"""Counterexamples kept between runs, so that one found overnight is never missed by day."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path

from conjcheck.claims.registry import Entry
from conjcheck.errors import UsageError
from conjcheck.report.files import RUNS, write_whole
from conjcheck.report.json_form import build, loads
from conjcheck.results import SCHEMA, ClaimResult, Witness

_FOLDER = RUNS / "counterexamples"


def saved(entry: Entry, project: Path = Path()) -> Witness | None:
    """A file that cannot be read is passed over: the run only loses a head start."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        data = loads((project / _file(entry.claim.id)).read_bytes())
        witness: Witness = build(Witness, data["witness"], "witness")
        return witness
    return None


def save(result: ClaimResult) -> None:
    if result.witness is not None and result.witness.certified:
        data = {"schema": SCHEMA, "id": result.id, "witness": asdict(result.witness)}
        with suppress(OSError, UsageError):  # it is in the report in any case
            _FOLDER.mkdir(parents=True, exist_ok=True)
            write_whole(_file(result.id), json.dumps(data, indent=1))


def _file(id: str) -> Path:
    # Ids may differ only in case, or hold characters that a file's name cannot.
    readable = "".join(c if c.isascii() and (c.isalnum() or c in "-.") else "_" for c in id[:80])
    return _FOLDER / f"{readable}.{sha256(id.encode()).hexdigest()[:8]}.json"
