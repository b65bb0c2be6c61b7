"""No verdict on a generated claim is wrong. `tox -e properties` tries many more of them."""

import os
from fractions import Fraction

from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st

from conjcheck import check

TIMES = int(os.environ.get("CONJCHECK_PROPERTY_TIMES", "1"))


def examples(count):
    return settings(
        max_examples=count * TIMES, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )


def assert_not_wrong(statement, where, is_true):
    result = check(statement, where=where, profile="quick", seed=1)
    note(repr(result))
    assert result.verdict in (("passed", "proved") if is_true else ("refuted",)) + ("undecided",)


def formulas(leaves, unary, binary):
    return st.recursive(
        st.sampled_from(leaves),
        lambda inner: st.one_of(
            st.builds(str.format, st.sampled_from(unary), inner),
            st.builds(str.format, st.sampled_from(binary), inner, inner),
        ),
        max_leaves=4,
    )


# Each is real and defined wherever its parts are.
REAL = formulas(
    ["x", "y", "2", "(1/3)", "pi"],
    ["sin({})", "atan({})", "Abs({})", "floor({})", "({})^2", "sqrt(1 + ({})^2)", "(-{})"],
    ["({} + {})", "({} - {})", "({}*{})", "({}/(1 + ({})^2))", "Max({}, {})"],
)
WHOLE = formulas(
    ["k", "k", "3", "fibonacci(k)", "totient(k + 1)", "(-1)^k"],
    ["({})^2", "Mod({}, 5)", "floor({}/2)"],
    ["({} + {})", "({}*{})", "gcd({}, {})"],
)
REWRITES = [
    "({a} + {b})^2 = {a}*{a} + 2*{a}*{b} + {b}*{b}",
    "sin({a} + {b}) = sin({a})*cos({b}) + cos({a})*sin({b})",
    "sqrt(({a})^2) + {b} = Abs({a}) + {b}",
    "Max({a}, {b}) + Min({a}, {b}) = {a} + {b}",
    "floor({a}) + frac({a}) - {b} = {a} - {b}",
    "log((1 + ({a})^2)*(2 + ({b})^2)) = log(1 + ({a})^2) + log(2 + ({b})^2)",
    "{a}*(x - 1)/(x - 1) + {b} = {b} + {a}",
    "2*{a}*{b} <= ({a})^2 + ({b})^2",
    "Abs({a} + {b}) <= Abs({a}) + Abs({b})",
]
#: Each is positive somewhere, and nowhere negative.
CHANGES = ["1", "10^-30", "(1 + ({b})^2)", "(Abs(x) - x)", "exp(-x^2)"]


@examples(25)
@given(st.sampled_from(REWRITES), REAL, REAL, st.none() | st.sampled_from(CHANGES))
def test_formulas_in_real_variables(rewrite, a, b, change):
    is_true = change is None or "<=" in rewrite
    statement = rewrite if change is None else f"{rewrite} + {change}"
    assert_not_wrong(statement.format(a=a, b=b), ["x, y in R"], is_true)


@examples(8)
@given(REAL, REAL, st.sampled_from(["sqrt(x)", "log(x - 5)", "asin(y/7)"]))
def test_a_side_that_is_not_real_on_a_region(a, b, partial):
    assert_not_wrong(f"{a} - ({b})^2 + {partial} <= {a} + {partial}", ["x, y in R"], False)


@examples(10)
@given(WHOLE, st.none() | st.integers(1, 40))
def test_telescoping_sums(term, broken_at):
    first, following, last = (term.replace("k", x) for x in ("(0)", "(k + 1)", "(n + 1)"))
    change = "" if broken_at is None else f" + KroneckerDelta(n, {broken_at})"
    statement = f"Sum({following} - {term}, (k, 0, n)) = {last} - {first}{change}"
    assert_not_wrong(statement, ["n in Z", "n >= 0"], broken_at is None)


EXPONENTS = st.fractions(-2, 4, max_denominator=12).filter(lambda p: p not in (0, 1, 2))
SCALES = st.sampled_from(["1", "1000", "10^-9"])
# The closed forms are analytic continuations, so only convergence tells true from false.
SERIES = [
    ("Sum(1/k^({p}), (k, 1, oo))", "zeta({p})", lambda p: p > 1),
    ("Sum((-1)^(k+1)/k^({p}), (k, 1, oo))", "dirichlet_eta({p})", lambda p: p > 0),
    ("Sum(({p})^k, (k, 0, oo))", "1/(1 - ({p}))", lambda p: abs(p) < 1),
    ("Sum(cos(k)/k^({p}), (k, 1, oo))", "re(polylog({p}, exp(I)))", lambda p: p > 0),
    ("Sum(1/k^3 + {c}/k^({p}), (k, 1, oo))", "zeta(3) + {c}*zeta({p})", lambda p: p > 1),
    ("Sum((-1)^k/k + {c}/k^({p}), (k, 1, oo))", "{c}*zeta({p}) - log(2)", lambda p: p > 1),
]
INTEGRALS = [
    ("Integral({c}/x^({p}), (x, 1, oo))", "{c}/({p} - 1)", lambda p: p > 1),
    ("Integral({c}/Abs(x - 1)^({p}), (x, 0, 2))", "2*{c}/(1 - ({p}))", lambda p: p < 1),
    ("Integral(x^({p})*exp(-x/{c})/x, (x, 0, oo))", "({c})^({p})*gamma({p})", lambda p: p > 0),
    ("Integral(x^({p})/(x + x^2), (x, 0, oo))", "pi/sin(pi*({p}))", lambda p: 0 < p < 1),
    (
        "Integral(sin(x)/x^({p}), (x, 0, oo))",
        "gamma(1 - ({p}))*cos(pi*({p})/2)",
        lambda p: 0 < p < 2,
    ),
]


@examples(20)
@given(st.sampled_from(SERIES + INTEGRALS), EXPONENTS, SCALES, st.booleans())
def test_series_and_integrals_of_known_convergence(family, p, c, is_changed):
    left, right, converges = family
    statement = f"{left} = ({right}){'*(1 + 10^-20)' * is_changed}".format(p=p, c=f"({c})")
    assert_not_wrong(statement, [], converges(p) and not is_changed)


def test_the_families_are_mostly_decided():
    """Or the tests above would pass on an engine that never gives a verdict."""
    for p in (Fraction(1, 2), Fraction(5, 2)):
        decided = [
            check(f"{left} = {right}".format(p=p, c=1), seed=1).verdict
            for left, right, _ in SERIES[:4] + INTEGRALS[:4]
        ]
        assert "undecided" not in decided
