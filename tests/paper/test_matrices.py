"""An audit reads letters as matrices where the paper says that they are."""

import pytest

SQUARE = r"Let $A$ and $B$ be $n \times n$ matrices. Then "
BINOMIAL = r"\[ (A+B)^2 = A^2 + 2AB + B^2. \]"


@pytest.mark.parametrize(
    "text",
    [
        SQUARE + r"\[ (AB)^T = B^T A^T. \]",
        SQUARE + r"\[ \det(cAB) = c^n \det A \det B. \]",
        r"For real symmetric matrices $A$, $B$, \[ \operatorname{tr}(ABAB) \le \text{tr}(A^2B^2). \]",
        r"For $A, B \in GL_n(\mathbb{R})$, \[ A^{-1} - B^{-1} = A^{-1}(B - A)B^{-1}. \]",
        r"Let $A$ be a complex $n\times n$ matrix. Then \[ (A^*)^2 = (A^2)^*. \]",
        r"Let $\mathbf{A} \in \mathbb{R}^{m \times n}$ and $\mathbf{B} \in \mathbb{R}^{n \times m}$. "
        r"Then \[ \det(I_m + \mathbf{A}\mathbf{B}) = \det(I_n + \mathbf{B}\mathbf{A}). \]",
    ],
)
def test_true_formulas_hold(audited, text):
    (display,) = audited(text).displays
    assert display.status == "holds"
    assert any("Matrices" in x for x in display.assumed)


@pytest.mark.parametrize("display", [BINOMIAL, r"\[ (AB)^T = A^T B^T. \]"])
def test_what_is_true_of_numbers_alone_is_refuted(audited, display):
    assert audited(SQUARE + display).displays[0].status == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        r"Let $A$ and $B$ be commuting $n \times n$ matrices. Then " + BINOMIAL,
        r"Let $A, B \in \mathbb{R}^{n \times n}$ with $AB = BA$. Then " + BINOMIAL,
        r"Let $A$ and $B$ be $n \times n$ matrices. If \[ AB = BA \] then " + BINOMIAL,
        r"Let $A$ and $B$ be $n \times n$ matrices. They are diagonal. So " + BINOMIAL,
        SQUARE + r"\[ (A+B)^2 = A^2 + 2AB + B^2, \quad \text{if } AB = BA. \]",
        SQUARE + r"\[ x^T A y = y^T A^T x. \]",
        SQUARE + r"\[ \det(PAP^{-1} + B) = \det(A + P^{-1}BP). \]",
        r"Let $A$ be a skew-symmetric $n \times n$ matrix. Then \[ \det(A) = (-1)^n \det(A). \]",
        r"Let $A$ be a positive $n \times n$ matrix. Then \[ \operatorname{tr}(A^2) > 0. \]",
    ],
)
def test_a_hypothesis_that_is_not_read_causes_no_false_alarm(audited, text):
    assert all(x.status != "refuted" for x in audited(text).displays)
