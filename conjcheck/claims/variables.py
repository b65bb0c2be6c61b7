"""Integer, rational, real and complex parameters, with bounds and other conditions."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import Any

from flint import acb

from conjcheck.arithmetic.number import Constant, exact
from conjcheck.claims.domains import Generic
from conjcheck.claims.size import Count, Size, Sizes, evaluate_count
from conjcheck.errors import ClaimError
from conjcheck.formula.parser import call
from conjcheck.formula.reading import read_part
from conjcheck.formula.syntax import Node, conjuncts, name, number

#: A number, a formula in the other parameters such as "n - 1", or a function of them.
Bound = Any


class Variable:
    """Of the set Z, Q, R or C. Given `count`, a tuple of such values, each within the bounds."""

    def __init__(self, letter: str, count: Count | None = None, **bounds: Bound) -> None:
        self.letter, self.count = letter, count
        self._bounds = {key: bound for key, bound in bounds.items() if bound is not None}

    def length(self, sizes: Sizes) -> int:
        return 1 if self.count is None else evaluate_count(self.count, sizes)

    def bounds(self, own: str, parameters: Mapping[str, object]) -> list[Node]:
        relations = {"least": ">=", "above": ">", "most": "<=", "below": "<", "within": "<"}
        return [
            Node(
                relations[key],
                (
                    call("Abs", name(own)) if key == "within" else name(own),
                    _formula(bound, parameters),
                ),
            )
            for key, bound in self._bounds.items()
        ]


class Integer(Variable):
    """An integer, which the body gets as an int. Both bounds are included."""

    def __init__(
        self, *, least: Bound = None, most: Bound = None, count: Count | None = None
    ) -> None:
        super().__init__("Z", count, least=least, most=most)


class _Ordered(Variable):
    _letter: str

    def __init__(
        self,
        *,
        least: Bound = None,
        most: Bound = None,
        above: Bound = None,
        below: Bound = None,
        count: Count | None = None,
    ) -> None:
        super().__init__(self._letter, count, least=least, most=most, above=above, below=below)


class Rational(_Ordered):
    """A rational number. `least` and `most` are included, and `above` and `below` are not."""

    _letter = "Q"


class Real(_Ordered):
    """A real number. `least` and `most` are included, and `above` and `below` are not."""

    _letter = "R"


class Complex(Variable):
    """A complex number, zero included. Given `within`, one of smaller absolute value."""

    def __init__(self, *, within: Bound = None, count: Count | None = None) -> None:
        super().__init__("C", count, within=within)


def condition(given: Any, parameters: Mapping[str, object]) -> list[Node]:
    if isinstance(given, str):
        return conjuncts(read_part(given, _numeric(parameters), logical=True))
    return [_formula(given, parameters)]


def point_of(given: Mapping[str, Any], parameters: Mapping[str, object]) -> dict[str, Node]:
    """An entry of `at`. Parameters that it leaves out are drawn as usual."""
    for key in given:
        domain = parameters.get(key)
        if not isinstance(domain, Generic | Variable) or domain.count is not None:
            raise ClaimError(f"at gives a value for {key}, which is no single numeric variable")
    return {key: _formula(value, {}) for key, value in given.items()}


def _numeric(parameters: Mapping[str, object]) -> set[str]:
    return {x for x, domain in parameters.items() if isinstance(domain, Size | Generic | Variable)}


def _formula(given: Any, parameters: Mapping[str, object]) -> Node:
    if isinstance(given, str):
        return read_part(given, _numeric(parameters))
    if isinstance(given, Constant) and given.function is not None:
        return Node("call", (), given.function)
    if not callable(given):
        if type(value := given.value if isinstance(given, Constant) else exact(given).raw) is acb:
            raise ClaimError('write an irrational bound as text, such as "sqrt(2)"')
        return number(value)
    names = list(inspect.signature(given).parameters)
    for each in names:
        if each not in _numeric(parameters) or getattr(parameters[each], "count", None) is not None:
            raise ClaimError(
                f"a condition's argument {each} is no single numeric parameter: "
                "call assume(...) in the body for the others"
            )
    whole = [
        getattr(parameters[each], "letter", "Z" if isinstance(parameters[each], Size) else "C")
        == "Z"
        for each in names
    ]
    return Node("python", tuple(map(name, names)), (given, whole))
