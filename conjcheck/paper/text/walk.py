"""Going through a paper in order: what each display says, with all that is known there."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from heapq import merge
from itertools import takewhile

from conjcheck.errors import ClaimError, one_line
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import And, Binder, Name, Node, conjuncts, rational_value
from conjcheck.formula.tree.written import without_written
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, Unreadable
from conjcheck.latex.document import Document, Formula
from conjcheck.latex.ellipses import Dots
from conjcheck.latex.layout import Part, parts_of
from conjcheck.latex.letters import STANDARD_LETTERS
from conjcheck.latex.printing import printed
from conjcheck.latex.reader import families_in, with_plain_names
from conjcheck.latex.relations import Relations
from conjcheck.latex.setting import ROUNDED
from conjcheck.paper.side_file import Bound, Side
from conjcheck.paper.text import tone
from conjcheck.paper.text.chains import breaks_off, links_of, sign_of, with_neighbours
from conjcheck.paper.text.conventions import senses_of_notation, variants_of
from conjcheck.paper.text.directives import Directives
from conjcheck.paper.text.hypotheses import Hypotheses
from conjcheck.paper.text.meanings import Meaning, Meanings, is_a_first_value
from conjcheck.paper.text.prose import Prose
from conjcheck.paper.text.questions import (
    COLUMN,
    GUESSED,
    Distance,
    Fact,
    Question,
    Sense,
    Wording,
    solved_for,
)

_CLAIMING = ("=", ":=", "≡", "<", "<=", ">", ">=")


@dataclass
class Item:
    """One formula: inline, displayed, or running over several displays."""

    displays: list[Formula]
    questions: list[Question] = field(default_factory=list)
    #: Why some of it is not checked, each with the unknown symbol if that is the cause.
    obstacles: list[tuple[str, str | None]] = field(default_factory=list)
    #: The symbols that it is said to define.
    defines: list[str] = field(default_factory=list)
    #: The left sides of the definitions that it lacks.
    undefined: list[str] = field(default_factory=list)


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
        self._last_cells = {cell.offset: cell for cell in document.cells}
        #: What was skipped through a fault of ours.
        self.warnings: list[str] = []

    def items(self, tick: Callable[[], None] = lambda: None) -> Iterator[Item]:
        """Each display, and each other formula that may be a claim."""
        document, groups = self._document, {group[0]: group for group in self._joined()}
        every = merge(document.cells, document.inlines, document.displays, key=_offset)
        for formula in every:
            tick()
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
                self._ask(item, part, atoms, meanings, facts)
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
        for part in parts_of(atoms):
            claim, meanings = self._past_its_definition(item, part, atoms, given.meanings)
            self._ask(item, Part(claim, part.conditions), atoms, meanings, lambda: facts)
        labels = (label for _, label in item.obstacles if label)
        item.undefined += filter(None, (self._meanings.left_side(x, atoms) for x in labels))

    def _ask(
        self,
        item: Item,
        part: Part,
        atoms: Sequence[Atom],
        meanings: Mapping[str, Meaning],
        facts: Callable[[], Sequence[Fact]],
    ) -> None:
        """The questions of one chain. The facts are gathered only if there is one to ask."""
        chain: list[list[Question]] = []
        for link in (Part(x, part.conditions) for x in links_of(part.claim)):
            try:
                if item.displays[0].is_inline and not self._may_be_a_claim(link, atoms, meanings):
                    chain.append([])
                    continue
                relations = self._meanings.relations(atoms, meanings)
                chain.append(self._asked(item, link, relations, meanings, facts()))
            except Unreadable as error:
                item.obstacles.append((str(error), error.symbol))
                chain.append([])
        item.questions += with_neighbours(chain)

    def _may_be_a_claim(
        self, link: Part, atoms: Sequence[Atom], meanings: Mapping[str, Meaning]
    ) -> bool:
        """In the running text: a sum of numbers, or what has the shape of an identity."""
        nodes = self._meanings.relations(atoms, meanings).links(link.claim)
        node = self._side.bound(without_written(nodes[0]))
        definitions = [x for meaning in meanings.values() for x in meaning.equations]
        question = Question(statement=node, definitions=definitions)
        if len(nodes) > 1 or _lone_variable(node, {"e", "pi", "i", *meanings}):
            return False
        if not question.letters:  # 0 = 1 is a contradiction, a_0 = 1 a convention, and (1) a label
            # The bars of |101| = 3 are a length, as nothing in them is left to work out.
            sides = (x.parts[0] if x.calls("Abs") else x for x in node.parts[:2])
            is_bare = not any(x.parts for x in sides) and not node.free
            is_of_labels = all(
                x.is_fence("()") and len(x.parts[0]) == 1 for x in link.claim if x.is_operand
            )
            return not (is_bare or is_of_labels) and not is_a_first_value(node.parts[0])
        is_identity = question.is_balanced or any(node.find(Binder))
        return node.relation == "=" and is_identity and not any(node.find(Entry))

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

    def _asked(
        self,
        item: Item,
        part: Part,
        relations: Relations,
        meanings: Mapping[str, Meaning],
        facts: Sequence[Fact],
    ) -> list[Question]:
        """The question of one link, or two if it has a ±."""
        display, setting = item.displays[0], relations.setting
        # A bare Γ somewhere on the page does not make a variable of the Γ in Γ(x + 1).
        named = {x for fact in facts for x in fact.node.free} - {*STANDARD_LETTERS}
        setting.variables = {*setting.variables, *named}
        home, sign = sign_of(part.claim, item.displays)
        tail: list[Node] = []
        unread = None
        try:
            conditions = relations.conditions(part.conditions)
            tail = [self._side.bound(y) for x in conditions for y in conjuncts(x)]
        except Unreadable:
            unread = printed(part.conditions[:-1], {}, self._meanings.letter_of).text
            is_an_equation = any(x.is_op("=") for x in part.conditions)
            if is_an_equation and _letters(part.conditions).isdisjoint(_letters(part.claim)):
                item.obstacles.append((f"{unread} may be another claim", None))
        facts = [*(Fact(x, Distance.TAIL, f"line {home.line_at(sign)}") for x in tail), *facts]
        setting.keeps_flaws = True
        found = []
        for _ in relations.both_signs():
            links = relations.links(part.claim)
            node = self._side.bound(And(*links) if len(links) > 1 else links[0])
            if self._is_about_one_letter(item, part.claim, node, meanings):
                self._note_displayed(display, [x for x in tail if solved_for(x)])
                return []
            if other := next((x for x in tail if _is_apart(x, node)), None):
                item.obstacles.append((f"{other.text()} was taken for a condition", None))
            families = families_in([node])
            node = without_written(with_plain_names(node, families))
            used = _used(node, meanings)
            senses = {name: self._meanings.sense(name, used[name], display) for name in used}
            has_decimal = ROUNDED in setting.doubts
            setting.doubts.discard(ROUNDED)
            question = Question(
                statement=node,
                facts=[x._replace(node=with_plain_names(x.node, families)) for x in facts],
                definitions=[x for each in meanings.values() for x in each.equations],
                senses=[*senses.values(), *senses_of_notation(setting), *_column(display)],
                variants=variants_of(node, meanings, senses, setting),
                notes=sorted(setting.notes),
                has_decimal=has_decimal,
                printed=printed(part.claim, setting.origins, self._meanings.letter_of),
                kind="cell" if display.column else "inline" if display.is_inline else "display",
                file=display.file,
                line=home.line_at(sign),
                number=home.number_at(sign),
                offset=display.offset,
                horizon=self._prose.horizon(display),
            )
            found.append(replace(question, wording=self._wording(display, question, unread)))
        return found

    def _wording(self, display: Formula, question: Question, unread: str | None) -> Wording:
        prose, hypotheses, letters = self._prose, self._hypotheses, question.letters
        named = question.statement.free  # e and π too may be given to something else
        return Wording(
            supposes=tone.supposing_word(prose, display),
            hedges=tone.hedging_word(prose, display, has_letters=bool(letters)),
            limits=tone.limiting_word(prose, display) if letters else None,
            redefines=tone.redefining_word(prose, display),
            unread=unread or hypotheses.unread_condition(display, letters),
            particular=sorted(hypotheses.particular_letters(display) & {*letters, *named}),
            universal=sorted(hypotheses.universal_letters(display) & letters),
            is_plain=hypotheses.is_plainly_stated(display),
            is_english=prose.is_english,
        )

    def _is_about_one_letter(
        self, item: Item, link: Sequence[Atom], node: Node, meanings: Mapping[str, Meaning]
    ) -> bool:
        """Such a relation, as y = 2x + 1, is no claim. It is kept as a fact for later ones."""
        lone = _lone_variable(node, {"e", "pi", "i", *meanings})
        if lone is None or any(node.find(Bound)):
            return False
        display = item.displays[0]
        if not node.any(lambda x: isinstance(x, Reference | Dots)):
            self._note_displayed(display, [without_written(node)])
        if node.relation != "=":
            item.obstacles.append((f"it is a condition on {lone}", None))
        elif tone.announces_a_definition(self._prose, display) or any(x.is_op(":=") for x in link):
            item.defines.append(lone)
        else:
            reason = f"it gives the value of {lone}, which has no other definition"
            item.obstacles.append((reason, lone))
        return True


def _offset(formula: Formula) -> int:
    return formula.offset


def _column(formula: Formula) -> list[Sense]:
    key, text = f"{formula.offset} {formula.column}", formula.column
    return [Sense(key, COLUMN, text, GUESSED, is_guessed=True)] if text else []


def _letters(atoms: Sequence[Atom]) -> set[str]:
    return {x.text for atom in atoms for x in atom.walk() if x.kind == "letter"}


def _far(node: Node, formula: Formula) -> Fact:
    return Fact(node, Distance.NEIGHBOUR, f"line {formula.line}")


def _is_apart(condition: Node, node: Node) -> bool:
    """An equation that shares no letter with a claim is likelier to be another claim."""
    is_equation = condition.relation == "=" and not solved_for(condition)
    return is_equation and not any(node.find(Binder)) and {*condition.free}.isdisjoint(node.free)


def _used(node: Node, meanings: Mapping[str, Meaning]) -> dict[str, Meaning]:
    """The meanings that it rests on."""
    found: dict[str, Meaning] = {}
    bodies = [node]
    for body in bodies:
        for name in (
            *(x.name for x in body.find(Reference)),
            *(x for x in body.free if x in meanings and not meanings[x].arity),
        ):
            if name not in meanings:
                raise Unreadable(f"it rests on {name}, which has no meaning here", 0, name)
            if name not in found:
                found[name] = meanings[name]
                bodies += (x for _, x in found[name].equations)
    return found


def _lone_variable(node: Node, constants: set[str]) -> str | None:
    """The y of y = 2x + 1."""
    for side, other in (node.parts, node.parts[::-1]) if node.relation else ():
        side = side.parts[0] if side.calls("Abs") and node.relation != "=" else side
        is_lone = isinstance(side, Name | Entry) and side.label not in constants
        if is_lone and side.label not in other.free:
            return str(side.label)
    return None
