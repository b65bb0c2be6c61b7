"""What English words say of a formula: that it is supposed, hedged, limited or a definition.

Only a word that plainly supposes or denies a formula can hide its failure. Any other raises a
doubt, so a word that is missing here or matches wrongly costs little.
"""

from __future__ import annotations

import re

from conjcheck.latex.document import Formula
from conjcheck.paper.text.prose import INLINE, REACH, THEOREMS, Prose
from conjcheck.paper.text.questions import Distance

#: With no word that concludes after them, these make a hypothesis or a problem of a formula.
_SUPPOSES = re.compile(
    r"\b(suppos\w*|assum\w*|solve|solving|find all|(solution|root)s? (of|to)|such that|unless|"
    r"(not true|false|not the case|wrong to \w+) that|must not)\b|"
    r"\b(if|iff|when|whenever|provided( that)?|satisfying|for which)[\s:,]*$",
    re.I,
)
_CONCLUDES = re.compile(
    r"\b(then|thus|hence|therefore|so|follows?|have|has|get|obtain\w*|giv(es?|ing)|yield\w*|"
    r"see|find(?! all)|show\w*|prove[ds]?|"
    r"becomes?|impl\w+|since|because|conclude|deduce)\b|;",
    re.I,
)
_HEDGES = re.compile(
    r"\b(not|never|false|wrong|incorrect|mistak\w*|fallac\w*|paradox\w*|naive\w*|would|whether|"
    r"formally|approximat\w*|roughly|ignoring|neglect\w*|heuristic\w*|up to|suppos\w*|assum\w*|"
    r"solv\w*|solutions?|equations?|conditions?|exists?|for some|want|need\w*|must|requir\w*|"
    r"chosen|so that|which)\b|n't|\?",
    re.I,
)
#: With none of these, nor one that concludes, a sentence may merely mention its display.
_STATES = re.compile(
    r"\b(is|are|be|reads?|states?|says?|holds?|equals?|that|by|since|using|for|clearly|also|now|and|"
    r"obey|satisf\w*|identit\w*|formula\w*|expansion|series|theorem|rule|example|particular)\b",
    re.I,
)
_TAKES_BACK = re.compile(r"\b(should|false|wrong|incorrect|misprint|typo)\b", re.I)
_CONTRADICTS = re.compile("contradict|absurd|impossible|contrary", re.I)
_LIMITS = re.compile(
    r"\b(large|small|enough|eventually|infinitely|near|close|case|otherwise|only|"
    r"(for|at|on|along) (the|these|those|such|this|that))\b",
    re.I,
)
#: Letters may be no numbers, numerals no decimals, and sums or functions not the usual ones.
_REDEFINES = re.compile(
    r"\b(algebra|operators?|matri(x|ces)|vectors?|group|ring|field|characteristic|modulo|mod|base|"
    r"binary|digits?|adic|branch|cut|principal|regulari[sz]\w*|normali[sz]\w*|convention|omit\w*|"
    r"runs|ranges|residues?|remainder|boolean|tropical)\b",
    re.I,
)
_FINITE_RING = re.compile(r"math\w\w ?\{?[ZF]\}?(_\{?[\dpqmn]|/)|GF")
#: A definition is announced within a few words before it.
_DEFINES = re.compile(
    r"\b(defin(e|es|ed|ing)|let|denot\w*|set(ting)?|put(ting)?|writ(e|ing)|introduc\w*|where|"
    r"consider)\b(\W+[\w⟦⟧]+){0,12}\W*$",
    re.I,
)
_DESCRIBES_A_SOLUTION = re.compile(
    r"\b(recurrence|recursi\w+|generating (function|series)|functional equation|implicitly)\b", re.I
)

#: The answers to choose from stand within so many characters of their question.
_REACH_OF_A_QUESTION = 150


def supposing_word(prose: Prose, display: Formula) -> str | None:
    clause = _CONCLUDES.split(prose.before(display).rpartition("⟫")[2])[-1]
    return _found(_SUPPOSES, clause)


def hedging_word(prose: Prose, display: Formula, *, has_letters: bool) -> str | None:
    """A word by which the formula may not be asserted as it stands."""
    start, end = prose.sentence(display.offset)
    before, _, after = prose.text[start:end].partition(_mark(prose, display))
    following = prose.text[end : prose.sentence(end)[1]].partition("⟪")[0]
    proofs = [x for x in display.around if x.title == "Proof"]
    first = max(display.offset - REACH // 4, proofs[-1].start if proofs else 0)
    last = min(display.offset + REACH, proofs[-1].end if proofs else display.offset + REACH // 4)
    choices = prose.text[max(0, start - _REACH_OF_A_QUESTION) : start] * display.is_inline
    # A false assumption can taint any formula in its letters. False numbers are called so at once.
    argument = prose.text[first:last] if has_letters else before + after + following
    return (
        _found(_HEDGES, _CONCLUDES.split(before)[-1])
        or _found(re.compile(r"\b(would|for some|except|disprove)\b|\?", re.I), before + after)
        or _found(re.compile(r"\?"), choices)
        or _found(_TAKES_BACK, after + following)
        or _found(_CONTRADICTS, argument)
        or _mentioning_word(before, display)
    )


def _mentioning_word(before: str, display: Formula) -> str | None:
    """The last word of "Moser studied" or "the usual norm"."""
    is_argued = "⟫" in before or any(x.title in (*THEOREMS, "Proof") for x in display.around)
    if display.is_inline or is_argued or _STATES.search(before) or _CONCLUDES.search(before):
        return None
    return _found(re.compile(r"\b[a-z]+(?=\s*$)"), before)


def is_a_conclusion(prose: Prose, display: Formula) -> bool:
    """Whether "then" or "we have" leads straight into it."""
    return bool(re.search(r"\b(then|we have|one has)[\s,:]*$", prose.before(display), re.I))


def limiting_word(prose: Prose, display: Formula) -> str | None:
    """A word by which it may be meant for only some values."""
    clauses = (x for x in prose.spans(display) if x.distance is Distance.CLAUSE)
    return _found(_LIMITS, " ".join(prose.text[x.start : x.end] for x in clauses))


def redefining_word(prose: Prose, display: Formula, *, has_matrices: bool = False) -> str | None:
    """Return a word by which its notation may not mean what it usually does.

    "Matrix" is no such word once its letters are read as matrices.
    """
    nearby = prose.close_to(display)
    if has_matrices:
        nearby = re.sub(r"matri(x|ces)", "", nearby, flags=re.I)
    page = prose.text[prose.horizon(display) : prose.sentence(display.offset)[1]]
    inlines = (prose.document.inlines[int(x)].source for x in INLINE.findall(page))
    return _found(_REDEFINES, nearby) or next(filter(_FINITE_RING.search, inlines), None)


def announces_a_definition(prose: Prose, formula: Formula) -> bool:
    if any(x.title in ("Definition", "Notation") for x in formula.around):
        return True
    clause = _CONCLUDES.split(prose.before(formula).rpartition("⟫")[2])[-1]
    return bool(_DEFINES.search(clause[-200:]))


def describes_a_solution(prose: Prose, formula: Formula) -> bool:
    """Whether its sentence calls it the kind of equation that fixes a sequence or a function."""
    return bool(_DESCRIBES_A_SOLUTION.search(prose.before(formula).rpartition("⟫")[2]))


def _mark(prose: Prose, display: Formula) -> str:
    mark = re.compile(r"\s*[⟦⟪]\d+[⟧⟫]").match(prose.text, display.offset)
    return mark[0] if mark else "⟪⟫"


def _found(pattern: re.Pattern[str], text: str) -> str | None:
    match = pattern.search(text)
    return match[0].strip(" :,\n") if match else None
