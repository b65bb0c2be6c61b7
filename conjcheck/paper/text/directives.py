"""What the author tells the audit, in a side file or in comments such as `% conjcheck: skip`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from conjcheck.errors import ClaimError, UsageError
from conjcheck.formula.plain.parser import Names, parse_logic
from conjcheck.formula.tree import Node, conjuncts
from conjcheck.latex.atoms import atoms_of
from conjcheck.latex.document import Comment, Document, Formula
from conjcheck.latex.reader import is_latex
from conjcheck.latex.relations import Relations
from conjcheck.latex.tokens import tokens_of
from conjcheck.paper.side_file import SIDE_FILE, Side
from conjcheck.paper.text.meaning import Meaning
from conjcheck.paper.text.meanings import Meanings
from conjcheck.paper.text.questions import Distance, Fact

_USAGE = 'write "skip REASON", "where CONDITION" or "define EQUATION", perhaps after "all"'


@dataclass
class Given:
    skip: str | None = None
    facts: list[Fact] = field(default_factory=list)
    meanings: dict[str, Meaning] = field(default_factory=dict)


@dataclass(frozen=True)
class _Directive:
    word: str
    text: str
    source: str
    #: For an error.
    place: str


class Directives:
    def __init__(self, document: Document, side: Side, meanings: Meanings) -> None:
        """Raises `UsageError` at the first that cannot be read."""
        self._side, self._meanings = side, meanings
        self._everywhere = [_of_the_side_file("where", text) for text in side.where]
        #: Each with its offset. Those for one formula wait here until that is reached.
        self._onwards: list[tuple[int, _Directive]] = []
        self._waiting: list[tuple[int, _Directive]] = []
        for comment in document.comments:
            is_for_all, directive = _read(comment)
            (self._onwards if is_for_all else self._waiting).append((comment.offset, directive))
        every = [x for _, x in (*self._onwards, *self._waiting)]
        for directive in (*self._everywhere, *every):
            self._given([directive], every)

    def spend(self, formula: Formula) -> None:
        """The comments before this formula were for it."""
        self._waiting = [(at, x) for at, x in self._waiting if at > formula.offset]

    @property
    def unspent(self) -> list[str]:
        return [f"{x.place}: no formula follows this comment" for _, x in self._waiting]

    def for_formula(self, displays: Sequence[Formula]) -> Given:
        comments = (*self._onwards, *self._waiting)
        found = [*self._everywhere, *(x for at, x in comments if at <= displays[-1].offset)]
        for remark in (x for x in self._side.remarks if any(map(x.is_about, displays))):
            found += [_of_the_side_file("skip", remark.skip)] if remark.skip else []
            found += (_of_the_side_file("where", text) for text in remark.where)
            found += (_of_the_side_file("define", text) for text in remark.define)
        return self._given(found, found)

    def _given(self, directives: Sequence[_Directive], around: Sequence[_Directive]) -> Given:
        """A definition may use those `around` it."""
        found = Given()
        others = [*self._side.define, *(x.text for x in around if x.word == "define")]
        for directive in directives:
            try:
                if directive.word == "skip":
                    found.skip = directive.text
                elif directive.word == "where":
                    tests = _conditions(directive.text)
                    found.facts += (Fact(x, Distance.TAIL, directive.source) for x in tests)
                else:
                    self._meanings.give([directive.text], directive.source, others, found.meanings)
            except ClaimError as error:
                raise UsageError(f'{directive.place}: "{directive.text}": {error}') from None
        return found


def _of_the_side_file(word: str, text: str) -> _Directive:
    return _Directive(word, text, SIDE_FILE, SIDE_FILE)


def _read(comment: Comment) -> tuple[bool, _Directive]:
    word, _, text = comment.text.strip().partition(" ")
    is_for_all = word == "all"
    if is_for_all:
        word, _, text = text.strip().partition(" ")
    if word not in ("skip", "where", "define") or not (text.strip() or word == "skip"):
        raise UsageError(f"{comment.place}: {_USAGE}")
    source = f"the comment at line {comment.place.rpartition(':')[2]}"
    return is_for_all, _Directive(word, text.strip() or "by a comment", source, comment.place)


def _conditions(text: str) -> list[Node]:
    if is_latex(text):
        atoms = atoms_of(tokens_of(text))
        return [y for x in Relations(atoms, {}).conditions(atoms) for y in conjuncts(x)]
    return [*conjuncts(parse_logic(text, Names(), []))]
