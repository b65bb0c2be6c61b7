"""report.tex: a table for a paper's appendix, and the proofs that were found."""

from __future__ import annotations

import re
import unicodedata

from pylatexenc.latexencode import UnicodeToLatexEncoder

from conjcheck.report import wording
from conjcheck.results import TEXT_PREFIX, ClaimResult, Report

_COLUMNS = "".join(rf"p{{{width}\linewidth}}" for width in (0.18, 0.25, 0.12, 0.33))
#: What LaTeX can set in any font encoding, with no package.
_PLAIN_MACROS = {
    *"'`^\"~=.Hcuvrdb",
    *("ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE", "aa", "AA", "i", "j"),
    *("textsection", "textparagraph", "textdagger", "textdaggerdbl", "textbullet"),
    *("textendash", "textemdash", "textellipsis", "textperiodcentered", "texttimes"),
    *("textquoteleft", "textquoteright", "textquotedblleft", "textquotedblright"),
    *("ensuremath", "leq", "geq", "neq", "infty", "sum", "prod", "int", "equiv", "pm", "mp", "in"),
    *("approx", "to", "rightarrow", "uparrow", "downarrow", "partial", "sqrt", "otimes"),
    *("lfloor", "rfloor", "lceil", "rceil", "subset", "cup", "cap", "mid"),
}
#: In characters of LaTeX.
_LONGEST_DISPLAY = 260
_ENCODER = UnicodeToLatexEncoder(unknown_char_policy="keep", unknown_char_warning=False)


def _set(character: str) -> str:
    """A character in LaTeX. One that would need a package is given by its name."""
    if character == "|":
        return r"\textbar{}"
    if character in "⟨⟩":
        return r"$\langle$" if character == "⟨" else r"$\rangle$"
    if character == ".":
        return r".\allowbreak{}"
    encoded = str(_ENCODER.unicode_to_latex(character))
    is_greek = unicodedata.name(character, "").startswith("GREEK") and "ensuremath" in encoded
    macros = set(re.findall(r"\\([A-Za-z]+|.)", encoded))
    if character.isascii() or is_greek or (encoded.isascii() and macros <= _PLAIN_MACROS):
        return encoded
    plain = unicodedata.normalize("NFKD", character)
    if place := re.match("<(sup|sub)", unicodedata.decomposition(character)):
        return (
            rf"\text{'super' if place[1] == 'sup' else 'sub'}script{{{''.join(map(_set, plain))}}}"
        )
    if plain != character:  # ℤ as Z, and ą as a
        return "".join(_set(part) for part in plain if not unicodedata.combining(part))
    return f"[{unicodedata.name(character, f'U+{ord(character):04X}').lower()}]"


def _text(text: str) -> str:
    line = " ".join(wording.printable(text).split()).replace('"', "''")
    return "".join(map(_set, unicodedata.normalize("NFC", line)))


def _displayed(formula: str) -> str:
    """TeX breaks a long formula into lines only if it is set in a paragraph."""
    if len(formula) < _LONGEST_DISPLAY:
        return rf"\[ {formula} \]"
    return rf"\begin{{flushleft}}\quad$\displaystyle {formula}$\end{{flushleft}}"


def proof_of(claim: ClaimResult) -> list[str]:
    if claim.proof is None:
        return []
    name = "" if claim.origin.startswith(TEXT_PREFIX) else f" of {_text(claim.source or claim.id)}"
    lines = ["", rf"\paragraph{{Proof{name}.}}"]
    for step in claim.proof.steps:
        lines += [step.text, *([_displayed(step.formula)] if step.formula else [])]
    return [*lines, r"\hfill$\square$"]


def render(report: Report) -> str:
    def cell(text: str) -> str:
        return r"\raggedright{}" + _text(text)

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
    proofs = [line for claim in wording.in_reading_order(report.claims) for line in proof_of(claim)]
    caption = f"Checks by conjcheck: {wording.headline(report)}. Seed {report.seed}."
    lines = [
        rf"% Needs \usepackage{{longtable{', amsmath, amssymb' if proofs else ''}}}.",
        r"{\small",
        rf"\begin{{longtable}}{{{_COLUMNS}}}",
        rf"\caption{{{caption}}} \\",
        r"\hline Source & Claim & Verdict & Evidence \\ \hline \endfirsthead",
        r"\hline Source & Claim & Verdict & Evidence \\ \hline \endhead",
        r"\hline \endfoot",
        *rows,
        r"\end{longtable}}",
        *proofs,
    ]
    return "\n".join(lines) + "\n"
