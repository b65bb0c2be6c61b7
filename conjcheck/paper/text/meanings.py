"""What the symbols of a paper mean at each place: by its definitions, or by common use."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from conjcheck.arithmetic.values import UNIT
from conjcheck.errors import ClaimError, UsageError
from conjcheck.formula.definitions import Pattern, Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.plain.parser import Names, parse_expression
from conjcheck.formula.plain.reader import halves
from conjcheck.formula.tree import Add, Name, Negate, Node, Numeral, Piecewise, call
from conjcheck.formula.tree.written import without_written
from conjcheck.latex import letters, symbols
from conjcheck.latex.atoms import Atom, Unreadable, atoms_of, solid, split_at
from conjcheck.latex.document import Document, Formula
from conjcheck.latex.layout import Part, parts_of
from conjcheck.latex.reader import definition, families_in, head_of, is_latex, with_plain_names
from conjcheck.latex.relations import Relations, variables_among
from conjcheck.latex.tokens import tokens_of
from conjcheck.paper.side_file import SIDE_FILE, Side
from conjcheck.paper.text import tone
from conjcheck.paper.text.glossary import GLOSSARY, Term
from conjcheck.paper.text.habits import has_q_factorials, own_brackets
from conjcheck.paper.text.hypotheses import Hypotheses
from conjcheck.paper.text.prose import EXAMPLES, REACH, Prose
from conjcheck.paper.text.questions import GUESSED, Equation, Sense
from conjcheck.paper.text.shapes import Labels, Shape, pairs_in, shapes_of
from conjcheck.special.table import ROWS

_MOST_RIVALS = 3
_MOSTLY_VARIABLES = ("pi", "p", "d", "phi", "s")


@dataclass
class Meaning:
    equations: list[Equation]
    #: Where it is from: "line 12", "the side file", or "guessed".
    source: str
    #: Whether no words say that this is what the symbol means.
    is_guessed: bool = False
    is_standard: bool = False
    #: The offsets in the prose at which it was given, and at which it ends.
    start: int = 0
    end: float = float("inf")
    #: Where the example or the section that gave it begins. None if it is for the whole paper.
    scope: int | None = None
    #: What else it may mean: by another convention, or by a later line that may define it anew.
    rivals: list[list[Equation]] = field(default_factory=list)
    #: What the reader noted of its notation, such as that log was taken as natural.
    notes: Collection[str] = ()

    @property
    def arity(self) -> int:
        return len(self.equations[0][0].parts)


class Meanings:
    """It learns as the paper is gone through in order."""

    def __init__(
        self, document: Document, prose: Prose, hypotheses: Hypotheses, side: Side
    ) -> None:
        self._hypotheses = hypotheses
        self._document, self._side, self._prose = document, side, prose
        self._meanings: dict[str, Meaning] = {}
        try:
            self._given = self.give(side.define, SIDE_FILE, side.define, {})
        except ClaimError as error:
            raise UsageError(f"{SIDE_FILE}: {error}") from None
        self._own_brackets = own_brackets(document)
        self._has_q_factorials = has_q_factorials(document)
        self._labels = Labels(lambda shape: bool(self._terms(shape)))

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
                for head in filter(None, (_head_of(x.claim) for x in parts)):
                    found.setdefault(head.name, len(head.parts))
        standard = (x for x in GLOSSARY if x.names and self._prose.mentions(x.words))
        for term in standard:
            found.setdefault(term.letters.split()[0], len(term.names))
        return {x: y for x, y in found.items() if x not in ROWS} | dict.fromkeys(self._side.symbols)

    def left_side(self, label: str, atoms: Sequence[Atom]) -> str | None:
        """Of the definition that an unknown symbol lacks, as a comment would have it."""
        arities = _uses(atoms).get(label)
        if not arities:
            return None
        letter, count = self.letter_of(label), max(arities)
        return f"{letter}({', '.join('nkxyzuvw'[:count])})" if count else letter

    def labelled(
        self, atoms: Sequence[Atom], own: Collection[str] = (), *, notes_heads: bool = True
    ) -> list[Atom]:
        """With a label for each letter that tells which of its meanings it has."""
        for part in parts_of(atoms) if notes_heads else ():
            if _head_of(part.claim):
                self._labels.note_head(split_at(part.claim, "=", ":=")[0])
        return self._labels.applied(atoms, {*own, *self._given, *self._side.symbols})

    def letter_of(self, label: str) -> str:
        return self._labels.letter_of(label)

    def sense(self, name: str, meaning: Meaning, formula: Formula) -> Sense:
        """In another example or section, the symbol may have changed its meaning without a word."""
        scope, letter = self._prose.scope(formula), self.letter_of(name)
        is_away = meaning.scope not in (None, scope)
        key = f"{name} {meaning.start} {len(meaning.rivals)} {scope if is_away else ''}"
        text = ", ".join(f"{head.text()} = {body.text()}" for head, body in meaning.equations)
        return Sense(key, letter, text, meaning.source, meaning.is_guessed or is_away)

    def may_be_defined_by(self, inline: Formula, atoms: Sequence[Atom]) -> bool:
        """Unannounced, an inline equation can only give a first value or a rival meaning."""
        head = _head_of(parts[0].claim) if (parts := parts_of(atoms)) else None
        if head is not None and (not head.free or head.name in self._meanings):
            return True
        is_marked = any(x.is_op(":=") for x in atoms)
        return is_marked or tone.announces_a_definition(self._prose, inline)

    def in_its_letters(self, reason: str, label: str | None) -> tuple[str, str | None]:
        shape = self._labels.shapes.get(label or "")
        if label is None or shape is None or shape.letter == label:
            return reason, label
        return f"{shape.letter} with {shape.arity} arguments has no known meaning", shape.letter

    def in_force(
        self, formula: Formula, atoms: Sequence[Atom], own: Mapping[str, Meaning]
    ) -> dict[str, Meaning]:
        """The meanings of its symbols, and of those that they need."""
        uses = _uses(atoms)
        found: dict[str, Meaning] = {}
        pending = list(uses)
        for name in pending:
            meaning = (
                own.get(name)
                or self._given.get(name)
                or self._usual(name, formula, uses.get(name), atoms)
            )
            if meaning is not None:
                found[name] = meaning
                for _, body in (x for each in (meaning.equations, *meaning.rivals) for x in each):
                    for use in body.find(Reference):
                        uses.setdefault(use.name, {len(use.parts)})
                    inner = dict.fromkeys([*(x.name for x in body.find(Reference)), *body.free])
                    pending += [x for x in inner if x not in pending]
        return found

    def _usual(
        self, name: str, formula: Formula, arities: set[int] | None, atoms: Sequence[Atom]
    ) -> Meaning | None:
        """The paper's own, or the standard one where the paper's is a mere recurrence."""
        learnt, standard = (
            self._meanings.get(name),
            self._standard(name, formula, arities or set(), atoms),
        )
        if (
            learnt is None
            or formula.offset > learnt.end
            or learnt.arity not in (arities or [learnt.arity])
        ):
            return standard
        said = self._hypotheses.introduction(self.letter_of(name), formula.offset)
        if said and said.start > learnt.start:  # the words have given its letter to something
            learnt = replace(learnt, is_guessed=True)
        if standard is None or standard.arity != learnt.arity:
            return learnt
        if _is_a_formula(learnt):
            usual = [standard.equations, *standard.rivals] if learnt.is_guessed else []
            return replace(learnt, rivals=[*learnt.rivals, *usual])
        own = [learnt.equations] if _is_complete(learnt) else [*_shifted(standard)]
        return replace(standard, is_guessed=True, rivals=[*own, *standard.rivals])

    def _standard(
        self, name: str, formula: Formula, arities: set[int], atoms: Sequence[Atom]
    ) -> Meaning | None:
        """It counts as stated if the words name it in that sentence, or beside its letter."""
        shapes = [self._labels.shapes[name]] if name in self._labels.shapes else []
        shapes = shapes or [Shape(name, x) for x in sorted(arities)]
        beside = {x.text for atom in atoms for x in atom.walk()}
        choices = (self._terms(x, beside) for x in shapes if x.arity in arities)
        terms = next(filter(None, choices), [])
        said = self._hypotheses.introduction(shapes[0].letter, formula.offset) if terms else None
        is_introduced = said is not None and any(x.is_meant_by(said.words) for x in terms)
        uses = [x for atom in atoms for x in atom.walk() if x.text == name]
        if uses and not is_introduced and not any(x.sub for x in uses):
            terms = [x for x in terms if not x.is_a_sequence]
        is_variable = 0 in arities or (name in _MOSTLY_VARIABLES and name in variables_among(atoms))
        if not terms or (is_variable and terms[0].names):
            return None
        first, *others = (
            [(Reference(*map(Name, x.names), label=name), _usual_body(x, text))]
            for x in terms
            for text in x.meanings.split(";")
        )
        is_own = said is not None and not is_introduced
        is_named = any(x.is_meant_by(self._prose.before(formula)) for x in terms)
        has_company = any(x.is_beside(beside) for x in terms)
        is_stated = not is_own and (is_introduced or is_named or has_company)
        source = "named in the text" if is_introduced or is_named else "standard notation"
        meaning = Meaning(first, source if is_stated else GUESSED, not is_stated)
        rivals = [*others, *_shifted(meaning)] if is_own else others
        return replace(meaning, is_standard=True, rivals=rivals)

    def _terms(self, shape: Shape, beside: Collection[str] = ()) -> list[Term]:
        return [
            x
            for x in GLOSSARY
            if shape.letter in x.letters.split()
            and (len(x.names), x.parameters.count("^")) == shape[1:]
            and (self._prose.mentions(x.words) or x.is_beside(beside))
        ]

    def relations(
        self, atoms: Sequence[Atom], meanings: Mapping[str, Meaning], more: Sequence[str] = ()
    ) -> Relations:
        arities = {name: meaning.arity for name, meaning in meanings.items()}
        relations = Relations(atoms, arities | dict.fromkeys(self._side.symbols), {*more})
        relations.setting.own_brackets = self._own_brackets
        relations.setting.has_q_factorials = self._has_q_factorials
        relations.setting.has_jacobi_symbols = self._prose.mentions(
            "(legendre|jacobi|kronecker) symbol"
        )
        return relations

    def learn(
        self, part: Part, formula: Formula, meanings: Mapping[str, Meaning]
    ) -> tuple[str, bool] | None:
        """Take f(x) = … for a definition, if f has no meaning yet or it is announced as one.

        It returns the letter and whether it is announced, or None if the formula is a claim.
        """
        if (head := self._head(part.claim)) is None:
            return None
        name, known = head.name, meanings.get(head.name)
        is_marked = any(x.is_op(":=") for x in part.claim)
        is_announced = is_marked or tone.announces_a_definition(self._prose, formula)
        # In f(0) or in M(n, x, x), the arguments are a special point.
        is_general = all(isinstance(x, Name) for x in head.parts)
        is_general &= len(head.free) == len(head.parts)
        is_open = (
            known is not None and _lacks_a_part(known) and formula.offset - known.start < REACH
        )
        is_redefined = is_announced and is_general and not (known and known.is_standard)
        is_new = known is None or is_open or is_redefined
        try:
            body, notes = self._body(part, head, meanings)
        except Unreadable:
            if not is_new:
                return None
            self._meanings.pop(name, None)
            if is_announced and is_general:
                return self.letter_of(name), True
            raise
        is_recursive = any(x.name == name for x in body.find(Reference))
        if not is_new:
            is_rival = is_general and not is_recursive and not part.conditions
            # As in "with the understanding that a_0 = 1".
            is_exception = formula.is_inline and is_a_first_value(head)
            if is_rival or is_exception:
                self._add_a_rival((head, body), keeps_the_rest=is_exception)
            return None
        # Unannounced, neither a_1 = a_2 nor A_{i,N+1} = 0 begins a definition.
        is_special = not is_general and bool(head.free) and not is_recursive
        if known is None and not is_announced and (is_special or (is_recursive and not head.free)):
            return None
        if _repeats_a_letter(head) or _is_solved_for(name, body, meanings):
            return None
        earlier = self._meanings[name] if is_open and name in self._meanings else None
        kept = [x for x in (earlier.equations if earlier else []) if not _is_replaced(x[0], head)]
        # A first value needs no announcement of its own.
        is_stated = is_announced or (
            earlier is not None and not earlier.is_guessed and not head.free
        )
        self._meanings[name] = Meaning(
            [(head, body), *kept],
            f"line {formula.line}",
            is_guessed=not is_stated or (earlier is not None and earlier.is_guessed),
            start=formula.offset,
            end=_end_of_its_passage(formula),
            scope=self._prose.scope(formula),
            notes=notes,
        )
        return self.letter_of(name), is_stated

    def _body(
        self, part: Part, head: Reference, meanings: Mapping[str, Meaning]
    ) -> tuple[Node, set[str]]:
        relations = self.relations(part.claim, meanings, head.free)
        relations.setting.defined = {**relations.setting.defined, head.name: len(head.parts)}
        body = self._side.bound(relations.expression(split_at(part.claim, *symbols.RELATIONS)[1]))
        plain = without_written(with_plain_names(body, families_in([body])))
        return plain, relations.setting.notes | relations.setting.doubts

    def _add_a_rival(self, equation: Equation, *, keeps_the_rest: bool) -> None:
        """A second formula for a symbol is a claim. Later formulas may show it to be more."""
        head = equation[0]
        if (learnt := self._meanings.get(head.name)) is not None:
            kept = [x for x in learnt.equations if keeps_the_rest and x[0].text() != head.text()]
            rivals = [[equation, *kept], *learnt.rivals][:_MOST_RIVALS]
            self._meanings[head.name] = replace(learnt, rivals=rivals)

    def _head(self, piece: Sequence[Atom]) -> Reference | None:
        if (head := _head_of(piece)) is None:
            return None
        is_taken = head.name in (
            *letters.STANDARD_LETTERS,
            *symbols.WORDS,
            "e",
            "pi",
            "i",
            *self._given,
            *self._side.symbols,
        ) or (head.name in ROWS and solid(piece)[0].kind == "word")
        return None if is_taken else head


def _usual_body(term: Term, text: str) -> Node:
    return parse_expression(text, Names(), []) if term.names else call(text)


def _end_of_its_passage(formula: Formula) -> float:
    """A definition in a proof or an example ends with it."""
    inner = next((x for x in reversed(formula.around) if x.title in ("Proof", *EXAMPLES)), None)
    return float("inf") if inner is None else inner.end


def is_a_first_value(node: Node) -> bool:
    """Such as a_0, which is often set by a convention."""
    return isinstance(node, Reference) and all(x.text() in ("-1", "0", "1") for x in node.parts)


def _repeats_a_letter(head: Reference) -> bool:
    letters = [x for part in head.parts for x in part.free]
    return len(letters) > len({*letters})


def _is_solved_for(name: str, body: Node, meanings: Mapping[str, Meaning]) -> bool:
    """As in t_n = u_n − 2, after u_n was defined as t_n + 2."""
    used = (meanings[x.name] for x in body.find(Reference) if x.name in meanings)
    return any(x.label == name for y in used for _, z in y.equations for x in z.find(Entry))


def _is_replaced(old: Reference, new: Reference) -> bool:
    return old.text() == new.text() or bool(old.free and new.free)


def _lacks_a_part(meaning: Meaning) -> bool:
    return not meaning.is_standard and meaning.scope is not None and not _is_complete(meaning)


def _head_of(piece: Sequence[Atom]) -> Reference | None:
    """Its left side, if that could begin a definition."""
    sign = next((x for x in piece if x.is_op(*symbols.RELATIONS)), None)
    try:
        head = head_of(split_at(piece, "=", ":=")[0])
    except Unreadable:
        return None
    fits = bool(head.parts) and None not in map(Pattern.of, head.parts)
    return head if sign and sign.is_op("=", ":=") and fits else None


def _shifted(standard: Meaning) -> Iterator[list[Equation]]:
    """A sequence is often numbered from another term."""
    ((head, body),) = standard.equations
    for step in (Numeral(UNIT), Negate(Numeral(UNIT))) if head.free == ("n",) else ():
        yield [(head, body.replaced({"n": Add(Name("n"), step)}))]


def _head_of_text(text: str) -> Reference:
    if is_latex(text):
        return head_of(split_at(atoms_of(tokens_of(text)), "=", ":=")[0])
    return halves(text)[0]


def _uses(atoms: Sequence[Atom]) -> dict[str, set[int]]:
    """Each symbol, with the numbers of arguments that it may have here."""
    found: dict[str, set[int]] = {}
    for shape in (x for pair in pairs_in(atoms) for x in shapes_of(*pair)):
        found.setdefault(shape.letter, set()).add(shape.arity)
    return found


def _is_a_formula(meaning: Meaning) -> bool:
    head, body = meaning.equations[0]
    return (
        bool(head.free)
        and not any(x.name == head.name for x in body.find(Reference))
        and not any(body.find(Entry))
    )


def _is_complete(meaning: Meaning) -> bool:
    """A recurrence is, once it has its rule and as many base cases as that reaches back."""
    name = meaning.equations[0][0].name
    rules = [body for head, body in meaning.equations if head.free]
    steps = {x.text() for body in rules for x in body.find(Reference) if x.name == name}
    return bool(rules) and (len(meaning.equations) > len(steps) or any(rules[0].find(Piecewise)))
