"""False claims are refuted in every arithmetic, and their true twins are not."""

import pytest

PAIRS = {
    "off by 1e-40": ("equal(x * y + Fraction(1, 10**40), y * x)", "equal(x * y, y * x)"),
    "off by 1e-400": ("equal(x + y / 10**400, x)", "equal(x + y / 10**400, y / 10**400 + x)"),
    "a factor hidden in a constant": (
        "equal(x * (1 + Fraction(1, 10**300)), x)",
        "equal(x * (1 + Fraction(1, 10**300)), x + x / 10**300)",
    ),
    "both tiny": ("equal(x / 10**200, 2 * x / 10**200)", "equal(x / 10**200, 2 * x / 2 / 10**200)"),
    "both huge": ("equal(x * (10**300 + 1), x * 10**300)", "equal(x * 10**300 / 10, x * 10**299)"),
    "cancellation": (
        "equal((x + 10**300) - 10**300, 0)",
        "equal((x + 10**300) - 10**300, x)",
    ),
    "cancellation in a square": (
        "vanishes((10**90 * x + y) ** 2 - (10**90 * x) ** 2 - 2 * 10**90 * x * y)",
        "vanishes((10**90 * x + y) ** 2 - (10**90 * x) ** 2 - 2 * 10**90 * x * y - y * y)",
    ),
    "second order": (
        "equal((1 + x / 10**99) * (1 - x / 10**99), 1)",
        "equal((1 + x / 10**99) * (1 - x / 10**99), 1 - x * x / 10**198)",
    ),
    "a tiny divisor": (
        "equal(1 / ((1 + x / 10**200) - 1), 10**200 / y)",
        "equal(1 / ((1 + x / 10**200) - 1), 10**200 / x)",
    ),
    "well-known primes": (
        "equal(x + (2**61 - 1) * (2**31 - 1) * (2**127 - 1) * (10**9 + 7) * 998244353 * y, x)",
        "equal(x / (2**61 - 1) * (2**61 - 1), x)",
    ),
    "the sign of i": ("equal(I * x, -I * x)", "equal(x / I, -I * x)"),
    "the last component": ("equal([x, y, x], [x, y, y])", "equal([x, y, x], (x, y, x))"),
    "a missing component": ("equal([x, y], [x])", "equal({1: x, 2: y}, {2: y, 1: x})"),
    "a missing key": ("equal({1: x}, {1: x, 2: y})", "equal({1: [x]}, {1: (x,)})"),
    "the third side": ("equal(x, x, y)", "equal(x, x, x)"),
}


@pytest.mark.parametrize("case", PAIRS)
def test_the_false_one_is_refuted_and_the_true_one_is_not(check_line, arithmetic, case):
    false, true = (check_line(relation, arithmetic) for relation in PAIRS[case])
    assert false.verdict == "refuted"
    assert false.witness.certified and false.witness.left != false.witness.right
    assert true.verdict == ("proved" if arithmetic in ("sympy", "flint") else "passed")


@pytest.mark.parametrize("profile", ["quick", "default"])
@pytest.mark.parametrize("least", [0, 1, 30])
def test_a_claim_that_fails_only_at_its_least_size(check, arithmetic, profile, least):
    source = f"""
        @claim("c", N=Size(least={least}), x=Generic())
        def c(N, x):
            yield equal(x, x + (N == {least}))
    """
    result = check(source, arithmetic, profile_name=profile)
    assert (result.verdict, result.witness.size) == ("refuted", least)


@pytest.mark.parametrize("special", ["x == y", "x == -1", "x * y == 1", "x * x == -1", "x == 2"])
def test_a_claim_that_fails_only_at_special_values(check_line, special):
    assert check_line(f"equal(x, x + 1 if {special} else x)").verdict == "refuted"


def test_a_body_that_branches_is_not_proved(check_line):
    assert check_line("holds(x**1001 != x + 123456789)").verdict == "passed"
    assert check_line("holds(x**5 != x + 123456789)").witness.inputs["x"].startswith("RootOf(")
    assert check_line("holds(x != 123456789)").witness.inputs["x"] == "123456789"


def test_excluded_values_are_never_a_counterexample(check):
    source = """
        @claim("c", x=Generic(avoid=[1, -1, I, -I]))
        def c(x):
            yield holds(x**4 != 1 and x != 0)
    """
    assert check(source).verdict == "passed"


def test_a_generic_statement_is_not_refuted_at_a_special_point(check_line):
    assert check_line("not_identically_zero(x - y)").verdict == "proved"
    assert (
        check_line("centred_laurent(lambda u: (y - 1) * u + 1 / u, at=x, width=2)").status == "PASS"
    )
    assert check_line("not_identically_zero(x * y - y * x)").verdict == "refuted"


def test_one_false_case_among_many_is_found(check):
    source = """
        @claim("c", N=Size(least=1), alpha=Spins(count="N"))
        def c(N, alpha):
            yield holds(alpha != "↓↑↓↓↑↓↑↑")
    """
    assert check(source).witness.inputs == {"N": 8, "alpha": "↓↑↓↓↑↓↑↑"}


def test_a_counterexample_is_found_past_a_case_with_a_pole(check):
    source = """
        @claim("c", k=Each(range(3)), x=Generic())
        def c(k, x):
            yield equal(x / k, x)
    """
    assert check(source).witness.inputs == {"k": 2, "x": "1"}


def test_sets_are_compared_by_value(check_line, arithmetic):
    assert check_line("equal({x, y, x / x}, {1, y, x})", arithmetic).status == "PASS"
    assert check_line("equal({x, y}, {x, -y})", arithmetic).verdict == "refuted"
