"""Quantifiers, predicates, finite sets, matrices and continued fractions in formulas."""

from itertools import product
from random import Random

import pytest
import sympy

from conjcheck import check


def checked(line, **options):
    statement, _, where = line.partition("  for ")
    where = where.split("; ") if where else ()
    return check(statement, where=where, seed=1, profile="quick", **options)


@pytest.mark.parametrize(
    ("line", "inputs"),
    [
        ("exists p prime, k >= 0: n = p + 2k^2  for n odd; n > 1", {"n": "5777"}),
        ("exists a, b, c in Z: n = a^2 + b^2 + c^2  for n in Z; n >= 0", {"n": "7"}),
        ("forall k in Z, 0 <= k < n: isprime(k^2 + k + 41)  for n >= 1", {"n": "41"}),
        ("squarefree(2^n - 1)  for n >= 1", {"n": "6"}),
        ("not issquare(n! + 1)  for n >= 6", {"n": "7"}),
        ("irreducible(x^n + x + 1, x)  for n >= 2", {"n": "5"}),
        ("real_rooted(x^2 + 10x + n, x)  for n in Z; n >= 0", {"n": "26"}),
        ("unimodal((1 + q)^4 + n*q^5, q)  for n in Z; n >= 0", {"n": "2"}),
        ("s[1] < s[n] or s[1] = n  for s in Permutations(n)", {"n": 3, "s": [2, 3, 1]}),
        ("m[1]*len(m) < 2n  for m in Partitions(n); n >= 1", {"n": 6}),
        ("forall k, 1 <= k <= n: s[s[k]] = k  for s in Permutations(n)", {"n": 3}),
        ("Sum(x[k]*x[s[k]], (k, 1, n)) >= 0  for s in Permutations(n)", {"n": 2, "s": [2, 1]}),
        ("s[1] + k^2 != 10001  for s in Permutations(n); k in Z", {"n": 1, "k": "100"}),
        ("forall k >= 3, k <= 100: bell(k, -1) >= 0", {}),
        ("forall a, b in Z: (a + b*I)^2 != -1", {}),
        ("trace(A^2) >= 1  for A in Matrices(2, R); A symmetric; A[i, i] > 0", {}),
        ("det(A + B) = det(A) + det(B)  for A, B in Matrices(n, Q)", {"n": 2}),
        (r"(AB)^\top = A^\top B^\top, \quad A, B \in M_n(\mathbb{R})", {"n": 2}),
    ],
)
def test_the_least_counterexample_is_found(line, inputs):
    assert inputs.items() <= checked(line).witness["inputs"].items()


@pytest.mark.parametrize(
    "line",
    [
        "exists p prime: n < p < 2n  for n in Z; 2 <= n <= 300",
        "log_concave((1 + x)^n, x)  for n >= 0",
        "exists k >= 1: bell(k, -1) = -9",
        "exists k >= 10^30: isprime(k)",
        "forall 1 <= i < j <= 3: i^2 != j^2",
        "trace(A^3) >= 0  for A in Matrices(n, R); A[i, j] >= 0",
        "det(A) >= 0  for A in Matrices(n, R); A[i, j] = -A[j, i]",
        "trace(A) > 0  for A in Matrices(2, R); A symmetric; A[i, i] > 0",
        "Sum(abs(s[k] - k), (k, 1, n)) >= n  for s in Permutations(n); s[i] != i",
        "len(m) <= 3  for m in Partitions(9); m[i] > m[i+1]; 1 <= i < len(m)",
        "Sum(x[k]*x[s[k]], (k, 1, 3)) <= Sum(x[k]^2, (k, 1, 3))  for s in Permutations(3)",
        "det(Matrix(Min(i, j), (i, 1, n), (j, 1, n))) = 1  for n >= 1",
        "tan(x) = x/(1 + ContinuedFraction(-x^2, 2k+1, (k, 1, oo)))  for x in R",
        r"\operatorname{tr} A = \sum_{i=1}^n a_{ii}, \quad A \in M_n(\mathbb{R})",
        "Sum(1, s in Permutations(n)) = n!  for n >= 0",
        "Sum(t^len(m), m in Partitions(n)) = Sum(t^m[1], m in Partitions(n))  for n >= 1",
        "permanent(1, (i, 1, n), (j, 1, n)) = n!  for n >= 1",
        "A*transpose(A) positive semidefinite  for A in Matrices(2, 3, R)",
        "ContinuedFraction(1, 1, (k, 1, n)) = fibonacci(n)/fibonacci(n + 1)  for n >= 1",
        "1 + ContinuedFraction((2k - 1)^2, 2, (k, 1, oo)) = 4/pi",
        r"(AB)^\top = B^T A^T  for A \in \mathbb{R}^{m \times n}; B \in \mathbb{R}^{n \times 2}",
        r"\operatorname{tr}(AB) = \mathrm{Tr}\, BA  for A, B in Matrices(n, C)",
        r"\det AB = \det A \det B, \quad A, B \in GL_n(\mathbb{C})",
        r"A^{-\top} A^T = I  for A in Matrices(n, R)",
        r"\operatorname{tr}(AB) \ge 0  for A, B in Matrices(2, R); A, B \text{ positive semidefinite}",
        r"\begin{pmatrix}1&x\\0&1\end{pmatrix}^3 = \begin{pmatrix}1&3x\\0&1\end{pmatrix}",
    ],
)
def test_true_claims_pass(line):
    assert checked(line).verdict in ("passed", "proved")


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("irreducible(x^4 + 4, x)", "the factor x^2"),
        ("real_rooted(x^3 - 1, x)", "the root x = "),
        ("squarefree(2^6 - 1)", "3^2"),
    ],
)
def test_a_witness_shows_what_is_at_fault(line, reason):
    assert reason in str(checked(line))


def test_a_size_that_was_only_sampled_is_said_to_be():
    line = "Sum(1, 1 <= i < j <= n, s[i] > s[j]) != 1  for s in Permutations(n); n = 10"
    assert "among the cases sampled for n = 10" in checked(line).evidence


def test_no_example_in_an_endless_range_refutes_nothing():
    """The least solution has 16 digits."""
    assert checked("exists x, y, z in Z: x^3 + y^3 + z^3 = 33").verdict == "undecided"


def test_a_continued_fraction_that_diverges_has_no_value():
    """Its convergents are −1, ∞, 0 and so on, though x = −1/(1 + x) has a root."""
    line = "ContinuedFraction(-1, 1, (k, 1, oo)) = (-1 + sqrt(-3))/2"
    assert checked(line).verdict in ("refuted", "undecided")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("(A*B)^T = B^T*A^T  for A, B in Matrices(n, R)", "write transpose(A)"),
        ("A*B = B*A  for A in Matrices(n, R)", "B stands beside matrices"),
        ("forall 0 < t < 1: (1 + t)^n <= 1 + n*t  for n in Z; n >= 2", '"t in Z"'),
        ("exists 0 < t < 1: n^2 - (n-1)^2 = 2(n - t)  for n in Z", '"t in Z"'),
        ("exists a in Z, 0 < a < b: n = a^2 + b^2  for n in Z", "b may belong to this exists"),
        ("Sum(1, s in Permutations(n), s[k] != k) = subfactorial(n)", "one index or every"),
        ("s(1) > 0  for s in Permutations(n)", "s is no number"),
        ("squarefree(x^n - 1)  for n >= 1", "not polynomials"),
        (r"A A^\dagger A = A  for A in Matrices(2, R)", "pseudo-inverse"),
        ("A <= A + eye(n)  for A in Matrices(n, R)", "positive semidefinite"),
        ("A + 1 = 1 + A  for A in Matrices(n, R)", "adds a number to a matrix"),
        (r"\operatorname{tr}(AB)^2 \ge 0  for A, B in Matrices(2, R)", "add brackets"),
        (r"A^t = A \cdot 1  for A in Matrices(2, R)", "a transpose or a power"),
        (r"\begin{pmatrix}n\\1\end{pmatrix} = n", "a column or a binomial"),
    ],
)
def test_what_has_two_readings_is_refused(line, advice):
    result = checked(line)
    assert result.verdict == "error"
    assert advice in str(result)


@pytest.mark.parametrize("seed", range(12))
def test_exists_agrees_with_trying_everything(seed):
    random = Random(seed)
    a, b, c = (random.randint(1, 5) for _ in range(3))
    term = random.choice([f"{a}*x^2 + {b}*y^2", f"{a}*x + {b}*y^2 + {c}*x*y", f"2^x + {a}*y - {c}"])
    value = sympy.lambdify(sympy.symbols("x y"), sympy.sympify(term), "math")
    reached = {value(x, y) for x, y in product(range(70), repeat=2)}
    for n in random.sample(range(1, 60), 5):
        verdict = checked(f"exists x, y in Z, x >= 0, y >= 0: {term} = {n}").verdict
        assert verdict == ("proved" if n in reached else "refuted"), (term, n)
