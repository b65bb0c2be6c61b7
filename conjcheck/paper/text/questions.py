"""One relation of a paper with all that the text says of it, as plain data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal, NamedTuple

from conjcheck.formula.arbitrary import is_a_coefficient
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.objects.matrix_values import InMatrices, MatrixProperty
from conjcheck.formula.tree import Congruent, Name, Node
from conjcheck.latex.printing import Printed

Equation = tuple[Reference, Node]
#: The source of what no line of the paper says.
GUESSED = "guessed"
#: The symbol of the sense that says what a table's column is taken for.
COLUMN = "the column"
#: And of the one that says where a formula with a remainder is taken.
PLACE = "the place"


class Distance(IntEnum):
    """How far from a formula a condition was stated."""

    #: It trails the formula in its display, or the author gave it in a comment or a side file.
    TAIL = 0
    CLAUSE = 1
    #: In its sentence or its theorem.
    NEAR = 2
    #: "Let …" or "Throughout, …", or in the theorem that is being proved.
    STANDING = 3
    #: Anywhere else on the page. It may belong to another formula, so it makes nothing hold.
    NEIGHBOUR = 4


class Fact(NamedTuple):
    node: Node
    distance: Distance
    #: Such as "line 12".
    source: str


class Sense(NamedTuple):
    """A meaning that a formula rests on: a definition, a standard symbol or a convention."""

    #: The same for all the formulas that can bear witness to it for each other.
    key: str
    symbol: str
    text: str
    source: str
    is_guessed: bool
    #: Whether it is tried for want of any other, so that a failure under it says little.
    is_tentative: bool = False


class Variant(NamedTuple):
    """The same formula with a rival meaning for one symbol."""

    #: The key of the `Sense` that it contests.
    contest: str
    sense: Sense
    statement: Node
    definitions: Sequence[Equation]


class Wording(NamedTuple):
    """What the words around a formula say of it. Each text is the word that says so."""

    #: Its own sentence plainly supposes or denies it.
    supposes: str | None = None
    #: It may not be asserted, or only for some values, or in another sense than the usual one.
    hedges: str | None = None
    limits: str | None = None
    redefines: str | None = None
    #: A sign such as ∼, or a letter such as f′, that the paper defines for itself.
    own_notation: str | None = None
    #: A condition in its own clause that could not be read.
    unread: str | None = None
    #: Why a part of its display could not be read, and notation in it that has two readings.
    unread_part: str | None = None
    ambiguity: str | None = None
    #: Whether more may have been said of its matrices than was read.
    has_described_matrices: bool = False
    #: Its letters that words describe, as in "let φ be the golden ratio".
    particular: Sequence[str] = ()
    #: Its letters that follow "for all", which no guess may narrow.
    universal: Sequence[str] = ()
    #: Whether it is claimed for a range, in words of which none was passed over.
    is_plain: bool = False
    is_english: bool = True
    may_be_unprinted: bool = False


@dataclass(frozen=True, kw_only=True)
class Question:
    statement: Node
    #: The nearest first.
    facts: Sequence[Fact] = ()
    definitions: Sequence[Equation] = ()
    senses: Sequence[Sense] = ()
    variants: Sequence[Variant] = ()
    #: How its notation was read.
    notes: Sequence[str] = ()
    wording: Wording = field(default_factory=Wording)
    #: Whether it has a decimal, which may be rounded.
    has_decimal: bool = False
    #: In a chain of equations: the side before its left one, and the side after its right one.
    before: Node | None = None
    after: Node | None = None
    printed: Printed = field(default_factory=Printed)
    #: Where it stands. A cell is of a table or of a list of terms.
    kind: Literal["display", "inline", "cell"] = "display"
    file: str = ""
    line: int = 0
    #: Of its equation, as the paper prints it.
    number: str | None = None
    #: The offsets in the prose of its display, and of the earliest text that may bear on it.
    offset: int = 0
    horizon: int = 0
    #: In a formula with a remainder, the letter that tends to a point. It is no variable.
    moving: str | None = None
    #: Whether it is to get a few cheap points, and no long search.
    is_first_look: bool = False

    def under(self, variant: Variant) -> Question:
        senses = [x for x in self.senses if x.key != variant.contest]
        return replace(
            self,
            statement=variant.statement,
            definitions=variant.definitions,
            senses=[*senses, variant.sense],
            variants=(),
        )

    def with_no_rivals(self) -> Question:
        return replace(self, variants=())

    @property
    def variables(self) -> list[str]:
        sizes = [x for declaration in self.declarations for x in declaration.free]
        return [*dict.fromkeys([*self.variables_of(self.statement), *sizes])]

    @property
    def declarations(self) -> list[Node]:
        """Return the conditions that say which letters are matrices, and of what kind."""
        return [x.node for x in self.facts if isinstance(x.node, InMatrices | MatrixProperty)]

    @property
    def letters(self) -> set[str]:
        """Its variables without i, which is mostly the imaginary unit."""
        return {*self.variables} - {"i"}

    @property
    def is_an_equation(self) -> bool:
        """Other relations hold under many a wrong meaning."""
        return self.statement.relation == "=" or isinstance(self.statement, Congruent)

    @property
    def is_balanced(self) -> bool:
        """Whether both sides have the same letters, as those of a constraint seldom do."""
        parts = [{*self.variables_of(x)} for x in self.statement.parts]
        # The letters of a modulus belong to both sides.
        return len(parts) > 1 and parts[0] ^ parts[1] <= {"i"}.union(*parts[2:])

    def variables_of(self, node: Node) -> list[str]:
        """With its families and the variables of its definitions, and no constant but i."""
        bodies = self.bodies_of(node)
        names = [x for head, body in bodies for x in body.free if x not in head.free]
        names += (x.label for _, body in bodies for x in body.find(Entry))
        fixed = {"e", "pi", self.moving, *(x.name for x, _ in self.definitions if not x.parts)}
        return [x for x in dict.fromkeys(names) if x not in fixed and not is_a_coefficient(x)]

    def bodies_of(self, node: Node) -> list[Equation]:
        """The node itself, and the definitions that it rests on."""
        found = [(Reference(label=""), node)]
        for _, body in found:
            wanted = {*(x.name for x in body.find(Reference)), *body.free}
            found += [x for x in self.definitions if x[0].name in wanted and x not in found]
        return found


def solved_for(fact: Node) -> str | None:
    """The x of x = 2y."""
    if fact.relation != "=" or not isinstance(letter := fact.parts[0], Name):
        return None
    return None if letter.label in fact.parts[1].free else str(letter.label)
