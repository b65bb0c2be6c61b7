"""The numbers that LaTeX itself gave, as its .aux files record them."""

from __future__ import annotations

import re
from pathlib import Path

from conjcheck.text_files import guessed, read_text

_LABEL = re.compile(r"\\newlabel\{([^{}]*)\}\{\{((?:[^{}]|\{[^{}]*\})*)\}")
_PART = re.compile(r"\\@input\{([\w./-]{1,200})\}")


def numbers_beside(paper: Path) -> dict[str, str]:
    """By label."""
    found: dict[str, str] = {}
    files = [paper.with_suffix(".aux")]
    for file in files:
        if file.is_file() and file.resolve().is_relative_to(paper.parent.resolve()):
            text = guessed(read_text(file, file.name))
            found |= {x: re.sub(r"\\[A-Za-z@]+|[{}$ ]", "", y) for x, y in _LABEL.findall(text)}
            files += (x for name in _PART.findall(text) if (x := paper.parent / name) not in files)
    return {label: number for label, number in found.items() if number}
