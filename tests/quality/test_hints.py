import pytest

from conjcheck import check as check_formula


@pytest.mark.parametrize(
    ("factor", "hint"),
    [
        ("-1", "−1"),
        ("Fraction(3, 2)", "3/2"),
        ("(-1) ** N * q**2", "(−1)^N q²"),
        ("(-1) ** (N // 2)", "(−1)^(N(N−1)/2)"),
        ("2**N / q**N", "q^(−N) 2^N"),
        ("I * prod(z) / q", "I ∏z q⁻¹"),
        ("1 + q", None),
        ("1 + (N == 7)", None),
        ("-1 if N < 8 else 3", None),
    ],
)
def test_a_factor_is_named_only_if_it_mends_every_size(check, factor, hint):
    source = f"""
        @claim("c", N=Size(least=1), z=Generic(count="N"), q=Generic())
        def c(N, z, q):
            yield equal(q, q)
            yield equal([({factor}) * (z_i + q) for z_i in z], [q + z_i for z_i in z])
    """
    found = check(source, "modular").witness.hint
    assert found == (hint and f"holds if the right side is multiplied by {hint}")


def test_formulas():
    assert check_formula("sin(2x) = sin(x)cos(x)").witness["hint"].endswith("by 2")
    assert check_formula("zeta(2) = pi/6").witness["hint"].endswith("by π")
    assert check_formula("sqrt(x^2) = x", where="x in R").witness["hint"] is None


def test_no_hint_is_given_that_fails_at_the_end_of_the_range():
    """Doubling the right side mends it for every n but 0."""
    result = check_formula("2^n = Sum(binomial(n, 2k), (k, 0, n))", where="n >= 0", seed=1)
    assert (result.verdict, result.witness["hint"]) == ("refuted", None)
