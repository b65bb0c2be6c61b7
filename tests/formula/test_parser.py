from contextlib import suppress

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.values import Undefined, Unresolved, ball
from conjcheck.errors import ClaimError
from conjcheck.formula.plain.reader import read, read_part
from conjcheck.formula.tree import (
    Add,
    Divide,
    Multiply,
    Name,
    Negate,
    Numeral,
    Power,
    Scope,
    call,
)


@pytest.mark.parametrize(
    ("typed", "reading"),
    [
        ("2n + 2(x+1) == x**2", "2*n + 2*(x + 1) = x^2"),
        ("n! ≥ n(n−1)(n−2)", "factorial(n) >= n*(n - 1)*(n - 2)"),
        ("ln(|x|) ≠ arctan(abs(x))", "log(Abs(x)) != atan(Abs(x))"),
        ("||x| - |y|| ≤ |x - y|", "Abs(Abs(x) - Abs(y)) <= Abs(x - y)"),
        ("2|x||y| = 3 × x · y", "2*Abs(x)*Abs(y) = 3*x*y"),
        ("x² + x⁻¹ + 2ⁿ = 2πx", "x^2 + x^(-1) + 2^n = 2*pi*x"),
        ("Γ(α)ζ(λ) = lambda·N·S", "gamma(alpha)*zeta(lambda) = lambda*N*S"),
        ("beta(x+1) = beta + beta(x, 1)", "beta*(x + 1) = beta + beta(x, 1)"),
        ("0.1 + 1e-3 = ½", "1/10 + 1/1000 = 1/2"),
        ("-x^2 = 2^-x^2", "-x^2 = 2^(-x^2)"),
        ("a/b*c = a/(b*c)", "a/b*c = a/(b*c)"),
        ("sin^2(x) + cos²(x) = √(x) ⌊x⌋", "sin(x)^2 + cos(x)^2 = sqrt(x)*floor(x)"),
        ("e^(iπ) = -1", "E^(I*pi) = -1"),
        ("0 < x <= 1 or not x = 5!!", "0 < x and x <= 1 or not (x = factorial2(5))"),
        ("sum(i, (i, 1, n)) = diff(x, x, 2)", "Sum(i, (i, 1, n)) = Derivative(x, (x, 2))"),
        ("hyper([1], [], z) = hyper((1, 2), (3,), z)", "hyper([1], [], z) = hyper([1, 2], [3], z)"),
        ("x₁\u00a0=\u200b x_2", "x1 = x2"),
    ],
)
def test_input_as_people_type_it(typed, reading):
    assert read(typed, []).statement.text() == reading


def test_sets():
    where = ["n ∈ ℤ", "x, y in R", "E in Q", "t in (0, 1]"]
    reading = read("n + x + y + E + t = z", where)
    assert reading.sets == {"n": "Z", "x": "R", "y": "R", "E": "Q", "t": "R", "z": "C"}
    assert reading.remarks == ("z has no stated set, so it is complex",)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("1/2x = y", "write (1/2)*x or 1/(2*x)"),
        ("1/n(n+1) = y", "write (1/n)*(n+1) or 1/(n*(n+1))"),
        ("e^2x = y", "write e^2*x or e^(2*x)"),
        ("5!=120", "write 5! = 120 or 5 != 120"),
        ("(x+y)^2 = x^2 + 2xy + y^2", "write x*y"),
        ("√x² = x", "write sqrt(x)^2 or sqrt(x^2)"),
        ("[x] <= x", "floor(x)"),
        ("e = 2e-1", "2*e-1 or 2*10^(-1)"),
        ("aₙ = 1", "subscript"),
        ("sinx = x", "write sin(x)"),
        ("sin x = x", "write sin(z)"),
        ("sin^-1(x) = x", "ambiguous"),
        ("1 + sine(x) = x", "unknown function sine; did you mean sin"),
        ("1 + sine(x) = x", "column 5"),
        ("besselj(x) = x", "besselj(nu, z)"),
        ("Sum(k, k) = 1", "Sum(f, (k, from, to))"),
        ("x + 1", "expected a relation"),
        ("(x = 1) + 1 = 2", "not a relation"),
        ("(x + 1 = 2", "to close the ( at column 1"),
        ("0,5 = 1/2", "relation"),
        ("n in N", "start at 0 or at 1"),
        ("__import__('os').system('true') = 0", "unexpected character"),
        ("9^9^9^9 = 1", "too large"),
        ("(10^10)! = 1", "too large"),
        ("1e999999999 = 1", "exponent"),
        ("(" * 9000 + "x" + ")" * 9000 + " = x", "nested"),
        ("-" * 9000 + "x = x", "nested"),
        ("x" + "^x" * 5000 + " = x", "nested"),
        ("x" + "/x" * 5000 + " = x", "nested"),
        ("(" * 10_000 + "x" + ")" * 10_000 + " = x", "characters"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_unclear_is_refused(typed, message):
    with pytest.raises(ClaimError) as error:
        read(typed, [])
    assert message in str(error.value)
    assert len(str(error.value)) < 250


def test_one_bound_for_several_variables():
    assert [c.text() for c in read("x = y", ["x, y > 0"]).conditions] == ["x > 0", "y > 0"]
    with pytest.raises(ClaimError, match="ambiguous"):
        read("x = y", ["0 < x, y < 1"])


def test_a_long_flat_sum_is_no_nesting():
    assert len(read("+".join(["x"] * 5000) + " = 0", []).statement.parts[0].parts) == 5000


TREES = st.recursive(
    st.sampled_from([Name("x"), Name("lambda"), call("pi"), Numeral(fmpq(2)), Numeral(fmpq(17))]),
    lambda inner: st.one_of(
        *(st.builds(kind, inner, inner) for kind in (Add, Multiply, Divide)),
        st.builds(lambda a: Power(a, Name("x")), inner),
        st.builds(lambda a: Power(Name("x"), a), inner),
        st.builds(Negate, inner),
        st.builds(call, st.sampled_from(["Abs", "sin"]), inner),
    ),
    max_leaves=8,
)


def value_of(node):
    values = {"x": fmpq(7, 10), "lambda": fmpq(13, 10)}
    return ball(node.at(Scope.in_balls(BallField(53, Effort(1e6)), values)))


@given(TREES)
def test_a_printed_formula_reads_back_with_the_same_value(tree):
    again = read_part(tree.text(), {"x", "lambda"})
    with suppress(Undefined, Unresolved):
        assert value_of(again).overlaps(value_of(tree))
    assert again.latex().count(r"\left") == again.latex().count(r"\right")


PIECES = [*"xn2()[]{},|^!+-*/=<.²√ ", "sin", "Sum", "diff", " in ", "Z", " not ", " or ", "hyper"]


@settings(max_examples=400)
@given(st.one_of(st.text(max_size=12), st.lists(st.sampled_from(PIECES), max_size=14).map("".join)))
def test_any_text_is_read_or_refused_in_one_line(text):
    try:
        assert read(text, []).statement.text()
    except ClaimError as error:
        assert str(error)
