"""A claim that was not really checked never passes."""

import pytest


def with_body(body):
    return f'@claim("c", N=Size(least=1), x=Generic())\ndef c(N, x):\n    {body}\n'


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return", "yields no relation"),
        ("yield from ()", "yields no relation"),
        ("yield equal(1 / (x - x), 1)", "no valid point"),
        ("yield equal(x, x); yield equal(x / 0, 1)", "no valid point"),
        ("yield equal(x / (N - 2), x / (N - 2))", "no valid point"),
    ],
)
def test_undecided(check, arithmetic, body, cause):
    result = check(with_body(body), arithmetic)
    assert result.verdict == "undecided"
    assert cause in result.reason


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ("yield equal(x * (1 / 2), x / 2)", "Fraction(1, 2)"),
        ("yield equal((-1) ** -N * x, x)", "Fraction(-1)**k"),
        ("yield equal(N * (N + 1) / 2, sum(range(N + 1)))", "a // b"),
        ("yield equal([0.5], [0.5])", "Fraction(1, 2)"),
        ("yield equal({(1, 0.5)}, {(1, 0.5)})", "Fraction(1, 2)"),
        ("yield at_most(1 / 2, 1)", "Fraction(1, 2)"),
        ("yield equal(1j * x, I * x)", "write I"),
        ("yield x == x", "write equal(a, b)"),
        ("yield [equal(x, x)]", "yield from"),
        ("yield holds([False])", "True or False"),
        ("assert equal(x, 2 * x)", "yield equal"),
        ("yield equal(x, x) and equal(x, x)", "yield equal"),
        ("yield equal(object, object)", "cannot compare"),
        ("import sympy; yield equal(sympy.sqrt(2), sympy.sqrt(2))", "write conjcheck.evaluate"),
        ("raise SystemExit(0)", "SystemExit"),
        ("yield equal([x][N], x)", "IndexError"),
    ],
)
def test_an_error_says_what_to_write_and_where(check, body, advice):
    result = check(with_body(body))
    assert {each.verdict for each in result.checks} == {"error"}
    assert advice in result.reason
    assert result.reason.startswith("claim_0.py:4: ")


def test_a_forgotten_yield(check):
    result = check(with_body("equal(x, 2 * x); yield equal(x, x)"))
    assert result.verdict == "error"
    assert "never checked" in result.reason


def test_sizes_outside_the_claim(check):
    assert check(with_body("yield equal(x, x)"), sizes=range(1)).verdict == "undecided"


def test_an_empty_domain(check):
    assert check('@claim("c", k=Each([]))\ndef c(k): yield equal(k, k)').verdict == "undecided"
