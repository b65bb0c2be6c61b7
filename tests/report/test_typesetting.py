import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from conjcheck.report import html_form, json_form, latex_form, wording
from conjcheck.report.mathml import typeset

REPORT = json_form.read(Path(__file__).parent.parent / "fixtures" / "schema-1.json")


def test_alignment_and_cancelling_are_shown_as_meant():
    aligned = typeset(r"\begin{aligned} a &= b \\ &= c \end{aligned}")
    assert aligned.count("<mtr>") == 2 and "&amp;" not in aligned
    assert "updiagonalstrike" in typeset(r"\cancel{x} = 1")
    assert typeset("a & b").startswith("<code")


def test_the_page_carries_its_font_and_the_licence():
    page = html_form.render(REPORT)
    assert "base64,d09GMg" in page and "SIL OPEN FONT LICENSE" in page


def test_names_survive_in_latex(tmp_path):
    claim = replace(REPORT.claims[0], source="Erdős–Pólya §2, Γ, Łoś, ℤ, ≤ ∞ 中")
    table = latex_form.render(replace(REPORT, claims=[claim]))
    assert (
        r"Erd\H{o}s{\textendash}P\'olya {\textsection}2, \ensuremath{\Gamma}" in table
        and "?" not in table
    )
    if shutil.which("pdflatex"):
        document = r"\documentclass{article}\usepackage{longtable}\begin{document}%s\end{document}"
        (tmp_path / "a.tex").write_text(document % table)
        assert not subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path).returncode


@pytest.mark.parametrize(
    ("exact", "shown"),
    [
        ("3/2", "3/2"),
        ("-4228250625/65536", "-4228250625/65536 ≈ -64517.98439"),
        ("12345678", "12345678"),
    ],
)
def test_a_long_fraction_gets_a_decimal(exact, shown):
    assert wording.with_decimal(exact) == shown


@pytest.mark.parametrize(
    ("latex", "shown"),
    [
        (r"a \not= b", "≠"),
        (r"a \not< b", "≮"),
        (r"\overline{z+w}", 'class="overline"'),
        (r"\mathbb{1}", "𝟙"),
        (r"\begin{cases} 1 & \text{if $x>0$} \\[2pt] 0 \end{cases}", "<mtable>"),
    ],
)
def test_what_changes_the_meaning_is_shown(latex, shown):
    assert shown in typeset(latex) and "2pt" not in typeset(latex)
