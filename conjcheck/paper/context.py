"""Going through a paper in order: what each display says, with the meanings in force there."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from heapq import merge
from itertools import pairwise

from conjcheck.errors import ClaimError, UsageError, one_line
from conjcheck.formula.definitions import Pattern, Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.plain.parser import Names, parse_expression, parse_logic
from conjcheck.formula.plain.reader import halves
from conjcheck.formula.tree import And, Binder, Name, Node, Piecewise, Power, conjuncts
from conjcheck.latex import letters, symbols
from conjcheck.latex.atoms import Atom, Unreadable, atoms_of, solid, split_at
from conjcheck.latex.document import SECTION, Document, Formula
from conjcheck.latex.expressions import groups_only
from conjcheck.latex.reader import definition, families_in, head_of, is_latex, with_plain_names
from conjcheck.latex.relations import Relations, parts_of, variables_among
from conjcheck.latex.tokens import tokens_of
from conjcheck.paper.glossary import CONVENTIONS, GLOSSARY
from conjcheck.paper.prose import REACH, Prose
from conjcheck.paper.question import Question
from conjcheck.paper.side_file import Bound, Side
from conjcheck.special.table import ROWS

_RARE = 2
Equation = tuple[Reference, Node]

#: Where these are spoken of, letters may be no numbers, and numerals no decimals.
_OTHER_ALGEBRA = re.compile(
    r"\b(characteristic ⟦|quaternion|algebra\b|non-?commut|finite field|tropical|"
    r"operators?\b|matri(x|ces)|vectors?\b|group\b|ring\b|ideals?\b|adic\b)",
    re.I,
)
_OTHER_NUMERALS = re.compile(
    r"\b(base|binary|ternary|octal|hexadec|digits?|modulo|mod|congruen\w*|residue|adic|"
    r"round\w*|nearest|remainder|field)\b",
    re.I,
)
_OF_THE_CONSTANT_E = "euler|exponential|logarithm|transcend|irrational|series|integra"


@dataclass
class Meaning:
    equations: list[Equation]
    #: Why a failure may be the fault of this meaning.
    doubt: str | None = None
    #: The offsets in the prose at which it was given, and at which it ends.
    start: int = 0
    end: float = float("inf")
    is_standard: bool = False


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
        self._meanings: dict[str, Meaning] = {}
        self._given = _given(side.define)
        every = [
            x.atoms
            for x in (*document.inlines, *document.displays)
            if not isinstance(x.atoms, Unreadable)
        ]
        fences = (
            x for atoms in every for atom in atoms for x in atom.walk() if x.is_fence("[]", "{}")
        )
        # A paper that writes [z] for z − 1/z does not group with square brackets.
        own = [
            x.text
            for x in fences
            if not groups_only(x) and not any(y.is_op(",", "|", ":", ";") for y in x.parts[0])
        ]
        self._own_brackets = {kind for kind, count in Counter(own).items() if count > _RARE}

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
        if any(x.is_op(":=") for x in atoms) or (
            any(x.is_op("=") for x in atoms)
            and (self._prose.defines(formula) or self._is_a_base_case(atoms))
        ):
            for piece in parts_of(atoms)[0]:
                self._as_definition(piece, formula, self._in_force(formula, atoms, {}))

    def _is_a_base_case(self, atoms: Sequence[Atom]) -> bool:
        head = head_of(split_at(atoms, "=")[0])
        return bool(head.parts) and not head.free

    def _in_force(
        self, formula: Formula, atoms: Sequence[Atom], own: Mapping[str, Meaning]
    ) -> dict[str, Meaning]:
        """The meanings of its symbols, and of those that they need."""
        uses = _uses(atoms)
        found: dict[str, Meaning] = {}
        pending = list(uses)
        for name in pending:
            meaning = own.get(name) or self._given.get(name)
            learnt = self._meanings.get(name)
            if (
                meaning is None
                and learnt
                and formula.offset <= learnt.end
                and len(learnt.equations[0][0].parts)
                in uses.get(name, [len(learnt.equations[0][0].parts)])
            ):
                meaning = learnt
            standard = self._standard(name, uses.get(name, set()), atoms)
            if standard and (
                meaning is None
                or (meaning is learnt and not standard.doubt and not _is_a_formula(meaning))
            ):
                doubt = standard.doubt if meaning is None else f"the paper has its own {name}"
                meaning = replace(standard, doubt=doubt)
            if meaning is not None:
                found[name] = meaning
                inner = (
                    x
                    for _, body in meaning.equations
                    for x in (*(y.name for y in body.find(Reference)), *body.free)
                )
                pending += [x for x in dict.fromkeys(inner) if x not in pending]
        return found

    def _standard(self, name: str, arities: set[int], atoms: Sequence[Atom]) -> Meaning | None:
        terms = [
            x
            for x in GLOSSARY
            if name in x.letters.split() and len(x.parameters.split()) in arities
        ]
        named = [x for x in terms if self._prose.mentions(x.words)]
        is_variable = 0 in arities or (
            name in ("pi", "p", "d", "phi") and name in variables_among(atoms)
        )
        if not named or is_variable:
            return None
        head = Reference(*map(Name, named[0].parameters.split()), label=name)
        is_unique = (
            len(
                {
                    x.meaning
                    for x in named
                    if x.parameters.count(" ") == named[0].parameters.count(" ")
                }
            )
            == 1
        )
        is_sure = is_unique and not named[0].meaning.startswith(
            ("hermite", "euler", "stirling1", "qbinomial")
        )
        is_sure &= all(x.parameters.count(" ") <= len(head.parts) - 1 for x in terms)
        doubt = None if is_sure else f"{name} has several conventions"
        return Meaning(
            [(head, parse_expression(named[0].meaning, Names(), []))], doubt, is_standard=True
        )

    def _relations(
        self, atoms: Sequence[Atom], meanings: Mapping[str, Meaning], more: Sequence[str] = ()
    ) -> Relations:
        relations = Relations(
            atoms, _arities(meanings) | dict.fromkeys(self._side.symbols), {*more}
        )
        relations.setting.own_brackets = self._own_brackets
        return relations

    def _as_definition(
        self, piece: Sequence[Atom], formula: Formula, meanings: Mapping[str, Meaning]
    ) -> str | None:
        """Take f(x) = … for a definition, if f has no meaning yet or the words say so."""
        signs = [x for x in piece if x.is_op(*symbols.RELATIONS)]
        try:
            head = head_of(split_at(piece, "=", ":=")[0])
        except Unreadable:
            return None
        name, known = head.name, meanings.get(head.name)
        is_said = signs[0].is_op(":=") or self._prose.defines(formula)
        is_builtin = name in (*letters.STANDARD_LETTERS, *symbols.WORDS, "e", "pi", "i") or (
            name in ROWS and solid(piece)[0].kind == "word"
        )
        patterns = [*map(Pattern.of, head.parts)]
        if (
            not signs[0].is_op("=", ":=")
            or not head.parts
            or None in patterns
            or is_builtin
            or name in self._given
            or name in self._side.symbols
        ):
            return None
        is_general = all(isinstance(x, Name) for x in head.parts)
        is_open = (
            known is not None
            and not known.is_standard
            and not _is_complete(known)
            and formula.offset - known.start < REACH
        )
        if (
            known is not None
            and not is_open
            and (known.is_standard or not (is_said and is_general))
        ):
            return None
        try:
            relations = self._relations(piece, meanings, head.free)
            relations.setting.defined = {
                **relations.setting.defined,
                **_arities(meanings),
                name: len(head.parts),
            }
            body = self._bound(relations.expression(split_at(piece, *symbols.RELATIONS)[1]))
        except Unreadable:
            self._meanings.pop(name, None)
            if is_said and is_general:
                return name
            raise
        is_own_use = any(x.name == name for x in body.find(Reference))
        if (
            known is None
            and is_own_use
            and not is_said
            and not any(x and x.plus for x in patterns)
            and not head.free
        ):
            return None
        was_defined = name in self._meanings and not is_open
        doubt = (
            None
            if is_said and not was_defined and not relations.setting.doubts
            else f"{name} may have another meaning here"
        )
        inner = next(
            (x for x in reversed(formula.around) if x.title not in ("Definition", "Notation")), None
        )
        end = inner.end if inner and inner.title == "Proof" else float("inf")
        if doubt:
            section = self._document.prose.find(SECTION, formula.offset, formula.offset + 4 * REACH)
            end = min(end, section if section > 0 else formula.offset + 4 * REACH)
        earlier = known.equations if known and is_open else []
        kept = [x for x in earlier if x[0].text() != head.text() and not (x[0].free and head.free)]
        doubt = doubt or (known.doubt if known and is_open else None)
        self._meanings[name] = Meaning(
            [(head, with_plain_names(body, families_in([body]))), *kept], doubt, formula.offset, end
        )
        return name

    def _bound(self, tree: Node) -> Node:
        def convert(node: Node) -> Node:
            symbol = self._side.symbols.get(node.label) if type(node) is Reference else None
            return (
                node
                if symbol is None
                else Bound(*node.parts, *map(Name, symbol.variables), label=symbol)
            )

        return tree.rewritten(convert)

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
        own = _given([text for x in remarks for text in x.define])
        claims, trailing = parts_of(atoms)
        # In a table of values, the later columns are no conditions on the first.
        for tail in [x for x in trailing if any(_begin_alike(x, y) for y in claims)]:
            pieces = [list(x) for x in split_at(tail, ",") if solid(x)]
            trailing.remove(tail)
            for piece in pieces:
                (claims if _begin_alike(piece, pieces[0]) else trailing).append(piece)
        if not claims:
            raise ClaimError("there is no relation to check")
        stated = [
            x
            for text in (*self._side.where, *(y for each in remarks for y in each.where))
            for x in _conditions(text)
        ]
        for piece in claims:
            try:
                meanings = self._in_force(first, atoms, own)
                has_sign = any(x.is_op(*symbols.RELATIONS) for x in piece)
                if has_sign and (name := self._as_definition(piece, first, meanings)):
                    item.defines.append(name)
                    piece = piece[next(k for k, x in enumerate(piece) if x.is_op("=", ":=")) + 1 :]
                    if not any(x.is_op(*symbols.RELATIONS) for x in piece):
                        continue
                    meanings = self._in_force(first, atoms, own)
            except Unreadable as error:
                item.obstacles.append((str(error), error.symbol))
                piece = piece[next(k for k, x in enumerate(piece) if x.is_op("=", ":=")) + 1 :]
                if not any(x.is_op(*symbols.RELATIONS) for x in piece):
                    continue
            for link in _links(piece):
                try:
                    self._ask(
                        item, link, trailing, self._relations(atoms, meanings), meanings, stated
                    )
                except Unreadable as error:
                    item.obstacles.append((str(error), error.symbol))

    def _ask(
        self,
        item: Item,
        link: Sequence[Atom],
        trailing: Sequence[Sequence[Atom]],
        relations: Relations,
        meanings: Mapping[str, Meaning],
        stated: Sequence[Node],
    ) -> None:
        display, prose, setting = item.displays[0], self._prose, relations.setting
        facts = prose.facts(display)
        setting.variables = {*setting.variables, *(x for fact in facts for x in fact.node.free)}
        doubts, own = [], list(stated)
        for piece in trailing:
            try:
                own += map(self._bound, relations.conditions(piece))
            except Unreadable as error:
                doubts.append(f"its condition cannot be read: {error}")
        for setting.is_upper in (True, False)[
            : 1 + any(x.is_op("±", "∓") for atom in link for x in atom.walk())
        ]:
            node = self._bound(And(*links) if len(links := relations.links(link)) > 1 else links[0])
            constants = {"e", "pi", "i", *meanings}
            if (lone := _lone_variable(node, constants)) and not any(node.find(Bound)):
                if node.relation != "=":
                    item.obstacles.append((f"it is a condition on {lone}", None))
                elif prose.defines(display) or any(x.is_op(":=") for x in link):
                    item.defines.append(lone)
                else:
                    item.obstacles.append(
                        (f"it gives the value of {lone}, which has no other definition", lone)
                    )
                return
            bodies = [y for x in meanings.values() for _, y in x.equations]
            for name in (x.name for body in bodies for x in body.find(Reference)):
                if name not in meanings:
                    raise Unreadable(f"it rests on {name}, which has no meaning here", 0, name)
            families = families_in([node])
            plain = [with_plain_names(x, families) for x in (node, *own)]
            known = [x._replace(node=with_plain_names(x.node, families)) for x in facts]
            used = [
                meanings[x]
                for x in meanings
                if x in {*node.free, *(y.name for y in node.find(Reference))}
                or meanings[x].equations[0][0].parts
            ]
            sign = next((x.position for x in link if x.is_op(*symbols.RELATIONS)), 0)
            item.questions.append(
                Question(
                    statement=plain[0],
                    stated=[x for each in plain[1:] for x in conjuncts(each)],
                    near=[x.node for x in known if x.is_near],
                    far=[x.node for x in known if not x.is_near],
                    definitions=[x for each in meanings.values() for x in each.equations],
                    notes=sorted(setting.notes),
                    doubts=[
                        *doubts,
                        *sorted(setting.doubts),
                        *filter(None, (x.doubt for x in used)),
                        *self._doubts(display, node),
                    ],
                    is_suspect=prose.is_introduced_as_a_condition(display)
                    or bool(_OTHER_ALGEBRA.search(prose.around(display))),
                    is_universal=prose.is_universal(display),
                    file=display.file,
                    line=next(
                        (
                            x.line_at(sign)
                            for x in item.displays
                            if any(y.position == sign for y in x.tokens)
                        ),
                        display.line,
                    ),
                )
            )

    def _doubts(self, display: Formula, node: Node) -> Iterator[str]:
        prose = self._prose
        if not prose.is_asserted(display):
            yield "its sentence does not simply assert it"
        if node.relation != "=" and node.free and prose.holds_only_eventually(display):
            yield "its sentence limits where it holds"
        is_arithmetic = not {*node.free} - {"e", "pi"} and not any(node.find(Binder))
        if (
            is_arithmetic
            and node.relation
            and _OTHER_NUMERALS.search(prose.around(display, REACH // 4))
        ):
            yield "its numbers may be in another base, or residues"
        if (
            "e" in node.free
            and not prose.mentions(_OF_THE_CONSTANT_E)
            and not node.any(lambda x: isinstance(x, Power) and x.parts[0].label == "e")
        ):
            yield "e may be a variable"
        for applies, words in CONVENTIONS:
            if node.any(applies) and (match := re.search(words, prose.around(display), re.I)):
                yield f'the paper may have its own convention, as it says "{match[0]}"'
        if prose.is_in_a_case(display):
            yield "it stands in one case of an argument"
        for name in prose.particular_letters(display) & {*node.free}:
            yield f"{name} stands for something in particular"
        if "pi" in node.free and prose.mentions(
            "permutation|uniformi[sz]|projection|prime element"
        ):
            yield "π may be a variable"


def _arities(meanings: Mapping[str, Meaning]) -> dict[str, int | None]:
    return {name: len(meaning.equations[0][0].parts) for name, meaning in meanings.items()}


def _given(texts: Sequence[str]) -> dict[str, Meaning]:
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


def _conditions(text: str) -> list[Node]:
    try:
        if is_latex(text):
            return Relations(atoms := atoms_of(tokens_of(text)), {}).conditions(atoms)
        return [parse_logic(text, Names(), [])]
    except ClaimError as error:
        raise UsageError(f'the side file: "{text}": {error}') from None


def _uses(atoms: Sequence[Atom]) -> dict[str, set[int]]:
    """Each symbol, with the numbers of arguments that it may have here."""
    found: dict[str, set[int]] = {}
    inside = solid(atoms)
    for atom, after in pairwise([*inside, Atom("op", ".", 0)]):
        if atom.kind in ("letter", "word", "binom"):
            atom = letters.labelled(atom)
            count = (
                len(atom.parts) + len(split_at(solid(atom.sub), ","))
                if atom.sub
                else len(atom.parts)
            )
            counts = (
                {count + len(split_at(solid(after.parts[0]), ",", ";"))}
                if after.is_fence("()") and not atom.parts
                else set()
            )
            counts |= {count} if count or not counts else set()
            counts |= (
                {x + 1 for x in counts}
                if atom.sup and (atom.parts or solid(atom.sup)[0].is_fence("()")) and count
                else set()
            )
            found.setdefault(
                letters.binomial_name(atom) if atom.parts else atom.text, set()
            ).update(counts)
        for each in (*atom.parts, atom.sub or (), atom.sup or ()):
            for name, counts in _uses(each).items():
                found.setdefault(name, set()).update(counts)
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


def _begin_alike(one: Sequence[Atom], other: Sequence[Atom]) -> bool:
    if not all(any(x.is_op("=") for x in each) for each in (one, other)):
        return False
    first, second = (solid(split_at(each, "=")[0]) for each in (one, other))
    is_variable = len(first) == 1 and first[0].kind == "letter" and first[0].is_bare
    return bool(first and second) and not is_variable and first[0].text == second[0].text


def _links(piece: Sequence[Atom]) -> Iterator[list[Atom]]:
    """Of a chain, each by itself, so that one that cannot be read costs no other."""
    places = [k for k, x in enumerate(piece) if x.is_op(*symbols.RELATIONS)]
    if len(places) < 2 or any(
        x.is_op("=>", "<=>", "mod", "≡") or x.kind == "modulus" for x in piece
    ):
        yield list(piece)
        return
    ends = [-1, *places, len(piece)]
    yield from (list(piece[start + 1 : stop]) for start, stop in zip(ends, ends[2:], strict=False))


def _lone_variable(node: Node, constants: set[str]) -> str | None:
    """The y of y = 2x + 1."""
    for side, other in (node.parts, node.parts[::-1]) if node.relation else ():
        side = side.parts[0] if side.calls("Abs") and node.relation != "=" else side
        is_lone = (
            isinstance(side, Name | Entry) and side.label not in constants and side.label != "gamma"
        )
        if is_lone and side.label not in other.free:
            return str(side.label)
    return None
