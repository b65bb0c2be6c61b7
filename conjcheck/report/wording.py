"""The sentences that every form of the report shares."""

from __future__ import annotations

import json
import re
import shlex
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from itertools import pairwise
from typing import Any

from conjcheck.report import audit_wording
from conjcheck.results import (
    SIGN_CHANGE,
    TEXT_PREFIX,
    URGENCY,
    Check,
    ClaimResult,
    Report,
    Skip,
    Witness,
)

BOUND_ASSUMES = (
    "A chance of a false pass is a Schwartz-Zippel bound for the sizes checked and not proved. It "
    "rests on degree bounds derived from the computation, and assumes that the points and primes "
    "are uniform and that the first point took the same branches as a generic one."
)

_FRACTION = r"[0-9]+(?:/[1-9][0-9]*)?"
_EXACT = re.compile(rf"(-?{_FRACTION}(?=$|[+-]))?(?:([+-]?{_FRACTION})\*I)?")
_LONG_NUMBER, _SHORT_DECIMAL = 8, 10

# Control characters, lone surrogates and non-characters: XML forbids them, and terminals obey them.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def abridged(text: str, longest: int = 160) -> str:
    if len(text) <= longest:
        return text
    return f"{text[: longest // 2]}…{text[-40:]} ({len(text):,} characters)"


def with_decimal(text: str) -> str:
    """An exact number, with its first digits beside it if they are hard to see."""
    match = _EXACT.fullmatch(text)
    if match is None or len(text) < _LONG_NUMBER or ("/" not in text and text == abridged(text)):
        return abridged(text)
    with localcontext(prec=_SHORT_DECIMAL, Emax=MAX_EMAX, Emin=MIN_EMIN):
        real, imag = (
            part
            and f"{Decimal(part.partition('/')[0]) / Decimal(part.partition('/')[2] or 1):{sign}g}"
            for part, sign in zip(match.groups(), ("", "+" * bool(match[1])), strict=True)
        )
    return f"{abridged(text)} ≈ {real or ''}{f'{imag}*I' if imag else ''}"


def sizes_text(name: str | None, sizes: Sequence[int]) -> str:
    if len(sizes) > 2 and all(b == a + 1 for a, b in pairwise(sizes)):
        return f"{sizes[0]} ≤ {name} ≤ {sizes[-1]}"
    return f"{name} = {', '.join(map(str, sizes))}"


def attention_first(report: Report) -> list[ClaimResult]:
    return sorted(report.claims, key=lambda claim: URGENCY.index(claim.status))


def in_reading_order(claims: Iterable[ClaimResult]) -> list[ClaimResult]:
    """By the numbers in their sources, such as Lemma 2.4, and otherwise as they were defined."""

    def numbers(claim: ClaimResult) -> tuple[bool, list[int]]:
        match = re.search(r"\b\d{1,9}(\.\d{1,9})*\b", claim.source or "")
        return not match, [int(part) for part in match[0].split(".")] if match else []

    return sorted(claims, key=numbers)


def headline(report: Report) -> str:
    if report.paper is not None:
        return audit_wording.headline(report)
    expected = sum(claim.status == "PASS" for claim in report.claims)
    verdicts = Counter(
        "refuted as expected" if c.verdict == c.expected == "refuted" else c.verdict
        for c in report.claims
    )
    order = ("proved", "passed", "refuted as expected", "refuted", "undecided", "error")
    parts = ", ".join(f"{verdicts[name]} {name}" for name in order if verdicts[name])
    stopped = "" if report.complete else "; incomplete, as the run was stopped"
    return f"{expected} of {counted(len(report.claims), 'claim')} as expected ({parts}){stopped}"


def _is_only_sampled(claim: ClaimResult, sizes: list[int]) -> bool:
    """Whether one of these sizes had too many cases, such as graphs, for all to be tried."""
    return any(check.size in sizes and not check.exhaustive for check in claim.checks)


def evidence(claim: ClaimResult) -> str:
    """What was established, in one sentence."""
    found, name = claim.evidence, claim.size_name
    if claim.reason:
        return "; ".join([abridged(claim.reason, 600), *found.remarks])
    if claim.witness is not None:
        size = claim.witness.size
        inputs = _inputs_text(claim.witness) if size is None else f"{name} = {size}"
        parts = ["counterexample" + (f" at {inputs}" if 0 < len(inputs) < 60 else "")]
        parts[0] = parts[0] if inputs else "the statement is false"
        if claim.witness.component.startswith("coefficient of ") and claim.read_as:
            parts[0] = f"the {claim.witness.component} differs"
        if claim.witness.component == SIGN_CHANGE:
            ends = "".join(f"{x} = {value}" for x, value in claim.witness.context.items())
            parts[0] = f"the sides are equal between {_inputs_text(claim.witness)} and {ends}"
        parts[0] += ": a side has no value" if claim.witness.lacks_a_value else ""
        parts[0] += "" if claim.witness.certified else " (not certified)"
        if claim.expected == "refuted":
            parts[0] += ", as expected"
        if found.sizes:
            none = "none found" if _is_only_sampled(claim, found.sizes) else "none"
            parts.append(f"{none} at {sizes_text(name, found.sizes)}")
        return _sentence(parts)
    parts = []
    symbolic = any(
        c.arithmetic in ("sympy", "flint") and c.verdict == "proved" for c in claim.checks
    )
    extent = f" {found.extent}" if found.extent else ""
    if claim.proof is not None:
        parts.append(
            " ".join(filter(None, ["proved", claim.proof.scope, "by", claim.proof.method]))
        )
    elif found.proved_sizes:
        parts.append(f"proved for {sizes_text(name, found.proved_sizes)}")
    elif claim.verdict == "proved":
        how = "symbolically" if symbolic else "by evaluating every case"
        parts.append(f"proved {how}{extent and ','}{extent}")
    if sampled := [size for size in found.sizes if size not in found.proved_sizes]:
        unbroken = found.proved_sizes and found.sizes == [*range(found.sizes[0], sampled[-1] + 1)]
        span = f"to {name} = {sampled[-1]}" if unbroken else f"for {sizes_text(name, sampled)}"
        among = " among the cases sampled" if _is_only_sampled(claim, sampled) else ""
        parts.append(f"no counterexample{among} {span}")
    elif not parts:
        where = f"at {counted(found.points, 'point')}" if found.points > 1 else "in one evaluation"
        parts.append(
            f"no counterexample {where}"
            if not extent or found.points > 1
            else f"no counterexample{extent}"
        )
        parts += (
            [extent.strip() if "tried" in extent else f"it holds{extent}"]
            if extent and found.points > 1
            else []
        )
    if claim.verdict == "passed" and not found.sizes:
        if found.digits is not None:
            parts.append(f"the sides agree to {found.digits} digits or more")
        if found.unresolved:
            parts.append(f"{counted(found.unresolved, 'point')} took too much work or precision")
    parts += found.remarks
    if found.poles:
        others = " and perhaps at other isolated poles" if found.rejected > len(found.poles) else ""
        points = (f"({point})" if ", " in point else point for point in found.poles)
        parts.append(f"undefined at {abridged(', '.join(points))}{others}")
    elif found.rejected and claim.verdict == "passed" and not found.sizes:
        parts.append(f"undefined at {counted(found.rejected, 'other point')}")
    if found.excluded and not found.sizes:
        parts.append(f"{counted(found.excluded, 'case')} left out by assume()")
    if found.doubt and claim.verdict == "passed" and not found.proved_sizes:
        parts.append(found.doubt)
    if found.false_pass_bound is not None:
        parts.append(f"chance of a false pass below {found.false_pass_bound:.0e}")
    if claim.frontier is not None:
        parts.append(f"the frontier is {name} = {claim.frontier}")
    if unfinished := sum(check.verdict == "undecided" for check in claim.checks):
        parts.append(f"{counted(unfinished, 'check')} undecided")
    if claim.expected == "refuted":
        parts.append("a counterexample was expected")
    return _sentence(parts)


def check_text(check: Check) -> str:
    parts = [counted(check.points, "point")] if check.points else []
    if check.verdict == "proved" and check.points == 1:
        parts = [counted(check.comparisons, "comparison")]
    if check.edge_points:
        parts.append(counted(check.edge_points, "edge case"))
    if check.rejected:
        parts.append(f"{check.rejected} rejected")
    if check.excluded:
        parts.append(f"{check.excluded} left out")
    if check.unresolved:
        parts.append(f"{check.unresolved} unresolved")
    if check.cases > 1:
        parts.append(f"{'all' if check.exhaustive else 'a sample of'} {check.cases:,} cases")
    if check.digits is not None:
        parts.append(f"{check.digits} digits")
    if check.false_pass_bound is not None:
        parts.append(f"false pass < {check.false_pass_bound:.0e}")
    parts += check.remarks
    return ", ".join([*parts, check.reason] if check.reason else parts)


def skip_text(claim: ClaimResult, skip: Skip) -> str:
    where = f" at {sizes_text(claim.size_name, skip.sizes)}" if skip.sizes else ""
    return f"{skip.arithmetic}{where}: {skip.reason}"


def refutation_rows(claim: ClaimResult) -> list[tuple[str, str]]:
    sizes = claim.evidence.sizes
    holds_at = sizes_text(claim.size_name, sizes) if sizes else ""
    return witness_rows(claim.witness, holds_at) if claim.witness else []


def witness_rows(witness: Witness, holds_at: str = "") -> list[tuple[str, str]]:
    context = "".join(f", {name} = {abridged(value)}" for name, value in witness.context.items())
    rows = [
        ("inputs", _inputs_text(witness)),
        ("modulo", witness.modulus[0] if witness.modulus else ""),
        (
            "relation",
            abridged(witness.relation) + (witness.place and f" at {witness.place}") + context,
        ),
        ("code", abridged(witness.code or "", 400)),
        ("component", abridged(witness.component)),
        ("left", with_decimal(witness.left)),
        ("right", with_decimal(witness.right)),
        ("holds at", holds_at),
        ("hint", witness.hint or ""),
        ("certified", "yes" if witness.certified else f"not certified: {witness.doubt}"),
    ]
    return [(name, text) for name, text in rows if text]


def repeat_command(report: Report, claim: ClaimResult) -> str:
    targets = [f"./{name}" if name.startswith("-") else name for name in report.targets]
    words = ["conjcheck", "run", *targets, "--claim", claim.id, "--seed", str(report.seed)]
    with suppress(ValueError, KeyError, TypeError):
        given = json.loads(claim.origin.removeprefix(TEXT_PREFIX))
        options = [f"--where={text}" for text in given.get("where", ())]
        options += [f"--define={text}" for text in given.get("define", ())]
        options += [
            f"--at={', '.join(f'{k} = {x}' for k, x in at.items())}" for at in given.get("at", ())
        ]
        options += [
            f"--{name}={given[name]}" for name in ("expect", "digits", "syntax") if name in given
        ]
        words[1:-2] = ["check", given["statement"], *options]
    for name in ("profile", "sizes", "arithmetic", "points"):
        if (value := report.options.get(name)) not in (None, "default"):
            words += [f"--{name}", str(value)]
    return command_line(words)


def command_line(words: Sequence[str]) -> str:
    """For this system's shell. Windows' shells take ^, < and | literally within double quotes."""
    if sys.platform != "win32":
        return shlex.join(words)
    escaped = (re.sub(r'(\\*)("|$)', lambda m: m[1] * 2 + m[2] * 2, word) for word in words)
    pairs = zip(words, escaped, strict=True)
    return " ".join(x if re.fullmatch(r"[\w.:/\\+-]+", x) else f'"{inner}"' for x, inner in pairs)


def _inputs_text(witness: Witness) -> str:
    formal = re.findall(r"of (.*)\^", witness.component) if witness.arithmetic == "series" else []
    pairs = (pair for pair in witness.inputs.items() if pair[0] not in formal)
    return ", ".join(f"{name} = {_input_text(value)}" for name, value in pairs)


def _input_text(value: Any) -> str:
    if isinstance(value, list):
        return f"({', '.join(map(_input_text, value))})"
    return abridged(str(value))


def _sentence(parts: Sequence[str]) -> str:
    text = "; ".join(parts)
    return f"{text[0].upper()}{text[1:]}."
