"""O, o and ~: what they say, and what each kind of evidence can decide."""

from math import log

import pytest
from flint import arb

from conjcheck import check
from conjcheck.formula.asymptotics import trends
from conjcheck.formula.asymptotics.remainders import gathered
from conjcheck.formula.plain.parser import Names, parse_expression


def checked(statement, *where):
    return check(statement, where=where, profile="quick", seed=1)


@pytest.mark.parametrize(
    ("form", "true", "false"),
    [
        ("binomial(2n,n) ~ 4^n/sqrt({}*n)", "pi", "2*pi"),
        (r"n! = n^n e^{{-n}} \sqrt{{2\pi n}} (1 + O({}))", "1/n", "1/n^2"),
        ("Sum(log(k),(k,1,n)) = n*log(n) - n + O({})", "log(n)", "1"),
        ("sin(x) = x + o({}) as x -> 0", "x^2", "x^3"),
        ("log(x) ~ {} as x -> 1", "x - 1", "2x - 2"),
        ("x*log(x) = o({}) as x -> 0+", "sqrt(x)", "x"),
        ("{} = O(n*log(n)^2)", "n*log(n)", "n^1.0001"),
        ("n^(1 + o(1)) = O({})", "n^1.1", "n"),
        ("n! = exp(n*log(n) + {}(n))", "O", "o"),
        ("{}(n) = o(n)", "o", "O"),
        ("(n + O(1))*(log(n) + O(1/n)) = n*log(n) + O({})", "log(n)", "1"),
        ("n^2 + n = n^2 + O(sqrt(n)) + o({})", "n*log(n)", "n"),
        ("{} = sqrt(n^2 + O(1))", "n", "-n"),
        ("{} = (-n + O(1))^6", "n^6", "-n^6"),
        ("{}*exp(I*n) = exp(I*n + O(1/n))", "1", "2"),
        ("harmonic(n) <= ({} + o(1))*log(n)", "1", "1/2"),
    ],
)
def test_a_true_claim_and_its_false_twin(form, true, false):
    assert checked(form.format(true)).verdict in ("proved", "passed")
    assert checked(form.format(false)).verdict == "refuted"


def test_a_ratio_that_turns_late_is_followed_far_enough():
    assert checked("log(n)^100 = o(n^(1/100))").verdict == "passed"
    assert checked("Sum(1/(1 + (k/10^7)^2), (k,1,n)) = O(1)").verdict == "undecided"


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("log(log(n)) = O(1)", "no clear trend"),
        ("divisor_sigma(n) = O(n)", "rare integers"),
        ("tan(x) = O(x^2) as x -> oo", "oscillates"),
        ("exp(-1/x) = O(x^5)", "one side of 0"),
        ("x ~ x + 1", '"x -> oo"'),
        ("n + O(1) = n", "write n = n + O(1)"),
        ("log(log(n))^100 = o(log(n)^(1/10))", "turns only beyond"),
        ("harmonic(n)^100 = O(n^0.01)", "no clear trend"),
        ("primepi(x) = O(x^0.95) as x -> oo", "tell a logarithm"),
        ("primepi(x) ~ 1.05*x/log(x) as x -> oo", "tell a logarithm"),
        ("prime(n+1) - prime(n) = O(log(n))", "irregular"),
        ("x*exp(-x*sin(x)^2) = O(1) as x -> oo", "oscillates"),
        ("n = sin(O(1))", "cannot be gathered"),
    ],
)
def test_what_is_left_open_says_why(statement, said):
    result = checked(statement)
    assert result.verdict in ("undecided", "error") and said in result.evidence


def test_the_evidence_is_named_and_only_a_series_proves():
    by_series, by_ratio = checked("cos(x) = 1 + O(x^2)"), checked("harmonic(n) ~ log(n)")
    assert by_series.verdict == "proved" and "power series" in by_series.evidence
    assert by_ratio.verdict == "passed" and "as far as n = 2^768" in by_ratio.evidence
    assert checked("exp(O(1/n)) = 1 + O(1/n)").verdict == "passed"
    assert not checked("log(n) = O(1)").witness["certified"]


def test_remainders_are_gathered():
    found = gathered(parse_expression("n*(1 + O(1/n)) - o(1)/2", Names(), []))
    assert (found.main.text(), [x.text() for x in found.big], len(found.small)) == (
        "n",
        ["n*(1/n)"],
        1,
    )


@pytest.mark.parametrize(
    ("ratio", "is_bounded", "leaves"),
    [
        (lambda t: 3 - 1 / t, True, False),
        (lambda t: 1 / t, True, False),
        (log, False, False),
        (lambda t: t, False, True),
        (lambda t: 2 ** (t / 50), False, True),
    ],
)
def test_trends_in_the_logarithm(ratio, is_bounded, leaves):
    scales = [trends.Scale(t, [arb(ratio(t))] * 4) for t in (6 * 2**k for k in range(8))]
    assert (trends.is_bounded(scales), trends.leaves(scales)) == (is_bounded, leaves)


def test_an_arbitrary_function_takes_the_arguments_that_it_is_declared_for():
    assert checked("conj(g(x)) = g(x)", "g: R -> R").verdict == "passed"
    assert checked("conj(g(x)) = g(x)", "g arbitrary").verdict == "refuted"


def test_a_property_of_an_arbitrary_function_is_not_met_at_one_point_alone():
    result = checked("Integral(g(t), (t, 0, 1)) > 0", "g: R -> R", "g(s) > 0")
    assert result.verdict == "error" and "at every argument" in result.evidence
