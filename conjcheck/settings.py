"""`[tool.conjcheck]` in the working directory's pyproject.toml."""

import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from conjcheck.errors import UsageError
from conjcheck.text_files import guessed, read_text

_KEYS: tuple[str, ...] = (
    "targets",
    "profile",
    "sizes",
    "arithmetic",
    "points",
    "seed",
    "jobs",
    "timeout",
    "out",
)
_KEYS += ("memory", "scheduler")


def project_settings(folder: Path = Path()) -> dict[str, Any]:
    path = folder / "pyproject.toml"
    if not path.is_file():
        return {}
    try:
        tools = tomllib.loads(guessed(read_text(path, path.name))).get("tool")
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise UsageError(f"pyproject.toml: not valid TOML: {error}") from error
    settings = tools.get("conjcheck", {}) if isinstance(tools, dict) else {}
    if not isinstance(settings, dict):
        raise UsageError("pyproject.toml: tool.conjcheck must be a table")
    for key in settings:
        if key not in _KEYS:
            close = get_close_matches(key, _KEYS, n=1)
            advice = f"did you mean {close[0]}?" if close else f"it takes {', '.join(_KEYS)}"
            raise UsageError(f"pyproject.toml, [tool.conjcheck]: unknown key {key}; {advice}")
    if isinstance(settings.get("targets"), str):
        settings["targets"] = [settings["targets"]]
    targets = settings.get("targets", ["xxz"])
    if not (isinstance(targets, list) and targets and all(isinstance(x, str) for x in targets)):
        raise UsageError('pyproject.toml, [tool.conjcheck]: write targets = ["claims.py"]')
    return settings
