"""Deleting or changing a token that is not typesetting changes the reading, or is refused."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conjcheck.errors import ClaimError
from conjcheck.latex.reader import read

#: In these, ‹…› marks typesetting and filler words, which may go without a trace.
LATEX = [
    r"2^{p-1} \equiv 1 \pmod{p} ‹,\quad› 2 < p ‹\text{› prime ‹}›",
    r"n^2 \equiv 1 \pmod{8} ‹\quad \text{as long as }› n ‹\text{ is› odd ‹}›",
    r"n x^2 > n ‹,\quad› n \ge 1, x > 1 ‹\text{› or ‹}› x < -1",
    r"x^2 \ge x ‹\quad \text{for› integers ‹}› 0 \le x \le 100",
    r"\sum_{k=0}^{n} \binom{n}{k} a^k = (1+a)^n ‹\quad (› n = 2, 4, \ldots ‹)›",
    r"\sum_{‹\substack›{2 \le k \le n \\ k ‹\text{› odd ‹}›}} k^2 = \frac{n}{3}",
    r"\prod_{d \mid n} d = n^{\tau/2}",
    r"\int_0^1 \frac{x^a}{1+x} ‹\,› dx < \sqrt[3]{a+2}",
    r"\lim_{x \to 0‹^›+} \frac{\sin 2x}{x^2} = \infty",
    r"\frac{d^2}{dx^2} \ln x = -\frac{1}{x^2} ‹,\quad› x \in (0, 3]",
    r"|x| = \begin{cases} x ‹&› x > 0 \\ -x ‹& \text{otherwise}› \end{cases}",
    r"4 + 7 + \cdots + (3n+1) = \lfloor n/2 \rfloor + n!",
    r"x_1 x_n > 2 ‹,\quad› x_1, \ldots, x_n > 3",
    r"-7 \bmod 3 = 2.1\overline{6}",
    r"(x+1)^2 = x^2 + O(x) ‹\quad \text{as }› x \to \infty",
    r"{}_2F_1(a, b; c; z) = (a)_3 + (a; q)_\infty + \binom{4}{2}_q",
    r"\det(i + 2j)_{2 \le i, j \le 3} \ne \max‹\{›a, 2‹\}› ‹,\quad› a \in [n]",
    r"\log_2 x + \sin^2 x = [t^3] e^{xt} ‹,\quad› x \in \mathbb{R}_{+}",
]
PLAIN = [
    "Sum(k^2, 2 <= k < n, k odd) >= n!/3 - |x|",
    "a^p ≡ a (mod p) and p prime or not 2 | a",
    'Limit(sin(x)/x^2, x, 0, "+") = oo',
    "x in (0, 1] => Integral(t^x, (t, 2, 3)) < diff(exp(2x), x, 2)",
    "Piecewise((x, x > 0), (2, True)) = det([[a, b], [c, 3]])",
    "exp(x) = 1 + x + O(x^2)",
    "Product(x[i] + 2, (i, 1, n)) != coeff(1/(1 - t), t, n) % 5",
]
TOKEN = re.compile(r"‹.*?›|\\begin\{\w+\}|\\end\{\w+\}|\\[A-Za-z]+|\\.|[A-Za-z]{3,}|[<>=!]=|=>|\S")
#: Brackets and braces only group.
GROUPING = "{}()"
OTHERS = ["7", "w", "+", "!", "'", "^2", "_3", "<", r"\text{ even }", r"\text{ nearly }"]


def reading(text, *, latex):
    try:
        found = read(re.sub("[‹›]", "", text), [], [], [], latex=latex)
    except ClaimError:
        return None
    return [x.text() for x in (found.statement, *found.conditions)]


def tokens_that_count(text):
    return [x for x in TOKEN.finditer(text) if x[0][0] != "‹" and x[0] not in GROUPING]


@pytest.mark.parametrize("text", LATEX + PLAIN)
def test_no_token_can_be_deleted_unnoticed(text):
    latex = text in LATEX
    whole = reading(text, latex=latex)
    assert whole is not None
    for token in tokens_that_count(text):
        shorter = f"{text[: token.start()]} {text[token.end() :]}"
        assert reading(shorter, latex=latex) != whole, shorter


@settings(max_examples=400)
@given(st.sampled_from(LATEX + PLAIN), st.data(), st.sampled_from(OTHERS), st.booleans())
def test_no_token_can_be_changed_or_added_unnoticed(text, data, other, is_added):
    token = data.draw(st.sampled_from(tokens_that_count(text)))
    kept = token[0] if is_added else ""
    changed = f"{text[: token.start()]}{kept} {other} {text[token.end() :]}"
    is_same = (other == token[0] and not is_added) or (other == "+" and is_added)  # +x is x
    latex = text in LATEX
    assert is_same or reading(changed, latex=latex) != reading(text, latex=latex), changed
