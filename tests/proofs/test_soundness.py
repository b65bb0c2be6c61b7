"""No false claim is proved, with no search to fall back on. Nor does a changed certificate stand."""

import copy
import re

import pytest

from conjcheck.claims.loader import Origin
from conjcheck.claims.registry import Entry
from conjcheck.claims.text_claims import text_claim
from conjcheck.engine.options import Options
from conjcheck.proofs import checker
from conjcheck.running.run import check_here

N = "  for n in Z; n >= 0"
NUMBER = re.compile(r"(?<![\w.])\d+")
PROVABLE = [
    "Sum(k*binomial(n, k)^2, (k, 0, n)) = n*binomial(2*n, n)/2" + N,
    "Sum(k*2^k, (k, 1, n)) = (n - 1)*2^(n + 1) + 2" + N,
    "lucas(2*n) = lucas(n)^2 - 2*(-1)^n  for n in Z",
    "5 | 2^(4*n + 1) + 3" + N,
    "Product(1 + 1/k^3, (k, 1, n)) <= 3 - 1/n  for n in Z; n >= 1",
    "2*atan(1/2) - atan(1/7) = pi/4",
    "atan(x) > x - x^3/3  for x > 0",
    "a*b*(a + 2*b) <= 4  for a > 0; b > 0; a + b = 2",
    "a^3 + b^3 + 1 >= 3*a*b  for a >= 0; b >= 0",
    "a^2 + b^2 + 1 >= a*b + a + b  for a, b in R",
]
#: The entries that an identity rests on. The others leave room: a later start, or a further cut.
EXACT = ("recurrence", "antidifference", "sum", "terms", "factor", "rest", "sign")


@pytest.mark.parametrize(
    "line",
    [
        # A pole of the certificate, at the first n, at a late one, and where n meets a parameter.
        "Sum((-1)^k*binomial(n, k), (k, 0, n)) = 0" + N,
        "Sum((-1)^k*binomial(n, k)*k^9, (k, 0, n)) = 0  for n in Z; n >= 9",
        "Sum((-1)^k*binomial(n, k)*binomial(k, m), (k, 0, n)) = 0" + N + "; m in Z; m >= 0",
        # Boundary terms.
        "Sum(binomial(2*n, k), (k, 0, n)) = 2^(2*n - 1)  for n in Z; n >= 1",
        "Sum(binomial(n - k, k), (k, 0, n + 1)) = fibonacci(n + 1)" + N,
        # A root of the leading coefficient.
        "binomial(n, 50) = 0" + N,
        "binomial(n, 900) = 0" + N,
        # Gamma at its poles.
        "binomial(n, k) = binomial(n, n - k)  for n, k in Z",
        "binomial(a, b) = binomial(a, a - b)",
        "factorial(n - 30)*(n - 29) = factorial(n - 29)" + N,
        "gamma(m - n)*(m - n) = gamma(m - n + 1)" + N + "; m in Z; m >= 0",
        "binomial(n, k)/binomial(n, k) = 1" + N + "; k in Z; k >= 0",
        # Special cases.
        "u(n) = 1" + N + "  with u(0) = 1; u(80) = 2; u(n) = u(n - 1)",
        "u(n) = 0" + N + "  with u(0) = 0; u(n) = u(n - 1)*(n - 400)/(n - 400)",
        "0^n = 0" + N,
        "4 | 2^n" + N,
        "2 | 2^n  for n in Z",
        # Branches.
        "sqrt(x^2) = x  for x in R",
        "(x*y)^a = x^a*y^a",
        "atan(x) + atan(1/x) = pi/2  for x in R; x != 0",
        "atan(tan(x)) = x  for x > 0",
        "asin(sin(x)) = x  for x > 0; x < 2",
        "atan(2) + atan(3) = -pi/4",
        "sqrt(5 - 2*sqrt(6)) = sqrt(2) - sqrt(3)",
        "sqrt(10^40 + 1) = 10^20 + 1/(2*10^20)",
        # Names and scopes.
        "S(n + 1) = S(n)" + N + "  with t(k) = binomial(n, k); S(n) = Sum(t(k), (k, 0, n))",
        "f(-x) = f(x)  for x in R  with u = x^3; f(x) = u + x",
        "q(n) = qpochhammer(a, x, n)" + N + "  with q(0) = 1; q(n) = q(n - 1)*(1 - a*x^n)",
        # Sides with no value, or with no real one.
        "2*u(n) = u(n) + u(n)"
        + N
        + "  with u(0) = 0; u(n) = u(n - 1) + 1/qpochhammer(x^(-3), x, n)",
        "2^n + z > n + z" + N + "; z in C",
        "Sum(w^k, (k, 0, n)) = (w^(n + 1) - 1)/(w - 1)" + N + "; w^2 = 1",
        "tan(x)*cos(x) = sin(x)  for cos(x) = 0",
        # Denominators and ties.
        "1/x < 1  for x in R; x < -1 or x > 1/2",
        "a/b + b/a >= 2  for a, b in R; a != 0; b != 0",
        "a^3 + b^3 + c^3 > 3*a*b*c  for a > 0; b > 0; c > 0",
        "a^2 + a*b + b^2 > 0  for a >= 0; b >= 0",
        "(x^2 - 2)^2 > 0  for x in R",
        "exp(x) > 1 + x  for x in R",
        "sin(x) < x  for x >= 0",
        "(1 + x)^n > 1 + n*x  for n in Z; n >= 2; x > -1",
    ],
)
def test_a_trap_is_not_proved(found, line):
    assert found(line).certificate is None


def with_each_number_changed(text):
    for match in NUMBER.finditer(text):
        for number in (int(match[0]) + 1, int(match[0]) - 1):
            if number >= 0:
                yield f"{text[: match.start()]}{number}{text[match.end() :]}"


@pytest.mark.parametrize("line", PROVABLE)
def test_no_false_twin_is_proved(found, table, line):
    statement, gap, rest = line.partition("  for ")
    twins = [x + gap + rest for x in with_each_number_changed(statement)]
    proved = [twin for twin in twins if found(twin).certificate is not None]
    assert len(proved) < len(twins)
    for twin in proved:  # a change may leave it true
        claim = text_claim({"id": "c", **table(twin)}, "", lambda key: 0)
        options = Options(seed=1, profile_name="quick", seeks_proofs=False)
        assert check_here(Entry(claim, Origin("c", "text")), options).status == "PASS", twin


def changed_copies(data):
    """Each with one number changed, and the key that it stands under."""
    for key in data if isinstance(data, dict) else range(len(data)):
        value = data[key]
        if isinstance(value, dict | list):
            changes = changed_copies(value)
        elif isinstance(value, str):
            changes = ((None, x) for x in with_each_number_changed(value))
        else:
            changes = [(None, value + 1), (None, value - 1)] if type(value) is int else []
        for inner, other in changes:
            changed = copy.copy(data)
            changed[key] = other
            yield inner if isinstance(inner, str) else key, changed


@pytest.mark.parametrize("line", PROVABLE)
def test_no_changed_number_of_an_identity_is_accepted(problem, found, line):
    claim, refused, accepted = problem(line), 0, set()
    for key, certificate in changed_copies(found(line).certificate):
        try:
            checker.check(claim, certificate)
            accepted.add(key)
        except checker.Refusal:
            refused += 1
    assert refused
    assert accepted.isdisjoint(EXACT)


@pytest.mark.parametrize("line", PROVABLE)
def test_a_certificate_proves_no_other_claim(problem, found, line):
    if "|" in line:
        other = line.replace("  for", " + 1  for")
    else:
        other = f"1 + {line}" if "<" in line else f"-1 + {line}"
    with pytest.raises(checker.Refusal):
        checker.check(problem(other), found(line).certificate)


def test_a_lemma_does_not_outlive_the_facts_that_it_rests_on():
    inner = "Sum(binomial(k, 5 - n), (k, 0, j))"
    outer = f"Sum({inner}, (j, 0, n))"
    vanishes = {"from": "0", "recurrence": ["1"], "antidifference": "0", "margins": [0, 0]}
    lemmas = [
        {**vanishes, "sum": inner, "variable": "j"},
        {**vanishes, "sum": outer, "variable": "n"},
    ]
    step = {"by": "recurrence", "variable": "n", "from": "6", "recurrence": ["1"], "cases": []}
    part = {"method": "recurrences", "integers": ["n"], "step": {**step, "lemmas": lemmas}}
    claim = checker.Problem.of(f"T(n - 6) = 0  where n in Z, n >= 6  with T(n) = {outer}")
    with pytest.raises(checker.Refusal, match="telescope"):
        checker.check(claim, {"parts": [part]})


def test_a_lemma_with_a_pole_in_its_range_is_refused(problem, found):
    line = "Sum(binomial(n, k), (k, 0, n)) = 2^n" + N
    certificate = found(line).certificate
    (lemma,) = certificate["parts"][0]["step"]["lemmas"]
    assert lemma["margins"] == [0, 1]
    lemma["margins"] = [0, 0]
    with pytest.raises(checker.Refusal, match="may be 0"):
        checker.check(problem(line), certificate)
