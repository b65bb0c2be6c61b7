"""report.tex: a table for a paper's appendix. It needs the package longtable."""

from __future__ import annotations

from pylatexenc.latexencode import UnicodeToLatexEncoder

from conjcheck.report import wording
from conjcheck.results import Report

_COLUMNS = "".join(rf"p{{{width}\linewidth}}" for width in (0.18, 0.25, 0.12, 0.33))
# Other accents and symbols need packages or font encodings that a paper may not load.
_SAFE = set("≤≥≠−·×…éèêëáàâäíîïóôöúùûüçñßÉÄÖÜ")


def render(report: Report) -> str:
    encoder = UnicodeToLatexEncoder(unknown_char_policy="replace", unknown_char_warning=False)

    def cell(text: str) -> str:
        line = " ".join(wording.printable(text).split())
        kept = "".join(c if c.isascii() or c in _SAFE or "α" <= c <= "ω" else "?" for c in line)
        encoded = encoder.unicode_to_latex(kept.replace('"', "''"))
        return r"\raggedright{}" + str(encoded).replace("|", r"\textbar{}").replace(
            ".", r".\allowbreak{}"
        )

    rows = [
        " & ".join(
            map(
                cell,
                (
                    c.source or "",
                    c.id,
                    c.verdict + ("" if c.status == "PASS" else " (!)"),
                    wording.evidence(c),
                ),
            )
        )
        + r" \tabularnewline"
        for c in wording.in_reading_order(report.claims)
    ]
    caption = f"Checks by conjcheck: {wording.headline(report)}. Seed {report.seed}."
    lines = [
        r"% Needs \usepackage{longtable}.",
        r"{\small",
        rf"\begin{{longtable}}{{{_COLUMNS}}}",
        rf"\caption{{{caption}}} \\",
        r"\hline Source & Claim & Verdict & Evidence \\ \hline \endfirsthead",
        r"\hline Source & Claim & Verdict & Evidence \\ \hline \endhead",
        r"\hline \endfoot",
        *rows,
        r"\end{longtable}}",
    ]
    return "\n".join(lines) + "\n"
