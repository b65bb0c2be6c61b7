"""`proved` and `certified` are given only where every step is known to be exact."""

from pathlib import Path

import pytest

from conjcheck.report import wording


def claim(domains, body, before=""):
    names = ", ".join(part.split("=")[0].strip() for part in domains.split(";") if part)
    head = f'@claim("c", {domains.replace(";", ",")})\ndef c({names}):\n    '
    return f"import math, random\nfrom conjcheck.functions import *\n{before}\n{head}{body}\n"


@pytest.mark.parametrize(
    ("domains", "body"),
    [
        ("n=Integer(least=1)", "yield holds('77777' not in str(n))"),
        ("n=Integer(least=1)", "yield holds(len(f'{n}') < 9)"),
        ("n=Integer(least=1)", "yield holds(not isinstance(n, int) or n != 10**9)"),
        ("x=Generic()", "yield equal(x, x + (hash(x) == 10**9))"),
        ("x=Generic()", "yield vanishes(limit(lambda e: e / (x**1001 - x - 1 + e)))"),
        (
            "x=Generic()",
            "try: y = 1 / (x**5 - x - 1)\n    except ZeroDivisionError: y = 0\n    yield equal(y * (x**5 - x - 1), 1)",
        ),
        ("n=Integer(least=1, most=50)", "yield holds(math.sqrt(n) < n + 1)"),
        ("n=Integer(least=1, most=50)", "yield holds(math.log(n) < n)"),
        ("n=Size(least=1, most=4)", "yield holds(n / 3 < n)"),
        ("n=Integer(least=40, most=60)", "yield holds(math.isclose(1 - Fraction(1, 2**n), 1))"),
        ("n=Integer(least=1, most=9)", "yield holds(sum(map(math.sqrt, [n])) > 0)"),
        ("n=Integer(least=1, most=9), where=lambda n: n**0.5 < 9", "yield holds(n < 10)"),
        (
            "x=Generic()",
            "with __import__('contextlib').suppress(ZeroDivisionError): yield equal(x / (x - 17), x / (x - 17))",
        ),
        ("n=Integer(least=1, most=9)", "t = n\n    t **= 0.5\n    yield holds(t > 0)"),
        (
            "n=Integer(least=1, most=9)",
            "match n:\n        case _: t = math.sqrt(n)\n    yield holds(t > 0)",
        ),
        ("", "yield holds(random.randrange(10**9) > 0)"),
    ],
)
def test_a_look_or_a_foreign_number_is_no_proof(check, domains, body):
    result = check(claim(domains, body), profile_name="quick")
    assert result.verdict == "passed"
    assert result.evidence.false_pass_bound is None


@pytest.mark.parametrize(
    ("domains", "body"),
    [
        ("x=Generic()", "yield equal(limit(lambda e: ((x + e) ** 2 - x * x) / (x * e)), 2)"),
        ("x=Generic()", "yield equal(limit(lambda e: 1 / (x - 1 + e)), 1 / (x - 1))"),
        ("n=Integer(least=1, most=50)", "yield holds(math.isqrt(n * n) == n and n / 2 * 2 == n)"),
        (
            "x=Generic()",
            "import numpy as np\n    yield equal((np.array([x, x]) @ np.array([x, x])), 2 * x * x)",
        ),
    ],
)
def test_what_is_understood_is_still_proved(check, domains, body):
    assert check(claim(domains, body)).verdict == "proved"


@pytest.mark.parametrize(
    ("domains", "body"),
    [
        ("a=Real()", "yield vanishes(limit(lambda e: e / (a * a - 2 + e)))"),
        ("x=Generic()", "yield holds(x * x + x + 1 != 0)"),
        ("x=Generic(); y=Generic()", "yield equal(x, y if x * y == 7 else x)"),
    ],
)
def test_the_other_branch_is_tried(check, domains, body):
    assert check(claim(domains, body)).verdict == "refuted"


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ("yield holds(sum(1 / (k * k + k) for k in range(1, n + 1)) == n / (n + 1))", "Fraction"),
        ("yield holds(math.sqrt(n) ** 2 == n)", "Fraction"),
        ("yield equal(int(math.sqrt(4**n - 1)), 2**n - 1)", "Fraction"),
        ("yield equal(sum(Fraction(1 / k) for k in range(1, n + 1)), harmonic(n))", "Fraction"),
        ("yield equal(int(math.log(10**n) / math.log(10)), n)", "Fraction"),
        ("yield equal(round(PHI**n / 5**0.5), fibonacci(n))", "Fraction"),
        (
            "yield equal(np.linalg.matrix_power(np.array([[1, 1], [1, 0]]), n)[0, 1], fibonacci(n))",
            "dtype=object",
        ),
        ("yield equal(int(np.prod([2] * n)), 2**n)", "dtype=object"),
        ("yield equal(np.array([n * I]).real, [0])", "re and im"),
        ("yield equal(np.imag(np.array([n * I])), [n])", "re and im"),
    ],
)
def test_rounding_and_overflow_refute_nothing(check, body, advice):
    result = check(claim("n=Integer(least=1)", body, "import numpy as np; PHI = (1 + 5**0.5) / 2"))
    assert result.verdict == "error"
    assert advice in result.reason


def test_a_harmless_float_leaves_a_refutation_that_is_not_certified(check):
    Path("sieve.py").write_text(
        "def prime(n): return all(n % d for d in range(2, int(n**0.5) + 1))"
    )
    body = "import sieve\n    yield holds(sieve.prime(n * n + n + 41))"
    witness = check(claim("n=Integer(least=0)", body)).witness
    assert (witness.inputs, witness.certified) == ({"n": "40"}, False)
    assert "sieve.py:1" in witness.doubt


def test_a_constant_made_outside_a_claim_gains_precision(check):
    before = "ROOT = sqrt(5); PHI = (1 + ROOT) / 2; assert 1 < PHI < 2 and PHI * PHI == PHI + 1"
    domain = "n=Integer(least=200, most=203)"
    assert check(
        claim(domain, "yield equal(PHI**n / ROOT, fibonacci(n))", before)
    ).witness.certified
    assert check(claim(domain, "yield holds(ROOT == sqrt(5))", before)).verdict == "passed"


@pytest.mark.parametrize(
    ("domains", "value", "verdict"),
    [
        ("x=Generic()", "log(x)", "passed"),
        ("x=Real()", "Max(x, 0)", "passed"),
        ("x=Real(); n=Integer(least=2)", "x**n - x", "passed"),
        ("x=Real(); n=Integer(least=1)", "x**n - x", "refuted"),
        ("x=Real()", "sin(x) ** 2 + cos(x) ** 2 - 1", "refuted"),
        ("n=Integer()", "n - 3", "proved"),
    ],
)
def test_a_relation_about_generic_values_is_not_judged_at_one_point(check, domains, value, verdict):
    source = claim(domains, f"yield not_identically_zero({value})")
    assert check(source, profile_name="quick").verdict == verdict


def test_a_degree_is_not_judged_where_a_coefficient_vanishes(check):
    body = "yield centred_laurent(lambda t: a * t + 1 / t, at=z, width=2, attained=True)"
    assert check(claim("z=Generic(); a=Real()", body), profile_name="quick").status == "PASS"


def test_a_size_whose_sample_is_left_out_is_not_proved(check):
    domains = 'N=Size(least=4, most=24, step=20); s=Spins(count="N")'
    result = check(claim(domains, "assume(s.count('↓') == 1); yield holds(True)"))
    assert result.verdict == "undecided"


def test_cases_left_out_are_not_called_undefined(check):
    result = check(claim("n=Integer(least=1, most=10)", "assume(n % 2 == 1); yield holds(n != 4)"))
    assert "5 cases left out" in wording.evidence(result)
    assert "undefined" not in wording.evidence(result)


def test_a_proof_over_listed_values_names_them(check):
    result = check(claim("p=Each([5, 7, 11])", "yield equal(p * p % 24, 1)"))
    assert "for p in {5, 7, 11}" in wording.evidence(result)


def test_neither_a_cache_nor_a_default_hides_a_float(check):
    Path("squares.py").write_text(
        "import functools\n@functools.cache\ndef square(n): return (n**0.5).is_integer()\n"
    )
    body = "yield holds(not squares.square(4**n + 1))"
    assert check(claim("n=Integer(least=1, most=40)", body, "import squares")).verdict == "error"
    for _ in range(2):
        assert (
            check(claim("n=Integer(least=1, most=9)", body, "import squares")).verdict == "passed"
        )
    near = "def near(a, b, tolerance=1e-12): return abs(a - b) < tolerance"
    assert (
        check(claim("", "yield holds(near(1 - Fraction(1, 2**50), 1))", near)).verdict == "passed"
    )


def test_equal_numbers_are_one_element_of_a_set(check):
    assert check(claim("", "yield equal(len({sqrt(2) * sqrt(2), 2}), 1)")).verdict == "passed"


@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        ("(x + 1) ** n != sympy.expand((x + 1) ** n)", "error"),
        ("(x + 1) ** n == sympy.expand((x + 1) ** n)", "error"),
        ("(x + 1) ** n == x**n + 1", "refuted"),
    ],
)
def test_sympy_does_not_decide_by_how_a_value_is_written(check, test, verdict):
    before = "import sympy\nx = sympy.Symbol('x')"
    assert check(claim("n=Each([2, 3])", f"yield holds({test})", before)).verdict == verdict
