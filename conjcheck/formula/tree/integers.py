"""What is said of integers: congruences, divisibility, primality and parity."""

from __future__ import annotations

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.formula.tree.logic import Failure, Logical, Not
from conjcheck.formula.tree.node import Demand, Level
from conjcheck.formula.tree.operations import Power
from conjcheck.formula.tree.scope import Scope
from conjcheck.relations.congruences import Congruence
from conjcheck.special.exact_values import integer
from conjcheck.special.table import ROWS

PROPERTIES = ("prime", "odd", "even")


class Congruent(Logical):
    """Two sides, and the modulus."""

    def demand(self, index: int) -> Demand:
        return Demand("Z", "in a congruence")

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        found = Congruence.of(*self.sides(scope))
        if negated and not found.holds() and found.shared_factor != 1:
            raise v.Undefined(
                f"a denominator shares the factor {found.shared_factor} with the modulus"
            )
        if found.holds() == negated:
            context = {} if negated or sure else found.shortfall()
            return Failure(Not(self) if negated else self, found.left, found.right, context)
        if not sure and not negated:  # it is asserted, and no mere test
            modulus = self.parts[2]
            base = modulus.parts[0] if isinstance(modulus, Power) else modulus
            is_fixed = not isinstance(modulus, Power) or not modulus.parts[1].free
            name = base.text(Level.ATOM) if is_fixed else None
            if base.free and v.whole(value := base.at(scope)) is not None:
                scope.field.surpluses.append(found.surplus(value, name))
            else:
                scope.field.surpluses.append(found.surplus())
        return None

    def as_text(self) -> str:
        return "{} ≡ {} (mod {})".format(*(part.text() for part in self.parts))

    def as_latex(self) -> str:
        return r"{} \equiv {} \pmod{{{}}}".format(*(part.latex() for part in self.parts))


class Divides(Logical):
    def demand(self, index: int) -> Demand:
        return Demand("Z", "in a divisibility")

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        divisor, multiple = sides = self.sides(scope)
        if type(multiple) is fmpq and multiple.q != 1 and v.whole(divisor):
            raise v.Undefined(
                f"{v.text(multiple)[:40]} is no integer: for a fraction, write d | numer(x) or "
                "x ≡ 0 (mod d)"
            )
        found = Congruence(fmpq(integer(multiple)), v.ZERO, abs(fmpq(integer(divisor)).p))
        if found.holds() != negated:
            return None
        context = {} if negated or sure else found.shortfall()
        return Failure(Not(self) if negated else self, sides[0], sides[1], context)

    def as_text(self) -> str:
        return " | ".join(part.text(Level.SUM) for part in self.parts)

    def as_latex(self) -> str:
        return r" \mid ".join(part.latex(Level.SUM) for part in self.parts)


class Property(Logical):
    """Its label is one of `PROPERTIES`."""

    def calls(self, *functions: str) -> bool:
        return self.label == "prime" and "isprime" in functions

    def demand(self, index: int) -> Demand:
        return Demand("Z", f"said to be {self.label}")

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        (value,) = self.sides(scope)
        if type(value) is acb and value.contains_integer():
            raise v.Unresolved(
                "an integer is needed exactly, and this one is too large or not exact"
            )
        if (n := v.whole(value)) is None:
            holds = False
        elif self.label == "prime":
            holds = scope.field.apply(ROWS["isprime"][0], [value]) == 1
        else:
            holds = n % 2 == (self.label == "odd")
        return None if holds != negated else Failure(self, value, f"{'not ' * negated}{self.label}")

    def as_text(self) -> str:
        return f"{self.parts[0].text(Level.SUM)} {self.label}"

    def as_latex(self) -> str:
        return rf"{self.parts[0].latex(Level.SUM)} \text{{ {self.label}}}"
