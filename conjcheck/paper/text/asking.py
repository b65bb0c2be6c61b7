"""From a chain of relations to the questions that are put on trial, one for each link."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from conjcheck.formula.asymptotics.meaning import moving_letters
from conjcheck.formula.asymptotics.remainders import has_a_remainder
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import (
    ORDERINGS,
    And,
    Binder,
    Congruent,
    Divides,
    Name,
    Node,
    Property,
    conjuncts,
)
from conjcheck.formula.tree.written import without_written
from conjcheck.latex.atoms import Atom, Unreadable
from conjcheck.latex.document import Formula
from conjcheck.latex.ellipses import Dots
from conjcheck.latex.layout import Part
from conjcheck.latex.letters import STANDARD_LETTERS
from conjcheck.latex.matrices import declared_among
from conjcheck.latex.printing import printed
from conjcheck.latex.reader import families_in, with_plain_names
from conjcheck.latex.relations import Relations
from conjcheck.latex.setting import ROUNDED
from conjcheck.paper.side_file import Bound, Side
from conjcheck.paper.text import matrices, tone
from conjcheck.paper.text.chains import bridge, links_of, sign_of, with_neighbours
from conjcheck.paper.text.conventions import senses_of_notation, variants_of
from conjcheck.paper.text.habits import marks_in, own_marks
from conjcheck.paper.text.hypotheses import Hypotheses
from conjcheck.paper.text.learning import is_a_first_value
from conjcheck.paper.text.meaning import Meaning
from conjcheck.paper.text.meanings import Meanings
from conjcheck.paper.text.prose import Prose
from conjcheck.paper.text.questions import (
    COLUMN,
    GUESSED,
    Distance,
    Fact,
    Question,
    Sense,
    Variant,
    Wording,
    solved_for,
)

_MOST_TENTATIVE = 3


@dataclass
class Item:
    """One formula: inline, displayed, or running over several displays."""

    displays: list[Formula]
    questions: list[Question] = field(default_factory=list)
    #: Why some of it is not checked, each with the unknown symbol if that is the cause.
    obstacles: list[tuple[str, str | None]] = field(default_factory=list)
    #: The symbols that it is said to define.
    defines: list[str] = field(default_factory=list)
    #: The symbols that nothing explains, and for which a meaning is merely tried.
    unexplained: list[str] = field(default_factory=list)
    #: The left sides of the definitions that it lacks.
    undefined: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Context:
    """What is known where a formula stands."""

    item: Item
    #: All those of the formula, with labels.
    atoms: Sequence[Atom]
    meanings: Mapping[str, Meaning]
    #: They are gathered only if there is a question to ask.
    facts: Callable[[], Sequence[Fact]]

    @property
    def formula(self) -> Formula:
        return self.item.displays[0]


class Asker:
    def __init__(
        self,
        prose: Prose,
        hypotheses: Hypotheses,
        meanings: Meanings,
        side: Side,
        note_displayed: Callable[[Formula, Sequence[Node]], None],
    ) -> None:
        """`note_displayed` is told what a display says of single letters."""
        self._prose, self._hypotheses, self._meanings = prose, hypotheses, meanings
        self._side, self._note_displayed = side, note_displayed
        self._facts_of = cache(hypotheses.facts)
        self._own_marks = own_marks(prose)

    def ask(self, part: Part, context: Context) -> None:
        """Add the questions of one chain to the item, and the obstacles to the others."""
        links = [*links_of(part.claim)]
        chain = [self._of_a_link(Part(x, part.conditions), context) for x in links]
        context.item.questions += with_neighbours([x or [] for x in chain])
        for k in range(1, len(chain)):
            # In a = b = c, the a and the c can be compared though b cannot be read.
            if (
                chain[k - 1] is None
                and chain[k] is None
                and (link := bridge(*links[k - 1 : k + 1]))
            ):
                aside = replace(context, item=Item(context.item.displays))
                context.item.questions += self._of_a_link(Part(link, part.conditions), aside) or []

    def _of_a_link(self, link: Part, context: Context) -> list[Question] | None:
        """None if it cannot be read, even with a tentative meaning for each unknown symbol."""
        errors: list[Unreadable] = []
        item = context.item
        while len(errors) <= _MOST_TENTATIVE:
            try:
                if context.formula.is_inline and not self._may_be_a_claim(link, context):
                    return []
                found = self._asked(link, context)
            except Unreadable as error:
                errors.append(error)
                name = error.symbol
                is_new = name is not None and name not in context.meanings
                if not name or not is_new or context.formula.is_inline:
                    break
                if (meaning := self._meanings.tentative(name, link.claim)) is None:
                    break
                context = replace(context, meanings={**context.meanings, name: meaning})
            else:
                item.unexplained += (x.symbol for x in errors if x.symbol)
                return found
        item.obstacles.append((str(errors[0]), errors[0].symbol))
        return None

    def _may_be_a_claim(self, link: Part, context: Context) -> bool:
        """In the running text: a sum of numbers, or what has the shape of an identity."""
        meanings = context.meanings
        nodes = self._meanings.relations(context.atoms, meanings).links(link.claim)
        node = self._side.bound(without_written(nodes[0]))
        definitions = [x for meaning in meanings.values() for x in meaning.equations]
        question = Question(statement=node, definitions=definitions)
        if len(nodes) > 1 or has_a_remainder(node) or _lone_variable(node, meanings):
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

    def _asked(self, link: Part, context: Context) -> list[Question]:
        """The question of one link, or two if it has a ±."""
        item, display, meanings = context.item, context.formula, context.meanings
        relations = self._meanings.relations(context.atoms, meanings)
        setting, facts = relations.setting, context.facts()
        # A bare Γ somewhere on the page does not make a variable of the Γ in Γ(x + 1).
        named = {x for fact in facts for x in fact.node.free} - {*STANDARD_LETTERS}
        setting.variables = {*setting.variables, *named}
        home, sign = sign_of(link.claim, item.displays)
        tail, unread = self._tail(link, relations)
        facts = [*(Fact(x, Distance.TAIL, f"line {home.line_at(sign)}") for x in tail), *facts]
        declared = matrices.declarations(facts, {*map(setting.letter_of, setting.letters)})
        setting.matrices = declared_among(x.node for x in declared)
        facts, left_out = matrices.about_numbers(facts, setting.matrices.keys())
        unread = unread or left_out
        setting.keeps_flaws = True
        found = []
        for _ in relations.both_signs():
            node = self._statement(link, relations)
            if self._is_about_one_letter(link.claim, node, context):
                self._note_displayed(display, [x for x in tail if solved_for(x)])
                return []
            families = families_in([node])
            plain = without_written(with_plain_names(node, families))
            matrices.note_other_letters(plain, facts, setting)
            names = matrices.names_in(plain)
            own = [x for x in declared if x.node.parts[0].label in names]
            used = _used(plain, meanings)
            senses = {name: self._meanings.sense(name, used[name], display) for name in used}
            has_decimal = ROUNDED in setting.doubts
            setting.doubts.discard(ROUNDED)
            question = Question(
                statement=plain,
                facts=[
                    *own,
                    *(x._replace(node=with_plain_names(x.node, families)) for x in facts),
                    *self._domains(plain, used),
                ],
                definitions=[x for each in meanings.values() for x in each.equations],
                senses=[*senses.values(), *senses_of_notation(setting), *_column(display)],
                variants=variants_of(plain, meanings, senses, setting),
                notes=sorted(setting.notes),
                has_decimal=has_decimal,
                printed=printed(link.claim, setting.origins, self._meanings.letter_of),
                kind="cell" if display.column else "inline" if display.is_inline else "display",
                file=display.file,
                line=home.line_at(sign),
                number=home.number_at(sign),
                offset=display.offset,
                horizon=self._prose.horizon(display),
            )
            wording = self._wording(context, question, unread)
            found.append(
                self._with_other_reading(replace(question, wording=wording), link, relations)
            )
            item.obstacles += _other_claims(link, node, tail, unread)
        return found

    def _domains(self, statement: Node, used: Mapping[str, Meaning]) -> Iterator[Fact]:
        """A symbol that was defined "for n = 0, …, N" brings that range to where it is used."""
        for use in statement.find(Reference):
            meaning = used[use.name]
            head = meaning.equations[0][0]
            is_free = {*use.free} <= {*statement.free} and len(head.free) == len(use.parts)
            if meaning.formula is None or not meaning.is_a_formula or not is_free:
                continue
            arguments = dict(zip(head.free, use.parts, strict=True))
            for node, distance, source in self._facts_of(meaning.formula):
                is_a_range = node.relation in ORDERINGS and {*node.free} <= arguments.keys()
                if is_a_range and distance is Distance.CLAUSE:
                    yield Fact(node.replaced(arguments), Distance.STANDING, source)

    def _tail(self, link: Part, relations: Relations) -> tuple[list[Node], str | None]:
        """The conditions that trail it, or else their text if they cannot be read."""
        try:
            conditions = relations.conditions(link.conditions)
        except Unreadable:
            return [], printed(link.conditions[:-1], {}, self._meanings.letter_of).text
        return [self._side.bound(y) for x in conditions for y in conjuncts(x)], None

    def _statement(self, link: Part, relations: Relations) -> Node:
        links = relations.links(link.claim)
        return self._side.bound(And(*links) if len(links) > 1 else links[0])

    def _with_other_reading(self, question: Question, link: Part, relations: Relations) -> Question:
        """Notation such as a/bc was read in the likelier way. The other is its rival."""
        setting = relations.setting
        if not setting.ambiguities:
            return question
        doubt, variants = setting.ambiguities[0], [*question.variants]
        key = f"{doubt}: {question.statement.text()}"
        setting.is_likelier = False
        try:
            node = self._statement(link, relations)
            node = without_written(with_plain_names(node, families_in([node])))
        except Unreadable:
            pass
        else:
            sense = Sense(
                f"{key}, or not", "its notation", f"it reads {node.text()}", GUESSED, False
            )
            variants.insert(0, Variant(key, sense, node, question.definitions))
        finally:
            setting.is_likelier = True
        text = f"it reads {question.statement.text()}"
        return replace(
            question,
            senses=[*question.senses, Sense(key, "its notation", text, GUESSED, False)],
            variants=variants,
            wording=question.wording._replace(ambiguity=doubt),
        )

    def _wording(self, context: Context, question: Question, unread: str | None) -> Wording:
        prose, hypotheses, letters = self._prose, self._hypotheses, question.letters
        display = context.formula
        named = question.statement.free  # e and π too may be given to something else
        parts = (x.text for atom in context.atoms for x in atom.walk() if x.kind == "unread")
        declared = {*declared_among(question.declarations)}
        is_described = bool(declared) and not hypotheses.says_no_more_of(declared, display)
        is_for_all_matrices = bool(declared) and tone.is_a_conclusion(prose, display)
        return Wording(
            has_described_matrices=is_described,
            supposes=tone.supposing_word(prose, display),
            hedges=tone.hedging_word(prose, display, has_letters=bool(letters)),
            limits=tone.limiting_word(prose, display) if letters else None,
            redefines=tone.redefining_word(prose, display, has_matrices=bool(declared)),
            own_notation=next((x for x in marks_in(context.atoms) if x in self._own_marks), None),
            unread=unread or hypotheses.unread_condition(display, letters) or _parity(question),
            unread_part=next(parts, None),
            particular=sorted(
                hypotheses.particular_letters(display) & {*letters, *named} - declared
            ),
            universal=sorted(hypotheses.universal_letters(display) & letters),
            is_plain=hypotheses.is_plainly_stated(display) or is_for_all_matrices,
            is_english=prose.is_english,
            may_be_unprinted=display.may_be_unprinted,
        )

    def _is_about_one_letter(self, link: Sequence[Atom], node: Node, context: Context) -> bool:
        """Such a relation, as y = 2x + 1, is no claim. It is kept as a fact for later ones."""
        lone = _lone_variable(node, context.meanings)
        if lone is None or any(node.find(Bound)):
            return False
        item, display = context.item, context.formula
        if not node.any(lambda x: isinstance(x, Reference | Dots)) and not has_a_remainder(node):
            self._note_displayed(display, [without_written(node)])
        if node.relation != "=" or has_a_remainder(node):
            item.obstacles.append((f"it is a condition on {lone}", None))
        elif tone.announces_a_definition(self._prose, display) or any(x.is_op(":=") for x in link):
            item.defines.append(lone)
        else:
            reason = f"it gives the value of {lone}, which has no other definition"
            item.obstacles.append((reason, lone))
        return True


def _parity(question: Question) -> str | None:
    """Return a condition such as "n even", which a trial that lets n tend to ∞ cannot keep."""
    statement = question.statement
    moving = {*moving_letters(statement)} if has_a_remainder(statement) else set()
    for node, distance, _ in question.facts:
        is_discrete = isinstance(node, Property | Congruent | Divides)
        is_discrete = is_discrete or node.any(lambda x: x.calls("Mod", "gcd"))
        if is_discrete and distance <= Distance.STANDING and not moving.isdisjoint(node.free):
            return node.text()
    return None


def _other_claims(
    link: Part, node: Node, tail: Sequence[Node], unread: str | None
) -> list[tuple[str, str | None]]:
    """An equation that shares no letter with a claim is likelier to be another claim."""
    if unread is not None:
        is_an_equation = any(x.is_op("=") for x in link.conditions)
        is_apart = is_an_equation and _letters(link.conditions).isdisjoint(_letters(link.claim))
        return [(f"{unread} may be another claim", None)] if is_apart else []
    equations = [x for x in tail if x.relation == "=" and not solved_for(x)]
    apart = [x for x in equations if {*x.free}.isdisjoint(node.free)]
    if not apart or any(node.find(Binder)):
        return []
    return [(f"{apart[0].text()} was taken for a condition", None)]


def _column(formula: Formula) -> list[Sense]:
    key, text = f"{formula.offset} {formula.column}", formula.column
    return [Sense(key, COLUMN, text, GUESSED, is_guessed=True)] if text else []


def _letters(atoms: Sequence[Atom]) -> set[str]:
    return {x.text for atom in atoms for x in atom.walk() if x.kind == "letter"}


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


def _lone_variable(node: Node, meanings: Mapping[str, Meaning]) -> str | None:
    """The y of y = 2x + 1."""
    for side, other in (node.parts, node.parts[::-1]) if node.relation else ():
        side = side.parts[0] if side.calls("Abs") and node.relation != "=" else side
        is_lone = isinstance(side, Name | Entry) and side.label not in ("e", "pi", "i", *meanings)
        if is_lone and side.label not in other.free:
            return str(side.label)
    return None
