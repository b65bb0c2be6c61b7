"""Going through a paper in order: what each display says, with all that is known there."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from heapq import merge
from itertools import takewhile

from conjcheck.errors import ClaimError, one_line
from conjcheck.formula.tree import Node, rational_value
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, Unreadable
from conjcheck.latex.document import Document, Formula
from conjcheck.latex.layout import Part, parts_of
from conjcheck.latex.relations import Relations
from conjcheck.paper.side_file import Side
from conjcheck.paper.text.asking import Asker, Context, Item
from conjcheck.paper.text.chains import breaks_off
from conjcheck.paper.text.directives import Directives
from conjcheck.paper.text.hypotheses import Hypotheses
from conjcheck.paper.text.meaning import Meaning
from conjcheck.paper.text.meanings import Meanings
from conjcheck.paper.text.prose import Prose
from conjcheck.paper.text.questions import (
    Distance,
    Fact,
    solved_for,
)
from conjcheck.paper.text.tails import (
    definitions_in_its_tail,
    with_values_apart,
    without_its_definitions,
)

_CLAIMING = ("=", ":=", "≡", "<", "<=", ">", ">=")


class Walk:
    def __init__(self, document: Document, side: Side) -> None:
        self._document, self._side, self._prose = document, side, Prose(document)
        self._hypotheses = Hypotheses(self._prose)
        self._meanings = Meanings(document, self._prose, self._hypotheses, side)
        self._directives = Directives(document, side, self._meanings)
        #: What displays have said of single letters, such as u = x + 1, each with its offset.
        self._displayed: list[tuple[int, Fact]] = []
        #: Such as α = (1 + √5)/2, which stays in force. The last for each letter, with its offset.
        self._constants: dict[str, tuple[int, Fact]] = {}
        self._asker = Asker(
            self._prose, self._hypotheses, self._meanings, side, self._note_displayed
        )
        self._last_cells = {cell.offset: cell for cell in document.cells}
        #: What was skipped through a fault of ours.
        self.warnings: list[str] = []

    def items(self, tick: Callable[[], None] = lambda: None) -> Iterator[Item]:
        """Each display, and each other formula that may be a claim."""
        document, groups = self._document, {group[0]: group for group in self._joined()}
        self._meanings.look_ahead(
            _ticking(merge(document.inlines, document.displays, key=_offset), tick)
        )
        every = merge(document.cells, document.inlines, document.displays, key=_offset)
        for formula in _ticking(every, tick):
            item = Item([formula] if formula.is_inline else groups.get(formula, []))
            try:
                if formula.is_inline:
                    self._inline(item)
                elif item.displays:
                    self._display(item)
            except ClaimError as error:
                item.obstacles.append((str(error), getattr(error, "symbol", None)))
            except Exception as error:  # a fault of ours costs that formula alone, and is reported
                item.obstacles.append((f"it cannot be read: {one_line(error)}", None))
                self.warnings.append(f"{formula.place}: a formula was skipped: {one_line(error)}")
            if item.questions or (item.displays and not formula.is_inline):
                item.obstacles = [self._in_its_words(*x) for x in item.obstacles]
                yield item
        self.warnings += self._directives.unspent

    def _in_its_words(self, reason: str, label: str | None) -> tuple[str, str | None]:
        """A paper's symbol is no misspelt function, and the report says how to define it."""
        reason = re.sub(r"[;:] (did you mean|give it with define).*", "", reason)
        return self._meanings.in_its_letters(reason, label)

    def _joined(self) -> list[list[Formula]]:
        """A display that ends or begins with a sign goes with its neighbour."""
        groups: list[list[Formula]] = []
        for display in self._document.displays:
            last = groups[-1][-1] if groups else None
            is_next = last is not None and not self._prose.between(last, display).strip(" ¶")
            if last is not None and is_next and (breaks_off(last, -1) or breaks_off(display, 0)):
                groups[-1].append(display)
            else:
                groups.append([display])
        return groups

    def _inline(self, item: Item) -> None:
        """It may be a claim, define a symbol, or give a constant its value."""
        (formula,) = item.displays
        atoms = formula.atoms
        if isinstance(atoms, Unreadable) or not any(x.is_op(*_CLAIMING) for x in atoms):
            return
        if formula.column is None:
            with suppress(ClaimError):
                self._note_constants(formula, Relations(atoms, {}).conditions(atoms))
        given = self._directives.for_formula(item.displays)
        may_define = formula.column is None and self._meanings.may_be_defined_by(formula, atoms)
        atoms = self._meanings.labelled(atoms, given.meanings, notes_heads=may_define)
        facts = cache(lambda: [*given.facts, *self._facts(formula)])
        for part in parts_of(atoms):
            meanings = self._meanings.in_force(formula, atoms, given.meanings)
            if may_define and self._meanings.learn(part, formula, meanings):
                continue
            if not any(x.is_op(":=") for x in part.claim):
                self._asker.ask(part, Context(item, atoms, meanings, facts))
        item.obstacles.clear()
        # A comment on a table speaks for all its cells, which have one offset.
        is_last = formula.column is None or formula is self._last_cells[formula.offset]
        is_taken = formula.column is not None or (
            bool(item.questions) and not self._prose.has_a_display_after(formula)
        )
        if is_last and is_taken:
            self._directives.spend(formula)
        if given.skip is not None:
            item.questions.clear()

    def _note_displayed(self, display: Formula, nodes: Sequence[Node]) -> None:
        self._displayed += ((display.offset, _far(x, display)) for x in nodes)
        self._note_constants(display, nodes)

    def _note_constants(self, formula: Formula, nodes: Sequence[Node]) -> None:
        for node in nodes:
            if (letter := solved_for(node)) and {*node.parts[1].free} <= {"e", "pi", "i"}:
                self._constants[letter] = formula.offset, _far(node, formula)

    def _facts(self, display: Formula) -> list[Fact]:
        horizon = self._prose.horizon(display)
        said = [*takewhile(lambda x: x[0] >= horizon, reversed(self._displayed))]
        # A plain number that a letter had further back was that of an example.
        said += (
            x for x in self._constants.values() if rational_value(x[1].node.parts[1], {}) is None
        )
        in_force = (x for at, x in said if not self._hypotheses.is_outdated(x.node, at, display))
        return [*self._hypotheses.facts(display), *in_force]

    def _display(self, item: Item) -> None:
        given = self._directives.for_formula(item.displays)
        self._directives.spend(item.displays[-1])
        if given.skip is not None:
            raise ClaimError(f"skipped: {given.skip}")
        atoms: list[Atom] = []
        for display in item.displays:
            if isinstance(display.atoms, Unreadable):
                raise display.atoms
            atoms += [*display.atoms, Atom("row", "", 0)]
        atoms = self._meanings.labelled(atoms, given.meanings)
        facts = [*given.facts, *self._facts(item.displays[0])]
        defined = self._meanings.in_force(item.displays[0], atoms, given.meanings)
        for whole in (x for part in parts_of(atoms) for x in with_values_apart(part, defined)):
            for definition in definitions_in_its_tail(whole):
                self._past_its_definition(Item(item.displays), definition, atoms, given.meanings)
            part = without_its_definitions(whole)
            claim, meanings = self._past_its_definition(item, part, atoms, given.meanings)
            context = Context(item, atoms, meanings, lambda: facts)
            self._asker.ask(Part(claim, part.conditions), context)
        labels = [*(label for _, label in item.obstacles if label), *item.unexplained]
        item.unexplained[:] = map(self._meanings.letter_of, item.unexplained)
        item.undefined += filter(None, (self._meanings.left_side(x, atoms) for x in labels))

    def _past_its_definition(
        self, item: Item, part: Part, atoms: Sequence[Atom], own: Mapping[str, Meaning]
    ) -> tuple[list[Atom], dict[str, Meaning]]:
        """What is left to check of f(x) = a = b, and the meanings for that."""
        first, claim = item.displays[0], part.claim
        meanings = self._meanings.in_force(first, atoms, own)
        try:
            if (learnt := self._meanings.learn(part, first, meanings)) is None:
                return claim, meanings
            letter, is_announced = learnt
            if is_announced:
                item.defines.append(letter)
            else:
                reason = f"nothing else defines {letter}, so this is taken for its definition"
                item.obstacles.append((reason, None))
        except Unreadable as error:
            item.obstacles.append((str(error), error.symbol))
        rest = claim[next(k for k, x in enumerate(claim) if x.is_op("=", ":=")) + 1 :]
        has_more = any(x.is_op(*symbols.RELATIONS) for x in rest)
        return rest if has_more else [], self._meanings.in_force(first, atoms, own)


def _ticking(formulas: Iterable[Formula], tick: Callable[[], None]) -> Iterator[Formula]:
    for formula in formulas:
        tick()
        yield formula


def _offset(formula: Formula) -> int:
    return formula.offset


def _far(node: Node, formula: Formula) -> Fact:
    return Fact(node, Distance.NEIGHBOUR, f"line {formula.line}")
