"""What the arithmetics need to know of a special function. The rows are in special/table.py."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False)
class Rival:
    """A second convention in common use. A claim that fails only under ours is not refuted."""

    #: What to tell the author: both readings, and how to write each.
    advice: str
    #: As `Function.exact`. None where the two conventions agree.
    value: Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Function:
    #: With its arguments, as SymPy orders them: "besselj(nu, z)". Brackets mark a list.
    signature: str
    #: On `acb` balls.
    ball: Callable[..., Any] | None = None
    #: Tried first, on values of any kind. None means "use the ball".
    exact: Callable[..., Any] | None = None
    #: In ordinary arithmetic, for every field, where the arguments named in `integers` are ints.
    polynomial: Callable[..., Any] | None = None
    integers: str = ""
    #: The set that each argument must lie in, Z, Q, R or C. The last letter is for all the rest.
    sets: str = "C"
    #: The least value of its first argument.
    least: int | None = None
    #: Whether people mean integers for its arguments, although it has a value elsewhere.
    counts: bool = False
    rival: Rival | None = None
    #: Whether exact arguments are a pole, or lie outside the definition.
    undefined: Callable[..., Any] | None = None
    #: Whether it is analytic, poles apart, on balls. None if that is not known.
    analytic: Callable[..., Any] | None = None
    #: Its limits as its only or last argument tends to oo and to -oo.
    limits: tuple[Any, Any] = (None, None)
    #: log2 of the largest argument that is not too slow.
    largest: int = 16
    #: Roughly the microseconds that a value takes at 256 bits.
    cost: int = 10
    #: Whether it takes steps, so that a series in it has no expansion to extrapolate.
    stepped: bool = False
    aliases: tuple[str, ...] = ()
    #: With #1, #2, … for the arguments.
    latex: str | None = None
    names: Mapping[str, int] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        listed = self.signature.partition("(")[2].rstrip(")").split(", ")
        object.__setattr__(self, "names", {name: k for k, name in enumerate(listed) if name})

    @property
    def name(self) -> str:
        return self.signature.partition("(")[0]

    def takes(self, count: int) -> bool:
        return count >= 1 if "..." in self.names else count == len(self.names)

    def expanded(self, field: Any, arguments: Sequence[Any]) -> Any:
        """Its value as a polynomial, in a field of balls. None where `ball` is to be used."""
        return None

    def set_at(self, index: int) -> str:
        return self.sets[min(index, len(self.sets) - 1)]

    def takes_list_at(self, index: int) -> bool:
        return any(k == index and name.startswith("[") for name, k in self.names.items())
