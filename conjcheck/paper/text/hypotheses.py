"""What the words of a paper say of its letters: their ranges, values and meanings."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Set
from contextlib import suppress
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.objects.matrix_values import InMatrices, MatrixProperty
from conjcheck.formula.tree import Compare, Name, Node, Numeral, call, conjuncts
from conjcheck.formula.tree.written import without_written
from conjcheck.formula.ways import Tends
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Unreadable, solid, split_at
from conjcheck.latex.conditions import said_of
from conjcheck.latex.document import SECTION, Formula
from conjcheck.latex.layout import parts_of
from conjcheck.latex.matrices import declared_among
from conjcheck.latex.relations import Relations
from conjcheck.paper.text import matrices, tone
from conjcheck.paper.text.prose import INLINE, REACH, THEOREMS, Prose, Span
from conjcheck.paper.text.questions import Distance, Fact, solved_for

_LIST = r"(?P<letters>⟦\d+⟧(?:[\s,]*+(?:and\s++)?⟦\d+⟧){0,8})"
_KIND = (
    r"\b(?P<kind>(?:(?:distinct|co-?prime|relatively prime|non-?\s?negative|"
    r"non-?zero|positive|negative|odd|even|real|complex|rational|"
    r"natural|primes?|integers?)\s++(?:or complex\s+)?){0,4}"
    r"(?:primes?|integers?|reals?|numbers?|positive|odd|even|complex|non-?negative|"
    r"co-?prime|relatively prime|distinct)\b)"
)
_DESCRIPTIONS = (
    re.compile(rf"{_KIND}\s*{_LIST}", re.I),
    re.compile(
        rf"{_LIST}\s*+(?:,|is|are|be)?\s*+(?:an?|any|two|some|all|both)?\s*+"
        rf"(?:arbitrary|fixed)?\s*+{_KIND}",
        re.I,
    ),
)
_INTRODUCTIONS = (
    re.compile(rf"{_LIST}\s*(?:be|is|are|(?:to\s+)?denotes?|stands? for|counts?)\s"),
    re.compile(rf"\b(?:write|written|notation|denote [^.⟪]{{0,80}}by|denote by)\s*{_LIST}", re.I),
)
#: What a sentence with these says stays in force.
_STANDING = re.compile(
    r"\b(throughout|from now on|in what follows|henceforth|in the sequel|for the rest|"
    r"in this (paper|section|note|article))\b",
    re.I,
)
_CASE_OF_EQUALITY = re.compile(
    r"(with equality|equality (holds )?(if|only|exactly|precisely|when))[^.⟪]*", re.I
)
_ANY = (
    r"(?:any|every|all|(?:an\s+)?arbitrary)\s+"
    r"(?:(?:smooth|real|complex|two|continuous|differentiable)\s+)*"
)
_FUNCTIONS = r"(?:functions?|sequences?|weights|numbers|coefficients)"
_ARBITRARY = (
    re.compile(rf"\b{_ANY}{_FUNCTIONS}\s*{_LIST}\s*(?=[,.:⟪]|and|we\b|$)", re.I),
    re.compile(rf"{_LIST}\s*(?:be|is|are)\s+(?:{_ANY}{_FUNCTIONS}|arbitrary)\s*(?=[,.]|and)", re.I),
)
_SIZE = r"(?:(?:sufficiently|very)\s+)?(?P<size>large|small)\b"
_LARGE_OR_SMALL = (
    re.compile(rf"\b{_SIZE}\s+(?:enough\s+|values\s+of\s+)?{_LIST}"),
    re.compile(rf"{_LIST}\s*(?:(?:is|be|becomes|gets)\s+)?{_SIZE}"),
)
_MOST_STANDING = 4
_FOR_ALL = re.compile(r"\bfor\b", re.I)
#: A statement in these words alone has no hypothesis but those that are read as facts.
_PLAIN_WORDS = re.compile(
    r"(for|all|every|any|each|let|be|is|are|an?|and|if|then|we|one|ha(ve|s)|holds?|that|it|there|the|"
    r"following|identity|inequality|formula|congruence|with|such|where|arbitrary|numbers?|"
    r"(non-?)?(negative|zero)|positive|odd|even|reals?|complex|natural|primes?|integers?)",
    re.I,
)
#: These join declarations and claims, and state no hypothesis.
_LINKING_WORDS = re.compile(
    r"for|all|every|any|each|let|be|an?|and|if|then|we|one|ha(ve|s)|holds?|the|following|identity",
    re.I,
)
#: These do not say what a letter stands for.
_NEUTRAL_WORDS = re.compile(
    rf"{_PLAIN_WORDS.pattern}|of|or|two|variables?|parameters?|arguments?|values?|index|fixed",
    re.I,
)
_ABOUT_A_LETTER = (
    re.compile(rf"\b(?:the|an?|with|distinct)\s+(?:[\w-]+\s+)?(?P<words>[\w-]+)\s+{_LIST}", re.I),
    re.compile(rf"{_LIST}\s*(?:be|is|are)\s+(?P<words>[\w\s-]+)"),
)


class Introduction(NamedTuple):
    """A sentence that says what a symbol stands for."""

    start: int
    words: str


class Hypotheses:
    def __init__(self, prose: Prose) -> None:
        self._prose, self.facts_of = prose, cache(self._facts_of)

    def is_plainly_stated(self, display: Formula) -> bool:
        """Whether a theorem, or a clause with "for", gives its range and says no more."""
        prose = self._prose
        if theorem := next((x for x in display.around[-1:] if x.title in THEOREMS), None):
            text = prose.text[theorem.start : min(theorem.end, theorem.start + REACH)]
        else:
            clauses = (prose.text[a:b] for a, b, d in prose.spans(display) if d is Distance.CLAUSE)
            text = " ".join(x[match.start() :] for x in clauses if (match := _FOR_ALL.search(x)))
        words = re.findall(r"[^\W\d][\w-]*", text)
        is_read = all(self._is_read(int(x)) for x in INLINE.findall(text))
        return bool(words) and is_read and all(map(_PLAIN_WORDS.fullmatch, words))

    def unread_condition(self, display: Formula, letters: Set[str]) -> str | None:
        """A relation on one of these letters, in its sentence or theorem, that cannot be read."""
        spans = (x for x in self._prose.spans(display) if x.distance <= Distance.NEAR)
        for number in (x for a, b, _ in spans for x in INLINE.findall(self._prose.text, a, b)):
            inline = self._prose.document.inlines[int(number)]
            texts = set() if inline is display else {token.text for token in inline.tokens}
            has_a_sign = any(symbols.OPERATORS.get(x) in symbols.RELATIONS for x in texts)
            is_unknown = isinstance(inline.atoms, Unreadable) or has_a_sign
            is_definition = ":" in texts or tone.announces_a_definition(self._prose, inline)
            is_equation = "=" in texts and is_definition
            if is_unknown and texts & letters and not (is_equation or self._is_read(int(number))):
                return inline.source
        return None

    def _is_read(self, number: int) -> bool:
        return bool(self._letters(str(number)) or self.facts_of(number))

    def particular_letters(self, display: Formula) -> set[str]:
        """As in "let φ be the golden ratio", "let n be squarefree" or "the median m"."""
        prose = self._prose
        page = prose.text[prose.horizon(display) : prose.sentence(display.offset)[1]]
        numbers = re.findall(r"⟦(\d+)⟧\s*(?:be|is|denotes?) the\b", page)
        numbers += re.findall(r"⟦(\d+)⟧\s*denotes? an?\b", page)
        spans = [x for x in self._spans(display) if x.distance <= Distance.STANDING]
        nearby = " ".join([prose.close_to(display), *(prose.text[a:b] for a, b, _ in spans)])
        for match in (x for each in _ABOUT_A_LETTER for x in each.finditer(nearby)):
            if not all(map(_NEUTRAL_WORDS.fullmatch, match["words"].split()[:3])):
                numbers += INLINE.findall(match["letters"])
        return {x for number in numbers for x in self._letters(number)}

    def says_no_more_of(self, letters: Set[str], display: Formula) -> bool:
        """Whether all is understood, from where the text declares these matrices to the display.

        Any other word or formula may be a hypothesis, such as "orthogonal" or det A = 1.
        """
        prose = self._prose
        start, end = prose.sentence(display.offset)
        unseen = {*letters} - self._declared_by(display)
        while unseen - self._declared_between(start, end):
            if start <= prose.horizon(display):
                return False
            start = prose.sentence(start - 1)[0]
        standing = (prose.text[a:b] for a, b in self._standing_at(display) if a < start)
        if any(re.search("matri|⟦", sentence, re.I) for sentence in standing):
            return False
        rest = self._unread_part(prose.text[start:end], letters)
        words = re.findall(r"[^\W\d][\w-]*", rest)
        return (
            "⟦" not in rest and rest.count("⟪") <= 1 and all(map(_LINKING_WORDS.fullmatch, words))
        )

    def _unread_part(self, text: str, letters: Set[str]) -> str:
        """Return the text without what it says of these matrices, and of the ranges of numbers."""
        for each in matrices.descriptions(text, self._prose.document):
            if each.is_read:
                text = text[: each.start] + " " * (each.end - each.start) + text[each.end :]

        def unless_read(match: re.Match[str]) -> str:
            numbers = INLINE.findall(match[0])
            facts = [x for number in numbers for x in self.facts_of(int(number))]
            names = [x for number in numbers for x in self._letters(number)]
            others = (x for x in facts if not isinstance(x, InMatrices | MatrixProperty))
            names += (x for fact in others for x in matrices.names_in(fact))
            is_of_numbers = all(x.upper() not in letters for x in names)
            return (
                " " if is_of_numbers and all(self._is_read(int(x)) for x in numbers) else match[0]
            )

        for pattern in (*_DESCRIPTIONS, INLINE):
            text = pattern.sub(unless_read, text)
        return text

    def _declared_by(self, formula: Formula) -> set[str]:
        """Return the matrices that the conditions at the end of a display declare."""
        atoms = [] if isinstance(formula.atoms, Unreadable) else formula.atoms
        with suppress(ClaimError):
            tails = (Relations(atoms, {}).conditions(x.conditions) for x in parts_of(atoms))
            return {*declared_among(x for tail in tails for x in tail)}
        return set()

    def _declared_between(self, start: int, end: int) -> set[str]:
        text = self._prose.text[start:end]
        nodes = [x for number in INLINE.findall(text) for x in self.facts_of(int(number))]
        for each in matrices.descriptions(text, self._prose.document):
            nodes += each.conditions
        return {*declared_among(nodes)}

    def universal_letters(self, display: Formula) -> set[str]:
        """As in "for every x", where no range is given."""
        clauses = (x for x in self._prose.spans(display) if x.distance is Distance.CLAUSE)
        text = " ".join(self._prose.text[a:b] for a, b, _ in clauses)
        lists = re.findall(rf"\bfor (?:all|every|any)\s*{_LIST}", text, re.I)
        return {x for each in lists for k in INLINE.findall(each) for x in self._letters(k)}

    def is_arbitrary(self, letter: str, display: Formula) -> bool:
        """As in "for any function g", unless the words have said more of g since."""
        offsets = self._said_to_be_arbitrary.get(letter, [])
        if not offsets:
            return False
        spans = [x for x in self._spans(display) if x.distance <= Distance.STANDING]
        in_force = [x for x in offsets if any(start <= x <= end for start, end, _ in spans)]
        if not in_force:
            return False
        prose = self._prose
        since = INLINE.findall(prose.text, max(in_force), prose.sentence(display.offset)[1])
        inlines = (prose.document.inlines[int(number)] for number in since)
        mentions = [x for x in inlines if x is not display and letter in (y.text for y in x.tokens)]
        return len(mentions) <= 1

    @cached_property
    def _said_to_be_arbitrary(self) -> dict[str, list[int]]:
        """By letter, the offsets of the words that say so."""
        found: dict[str, list[int]] = {}
        for match in (x for each in _ARBITRARY for x in each.finditer(self._prose.text)):
            for number in INLINE.findall(match["letters"]):
                for letter in self._letters(number):
                    found.setdefault(letter, []).append(match.start())
        return found

    def _letters(self, number: str) -> list[str]:
        """Of an inline formula that only lists some, each perhaps with its arguments."""
        atoms = self._prose.document.inlines[int(number)].atoms
        listed = [] if isinstance(atoms, Unreadable) else split_at(solid(atoms), ",")
        is_list = all(
            x and x[0].kind == "letter" and [y.text for y in x[1:]] in ([], ["()"]) for x in listed
        )
        return [x[0].text for x in listed if is_list]

    @cached_property
    def _introductions(self) -> dict[str, list[Introduction]]:
        found: dict[str, list[Introduction]] = {}
        matches = (x for each in _INTRODUCTIONS for x in each.finditer(self._prose.text))
        for match in sorted(matches, key=re.Match.start):
            start, end = self._prose.sentence(match.start())
            for number in INLINE.findall(match["letters"]):
                for symbol in self._letters(number):
                    found.setdefault(symbol, []).append(
                        Introduction(start, self._prose.text[start:end])
                    )
        return found

    def introduction(self, letter: str, offset: int) -> Introduction | None:
        """The last before an offset."""
        every = self._introductions.get(letter, [])
        k = bisect_left(every, (offset,))
        return every[k - 1] if k else None

    def is_outdated(self, fact: Node, offset: int, display: Formula) -> bool:
        """Whether it gives a value to a letter that was introduced anew since."""
        letter = solved_for(fact)
        said = self.introduction(letter, display.offset) if letter else None
        return said is not None and said.start > offset

    @cached_property
    def _standing(self) -> list[tuple[int, int, int]]:
        """Such sentences, each with the offset at which it lapses."""
        found = []
        for match in _STANDING.finditer(self._prose.text):
            start, end = self._prose.sentence(match.start())
            is_local = "section" in self._prose.text[start:end]
            lapse = self._prose.text.find(SECTION, end) if is_local else -1
            found.append((start, end, lapse if lapse > 0 else len(self._prose.text)))
        return found

    def _standing_at(self, display: Formula) -> list[tuple[int, int]]:
        found = [(a, b) for a, b, lapse in reversed(self._standing) if a < display.offset < lapse]
        return found[:_MOST_STANDING]

    def _spans(self, display: Formula) -> list[Span]:
        standing = (Span(a, b, Distance.STANDING) for a, b in self._standing_at(display))
        return sorted([*self._prose.spans(display), *standing], key=lambda span: span.distance)

    def facts(self, display: Formula) -> list[Fact]:
        """The nearest first."""
        found: dict[str, Fact] = {}
        for start, end, distance in self._spans(display):
            text = self._prose.text[start:end]
            text = _CASE_OF_EQUALITY.sub(lambda match: " " * len(match[0]), text)
            said = [(int(x), node) for x in INLINE.findall(text) for node in self.facts_of(int(x))]
            for match in (x for each in _DESCRIPTIONS for x in each.finditer(text)):
                number = int(INLINE.findall(match["letters"])[0])
                said += ((number, node) for node in self._described(match))
            for each in matrices.descriptions(text, self._prose.document):
                said += ((each.inline, node) for node in each.conditions)
            for match in (x for each in _LARGE_OR_SMALL for x in each.finditer(text)):
                digits = INLINE.findall(match["letters"])[0]
                said += ((int(digits), _place(x, match["size"])) for x in self._letters(digits))
            inlines = [(self._prose.document.inlines[number], node) for number, node in said]
            for inline, node in sorted(inlines, key=lambda x: abs(x[0].offset - display.offset)):
                if inline is not display and not self.is_outdated(node, inline.offset, display):
                    found.setdefault(node.text(), Fact(node, distance, f"line {inline.line}"))
        return list(found.values())

    def _facts_of(self, number: int) -> list[Node]:
        atoms = self._prose.document.inlines[number].atoms
        with suppress(ClaimError):
            if not isinstance(atoms, Unreadable):
                return [
                    without_written(x)
                    for each in Relations(atoms, {}).conditions(atoms)
                    for x in conjuncts(each)
                ]
        return []

    def _described(self, match: re.Match[str]) -> list[Node]:
        """From "positive integers n and r", or "let p > 3 be a prime"."""
        kind = re.sub(r"non-?\s?", "non", match["kind"].lower()).replace(
            "natural", "positive integer"
        )
        kind = re.sub("co-prime|relatively prime", "coprime", kind)
        words = [] if "or complex" in kind else kind.split()
        letters = []
        for number in INLINE.findall(match["letters"]):
            atoms = self._prose.document.inlines[int(number)].atoms
            first = split_at(
                solid([] if isinstance(atoms, Unreadable) else atoms), "<", "<=", ">", ">=", "in"
            )[0]
            letters += [
                x[0].text
                for x in split_at(first, ",")
                if len(x) == 1 and x[0].kind == "letter" and x[0].is_bare
            ]
        found = [test for x in letters for word in words if (test := said_of(word, Name(x)))]
        pairs = [*combinations(map(Name, letters), 2)]
        found += (Compare(*x, label="!=") for x in pairs if "distinct" in words)
        return found + [
            Compare(call("gcd", *x), Numeral(UNIT), label="=") for x in pairs if "coprime" in words
        ]


def _place(letter: str, size: str) -> Tends:
    """For a formula with a remainder, "large x" says that x → ∞, and "small x" that x → 0."""
    if size == "large":
        return Tends(Name(letter), call("oo"), Numeral(ZERO))
    return Tends(Name(letter), Numeral(ZERO), Numeral(UNIT))
