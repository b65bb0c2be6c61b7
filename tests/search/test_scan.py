"""The cheap tier is certain or unsure, and never wrong."""

import re
from random import Random

import numpy as np
import pytest
from flint import fmpq

from conjcheck import Integer, Prime, Real, at_most, check, claim, congruent, holds
from conjcheck.arithmetic.ball_field import Effort, with_enough_precision
from conjcheck.arithmetic.values import Unresolved
from conjcheck.formula.plain.reader import read
from conjcheck.formula.tree import Scope
from conjcheck.functions import harmonic
from conjcheck.search.cheap.columns import Columns, Workshop

DEFINE = [
    "a(0) = 1",
    "a(1) = 3",
    "a(n) = Piecewise((a(n-1) + 2a(n-2), n odd), (a(floor(n/2)) - n, True))",
]
SIDES = """
n^3 - 7m*n; (n+m)^9; 2^n; (-1)^n*m; m^-2; n/m; floor(n/m); ceiling(n/7 + 1/3); Mod(n^n, m); Mod(3^n, m^13 + 1)
gcd(n^2+1, n^3+5); gcd(n, m); lcm(n, m); totient(n); divisor_sigma(n*m); mobius(n); primepi(n); primeomega(n)
divisor_count(n); primenu(m); isprime(n); Sum(k^11, (k,1,n)); Sum(1/k, (k,1,n)); Product(k+1, (k,1,m)); n!
Sum(m*k, (k,m,n)); Sum(d^2, d | n); Sum(p, p <= n, p prime); Max(n, m) - |m - 3|; a(|n|); sqrt(n); log(n); n^(1/3)
floor(sqrt(n)); binomial(n, m); Piecewise((n, m | n), (1/n, n > 3)); exp(n/9); 10^19 + n; 10^19 + m; 0; 1
"""
SIDES = [side.strip() for line in SIDES.strip().splitlines() for side in line.split(";")]
FORMS = [
    "{} = {}",
    "{} < {}",
    "{} >= {}",
    "({}) ≡ ({}) (mod m + 1)",
    "({}) | ({})",
    "({}) prime or ({}) odd",
]


@pytest.mark.parametrize("seed", range(6))
def test_columns_agree_with_the_tree(seed):
    random = Random(seed)
    points = [(random.randint(-2, 45), random.randint(-3, 20)) for _ in range(30)]
    for left in SIDES:
        right = random.choice([left, f"{left} + 1", *random.sample(SIDES, 3)])
        node = read(random.choice(FORMS).format(left, right), ["n, m in Z"], DEFINE).statement
        at = Columns(
            dict(zip("nm", np.array(points).T, strict=True)), 30, Workshop(Effort(1e9), {"n", "m"})
        )
        with np.errstate(all="ignore"):
            found = at.truth(node)
        for (n, m), answer, unsure in zip(points, found, at.unsure, strict=True):
            values = {"n": fmpq(n), "m": fmpq(m)}
            try:
                truth = with_enough_precision(
                    lambda f: node.at(Scope.in_balls(f, values)), Effort(1e6)
                )
            except ZeroDivisionError:
                truth = None
            except Unresolved:
                continue
            assert unsure or answer == truth, (node, n, m)


@pytest.mark.parametrize(
    ("statement", "where", "inputs"),
    [
        ("gcd(n^5+5, (n+1)^5+5) = 1", "n >= 1", {"n": "533360"}),
        ("2^(p-1) != 1 (mod p^2)", "p prime, p > 1093", {"p": "3511"}),
        ("Sum(1/k, (k,1,n)) < 10", "n >= 1", {"n": "12367"}),
        ("Sum((-1)^primeomega(k), (k,2,n)) > -300", "n >= 2", None),
        (
            "a^3 + b^3 + c^3 != d^3",
            "a, b, c, d in Z; 7 <= a <= b <= c",
            {"a": "9", "b": "12", "c": "15", "d": "18"},
        ),
        (
            "x*y^2*z^3 <= 0.00231",
            "x, y, z > 0; x + y + z = 1",
            None,
        ),
        ("exp(x) > x^E", "x > 0", {"x": "E"}),
        ("x^2 + 2 > 2*sqrt(2)*x", "x in R", {"x": "sqrt(2)"}),
    ],
)
def test_late_and_narrow_counterexamples(statement, where, inputs):
    witness = check(statement, where=where.split("; "), seed=1).witness
    assert witness["certified"] and inputs in (None, witness["inputs"])


def test_a_sign_change_is_a_root_only_where_the_sides_are_continuous(conjcheck):
    assert (
        "equal between x = "
        in conjcheck("check", "cos(x) != x", "--where", "x in R", "--out", "o").out
    )
    assert "The witness stands" in conjcheck("replay", "o/report.json").out
    for statement, where in [
        ("1/(x^2 - 2) != 0", "x in R"),
        ("floor(x^2) != 3/2", "x in R"),
        ("x^2 != 2", "x in Q"),
    ]:
        assert check(statement, where=where, profile="quick", seed=1).verdict == "passed"


def test_a_pass_says_how_far_it_went():
    assert "every n from 1 to 1,000,000" in check("totient(n) <= n", seed=1).evidence
    assert (
        check("n^2 % 4 != 2", where="n in Z, 1 <= n <= 10^7", arithmetic="ball").verdict == "proved"
    )
    assert (
        "least relative margin 0.056 at x = 2.236"
        in check("x^2 + 5 > 4x*sign(x)", where="x > 0", profile="quick", seed=1).evidence
    )


def test_python_claims_are_scanned_and_minimised():
    @claim("late", n=Integer(least=1))
    def late(n):
        yield holds(n % 4999 != 4998)

    @claim("narrow", x=Real(above=0), y=Real(above=0))
    def narrow(x, y):
        yield at_most(1, 10**6 * ((7 * x - 9) ** 2 + (11 * y - 5) ** 2))

    @claim("wolstenholme", p=Prime(least=5))
    def wolstenholme(p):
        yield congruent(harmonic(p - 1), 0, p**2)

    assert check(late, seed=1).witness["inputs"] == {"n": "4998"}
    assert check(narrow, seed=1).verdict == "refuted"
    assert "every p from 5 to" in check(wolstenholme, profile="quick", seed=1).evidence


def test_a_budget_goes_on_from_where_the_scan_stopped(conjcheck, tmp_path):
    (tmp_path / "a.toml").write_text(
        '[[claim]]\nid = "a"\nstatement = "n^2 % 3000017 != 0"\nwhere = "n >= 1, n in Z"'
    )
    run = conjcheck("run", "a.toml", "--budget", "60s", "--jobs", "2")
    assert run.claims()["a"]["witness"]["inputs"] == {"n": "3000017"}


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("log(n)/log(7) != 4", "n in Z; 1 <= n <= 5000"),
        ("sqrt(n) + sqrt(2) != sqrt(5202)", "n in Z; n >= 1"),
        ("x + 2y + 3z > -3.74", "x, y, z in R; x^2 + y^2 + z^2 = 1"),
        ("x + y > -1.4142135", "x, y in R; x^2 + y^2 = 1"),
    ],
)
def test_a_far_tie_or_the_other_root_is_found(statement, where):
    assert check(statement, where=where.split(";"), seed=1, profile="quick").verdict == "refuted"


def test_the_extent_has_the_short_side_of_a_lopsided_range():
    result = check("n^2 >= 0", where=["n in Z", "-5 <= n <= 10000"], seed=1, profile="quick")
    assert "from -5 to 10,000" in str(result)


@pytest.mark.parametrize(
    ("statement", "where", "define"),
    [
        ("floor(z*conj(z)) <= abs(z)^2 + 1", ["z in C"], []),
        ("Sum(k, (k, 1, 2^n)) > 0", ["n in Z", "n >= 1"], []),
        ("a(n) >= n", ["n in Z", "n >= 1"], ["a(0) = 0", "a(n) = floor(a(n-1)^2/100000) + n"]),
    ],
)
def test_the_cheap_tier_gives_way_where_it_cannot_go_on(statement, where, define):
    assert check(statement, where=where, define=define, seed=1, profile="quick").verdict == "passed"


@pytest.mark.parametrize("is_odd", [lambda n: n % 2 == 1, lambda n: n % 2])
def test_a_scan_tries_the_points_that_a_python_condition_admits(is_odd):
    @claim("deficient", n=Integer(least=1, most=lambda: 5000), where=is_odd)
    def deficient(n):
        yield at_most(sum(d for d in range(1, n) if n % d == 0), n)

    assert check(deficient, seed=1).witness["inputs"] == {"n": "945"}


def test_an_extent_names_no_values_that_the_conditions_rule_out():
    result = check("totient(k) + n > 1", where=["n in Z", "n >= 1", "k >= n^3"], profile="quick")
    k, n = map(int, re.findall(r" from 1 to (\d+)", result.evidence.replace(",", "")))
    assert n**3 <= k < (n + 1) ** 3
