"""Functions and sequences that a claim defines, recurrences among them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from flint import ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, FEW_BITS
from conjcheck.arithmetic.number import Number, exact_value
from conjcheck.errors import ClaimError
from conjcheck.formula.loops import NoLoop, Recipe, Stepwise
from conjcheck.formula.tree import (
    Binder,
    Demand,
    Name,
    Node,
    Numeral,
    Piecewise,
    Scope,
    rational_value,
    slope,
    symbol_latex,
)

#: Python's own stack is used to this depth. Deeper values are put off, and computed first.
_NESTED_USES = 12
#: A recurrence that has gone this far past all its numbers, in equal steps, will never end.
_RUNAWAY = 1000
#: The furthest term of a recurrence that a test of convergence may ask for.
_FURTHEST_PROBE = 5000
_COST_OF_A_USE, _BITS_FOR_A_UNIT_OF_WORK = 25, 200


@dataclass(frozen=True)
class Pattern:
    """An argument on the left of a definition: times·variable + plus."""

    variable: str | None
    times: fmpq
    plus: fmpq

    @classmethod
    def of(cls, node: Node) -> Pattern | None:
        variable = node.free[0] if len(node.free) == 1 else None
        plus = rational_value(node, dict.fromkeys(node.free, v.ZERO))
        times = slope(node, variable) if variable else v.ZERO
        is_usable = len(node.free) < 2 and plus is not None and (times or not variable)
        return cls(variable, times or v.ZERO, plus or v.ZERO) if is_usable else None

    @property
    def is_general(self) -> bool:
        return self.times == 1


@dataclass(frozen=True)
class Clause:
    head: Sequence[Node]
    patterns: Sequence[Pattern]
    body: Node

    @property
    def parameters(self) -> list[str]:
        return [x.variable for x in self.patterns if x.variable]

    @property
    def rank(self) -> int:
        """The lower, the more special."""
        return len({x.variable for x in self.patterns if x.is_general}) * 100 + len(
            {*self.parameters}
        )

    def looks_at(self, place: int) -> bool:
        """Whether the value of one argument decides if this case applies."""
        pattern = self.patterns[place]
        return not pattern.is_general or self.parameters.count(pattern.variable or "") > 1

    def matched(self, arguments: Sequence[Any], scope: Scope) -> dict[str, Any] | None:
        calculator, found = scope.calculator, {}
        for pattern, argument in zip(self.patterns, arguments, strict=True):
            if pattern.is_general and pattern.variable not in found:
                shift = calculator.number(-pattern.plus)
                value = calculator.total([argument, shift]) if pattern.plus else argument
                found[pattern.variable] = value
                continue
            if not v.is_exact(value := calculator.concrete(argument)):
                raise v.Unresolved("a definition by cases needs an exact argument")
            value = (value - pattern.plus) * v.invert(pattern.times or v.UNIT)
            wanted = calculator.concrete(found.get(pattern.variable, argument))
            if pattern.variable is None or pattern.variable in found:
                if value != (wanted if pattern.variable else 0):
                    return None
            elif v.whole(value) is None:
                return None
            else:
                found[pattern.variable] = calculator.number(value)
        return {name: value for name, value in found.items() if name}


@dataclass(eq=False)
class Definition:
    """It is given by cases, the most special first, or it uses itself."""

    name: str
    clauses: list[Clause] = field(default_factory=list)
    #: The claim's variables that it uses.
    captured: tuple[str, ...] = ()
    #: Whether it does so little that it is not worth remembering.
    is_plain: bool = False

    def bases(self, place: int) -> list[fmpq]:
        patterns = (clause.patterns[place] for clause in self.clauses)
        return [x.plus for x in patterns if x.variable is None]

    @property
    def arity(self) -> int:
        return len(self.clauses[0].patterns)


class Reference(Node):
    """A defined name with its arguments, as it is parsed. Its label is the name."""

    def compute(self, scope: Scope) -> Any:
        raise ClaimError(f"{self.label} is not defined")

    @property
    def arguments(self) -> Sequence[Node]:
        return self.parts

    @property
    def name(self) -> str:
        return str(self.label)

    def as_text(self) -> str:
        inside = ", ".join(part.text() for part in self.arguments)
        return f"{self.name}({inside})" if inside else self.name

    def as_latex(self) -> str:
        inside = ", ".join(part.latex() for part in self.arguments)
        return symbol_latex(self.name) + (rf"\left({inside}\right)" if inside else "")


class Use(Reference):
    """The arguments, then the captured variables. Its label is a `Definition`."""

    @property
    def name(self) -> str:
        return str(self.label.name)

    @property
    def arguments(self) -> Sequence[Node]:
        return self.parts[: self.label.arity]


class Abbreviation(Use):
    """Of a definition by one formula, which is its last part, so that analysis sees into it."""

    @property
    def stands_for(self) -> Node:
        return self.parts[-1]

    def degree_from(self, variables: Sequence[str]) -> int | None:
        return self.parts[-1].degree(*variables)

    def compute(self, scope: Scope) -> Any:
        if self.label.is_plain or not scope.has_balls or scope.analytic_in in self.free:
            return self.parts[-1].at(scope)
        key = _Key((self.label, *(_key(part.at(scope)) for part in self.parts[:-1])))
        if not all(map(v.is_exact, key[1:])):
            return self.parts[-1].at(scope)
        if (found := _remembered(key, scope)) is None:
            found = _remember(key, self.parts[-1].at(scope), scope)
        return found


def unabbreviated(tree: Node) -> Node:
    return tree.rewritten(lambda x: x.parts[-1] if isinstance(x, Abbreviation) else x)


class Recurrence(Use, Stepwise):
    @property
    def sequence(self) -> Any:
        return self.label

    @property
    def index(self) -> Node:
        return self.parts[0]

    def recipe(self) -> Recipe:
        """Of u(n) = a formula, after first values that are integers and follow one another."""
        *bases, general = self.label.clauses
        if self.label.arity != 1 or self.label.captured or not general.patterns[0].is_general:
            raise NoLoop
        given = {
            v.whole(x.patterns[0].plus): None if x.parameters else rational_value(x.body, {})
            for x in bases
        }
        first = min((k or 0 for k in given), default=0)
        table = [v.whole(given.get(first + k)) for k in range(len(bases))]
        shift = v.whole(general.patterns[0].plus)
        if not table or None in table or shift is None:
            raise NoLoop
        return Recipe(first, [x or 0 for x in table], general.body, general.parameters[0], shift)

    @property
    def is_stepped(self) -> bool:
        return True

    def demand(self, index: int) -> Demand | None:
        if index < self.label.arity and self._counts(index):
            return Demand("Z", f"in an argument of {self.name}")
        return None

    def _counts(self, index: int) -> bool:
        """Whether it has cases there, or moves by whole steps."""
        clauses = self.label.clauses
        uses = (x for c in clauses for x in c.body.find(Recurrence) if x.label is self.label)
        steps = (Pattern.of(x.parts[index]) for x in uses)
        has_step = any(x and x.is_general and x.plus for x in steps)
        has_use = any(any(c.body.find(Recurrence)) for c in clauses)
        return has_step or (has_use and bool(self.label.bases(index)))

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        for index, argument in enumerate(self.arguments):
            if self._counts(index) and (bases := self.label.bases(index)):
                yield Numeral(min(bases)), argument, f"as {self.name} is defined from there"

    def compute(self, scope: Scope) -> Any:
        if scope.analytic_in in self.free:
            raise v.Imprecise("a recurrence is not known to be analytic")
        wanted = _Wanted(self.label, [part.at(scope) for part in self.parts])
        if (found := _remembered(wanted.key, scope)) is not None:
            return found
        if self.label.arity == 1 and (found := self.by_a_loop(wanted.values[0], scope)) is not None:
            return found
        if (walk := scope.recent.get(_Walk)) is not None:
            return walk.nested(wanted, scope)
        if not scope.has_balls:
            return _Walk(wanted).finish(scope)
        if scope.field.exact_bits == FEW_BITS and wanted.size > _FURTHEST_PROBE:
            raise v.Unresolved(f"{self.name} is not followed that far in a series")
        with scope.field.working_at(ctx.prec, EXACT_BITS):
            return _Walk(wanted).finish(scope)


class _Key(tuple[Any, ...]):
    """A definition and its arguments. FLINT hashes a fraction slowly, so that is avoided."""

    @cached_property
    def _hash(self) -> int:
        return hash(tuple((x.p, x.q) if type(x) is fmpq else x for x in self))

    def __hash__(self) -> int:
        return self._hash


class _Wanted(Exception):
    """One value of a recurrence. It is raised to put off those that wait for it."""

    def __init__(self, definition: Definition, values: Sequence[Any]) -> None:
        self.definition, self.values = definition, values
        self.key = _Key((definition, *map(_key, values)))

    @property
    def size(self) -> fmpq:
        return max((abs(x) for x in self.key if type(x) is fmpq), default=v.ZERO)

    def __str__(self) -> str:
        shown = (v.text(x) if v.is_exact(x) else "…" for x in self.key[1:][: self.definition.arity])
        return f"{self.definition.name}({', '.join(shown)})"


class _Walk:
    """The evaluation of one value, to any depth."""

    def __init__(self, first: _Wanted) -> None:
        self._first, self._depth, self._steps = first, 0, 0
        self._under_way: dict[Any, _Wanted] = {}
        numerals = (x.label for c in first.definition.clauses for x in c.body.find(Numeral))
        self._bound = first.size + sum(abs(x) for x in numerals if type(x) is fmpq) + _RUNAWAY

    def finish(self, scope: Scope) -> Any:
        scope.recent[_Walk], pending = self, [self._first]
        try:
            while True:
                try:
                    self._under_way.pop(pending[-1].key, None)
                    self._depth = 0
                    value = self.nested(pending[-1], scope)
                except _Wanted as deeper:
                    pending += self._put_off(pending[-1], deeper)
                    continue
                pending.pop()
                if not pending:
                    return value
        finally:
            del scope.recent[_Walk]

    def _put_off(self, current: _Wanted, deeper: _Wanted) -> list[_Wanted]:
        """Those between the two are begun again later, so they are no longer under way."""
        while next(reversed(self._under_way)) != current.key:
            self._under_way.popitem()
        return [deeper]

    def nested(self, wanted: _Wanted, scope: Scope) -> Any:
        if wanted.key in self._under_way:
            raise ClaimError(
                f"the definition of {wanted.definition.name} is circular: {wanted} needs itself"
            )
        if self._depth >= _NESTED_USES:
            self._refuse_a_runaway(wanted)
            raise wanted
        self._steps += 1
        if scope.has_balls:
            scope.field.effort.spend(_COST_OF_A_USE)
        else:
            scope.calculator.allow_terms(self._steps)
        self._under_way[wanted.key] = wanted
        self._depth += 1
        try:
            value = self._by_its_clause(wanted, scope)
        except (v.Undefined, v.Unresolved):  # a test may catch these, and go on
            self._under_way.pop(wanted.key)
            raise
        finally:
            self._depth -= 1
        del self._under_way[wanted.key]
        scope.recent[id(wanted)] = wanted  # its key may hold the ids of its values
        return _remember(wanted.key, value, scope)

    def _by_its_clause(self, wanted: _Wanted, scope: Scope) -> Any:
        definition, count = wanted.definition, wanted.definition.arity
        captured = dict(zip(definition.captured, wanted.values[count:], strict=True))
        values: list[Any] = []
        rank = None
        for clause in definition.clauses:
            if rank not in (None, clause.rank):
                break
            if (found := clause.matched(wanted.values[:count], scope)) is not None:
                integers = {*scope.integers, *(x for x in found if v.whole(found[x]) is not None)}
                inner = replace(scope, values=captured | found, steady=None, integers=integers)
                values, rank = [*values, clause.body.at(inner)], clause.rank
        if not values:
            raise v.Undefined(f"no case of its definition gives {wanted}")
        if len({key for key in map(_key, values) if v.is_exact(key)}) > 1:
            raise ClaimError(
                f"two cases of the definition give {wanted} different values: add one for it"
            )
        return values[0]

    def _refuse_a_runaway(self, wanted: _Wanted) -> None:
        if wanted.size <= self._bound:
            return
        sizes = [x.size for x in self._under_way.values() if x.definition is wanted.definition][-4:]
        steps = {b - a for a, b in pairwise(sizes)}
        if len(steps) > 1 or any(step < 0 for step in steps):
            return
        first, definition = self._first, self._first.definition
        never = f"{first} never reaches one"
        for place, x in enumerate(first.key[1 : 1 + definition.arity]):
            bases = definition.bases(place)
            if bases and (v.whole(x) is None or x < min(bases)):
                raise v.Undefined(f"{first} lies outside the recurrence that defines it")
        raise ClaimError(f"the definition of {definition.name} lacks a base case: {never}")


def _key(value: Any) -> Any:
    found = exact_value(value) if isinstance(value, Number) else value
    return found if v.is_exact(found) else id(value)


def _remembered(key: tuple[Any, ...], scope: Scope) -> Any:
    if scope.has_balls and (found := scope.lasting.get(key)) is not None:
        return found
    return scope.recent.get((key, ctx.prec, scope.conventions.followed))


def _remember(key: tuple[Any, ...], value: Any, scope: Scope) -> Any:
    is_exact = scope.has_balls and all(map(v.is_exact, (value, *key[1:])))
    if is_exact and not scope.conventions.met and not scope.field.estimated:
        scope.lasting[key] = value
        scope.field.effort.spend(v.height(value) / _BITS_FOR_A_UNIT_OF_WORK)
    else:
        scope.recent[key, ctx.prec, scope.conventions.followed] = value
    return value


def definitions_from(equations: Sequence[tuple[Reference, Node]]) -> dict[str, Definition]:
    """Their bodies still hold references, which `linked` resolves."""
    found: dict[str, Definition] = {}
    for head, body in equations:
        patterns = [Pattern.of(part) for part in head.parts]
        if None in patterns:
            raise ClaimError(
                f"{head.text()} cannot be defined: an argument must be like n, 0 or 2n + 1"
            )
        clause = Clause(head.parts, [*filter(None, patterns)], body)
        clauses = found.setdefault(head.name, Definition(head.name)).clauses
        for other in clauses:
            if len(other.patterns) != len(patterns):
                raise ClaimError(f"{head.name} is defined with different numbers of arguments")
            if _shape(other) == _shape(clause):
                raise ClaimError(f"{head.text()} is defined twice")
        clauses.append(clause)
        clauses.sort(key=lambda each: each.rank)
    return found


def _shape(clause: Clause) -> list[Any]:
    return [
        (clause.parameters.index(x.variable), x.times, x.plus.p % x.times.p)
        if x.variable
        else x.plus
        for x in clause.patterns
    ]


class Linker:
    """Turns references into uses."""

    def __init__(self, definitions: Mapping[str, Definition]) -> None:
        self._definitions = definitions
        self._reached = {name: self._reach(name) for name in definitions}
        for name, definition in definitions.items():
            clauses = [c for x in (name, *self._reached[name]) for c in definitions[x].clauses]
            free = (x for c in clauses for x in c.body.free if x not in c.parameters)
            definition.captured = tuple(dict.fromkeys(free))
            definition.is_plain = not any(any(c.body.find(Binder)) for c in clauses)
            if name in self._reached[name] and not self._may_end(name):
                raise ClaimError(self._endless(name))
        self._raw = {name: list(each.clauses) for name, each in definitions.items()}
        for definition in definitions.values():
            definition.clauses[:] = [self._linked_clause(c) for c in definition.clauses]

    def _reach(self, name: str) -> list[str]:
        found = [name]
        uses: list[str] = []
        for each in found:
            for clause in self._definitions[each].clauses:
                uses += (x.name for x in clause.body.find(Reference) if x.name not in uses)
            found += (x for x in uses if x not in found)
        return uses

    def _may_end(self, name: str) -> bool:
        """Whether there is any case, or any range that can be empty, in its circle."""
        circle = [self._definitions[x] for x in self._reached[name] if name in self._reached[x]]
        clauses = [clause for each in circle for clause in each.clauses]
        return len(clauses) > len(circle) or any(
            c.body.any(lambda x: isinstance(x, Binder | Piecewise)) for c in clauses
        )

    def _endless(self, name: str) -> str:
        (clause,) = self._definitions[name].clauses
        head = Reference(*clause.head, label=name).text()
        uses = {x.text() for x in clause.body.find(Reference) if x.name == name}
        if uses and head not in uses:
            return f"the definition of {name} lacks a base case: add one, such as {name}(0) = 1"
        others = "".join(f", through {x}" for x in self._reached[name] if x != name and not uses)
        return f"the definition of {name} is circular{others}"

    def _linked_clause(self, clause: Clause) -> Clause:
        return replace(clause, body=self.linked(clause.body))

    def linked(self, tree: Node) -> Node:
        return tree.rewritten(self._use)

    def _use(self, node: Node) -> Node:
        if type(node) is not Reference:
            return node
        definition, clauses = self._definitions[node.name], self._raw[node.name]
        if len(node.parts) != definition.arity:
            head = Reference(*clauses[-1].head, label=node.name).text()
            raise ClaimError(f"{node.text()} does not fit its definition, {head}")
        parts = (*node.parts, *map(Name, definition.captured))
        is_formula = len(clauses) == 1 and all(isinstance(x, Name) for x in clauses[0].head)
        if not is_formula or node.name in self._reached[node.name]:
            return Recurrence(*parts, label=definition)
        arguments = dict(zip(clauses[0].parameters, node.parts, strict=True))
        return Abbreviation(
            *parts, self.linked(clauses[0].body).replaced(arguments), label=definition
        )
