"""The running text around a display: its clause, its sentence, its theorem and its page."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from conjcheck.latex.document import SECTION, Document, Formula
from conjcheck.paper.text.questions import Distance

#: How many characters back a hypothesis is looked for. It keeps the work linear in the length.
REACH = 2500
THEOREMS = ("Theorem", "Lemma", "Proposition", "Corollary", "Conjecture", "Claim")
#: Each of these has notation of its own.
EXAMPLES = ("Example", "Exercise", "Problem", "Question")
#: An inline formula as it stands in the text, by its number.
INLINE = re.compile(r"⟦(\d+)⟧")

_END = re.compile(r"(?<!\bi\.e)(?<!\be\.g)(?<!\bcf)(?<!\b[A-Z])[.?!](?=\s)|¶(?!\s*⟪)")
_DISPLAY = re.compile(r"⟪\d+⟫")
_TRAILS = re.compile(
    r"[\s,]*(for|if|where|when|whenever|with|provided|valid|here|(?-i:as)(?=\s*⟦))\b", re.I
)
#: After a formula, these begin another thought.
_TURNS = (
    r"\b(which|so|hence|thus|therefore|whence|then|but|while|whereas|and (this|that|it|we))\b|;"
)
_BREAK = re.compile(_TURNS, re.I)
_BREAK_BEFORE_A_DISPLAY = re.compile(rf"{_TURNS}|\band\b(?!\s*⟦)", re.I)
_ASSUMES = re.compile(r"\b(let|suppose|assume|fix|take|choose|consider|given|put|set)\b", re.I)
_ENGLISH = re.compile(r"\b(the|of|and|is|are|we|that|for|to|by|with|this|it|be|let|then|have)\b")
#: In English text, about a third of the words are those above.
_SHARE_OF_ENGLISH, _FEWEST_WORDS = 0.06, 20


class Span(NamedTuple):
    start: int
    end: int
    distance: Distance


class Prose:
    def __init__(self, document: Document) -> None:
        self.document, self.text = document, document.prose
        self._ends = [0, *(match.end() for match in _END.finditer(self.text)), len(self.text) + 1]
        self._starts = [passage.start for passage in document.passages]
        self._sections = [match.start() for match in re.finditer(SECTION, self.text)]
        words = f"{document.preamble} {self.text}"
        self.mentions = cache(lambda pattern: bool(re.search(pattern, words, re.I)))
        self._places_of = cache(
            lambda pattern: [x.start() for x in re.finditer(pattern, self.text, re.I)]
        )

    def distance_to(self, pattern: str, offset: int) -> int:
        """From an offset back to the last such words."""
        places = self._places_of(pattern)
        count = bisect_left(places, offset)
        return offset - places[count - 1] if count else len(self.text)

    @cached_property
    def is_english(self) -> bool:
        words = len(re.findall(r"[^\W\d]{2,}", self.text))
        english = len(_ENGLISH.findall(self.text.lower()))
        return words < _FEWEST_WORDS or english >= _SHARE_OF_ENGLISH * words

    def sentence(self, offset: int) -> tuple[int, int]:
        k = bisect_left(self._ends, min(offset, len(self.text)) + 1)
        return max(self._ends[k - 1], offset - REACH), min(self._ends[k], offset + REACH)

    def before(self, formula: Formula) -> str:
        """Its sentence, up to the formula."""
        return self.text[self.sentence(formula.offset)[0] : formula.offset]

    def has_a_display_after(self, formula: Formula) -> bool:
        """In its own sentence."""
        return "⟪" in self.text[formula.offset : self.sentence(formula.offset)[1]]

    def between(self, one: Formula, other: Formula) -> str:
        return self.text[one.offset : other.offset].partition("⟫")[2]

    def close_to(self, display: Formula) -> str:
        """Its own sentence, and the one before it."""
        start, end = self.sentence(display.offset)
        return self.text[self.sentence(max(0, start - 2))[0] : end]

    def horizon(self, display: Formula) -> int:
        """The offset from which what was said may still be in force."""
        section = self._sections[: bisect_right(self._sections, display.offset)][-1:]
        examples = (x.start for x in display.around if x.title in EXAMPLES)
        return max(0, display.offset - REACH, *section, *examples)

    def scope(self, formula: Formula) -> int:
        """The offset at which its example begins, or else its section."""
        examples = [x.start for x in formula.around if x.title in EXAMPLES]
        return [0, *self._sections[: bisect_right(self._sections, formula.offset)], *examples][-1]

    def spans(self, display: Formula) -> list[Span]:
        """The stretches of text that may hold its conditions, the nearest first."""
        own = self._of_its_sentence(display)
        start = min(span.start for span in own)
        found = [*own, *self._earlier(display, max(self.horizon(display), 0), start)]
        for passage in (x for x in display.around if x.title == "Proof"):
            if k := bisect_left(self._starts, passage.start):
                theorem = self.document.passages[k - 1]
                end = min(theorem.end, theorem.start + REACH)
                found += self._by_sentence(theorem.start, end, Distance.STANDING)
        return sorted(found, key=lambda span: span.distance)

    def _of_its_sentence(self, display: Formula) -> list[Span]:
        """In "D1 for x > 9 and D2 for x > 1", each range belongs to the display before it."""
        start, end = self.sentence(display.offset)
        if _TRAILS.match(self.text, end) and "⟪" not in self.text[end : self.sentence(end + 1)[1]]:
            end = self.sentence(end + 1)[1]
        marks = [*_DISPLAY.finditer(self.text, start, end)]
        place = next((k for k, x in enumerate(marks) if x.start() >= display.offset), None)
        if place is None or display.is_inline:
            return [Span(start, end, Distance.CLAUSE)]
        stops = [*(mark.start() for mark in marks[1:]), end]
        cuts = [
            self._end_of_tail(x.end(), stop, stop != end)
            for x, stop in zip(marks, stops, strict=True)
        ]
        tail = Span(marks[place].end(), cuts[place], Distance.CLAUSE)
        head = Span(cuts[place - 1] if place else start, display.offset, Distance.CLAUSE)
        found = [tail, head, Span(start, marks[0].start(), Distance.NEAR)]
        if "⟦" not in self.text[tail.start : tail.end]:  # as in "D1 and D2 for x > 0"
            found.append(Span(marks[-1].end(), cuts[-1], Distance.NEAR))
        if re.match(r"\s*Then\b", self.text[start:end]):  # it goes on from "Let …"
            found += self._by_sentence(self.sentence(max(0, start - 2))[0], start, Distance.NEAR)
        return [*found, Span(start, cuts[-1], Distance.NEIGHBOUR)]

    def _end_of_tail(self, start: int, stop: int, is_followed: bool) -> int:
        """Where the words after a display stop speaking of it."""
        if is_followed and not _TRAILS.match(self.text, start):
            return start
        found = (_BREAK_BEFORE_A_DISPLAY if is_followed else _BREAK).search(self.text, start, stop)
        return found.start() if found else stop

    def _earlier(self, display: Formula, start: int, end: int) -> Iterator[Span]:
        theorem = next((x for x in reversed(display.around) if x.title != "Proof"), None)
        is_in_a_proof = bool(display.around) and display.around[-1].title == "Proof"
        for span in self._by_sentence(start, end, Distance.STANDING):
            if theorem is not None and span.start >= theorem.start and not is_in_a_proof:
                yield span._replace(distance=Distance.NEAR)
            elif _ASSUMES.search(self.text, span.start, span.end) and self._is_open(span, display):
                yield span
        yield Span(start, end, Distance.NEIGHBOUR)

    def _is_open(self, span: Span, display: Formula) -> bool:
        """What a theorem or a proof assumes ends with it."""
        last = bisect_right(self._starts, span.start) - 1
        passage = self.document.passages[last] if last >= 0 else None
        return passage is None or passage.end <= span.start or passage in display.around

    def _by_sentence(self, start: int, end: int, distance: Distance) -> list[Span]:
        """The latest first, and each only up to its first display."""
        inner = self._ends[bisect_right(self._ends, start) : bisect_left(self._ends, end)]
        found = []
        for first, last in zip([start, *inner], [*inner, end], strict=True):
            mark = self.text.find("⟪", first, last)
            found.append(Span(first, last if mark < 0 else mark, distance))
        return found[::-1]
