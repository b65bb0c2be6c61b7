"""Whether the words around a formula assert it, or suppose, deny, mention or define it."""

from __future__ import annotations

import re

from conjcheck.latex.document import Formula
from conjcheck.paper.prose import REACH, THEOREMS, Prose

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
    r"requires?|needs?|provided|(for|at|in|on) which|with|where|system|curve|line|region|not)\b"
    r"[\s:,]*(the\s+\w+\s*)?$",
    re.I,
)
_NAMES_A_RELATION = re.compile(r"\b(equations?|inequality|recursion|relations?)[\s:,]*$", re.I)
_DEFINES = re.compile(
    r"\b(defin|let\b|denot|set\b|setting|put\b|putting|writ|introduc|where\b|consider)", re.I
)


def denial(prose: Prose, display: Formula) -> str | None:
    """The word by which its sentence does not assert it."""
    start, end = prose.sentence(display.offset)
    clause = _CONCLUDES.split(prose.before(display).rpartition("⟫")[2])[-1]
    found = (
        _DENIES.search(prose.text, start, end)
        or _SUPPOSES.search(clause)
        or _TAKES_BACK.search(prose.text[end : prose.sentence(end)[1]].partition("⟪")[0])
    )
    return found[0] if found else None


def may_only_mention(prose: Prose, display: Formula) -> bool:
    """As "Erdős and Moser studied" does."""
    before = prose.before(display)
    return bool(re.search(r"[a-z]\s*$", before)) and not (
        any(x.title in (*THEOREMS, "Proof") for x in display.around)
        or "⟪" in before
        or _STATES.search(before)
        or _CONCLUDES.search(before)
    )


def may_be_a_condition(prose: Prose, display: Formula) -> bool:
    start, end = prose.sentence(display.offset)
    sentence = prose.text[start:end]
    return bool(
        _INTRODUCES_A_CONDITION.search(prose.before(display))
        or _NAMES_A_RELATION.search(prose.before(display))
        or _SUPPOSES.search(sentence)
        or re.search(r"\b(for (some|an?|suitable|certain)\b|exist|chosen|solution)", sentence, re.I)
        or any(x.title in ("Exercise", "Problem", "Question") for x in display.around)
    )


def is_introduced_as_a_condition(prose: Prose, display: Formula) -> bool:
    return bool(_INTRODUCES_A_CONDITION.search(prose.before(display)))


def leads_to_a_contradiction(prose: Prose, display: Formula) -> bool:
    proofs = [x for x in display.around if x.title == "Proof"]
    start = max(display.offset - REACH, proofs[-1].start if proofs else 0)
    end = min(display.offset + REACH, proofs[-1].end if proofs else display.offset + REACH // 4)
    return bool(re.search("contradict|absurd|impossible|contrary", prose.text[start:end], re.I))


def is_conditional(prose: Prose, formula: Formula) -> bool:
    start, end = prose.sentence(formula.offset)
    is_theorem = any(x.title in (*THEOREMS, "Proof") for x in formula.around)
    return is_theorem or bool(
        re.search(r"\b(if|when|whenever|for (all|every|any|⟦))", prose.text[start:end], re.I)
    )


def defines(prose: Prose, formula: Formula) -> bool:
    in_definition = any(x.title in ("Definition", "Notation") for x in formula.around)
    return in_definition or bool(_DEFINES.search(prose.before(formula).rpartition("⟫")[2][-160:]))
