"""What every piece of notation can do. To add one, write a subclass, and its reading."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import count
from operator import is_
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from flint import ctx

from conjcheck.formula.tree.scope import Scope

GREEK = frozenset(
    {
        *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
        *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi"),
        *("omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Sigma", "Phi", "Psi", "Omega"),
    }
)

Kind = TypeVar("Kind", bound="Node")


class Level(IntEnum):
    """How tightly a node binds when it is printed."""

    IMPLICATION = 0
    OR = 1
    AND = 2
    NOT = 3
    RELATION = 4
    SUM = 5
    PRODUCT = 6
    POWER = 7
    ATOM = 8


class Demand(NamedTuple):
    """The set, Z, Q or R, that a part's value must lie in."""

    letter: str
    #: To follow "n is an integer, as it is".
    reason: str


class Node(ABC):
    """Immutable, and equal only to itself."""

    __slots__ = ("free", "label", "parts")
    level: ClassVar[Level] = Level.ATOM

    def __init__(self, *parts: Node, label: Any = None) -> None:
        self.parts, self.label = parts, label
        names = (x for k, part in enumerate(parts) for x in part.free if x not in self.binds(k))
        #: The free variables, in the order in which they first occur.
        self.free: tuple[str, ...] = tuple(dict.fromkeys(names))

    @abstractmethod
    def compute(self, scope: Scope) -> Any:
        """Its value. Parts are evaluated with `at`."""

    @abstractmethod
    def as_text(self) -> str:
        """Which reads back as the same formula."""

    @abstractmethod
    def as_latex(self) -> str: ...

    def binds(self, index: int) -> Sequence[str]:
        """The variables that it binds in one of its parts."""
        return ()

    def demand(self, index: int) -> Demand | None:
        """What it asks of the value of one of its parts."""
        return None

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        """Pairs of which it takes the second to be at least the first, each with the reason."""
        return iter(())

    def degree_from(self, variables: Sequence[str]) -> int | None:
        """As `degree`, given that it depends on one of the variables."""
        return None

    @property
    def relation(self) -> str | None:
        """Its sign, if it is an equation or an inequality."""
        return None

    @property
    def is_stepped(self) -> bool:
        """Whether its value jumps, or exists at integers alone."""
        return False

    @property
    def stands_for(self) -> Node | None:
        """The formula of which it is a mere abbreviation."""
        return None

    def calls(self, *functions: str) -> bool:
        return False

    def at(self, scope: Scope) -> Any:
        """Its value, which is kept for as long as only other variables change."""
        if scope.steady is None or scope.varying in self.free:
            return self.compute(scope)
        key = (self, ctx.prec)
        if key not in scope.steady:
            scope.steady[key] = self.compute(replace(scope, steady=None))
        return scope.steady[key]

    def as_function(self, scope: Scope) -> Callable[[Any], Any]:
        """Of the variable that the scope has just bound."""
        variable, values = scope.varying, scope.values
        assert variable is not None

        def function(value: Any) -> Any:
            values[variable] = value
            return self.at(scope)

        return function

    def text(self, least: Level = Level.IMPLICATION) -> str:
        """In brackets, if it binds less tightly than its place needs."""
        return self.as_text() if self.text_level() >= least else f"({self.as_text()})"

    def latex(self, least: Level = Level.IMPLICATION) -> str:
        written = self.as_latex()
        return written if self.latex_level() >= least else rf"\left({written}\right)"

    def text_level(self) -> Level:
        return self.level

    def latex_level(self) -> Level:
        return self.text_level()

    def degree(self, *variables: str) -> int | None:
        """A bound on its degree as a polynomial in some variables, or None if it is not one."""
        return 0 if set(variables).isdisjoint(self.free) else self.degree_from(variables)

    def walk(self) -> Iterator[Node]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def find(self, kind: type[Kind]) -> Iterator[Kind]:
        return (node for node in self.walk() if isinstance(node, kind))

    def any(self, test: Callable[[Node], object]) -> bool:
        return any(map(test, self.walk()))

    def rebuilt(self, parts: Sequence[Node]) -> Self:
        return type(self)(*parts, label=self.label)

    def replaced(self, names: Mapping[str, Node]) -> Node:
        """With some free variables replaced. A bound one is renamed if it would capture."""
        if not names.keys() & self.free:
            return self
        arriving = {x for name in self.free if name in names for x in names[name].free}
        for bound in {x for k in range(len(self.parts)) for x in self.binds(k)} & arriving:
            taken = {*arriving, *(x for node in self.walk() for x in node.free)}
            fresh = next(f"{bound}{k}" for k in count(1) if f"{bound}{k}" not in taken)
            return self.renamed(bound, fresh).replaced(names)
        return self.rebuilt(
            [
                part.replaced({x: node for x, node in names.items() if x not in self.binds(k)})
                for k, part in enumerate(self.parts)
            ]
        )

    def renamed(self, bound: str, fresh: str) -> Node:
        """With another name for a variable that it binds."""
        parts = [
            part.replaced({bound: Name(fresh)}) if bound in self.binds(k) else part
            for k, part in enumerate(self.parts)
        ]
        labels = self.label if isinstance(self.label, tuple) else None
        label = fresh if labels is None else tuple(fresh if x == bound else x for x in labels)
        return type(self)(*parts, label=label)

    def rewritten(self, rule: Callable[[Node], Node]) -> Node:
        """From the leaves upwards."""
        parts = [part.rewritten(rule) for part in self.parts]
        return rule(self if all(map(is_, parts, self.parts)) else self.rebuilt(parts))

    def __repr__(self) -> str:
        return self.text()


class Name(Node):
    def __init__(self, name: str) -> None:
        super().__init__(label=name)
        self.free = (name,)

    def compute(self, scope: Scope) -> Any:
        return scope.values[self.label]

    at = compute

    def as_text(self) -> str:
        return str(self.label)

    def as_latex(self) -> str:
        return symbol_latex(self.label)

    def degree_from(self, variables: Sequence[str]) -> int:
        return 1

    def replaced(self, names: Mapping[str, Node]) -> Node:
        return names.get(self.label, self)


class Binder(Node):
    """Its label is a variable, which it binds in its first part."""

    #: The set that the variable runs through, if the binder decides that.
    index_set: ClassVar[str | None] = None

    @property
    def body(self) -> Node:
        return self.parts[0]

    @property
    def is_estimated(self) -> bool:
        """Whether its value takes numerical analysis."""
        return any(limit.any(lambda x: x.calls("oo")) for limit in self.parts[1:3])

    def binds(self, index: int) -> Sequence[str]:
        return () if index else (self.label,)

    def latex_level(self) -> Level:
        return Level.SUM


def symbol_latex(name: str) -> str:
    if name.endswith("]"):
        family, _, indices = name[:-1].partition("[")
        return f"{{{symbol_latex(family)}}}_{{{indices}}}"
    match = re.fullmatch(r"([A-Za-z]+)_?([A-Za-z0-9]*)", name)
    stem, index = match.groups() if match else (name.replace("_", r"\_"), "")
    if stem in GREEK:
        stem = f"{{\\{stem}}}"
    elif len(stem) > 1:
        stem = rf"\mathit{{{stem}}}"
    return f"{stem}_{{{index}}}" if index else stem
