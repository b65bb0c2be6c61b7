"""Checking one claim from Python, as in a notebook."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from html import escape
from typing import Any

from conjcheck.arithmetic import ARITHMETICS
from conjcheck.claims.claim import CLAIM_ATTRIBUTE, Claim, checked_option
from conjcheck.engine.options import PROFILES, Options
from conjcheck.report import wording
from conjcheck.results import ClaimResult

_COLOURS = {"PASS": "#1a7f37", "FAIL": "#cf222e", "ERROR": "#cf222e", "UNDECIDED": "#9a6700"}


class Result:
    """What `check` found. It is true when the verdict is the expected one."""

    def __init__(self, result: ClaimResult, seed: int) -> None:
        self._result = result
        #: "proved", "passed", "refuted", "undecided" or "error".
        self.verdict: str = result.verdict
        #: One sentence on what was established, or on what went wrong.
        self.evidence = wording.evidence(result)
        #: None, or a dict as in report.json: "inputs", "left", "right", "certified" and more.
        self.witness: dict[str, Any] | None = (
            None if result.witness is None else asdict(result.witness)
        )
        self.seed = seed

    def __bool__(self) -> bool:
        return self._result.status == "PASS"

    def as_dict(self) -> dict[str, Any]:
        """The claim's entry in report.json."""
        return {**asdict(self._result), "status": self._result.status}

    def __repr__(self) -> str:
        rows = "".join(f"\n    {name}: {text}" for name, text in self._rows())
        return wording.printable(f"{self._result.status}: {self.verdict}. {self.evidence}{rows}")

    def _repr_html_(self) -> str:
        status = self._result.status
        rows = "".join(
            f'<tr><th>{name}</th><td style="text-align:left"><code>{escape(text)}</code></td></tr>'
            for name, text in self._rows()
        )
        return wording.printable(
            f'<div class="tex2jax_ignore" style="border-left:4px solid {_COLOURS[status]};'
            f'padding-left:.8em"><b>{status}: {self.verdict}.</b> {escape(self.evidence)}'
            f"<table>{rows}</table></div>"
        )

    def _rows(self) -> list[tuple[str, str]]:
        result = self._result
        rows = [("read as", result.read_as)] if result.read_as else [("claim", result.id)]
        rows += [("note", note) for note in result.notes]
        return rows + wording.refutation_rows(result)


def check(
    claim: Any,
    /,
    *,
    where: Any = (),
    define: str | Sequence[str] = (),
    at: Sequence[Mapping[str, Any]] = (),
    digits: int | None = None,
    syntax: str | None = None,
    profile: str = "default",
    sizes: int | range | None = None,
    arithmetic: str | Iterable[str] | None = None,
    points: int | None = None,
    seed: int | None = None,
) -> Result:
    """Check a formula, a SymPy relation, or a function with `@claim`, here and with no timeout.

    `where`, `define`, `at` and `digits` go with a formula or a relation.
    The rest are the options of `conjcheck run`.

    >>> check("sqrt(x^2) = x", where="x in R").witness["inputs"]
    {'x': '-1'}
    """
    from conjcheck.claims.loader import Origin
    from conjcheck.claims.registry import Entry
    from conjcheck.claims.text_claims import text_claim
    from conjcheck.running.run import check_here

    conditions = (
        list(where) if isinstance(where, list | tuple) else [where] * (where not in ("", None))
    )
    pairs = ("where", conditions), ("define", define), ("at", at), ("digits", digits)
    given = {key: x for key, x in (*pairs, ("syntax", syntax)) if x}
    if any(map(_is_sympy, [claim, *conditions])):
        made = _sympy_claim(claim, given)
    elif isinstance(claim, str):
        made = text_claim({"id": "formula", "statement": claim, **given}, "", lambda key: 0)
    elif hasattr(claim, CLAIM_ATTRIBUTE) and not given:
        made = getattr(claim, CLAIM_ATTRIBUTE)
    else:
        raise TypeError(
            "give a formula, a SymPy relation, or a function whose @claim holds its options"
        )
    names = arithmetic.split(",") if isinstance(arithmetic, str) else list(arithmetic or ())
    for name, known in [(profile, [*PROFILES]), *((name, [*ARITHMETICS]) for name in names)]:
        if name not in known:
            raise ValueError(f"{name!r} is not one of {', '.join(known)}")
    span = range(sizes, sizes + 1) if isinstance(sizes, int) else sizes
    if (points is not None and points < 1) or (span is not None and not span):
        raise ValueError("points must be 1 or more, and sizes must not be empty")
    options = Options(
        seed=secrets.randbelow(10**9) if seed is None else seed,
        profile_name=profile,
        sizes=span,
        arithmetics=tuple(names) or None,
        points=points,
    )
    return Result(check_here(Entry(made, Origin(made.id, "text")), options), options.seed)


def _is_sympy(value: Any) -> bool:
    """A bool is what `==` makes of SymPy's expressions."""
    return isinstance(value, bool) or any(
        x.__module__.startswith("sympy.") for x in type(value).__mro__
    )


def _sympy_claim(relation: Any, given: Mapping[str, Any]) -> Claim:
    from conjcheck.claims.text_claims import claim_of
    from conjcheck.formula.plain.reader import read
    from conjcheck.formula.sympy_reader import logical_tree, symbols_in

    # A condition that SymPy has made True follows from the assumptions.
    stated = [
        relation,
        *(x for x in given.get("where", ()) if not _is_sympy(x) or str(x) != "True"),
    ]
    statement, *where = (logical_tree(x) if _is_sympy(x) else x for x in stated)
    variables, assumed = symbols_in(*filter(_is_sympy, stated))
    define = given.get("define", ())
    reading = read(
        statement, [*assumed, *where], [define] if isinstance(define, str) else define, variables
    )
    options = dict(checked_option(key, given[key]) for key in ("at", "digits") if key in given)
    return claim_of(reading, "formula", "", "", 0, **options)
