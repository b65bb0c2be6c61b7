"""Values as text for a witness: whole, and the same in every process."""

import re
from collections.abc import Mapping, Set
from fractions import Fraction

from conjcheck.arithmetic.number import Number, exact

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def describe(value: object) -> str:
    if isinstance(value, str | bool):
        return str(value)
    if isinstance(value, int | Fraction | Number):
        number = exact(value)
        return str(number.field.text(number.raw))  # repr() would count as the claim's own look
    if isinstance(value, tuple | list):
        return f"({', '.join(map(describe, value))})"
    if isinstance(value, Set):
        return f"{{{', '.join(sorted(map(describe, value)))}}}"
    if isinstance(value, Mapping):
        pairs = sorted(f"{describe(key)}: {describe(entry)}" for key, entry in value.items())
        return f"{{{', '.join(pairs)}}}"
    return _ADDRESS.sub("", str(value))
