"""A claim, and the decorator that registers one."""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from types import FrameType, ModuleType
from typing import Any, TypeVar

from conjcheck.claims.domains import Discrete, Generic
from conjcheck.claims.size import Size, evaluate_count
from conjcheck.errors import ClaimError

_REGISTER = "__conjcheck_claims__"
_ID = re.compile(r"\w[\w.:+-]*")
_TEXT_OPTIONS = ("kind", "source", "statement", "expect", "corrects")
_LIST_OPTIONS = ("labels", "uses", "notes")

Domain = Size | Generic | Discrete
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

    def having(self, kind: type[Kind]) -> dict[str, Kind]:
        return {name: d for name, d in self.parameters.items() if isinstance(d, kind)}

    @property
    def sizes(self) -> dict[str, Size]:
        return self.having(Size)

    @property
    def generics(self) -> dict[str, Generic]:
        return self.having(Generic)

    @property
    def discretes(self) -> dict[str, Discrete]:
        return {name: d for name, d in self.parameters.items() if isinstance(d, Discrete)}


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
    """
    if not isinstance(id, str):
        raise ClaimError('a claim needs an id: write @claim("my-lemma", ...)')
    if not _ID.fullmatch(id):
        raise ClaimError(f"the id {id!r} may hold only letters, digits and . - _ : +")
    parameters = {name: value for name, value in keywords.items() if isinstance(value, Domain)}
    options = dict(
        _option(id, name, value) for name, value in keywords.items() if name not in parameters
    )

    def register(body: Body) -> Body:
        _check_parameters(id, body, parameters)
        title = " ".join((inspect.getdoc(body) or "").split("\n\n")[0].split())
        caller = sys._getframe(1)
        place = (caller.f_code.co_filename, caller.f_lineno)
        _register(caller, Claim(id, body, parameters, title, *place, **options))
        return body

    return register


def declarations_of(module: ModuleType) -> list[Claim | NotCheckable]:
    return list(vars(module).get(_REGISTER, ()))


def _register(frame: FrameType, declaration: Claim | NotCheckable) -> None:
    """With the module being imported, which owns even a claim that a helper makes."""
    while frame.f_code.co_name != "<module>" and frame.f_back is not None:
        frame = frame.f_back
    frame.f_globals.setdefault(_REGISTER, []).append(declaration)


def _option(id: str, keyword: str, value: Any) -> tuple[str, Any]:
    name = keyword.removesuffix("_")
    if isinstance(value, type) and issubclass(value, Domain):
        raise ClaimError(f"claim {id!r}: write {keyword}={value.__name__}(...), with brackets")
    if name in _LIST_OPTIONS:
        several = isinstance(value, Iterable) and not isinstance(value, str)
        entries = tuple(value) if several else (value,)
        if not all(isinstance(entry, str) for entry in entries):
            raise ClaimError(f"claim {id!r}: {keyword} takes a string or a list of strings")
        return name, entries
    if name not in _TEXT_OPTIONS:
        close = get_close_matches(name, _TEXT_OPTIONS + _LIST_OPTIONS, n=1)
        advice = (
            f"did you mean {close[0]!r}?"
            if close
            else f"a parameter needs a domain, such as {keyword}=Generic()"
        )
        raise ClaimError(f"claim {id!r}: unknown option {keyword!r}; {advice}")
    if not isinstance(value, str):
        raise ClaimError(f"claim {id!r}: {keyword} takes a string, not {type(value).__name__}")
    if name == "expect" and value not in ("holds", "refuted"):
        raise ClaimError(f"claim {id!r}: expect is 'holds' or 'refuted', not {value!r}")
    return name, value


def _check_parameters(id: str, body: Callable[..., Any], parameters: Mapping[str, Domain]) -> None:
    try:
        inspect.signature(body).bind(**parameters)
    except TypeError as error:
        raise ClaimError(
            f"claim {id!r}: the function's arguments and the domains in @claim differ: {error}"
        ) from None
    least = {name: d.least for name, d in parameters.items() if isinstance(d, Size)}
    for name, domain in parameters.items():
        if isinstance(domain, Generic) and isinstance(domain.count, str):
            try:
                evaluate_count(domain.count, least)
            except ClaimError as error:
                raise ClaimError(f"claim {id!r}, parameter {name}: {error}") from None
