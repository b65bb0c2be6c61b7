"""The commands and their options."""

from __future__ import annotations

import argparse
import math
import re
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NoReturn

from conjcheck.arithmetic import ARITHMETICS
from conjcheck.engine.options import PROFILES
from conjcheck.errors import UsageError
from conjcheck.settings import project_settings

_LARGEST_SIZE = 100_000
_LONGEST_TIMEOUT = 10**9
_TARGETS = (
    "a Python or TOML file, a folder of them, or an installed collection "
    "(default: what [tool.conjcheck] in pyproject.toml names, or else xxz)"
)
_EXIT_STATUS = (
    "Exit status: 0, all as expected; 1, a verdict contradicts its expectation; 2, bad usage or "
    "an unreadable file; 3, nothing contradicts, but something is undecided or an error."
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would stop working when an option is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")

    def apply_settings(self, folder: Path) -> None:
        """Make [tool.conjcheck] the defaults, checked as the options themselves are."""
        for key, value in project_settings(folder).items():
            if key != "targets":
                text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
                try:
                    self.set_defaults(**{key: getattr(self.parse_args([f"--{key}={text}"]), key)})
                except UsageError as error:
                    raise UsageError(f"pyproject.toml, [tool.conjcheck]: {error}") from None

    def strictly(self, words: Sequence[str]) -> argparse.Namespace:
        arguments, unknown = self.parse_known_intermixed_args(words)
        if unknown:
            name = unknown[0].partition("=")[0]
            close = get_close_matches(name, self._option_string_actions, n=1)
            what = "unknown option" if name.startswith("-") else "unexpected argument"
            self.error(f"{what} {name}" + (f"; did you mean {close[0]}?" if close else ""))
        return arguments


def parse(argv: Sequence[str] | None, folder: Path = Path()) -> argparse.Namespace:
    """`folder` holds the pyproject.toml with the settings."""
    words = list(sys.argv[1:] if argv is None else argv)
    parser = _Parser(
        prog="conjcheck",
        description="Check mathematical claims at random parameters, exactly and symbolically.",
        epilog=_EXIT_STATUS,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, (summary, add_arguments) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(command=name)
        add_arguments(command)
        if words[:1] == [name]:
            if name == "run":
                command.apply_settings(folder)
            # A formula may begin with a minus sign, and argparse takes what has a space for text.
            formulas = [
                f" {x}" if name == "check" and re.match("-(?!-|h$)", x) else x for x in words
            ]
            return argparse.Namespace(**vars(command.strictly(formulas[1:])), words=words)
    if not parser.parse_args(words).version:
        parser.error(f"name a command: {', '.join(_COMMANDS)}")
    from importlib.metadata import version

    print(f"conjcheck {version('conjcheck')}")
    raise SystemExit(0)


def _add_selection(parser: _Parser) -> None:
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=_TARGETS)
    _add_claim_option(parser)


def _add_claim_option(parser: _Parser) -> None:
    parser.add_argument(
        "--claim",
        action="append",
        default=[],
        metavar="GLOB",
        help="only claims whose id matches; may be repeated",
    )


def _add_timeout(parser: _Parser) -> None:
    parser.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="limit for one check")


def _add_run(parser: _Parser) -> None:
    _add_selection(parser)
    parser.add_argument(
        "--resume", type=Path, metavar="DIR", help="finish the run that was stopped there"
    )
    _add_long_run_options(parser)


def _add_audit(parser: _Parser) -> None:
    add = parser.add_argument
    add(
        "papers",
        type=Path,
        nargs="+",
        metavar="PAPER",
        help="a LaTeX, Markdown or notebook file, a folder, a .zip or a .tar.gz",
    )
    add("--no-cache", action="store_true", help="neither use nor keep earlier outcomes")
    add("--strict", action="store_true", help="exit with 1 on a suspect too")
    add("--side", type=Path, metavar="FILE.toml", help="meanings, conditions, and displays to skip")
    add(
        "--allow",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help="another folder that it may \\input from",
    )
    _add_claim_option(parser)
    _add_long_run_options(parser)
    parser.set_defaults(profile="quick")
    parser.epilog = (
        "Exit status: 1 if a formula is refuted (or, with --strict, a suspect), 2 if the paper "
        "cannot be read, 3 if the run was stopped or a part was skipped, else 0."
    )


def _add_long_run_options(parser: _Parser) -> None:
    _add_run_options(parser, "for the report (default: a new one in reports/)")
    _add_latex(parser)
    _add_budget(parser)
    add = parser.add_argument
    add("--memory", type=_bytes, metavar="SIZE", help="limit for one worker (default: 4G)")
    add("--scheduler", metavar="ADDRESS", help="run the checks on a Dask cluster")
    parser.add_argument(
        "--sizes",
        type=_sizes,
        metavar="A..B",
        help="these sizes, or one, in place of the profile's",
    )


def _add_run_options(parser: _Parser, out: str) -> None:
    parser.epilog = _EXIT_STATUS
    add = parser.add_argument
    add("--profile", choices=PROFILES, default="default", help="how far to go")
    add("--arithmetic", type=_arithmetics, metavar="NAME[,NAME]", help=", ".join(ARITHMETICS))
    add("--points", type=_positive, metavar="K", help="random points for each check")
    add("--seed", type=_whole, metavar="S", help="repeat a run (default: a new seed; 0 for audit)")
    add("--jobs", type=_positive, metavar="J", help="worker processes (default: one for each core)")
    _add_timeout(parser)
    add("--out", type=Path, metavar="DIR", help=out)


def _add_check(parser: _Parser) -> None:
    add = parser.add_argument
    add("statement", metavar="STATEMENT", help='a formula, such as "sqrt(x^2) = x"')
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--where", metavar="CONDITION", help='such as "x in R"; may be repeated', **repeated)
    add("--define", metavar="EQUATION", help='such as "f(n) = n^2"; may be repeated', **repeated)
    add("--at", metavar="POINT", help='one that must be tried, such as "n = 40"', **repeated)
    add("--syntax", choices=("plain", "latex"), help="latex, for LaTeX that has no backslash")
    add("--digits", type=_positive, metavar="D", help="digits of agreement required")
    add("--expect", choices=("holds", "refuted"), help="the expected outcome (default: holds)")
    add("--latex", action="store_true", help="print the proof in LaTeX, if one is found")
    _add_run_options(parser, "write a report there (default: none)")
    _add_budget(parser)
    parser.set_defaults(sizes=None, memory=None)


def _add_budget(parser: _Parser) -> None:
    parser.add_argument(
        "--budget", type=_duration, metavar="TIME", help="go further and further for 90s, 10m or 8h"
    )


def _add_latex(parser: _Parser) -> None:
    parser.add_argument(
        "--latex", action="store_true", help="also write a table and the proofs, as report.tex"
    )


def _add_report(parser: _Parser) -> None:
    parser.add_argument("report", type=Path, metavar="REPORT.json", help="or its folder")
    parser.add_argument("--out", type=Path, metavar="DIR", help="(default: beside it)")
    _add_latex(parser)


def _add_verify(parser: _Parser) -> None:
    parser.epilog = "Exit status: 1 if a certificate does not prove its claim."
    parser.add_argument("report", type=Path, metavar="REPORT.json", help="or its folder")


def _add_diff(parser: _Parser) -> None:
    parser.epilog = "Exit status: 1 on a regression: a worse verdict, or weaker evidence."
    parser.add_argument("old", type=Path, metavar="OLD", help="a report.json, or its folder")
    parser.add_argument("new", type=Path, metavar="NEW", help="likewise")


def _add_new(parser: _Parser) -> None:
    parser.add_argument("name", metavar="NAME", help="the file's name, with .py, .toml or neither")
    parser.add_argument("--toml", action="store_true", help="write formulas as text, not Python")


def _add_show(parser: _Parser) -> None:
    parser.add_argument("id", metavar="ID", help="the claim's id")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=_TARGETS)


def _add_replay(parser: _Parser) -> None:
    parser.epilog = _EXIT_STATUS
    add = parser.add_argument
    add(
        "report",
        nargs="?",
        metavar="REPORT",
        help="a report.json, or its folder (default: reports/latest)",
    )
    add("ids", nargs="*", metavar="ID", help="only these claims (default: all with a witness)")
    _add_claim_option(parser)
    add(
        "--target",
        action="append",
        default=[],
        help="where the claims are now, if not where the report says; may be repeated",
    )
    _add_timeout(parser)


def _add_coverage(parser: _Parser) -> None:
    parser.epilog = "Exit status: 1 if anything is missing or a claim cites an unknown label."
    parser.add_argument("paper", type=Path, metavar="PAPER.tex", help="the paper's main file")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=_TARGETS)


_COMMANDS = {
    "run": ("check claims and write a report", _add_run),
    "check": ("check one formula, given as text", _add_check),
    "audit": ("check the formulas of a paper in LaTeX, Markdown or a notebook", _add_audit),
    "new": ("write a claim file to start from", _add_new),
    "list": ("list claims", _add_selection),
    "show": ("show a claim: its statement, what would be checked, and its code", _add_show),
    "replay": ("check a report's witnesses again, from their stored exact values", _add_replay),
    "verify": ("check a report's proofs again, from their certificates", _add_verify),
    "report": ("write a stored run's pages again", _add_report),
    "diff": ("compare two runs", _add_diff),
    "coverage": ("list the statements and equations of a paper that have no claim", _add_coverage),
}


def _whole(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an integer") from None


def _positive(text: str) -> int:
    if (number := _whole(text)) < 1:
        raise argparse.ArgumentTypeError(f"must be 1 or more, not {text}")
    return number


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= _LONGEST_TIMEOUT:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return seconds


def _with_unit(text: str, units: dict[str, int], example: str) -> float:
    pieces = re.findall(r"(\d+\.?\d*|\.\d+)\s*([a-z]*)\s*", text.lower())
    readable = re.fullmatch(r"(\s*(\d+\.?\d*|\.\d+)\s*[a-z]*){1,3}\s*", text.lower()[:40])
    if not readable or any(unit not in units for _, unit in pieces) or len(text) > 40:
        raise argparse.ArgumentTypeError(f"cannot read {text!r}: write it as in {example}")
    if not 0 < (amount := sum(float(number) * units[unit] for number, unit in pieces)) < 2**60:
        raise argparse.ArgumentTypeError(f"{text} is out of range")
    return amount


def _duration(text: str) -> float:
    units = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
    return _with_unit(text, units, "90s, 10m or 1h30m")


def _bytes(text: str) -> int:
    units = {f"{x}{ending}": 1024**k for k, x in enumerate("mgt", 2) for ending in ("", "b", "ib")}
    return int(_with_unit(text, units, "500M or 4G"))


def _sizes(text: str) -> range:
    match = re.fullmatch(r"\s*(\d+)\s*(?:\.\.\s*(\d+)\s*)?", text)
    if match is None:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a size, 6, nor a range, 4..8")
    first, last = _whole(match[1]), _whole(match[2] or match[1])
    if first > last:
        raise argparse.ArgumentTypeError(f"{text} is empty: write the smaller size first")
    if last > _LARGEST_SIZE:
        raise argparse.ArgumentTypeError(f"sizes stop at {_LARGEST_SIZE:,}")
    return range(first, last + 1)


def _arithmetics(text: str) -> tuple[str, ...]:
    names = [name.strip().lower() for name in text.split(",")]
    for name in names:
        if name not in ARITHMETICS:
            raise argparse.ArgumentTypeError(
                f"unknown arithmetic {name!r}; choose from {', '.join(ARITHMETICS)}"
            )
    return tuple(name for name in ARITHMETICS if name in names)
