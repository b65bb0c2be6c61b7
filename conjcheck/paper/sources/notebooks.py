"""The Markdown cells of a Jupyter notebook."""

from __future__ import annotations

import json
import re
from pathlib import Path

from conjcheck.errors import UsageError
from conjcheck.latex.tex.files import MOST_TEXT
from conjcheck.text_files import guessed, read_text

#: Most of a notebook is pictures, which are not read.
_MOST_BYTES = 20 * MOST_TEXT
#: What follows the name of a notebook, in a place within it.
_CELL = re.compile(r"(.*\.ipynb):cell (\d+)", re.I)


def markdown_cells(path: Path, shown: str) -> list[tuple[str, str]]:
    """Each with its suffix for a place. Cells of every kind are counted, from 1."""
    too_large = UsageError(f"{shown}: a notebook may have {MOST_TEXT >> 20} MB of text")
    if path.is_file() and path.stat().st_size > _MOST_BYTES:
        raise too_large
    try:
        data = json.loads(guessed(read_text(path, shown)))
        cells = data["cells"] if "cells" in data else data["worksheets"][0]["cells"]
        found = [
            (f":cell {number}", re.sub("\r\n?", "\n", "".join(cell["source"])))
            for number, cell in enumerate(cells, 1)
            if cell["cell_type"] == "markdown"
        ]
    except json.JSONDecodeError as error:
        raise UsageError(f"{shown}:{error.lineno}: not a notebook: {error.msg}") from None
    except (LookupError, TypeError, RecursionError):
        raise UsageError(f"{shown}: not a notebook: it lacks cells with a source") from None
    if sum(len(text) for _, text in found) > MOST_TEXT:
        raise too_large
    return found


def file_and_cell(name: str) -> tuple[str, int | None]:
    match = _CELL.fullmatch(name)
    return (match[1], int(match[2])) if match else (name, None)
