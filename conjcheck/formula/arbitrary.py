"""An arbitrary function, as a formula with free coefficients, which the search then varies."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from conjcheck.errors import ClaimError
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.reading import Reading
from conjcheck.formula.tree import Node

#: The sine has a coefficient inside it, so that no arithmetic can prove a claim about the formula.
_FORM = "{0} + {1}*{u} + {2}*{v}^2*{u} + {3}/({u}^2 + 7/3) + sin({4}*{v} + 5/7)"
_COEFFICIENTS = 5
_COEFFICIENT = re.compile(r"c\d_\w+")
_DECLARATIONS = (
    re.compile(
        r"(?P<names>.+?)\s+(?:(?:is|are)\s+)?(?:an?\s+)?"
        r"(?:(?:arbitrary|any|smooth)\s+)*(?P<real>real\s+)?"
        r"(?:arbitrary|smooth|functions?|sequences?)"
    ),
    re.compile(r"(?P<names>[^:]+):\s*(?P<domain>[ZRC])(?:\^\d)?\s*(?:->|→)\s*(?:(?P<real>R)|C)"),
)
MOST_ARGUMENTS = 4


class Declaration(NamedTuple):
    """A condition such as "f, g arbitrary" or "f: R -> R"."""

    names: Sequence[str]
    is_real: bool
    #: The set of its arguments: Z, R or C.
    domain: str


def declaration_in(condition: str) -> Declaration | None:
    for pattern in _DECLARATIONS:
        if match := pattern.fullmatch(condition.strip()):
            names = [x.strip() for x in re.sub(r"\([^()]*\)", "", match["names"]).split(",")]
            if all(re.fullmatch(r"[^\W\d]\w*", name) for name in names):
                domain = match.groupdict().get("domain", "R" if match["real"] else "C")
                return Declaration(names, bool(match["real"]), domain)
    return None


def coefficients_of(name: str) -> list[str]:
    return [f"c{k}_{name}" for k in range(_COEFFICIENTS)]


def is_a_coefficient(variable: str) -> bool:
    return bool(_COEFFICIENT.fullmatch(variable))


def sets_of_arguments(reading: Reading, declared: Sequence[Declaration]) -> list[str]:
    """Return conditions such as "x in R", for the x of g(x) where g takes real numbers."""
    found: list[str] = []
    for each in (x for x in declared if x.domain != "C"):
        for use in _uses([reading.statement], each.names):
            letters = (x for argument in use.parts[:-1] for x in argument.free)
            open_ = (x for x in letters if x in reading.unstated and reading.sets[x] != "Z")
            found += (f"{x} in {each.domain}" for x in open_)
    return list(dict.fromkeys(found))


def refuse_properties(reading: Reading, names: Sequence[str]) -> None:
    """A condition such as g(t) > 0 may be meant for every t, but would be met at one t alone."""
    for name in names:
        restricted = _uses(reading.conditions, [name])
        general = [x for x in restricted if any(argument.free for argument in x.parts[:-1])]
        used = {x.text() for x in _uses([reading.statement], [name])}
        if general and used != {x.text() for x in general}:
            raise ClaimError(
                f"a condition on {general[0].text()} cannot be imposed at every argument: build it "
                f"in with define, as in {name}(t) = exp(h(t)) or h(t) + h(-t) for an arbitrary h"
            )


def _uses(trees: Sequence[Node], names: Sequence[str]) -> list[Abbreviation]:
    return [x for tree in trees for x in tree.find(Abbreviation) if x.label.name in names]


def stand_in(name: str, arity: int, *, decays: bool = False) -> str:
    """The definition of a smooth function that has no symmetry and obeys no simple equation."""
    arguments = [f"t{k}" for k in range(1, arity + 1)]
    # Two unrelated mixtures of the arguments, so that none can be traded for another.
    u = " + ".join(f"{2 * k + 3}*{x}/{3 * k + 4}" for k, x in enumerate(arguments))
    v = " - ".join(f"{k * k + 2}*{x}/{k + 3}" for k, x in enumerate(arguments))
    if arity > 2:
        v += " + " + "*".join(arguments[1:])
    body = _FORM.format(*coefficients_of(name), u=f"({u} + 1/5)", v=f"({v})")
    if decays:
        body = f"({body})*exp(-({' + '.join(f'{x}^2' for x in arguments)})/3)"
    return f"{name}({', '.join(arguments)}) = {body}"
