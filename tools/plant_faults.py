"""Show that the paper's claims can fail: plant faults in the model and the claims, one at a time.

Exits 1 unless every claim is refuted under some fault, and every fault in the model is caught by
some claim or is listed in equivalent_faults.toml. `--verbose` also lists the faults in claims that
change no verdict.
"""

from __future__ import annotations

import multiprocessing
import sys
import time
import tomllib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import FrameType
from typing import Any

from pebble import ProcessExpired, ProcessPool

from conjcheck.claims.claim import Claim, declarations_of
from conjcheck.claims.registry import Registry
from conjcheck.engine.check import run_check
from conjcheck.engine.options import Options
from conjcheck.engine.plan import plan
from faults import Fault, Planter, faults_in

_OPTIONS = Options(seed=0, profile_name="quick", arithmetics=("modular",), points=1)
#: Some lines matter only once there is a third w, or a count of several limbs.
_LARGER = ((range(6, 8), "xxz."), (range(24, 25), "xxz.tsasm-counts"))
_SECONDS = 60
_EQUIVALENT = Path(__file__).with_name("equivalent_faults.toml")


@dataclass(frozen=True)
class Subject:
    """A claim that is expected to hold."""

    id: str
    module: str
    function: str
    has_N: bool
    seconds: float
    #: The modules and top-level names that checking it runs through.
    reaches: frozenset[tuple[str, str]]


def verdicts(claim: Claim, options: Options = _OPTIONS) -> set[str]:
    found: set[str] = set()
    for arithmetic, sizes in plan(claim, options).sizes.items():
        for size in sizes:
            if (check := run_check(claim, size, arithmetic, options).check) is not None:
                found.add(check.verdict)
            if "refuted" in found:
                return found
    return found


def survey() -> tuple[list[Subject], int]:
    """Check every claim as it stands, and see which code it runs."""
    claims = [entry.claim for entry in Registry(["xxz"]).entries.values()]
    subjects = []
    for claim in claims:
        if claim.expect == "refuted":
            continue
        reached: set[tuple[str, str]] = set()

        def record(frame: FrameType, event: str, _: Any) -> None:
            reached.add(
                (frame.f_globals.get("__name__", ""), frame.f_code.co_qualname.partition(".")[0])
            )

        for name, module in list(sys.modules.items()):
            for value in vars(module).values() if name.startswith("conjcheck.xxz") else ():
                getattr(value, "cache_clear", lambda: None)()
        started = time.monotonic()
        sys.settrace(record)
        found = verdicts(claim)
        sys.settrace(None)
        if not found <= {"passed", "proved"}:
            raise RuntimeError(f"{claim.id} does not pass even without a fault")
        body = claim.body
        seconds = time.monotonic() - started
        subjects.append(
            Subject(
                claim.id,
                body.__module__,
                body.__name__,
                "N" in claim.sizes,
                seconds,
                frozenset(reached),
            )
        )
    return subjects, len(claims) - len(subjects)


def try_fault(fault: Fault, subjects: Sequence[Subject], options: Options) -> tuple[str, str]:
    """In a fresh process: "refuted" or "crashed", and by which claim, or else "survived"."""
    sys.meta_path.insert(0, Planter(fault))
    outcome = ("survived", "")
    for subject in subjects:
        try:
            declared = declarations_of(import_module(subject.module))
        except Exception:
            return "crashed", subject.id
        (claim,) = (c for c in declared if isinstance(c, Claim) and c.id == subject.id)
        found = verdicts(claim, options)
        if "refuted" in found:
            return "refuted", subject.id
        if not found or not found <= {"passed", "proved"}:
            outcome = ("crashed", subject.id)
            break
    return outcome


def faults_under(package: str) -> list[Fault]:
    spec = find_spec("conjcheck")
    assert spec is not None and spec.origin is not None
    folder = Path(spec.origin).parent.parent.joinpath(*package.split("."))
    return [
        f for path in sorted(folder.glob("*.py")) for f in faults_in(f"{package}.{path.stem}", path)
    ]


def try_all(
    pool: ProcessPool, jobs: dict[Fault, list[Subject]], options: Options = _OPTIONS
) -> dict[Fault, tuple[str, str]]:
    futures = {
        fault: pool.schedule(try_fault, [fault, subjects, options], timeout=_SECONDS)
        for fault, subjects in jobs.items()
    }
    outcomes = {}
    for fault, future in futures.items():
        try:
            outcomes[fault] = future.result()
        except (TimeoutError, ProcessExpired):
            outcomes[fault] = ("ran out of time", "")
    return outcomes


def main(verbose: bool) -> int:
    context: Any = multiprocessing.get_context("forkserver")
    # Everything but the paper, which each process must import for itself.
    framework = ["algebra", "engine.check", "claims.registry", "arithmetic.sympy_polynomials"]
    context.set_forkserver_preload(
        [f"conjcheck.{name}" for name in framework] + ["conjcheck_strategies", "pebble"]
    )
    with ProcessPool(max_tasks=1, context=context) as pool:
        subjects, misprints = pool.schedule(survey).result()
        subjects.sort(key=lambda subject: subject.seconds)
        in_model = {
            fault: [
                s for s in subjects if not fault.owner or (fault.module, fault.owner) in s.reaches
            ]
            for fault in faults_under("conjcheck.xxz.model")
        }
        in_claims = {
            fault: own
            for fault in faults_under("conjcheck.xxz.claims")
            if (
                own := [
                    s for s in subjects if (s.module, s.function) == (fault.module, fault.owner)
                ]
            )
        }
        print(
            f"Planting {len(in_model)} faults in the model, and {len(in_claims)} in claims",
            flush=True,
        )
        model, claims = try_all(pool, in_model), try_all(pool, in_claims)
        for sizes, only in _LARGER:
            again = {
                fault: [s for s in in_model[fault] if s.has_N and s.id.startswith(only)]
                for fault, (outcome, _) in model.items()
                if outcome == "survived" and fault.key not in equivalent_faults()
            }
            model |= try_all(pool, again, replace(_OPTIONS, sizes=sizes))
        refuted = {
            id for outcome, id in (*model.values(), *claims.values()) if outcome == "refuted"
        }
        # A fault in the model stops at the first claim that it refutes. Give the others a turn.
        for subject in subjects:
            if subject.id not in refuted:
                jobs = {fault: [subject] for fault, some in in_model.items() if subject in some}
                refuted |= {
                    id for outcome, id in try_all(pool, jobs).values() if outcome == "refuted"
                }
    toothless = [subject.id for subject in subjects if subject.id not in refuted]
    print(
        f"Claims refuted by a fault: {len(refuted)} of {len(subjects)} "
        f"({misprints} more are misprints, refuted as they stand)"
    )
    for id in toothless:
        print(f"  NEVER REFUTED: {id}")
    uncaught = report_model(model)
    print("Faults in claims:", summary(Counter(outcome for outcome, _ in claims.values())))
    for fault, (outcome, _) in claims.items():
        if verbose and outcome == "survived":
            print(f"  survived, line {fault.line}: {fault.key}")
    return int(bool(toothless or uncaught))


def equivalent_faults() -> set[str]:
    groups = tomllib.loads(_EQUIVALENT.read_text(encoding="utf-8"))["equivalent"]
    return {key for group in groups for key in group["faults"]}


def report_model(outcomes: dict[Fault, tuple[str, str]]) -> int:
    equivalent = equivalent_faults()
    survivors = [fault for fault, (outcome, _) in outcomes.items() if outcome == "survived"]
    counts = Counter(
        "change no value" if outcome == "survived" and fault.key in equivalent else outcome
        for fault, (outcome, _) in outcomes.items()
    )
    print("Faults in the model:", summary(counts))
    problems = [f"NOT CAUGHT, line {f.line}: {f.key}" for f in survivors if f.key not in equivalent]
    problems += [f"STALE ENTRY: {key}" for key in sorted(equivalent - {f.key for f in survivors})]
    for problem in problems:
        print(f"  {problem}")
    return len(problems)


def summary(counts: Counter[str]) -> str:
    return f"{counts.total()} ({', '.join(f'{n} {name}' for name, n in counts.most_common())})"


if __name__ == "__main__":
    sys.exit(main("--verbose" in sys.argv[1:]))
