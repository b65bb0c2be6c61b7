"""The special functions and constants for Python claims, with SymPy's names and conventions.

>>> from conjcheck.functions import binomial, pi, sin
>>> binomial(5, 2), sin(pi / 6)
(10, 1/2)

docs/functions.md lists them all.
"""

from typing import Any

from conjcheck.arithmetic.number import I, Scalar, applied, named_constant
from conjcheck.errors import ClaimError
from conjcheck.special.table import CONSTANT_NAMES, ROWS, row_for

# Aliases can be imported by name. They stay out of *, where they would hide abs, min and max.
__all__ = sorted({rows[0].name for rows in ROWS.values()})


def __getattr__(name: str) -> Any:
    if name not in ROWS:
        raise AttributeError(f"conjcheck.functions has no {name!r}")
    if name in CONSTANT_NAMES:
        return I if name == "I" else named_constant(ROWS[name][0])
    forms = " or ".join(row.signature for row in ROWS[name])

    def function(*arguments: Scalar) -> Scalar:
        if (row := row_for(name, len(arguments))) is None:
            raise ClaimError(f"{name} is written {forms}")
        return applied(row, arguments)

    function.__name__, function.__doc__ = name, forms
    return function


def __dir__() -> list[str]:
    return list(__all__)
