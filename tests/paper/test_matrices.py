"""An audit reads letters as matrices where the paper says that they are."""

import pytest

SQUARE = r"Let $A$ and $B$ be $n \times n$ matrices. Then "
BINOMIAL = r"\[ (A+B)^2 = A^2 + 2AB + B^2. \]"


@pytest.mark.parametrize(
    "text",
    [
        SQUARE + r"\[ (AB)^T = B^T A^T. \]",
        r"Let $A \in \mathbb{R}^{n \times n}$ be symmetric. Then \[ \text{tr}(A^2) \ge 0. \]",
        r"Let $A = (a_{ij})$ be a square matrix of size $n$. Then \[ \text{tr} A = \sum_{i=1}^n a_{ii}. \]",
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
        r"Throughout, all matrices are diagonal. " + SQUARE + BINOMIAL,
        r"Let $A$ and $B$ be $n \times n$ matrices, and let $[A, B] = 0$. Then " + BINOMIAL,
        r"Let $A \in M_2(\mathbb{C})$ with $\det A = 1$. Then \[ \text{tr}(A^{-1}) = \text{tr}(A). \]",
        r"Let $A$ be an $n \times n$ matrix with $a_{ij} \ge 0$. Then \[ \text{tr}(A^2) \ge 0. \]",
        r"Let $A$ be a $(0,1)$-matrix of size $n$. Then \[ \text{tr}(A^T A) \le n^2. \]",
        r"Let $A$ be a two-by-two matrix. Then \[ \det(-A) = \det(A). \]",
        SQUARE + r"\[ x^T A y = y^T A^T x. \]",
        SQUARE + r"\[ \det(PAP^{-1} + B) = \det(A + P^{-1}BP). \]",
        r"Let $A$ be a skew-symmetric $n \times n$ matrix. Then \[ \det(A) = (-1)^n \det(A). \]",
        r"Let $A$ be a positive $n \times n$ matrix. Then \[ \operatorname{tr}(A^2) > 0. \]",
    ],
)
def test_a_hypothesis_that_is_not_read_causes_no_false_alarm(audited, text):
    assert all(x.status != "refuted" for x in audited(text).displays)


@pytest.mark.parametrize(
    "text",
    [
        r"Let $A$ be a not necessarily symmetric $n \times n$ matrix. Then \[ \text{tr}(A^2) = \text{tr}(A^TA). \]",
        r"Let $A$ be an $n \times n$ matrix with complex entries. Then \[ \det(A^*) = \det(A). \]",
        r"Let $A$ be an $n \times n$ matrix over $\mathbb{C}$. Then \[ \text{tr}(A^TA) \ge 0. \]",
    ],
)
def test_a_false_formula_is_not_made_to_hold_by_a_narrower_reading(audited, text):
    assert audited(text).displays[0].status != "holds"


def test_what_was_checked_can_be_run_again(conjcheck, paper):
    text = r"Let $A$ be a positive definite $2 \times 2$ matrix. Then \[ \det(A + I) > \det(A). \]"
    assert conjcheck("audit", paper(text), "--out", "out").status == 0
    run = conjcheck("run", "out/claims.toml", "--profile", "quick")
    assert "PASS 1 of 1" in run.out
