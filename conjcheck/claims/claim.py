"""A claim, and the decorator that registers one."""

from __future__ import annotations

import inspect
import linecache
import re
import sys
import textwrap
import tokenize
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from types import FrameType, ModuleType
from typing import Any, TypeVar

from conjcheck.claims.domains import Discrete, Generic
from conjcheck.claims.size import Size, Sizes, evaluate_count
from conjcheck.claims.statement import Statement
from conjcheck.claims.variables import Variable, case_condition, condition, point_of
from conjcheck.errors import ClaimError
from conjcheck.formula.families import entry_names, family_of, indices_of
from conjcheck.formula.family_conditions import instances_of
from conjcheck.formula.inference import declared_sets, inferred_sets
from conjcheck.formula.tree import (
    SETS,
    Logical,
    Member,
    Node,
    Or,
)
from conjcheck.formula.unrolling import Unroller

_REGISTER = "__conjcheck_claims__"
_ID = re.compile(r"\w[\w.:+-]*")
_TEXT_OPTIONS = ("kind", "source", "statement", "expect", "corrects")
_LIST_OPTIONS = ("labels", "uses", "notes")
OPTIONS = (*_TEXT_OPTIONS, *_LIST_OPTIONS, "where", "at", "digits")
CLAIM_ATTRIBUTE = "__conjcheck_claim__"
_LONGEST_DEFINITION = 300
_MOST_DIGITS = 100_000

Domain = Size | Generic | Variable | Discrete
Body = TypeVar("Body", bound=Callable[..., Any])
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Claim:
    id: str
    body: Callable[..., Any]
    parameters: Mapping[str, Domain]
    title: str
    file: str
    line: int
    kind: str = "claim"
    source: str | None = None
    statement: str | None = None
    expect: str = "holds"
    corrects: str | None = None
    labels: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    where: tuple[Logical, ...] = ()
    #: Points that must be tried, as closed formulas by parameter.
    at: tuple[Mapping[str, Node], ...] = ()
    digits: int | None = None
    #: For a claim given as text: how it was read.
    read_as: str | None = None
    #: For the same: the variables with no stated set, and what may be taken for granted of them.
    unstated: frozenset[str] = frozenset()
    granted: tuple[Logical, ...] = ()
    #: For the same, if it has sizes: the parameters that are families, and the i of "x[i] > 0".
    families: frozenset[str] = frozenset()
    indices: frozenset[str] = frozenset()
    #: For the same: why a counterexample may rest on a slip in the conditions.
    doubt: str | None = None
    #: For the same: what may be meant as a condition.
    unsure: tuple[Logical, ...] = ()
    #: Once it is written out: the claim before that, and the conditions past the last entries.
    written: Claim | None = None
    further: tuple[Logical, ...] = ()
    #: The conditions that name a discrete parameter, as functions of all the arguments.
    case_conditions: tuple[Callable[[Mapping[str, Any]], bool], ...] = ()
    #: For a claim in a TOML file: its lines there.
    text: str | None = None

    @property
    def definition(self) -> str | None:
        """Its source code, from the decorator to the end of the body."""
        code = getattr(inspect.unwrap(self.body), "__code__", None)
        if self.text is not None or code is None:
            return self.text
        # inspect.getsource() would search the whole module each time.
        first = code.co_firstlineno - 1
        lines = linecache.getlines(code.co_filename)[first : first + _LONGEST_DEFINITION]
        with suppress(SyntaxError, tokenize.TokenError):
            return textwrap.dedent("".join(inspect.getblock(lines))).rstrip() or None
        return None

    @property
    def tamed(self) -> Claim:
        """With all that the author may have taken for granted."""
        integers = {x.free[0]: Variable("Z") for x in self.granted if isinstance(x, Member)}
        where = (*self.where, *self.granted)
        return replace(
            self, parameters={**self.parameters, **integers}, where=where, granted=(), at=()
        )

    def at_sizes(self, sizes: Sizes) -> Claim:
        """A formula is written out, with a variable for each entry of its families."""
        if not isinstance(self.body, Statement):
            return self
        if not self.sizes and not self.families:
            return replace(self, body=self.body.of(self.body.node))
        unroller = Unroller(sizes)
        if not unroller.admits(self.where):
            return replace(self, parameters=self.sizes, where=(Or(),), at=(), families=frozenset())
        body = self.body.of(unroller.statement(self.body.node))
        where, further = instances_of(self.where, self.indices, body.node, unroller)
        parameters = {x: d for x, d in self.parameters.items() if x not in self.families}
        declared, inferred = declared_sets(where), inferred_sets(where)
        for name in sorted(entry_names([body.node, *where]), key=_family_and_indices):
            letters = [self.variables[family_of(name)].letter, declared.get(name, "C")]
            if family_of(name) in self.unstated and name in inferred.keys() - declared.keys():
                letters.append(inferred[name].letter)
            parameters[name] = Variable(min(letters, key=SETS.index))
        return replace(
            self,
            body=body,
            parameters=parameters,
            where=tuple(where),
            families=frozenset(),
            written=self,
            further=tuple(further),
        )

    def having(self, kind: type[Kind]) -> dict[str, Kind]:
        return {name: d for name, d in self.parameters.items() if isinstance(d, kind)}

    @property
    def sizes(self) -> dict[str, Size]:
        return self.having(Size)

    @property
    def generics(self) -> dict[str, Generic]:
        return self.having(Generic)

    @property
    def variables(self) -> dict[str, Variable]:
        return self.having(Variable)

    @property
    def numeric(self) -> dict[str, Generic | Variable]:
        return {x: d for x, d in self.parameters.items() if isinstance(d, Generic | Variable)}

    @property
    def is_bounded(self) -> bool:
        """Whether its points must be built from conditions, and cannot just be drawn."""
        return bool(self.having(Variable) or self.where or self.at or self.read_as)

    @property
    def discretes(self) -> dict[str, Discrete]:
        return {name: d for name, d in self.parameters.items() if isinstance(d, Discrete)}


def _family_and_indices(entry: str) -> tuple[str, tuple[int, ...]]:
    return family_of(entry), indices_of(entry)


@dataclass(frozen=True)
class NotCheckable:
    names: tuple[str, ...]
    reason: str
    file: str
    line: int


def not_checkable(*names: str, reason: str) -> None:
    """Tell `conjcheck coverage` why labels, or statements such as "Remark 3", have no claim."""
    if not names or not all(isinstance(text, str) and text.strip() for text in (*names, reason)):
        raise ClaimError('write not_checkable("a label", reason="why"), with text in both')
    caller = sys._getframe(1)
    _register(caller, NotCheckable(names, reason, caller.f_code.co_filename, caller.f_lineno))


def claim(id: str, /, **keywords: Any) -> Callable[[Body], Body]:
    """Register a generator of relations as a claim. Its docstring's first paragraph is its title.

    A keyword whose value is a domain (`Size`, `Generic`, `Each`, …) declares a parameter. Any
    other is an option, so a parameter may have any name. Where both want the same name, give the
    option a trailing underscore.

    - `kind`: "lemma", "theorem", "conjecture", …
    - `source`: where it stands, such as "Lemma 2.4".
    - `labels`: the LaTeX labels that it covers.
    - `statement`: the statement in LaTeX.
    - `uses`: the ids of the claims that its proof uses.
    - `expect`: "holds" (the default) or "refuted".
    - `corrects`: the id of the misprinted claim that this one mends.
    - `notes`: remarks for the report.
    - `where`: conditions, as text such as "x + y < 1" or as functions of the parameters.
    - `at`: points that must be tried, such as `[{"n": 40}]`.
    - `digits`: how many digits of agreement are required.

    >>> from conjcheck import Generic, Size, check, claim, equal
    >>> @claim("geometric-sum", kind="lemma", N=Size(least=1, most=4), q=Generic())
    ... def geometric_sum(N, q):
    ...     yield equal(sum(q**k for k in range(N)), (1 - q**N) / (1 - q))
    >>> check(geometric_sum).evidence
    'Proved for 1 ≤ N ≤ 4.'
    """
    if not isinstance(id, str):
        raise ClaimError('a claim needs an id: write @claim("my-lemma", ...)')
    check_id(id)
    parameters = {name: value for name, value in keywords.items() if isinstance(value, Domain)}
    try:
        options = dict(
            checked_option(name, value)
            for name, value in keywords.items()
            if name not in parameters
        )
        given = options.get("where", ())
        on_cases = [case_condition(each, parameters) for each in given]
        options["case_conditions"] = tuple(filter(None, on_cases))
        others = (each for each, found in zip(given, on_cases, strict=True) if not found)
        options["where"] = _conditions(parameters, others)
        options["at"] = tuple(point_of(point, parameters) for point in options.get("at", ()))
    except ClaimError as error:
        raise ClaimError(f"claim {id!r}: {error}") from None

    def register(body: Body) -> Body:
        _check_parameters(id, body, parameters)
        title = " ".join((inspect.getdoc(body) or "").split("\n\n")[0].split())
        caller = sys._getframe(1)
        place = (caller.f_code.co_filename, caller.f_lineno)
        made = Claim(id, body, parameters, title, *place, **options)
        _register(caller, made)
        with suppress(AttributeError):
            setattr(body, CLAIM_ATTRIBUTE, made)
        return body

    return register


def declarations_of(module: ModuleType) -> list[Claim | NotCheckable]:
    return list(vars(module).get(_REGISTER, ()))


def _register(frame: FrameType, declaration: Claim | NotCheckable) -> None:
    """With the module being imported, which owns even a claim that a helper makes."""
    while frame.f_code.co_name != "<module>" and frame.f_back is not None:
        frame = frame.f_back
    frame.f_globals.setdefault(_REGISTER, []).append(declaration)


def check_id(id: str) -> None:
    if not _ID.fullmatch(id):
        raise ClaimError(f"the id {id!r} may hold only letters, digits and . - _ : +")


def checked_option(keyword: str, value: Any) -> tuple[str, Any]:
    name = keyword.removesuffix("_")
    several = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    entries = tuple(value) if several else (value,)
    if isinstance(value, type) and issubclass(value, Domain):
        raise ClaimError(f"write {keyword}={value.__name__}(...), with brackets")
    if name in _LIST_OPTIONS or name == "where":
        if not all(isinstance(x, str) or (name == "where" and callable(x)) for x in entries):
            raise ClaimError(f"{keyword} takes a string or a list of strings")
        return name, entries
    if name == "at":
        if not all(isinstance(entry, Mapping) for entry in entries):
            raise ClaimError("at takes a list of points, each with a value for every variable")
        return name, entries
    if name == "digits":
        if type(value) is not int or not 1 <= value <= _MOST_DIGITS:
            raise ClaimError(f"digits takes an integer from 1 to {_MOST_DIGITS:,}")
        return name, value
    if name not in _TEXT_OPTIONS:
        close = get_close_matches(name, OPTIONS, n=1)
        advice = (
            f"did you mean {close[0]!r}?"
            if close
            else f"a parameter needs a domain, such as {keyword}=Generic()"
        )
        raise ClaimError(f"unknown option {keyword!r}; {advice}")
    if not isinstance(value, str):
        raise ClaimError(f"{keyword} takes a string, not {type(value).__name__}")
    if name == "expect" and value not in ("holds", "refuted"):
        raise ClaimError(f"expect is 'holds' or 'refuted', not {value!r}")
    return name, value


def _conditions(parameters: Mapping[str, Domain], where: Iterable[Any]) -> tuple[Logical, ...]:
    """A domain's bounds are conditions like any other."""
    bounds = [
        bound
        for name, domain in parameters.items()
        if isinstance(domain, Variable)
        for bound in domain.bounds(name, parameters)
    ]
    return (*bounds, *(part for each in where for part in condition(each, parameters)))


def _check_parameters(id: str, body: Callable[..., Any], parameters: Mapping[str, Domain]) -> None:
    try:
        inspect.signature(body).bind(**parameters)
    except TypeError as error:
        raise ClaimError(
            f"claim {id!r}: the function's arguments and the domains in @claim differ: {error}"
        ) from None
    least = {name: d.least for name, d in parameters.items() if isinstance(d, Size)}
    for name, domain in parameters.items():
        if isinstance(domain, Generic | Variable) and isinstance(domain.count, str):
            try:
                evaluate_count(domain.count, least)
            except ClaimError as error:
                raise ClaimError(f"claim {id!r}, parameter {name}: {error}") from None
