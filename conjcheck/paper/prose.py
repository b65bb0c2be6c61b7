"""What the words around a display say: conditions on its letters, and whether it is asserted."""

from __future__ import annotations

import re
from bisect import bisect_left
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from conjcheck.errors import ClaimError
from conjcheck.formula.tree import Name, Node, conjuncts
from conjcheck.latex.atoms import Unreadable, solid, split_at
from conjcheck.latex.document import SECTION, Document, Formula
from conjcheck.latex.relations import Relations, said_of

#: How many characters back a hypothesis is looked for. It keeps the work linear in the length.
REACH = 2500
_END = re.compile(r"(?<!\bi\.e)(?<!\be\.g)(?<!\bcf)(?<!\b[A-Z])[.?!](?=\s)|¶(?!\s*⟪)")
_INLINE = re.compile(r"⟦(\d+)⟧")
_LIST = r"(?P<letters>⟦\d+⟧(?:[\s,]*+(?:and\s++)?⟦\d+⟧){0,8})"
_KIND = (
    r"(?P<kind>(?:(?:non-?\s?negative|non-?zero|positive|negative|odd|even|real|complex|rational|"
    r"natural|primes?|integers?)\s++(?:or complex\s+)?){0,4}"
    r"(?:primes?|integers?|reals?|numbers?|positive|odd|even|complex|non-?negative)\b)"
)
_DESCRIPTIONS = (
    re.compile(rf"{_KIND}\s*{_LIST}", re.I),
    re.compile(
        rf"{_LIST}\s*+(?:,|is|are|be)?\s*+(?:an?|any|two|some|all|both)?\s*+"
        rf"(?:arbitrary|fixed|distinct)?\s*+{_KIND}",
        re.I,
    ),
)
#: Anywhere in its sentence, these make a display a hypothesis, a problem or an error on show.
_NOT_ASSERTED = re.compile(
    r"\b(suppos|assum|contradict|absurd|false|wrong|incorrect|erron|mistak|fallac|paradox|"
    r"look for|find all|seek|"
    r"would|cannot|impossible|solv|solution|root|exist|for some|choos|chosen|whether|unless|"
    r"formally|naive|approximat|roughly|nonsens|tempt|(must|should|may) not|\?)",
    re.I,
)
#: So do these, just before it.
_INTRODUCES_A_CONDITION = re.compile(
    r"\b(if|iff|when|whenever|such that|so that|satisf\w*|conditions?|constraints?|"
    r"equivalent to|requires?|provided|for which|with|where|equations?|inequality|"
    r"recursion|system|curve|line|not)\b[\s:,]*(the\s+\w+\s*)?$",
    re.I,
)
_ONLY_EVENTUALLY = re.compile(
    r"\b(large|small|enough|eventually|infinitely|constant|near|close)", re.I
)
_DEFINES = re.compile(
    r"\b(defin|let\b|denot|set\b|setting|put\b|putting|writ|introduc|where\b|consider)", re.I
)


class Fact(NamedTuple):
    node: Node
    #: Whether it stands in the display's own sentence or theorem.
    is_near: bool


class Prose:
    def __init__(self, document: Document) -> None:
        self._document, self._text = document, document.prose
        self._ends = [0, *(match.end() for match in _END.finditer(self._text)), len(self._text) + 1]
        self._starts = [passage.start for passage in document.passages]
        self.facts_of = cache(self._facts_of)
        self.mentions = cache(lambda pattern: bool(re.search(pattern, self._text, re.I)))

    def sentence(self, offset: int) -> tuple[int, int]:
        k = bisect_left(self._ends, offset + 1)
        return max(self._ends[k - 1], offset - REACH), min(self._ends[k], offset + REACH)

    def _before(self, formula: Formula) -> str:
        return self._text[self.sentence(formula.offset)[0] : formula.offset]

    def around(self, formula: Formula, reach: int = REACH) -> str:
        return self._text[max(0, formula.offset - reach) : formula.offset + reach // 4]

    def between(self, one: Formula, other: Formula) -> str:
        return self._text[one.offset : other.offset].partition("⟫")[2]

    def is_asserted(self, display: Formula) -> bool:
        start, end = self.sentence(display.offset)
        is_exercise = any(x.title in ("Exercise", "Problem", "Question") for x in display.around)
        return not (is_exercise or _NOT_ASSERTED.search(self._text[start:end]))

    def is_introduced_as_a_condition(self, display: Formula) -> bool:
        return bool(_INTRODUCES_A_CONDITION.search(self._before(display)))

    def is_universal(self, display: Formula) -> bool:
        start, end = self.sentence(display.offset)
        return bool(re.search(r"\bfor (all|every|any)\b", self._text[start:end], re.I))

    def is_in_a_case(self, display: Formula) -> bool:
        earlier = self.sentence(max(0, self.sentence(display.offset)[0] - 2))[0]
        return bool(re.search(r"\bcase\b", self._text[earlier : display.offset], re.I))

    def particular_letters(self, display: Formula) -> set[str]:
        """As in "let φ be the golden ratio"."""
        numbers = re.findall(r"⟦(\d+)⟧\s*(?:be|is|denotes?) the\b", self.around(display))
        formulas = (self._document.inlines[int(number)].atoms for number in numbers)
        return {x[0].text for x in formulas if isinstance(x, list) and len(x) == 1}

    def holds_only_eventually(self, display: Formula) -> bool:
        return any(
            _ONLY_EVENTUALLY.search(self._text[a:b]) for a, b, _ in self._spans(display)[:-1]
        )

    def defines(self, formula: Formula) -> bool:
        in_definition = any(x.title in ("Definition", "Notation") for x in formula.around)
        return in_definition or bool(
            _DEFINES.search(self._before(formula).rpartition("⟫")[2][-160:])
        )

    def _spans(self, display: Formula) -> list[tuple[int, int, bool]]:
        """Its sentence, its theorem, and last what went before."""
        start, end = self.sentence(display.offset)
        if re.match(r"\s*(where|here|for|provided)\b", self._text[end : end + 12], re.I):
            end = self.sentence(end + 1)[1]
        spans = [(start, end, True)]
        for passage in display.around:
            spans.append(
                (
                    max(passage.start, display.offset - REACH),
                    display.offset,
                    passage.title != "Proof",
                )
            )
            if passage.title == "Proof" and (k := bisect_left(self._starts, passage.start)):
                theorem = self._document.passages[k - 1]
                spans.append((theorem.start, min(theorem.end, theorem.start + REACH), False))
        far = max(0, display.offset - REACH)
        return [
            *spans,
            (max(far, self._text.rfind(SECTION, far, display.offset)), display.offset, False),
        ]

    def facts(self, display: Formula) -> list[Fact]:
        """The nearest first."""
        found: dict[str, Fact] = {}
        for start, end, is_near in self._spans(display):
            text = self._text[start:end]
            placed = [
                (m.start(), x) for m in _INLINE.finditer(text) for x in self.facts_of(int(m[1]))
            ]
            placed += [
                (m.start(), x)
                for each in _DESCRIPTIONS
                for m in each.finditer(text)
                for x in self._described(m)
            ]
            for _, node in sorted(placed, key=lambda pair: abs(start + pair[0] - display.offset)):
                found.setdefault(node.text(), Fact(node, is_near))
        return list(found.values())

    def _facts_of(self, number: int) -> list[Node]:
        atoms = self._document.inlines[number].atoms
        with suppress(ClaimError):
            if not isinstance(atoms, Unreadable):
                return [
                    x for each in Relations(atoms, {}).conditions(atoms) for x in conjuncts(each)
                ]
        return []

    def _described(self, match: re.Match[str]) -> list[Node]:
        """From "positive integers n and r", or "let p > 3 be a prime"."""
        kind = re.sub(r"non-?\s?", "non", match["kind"].lower()).replace(
            "natural", "positive integer"
        )
        words = [] if "or complex" in kind else kind.split()
        letters = []
        for number in _INLINE.findall(match["letters"]):
            atoms = self._document.inlines[int(number)].atoms
            first = split_at(
                solid([] if isinstance(atoms, Unreadable) else atoms), "<", "<=", ">", ">=", "in"
            )[0]
            letters += [
                x[0].text
                for x in split_at(first, ",")
                if len(x) == 1 and x[0].kind == "letter" and x[0].is_bare
            ]
        return [test for x in letters for word in words if (test := said_of(word, Name(x)))]
