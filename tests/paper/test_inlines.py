"""Claims in the running text, in tables and in lists."""

import pytest

TABLE = r"""\begin{tabular}{|c|c|} \hline $f(x)$ & %s \\ \hline
$x^2$ & $x^3/3$ \\ $\cos x$ & $\sin x$ \\ $e^{2x}$ & $2e^{2x}$ \\ \hline \end{tabular}"""


def refuted(found):
    return [x.latex.replace(" ", "") for x in found.inlines if x.status == "refuted" or x.suspect]


@pytest.mark.parametrize(
    ("text", "wrong"),
    [
        (r"We have $2^{10} = 1025$ and $2^3 = 8$.", "2^{10}=1025"),
        (r"Recall $\sum_{k=1}^n k = n(n-1)/2$.", r"\sum_{k=1}^nk=n(n-1)/2"),
        (TABLE % r"$\int f(x)\,dx$", r"\int(e^{2x})\,dx=2e^{2x}"),
        (TABLE % "Antiderivative", r"\int(e^{2x})\,dx=2e^{2x}"),
        (
            r"\[\begin{array}{c|ccc} n & 2 & 3 & 4 \\ \hline n! & 2 & 6 & 25 \end{array}\]",
            "(4)!=25",
        ),
        (r"Let $a_n := 2^n - 1$. Its first terms are $1, 3, 7, 16, 31, \dots$", "a_{4}=16"),
        (r"Let $a_n := 2^n - 1$. So $a_2 = 3$, $a_3 = 8$.", "a_3=8"),
    ],
)
def test_a_misprint_is_found(audited, text, wrong):
    assert refuted(audited(text)) == [wrong]


@pytest.mark.parametrize(
    "text",
    [
        r"If $2 + 2 = 5$, then all is lost.",
        r"This gives $0 = 1$.",
        r"For strings, $|101| = 3$.",
        r"Let $f(x) := x^3 - 3x + 2$. At a double root, $f(z) = f'(z) = 0$.",
        r"Let $x^2 + y^2 = 1$ and $n > 2$. Then $x^2 = 2x$ at $x = 2$.",
        r"Let $a_n := 2n$, but $a_0 = 1$.",
        r"Let $a_n := 2n$. The primes are $2, 3, 5, 7, 11, \dots$",
        r"In $\mathbb{Z}_5$ we have $2 \cdot 3 = 1$ and $2 + 3 = 0$.",
        r"So $2^{10} = 1,024$ and $\sqrt2 = 1.414$.",
        r"\begin{tabular}{cccc} $n$ & 10 & 100 & 1000 \\ $n/\ln n$ & 4 & 22 & 145 \end{tabular}",
    ],
)
def test_no_alarm(audited, text):
    assert "refuted" not in [x.status for x in audited(text).inlines]


def test_a_comment_goes_to_the_next_claim(audited):
    found = audited("% conjcheck: skip a joke\nFor $n > 1$, $2 + 2 = 5$. So \\[ 1 + 1 = 3. \\]")
    assert (found.inlines, [x.status for x in found.displays]) == ([], ["refuted"])


def test_a_comment_speaks_for_a_whole_table(audited):
    table = TABLE % "Antiderivative"
    found = audited(f"See this.\n\n% conjcheck: skip a draft\n{table} So $$1 + 1 = 3$$")
    assert (found.inlines, [x.status for x in found.displays]) == ([], ["refuted"])
