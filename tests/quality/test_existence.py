"""A claim also says that its sides exist, and convergence comes before a value."""

import pytest

from conjcheck import check


def checked(line, profile="quick", **options):
    statement, _, where = line.partition("  for ")
    return check(
        statement, where=where.split("; ") if where else (), seed=1, profile=profile, **options
    )


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("Sum(x^k, (k, 0, oo)) = 1/(1 - x)  for x in R", "|x| < 1"),
        ("Sum(1/k^s, (k, 1, oo)) = zeta(s)  for s > 0", "> 1"),
        ("Sum((-x)^k, (k, 0, oo)) = 1/(1 + x)  for 0 <= x <= 1", "< 1"),
        ("isprime((2^n + 1)/3)  for n in Z; 3 <= n <= 8", "n % 2 = 1"),
        ("2/(1 + (-1)^n) = 1  for n in Z", "n % 2 = 0"),
        ("log(x) <= x - 1  for x in R", "x > 0"),
        ("Sum(1/(2^k*sin(pi*k/500)), (k, 1, oo)) > 0", ""),
        ("(n - 3)*(1/(n - 3)) = 1  for n in Z; 1 <= n <= 5", ""),
    ],
)
def test_a_side_with_no_value_refutes(line, hint):
    witness = checked(line).witness
    assert "no value" in witness["left"] + witness["right"]
    assert hint in (witness["hint"] or "")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("gamma(n + 1) = n*gamma(n)  for n in Z", "n >= 1"),
        ("binomial(n, k) = n!/(k!*(n - k)!)  for n, k in Z; n >= 0; k >= 0", "n >= k"),
        ("log(x) <= x - 1", "x > 0"),
        ("Sum(2, (k, 1, n/2)) = n  for n >= 1", "n % 2 = 0"),
        ("n/n = 1  for n in Z; 0 <= n <= 5", "finite range"),
    ],
)
def test_where_a_convention_might_give_one_the_mending_condition_is_named(line, advice):
    result = checked(line)
    assert result.verdict == "undecided"
    assert advice in result.evidence


@pytest.mark.parametrize(
    ("line", "pole"),
    [
        ("gamma(z + 1) = z*gamma(z)", "z = 0, z = -1"),
        ("1/n - 1/(n + 1) = 1/(n(n + 1))  for n in Z", "n = 0"),
        ("binomial(n, k) = n/k*binomial(n - 1, k - 1)  for n, k in Z; 0 <= k <= n", "k = 0"),
        ("Sum(x^k/k, (k, 1, oo)) = -log(1 - x)  for |x| <= 1", "x = 1"),
        ("rf(n, 10)/rf(n, 10) + sin(0*n) >= 1  for n in Z", "n = 0"),
    ],
)
def test_isolated_poles_are_excused_and_named(line, pole):
    result = checked(line)
    assert result
    assert pole in result.evidence.partition("undefined at")[2]


@pytest.mark.parametrize(
    "line",
    [
        "Sum((-1)^n, (n, 0, oo)) = 1/2",
        "Sum(n, (n, 1, oo)) = -1/12",
        "Sum((-1)^k*(1 + 1/sqrt(k)), (k, 1, oo)) = -1/2 - dirichlet_eta(1/2)",
        "Sum(1/k^2 + 1/(10^6*sqrt(k)), (k, 1, oo)) = zeta(2) + zeta(1/2)/10^6",
        "Sum((-1)^k/(sqrt(k) + (-1)^k), (k, 2, oo)) > -9",
        "Sum(1/k^(1 + I), (k, 1, oo)) = zeta(1 + I)",
        "Sum(1/(k*log(k)), (k, 2, oo)) < 100",
        "Sum(1/k, (k, 1, oo)) = 2*Sum(1/k, (k, 1, oo))",
        "Product(1 + 1/k, (k, 1, oo)) = 1",
        "Product(1 - 1/k, (k, 2, oo)) = 1",
        "Integral(1/x, (x, -1, 1)) = 0",
        "Integral(1/cos(x)^2, (x, 0, pi)) = 0",
        "Integral(1/(x^3 - 2)^2, (x, 0, 2)) < 1",
        "Integral(sin(x), (x, 0, oo)) = 1",
    ],
)
def test_what_diverges_has_no_finite_value(line):
    result = checked(line)
    assert result.verdict == "refuted"
    assert not result.witness["certified"]


@pytest.mark.parametrize(
    "line",
    [
        "Sum(sin(k)^2/k, (k, 1, oo)) = oo",
        "Product(1 - 1/k, (k, 2, oo)) = 0",
        "Product(1 + (-1)^k/sqrt(k), (k, 2, oo)) = 0",
        "Product(k^2 - 3, (k, 1, oo)) = -oo",
        "Sum((-1)^k/(sqrt(k) + (-1)^k), (k, 2, oo)) = -oo",
        "Sum(Integral(1/x, (x, k, k + 1)), (k, 0, 3)) = oo",
        "Integral(1 + 2sin(x), (x, 0, oo)) = oo",
        "Integral(Heaviside(cos(x) - 99/100), (x, 0, 20pi)) = 20acos(99/100)",
        "Integral(Heaviside(sin(x) - 9999/10000), (x, 0, pi)) = 2acos(9999/10000)",
        "Sum(binomial(n, 2k), (k, 0, n/2)) = 2^(n-1)  for 1 <= n <= 30",
        "Sum(binomial(n - k, k), (k, 0, floor(n/2))) = fibonacci(n + 1)  for n <= 30",
        "Sum(1/sqrt(k), (k, 1, n^2)) <= 2n - 1  for 2^n < 1000",
        "Sum(1/k^1.001, (k, 1, oo)) = zeta(1.001)",
        "Sum(exp(-500)*500^k/k!, (k, 0, oo)) = 1",
        "Sum(1/(k^2 + 10^8), (k, 1, oo)) = (pi*10^4*coth(pi*10^4) - 1)/(2*10^8)",
        "Sum(1/(n^(3/2)*log(n)), (n, 2, oo)) > 1",
        "Sum(Sum(1/(m^2*2^n), (m, 1, oo)), (n, 1, oo)) = zeta(2)",
        "qpochhammer(1/2, 1/2, oo) = Sum((-1)^k/2^(k(3k-1)/2), (k, -oo, oo))",
        "Sum(1/(3^k*qpochhammer(1/2, 1/2, k)), (k, 0, oo)) = 1/qpochhammer(1/3, 1/2, oo)",
        "Integral(sin(x)^2 + cos(x)^2 - 1, (x, 0, 2)) = 0",
        "Integral(sqrt(1 - cos(x)^2), (x, 0, 2pi)) = 4",
        "Integral(floor(x^2) + Max(x - 1, 0), (x, 0, 2)) = 11/2 - sqrt(2) - sqrt(3)",
        "Integral(frac(1/x), (x, 0, 1)) = 1 - EulerGamma",
        "Integral(exp(-x)*|sin(x)|, (x, 0, oo)) = coth(pi/2)/2",
        "Integral((sin(pi*x)/(pi*x))^2, (x, 0, oo)) = 1/2",
        "Integral(sin(x^2), (x, 0, oo)) = sqrt(pi/8)",
        "Integral(1, (z, 0, y), (y, 0, x), (x, 0, 1)) = 1/6",
        "Integral(exp(-x^2 - y^2), (x, -oo, oo), (y, -oo, oo)) = pi",
        "Integral(1/(1 - x*y), (x, 0, 1), (y, 0, 1)) = zeta(2)",
    ],
)
def test_ordinary_sums_and_integrals_are_settled(line):
    assert checked(line, "default")


def test_growth_that_ends_late_is_no_divergence():
    assert checked("Integral(exp(-x^(1/1000)), (x, 0, oo)) = gamma(1001)").verdict != "refuted"


def test_more_work_is_advised_only_where_it_can_help():
    assert "thorough" not in checked("Sum(mobius(k)/k, (k, 1, oo)) = 0").evidence
    assert "thorough" in checked("Sum(k, (k, 1, 10^9)) > 0").evidence
    assert "thorough" not in checked("Sum(k, (k, 1, 10^12)) > 0", "thorough").evidence


def test_a_witness_with_no_value_replays_while_the_claim_needs_one(conjcheck):
    words = ["check", "Sum(x^k, (k, 0, oo)) = 1/(1 - x)", "--profile", "quick", "--out", "out"]
    assert conjcheck(*words).status == 1
    assert "The witness stands" in conjcheck("replay", "out").out


def test_a_handful_of_points_is_no_pass():
    result = checked("n < 8  for n, m in Z; n >= 1; m >= 1; n! + 1 = m^2")
    assert (result.verdict, "too few points" in result.evidence) == ("undecided", True)
    assert checked("x^4 = 4  for x^2 = 2")


@pytest.mark.parametrize(
    ("line", "extent"),
    [
        ("n^2 >= n  for n in Z; 3 <= n <= 80", "for every n from 3 to 80"),
        ("x^2 < 5  for x in {1/2, 2}", "for x in {1/2, 2}"),
        ("totient(n) <= n  for n in Z; n >= 1", "for every n from 1 to "),
    ],
)
def test_a_pass_states_its_extent(line, extent):
    assert extent in checked(line).evidence
