"""What the symbols of a paper mean at each place: by its definitions, or by common use."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from conjcheck.arithmetic.values import UNIT
from conjcheck.errors import ClaimError, UsageError
from conjcheck.formula.definitions import Pattern, Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.plain.parser import Names, parse_expression
from conjcheck.formula.plain.reader import halves
from conjcheck.formula.tree import Add, Name, Negate, Numeral, Piecewise, call
from conjcheck.latex import letters, symbols
from conjcheck.latex.atoms import Atom, Unreadable, atoms_of, solid, split_at
from conjcheck.latex.document import SECTION, Document, Formula
from conjcheck.latex.expressions import groups_only
from conjcheck.latex.layout import Part, parts_of
from conjcheck.latex.reader import definition, families_in, head_of, is_latex, with_plain_names
from conjcheck.latex.relations import Relations, variables_among
from conjcheck.latex.tokens import tokens_of
from conjcheck.paper import tone
from conjcheck.paper.glossary import GLOSSARY, Term
from conjcheck.paper.hypotheses import Hypotheses
from conjcheck.paper.prose import REACH, Prose
from conjcheck.paper.question import Equation
from conjcheck.paper.shapes import Labels, Shape, pairs_in, shapes_of
from conjcheck.paper.side_file import Side
from conjcheck.special.table import ROWS

_RARE, _MOST_RIVALS = 2, 3


@dataclass
class Meaning:
    equations: list[Equation]
    #: Why a failure may be the fault of this meaning.
    doubt: str | None = None
    #: The offsets in the prose at which it was given, and at which it ends.
    start: int = 0
    end: float = float("inf")
    is_standard: bool = False
    #: Whether no word said that its line is a definition.
    is_guessed: bool = False
    #: Whether the words have since given its letter to something else.
    is_superseded: bool = False
    #: What else it may mean: by another convention, or by a later line that may define it anew.
    rivals: list[list[Equation]] = field(default_factory=list)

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
        self._given, self._inlines = given(side.define), {*document.inlines}
        self._own_brackets = _own_brackets(document)
        self._has_q_factorials = _has_q_factorials(document)
        self._labels = Labels(lambda shape: bool(self._terms(shape)))

    def labelled(self, atoms: Sequence[Atom], own: Collection[str] = ()) -> list[Atom]:
        """With a label for each letter that tells which of its meanings it has."""
        for part in parts_of(atoms):
            if _head_of(part.claim):
                self._labels.note_head(split_at(part.claim, "=", ":=")[0])
        return self._labels.applied(atoms, {*own, *self._given, *self._side.symbols})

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
        letter = self._labels.letter_of(name)
        said = self._hypotheses.introduction(letter, formula.offset)
        if said and said.start > learnt.start:
            learnt = replace(
                learnt, doubt=f"{letter} may have another meaning here", is_superseded=True
            )
        if standard is None or standard.arity != learnt.arity:
            return learnt
        usual = [standard.equations, *standard.rivals]
        if _is_a_formula(learnt):
            return replace(
                learnt, rivals=[*learnt.rivals, *usual] if learnt.doubt else learnt.rivals
            )
        own = [learnt.equations] if _is_complete(learnt) else [*_shifted(standard)]
        return replace(
            standard, doubt=f"the paper has its own {letter}", rivals=[*own, *standard.rivals]
        )

    def _standard(
        self, name: str, formula: Formula, arities: set[int], atoms: Sequence[Atom]
    ) -> Meaning | None:
        if name == "gamma" and arities == {0} and not {"alpha", "beta"} & variables_among(atoms):
            doubt = (
                None
                if self._prose.mentions("mascheroni|euler.{0,3} constant")
                else "γ may be a variable"
            )
            return Meaning([(Reference(label=name), call("EulerGamma"))], doubt, is_standard=True)
        if name == "G" and arities == {0} and self._prose.mentions("catalan.{0,3} constant"):
            return Meaning([(Reference(label=name), call("Catalan"))], is_standard=True)
        shapes = [self._labels.shapes[name]] if name in self._labels.shapes else []
        shapes = shapes or [Shape(name, x) for x in sorted(arities)]
        terms = next(filter(None, (self._terms(x) for x in shapes if x.arity in arities)), None)
        is_variable = 0 in arities or (
            name in ("pi", "p", "d", "phi", "s") and name in variables_among(atoms)
        )
        if not terms or is_variable:
            return None
        first, *others = (
            [(Reference(*map(Name, x.names), label=name), parse_expression(text, Names(), []))]
            for x in terms
            for text in x.meanings.split(";")
        )
        letter = shapes[0].letter
        doubt = f"{letter} has several conventions" if others else None
        said = self._hypotheses.introduction(letter, formula.offset)
        if is_own := bool(said and not any(x.is_meant_by(said.words) for x in terms)):
            doubt = f"the paper has its own {letter}"
            others += _shifted(Meaning(first))
        return Meaning(first, doubt, is_standard=True, is_superseded=is_own, rivals=others)

    def _terms(self, shape: Shape) -> list[Term]:
        return [
            x
            for x in GLOSSARY
            if shape.letter in x.letters.split()
            and (len(x.names), x.parameters.count("^")) == shape[1:]
            and self._prose.mentions(x.words)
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

    def learn(self, part: Part, formula: Formula, meanings: Mapping[str, Meaning]) -> str | None:
        """Take f(x) = … for a definition, if f has no meaning yet or the words say so."""
        piece, is_limited = part.claim, bool(part.conditions)
        if (head := self._head(piece)) is None:
            return None
        name, known = head.name, meanings.get(head.name)
        is_said = any(x.is_op(":=") for x in piece) or tone.defines(self._prose, formula)
        is_general = all(isinstance(x, Name) for x in head.parts)
        is_open = (
            known is not None
            and not known.is_standard
            and not _is_complete(known)
            and formula.offset - known.start < REACH
        )
        is_new = known is None or is_open or (is_said and is_general and not known.is_standard)
        try:
            relations = self.relations(piece, meanings, head.free)
            relations.setting.defined = {**relations.setting.defined, name: len(head.parts)}
            body = self._side.bound(relations.expression(split_at(piece, *symbols.RELATIONS)[1]))
        except Unreadable:
            if not is_new:
                return None
            self._meanings.pop(name, None)
            if is_said and is_general:
                return name
            raise
        equation = head, with_plain_names(body, families_in([body]))
        is_own_use = any(x.name == name for x in body.find(Reference))
        if not is_new:
            is_free = is_general and not (
                is_own_use or is_limited or tone.is_conditional(self._prose, formula)
            )
            # As in "with the understanding that a_0 = 1".
            is_exception = not head.free and formula in self._inlines
            if (is_free or is_exception) and (learnt := self._meanings.get(name)):
                kept = [x for x in learnt.equations if is_exception and x[0].text() != head.text()]
                rivals = [[equation, *kept], *learnt.rivals][:_MOST_RIVALS]
                self._meanings[name] = replace(learnt, rivals=rivals)
            return None
        # Unannounced, neither a_1 = a_2 nor A_{i,N+1} = 0 begins a definition.
        is_special = not is_general and bool(head.free) and not is_own_use
        if known is None and not is_said and (is_special or (is_own_use and not head.free)):
            return None
        is_first = is_open or name not in self._meanings or self._meanings[name].is_guessed
        is_sure = is_said and is_first and not relations.setting.doubts
        doubt = None if is_sure else f"{self._labels.letter_of(name)} may have another meaning here"
        earlier = known.equations if known and is_open else []
        kept = [x for x in earlier if x[0].text() != head.text() and not (x[0].free and head.free)]
        end = self._end(formula, is_said=is_said)
        doubt = doubt or (known.doubt if known and is_open else None)
        self._meanings[name] = Meaning(
            [equation, *kept], doubt, formula.offset, end, is_guessed=not is_said
        )
        return name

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

    def _end(self, formula: Formula, *, is_said: bool) -> float:
        """One in a proof or an example ends with it, and a guessed one with its section."""
        around = (x for x in reversed(formula.around) if x.title not in ("Definition", "Notation"))
        inner = next(around, None)
        end = (
            inner.end if inner and inner.title in ("Proof", "Example", "Exercise") else float("inf")
        )
        furthest = formula.offset + 4 * REACH
        section = self._document.prose.find(SECTION, formula.offset, furthest)
        return end if is_said else min(end, section if section > 0 else furthest)


def _head_of(piece: Sequence[Atom]) -> Reference | None:
    """Its left side, if that could begin a definition."""
    sign = next((x for x in piece if x.is_op(*symbols.RELATIONS)), None)
    try:
        head = head_of(split_at(piece, "=", ":=")[0])
    except Unreadable:
        return None
    fits = bool(head.parts) and None not in map(Pattern.of, head.parts)
    return head if sign and sign.is_op("=", ":=") and fits else None


def _fences(document: Document, *kinds: str) -> Iterator[Atom]:
    every = (x.atoms for x in (*document.inlines, *document.displays) if isinstance(x.atoms, list))
    return (x for atoms in every for atom in atoms for x in atom.walk() if x.is_fence(*kinds))


def _has_q_factorials(document: Document) -> bool:
    """A paper that writes (q)_n means (a; q)_n by (a)_n."""
    return any(x.sub and [y.text for y in x.parts[0]] == ["q"] for x in _fences(document, "()"))


def _own_brackets(document: Document) -> set[str]:
    """A paper that writes [z] for z − 1/z does not group with square brackets."""
    fences = _fences(document, "[]", "{}")
    own = Counter(
        x.text
        for x in fences
        if not groups_only(x) and not any(y.is_op(",", "|", ":", ";") for y in x.parts[0])
    )
    return {kind for kind, count in own.items() if count > _RARE}


def _shifted(standard: Meaning) -> Iterator[list[Equation]]:
    """A sequence is often numbered from another term."""
    ((head, body),) = standard.equations
    for step in (Numeral(UNIT), Negate(Numeral(UNIT))) if head.free == ("n",) else ():
        yield [(head, body.replaced({"n": Add(Name("n"), step)}))]


def given(texts: Sequence[str]) -> dict[str, Meaning]:
    found: dict[str, Meaning] = {}
    try:
        heads = [
            head_of(split_at(atoms_of(tokens_of(x)), "=", ":=")[0]) if is_latex(x) else halves(x)[0]
            for x in texts
        ]
        defined = {head.name: len(head.parts) for head in heads}
        for text, head in zip(texts, heads, strict=True):
            if is_latex(text):
                body = definition(atoms_of(tokens_of(text)), defined, set())[1]
            else:
                body = parse_expression(halves(text)[1], Names({*head.free}, defined), [])
            found.setdefault(head.name, Meaning([])).equations.append((head, body))
    except ClaimError as error:
        raise UsageError(f"the side file: {error}") from None
    return found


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
