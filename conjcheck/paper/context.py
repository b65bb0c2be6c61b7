"""Going through a paper in order: what each display says, with all that is known there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from heapq import merge
from itertools import takewhile

from conjcheck.errors import ClaimError, UsageError, one_line
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.plain.parser import Names, parse_logic
from conjcheck.formula.tree import And, Binder, Name, Node, conjuncts, rational_value
from conjcheck.formula.tree.written import without_written
from conjcheck.latex import symbols
from conjcheck.latex.atoms import Atom, Unreadable, atoms_of, solid, split_at
from conjcheck.latex.document import Document, Formula
from conjcheck.latex.ellipses import Dots
from conjcheck.latex.layout import Part, parts_of
from conjcheck.latex.reader import families_in, head_of, is_latex, with_plain_names
from conjcheck.latex.relations import Relations
from conjcheck.latex.tokens import tokens_of
from conjcheck.paper import tone
from conjcheck.paper.doubts import (
    cues_for,
    doubts_about,
    doubts_about_letters,
    doubts_about_symbols,
    variants_of,
)
from conjcheck.paper.hypotheses import Hypotheses
from conjcheck.paper.meanings import Meaning, Meanings, given
from conjcheck.paper.prose import Prose
from conjcheck.paper.question import Distance, Doubt, Fact, Question, solved_for
from conjcheck.paper.side_file import Bound, Side


@dataclass
class Item:
    """One display, or several that hold one formula."""

    displays: list[Formula]
    questions: list[Question] = field(default_factory=list)
    #: Why some of it is not checked, each with the unknown symbol if that is the cause.
    obstacles: list[tuple[str, str | None]] = field(default_factory=list)
    defines: list[str] = field(default_factory=list)


class Context:
    def __init__(self, document: Document, side: Side) -> None:
        self._document, self._side, self._prose = document, side, Prose(document)
        self._hypotheses = Hypotheses(self._prose)
        self._meanings = Meanings(document, self._prose, self._hypotheses, side)
        self._stated = [x for text in side.where for x in _conditions(text)]
        #: What displays have said of single letters, such as u = x + 1, each with its offset.
        self._displayed: list[tuple[int, Node]] = []
        #: Likewise the other equations with no sum or integral.
        self._equations: list[tuple[int, Node]] = []
        #: Such as α = (1 + √5)/2, which stays in force. The last for each letter, with its offset.
        self._constants: dict[str, tuple[int, Node]] = {}

    def items(self) -> Iterator[Item]:
        groups = {id(group[0]): group for group in self._joined()}
        inlines = {id(x) for x in self._document.inlines}
        for formula in merge(
            self._document.inlines, self._document.displays, key=lambda x: x.offset
        ):
            if id(formula) in inlines and not isinstance(formula.atoms, Unreadable):
                with suppress(Exception):
                    self._inline(formula, formula.atoms)
            elif id(formula) in groups:
                item = Item(groups[id(formula)])
                try:
                    self._display(item)
                except ClaimError as error:
                    item.obstacles.append((str(error), getattr(error, "symbol", None)))
                except Exception as error:  # a fault of ours costs that display alone
                    item.obstacles.append((f"it cannot be read: {one_line(error)}", None))
                item.obstacles = [self._meanings.in_its_letters(*x) for x in item.obstacles]
                yield item

    def _joined(self) -> Iterator[list[Formula]]:
        def breaks_off(atoms: object, end: int) -> bool:
            found = solid(atoms) if isinstance(atoms, list) else []
            signs = (*symbols.RELATIONS, "+", "*", *["-"] * (end < 0))
            return bool(found) and found[end].is_op(*signs)

        group: list[Formula] = []
        for display in self._document.displays:
            is_next = group and not self._prose.between(group[-1], display).strip(" ¶")
            if group and not (
                is_next and (breaks_off(group[-1].atoms, -1) or breaks_off(display.atoms, 0))
            ):
                yield group
                group = []
            group.append(display)
        yield from [group] * bool(group)

    def _inline(self, formula: Formula, atoms: Sequence[Atom]) -> None:
        if len(atoms) > 2 and solid(atoms)[1].is_op("=", ":="):
            with suppress(ClaimError):
                self._note_constants(formula, Relations(atoms, {}).conditions(atoms))
        if any(x.is_op(":=") for x in atoms) or (
            any(x.is_op("=") for x in atoms)
            and (tone.defines(self._prose, formula) or _is_a_base_case(atoms))
        ):
            atoms = self._meanings.labelled(atoms)
            for part in parts_of(atoms):
                self._meanings.learn(part, formula, self._meanings.in_force(formula, atoms, {}))

    def _note_displayed(self, display: Formula, facts: Sequence[Node]) -> None:
        self._displayed += ((display.offset, x) for x in facts)
        self._note_constants(display, facts)

    def _note_constants(self, formula: Formula, facts: Sequence[Node]) -> None:
        for fact in facts:
            if (letter := solved_for(fact)) and {*fact.parts[1].free} <= {"e", "pi", "i"}:
                self._constants[letter] = formula.offset, fact

    def _display(self, item: Item) -> None:
        first = item.displays[0]
        remarks = [x for x in self._side.remarks if any(map(x.is_about, item.displays))]
        if skip := next((x.skip for x in remarks if x.skip), None):
            raise ClaimError(f"skipped: {skip}")
        atoms: list[Atom] = []
        for display in item.displays:
            if isinstance(display.atoms, Unreadable):
                raise display.atoms
            atoms += [*display.atoms, Atom("row", "", 0)]
        own = given([text for x in remarks for text in x.define])
        atoms = self._meanings.labelled(atoms, own)
        stated = [
            *self._stated,
            *(y for x in remarks for text in x.where for y in _conditions(text)),
        ]
        facts = [
            *(Fact(x, Distance.TAIL) for x in stated),
            *self._hypotheses.facts(first),
            *(Fact(x, Distance.FAR) for x in self._recent(self._displayed, first)),
            *(
                Fact(x, Distance.FAR)
                for offset, x in self._constants.values()
                if rational_value(x.parts[1], {}) is None
                and not self._hypotheses.is_outdated(x, offset, first)
            ),
        ]
        for part in parts_of(atoms):
            claim, meanings = self._past_its_definition(item, part, atoms, own)
            for link in _links(claim):
                relations = self._meanings.relations(atoms, meanings)
                try:
                    self._ask(item, Part(link, part.conditions), relations, meanings, facts)
                except Unreadable as error:
                    item.obstacles.append((str(error), error.symbol))

    def _recent(self, said: Sequence[tuple[int, Node]], display: Formula) -> list[Node]:
        start = self._prose.recent(display)
        recent = takewhile(lambda x: x[0] >= start, reversed(said))
        return [x for offset, x in recent if not self._hypotheses.is_outdated(x, offset, display)]

    def _past_its_definition(
        self, item: Item, part: Part, atoms: Sequence[Atom], own: Mapping[str, Meaning]
    ) -> tuple[list[Atom], dict[str, Meaning]]:
        """What is left to check of f(x) = a = b, and the meanings for that."""
        first, claim = item.displays[0], part.claim
        meanings = self._meanings.in_force(first, atoms, own)
        try:
            if (name := self._meanings.learn(part, first, meanings)) is None:
                return claim, meanings
            item.defines.append(name)
        except Unreadable as error:
            item.obstacles.append((str(error), error.symbol))
        rest = claim[next(k for k, x in enumerate(claim) if x.is_op("=", ":=")) + 1 :]
        has_more = any(x.is_op(*symbols.RELATIONS) for x in rest)
        return rest if has_more else [], self._meanings.in_force(first, atoms, own)

    def _ask(
        self,
        item: Item,
        part: Part,
        relations: Relations,
        meanings: Mapping[str, Meaning],
        facts: Sequence[Fact],
    ) -> None:
        display, prose, setting = item.displays[0], self._prose, relations.setting
        setting.variables = {*setting.variables, *(x for fact in facts for x in fact.node.free)}
        doubts, tail = [], []
        try:
            tail = [
                self._side.bound(y)
                for x in relations.conditions(part.conditions)
                for y in conjuncts(x)
            ]
            facts = [*(Fact(x, Distance.TAIL) for x in tail), *facts]
        except Unreadable as error:
            doubts.append(Doubt(f"its condition cannot be read: {error}", is_firm=True))
        setting.keeps_flaws = True
        for _ in relations.both_signs():
            links = relations.links(part.claim)
            node = self._side.bound(And(*links) if len(links) > 1 else links[0])
            families = families_in([node])
            if self._is_about_one_letter(item, part.claim, node, meanings):
                self._note_displayed(display, [x for x in tail if solved_for(x)])
                return
            if other := next((x for x in tail if _is_apart(x, node)), None):
                item.obstacles.append((f"{other.text()} was taken for a condition", None))
            node = without_written(with_plain_names(node, families))
            used = _used(node, meanings)
            home, sign = _sign_of(part.claim, item.displays)
            item.questions.append(
                Question(
                    statement=node,
                    facts=[x._replace(node=with_plain_names(x.node, families)) for x in facts],
                    definitions=[x for each in meanings.values() for x in each.equations],
                    variants=variants_of(node, meanings, used, display, prose, setting),
                    notes=sorted(setting.notes),
                    doubts=[
                        *doubts,
                        *doubts_about_symbols(node, used),
                        *doubts_about_letters(node, self._hypotheses.particular_letters(display)),
                        *doubts_about(node, display, prose, setting),
                    ],
                    earlier=[
                        x for x in self._recent(self._equations, display) if _may_bear_on(x, node)
                    ],
                    cues=cues_for(node, display, prose),
                    is_plainly_stated=self._hypotheses.is_plainly_stated(display),
                    file=display.file,
                    line=home.line_at(sign),
                    number=home.number_at(sign),
                )
            )
            is_plain = not node.any(lambda x: isinstance(x, Binder | Dots | Bound))
            if node.relation == "=" and is_plain and {*node.free} - {"e", "pi", "i"}:
                self._equations.append((display.offset, node))

    def _is_about_one_letter(
        self, item: Item, link: Sequence[Atom], node: Node, meanings: Mapping[str, Meaning]
    ) -> bool:
        """Then it is no claim, but what it says may be needed later."""
        lone = _lone_variable(node, {"e", "pi", "i", *meanings})
        if lone is None or any(node.find(Bound)):
            return False
        display = item.displays[0]
        if not node.any(lambda x: isinstance(x, Reference | Dots)):
            self._note_displayed(display, [node])
        if node.relation != "=":
            item.obstacles.append((f"it is a condition on {lone}", None))
        elif tone.defines(self._prose, display) or any(x.is_op(":=") for x in link):
            item.defines.append(lone)
        else:
            item.obstacles.append(
                (f"it gives the value of {lone}, which has no other definition", lone)
            )
        return True


def _is_apart(condition: Node, node: Node) -> bool:
    """An equation that shares no letter with a claim is likelier to be another claim."""
    is_equation = condition.relation == "=" and not solved_for(condition)
    return is_equation and not any(node.find(Binder)) and {*condition.free}.isdisjoint(node.free)


def _may_bear_on(earlier: Node, node: Node) -> bool:
    """If it fails, it may constrain the letters of a node, or show that a symbol is misread."""
    own, others = ({x.name for x in each.find(Reference)} for each in (earlier, node))
    return own <= others and (bool(own) or {*earlier.free} <= {*node.free, "e", "pi"})


def _is_a_base_case(atoms: Sequence[Atom]) -> bool:
    head = head_of(split_at(atoms, "=")[0])
    return bool(head.parts) and not head.free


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


def _sign_of(link: Sequence[Atom], displays: Sequence[Formula]) -> tuple[Formula, int]:
    """The display that has it, and its position."""
    sign = next((x.position for x in link if x.is_op(*symbols.RELATIONS)), 0)
    homes = (x for x in displays if any(token.position == sign for token in x.tokens))
    return next(homes, displays[0]), sign


def _conditions(text: str) -> list[Node]:
    try:
        if is_latex(text):
            return Relations(atoms := atoms_of(tokens_of(text)), {}).conditions(atoms)
        return [parse_logic(text, Names(), [])]
    except ClaimError as error:
        raise UsageError(f'the side file: "{text}": {error}') from None


def _links(claim: Sequence[Atom]) -> Iterator[list[Atom]]:
    """Of a chain, each by itself, so that one that cannot be read costs no other."""
    places = [k for k, x in enumerate(claim) if x.is_op(*symbols.RELATIONS)]
    moduli = [k for k, x in enumerate(claim) if x.kind == "modulus" or x.is_op("mod")]
    has_one_at_its_end = len(moduli) == 1 and moduli[0] > max(places, default=0)
    if (
        len(places) < 2
        or any(x.is_op("=>", "<=>") for x in claim)
        or (moduli and not has_one_at_its_end)
    ):
        yield from [list(claim)] * bool(claim)
        return
    end = moduli[0] if moduli else len(claim)
    is_plain = not any(x.is_op("≡", "≢") for x in claim)
    ends = [-1, *places, end]
    for start, sign, stop in zip(ends, places, ends[2:], strict=False):
        modulus = claim[end:] if is_plain or claim[sign].is_op("≡", "≢") else []
        yield [*claim[start + 1 : stop], *modulus]


def _lone_variable(node: Node, constants: set[str]) -> str | None:
    """The y of y = 2x + 1."""
    for side, other in (node.parts, node.parts[::-1]) if node.relation else ():
        side = side.parts[0] if side.calls("Abs") and node.relation != "=" else side
        is_lone = isinstance(side, Name | Entry) and side.label not in constants
        if is_lone and side.label not in other.free:
            return str(side.label)
    return None
