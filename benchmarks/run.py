"""Speed against baselines, and reach. Arguments choose among the suites at the end."""

from __future__ import annotations

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import mpmath
import sympy
from flint import fmpq

import baselines
from conjcheck import Generic, Relations, check, claim, equal
from conjcheck.arithmetic.flint_polynomials import FlintField
from conjcheck.arithmetic.floating_field import FloatingField
from conjcheck.arithmetic.gaussian import parts
from conjcheck.arithmetic.number import Number
from conjcheck.arithmetic.prime_field import PrimeField, random_modulus
from conjcheck.arithmetic.rational import random_complex
from conjcheck.xxz import Psi, tsasm_count
from first_run import first_run
from proving import proving
from searching import searching

_POINTS = 20_000
_EXAMPLES = 1000
_SMALL_CLAIM = 'claim("c{0}", x=Generic())(lambda x: equal((x + {0}) * x, x * x + {0} * x))\n'
#: Ten displays, of which six hold.
_SECTION = r"""
\section{Sums} For $n \ge 1$ we have \[ \sum_{k=0}^n \binom{n}{k} @^k = (@ + 1)^n. \]
Put \[ f(x) := x^2 + @x. \] Then \[ f(x + 1) - f(x) = (x + 1)^2 - x^2 + @ = 2x + 1 + @. \]
For $a > 0$, \[ \int_0^\infty e^{-@ax} \, dx = \frac{1}{@a}. \] The curve \[ x^2 + @y^3 = xy + 1 \]
has genus \[ g(C) = 1. \] Also \[ \sum_{k=1}^\infty \frac{@}{k(k+1)} = @ \]
and \[ \lim_{x \to 0} \frac{\sin @x}{x} = @. \] For $x, y > 0$, \[ x^2 + @y^2 \ge 2xy. \]
Its rank is \[ r \le @. \]
"""


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def compare(name: str, baseline: float, ours: float, target: int) -> None:
    print(
        f"{name:<44}{baseline:>11.5f} s{ours:>11.5f} s"
        f"{baseline / ours:>9,.0f}×  (target {target:,}×)",
        flush=True,
    )


def psi_in(field: Any, raws: list[Any]) -> list[Any]:
    *z, q, beta = (Number(field, raw) for raw in raws)
    return [component for _, component in Psi(z, q, beta).items()]


@claim("trivial", x=Generic(), y=Generic())
def trivial(x: Any, y: Any) -> Relations:
    yield equal((x + y) * (x - y), x * x - y * y)


def ratios() -> None:
    random = Random(0)
    point = [random_complex(random) for _ in range(10)]
    with mpmath.workdps(60):
        *z, q, beta = (
            mpmath.mpc(*(mpmath.mpf(int(x.p)) / int(x.q) for x in parts(p))) for p in point
        )
        plain, expected = timed(lambda: baselines.psi_by_all_residues(z, q, beta))
        floating = FloatingField(256)
        ours, found = timed(lambda: psi_in(floating, [floating.unknown(x) for x in point]), 5)
        assert all(
            abs(mpmath.mp.make_mpc(x.raw[0]) / y - 1) < 1e-50
            for x, y in zip(found[::-1], expected, strict=True)
        )
    compare("Ψ_8 at 60 digits, mpmath", plain, ours, 100)
    prime = PrimeField(*random_modulus(128, random))
    raws = [prime.constant(fmpq(random.getrandbits(126))) for _ in point]
    compare("Ψ_8, modular", plain, timed(lambda: psi_in(prime, raws), 20)[0], 2000)

    *z, q, beta = sympy.symbols("z1:5 q beta")
    plain, _ = timed(lambda: baselines.psi_by_all_residues(z, q, beta, baselines.cancelled))
    flint = FlintField("abcdef")
    compare(
        "Ψ_4 symbolically, flint", plain, timed(lambda: psi_in(flint, flint.unknowns()), 5)[0], 40
    )

    plain, _ = timed(lambda: baselines.bare_hypothesis_test(_EXAMPLES))
    ours, result = timed(lambda: check(trivial, arithmetic="rational", points=_POINTS), 2)
    assert result.verdict == "passed"
    compare("One rational point of a trivial identity", plain / _EXAMPLES, ours / _POINTS, 30)

    plain, expected = timed(lambda: baselines.tsasm_count_on_a_dict(24))
    ours, count = timed(lambda: tsasm_count(24), 2)
    assert count == expected
    compare("TSASM count at N = 24", plain, ours, 10)


def command(folder: str, words: str) -> float:
    line = [sys.executable, "-m", "conjcheck", *words.split()]
    return timed(lambda: subprocess.run(line, cwd=folder, check=True, stdout=subprocess.DEVNULL))[0]


def scaling() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print(f"conjcheck --help: {min(command(folder, '--help') for _ in range(5)):.2f} s")
        print(f"quick profile: {command(folder, 'run xxz --profile quick'):.1f} s", flush=True)
        one, two = (command(folder, f"run xxz --seed 1 --jobs {jobs}") for jobs in (1, 2))
        print(
            f"default profile: {two:.0f} s on two workers, {one / two:.2f}× as fast as on one",
            flush=True,
        )
        seconds = []
        for count in (500, 5000):
            claims = "".join(map(_SMALL_CLAIM.format, range(count)))
            Path(folder, "many.py").write_text(f"from conjcheck import *\n{claims}")
            seconds.append(command(folder, "run many.py --profile quick"))
        few, many = seconds
        print(f"5,000 small claims: {many:.0f} s, {many / few:.1f}× the time of 500")


def auditing() -> None:
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (200, 2000):
            sections = (_SECTION.replace("@", str(2 + k % 19)) for k in range(count // 10))
            text = f"\\begin{{document}}{''.join(sections)}\\end{{document}}"
            Path(folder, "paper.tex").write_text(text)
            seconds.append(command(folder, "audit paper.tex --no-cache"))
    short, long = seconds
    print(f"An audit of 200 displays: {short:.0f} s, and of 2,000 {long / short:.1f}× as long")


def auditing_again() -> None:
    text = "".join(_SECTION.replace("@", str(k)) for k in range(2, 22))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "paper.tex").write_text(text)
        first = command(folder, "audit paper.tex")
        Path(folder, "paper.tex").write_text("\n" + text.replace("=", "= 0 +", 1))
        second = command(folder, "audit paper.tex")
    print(f"After one edit, an audit takes {second / first:.2f} of the first one's {first:.0f} s")


def reach() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for id, size, arithmetic in (
            ("y-equals-overlap", 20, "modular"),
            ("exchange", 14, "modular"),
            ("exchange", 5, "flint"),
            ("main-theorem", 12, "flint"),
            ("main-theorem", 14, "modular"),
        ):
            words = f"run xxz --claim xxz.{id} --sizes {size} --arithmetic {arithmetic} --points 1"
            print(
                f"xxz.{id} at N = {size}, {arithmetic}: {command(folder, words):.1f} s", flush=True
            )
    code = "from conjcheck.xxz import tsasm_count; tsasm_count(28)"
    seconds, _ = timed(lambda: subprocess.run([sys.executable, "-c", code], check=True))
    print(f"tsasm_count(28): {seconds:.1f} s")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(
        f"The largest process took {peak / (2**30 if sys.platform == 'darwin' else 2**20):.1f} GB"
    )


if __name__ == "__main__":
    suites = {
        "ratios": ratios,
        "searching": searching,
        "proving": proving,
        "first-run": first_run,
        "scaling": scaling,
        "reach": reach,
        "auditing": auditing,
        "auditing-again": auditing_again,
    }
    for name in sys.argv[1:] or suites:
        suites[name]()
