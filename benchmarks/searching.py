"""The search, beside the loops that a user would write."""

from __future__ import annotations

import shutil
import subprocess
import time
from collections.abc import Callable
from math import gcd, inf, isqrt
from random import Random
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz

from conjcheck.claims.text_claims import text_claim
from conjcheck.engine.exploration.record import Outcome
from conjcheck.engine.exploration.scanning import Scanner
from conjcheck.engine.exploration.screening import Screening
from conjcheck.engine.instance import Instance
from conjcheck.engine.tally import Tally
from conjcheck.search.points import Points

N = 10**6
#: Where the scans of large numbers end.
PISOT, PARITIES, KUREPA = 10_000, 100_000, 20_000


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


def goldbach() -> bool:
    is_prime = bytearray([1]) * (N + 1)
    is_prime[:2] = b"\0\0"
    for p in range(2, isqrt(N) + 1):
        if is_prime[p]:
            is_prime[p * p :: p] = bytes(len(range(p * p, N + 1, p)))
    primes = [p for p in range(N + 1) if is_prime[p]]
    return all(any(is_prime[n - p] for p in primes) for n in range(4, N + 1, 2))


def pisot() -> bool:
    a = [fmpz(8), fmpz(55)]
    for n in range(2, PISOT + 1):
        a.append(a[-1] ** 2 // a[-2] + 1)
        if n >= 4 and a[-1] != 6 * a[-2] + 7 * a[-3] - 5 * a[-4] - 6 * a[-5]:
            return False
    return True


def parities() -> bool:
    power, total = fmpz(1), 0
    for n in range(1, PARITIES + 1):
        power *= 3
        total += 1 if (power >> n) & 1 else -1
        if n > 2 and total <= 0:
            return False
    return True


def kurepa() -> bool:
    factorial, total = fmpz(1), fmpz(0)
    for n in range(1, KUREPA + 1):
        total += factorial
        factorial *= n
        if n > 2 and total % n == 0:
            return False
    return True


class Task(NamedTuple):
    claim: dict[str, Any]
    in_python: Callable[[], bool]
    in_pari: str
    #: The last integer that is gone through.
    end: int = N


SCANS = {
    "gcd": Task(
        {"statement": "gcd(n^5+5, (n+1)^5+5) < 10^7", "where": ["n >= 1"]},
        common_factor,
        "for(n=1,N, if(gcd(n^5+5,(n+1)^5+5)>=10^7, error()))",
    ),
    "totient and sigma": Task(
        {"statement": "totient(n) + divisor_sigma(n) >= 2n", "where": ["n >= 1"]},
        totient_and_sigma,
        "for(n=1,N, if(eulerphi(n)+sigma(n)<2*n, error()))",
    ),
    "a modular power over primes": Task(
        {"statement": "2^(n-1) ≡ 1 (mod n)", "where": ["n prime", "n >= 3"]},
        fermat,
        "forprime(p=3,N, if(Mod(2,p)^(p-1)!=1, error()))",
    ),
    "a partial sum": Task(
        {"statement": "Sum(k^3, (k,1,n)) = (n(n+1)/2)^2", "where": ["n >= 1"]},
        cubes,
        "s=0; for(n=1,N, s+=n^3; if(s!=(n*(n+1)/2)^2, error()))",
    ),
    "a recurrence": Task(
        {
            "statement": "a(n) <= 3n + 4",
            "where": ["n >= 1"],
            "define": ["a(1) = 7", "a(n) = a(n-1) + gcd(n, a(n-1))"],
        },
        rowland,
        "a=7; for(n=2,N, a+=gcd(n,a); if(a>3*n+4, error()))",
    ),
    "Goldbach's conjecture": Task(
        {"statement": "exists p prime, q prime: n = p + q", "where": ["n even", "n >= 4"]},
        goldbach,
        "forstep(n=4,N,2, f=0; forprime(p=2,n, if(isprime(n-p), f=1; break)); if(!f, error()))",
    ),
    "a Pisot sequence": Task(
        {
            "statement": "a(n) = 6a(n-1) + 7a(n-2) - 5a(n-3) - 6a(n-4)",
            "where": ["n >= 4"],
            "define": ["a(0) = 8", "a(1) = 55", "a(n) = floor(a(n-1)^2/a(n-2) + 1)"],
        },
        pisot,
        "a=8; b=55; c=379; d=2612; "
        "for(n=4,N, e=d^2\\c+1; if(e!=6*d+7*c-5*b-6*a, error()); a=b; b=c; c=d; d=e)",
        PISOT,
    ),
    "parities of (3/2)^k": Task(
        {
            "statement": "a(n) > 0",
            "where": ["n >= 3"],
            "define": ["a(n) = -Sum((-1)^floor((3/2)^k), (k,1,n))"],
        },
        parities,
        "t=1; s=0; for(n=1,N, t*=3; s+=2*bittest(t,n)-1; if(n>2 && s<=0, error()))",
        PARITIES,
    ),
    "Kurepa's left factorial": Task(
        {
            "statement": "Mod(a(n), n) != 0",
            "where": ["n >= 3"],
            "define": ["a(n) = Sum(k!, (k,0,n-1))"],
        },
        kurepa,
        "f=1; s=0; for(n=1,N, s+=f; f*=n; if(n>2 && s%n==0, error()))",
        KUREPA,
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


def scan(task: Task) -> bool:
    bounded = task.claim | {"where": [*task.claim["where"], f"n <= {task.end}"]}
    instance, points = _instance(bounded)
    scanner = Scanner(instance, points.box_of_all(), Tally(), inf)
    scanner.run(lambda point, fails: (Outcome.AGREED, 0), 1)
    return scanner.is_complete and scanner.held > task.end // 20


def in_pari(task: Task) -> float | None:
    if not shutil.which("gp"):
        return None
    script = f"N={task.end}; T=getabstime(); {task.in_pari}; print(getabstime()-T)"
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
    for name, task in SCANS.items():
        ours, python = best_of_three(lambda: scan(task)), best_of_three(task.in_python)
        gp = in_pari(task)
        against = (
            "PARI/GP is absent, and skipped"
            if gp is None
            else f"PARI/GP {gp:.2f} s ({gp / ours:.1f}×)"
        )
        print(
            f"{name:<30}scan {ours:.3f} s, Python {python:.2f} s ({python / ours:.1f}×), {against}",
            flush=True,
        )
    ours, plain = best_of_three(screen), best_of_three(by_hand)
    print(
        f"A million points: {ours:.3f} s, and {plain:.3f} s by hand ({ours / plain:.1f}× as long)"
    )
