"""The meaning of a symbol by common use: the glossary's candidates, or an arbitrary function."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache

from conjcheck.arithmetic.values import UNIT
from conjcheck.formula.arbitrary import stand_in
from conjcheck.formula.definitions import Reference
from conjcheck.formula.plain.parser import Names, parse_expression
from conjcheck.formula.plain.reader import halves
from conjcheck.formula.tree import Add, Name, Negate, Node, Numeral, call
from conjcheck.latex.document import Formula
from conjcheck.paper.text.glossary import GLOSSARY
from conjcheck.paper.text.hypotheses import Hypotheses
from conjcheck.paper.text.meaning import Meaning
from conjcheck.paper.text.prose import Prose
from conjcheck.paper.text.questions import GUESSED, Equation
from conjcheck.paper.text.shapes import Shape
from conjcheck.paper.text.term import Term


class CommonUse:
    def __init__(self, prose: Prose, hypotheses: Hypotheses) -> None:
        self._prose, self._hypotheses = prose, hypotheses

    def terms(self, shape: Shape, beside: Collection[str] = ()) -> list[Term]:
        """Those of that shape that the paper names, or that go with the symbols beside it."""
        return [
            x for x in _of_a_shape(shape) if self._prose.mentions(x.words) or x.is_beside(beside)
        ]

    def standard(
        self, name: str, shapes: Sequence[Shape], formula: Formula, beside: Collection[str]
    ) -> Meaning | None:
        """It counts as stated if the words name it in that sentence, or beside its letter."""
        shape = next((x for x in shapes if self.terms(x, beside)), None)
        if shape is None:
            return None
        terms = self.terms(shape, beside)
        terms.sort(key=lambda x: self._prose.distance_to(x.words, formula.offset))
        said = self._hypotheses.introduction(shape.letter, formula.offset)
        is_introduced = said is not None and any(x.is_meant_by(said.words) for x in terms)
        if name in beside and not is_introduced:
            terms = [x for x in terms if x.fits(shape.is_lowered)]
        if not terms:
            return None
        first, *others = _definitions(name, terms)
        is_own = said is not None and not is_introduced
        is_named = any(x.is_meant_by(self._prose.before(formula)) for x in terms)
        has_company = any(x.is_beside(beside) for x in terms)
        is_stated = not is_own and (is_introduced or is_named or has_company)
        source = "named in the text" if is_introduced or is_named else "standard notation"
        meaning = Meaning(first, source if is_stated else GUESSED, not is_stated)
        rivals = [*others, *shifted(meaning)] if is_own else others
        return replace(meaning, is_standard=True, rivals=rivals)

    def is_declared_arbitrary(self, shape: Shape, formula: Formula) -> bool:
        """As in "for any function g". A sequence with subscripts is arbitrary as it stands."""
        is_a_function = bool(shape.arity) and not shape.is_lowered
        return is_a_function and self._hypotheses.is_arbitrary(shape.letter, formula)


def arbitrary(name: str, shape: Shape, formula: Formula, *, decays: bool) -> Meaning:
    definition = _arbitrary(name, shape.arity, decays=decays)
    return Meaning(definition, "named in the text", start=formula.offset, is_arbitrary=True)


def tentative(name: str, shapes: Sequence[Shape], uses: int, *, decays: bool) -> Meaning | None:
    """For a symbol that nothing explains. What holds for any function holds for that one too."""
    terms = next(
        filter(None, ([x for x in _of_a_shape(y) if x.fits(y.is_lowered)] for y in shapes)), []
    )
    choices = _definitions(name, terms)
    is_arbitrary = uses > 1  # one that occurs once cannot drop out
    if is_arbitrary:
        arity = len(terms[0].names) if terms else next(x.arity for x in shapes if not x.raised)
        choices.insert(0, _arbitrary(name, arity, decays=decays))
    if not choices:
        return None
    first, *rivals = choices
    meaning = Meaning(first, GUESSED, is_guessed=True, is_standard=True, rivals=rivals)
    return replace(meaning, is_tentative=True, is_arbitrary=is_arbitrary)


def shifted(standard: Meaning) -> Iterator[list[Equation]]:
    """A sequence is often numbered from another term."""
    ((head, body),) = standard.equations
    for step in (Numeral(UNIT), Negate(Numeral(UNIT))) if head.free == ("n",) else ():
        yield [(head, body.replaced({"n": Add(Name("n"), step)}))]


@cache
def _of_a_shape(shape: Shape) -> list[Term]:
    return [
        x
        for x in GLOSSARY
        if shape.letter in x.letters.split()
        and (len(x.names), x.parameters.count("^")) == (shape.arity, shape.raised)
    ]


def _definitions(name: str, terms: Sequence[Term]) -> list[list[Equation]]:
    return [
        [(Reference(*map(Name, x.names), label=name), _parsed(text) if x.names else call(text))]
        for x in terms
        for text in x.meanings.split(";")
    ]


def _arbitrary(name: str, arity: int, *, decays: bool) -> list[Equation]:
    head, body = halves(stand_in(name, arity, decays=decays))
    return [(Reference(*head.parts, label=name), _parsed(body))]


@cache
def _parsed(text: str) -> Node:
    return parse_expression(text, Names(), [])
