"""Proofs of sums, beside Maxima's Zeilberger and SymPy's summation, by count and by time.

Maxima counts as settling a claim if the right side satisfies the recurrence that it finds, and the
first values agree. SymPy does if its closed form minus the right side simplifies to 0.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

from conjcheck.proofs import checker, finders

_TIME_LIMIT, _WORK = 20, 1.4e6


class Identity(NamedTuple):
    """For all n >= 0, the sum of the term over k from 0 to `last` is said to be `value`."""

    term: str
    last: str
    value: str
    is_true: bool = True


IDENTITIES = [
    Identity("k*factorial(k)", "n", "factorial(n + 1) - 1"),
    Identity("k^2*3^k", "n", "3*(3^n*(n^2 - n + 1) - 1)/2"),
    Identity("binomial(n, k)*x^k", "n", "(1 + x)^n"),
    Identity("binomial(n, k)^2", "n", "binomial(2*n, n)"),
    Identity("k*binomial(n, k)^2", "n", "n*binomial(2*n, n)/2"),
    Identity("binomial(a, k)*binomial(b, n - k)", "n", "binomial(a + b, n)"),
    Identity("binomial(n, k)/(k + 1)", "n", "(2^(n + 1) - 1)/(n + 1)"),
    Identity("binomial(2*n + 1, k)", "n", "4^n"),
    Identity("binomial(n + k, k)/2^k", "n", "2^n"),
    Identity("binomial(2*k, k)*binomial(2*n - 2*k, n - k)", "n", "4^n"),
    Identity("(-1)^k*binomial(2*n, k)^2", "2*n", "(-1)^n*binomial(2*n, n)"),
    Identity("(-1)^k*binomial(2*n, k)^3", "2*n", "(-1)^n*factorial(3*n)/factorial(n)^3"),
    Identity("binomial(n, k)^2*binomial(3*n + k, 2*n)", "n", "binomial(3*n, n)^2"),
    Identity("(-1)^k/binomial(n, k)", "n", "(1 + (-1)^n)*(n + 1)/(n + 2)"),
    Identity("(-1)^k*binomial(n, k)", "n", "0", is_true=False),
    Identity("(-1)^k*binomial(n, k)*binomial(k, 12)", "n", "0", is_true=False),
    Identity("binomial(2*n, k)", "n", "4^n", is_true=False),
    Identity("binomial(n, k)/(k + 1)", "n", "2^n/(n + 1)", is_true=False),
]

_MAXIMA = """display2d: false$ load(zeilberger)$ start: elapsed_run_time()$
c: Zeilberger({term}, k, n)[1][2]$
rest: sum(c[j]*subst(n + j - 1, n, {value}), j, 1, length(c))$
first_values: makelist(ratsimp(sum({term}, k, 0, {last}) - ({value})), n, 0, length(c) - 2)$
print("RESULT", is(radcan(minfactorial(makefact(rest))) = 0 and every(lambda([x], x = 0), first_values)), elapsed_run_time() - start)$
"""  # noqa: E501
_SYMPY = """
import time, sympy
names = {{x: sympy.Symbol(x, integer=True, nonnegative=True) for x in "nk"}}
term, last, value = (sympy.sympify(x, names) for x in {parts!r})
start = time.process_time()
rest = sympy.simplify(sympy.summation(term, (names["k"], 0, last)) - value)
print("RESULT", rest == 0, time.process_time() - start)
"""


def ours(identity: Identity) -> tuple[bool, float]:
    statement = f"Sum({identity.term}, (k, 0, {identity.last})) = {identity.value}"
    problem = checker.Problem.of(f"{statement}  where n in Z, n >= 0, a in C, b in C, x in C")
    start = time.process_time()
    return finders.find(problem, _WORK).certificate is not None, time.process_time() - start


def in_maxima(identity: Identity) -> tuple[bool, float]:
    return _outcome(["maxima", "--very-quiet"], _MAXIMA.format(**identity._asdict()))


def in_sympy(identity: Identity) -> tuple[bool, float]:
    return _outcome([sys.executable], _SYMPY.format(parts=identity[:3]))


def _outcome(command: list[str], script: str) -> tuple[bool, float]:
    """Whether it accepts, and the seconds that it took once it had loaded."""
    try:
        run = subprocess.run(
            command, input=script, capture_output=True, text=True, timeout=_TIME_LIMIT
        )
    except subprocess.TimeoutExpired:
        return False, _TIME_LIMIT
    words = run.stdout.rpartition("RESULT")[2].split() if "RESULT" in run.stdout else ["", "0"]
    return words[0].lower() == "true", float(words[1])


def proving() -> None:
    provers: dict[str, Callable[[Identity], tuple[bool, float]]] = {"conjcheck": ours}
    provers["SymPy"] = in_sympy
    if shutil.which("maxima"):
        provers["Maxima"] = in_maxima
    else:
        print("Maxima is absent, and skipped")
    for name, prover in provers.items():
        results = [(identity.is_true, *prover(identity)) for identity in IDENTITIES]
        seconds = [spent for is_true, is_accepted, spent in results if is_true and is_accepted]
        true = sum(identity.is_true for identity in IDENTITIES)
        false = len(IDENTITIES) - true
        fooled = sum(is_accepted and not is_true for is_true, is_accepted, _ in results)
        print(
            f"{name:<10} settles {len(seconds)} of {true}, in a median of "
            f"{median(seconds or [0]):.2f} s, and accepts {fooled} of {false} false ones",
            flush=True,
        )
