"""The search, beside the loops that a user would write."""

from __future__ import annotations

import shutil
import subprocess
import time
from collections.abc import Callable
from math import gcd, inf
from random import Random
from typing import Any

import numpy as np
from flint import fmpz

from conjcheck import check
from conjcheck.claims.text_claims import text_claim
from conjcheck.engine.exploration.record import Outcome
from conjcheck.engine.exploration.scanning import Scanner
from conjcheck.engine.exploration.screening import Screening
from conjcheck.engine.instance import Instance
from conjcheck.engine.tally import Tally
from conjcheck.search.points import Points

N = 10**6


def common_factor() -> bool:
    return all(gcd(n**5 + 5, (n + 1) ** 5 + 5) < 10**7 for n in range(1, N + 1))


def totient_and_sigma() -> bool:
    return all(fmpz(n).euler_phi() + fmpz(n).divisor_sigma(1) >= 2 * n for n in range(1, N + 1))


def fermat() -> bool:
    return all(pow(2, p - 1, p) == 1 for p in range(3, N + 1) if fmpz(p).is_prime())


def cubes() -> bool:
    total = 0
    for n in range(1, N + 1):
        total += n**3
        if total != (n * (n + 1) // 2) ** 2:
            return False
    return True


def rowland() -> bool:
    a = 7
    for n in range(2, N + 1):
        a += gcd(n, a)
        if a > 3 * n + 4:
            return False
    return True


#: Each is a claim, the loop in Python, and the loop in PARI/GP.
SCANS: dict[str, tuple[dict[str, Any], Callable[[], bool], str]] = {
    "gcd": (
        {"statement": "gcd(n^5+5, (n+1)^5+5) < 10^7", "where": "n >= 1"},
        common_factor,
        "for(n=1,N, if(gcd(n^5+5,(n+1)^5+5)>=10^7, error()))",
    ),
    "totient and sigma": (
        {"statement": "totient(n) + divisor_sigma(n) >= 2n", "where": "n >= 1"},
        totient_and_sigma,
        "for(n=1,N, if(eulerphi(n)+sigma(n)<2*n, error()))",
    ),
    "a modular power over primes": (
        {"statement": "2^(p-1) ≡ 1 (mod p)", "where": ["p prime", "p >= 3"]},
        fermat,
        "forprime(p=3,N, if(Mod(2,p)^(p-1)!=1, error()))",
    ),
    "a partial sum": (
        {"statement": "Sum(k^3, (k,1,n)) = (n(n+1)/2)^2", "where": "n >= 1"},
        cubes,
        "s=0; for(n=1,N, s+=n^3; if(s!=(n*(n+1)/2)^2, error()))",
    ),
    "a recurrence": (
        {"statement": "a(n) <= 3n + 4", "define": ["a(1) = 7", "a(n) = a(n-1) + gcd(n, a(n-1))"]},
        rowland,
        "a=7; for(n=2,N, a+=gcd(n,a); if(a>3*n+4, error()))",
    ),
}
INEQUALITY = {
    "statement": "a/(b+c) + b/(c+d) + c/(d+a) + d/(a+b) >= 2",
    "where": "a, b, c, d > 0",
}


def best_of_three(work: Callable[[], Any]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        assert work()
        times.append(time.perf_counter() - start)
    return min(times)


def _instance(table: dict[str, Any]) -> tuple[Instance, Points]:
    instance = Instance(text_claim({"id": "c", **table}, "", lambda key: 0), {}, Random(0))
    return instance, Points(instance.space, Random(0))


def scan(table: dict[str, Any]) -> bool:
    instance, points = _instance(table)
    scanner = Scanner(instance, points.box_of_all(), Tally(), inf)
    scanner.run(lambda point, fails: (Outcome.COSTLY, inf), 1)
    return "to 1,000,000" in (scanner.extent() or "")


def in_pari(loop: str) -> float | None:
    if not shutil.which("gp"):
        return None
    script = f"N={N}; t=getabstime(); {loop}; print(getabstime()-t)"
    runs = (
        subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True)
        for _ in range(3)
    )
    return min(int(run.stdout) for run in runs) / 1000


def by_hand() -> bool:
    a, b, c, d = np.random.default_rng(0).random((4, N))
    return bool((a / (b + c) + b / (c + d) + c / (d + a) + d / (a + b)).min() >= 2)


def screen() -> bool:
    screening = Screening(*_instance(INEQUALITY), Random(0), 1)
    with np.errstate(all="ignore"):
        screening.screen()
    return screening.screened >= N


def searching() -> None:
    for name, (table, loop, pari) in SCANS.items():
        ours, python, gp = best_of_three(lambda: scan(table)), best_of_three(loop), in_pari(pari)
        options = {key: table[key] for key in table if key != "statement"}
        whole = best_of_three(lambda: check(table["statement"], **options, seed=1))
        against = (
            "PARI/GP is absent, and skipped"
            if gp is None
            else f"PARI/GP {gp:.2f} s ({gp / ours:.1f}×)"
        )
        print(
            f"{name:<30}scan {ours:.3f} s, Python {python:.2f} s ({python / ours:.1f}×), "
            f"{against}; the whole check {whole:.2f} s",
            flush=True,
        )
    ours, plain = best_of_three(screen), best_of_three(by_hand)
    print(
        f"A million points: {ours:.3f} s, and {plain:.3f} s by hand ({ours / plain:.1f}× as long)"
    )
