"""Numbers, the four operations, powers, and the functions of the table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from flint import acb, ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, FEW_BITS, BallField, Effort
from conjcheck.arithmetic.values import Value
from conjcheck.formula.tree.node import Binder, Demand, Level, Name, Node
from conjcheck.formula.tree.scope import RESIDUE, Scope
from conjcheck.special.exact_values import logarithm_to_base
from conjcheck.special.table import row_for

_EFFORT_FOR_PLAIN_ARITHMETIC = 10_000


class Numeral(Node):
    """Its label is an exact value."""

    def __init__(self, value: Value) -> None:
        super().__init__(label=value)

    def compute(self, scope: Scope) -> Any:
        return scope.calculator.number(self.label)

    at = compute

    def as_text(self) -> str:
        return v.text(self.label)

    def as_latex(self) -> str:
        return re.sub(r"^(\d+)/(\d+)$", r"\\frac{\1}{\2}", self.as_text())

    def text_level(self) -> Level:
        shown = self.as_text()
        if re.search("[+-]", shown):
            return Level.SUM
        return Level.PRODUCT if re.search("[*/]", shown) else Level.ATOM


class Add(Node):
    level = Level.SUM

    def compute(self, scope: Scope) -> Any:
        return scope.calculator.total([part.at(scope) for part in self.parts])

    def as_text(self) -> str:
        first, *later = self.parts
        return first.text(Level.SUM) + "".join(
            f" - {x.parts[0].text(Level.PRODUCT)}"
            if isinstance(x, Negate)
            else f" + {x.text(Level.PRODUCT)}"
            for x in later
        )

    def as_latex(self) -> str:
        first, *later = self.parts
        return first.latex(Level.SUM) + "".join(
            f" - {last_factor_latex(x.parts[0])}"
            if isinstance(x, Negate)
            else f" + {x.latex(Level.SUM)}"
            for x in later
        )

    def degree_from(self, variables: Sequence[str]) -> int | None:
        degrees = _degrees(self.parts, variables)
        return None if degrees is None else max(degrees)


class Negate(Node):
    level = Level.SUM

    def compute(self, scope: Scope) -> Any:
        return scope.calculator.negative(self.parts[0].at(scope))

    def as_text(self) -> str:
        return f"-{self.parts[0].text(Level.PRODUCT)}"

    def as_latex(self) -> str:
        return f"-{last_factor_latex(self.parts[0])}"

    def degree_from(self, variables: Sequence[str]) -> int | None:
        return self.parts[0].degree(*variables)


#: Side by side, these would read as one numeral, a mixed number, or an argument.
_NEEDS_A_DOT = re.compile(r"\d|\\frac\{\d|\\left\(-")


class Multiply(Node):
    level = Level.PRODUCT

    def compute(self, scope: Scope) -> Any:
        return scope.calculator.product([part.at(scope) for part in self.parts])

    def as_text(self) -> str:
        return _joined("*", self.parts)

    def as_latex(self) -> str:
        *others, last = self.parts
        first, *later = [*(x.latex(Level.PRODUCT) for x in others), last_factor_latex(last)]
        return first + "".join(
            (r" \cdot " if _NEEDS_A_DOT.match(x) else r" \, ") + x for x in later
        )

    def degree_from(self, variables: Sequence[str]) -> int | None:
        degrees = _degrees(self.parts, variables)
        return None if degrees is None else sum(degrees)


class Divide(Node):
    level = Level.PRODUCT

    def compute(self, scope: Scope) -> Any:
        if self.parts[1].calls("log") and (exact := self._of_logarithms(scope)) is not None:
            return exact
        try:
            divisor = self.parts[1].at(scope)
        except v.Meaningless as error:
            # Many take the reciprocal of a pole to be 0.
            raise error if isinstance(error, v.Divergent) else v.Undefined(str(error)) from None
        return scope.calculator.quotient(self.parts[0].at(scope), divisor)

    def _of_logarithms(self, scope: Scope) -> Value | None:
        """c·log(a)/log(b), if a is a rational power of b. No ball could show that it is exact."""
        top, bottom = self.parts
        *others, last = top.parts if isinstance(top, Multiply) else [top]
        is_natural = last.calls("log") and len(last.parts) == len(bottom.parts) == 1
        if not is_natural or not scope.has_balls:
            return None
        ratio = logarithm_to_base(scope.field, last.parts[0].at(scope), bottom.parts[0].at(scope))
        if ratio is None:
            return None
        return scope.calculator.product([ratio, *(x.at(scope) for x in others)])

    def as_text(self) -> str:
        return _joined("/", self.parts)

    def as_latex(self) -> str:
        return r"\frac{{{}}}{{{}}}".format(*(part.latex() for part in self.parts))

    def degree_from(self, variables: Sequence[str]) -> int | None:
        return self.parts[0].degree(*variables) if self.parts[1].degree(*variables) == 0 else None


class Power(Node):
    level = Level.POWER

    @property
    def natural_exponent(self) -> int | None:
        """If it is written as a plain number, 0 or more."""
        exponent = self.parts[1]
        found = v.whole(exponent.label) if isinstance(exponent, Numeral) else None
        return None if found is None or found < 0 else found

    def compute(self, scope: Scope) -> Any:
        base, exponent = self.parts[0].at(scope), self.parts[1].at(scope)
        if scope.analytic_in in self.parts[0].free and v.whole(exponent) is None:
            z = v.ball(base)
            if z.imag.contains(0) and not z.real > 0:
                raise v.Imprecise("a branch cut is near")
        return scope.calculator.power(base, exponent)

    def as_text(self) -> str:
        return "^".join(part.text(Level.ATOM) for part in self.parts)

    def as_latex(self) -> str:
        base, exponent = self.parts
        written = base.latex(Level.ATOM)
        is_raised = isinstance(base, Call) and "^" in (base.label.latex or "")
        return (
            rf"\left({written}\right)" if is_raised else f"{{{written}}}"
        ) + f"^{{{exponent.latex()}}}"

    def degree_from(self, variables: Sequence[str]) -> int | None:
        base, exponent = self.parts[0].degree(*variables), self.natural_exponent
        return None if base is None or exponent is None else base * exponent


class Listing(Node):
    """Several values in brackets, such as the parameters of `hyper`."""

    def compute(self, scope: Scope) -> list[Any]:
        return [part.at(scope) for part in self.parts]

    def as_text(self) -> str:
        return f"[{', '.join(part.text() for part in self.parts)}]"

    def as_latex(self) -> str:
        return ", ".join(part.latex() for part in self.parts)


class Call(Node):
    """Its label is a row of the table. A constant is a call with no arguments."""

    def __reduce__(self) -> tuple[Any, ...]:
        return call, (self.label.name, *self.parts)  # a row holds lambdas

    def calls(self, *functions: str) -> bool:
        return self.label.name in functions

    @property
    def is_stepped(self) -> bool:
        return bool(self.label.stepped)

    def demand(self, index: int) -> Demand | None:
        letter = self.label.set_at(index)
        return None if letter == "C" else Demand(letter, f"in an argument of {self.label.name}")

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        if self.label.least is not None:
            yield Numeral(fmpq(self.label.least)), self.parts[0], f"as {self.label.name} needs"

    def compute(self, scope: Scope) -> Any:
        row = self.label
        if not scope.has_balls or scope.is_formal(self):
            return scope.calculator.apply(row, [part.at(scope) for part in self.parts])
        if row.stepped and scope.field.exact_bits == FEW_BITS:
            with scope.field.working_at(ctx.prec, EXACT_BITS):
                return self.compute(scope)
        arguments = [part.at(scope) for part in self.parts]
        if scope.analytic_in in self.free:
            balls = [[*map(v.ball, a)] if isinstance(a, list) else v.ball(a) for a in arguments]
            if row.analytic is None or not row.analytic(*balls):
                raise v.Imprecise("a branch cut is near")
        value = scope.calculator.apply(row, arguments)
        if row.rival is not None:
            other = row.rival.value(scope.field, *arguments)
            if other is not None and scope.conventions.follows(row.rival.advice):
                return other
        if self.calls("Mod") and (residue := self._residue(scope, *arguments)) is not None:
            return residue if scope.conventions.follows(RESIDUE) else value
        return value

    def _residue(self, scope: Scope, a: Value, modulus: Value) -> Value | None:
        """Of a fraction that is made of integers, and whose denominator is prime to the modulus."""
        m = v.whole(modulus) or 0
        if m < 2 or any(x not in scope.integers for x in self.free):
            return None
        rows = (x.label for x in self.find(Call))
        if type(a) is acb and all(x.counts or x.sets == "Z" or x.polynomial for x in rows):
            raise v.Unresolved("a remainder needs an exact value, and this one is too large")
        if type(a) is not fmpq or a.q == 1 or a.q.gcd(m) != 1:
            return None
        return fmpq(a.p * pow(int(a.q), -1, m) % m)

    def as_text(self) -> str:
        arguments = ", ".join(part.text() for part in self.parts)
        return f"{self.label.name}({arguments})" if self.parts else str(self.label.name)

    def as_latex(self) -> str:
        if self.calls("factorial", "factorial2"):
            return self.parts[0].latex(Level.ATOM) + ("!" if self.calls("factorial") else "!!")
        texts = [part.latex() for part in self.parts]
        if self.label.latex:
            return re.sub(r"#(\d)", lambda match: texts[int(match[1]) - 1], self.label.latex)
        function: str = self.label.name.replace("_", r"\_")
        return rf"\operatorname{{{function}}}\left({', '.join(texts)}\right)"


PLAIN = Numeral | Name | Add | Negate | Multiply | Divide | Power


def call(function: str, *arguments: Node) -> Call:
    return Call(*arguments, label=row_for(function, len(arguments)))


def difference(left: Node, right: Node) -> Add:
    return Add(left, Negate(right))


def rational_value(node: Node, values: Mapping[str, fmpq]) -> fmpq | None:
    """Of plain arithmetic, with 1 for any variable that has no value. None for anything else."""
    if not all(isinstance(part, PLAIN) for part in node.walk()):
        return None
    field = BallField(64, Effort(_EFFORT_FOR_PLAIN_ARITHMETIC))
    with suppress(v.Undefined, v.Unresolved):
        value = node.at(Scope.in_balls(field, {x: values.get(x, v.UNIT) for x in node.free}))
        return value if isinstance(value, fmpq) else None
    return None


def slope(node: Node, variable: str) -> fmpq | None:
    """Of plain arithmetic that is linear in a variable, where the others are 1."""
    if node.degree(variable) != 1:
        return None
    start, end = (rational_value(node, {variable: fmpq(k)}) for k in (0, 1))
    return None if start is None or end is None else end - start


def last_factor_latex(node: Node) -> str:
    """A sum or an integral needs no brackets where nothing follows it in its term."""
    return node.latex(Level.SUM if isinstance(node, Binder) else Level.PRODUCT)


def _joined(sign: str, parts: Sequence[Node]) -> str:
    first = parts[0].text(Level.SUM if isinstance(parts[0], Negate) else Level.PRODUCT)
    return sign.join([first, *(part.text(Level.POWER) for part in parts[1:])])


def _degrees(parts: Sequence[Node], variables: Sequence[str]) -> list[int] | None:
    found = [degree for part in parts if (degree := part.degree(*variables)) is not None]
    return found if len(found) == len(parts) else None
