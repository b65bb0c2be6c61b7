"""The running text around a display: its clause, its sentence, its theorem and its page."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import cache

from conjcheck.latex.document import SECTION, Document, Formula
from conjcheck.paper.question import Distance

#: How many characters back a hypothesis is looked for. It keeps the work linear in the length.
REACH = 2500
_END = re.compile(r"(?<!\bi\.e)(?<!\be\.g)(?<!\bcf)(?<!\b[A-Z])[.?!](?=\s)|¶(?!\s*⟪)")
THEOREMS = ("Theorem", "Lemma", "Proposition", "Corollary", "Conjecture", "Claim")


class Prose:
    def __init__(self, document: Document) -> None:
        self.document, self.text = document, document.prose
        self._ends = [0, *(match.end() for match in _END.finditer(self.text)), len(self.text) + 1]
        self._starts = [passage.start for passage in document.passages]
        self.mentions = cache(lambda pattern: bool(re.search(pattern, self.text, re.I)))

    def sentence(self, offset: int) -> tuple[int, int]:
        k = bisect_left(self._ends, min(offset, len(self.text)) + 1)
        return max(self._ends[k - 1], offset - REACH), min(self._ends[k], offset + REACH)

    def before(self, formula: Formula) -> str:
        return self.text[self.sentence(formula.offset)[0] : formula.offset]

    def around(self, formula: Formula, reach: int = REACH) -> str:
        return self.text[max(0, formula.offset - reach) : formula.offset + reach // 4]

    def between(self, one: Formula, other: Formula) -> str:
        return self.text[one.offset : other.offset].partition("⟫")[2]

    def says(self, display: Formula, words: str, reach: Distance) -> str | None:
        found = re.search(words, self.nearby(display, reach), re.I)
        return found[0] if found else None

    def nearby(self, display: Formula, reach: Distance) -> str:
        """From the sentence before its own; or in its theorem or proof too; or on its page."""
        if reach is Distance.FAR:
            return self.around(display)
        start, end = self.sentence(display.offset)
        texts = [self.text[self.sentence(max(0, start - 2))[0] : end]]
        if reach is Distance.NEAR:
            texts += (self.text[a:b] for a, b, _ in self.spans(display)[:-1])
        return " ".join(texts)

    def spans(self, display: Formula) -> list[tuple[int, int, Distance]]:
        """Its clause, its sentence, its theorem, and last what went before."""
        start, end = self.sentence(display.offset)
        if re.match(r"\s*(where|here|for|provided)\b", self.text[end : end + 12], re.I):
            later = self.sentence(end + 1)[1]
            end = end if "⟪" in self.text[end:later] else later
        before, own, after = self.text[start:end].partition(self._mark(display))
        clause = start + before.rfind("⟫") + 1, start + len(before + own) if "⟪" in after else end
        if re.match(r"\s*Then\b", before):  # it goes on from "Let …"
            start = self.sentence(max(0, start - 2))[0]
        spans = [(*clause, Distance.CLAUSE), (start, end, Distance.NEAR)]
        for passage in display.around:
            spans.append(
                (
                    max(passage.start, display.offset - REACH),
                    display.offset,
                    Distance.FAR if passage.title == "Proof" else Distance.NEAR,
                )
            )
            if passage.title == "Proof" and (k := bisect_left(self._starts, passage.start)):
                theorem = self.document.passages[k - 1]
                spans.append((theorem.start, min(theorem.end, theorem.start + REACH), Distance.FAR))
        far = max(0, display.offset - REACH)
        return [
            *spans,
            (
                max(far, self.text.rfind(SECTION, far, display.offset)),
                display.offset,
                Distance.FAR,
            ),
        ]

    def _mark(self, display: Formula) -> str:
        return self.text[display.offset : self.text.find("⟫", display.offset) + 1]

    def recent(self, display: Formula) -> int:
        """The offset from which what was said may still be in force."""
        return self.spans(display)[-1][0]
