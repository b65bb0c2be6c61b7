"""What an arithmetic must be able to do with its raw values."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any, NamedTuple

from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.gaussian import Exact, exact_text, reciprocal
from conjcheck.arithmetic.values import Unsupported

_MOST_IMAGES = 4096


class Foreign(NamedTuple):
    """A step of an evaluation that is not known to be exact."""

    #: As in "the float 0.5 takes part at mine.py:7".
    what: str
    #: If it may well have changed the outcome: what to write instead.
    advice: str | None = None


class Surplus(NamedTuple):
    """Of a congruence that holds."""

    #: By how many factors of its base the modulus could be larger.
    factors: float
    #: That larger modulus, such as p^3, where the base has a name.
    modulus: str | None
    #: Whether a denominator shares a factor with the modulus, though their difference's does not.
    is_improper: bool


class Field(ABC):
    """The numbers of one evaluation: one point, one precision, one prime.

    Claims never see a field. They see `Number`s, which pass each operation on to it.
    """

    def __init__(self) -> None:
        # Attributes and not methods, so that values with their own operators cost no extra call.
        self.add: Callable[[Any, Any], Any] = operator.add
        self.subtract: Callable[[Any, Any], Any] = operator.sub
        self.multiply: Callable[[Any, Any], Any] = operator.mul
        self.negate: Callable[[Any], Any] = operator.neg
        #: Whether the claim's own code looked at a value, and so may act otherwise elsewhere.
        self.branched = False
        #: Whether it asked for a value's type, which for an integer depends on the arithmetic.
        self.typed = False
        self.foreign: Foreign | None = None
        self.surpluses: list[Surplus] = []
        self._images: dict[int, tuple[Exact, Any]] = {}

    def note(self, foreign: Foreign) -> None:
        if self.foreign is None or (foreign.advice and not self.foreign.advice):
            self.foreign = foreign

    def image(self, value: Exact) -> Any:
        """As `constant`, for one that is used again and again, as a matrix's entry is."""
        if (known := self._images.get(id(value))) is None:
            if len(self._images) > _MOST_IMAGES:
                self._images.clear()
            known = self._images[id(value)] = (value, self.constant(value))
        return known[1]

    def test_zero(self, value: Any) -> bool:
        """A zero test by the claim's own code, which may then go either way."""
        self.branched = True
        return self.is_zero(value)

    def steer_by(self, value: Any) -> Any:
        """1/value, for a computation that would go another way, and not fail, if it were zero."""
        return self.invert(value)

    @abstractmethod
    def constant(self, value: Exact) -> Any:
        """The image of an exact value."""

    @abstractmethod
    def invert(self, value: Any) -> Any:
        """1/value. Raises `ZeroDivisionError` at zero."""

    @abstractmethod
    def is_zero(self, value: Any) -> bool: ...

    @abstractmethod
    def text(self, value: Any) -> str: ...

    def agree(self, left: Any, right: Any) -> bool:
        """Compare the two sides of a relation."""
        return self.is_zero(self.subtract(left, right))

    def divide(self, left: Any, right: Any) -> Any:
        return self.multiply(left, self.invert(right))

    def apply(self, function: Function, arguments: Sequence[Any]) -> Any:
        """A special function, where it is no polynomial."""
        raise Unsupported(f"it has no {function.name}")

    def sign(self, value: Any) -> int:
        raise Unsupported("it cannot order its numbers")


class RationalField(Field):
    """Gaussian rationals."""

    def constant(self, value: Exact) -> Exact:
        return value

    def invert(self, value: Exact) -> Exact:
        return reciprocal(value)

    def is_zero(self, value: Exact) -> bool:
        return not value

    def text(self, value: Exact) -> str:
        return exact_text(value)


#: Numbers that depend on no parameter, such as `I`. They mix with those of every field.
CONSTANTS = RationalField()

#: The field of the evaluation under way, for values such as sin(1) that belong to none yet.
ACTIVE: ContextVar[Field | None] = ContextVar("active", default=None)
