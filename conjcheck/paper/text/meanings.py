"""What the symbols of a paper mean at each place: by its definitions, or by common use."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any

from conjcheck.errors import ClaimError, UsageError
from conjcheck.formula.definitions import Reference
from conjcheck.formula.plain.parser import Names, parse_expression
from conjcheck.formula.plain.reader import halves
from conjcheck.formula.tree import Node
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, Unreadable, atoms_of, split_at
from conjcheck.latex.document import Document, Formula
from conjcheck.latex.layout import Part, parts_of
from conjcheck.latex.reader import definition, head_of, is_latex
from conjcheck.latex.relations import Relations
from conjcheck.latex.tokens import tokens_of
from conjcheck.paper.side_file import SIDE_FILE, Side
from conjcheck.paper.text import tone
from conjcheck.paper.text.glossary import GLOSSARY
from conjcheck.paper.text.habits import has_q_factorials, own_brackets, variables_of
from conjcheck.paper.text.hypotheses import Hypotheses
from conjcheck.paper.text.learning import Learner, Learnt, possible_head
from conjcheck.paper.text.meaning import Meaning, text_of
from conjcheck.paper.text.prose import REACH, Prose
from conjcheck.paper.text.questions import Sense
from conjcheck.paper.text.shapes import Labels, Shape, pairs_in, shapes_of
from conjcheck.paper.text.standard import CommonUse, arbitrary, shifted, tentative
from conjcheck.paper.text.tails import definitions_in_its_tail
from conjcheck.special.table import ROWS

#: The last two are orders of growth.
_NO_FUNCTIONS = (*symbols.WORDS, "Theta", "Omega")
_WHERE = re.compile(r"\b(where|with|here)\b", re.I)


class Meanings:
    """It learns as the paper is gone through in order."""

    def __init__(
        self, document: Document, prose: Prose, hypotheses: Hypotheses, side: Side
    ) -> None:
        self._hypotheses = hypotheses
        self._document, self._side, self._prose = document, side, prose
        try:
            self._given = self.give(side.define, SIDE_FILE, side.define, {})
        except ClaimError as error:
            raise UsageError(f"{SIDE_FILE}: {error}") from None
        self._own_brackets = own_brackets(document)
        self._has_q_factorials = has_q_factorials(document)
        self._common = CommonUse(prose, hypotheses)
        self._labels = Labels(lambda x: bool(self._common.terms(x)), variables_of(document))
        #: By label, each meaning that the paper announces anywhere.
        self._announced: dict[str, list[Meaning]] = {}
        self._learner = self._new_learner()

    def _new_learner(self) -> Learner:
        given = {*self._given, *self._side.symbols}
        return Learner(self._prose, self._labels, self.relations, self._side.bound, given)

    def look_ahead(self, formulas: Iterable[Formula]) -> None:
        """Note the definitions of the whole paper, since one may come after its use."""
        found: dict[str, list[Meaning]] = {}
        for formula in formulas:
            atoms = formula.atoms
            if isinstance(atoms, Unreadable) or not any(x.is_op("=", ":=") for x in atoms):
                continue
            with suppress(Exception):  # it is reported when the formula has its turn
                if not formula.is_inline or self.may_be_defined_by(formula, atoms):
                    before = dict(self._learner.meanings)
                    self._learn_all(formula, self.labelled(atoms))
                    for name, meaning in self._learner.meanings.items():
                        if meaning is not before.get(name) and meaning.start == formula.offset:
                            found.setdefault(name, []).append(meaning)
        self._announced, self._learner = found, self._new_learner()

    def _learn_all(self, formula: Formula, atoms: Sequence[Atom]) -> None:
        for part in parts_of(atoms):
            for each in (*definitions_in_its_tail(part), part):
                with suppress(Unreadable):
                    self.learn(each, formula, self.in_force(formula, atoms, {}))

    def give(
        self, texts: Sequence[str], source: str, around: Sequence[str], found: dict[str, Meaning]
    ) -> dict[str, Meaning]:
        """Add the author's definitions to `found`. They may use those `around`, and the paper's."""
        heads = map(_head_of_text, (*around, *texts))
        own = {head.name: len(head.parts) for head in heads}
        for text in texts:
            head = _head_of_text(text)
            defined = {x: y for x, y in self._heads.items() if x not in head.free} | own
            if is_latex(text):
                body = definition(atoms_of(tokens_of(text)), defined, set())[1]
            else:
                body = parse_expression(halves(text)[1], Names({*head.free}, defined), [])
            meaning = found.setdefault(head.name, Meaning([], source))
            meaning.equations[:] = [x for x in meaning.equations if x[0].text() != head.text()]
            meaning.equations.append((head, self._side.bound(body)))
        return found

    @cached_property
    def _heads(self) -> dict[str, Any]:
        """The symbols that the paper or its side file may define, with their arguments' count."""
        document, found = self._document, dict[str, Any]()
        for atoms in (x.atoms for x in (*document.displays, *document.inlines)):
            with suppress(ClaimError):
                parts = [] if isinstance(atoms, Unreadable) else parts_of(atoms)
                for head in filter(None, (possible_head(x.claim) for x in parts)):
                    found.setdefault(head.name, len(head.parts))
        standard = (x for x in GLOSSARY if x.names and self._prose.mentions(x.words))
        for term in standard:
            found.setdefault(term.letters.split()[0], len(term.names))
        return {x: y for x, y in found.items() if x not in ROWS} | dict.fromkeys(self._side.symbols)

    def left_side(self, label: str, atoms: Sequence[Atom]) -> str | None:
        """Of the definition that an unknown symbol lacks, as a comment would have it."""
        arities = [x.arity for x in _shapes_in(atoms).get(label, ())]
        if not arities:
            return None
        letter, count = self.letter_of(label), max(arities)
        return f"{letter}({', '.join('nkxyzuvw'[:count])})" if count else letter

    def labelled(
        self, atoms: Sequence[Atom], own: Collection[str] = (), *, notes_heads: bool = True
    ) -> list[Atom]:
        """With a label for each letter that tells which of its meanings it has."""
        for part in parts_of(atoms) if notes_heads else ():
            for each in (part, *definitions_in_its_tail(part)):
                if possible_head(each.claim):
                    self._labels.note_head(split_at(each.claim, "=", ":=")[0])
        return self._labels.applied(atoms, {*own, *self._given, *self._side.symbols})

    def letter_of(self, label: str) -> str:
        return self._labels.letter_of(label)

    def sense(self, name: str, meaning: Meaning, formula: Formula) -> Sense:
        """In another example or section, the symbol may have changed its meaning without a word."""
        scope, letter = self._prose.scope(formula), self.letter_of(name)
        is_away = meaning.scope not in (None, scope)
        text = text_of(meaning.equations, letter)
        key = f"{name} {text} {meaning.start} {len(meaning.rivals)} {scope if is_away else ''}"
        if meaning.is_arbitrary:
            text = f"{letter} is any smooth function"
        is_guessed = meaning.is_guessed or is_away
        return Sense(key, letter, text, meaning.source, is_guessed, meaning.is_tentative)

    def may_be_defined_by(self, inline: Formula, atoms: Sequence[Atom]) -> bool:
        """Unannounced, an inline equation can only give a first value or a rival meaning."""
        head = possible_head(parts[0].claim) if (parts := parts_of(atoms)) else None
        if head is not None and (not head.free or head.name in self._learner.meanings):
            return True
        is_marked = any(x.is_op(":=") for x in atoms)
        is_announced = is_marked or tone.announces_a_definition(self._prose, inline)
        return is_announced or tone.describes_a_solution(self._prose, inline)

    def in_its_letters(self, reason: str, label: str | None) -> tuple[str, str | None]:
        shape = self._labels.shapes.get(label or "")
        if label is None or shape is None or shape.letter == label:
            return reason, label
        return f"{shape.letter} with {shape.arity} arguments has no known meaning", shape.letter

    def in_force(
        self, formula: Formula, atoms: Sequence[Atom], own: Mapping[str, Meaning]
    ) -> dict[str, Meaning]:
        """The meanings of its symbols, and of those that they need."""
        shapes = _shapes_in(atoms)
        uses = {name: {x.arity for x in each} for name, each in shapes.items()}
        found: dict[str, Meaning] = {}
        pending = list(uses)
        for name in pending:
            given = own.get(name) or self._given.get(name)
            if given is not None:
                meaning: Meaning | None = self._with_labels(given, {*own, *self._given})
            else:
                meaning = self._usual(name, formula, uses.get(name, set()), shapes, atoms)
            if meaning is not None:
                found[name] = meaning
                for head, body in (
                    x for each in (meaning.equations, *meaning.rivals) for x in each
                ):
                    for use in body.find(Reference):
                        uses.setdefault(use.name, {len(use.parts)})
                    for letter in (x for x in body.free if x not in head.free):
                        uses.setdefault(letter, {0})
                    pending += [x for x in uses if x not in pending]
        return found

    def _with_labels(self, given: Meaning, spared: Collection[str]) -> Meaning:
        """An author's definition names the paper's symbols by their letters."""

        def convert(node: Node) -> Node:
            if not isinstance(node, Reference) or node.name in spared:
                return node
            labels = self._labels.labels_of(node.name, len(node.parts))
            return Reference(*node.parts, label=labels[0]) if labels else node

        return replace(given, equations=[(x, y.rewritten(convert)) for x, y in given.equations])

    def _usual(
        self,
        name: str,
        formula: Formula,
        arities: set[int],
        beside: Mapping[str, Sequence[Shape]],
        atoms: Sequence[Atom],
    ) -> Meaning | None:
        """The paper's own, or the standard one where the paper's is a mere recurrence."""
        shapes = [self._labels.shapes[name]] if name in self._labels.shapes else beside.get(name)
        shapes = [
            x for x in shapes or (Shape(name, k) for k in sorted(arities)) if x.arity in arities
        ]
        if shapes and self._common.is_declared_arbitrary(shapes[0], formula):
            return arbitrary(name, shapes[0], formula, decays=_has_an_infinite_range(atoms))
        standard = None
        if 0 not in arities or all(not x.arity for x in shapes):
            standard = self._common.standard(name, shapes, formula, beside)
        learnt, later = self._learner.meanings.get(name), self._later(name, formula)
        if later is not None and not later.is_tentative and not (standard and not learnt):
            learnt = later
        if learnt is None or formula.offset > learnt.end:
            learnt = None if standard else later
        if learnt is None or learnt.arity not in (arities or [learnt.arity]):
            return standard
        said = self._hypotheses.introduction(self.letter_of(name), formula.offset)
        if said and said.start > learnt.start:  # the words have given its letter to something
            learnt = replace(learnt, is_guessed=True)
        if standard is None or standard.arity != learnt.arity:
            return learnt
        if learnt.is_a_formula:
            usual = [standard.equations, *standard.rivals] if learnt.is_guessed else []
            return replace(learnt, rivals=[*learnt.rivals, *usual])
        own = [learnt.equations] if learnt.is_complete else [*shifted(standard)]
        return replace(standard, is_guessed=True, rivals=[*own, *standard.rivals])

    def _later(self, name: str, formula: Formula) -> Meaning | None:
        """The next definition: in its own sentence, as after "where", or else tentatively."""
        every = self._announced.get(name, [])
        first = bisect_right(every, formula.offset, key=lambda x: x.start)
        if first == len(every):
            return None
        end = self._prose.sentence(formula.offset)[1]
        near = [x for x in every[first:] if x.start < end]
        if near and _WHERE.search(self._prose.text, formula.offset, near[0].start):
            return replace(near[-1], is_later=True)
        found = next((x for x in every[first:] if x.is_complete), None)
        if found is None or found.is_guessed or found.end < inf:
            return None
        # A subscript can be read without it, and far off it is mostly of another sequence.
        if self._labels.shapes[name].is_lowered and found.start > formula.offset + REACH:
            return None
        return replace(found, is_later=True, is_guessed=True, is_tentative=True)

    def tentative(self, name: str, atoms: Sequence[Atom]) -> Meaning | None:
        """For a symbol of a link that has no meaning."""
        uses = [shapes_of(*pair) for pair in pairs_in(atoms) if pair[0].text == name]
        if not uses or not all(x[0].arity for x in uses) or self.letter_of(name) in _NO_FUNCTIONS:
            return None
        shapes = [x._replace(letter=self.letter_of(name)) for x in uses[0]]
        return tentative(name, shapes, len(uses), decays=_has_an_infinite_range(atoms))

    def relations(
        self, atoms: Sequence[Atom], meanings: Mapping[str, Meaning], more: Sequence[str] = ()
    ) -> Relations:
        arities = {name: meaning.arity for name, meaning in meanings.items()}
        relations = Relations(atoms, arities | dict.fromkeys(self._side.symbols), {*more})
        relations.setting.letter_of = self.letter_of
        relations.setting.reads_arrays = False
        relations.setting.own_brackets = self._own_brackets
        relations.setting.has_q_factorials = self._has_q_factorials
        relations.setting.has_jacobi_symbols = self._prose.mentions(
            "(legendre|jacobi|kronecker) symbol"
        )
        return relations

    def learn(self, part: Part, formula: Formula, meanings: Mapping[str, Meaning]) -> Learnt | None:
        return self._learner.learn(part, formula, meanings)


def _has_an_infinite_range(atoms: Sequence[Atom]) -> bool:
    signs = (x for atom in atoms for x in atom.walk() if x.text in ("sum", "int") and x.sub)
    ends = (x.sup or [y for y in x.sub or () if y.is_op(">=", ">", "in")] for x in signs)
    return any(x.text in ("oo", ">=", ">", "in") for end in ends for x in end)


def _head_of_text(text: str) -> Reference:
    if is_latex(text):
        return head_of(split_at(atoms_of(tokens_of(text)), "=", ":=")[0])
    return halves(text)[0]


def _shapes_in(atoms: Sequence[Atom]) -> dict[str, list[Shape]]:
    """Each symbol, with the shapes that it may have here."""
    found: dict[str, list[Shape]] = {}
    for shape in (x for pair in pairs_in(atoms) for x in shapes_of(*pair)):
        found.setdefault(shape.letter, []).append(shape)
    for atom, after in pairs_in(atoms):
        if atom.text in ("d", "partial") and after.kind == "letter":  # the f of df/dx
            found[after.text].append(Shape(after.text, 1))
    return found
