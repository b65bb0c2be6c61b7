"""What the parts of the LaTeX reader know of a formula as a whole, and of each other."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Protocol

from conjcheck.formula.tree import Node
from conjcheck.latex.atoms import Atom, Unreadable

ROUNDED = "a decimal may be rounded"
RISING = "(a)_n is read as the rising factorial"
Q_FACTORIAL = "(a)_n is read as (a; q)_n"
SIMILAR = "f ∼ g is read as: f/g tends to 1"
DOMINATED = "f ≪ g is read as f = O(g)"
NATURAL_LOG = "log is the natural logarithm"


@dataclass
class Setting:
    #: The defined symbols, each with its number of arguments. None stands for any number.
    defined: Mapping[str, int | None]
    #: The letters that somewhere stand with no bracket after them, and so are variables.
    variables: Set[str]
    #: Every letter of the claim.
    letters: set[str]
    #: Reads the cases of a brace, and the conditions under a sum.
    cases: Callable[[Atom], Node]
    conditions: Callable[[Sequence[Atom]], list[Node]]
    #: In a paper, the letter of a label such as F_b, which tells the meanings of F apart.
    letter_of: Callable[[str], str] = str
    #: The brackets, such as "[]", to which the paper has given a meaning of its own.
    own_brackets: Set[str] = frozenset()
    #: Whether the paper speaks of Legendre's or Jacobi's symbol.
    has_jacobi_symbols: bool = False
    #: Whether it writes (a)_n for (a; q)_n.
    has_q_factorials: bool = False
    #: The letters that are matrices, each with the condition that says so.
    matrices: Mapping[str, Node] = field(default_factory=dict)
    #: Whether an array in brackets is a matrix. In a paper it may be a permutation, or have blocks.
    reads_arrays: bool = True
    #: Whether what may be a misprint, such as dots that no term fits, is read and not refused.
    keeps_flaws: bool = False
    #: In a paper, notation with two readings is read in the likelier one, or else in the other.
    is_likelier: bool = True
    #: What it was that had two readings.
    ambiguities: list[str] = field(default_factory=list)
    #: The letters that follow a d, as the variables of integrals do.
    differentials: Set[str] = frozenset()
    #: Whether the upper of two signs, as in ±, is taken; and whether any such pair was met.
    is_upper: bool = True
    has_a_pair: bool = False
    end: int = 0
    #: All those of the claim.
    atoms: Sequence[Atom] = ()
    #: Conditions without which it was misread.
    assumed: list[Node] = field(default_factory=list)
    #: Conditions that the author may mean as well, so that a counterexample must meet them.
    possible: list[Node] = field(default_factory=list)
    #: The atoms that each node was read from.
    origins: dict[Node, Sequence[Atom]] = field(default_factory=dict)
    #: How it was read, for the output.
    notes: set[str] = field(default_factory=set)
    #: The same, where a paper may well mean something else.
    doubts: set[str] = field(default_factory=set)

    def for_a_trial(self) -> Setting:
        """A copy in which a reading can be tried, and leave no note."""
        return replace(self, notes=set(), doubts=set(), assumed=[], ambiguities=[])

    def assumed_of(self, claims: Sequence[Node]) -> list[Node]:
        """Those conditions that are about variables, and not about indices."""
        free = {x for claim in claims for x in claim.free}
        return [x for x in self.assumed if x.free and free.issuperset(x.free)]

    def takes_the_likelier(self, refusal: Unreadable) -> bool:
        """Of two readings. A claim is refused instead, as its author can be asked."""
        if not self.keeps_flaws:
            raise refusal
        self.ambiguities.append(str(refusal).partition(":")[0])
        return self.is_likelier

    def takes_the_upper(self) -> bool:
        self.has_a_pair = True
        return self.is_upper


class Reader(Protocol):
    """The parser of expressions, as the readers of single notations see it."""

    atoms: list[Atom]
    index: int
    setting: Setting

    @property
    def next(self) -> Atom | None: ...
    @property
    def starts_factor(self) -> bool: ...
    def take(self) -> Atom: ...
    def inner(self, atoms: Sequence[Atom]) -> Node: ...
    def arguments(self, atoms: Sequence[Atom], *separators: str) -> list[Node]: ...
    def factor(self) -> Node: ...
    def term(self) -> Node: ...
