"""Integer, rational, real and complex parameters, with bounds and other conditions."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from flint import acb

from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE
from conjcheck.arithmetic.number import Constant, exact
from conjcheck.claims.domains import Discrete, Generic
from conjcheck.claims.size import Count, Size, Sizes, evaluate_count
from conjcheck.errors import ClaimError
from conjcheck.formula.plain.parser import bare_names
from conjcheck.formula.plain.reader import read_part
from conjcheck.formula.tree import (
    Call,
    Compare,
    FieldCalculator,
    Logical,
    Name,
    Node,
    Numeral,
    Property,
    PythonBound,
    PythonCall,
    Scope,
    call,
    conjuncts,
)

#: A number, a formula in the other parameters such as "n - 1", or a function of them.
Bound = Any


class Variable:
    """Of the set Z, Q, R or C. Given `count`, a tuple of such values, each within the bounds."""

    def __init__(self, letter: str, count: Count | None = None, **bounds: Bound) -> None:
        self.letter, self.count = letter, count
        self._bounds = {key: bound for key, bound in bounds.items() if bound is not None}

    def length(self, sizes: Sizes) -> int:
        return 1 if self.count is None else evaluate_count(self.count, sizes)

    def as_an_argument(self, values: Any, sizes: Sizes) -> Any:
        """What the body gets for its value, or for the tuple of them."""
        return values

    def bounds(self, own: str, parameters: Mapping[str, object]) -> list[Logical]:
        relations = {"least": ">=", "above": ">", "most": "<=", "below": "<", "within": "<"}
        return [
            Compare(
                call("Abs", Name(own)) if key == "within" else Name(own),
                _formula(bound, parameters),
                label=relations[key],
            )
            for key, bound in self._bounds.items()
        ]


class Integer(Variable):
    """An integer, which the body gets as an int. Both bounds are included.

    >>> from conjcheck import Integer, check, claim, less_than
    >>> @claim("squares-lose", n=Integer(least=3, most=100))
    ... def mine(n):
    ...     yield less_than(n**2, 2**n)
    >>> check(mine).witness["inputs"]
    {'n': '3'}
    """

    def __init__(
        self, *, least: Bound = None, most: Bound = None, count: Count | None = None
    ) -> None:
        super().__init__("Z", count, least=least, most=most)


class Prime(Integer):
    """A prime, which the body gets as an int. Both bounds are included.

    >>> from conjcheck import Prime, check, claim, congruent
    >>> @claim("fermat", p=Prime(least=3, most=100))
    ... def mine(p):
    ...     yield congruent(2 ** (p - 1), 1, p)
    >>> check(mine).verdict
    'proved'
    """

    def bounds(self, own: str, parameters: Mapping[str, object]) -> list[Logical]:
        return [*super().bounds(own, parameters), Property(Name(own), label="prime")]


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
    """A rational number. `least` and `most` are included, and `above` and `below` are not.

    >>> from conjcheck import Rational, check, claim, less_than
    >>> @claim("squares-grow", x=Rational(above=0, below=1))
    ... def mine(x):
    ...     yield less_than(x, x**2)
    >>> check(mine).witness["inputs"]
    {'x': '1/2'}
    """

    _letter = "Q"


class Real(_Ordered):
    """A real number. `least` and `most` are included, and `above` and `below` are not.

    >>> from conjcheck import Real, at_most, check, claim
    >>> @claim("below-the-diagonal", x=Real(least=0, most=1))
    ... def mine(x):
    ...     yield at_most(x**2, x)
    >>> check(mine).verdict
    'passed'
    """

    _letter = "R"


class Complex(Variable):
    """A complex number, zero included. Given `within`, one of smaller absolute value.

    >>> from conjcheck import Complex, check, claim, less_than
    >>> @claim("stays-in-the-disc", z=Complex(within=1))
    ... def mine(z):
    ...     yield less_than(abs(z**2), 1)
    >>> check(mine).verdict
    'passed'
    """

    def __init__(self, *, within: Bound = None, count: Count | None = None) -> None:
        super().__init__("C", count, within=within)


def condition(given: Any, parameters: Mapping[str, object]) -> list[Logical]:
    if isinstance(given, str):
        return conjuncts(read_part(given, _numeric(parameters), logical=True))
    return conjuncts(_call(PythonCall, given, parameters))


def case_condition(
    given: Any, parameters: Mapping[str, object]
) -> Callable[[Mapping[str, Any]], bool] | None:
    """If a condition names a discrete parameter, it is tested case by case, as `assume` is."""
    is_text = isinstance(given, str)
    names = bare_names(given) if is_text else inspect.signature(given).parameters.keys()
    if not any(isinstance(parameters.get(x), Discrete) for x in names):
        return None
    if not is_text:
        if unknown := names - parameters.keys():
            raise ClaimError(f"a condition's argument {min(unknown)} is no parameter")
        return lambda arguments: bool(given(*(arguments[x] for x in names)))
    test: Any = read_part(given, parameters.keys(), logical=True)

    def holds(arguments: Mapping[str, Any]) -> bool:
        numbers = {x: exact(arguments[x]) for x in test.free}
        if isinstance(field := ACTIVE.get(), BallField):
            return bool(test.is_true(Scope.in_balls(field, {x: y.raw for x, y in numbers.items()})))
        return bool(test.is_true(Scope(FieldCalculator(), numbers)))

    return holds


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
        return Call(label=given.function)
    if not callable(given):
        if type(value := given.value if isinstance(given, Constant) else exact(given).raw) is acb:
            raise ClaimError('write an irrational bound as text, such as "sqrt(2)"')
        return Numeral(value)
    return _call(PythonBound, given, parameters)


def _call(kind: type[PythonCall], given: Any, parameters: Mapping[str, object]) -> Node:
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
    return kind(*map(Name, names), label=(given, whole))
