"""What the words around a display say: conditions on its letters, and whether it is asserted."""

from __future__ import annotations

import re
from bisect import bisect_left
from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple

from conjcheck.errors import ClaimError
from conjcheck.formula.tree import Name, Node, conjuncts
from conjcheck.latex.atoms import Unreadable, solid, split_at
from conjcheck.latex.document import SECTION, Document, Formula
from conjcheck.latex.relations import Relations, said_of
from conjcheck.paper.question import Distance, Fact, solved_for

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
#: Anywhere in its sentence, these put a display on show as false, or as no more than formal.
_DENIES = re.compile(
    r"\b(false|wrong|incorrect|erron|mistak|fallac|paradox|nonsens|naive|tempt|would|cannot|whether|"
    r"formally|approximat|roughly|misprint|typo|fails?\b|no longer|no (\w+ )?solution|"
    r"(must|should|may|need) not|ignoring|neglect|heuristic|(leading|lowest|first).order\W*$|"
    r"up to (\w+ ){0,2}(terms?|errors?|orders?|sign|constant|factor)\b)|\?|"
    r"(\bnot|n't|never) (\w+ )?"
    r"(true|valid|correct|hold|have|equal|necessarily|always|case|follow|identit)",
    re.I,
)
#: So do these in the sentence after it.
_TAKES_BACK = re.compile(
    r"\b(should (be|read)|is (\w+ )?(false|wrong|incorrect)|sides differ|misprint|typo)", re.I
)
#: These make a hypothesis or a problem of what follows, up to the next word that concludes.
_SUPPOSES = re.compile(
    r"\b(suppos|assum|look for|find all|seek|solve\b|solving|"
    r"(solution|root)s? (of|to)|choos|unless)",
    re.I,
)
_CONCLUDES = re.compile(
    r"\b(then|thus|hence|therefore|so|follows?|have|has|get|obtain\w*|giv(es?|ing)|yield\w*|"
    r"see|find|show\w*|prove[ds]?|becomes?|impl\w+)\b",
    re.I,
)
#: With none of these, nor one that concludes, a sentence may merely mention its display.
_STATES = re.compile(
    r"\b(is|are|be|reads?|states?|says?|holds?|equals?|that|by|since|using|for|clearly|also|now|"
    r"obey|satisf\w*|identit\w*|formula\w*|expansion|series|theorem|rule|example)\b",
    re.I,
)
#: Just before a display, these make it likelier to be a condition than an identity.
_INTRODUCES_A_CONDITION = re.compile(
    r"\b(if|iff|when|whenever|such that|so that|satisf\w*|conditions?|constraints?|equivalent to|"
    r"requires?|needs?|provided|for which|with|where|system|curve|line|region|not)\b"
    r"[\s:,]*(the\s+\w+\s*)?$",
    re.I,
)
_NAMES_A_RELATION = re.compile(r"\b(equations?|inequality|recursion|relations?)[\s:,]*$", re.I)
_DEFINES = re.compile(
    r"\b(defin|let\b|denot|set\b|setting|put\b|putting|writ|introduc|where\b|consider)", re.I
)
_INTRODUCTIONS = (
    re.compile(rf"{_LIST}\s*(?:be|is|are|denotes?|stands? for|counts?)\s"),
    re.compile(rf"\b(?:write|denote [^.⟪]{{0,80}}by|denote by)\s*{_LIST}", re.I),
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
_MOST_STANDING = 4
_THEOREMS = ("Theorem", "Lemma", "Proposition", "Corollary", "Conjecture", "Claim")
_FOR_ALL = re.compile(r"\bfor\b", re.I)
#: A statement in these words alone has no hypothesis but those that are read as facts.
_PLAIN_WORDS = re.compile(
    r"(for|all|every|any|each|let|be|is|are|an?|and|if|then|we|one|ha(ve|s)|holds?|that|it|there|the|"
    r"following|identity|inequality|formula|congruence|with|such|where|arbitrary|numbers?|"
    r"(non-?)?(negative|zero)|positive|odd|even|reals?|complex|natural|primes?|integers?)",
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


class Prose:
    def __init__(self, document: Document) -> None:
        self._document, self._text = document, document.prose
        self._ends = [0, *(match.end() for match in _END.finditer(self._text)), len(self._text) + 1]
        self._starts = [passage.start for passage in document.passages]
        self.facts_of = cache(self._facts_of)
        self.mentions = cache(lambda pattern: bool(re.search(pattern, self._text, re.I)))

    def sentence(self, offset: int) -> tuple[int, int]:
        k = bisect_left(self._ends, min(offset, len(self._text)) + 1)
        return max(self._ends[k - 1], offset - REACH), min(self._ends[k], offset + REACH)

    def _before(self, formula: Formula) -> str:
        return self._text[self.sentence(formula.offset)[0] : formula.offset]

    def around(self, formula: Formula, reach: int = REACH) -> str:
        return self._text[max(0, formula.offset - reach) : formula.offset + reach // 4]

    def between(self, one: Formula, other: Formula) -> str:
        return self._text[one.offset : other.offset].partition("⟫")[2]

    def denial(self, display: Formula) -> str | None:
        """The word by which its sentence does not assert it."""
        start, end = self.sentence(display.offset)
        clause = _CONCLUDES.split(self._before(display).rpartition("⟫")[2])[-1]
        found = (
            _DENIES.search(self._text, start, end)
            or _SUPPOSES.search(clause)
            or _TAKES_BACK.search(self._text[end : self.sentence(end)[1]].partition("⟪")[0])
        )
        return found[0] if found else None

    def may_only_mention(self, display: Formula) -> bool:
        """As "Erdős and Moser studied" does."""
        before = self._before(display)
        return bool(re.search(r"[a-z]\s*$", before)) and not (
            any(x.title in (*_THEOREMS, "Proof") for x in display.around)
            or "⟪" in before
            or _STATES.search(before)
            or _CONCLUDES.search(before)
        )

    def may_be_a_condition(self, display: Formula) -> bool:
        start, end = self.sentence(display.offset)
        sentence = self._text[start:end]
        return bool(
            _INTRODUCES_A_CONDITION.search(self._before(display))
            or _NAMES_A_RELATION.search(self._before(display))
            or _SUPPOSES.search(sentence)
            or re.search(
                r"\b(for (some|an?|suitable|certain)\b|exist|chosen|solution)", sentence, re.I
            )
            or any(x.title in ("Exercise", "Problem", "Question") for x in display.around)
        )

    def is_introduced_as_a_condition(self, display: Formula) -> bool:
        return bool(_INTRODUCES_A_CONDITION.search(self._before(display)))

    def leads_to_a_contradiction(self, display: Formula) -> bool:
        proofs = [x for x in display.around if x.title == "Proof"]
        start = max(display.offset - REACH, proofs[-1].start if proofs else 0)
        end = min(display.offset + REACH, proofs[-1].end if proofs else display.offset + REACH // 4)
        return bool(re.search("contradict|absurd|impossible|contrary", self._text[start:end], re.I))

    def is_conditional(self, formula: Formula) -> bool:
        start, end = self.sentence(formula.offset)
        is_theorem = any(x.title in (*_THEOREMS, "Proof") for x in formula.around)
        return is_theorem or bool(
            re.search(r"\b(if|when|whenever|for (all|every|any|⟦))", self._text[start:end], re.I)
        )

    def is_plainly_stated(self, display: Formula) -> bool:
        """Whether a theorem, or a sentence with "for", gives its range and says no more."""
        theorem = next((x for x in display.around[-1:] if x.title in _THEOREMS), None)
        start, end = (theorem.start, theorem.end) if theorem else self.sentence(display.offset)
        text = self._text[start : min(end, start + REACH)]
        inlines = [int(x) for x in _INLINE.findall(text)]
        return (
            bool(theorem or _FOR_ALL.search(text))
            and (text.count("⟪") == 1 or "⟦" not in text.partition("⟪")[2])
            and all(map(_PLAIN_WORDS.fullmatch, re.findall(r"[^\W\d][\w-]*", text)))
            and all(self._is_read(x) for x in inlines)
        )

    def _is_read(self, number: int) -> bool:
        return bool(self._letters(str(number)) or self.facts_of(number))

    def says(self, display: Formula, words: str, reach: Distance) -> str | None:
        found = re.search(words, self._nearby(display, reach), re.I)
        return found[0] if found else None

    def _nearby(self, display: Formula, reach: Distance) -> str:
        """From the sentence before its own; or in its theorem or proof too; or on its page."""
        if reach is Distance.FAR:
            return self.around(display)
        start, end = self.sentence(display.offset)
        texts = [self._text[self.sentence(max(0, start - 2))[0] : end]]
        if reach is Distance.NEAR:
            texts += (self._text[a:b] for a, b, _ in self._spans(display)[:-1])
        return " ".join(texts)

    def particular_letters(self, display: Formula) -> set[str]:
        """As in "let φ be the golden ratio", "let n be squarefree" or "the median m"."""
        numbers = re.findall(r"⟦(\d+)⟧\s*(?:be|is|denotes?) the\b", self.around(display))
        nearby = self._nearby(display, Distance.NEAR)
        for match in (x for each in _ABOUT_A_LETTER for x in each.finditer(nearby)):
            if not all(map(_NEUTRAL_WORDS.fullmatch, match["words"].split()[:3])):
                numbers += _INLINE.findall(match["letters"])
        return {x for number in numbers for x in self._letters(number)}

    def _letters(self, number: str) -> list[str]:
        """Of an inline formula that only lists some, each perhaps with its arguments."""
        atoms = self._document.inlines[int(number)].atoms
        listed = [] if isinstance(atoms, Unreadable) else split_at(solid(atoms), ",")
        is_list = all(
            x and x[0].kind == "letter" and [y.text for y in x[1:]] in ([], ["()"]) for x in listed
        )
        return [x[0].text for x in listed if is_list]

    @cached_property
    def _introductions(self) -> dict[str, list[Introduction]]:
        found: dict[str, list[Introduction]] = {}
        matches = (x for each in _INTRODUCTIONS for x in each.finditer(self._text))
        for match in sorted(matches, key=re.Match.start):
            start, end = self.sentence(match.start())
            for number in _INLINE.findall(match["letters"]):
                for symbol in self._letters(number):
                    found.setdefault(symbol, []).append(Introduction(start, self._text[start:end]))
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
        for match in _STANDING.finditer(self._text):
            start, end = self.sentence(match.start())
            is_local = "section" in self._text[start:end]
            lapse = self._text.find(SECTION, end) if is_local else -1
            found.append((start, end, lapse if lapse > 0 else len(self._text)))
        return found

    def defines(self, formula: Formula) -> bool:
        in_definition = any(x.title in ("Definition", "Notation") for x in formula.around)
        return in_definition or bool(
            _DEFINES.search(self._before(formula).rpartition("⟫")[2][-160:])
        )

    def _spans(self, display: Formula) -> list[tuple[int, int, Distance]]:
        """Its clause, its sentence, its theorem, and last what went before."""
        start, end = self.sentence(display.offset)
        if re.match(r"\s*(where|here|for|provided)\b", self._text[end : end + 12], re.I):
            later = self.sentence(end + 1)[1]
            end = end if "⟪" in self._text[end:later] else later
        before, own, after = self._text[start:end].partition(self._mark(display))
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
                theorem = self._document.passages[k - 1]
                spans.append((theorem.start, min(theorem.end, theorem.start + REACH), Distance.FAR))
        far = max(0, display.offset - REACH)
        return [
            *spans,
            (
                max(far, self._text.rfind(SECTION, far, display.offset)),
                display.offset,
                Distance.FAR,
            ),
        ]

    def _mark(self, display: Formula) -> str:
        return self._text[display.offset : self._text.find("⟫", display.offset) + 1]

    def recent(self, display: Formula) -> int:
        """The offset from which what was said may still be in force."""
        return self._spans(display)[-1][0]

    def facts(self, display: Formula) -> list[Fact]:
        """The nearest first."""
        found: dict[str, Fact] = {}
        standing = [x for x in self._standing if x[0] < display.offset < x[2]][-_MOST_STANDING:]
        spans = [*self._spans(display), *((a, b, Distance.FAR) for a, b, _ in standing[::-1])]
        for start, end, distance in spans:
            text = self._text[start:end]
            text = _CASE_OF_EQUALITY.sub(lambda match: " " * len(match[0]), text)
            placed = [
                (m.start(), x) for m in _INLINE.finditer(text) for x in self.facts_of(int(m[1]))
            ]
            placed += [
                (m.start(), x)
                for each in _DESCRIPTIONS
                for m in each.finditer(text)
                for x in self._described(m)
            ]
            for k, node in sorted(placed, key=lambda pair: abs(start + pair[0] - display.offset)):
                if not self.is_outdated(node, start + k, display):
                    found.setdefault(node.text(), Fact(node, distance))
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
