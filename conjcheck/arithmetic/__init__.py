"""The arithmetics. To add one, write a module with an `Arithmetic` and give it a row here."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from conjcheck.arithmetic.protocol import Arithmetic


class Row(NamedTuple):
    #: Named and not imported, since SymPy alone takes a noticeable time to load.
    #: Empty for one that works on a formula's tree, which the engine does itself.
    implementation: str
    #: The largest size tried in the profiles quick, default and thorough.
    reach: tuple[int, int, int]
    #: Whether the other profiles leave it out, unless it is asked for.
    only_thorough: bool = False


ARITHMETICS = {
    "mpmath": Row("floating:MpmathArithmetic", (4, 8, 10)),
    "sympy": Row("sympy_polynomials:SympyArithmetic", (3, 4, 5)),
    "rational": Row("rational:RationalArithmetic", (4, 8, 10)),
    "modular": Row("modular:ModularArithmetic", (5, 8, 12)),
    "ball": Row("ball:BallArithmetic", (4, 8, 10)),
    "flint": Row("flint_polynomials:FlintArithmetic", (4, 6, 6), only_thorough=True),
    "series": Row("", (3, 4, 5)),
}


def load_arithmetic(name: str) -> type[Arithmetic]:
    module, _, attribute = ARITHMETICS[name].implementation.partition(":")
    found: type[Arithmetic] = getattr(import_module(f"{__name__}.{module}"), attribute)
    return found
