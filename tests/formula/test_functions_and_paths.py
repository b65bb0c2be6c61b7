"""Arbitrary functions, derivatives under an integral, implicit series and vertical paths."""

import pytest
import sympy

from conjcheck import check
from conjcheck.formula.calculus.differentiation import derivative_of
from conjcheck.formula.plain.parser import Names, parse_expression


def checked(statement, *where):
    return check(statement, where=where, profile="quick", seed=1)


@pytest.mark.parametrize(
    ("form", "true", "false", "where"),
    [
        ("Sum(g(k+1) - g(k), (k,0,{})) = g(n) - g(0)", "n-1", "n", ["g arbitrary", "n >= 1"]),
        ("diff(f(x)*g(x),x) = diff(f(x),x)*g(x) {} f(x)*diff(g(x),x)", "+", "-", ["f, g smooth"]),
        (r"\int_0^1 g'(x) dx = g(1) {} g(0)", "-", "+", ["g is an arbitrary function"]),
        ("f(x,y) + f(y,x) = f({}) + f(x,y)", "y,x", "x,y", ["f function"]),
        ("g(x)^2 + 1 >= {}*g(x)", "2", "3", ["g: R -> R", "x in R"]),
        ("g(1) + g(2) = g({}) + g(1)", "2", "3", ["g arbitrary"]),
    ],
)
def test_an_arbitrary_function_is_tried_and_never_proved(form, true, false, where):
    assert checked(form.format(true), *where).verdict == "passed"
    assert checked(form.format(false), *where).verdict == "refuted"


def test_a_declared_function_must_be_used():
    assert "does not use it" in checked("x = x", "g arbitrary").evidence


@pytest.mark.parametrize(
    "text", ["x^3/(1 + x^2)", "2^x*sin(x)^2", "sqrt(log(x)) - atan(3*x)", "x^x*cosh(x)"]
)
def test_a_derivative_is_that_of_sympy(text):
    ours = sympy.sympify(derivative_of(parse_expression(text, Names(), []), "x").text())
    gap = ours - sympy.sympify(text).diff("x")
    assert abs(gap.subs("x", sympy.Rational(7, 3)).evalf(30)) < 1e-25


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("Integral(diff(x^2 + sin(x), x), (x,0,1)) = 1 + sin(1)", "passed"),
        ("coeff(RootOf(y - 1 - x*y^2, y, 0), x, 7) = catalan(7)", "passed"),
        ("Integral(gamma(s)*2^(-s), (s, 1/2 - I*oo, 1/2 + I*oo)) = 2*pi*I*exp(-2)", "passed"),
        (
            "Integral(exp(s^2)/(s-1), (s, 2 - I*oo, 2 + I*oo)) = Integral(exp(s^2)/(s-1), (s, -I*oo, I*oo))",
            "refuted",
        ),
    ],
)
def test_verdicts(statement, verdict):
    assert checked(statement).verdict == verdict
