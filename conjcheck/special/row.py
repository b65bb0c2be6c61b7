"""A row of the table, which is expanded exactly where it is a short polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.number import Number, polynomial_value
from conjcheck.arithmetic.values import Value

#: Past this degree, Arb's value is quicker than the exact one.
_LARGEST_DEGREE = 200


class Row(Function):
    def expanded(self, field: Any, arguments: Sequence[Value]) -> Value | None:
        needed = self.ball is None
        if self.polynomial is None or not (needed or all(map(v.is_exact, arguments))):
            return None
        degree = max(abs(v.whole(arguments[self.names[x]]) or 0) for x in self.integers.split())
        bits = degree * max(v.height(x) if v.is_exact(x) else 0 for x in arguments)
        if not needed and (degree > _LARGEST_DEGREE or bits > field.exact_bits):
            return None
        field.charge(degree * (10 + bits / 40))
        digits = field.constant_digits  # its own coefficients are no constants of the claim
        value = polynomial_value(self, [Number(field, x) for x in arguments], arguments)
        field.constant_digits = digits
        return None if value is None else value.raw
