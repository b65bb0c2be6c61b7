"""Verdicts on real mathematics."""

import pytest

from conjcheck import check


def checked(line, **options):
    statement, _, where = line.partition("  for ")
    return check(statement, where=where.split("; ") if where else (), seed=1, **options)


IDENTITIES = [
    "sin(a + b) = sin(a)cos(b) + cos(a)sin(b)",
    "gamma(z)gamma(1 - z) = pi/sin(pi z)",
    "LambertW(z)exp(LambertW(z)) = z",
    "hyper([1, 1, 1], [2, 2], 1) = pi^2/6",
    "hyper([1/3, 2/3], [1], z) = hyper([2/3, 1/3], [1], z)",
    "Sum(k^3, (k, 1, n)) = (n(n+1)/2)^2  for n in Z; n >= 0",
    "Sum(z^n/n!, (n, 0, oo)) = exp(z)",
    "Sum(harmonic(n)/n^2, (n, 1, oo)) = 2zeta(3)",
    "Sum((-1)^n/(2n + 1), (n, 0, oo)) = pi/4",
    "Sum(1/n^s, (n, 1, oo)) = zeta(s)  for re(s) > 1",
    "Product(4n^2/(4n^2 - 1), (n, 1, oo)) = pi/2",
    "Integral(sin(x), (x, 0, 2pi)) = 0",
    "Integral(1/sqrt(1 - x^2), (x, -1, 1)) = pi",
    "Integral(t^(z-1)*exp(-t), (t, 0, oo)) = gamma(z)  for re(z) > 0",
    "Integral(sin(x)/x, (x, 0, oo)) = pi/2",
    "Integral(floor(x) + |x - 1/3|, (x, 0, 2)) = 22/9",
    "Integral(exp(-(x - 1000)^2) + exp(-x), (x, 0, oo)) = 1 + sqrt(pi)",
    "diff(airyai(z), z, 2) = z airyai(z)",
    "diff(Integral(exp(-t^2), (t, 0, x)), x) = exp(-x^2)",
    "diff(|x|, x) = sign(x)  for x in R",
    "x^3 + y^3 + z^3 = 3x*y*z  for x + y + z = 0",
    "conj(z) = 1/z  for |z| = 1",
    "erf(oo) = 1",
    "Integral(1/x, (x, 1, 2)) = log(2)",
    "Sum(binomial(5, k), (k, -oo, oo)) = 32",
    "floor(log(10^n, 10)) = n  for n in Z; n >= 0",
]


@pytest.mark.parametrize("line", IDENTITIES)
def test_an_identity_passes_and_its_twin_is_refuted(line):
    statement, separator, where = line.partition("  for ")
    assert checked(line, profile="quick").verdict in ("passed", "proved")
    twin = checked(f"{statement} + 10^-35{separator}{where}", profile="quick")
    assert twin.verdict == "refuted"


@pytest.mark.parametrize(
    ("line", "inputs"),
    [
        ("sqrt(x^2) = x  for x in R", {"x": "-1"}),
        ("sqrt(conj(z)) = conj(sqrt(z))", {"z": "-1"}),
        ("arg(z) < pi", {"z": "-1"}),
        ("sin(x) < 1  for x in R", {"x": "pi/2"}),
        ("x > 0  for x in R; x >= 0", {"x": "0"}),
        ("n != 997  for n in Z", {"n": "997"}),
        ("gcd(n, 991) = 1  for n in Z; n >= 1", {"n": "991"}),
        ("x^100 < exp(x)  for x in R; x > 100", {"x": "101"}),
        ("tanh(100) = 1", {}),
        ("sin(1) + 10^-900 = sin(1)", {}),
        ("0.57721566490153286060651209008240243104215933593992359880576723488 = EulerGamma", {}),
    ],
)
def test_a_certified_and_simple_counterexample(line, inputs):
    witness = checked(line).witness
    assert (witness["inputs"], witness["certified"]) == (inputs, True)


@pytest.mark.parametrize(
    "line",
    [
        "x < 1000.0005  for 1000 < x < 1000.001",
        "re(z) < 5.05  for |z - 5 - 5I| < 1/10",
        "x*y < 0.49  for x, y in R; x^2 + y^2 = 1",
        "log(log(x)) < 3  for x in R; x > 1",
        "n < 2000  for n in Z; Mod(n, 1000) = 7",
        "x = 1  for x^5 = 1",
        "n < 3  for n in Z; 0 <= n <= log(8, 2)",
        "n^2 != 1234567^2  for n in Z",
        "x^2 - 2*1234.5x + 1234.5^2 > 0  for x in R",
        "divisor_sigma(n) < exp(EulerGamma)*n*log(log(n))  for n in Z; n > 2520",
        "x > 10^-20  for x in R; x > 0",
    ],
)
def test_points_are_built_from_the_conditions(line):
    assert checked(line).verdict == "refuted"


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("(x + 1)^2 = x^2 + 2x + 1", "proved"),
        ("1/n - 1/(n + 1) = 1/(n(n + 1))  for n in Z; n > 0", "proved"),
        ("legendre(2, x) = (3x^2 - 1)/2", "proved"),
        ("0.1 + 0.2 = 0.3", "proved"),
        ("pi < 22/7", "proved"),
        ("binomial(n, k) = binomial(n, n - k)  for n, k in Z; 0 <= k <= n <= 20", "proved"),
        ("sqrt(2)^2 = 2", "proved"),
        ("tanh(x) < 1  for x in R", "proved"),
        ("x = 0 or x/x = 1", "passed"),
        ("Mod(a*b*c, 60) = 0  for a, b, c in Z; a^2 + b^2 = c^2", "passed"),
        ("Sum(1, (k, 1, n)) = Max(n, 0)  for n in Z", "passed"),
        ("x = x  for x in R; x > 1; x < 0", "undecided"),
        ("z = 0  for exp(z) = 1", "refuted"),
        ("x < 1  for x in R; cos(x) = x", "undecided"),
        ("n < 4  for n in Z; 0 <= n <= sqrt(2)sqrt(8)", "undecided"),
        ("1/(x - x) = 1", "undecided"),
        ("1/(x - x) = 1  for x in R", "refuted"),
        ("gamma(-1) = 1", "undecided"),
        ("exp(1) < E", "refuted"),
    ],
)
def test_verdicts(line, verdict):
    assert checked(line, profile="quick").verdict == verdict


@pytest.mark.parametrize(
    "line",
    [
        "Sum((1 + exp(-6000)*6000^k)/k!, (k, 0, oo)) = E + 1",
        "Sum(exp(-k^2) + exp(-(k - 10000)^2), (k, -oo, oo)) = 2Sum(exp(-k^2), (k, -oo, oo))",
        "Integral(exp(-x^2)*(1 + x^20000/gamma(10000.5)), (x, 0, oo)) = sqrt(pi)/2 + 1/2",
        "Integral(exp(-x) + 2x*exp(-(x^2 - 10^6)^2), (x, 0, oo)) = 1 + sqrt(pi)*(1 + erf(10^6))/2",
    ],
)
def test_a_distant_second_peak_refutes_nothing(line):
    assert checked(line, profile="quick").verdict in ("passed", "undecided")


def test_an_estimate_is_not_certified():
    result = checked("Integral(exp(-x^2), (x, 0, oo)) = 1")
    assert not result.witness["certified"]
    assert "not certified" in repr(result)
    assert checked("Integral(exp(-x^2), (x, 0, 1)) = 1").witness["certified"]


def test_undefined_points_are_counted_and_shown():
    assert "undefined at" in checked("gamma(z + 1) = z gamma(z)").evidence


def test_digits_and_required_points():
    tanh = "Sum(floor(n tanh(pi))/10^n, (n, 1, oo)) = 1/81"
    assert checked(tanh, digits=300).verdict == "refuted"
    late = "Mod(n, 123456789) != 12345  for n in Z; n > 20000"
    assert checked(late, at=[{"n": "123456789 + 12345"}]).verdict == "refuted"
    assert "does not meet" in checked(late, at=[{"n": 1}]).evidence
    assert checked("1/x = 1/x", at=[{"x": 0}], arithmetic="ball").verdict == "undecided"


def test_every_arithmetic_can_refute_a_formula(arithmetic):
    assert checked("(x + 1)^2 = x^2 + 1", arithmetic=arithmetic).witness["inputs"] == {"x": "1"}
    assert checked("(x + 1)^2 = x^2 + 2x + 1", arithmetic=arithmetic)


def test_a_result_in_a_notebook():
    html = checked("x < 1  for x in R")._repr_html_()
    assert "refuted" in html and "x &lt; 1" in html


@pytest.mark.parametrize(
    "line",
    [
        "Integral(x^(-30/31)*log(x)^10, (x, 0, 1)) = 10!*31^11",
        "Sum(log(n)^12/n^(32/31), (n, 1, oo)) > 0",
    ],
)
def test_a_high_power_of_log_hides_no_convergence(line):
    assert checked(line, profile="quick").verdict != "refuted"
