"""Learning a paper's definitions, as it is gone through in order."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from conjcheck.errors import ClaimError
from conjcheck.formula.asymptotics.remainders import has_a_remainder
from conjcheck.formula.definitions import Pattern, Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.roots import RootOf
from conjcheck.formula.tree import Binder, Compare, Name, Node
from conjcheck.formula.tree.written import without_written
from conjcheck.latex import letters, symbols
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at
from conjcheck.latex.document import Formula
from conjcheck.latex.layout import Part
from conjcheck.latex.reader import families_in, head_of, with_plain_names
from conjcheck.latex.relations import Relations
from conjcheck.paper.text import implicit, tone
from conjcheck.paper.text.meaning import Meaning
from conjcheck.paper.text.prose import EXAMPLES, REACH, Prose
from conjcheck.paper.text.questions import Equation
from conjcheck.paper.text.shapes import Labels, Shape, pairs_in, shapes_of
from conjcheck.special.table import ROWS

_MOST_RIVALS, _MOST_UNKNOWNS = 3, 2
_RESERVED = (*letters.STANDARD_LETTERS, *symbols.WORDS, "e", "pi", "i", "O", "O_cal", "o", "oo")

Meanings = Mapping[str, Meaning]
#: From a formula's atoms, the meanings in force and some further variables.
RelationsOf = Callable[[Sequence[Atom], Meanings, Sequence[str]], Relations]


class Learnt(NamedTuple):
    letter: str
    is_announced: bool


class Learner:
    def __init__(
        self,
        prose: Prose,
        labels: Labels,
        relations: RelationsOf,
        bound: Callable[[Node], Node],
        given: Collection[str],
    ) -> None:
        """`bound` puts the side file's functions into a tree. What is `given` stays as it is."""
        self._prose, self._labels, self._relations = prose, labels, relations
        self._bound, self._given = bound, given
        self.meanings: dict[str, Meaning] = {}

    def learn(self, part: Part, formula: Formula, meanings: Meanings) -> Learnt | None:
        """Take an equation for a definition, unless it is a claim, in which case it gives None."""
        head = self._head(part.claim)
        known = meanings.get(head.name) if head else None
        # With B(x) known, B(x) = Σ b_n xⁿ defines b_n.
        is_spoken_for = known is not None and known.is_complete and not known.is_later
        if (head is None or is_spoken_for) and (found := self._implicit(part, formula, meanings)):
            return found
        return None if head is None else self._explicit(head, part, formula, meanings)

    def _explicit(
        self, head: Reference, part: Part, formula: Formula, meanings: Meanings
    ) -> Learnt | None:
        """f(x) = … is a definition if f has no meaning yet, or if it is announced as one."""
        name, known = head.name, meanings.get(head.name)
        if known is not None and known.is_later:
            known = None
        is_announced = self._is_announced(part, formula)
        # In f(0) or in M(n, x, x), the arguments are a special point.
        is_general = all(isinstance(x, Name) for x in head.parts)
        is_general &= len(head.free) == len(head.parts)
        is_open = known is not None and known.lacks_a_part and formula.offset - known.start < REACH
        is_redefined = is_announced and is_general and not (known and known.is_standard)
        is_summed = known is not None and known.is_a_series_of_unknowns and is_general
        is_new = known is None or is_open or is_redefined or is_summed
        try:
            body, notes = self._body(part, head, meanings)
        except Unreadable:
            if not is_new:
                return None
            self.meanings.pop(name, None)
            if is_announced and is_general:
                return Learnt(self._labels.letter_of(name), True)
            raise
        if has_a_remainder(body):
            return None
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
        if is_summed and known is not None:
            self._learn_the_coefficients(known, formula)
        equation = (head, body)
        if is_recursive:  # B(x) = 1 + x B(x)² is no recurrence
            equation = implicit.by_an_equation(Compare(head, body, label="="), name) or equation
        return self._keep(equation, formula, notes, is_announced=is_announced, is_open=is_open)

    def _keep(
        self,
        equation: Equation,
        formula: Formula,
        notes: Collection[str],
        *,
        is_announced: bool,
        is_open: bool = False,
    ) -> Learnt:
        """If the symbol's meaning `is_open`, the equation is one more of its cases."""
        head, body = equation
        earlier = self.meanings.get(head.name) if is_open else None
        kept = [x for x in (earlier.equations if earlier else []) if not _is_replaced(x[0], head)]
        # A first value needs no announcement of its own.
        is_stated = is_announced or (
            earlier is not None and not earlier.is_guessed and not head.free
        )
        is_one_of_several = isinstance(body, RootOf)
        self.meanings[head.name] = Meaning(
            [equation, *kept],
            f"line {formula.line}",
            is_guessed=not is_stated or is_one_of_several or bool(earlier and earlier.is_guessed),
            start=formula.offset,
            end=_end_of_its_passage(formula),
            scope=self._prose.scope(formula),
            notes=notes,
            is_tentative=is_one_of_several,
            formula=formula,
        )
        return Learnt(self._labels.letter_of(head.name), is_stated)

    def _implicit(self, part: Part, formula: Formula, meanings: Meanings) -> Learnt | None:
        """By a generating function, a recurrence or another equation, for a symbol that is new."""
        signs = [x for x in part.claim if x.is_op(*symbols.RELATIONS)]
        if not signs or not signs[0].is_op("=", ":="):
            return None
        is_announced = self._is_announced(part, formula)
        is_described = is_announced or tone.describes_a_solution(self._prose, formula)
        if not is_described and not any(x.text == "sum" for y in part.claim for x in y.walk()):
            return None
        for text, shape in [*self._unknowns(part.claim, meanings)][:_MOST_UNKNOWNS]:
            with suppress(ClaimError):
                found = self._solved(part, text, shape, meanings, is_described=is_described)
                if found is not None:
                    equation, notes = found
                    label = self._labels.label(shape)
                    is_open = label in meanings and not meanings[label].is_later
                    return self._keep(
                        _renamed(equation, text, label),
                        formula,
                        notes,
                        is_announced=is_announced,
                        is_open=is_open,
                    )
        return None

    def _unknowns(self, atoms: Sequence[Atom], meanings: Meanings) -> Iterator[tuple[str, Shape]]:
        """The letters with arguments that have no rule yet."""
        seen = {*_RESERVED, *self._given}
        for atom, after in pairs_in(atoms):
            known = meanings.get(atom.text)
            has_a_rule = (
                known is not None
                and not known.is_later
                and (not known.arity or any(head.free for head, _ in known.equations))
            )
            shape = self._labels.shapes.get(atom.text) if known else None
            shape = shape or next(x for x in shapes_of(atom, after) if not x.raised)
            is_a_factor = not atom.sub and letters.may_be_a_factor(after)
            if atom.kind == "letter" and shape.arity and not (has_a_rule or is_a_factor):
                if atom.text not in seen:
                    yield atom.text, shape
                seen.add(atom.text)

    def _solved(
        self, part: Part, name: str, shape: Shape, meanings: Meanings, *, is_described: bool
    ) -> tuple[Equation, set[str]] | None:
        relations = self._relations(part.claim, meanings, ())
        relations.setting.defined = {**relations.setting.defined, name: shape.arity}
        sides = split_at(part.claim, *symbols.RELATIONS)[:2]
        equation = Compare(*(self._plain(relations.expression(x)) for x in sides), label="=")
        uses = (x for x in equation.find(Reference) if x.name == name)
        if any(equation.find(Entry)) or has_a_remainder(equation) or not any(uses):
            return None
        found = None
        if is_described or any(x.is_estimated for x in equation.find(Binder)):
            found = implicit.by_a_generating_function(equation, name)
        if is_described:
            found = found or implicit.by_a_recurrence(equation, name)
            found = found or implicit.by_an_equation(equation, name)
        return found and (found, relations.setting.notes | relations.setting.doubts)

    def _learn_the_coefficients(self, series: Meaning, formula: Formula) -> None:
        """B(x) = Σ b_n xⁿ gave B a meaning. Now that B gets a formula, it defines b_n instead."""
        head, body = series.equations[0]
        entry = next(body.find(Entry))
        shape = Shape(entry.label, len(entry.parts), is_lowered=True)
        label = self._labels.label(shape)

        def convert(node: Node) -> Node:
            return Reference(*node.parts, label=label) if node is entry else node

        equation = Compare(head, body.rewritten(convert), label="=")
        if not any(equation.find(Entry)) and (
            found := implicit.by_a_generating_function(equation, label)
        ):
            self._keep(found, formula, series.notes, is_announced=False)

    def _is_announced(self, part: Part, formula: Formula) -> bool:
        is_marked = any(x.is_op(":=") for x in part.claim)
        return is_marked or tone.announces_a_definition(self._prose, formula)

    def _body(self, part: Part, head: Reference, meanings: Meanings) -> tuple[Node, set[str]]:
        relations = self._relations(part.claim, meanings, head.free)
        relations.setting.defined = {**relations.setting.defined, head.name: len(head.parts)}
        body = relations.expression(split_at(part.claim, *symbols.RELATIONS)[1])
        return self._plain(body), relations.setting.notes | relations.setting.doubts

    def _plain(self, tree: Node) -> Node:
        tree = self._bound(tree)
        return without_written(with_plain_names(tree, families_in([tree])))

    def _add_a_rival(self, equation: Equation, *, keeps_the_rest: bool) -> None:
        """A second formula for a symbol is a claim. Later formulas may show it to be more."""
        head = equation[0]
        if (learnt := self.meanings.get(head.name)) is not None:
            kept = [x for x in learnt.equations if keeps_the_rest and x[0].text() != head.text()]
            rivals = [[equation, *kept], *learnt.rivals][:_MOST_RIVALS]
            self.meanings[head.name] = replace(learnt, rivals=rivals)

    def _head(self, piece: Sequence[Atom]) -> Reference | None:
        if (head := possible_head(piece)) is None:
            return None
        is_a_function = head.name in ROWS and solid(piece)[0].kind == "word"
        return None if is_a_function or head.name in (*_RESERVED, *self._given) else head


def possible_head(piece: Sequence[Atom]) -> Reference | None:
    """Its left side, if that could begin a definition."""
    sign = next((x for x in piece if x.is_op(*symbols.RELATIONS)), None)
    if sign is None or not sign.is_op("=", ":="):
        return None
    try:
        head = head_of(split_at(piece, "=", ":=")[0])
    except Unreadable:
        return None
    return head if head.parts and None not in map(Pattern.of, head.parts) else None


def is_a_first_value(node: Node) -> bool:
    """Such as a_0, which is often set by a convention."""
    return isinstance(node, Reference) and all(x.text() in ("-1", "0", "1") for x in node.parts)


def _renamed(equation: Equation, old: str, new: str) -> Equation:
    def convert(node: Node) -> Node:
        is_old = isinstance(node, Reference) and node.name == old
        return Reference(*node.parts, label=new) if is_old else node

    head, body = equation
    return Reference(*head.parts, label=new), body.rewritten(convert)


def _end_of_its_passage(formula: Formula) -> float:
    """A definition in a proof or an example ends with it."""
    inner = next((x for x in reversed(formula.around) if x.title in ("Proof", *EXAMPLES)), None)
    return float("inf") if inner is None else inner.end


def _repeats_a_letter(head: Reference) -> bool:
    names = [x for part in head.parts for x in part.free]
    return len(names) > len({*names})


def _is_solved_for(name: str, body: Node, meanings: Meanings) -> bool:
    """As in t_n = u_n − 2, after u_n was defined as t_n + 2."""
    used = (meanings[x.name] for x in body.find(Reference) if x.name in meanings)
    inner = (
        x for meaning in used if not meaning.is_a_series_of_unknowns for _, x in meaning.equations
    )
    return any(x.label == name for tree in inner for x in tree.find(Entry))


def _is_replaced(old: Reference, new: Reference) -> bool:
    return old.text() == new.text() or bool(old.free and new.free)
