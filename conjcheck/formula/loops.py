"""A recurrence, a running sum or a running product in integers, as the loop that one would write.

Powers and factorials go on from their last values, and fractions are never reduced. The loop is put
together from the tree, out of fixed pieces. None of the claim's text is in it.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from math import gcd, lcm, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, FEW_BITS, BallField, Effort
from conjcheck.formula.tree import (
    Add,
    And,
    Call,
    Compare,
    Divide,
    Divides,
    Multiply,
    Name,
    Negate,
    Node,
    Not,
    Or,
    Piecewise,
    Power,
    Property,
    Scope,
    rational_value,
)

#: From this size on, FLINT's integers are quicker than Python's.
_LARGE_BITS = 512
_LONGEST_RUN, _LONGEST_LAG, _MOST_KEPT_BITS, _BITS_OF_AN_ENTRY = 8192, 16, 2**31, 400
_WORK_FOR_A_RUN, _RUN_OF_SQUARES, _COST_OF_AN_OPERATION = 2e5, 8, 0.04
#: The values of one run are all kept at once.
_BITS_OF_A_RUN = 2**24
#: More than any allowance, and still a float.
_MOST_STEPS = 2**100
_FUNCTIONS = {"gcd": gcd, "lcm": lcm, "Abs": abs, "Min": min, "Max": max}
#: A step of up to this many is taken from the last value, and a longer one from scratch.
_NEAR = 64
#: Below this index the tree does it, so that it confirms what a loop has found where it can.
_LEAST_FOR_A_LOOP = 3000


class NoLoop(Exception):
    """It needs more than the arithmetic of integers. The tree must do it."""


class Stepper:
    """A power, a factorial or a Fibonacci number, at arguments that mostly rise by a little."""

    def __init__(self, kind: str, base: Any = None) -> None:
        self._kind, self._base = kind, base
        self._n, self._value, self._before = 0, fmpz(kind != "fibonacci"), fmpz(1)

    @property
    def bits(self) -> int:
        """The size of its last value."""
        return int(self._value.bit_length())

    def size_at(self, n: int) -> int:
        """In bits, roughly."""
        if self._kind == "power":
            return n * int(self._base).bit_length()
        return n * n.bit_length() if self._kind == "factorial" else n

    def __call__(self, n: Any) -> Any:
        n, last = int(n), self._n
        if n == last + 1 and self._kind != "fibonacci":  # as nearly always, so it is kept short
            self._n, self._value = n, self._value * (self._base or n)
            return self._value
        if n < 0 or (n - last > 1 and self.size_at(n) > 4 * EXACT_BITS):
            raise NoLoop
        is_near = 0 <= n - last <= _NEAR
        if self._kind == "power":
            self._value = (
                self._value * self._base ** (n - last) if is_near else fmpz(self._base) ** n
            )
        elif self._kind == "factorial":
            self._value = self._value * prod(range(last + 1, n + 1)) if is_near else fmpz.fac_ui(n)
        elif is_near:
            for _ in range(n - last):
                self._before, self._value = self._value, self._before + self._value
        else:
            self._value = fmpz.fib_ui(n)
            self._before = fmpz.fib_ui(n + 1) - self._value
        self._n = n
        return self._value


class Recipe(NamedTuple):
    """What a loop computes: its first values, and then each one from the index."""

    first: int
    table: list[Any]
    body: Node
    #: The letter for the index in the body, and by how much the index exceeds it.
    letter: str
    shift: int = 0
    #: For a sum "+", for a product "*", and the conditions on its index.
    join: str | None = None
    tests: Sequence[Node] = ()


class Stepwise(Node):
    """A term of a sequence that a loop may be able to run through."""

    @property
    def sequence(self) -> Any:
        """What it shares with the other terms."""
        return self

    @property
    @abstractmethod
    def index(self) -> Node: ...

    @abstractmethod
    def recipe(self) -> Recipe:
        """Raises `NoLoop` if it has none."""

    def as_a_total(self) -> tuple[str, Sequence[Node]]:
        """For a finite sum or product, the `join` and the `tests` of a recipe."""
        raise NoLoop

    def by_a_loop(self, index: Any, scope: Scope) -> fmpq | None:
        """Its value, if the index is so large that a loop is worth making."""
        n = v.whole(index) if scope.has_balls and scope.field.exact_bits > FEW_BITS else None
        if n is not None and n >= _LEAST_FOR_A_LOOP:
            with suppress(NoLoop):
                loops = scope.lasting.setdefault(Loops, Loops())
                return fmpq(loops.values(self, n, n, scope.field.effort)[0])
        return None


class _Code(NamedTuple):
    """Python for a numerator and a denominator."""

    top: str
    bottom: str = "1"
    #: If the denominator is a power of 2, Python for its exponent.
    twos: str | None = None


class Loop:
    def __init__(self, recipe: Recipe, key: Any, loops: Loops) -> None:
        self._recipe, self._key, self._loops = recipe, key, loops
        self._names: dict[str, Any] = {"earlier": self._earlier, "whole": _whole, "fail": _fail}
        self._steppers: list[Stepper] = []
        self._keeps_all, self._longest_lag = False, 1
        #: How many products of two large numbers a step has, and how many inner sums.
        self._products = self._inner_sums = 0
        letters = {recipe.letter: "n"}
        step = self._integer(recipe.body, letters)
        if recipe.join is not None:
            step = (
                f"(a1 {recipe.join} {step} if {self._truth(And(*recipe.tests), letters)} else a1)"
            )
        self._operations = sum(1 for x in recipe.body.walk() if x.parts) + 1
        lags = [f"a{k}" for k in range(1, self._longest_lag + 1)]
        source = [
            f"def run(table, indices, {', '.join(f'{x}={x}' for x in self._names)}):",
            " append = table.append",
            *(f" {name} = table[-{k}]" for k, name in enumerate(lags, 1)),
            " for n in indices:",
            f"  {', '.join(lags)} = {', '.join([step, *lags[:-1]])}",
            "  append(a1)",
        ]
        exec("\n".join(source), self._names)
        self._restart()

    def _restart(self) -> None:
        self._table, self._start, self._run = list(self._recipe.table), self._recipe.first, 1

    def values(self, low: int, high: int) -> list[Any]:
        """As Python's or FLINT's integers."""
        if low < self._recipe.first:
            raise NoLoop
        if low < self._start:
            self._restart()
        table = self._table
        while (end := self._start + len(table)) <= high:
            # What an earlier call needed is kept a while, as another use may lag behind.
            spent = min(end, 2 * low - high) - self._start - 2 * max(self._run, _LONGEST_LAG)
            if spent > 0 and not self._keeps_all:
                del table[:spent]
                self._start += spent
            self._advance(end, min(self._run, high + 1 - end), high)
        return table[low - self._start : high - self._start + 1]

    def at(self, n: Any) -> Any:
        return self.values(int(n), int(n))[0]

    def _advance(self, end: int, count: int, goal: int) -> None:
        table, effort, before = self._table, self._loops.effort, self._table[-1].bit_length()
        each = self._cost_of_a_step(end)
        if (needed := each * min(goal + 1 - end, _MOST_STEPS)) > effort.left:
            effort.left = -1
            raise v.OutOfEffort(f"it takes more work than the profile allows, {_at_least(needed)}")
        effort.spend(each * count)
        try:
            self._names["run"](
                table, range(end - self._recipe.shift, end - self._recipe.shift + count)
            )
        except (ZeroDivisionError, IndexError):
            raise NoLoop from None
        bits = table[-1].bit_length()
        if bits > _LARGE_BITS:
            table[-_LONGEST_LAG:] = map(fmpz, table[-_LONGEST_LAG:])
        if bits > 4 * EXACT_BITS or len(table) * (bits + _BITS_OF_AN_ENTRY) > _MOST_KEPT_BITS:
            raise v.OutOfEffort("a sequence has grown too large")
        # Values that are multiplied together may double their length at each step.
        may_square = self._products and not self._recipe.body.calls("Mod")
        affordable = 1 + int(min(_WORK_FOR_A_RUN / each, _BITS_OF_A_RUN / (bits + 1)))
        longest = _RUN_OF_SQUARES if may_square else min(_LONGEST_RUN, affordable)
        self._run = min(longest, 2 * self._run) if bits <= 1.5 * before + 16 * count else 1

    def _cost_of_a_step(self, index: int) -> float:
        bits = max([self._table[-1].bit_length(), *(x.bits for x in self._steppers)])
        each = self._operations * (_COST_OF_AN_OPERATION + bits / 150_000)
        each += 0.6 * len(self._steppers) + self._products * (bits / 2500) ** 1.45
        return float(each * max(1, abs(index)) ** self._inner_sums)

    def _earlier(self, index: Any) -> Any:
        if index < self._recipe.first:
            raise IndexError
        return self._table[int(index) - self._recipe.first]

    def _named(self, value: Any) -> str:
        self._names[name := f"c{len(self._names)}"] = value
        return name

    def _integer(self, node: Node, letters: Mapping[str, str]) -> str:
        code = self._written(node, letters)
        return code.top if code.bottom == "1" else f"whole({code.top}, {code.bottom})"

    def _written(self, node: Node, letters: Mapping[str, str]) -> _Code:
        if isinstance(node, Name) and node.label in letters:
            return _Code(letters[node.label])
        if not node.free and (number := rational_value(node, {})) is not None:
            top, bottom = (
                str(x) if abs(x) < 2**60 else self._named(x) for x in (number.p, number.q)
            )
            return _Code(f"({top})", bottom)
        if isinstance(node, Add | Multiply | Divide | Negate):
            self._products += (
                isinstance(node, Multiply | Divide) and sum(map(self._is_large, node.parts)) > 1
            )
            return _combined(node, [self._written(part, letters) for part in node.parts])
        if isinstance(node, Power):
            return self._power(node, letters)
        if isinstance(node, Piecewise):
            cases = (
                f"{self._integer(x, letters)} if {self._truth(y, letters)} else "
                for x, y in node.cases
            )
            return _Code(f"({''.join(cases)}fail())")
        if isinstance(node, Call):
            return self._call(node, letters)
        return self._of_a_sequence(node, letters)

    def _is_large(self, node: Node) -> bool:
        return node.any(lambda x: isinstance(x, Stepwise) or grows_fast(x))

    def _power(self, node: Power, letters: Mapping[str, str]) -> _Code:
        base, exponent = node.parts
        if node.natural_exponent is not None and node.natural_exponent < _NEAR:
            code, count = self._written(base, letters), node.natural_exponent
            self._products += self._is_large(base) and count > 1
            return _Code(
                f"({code.top} ** {count})",
                "1" if code.bottom == "1" else f"({code.bottom} ** {count})",
            )
        number = None if base.free else rational_value(base, {})
        if number is None or number == 0:
            raise NoLoop
        power = self._integer(exponent, letters)
        if number == -1:
            return _Code(f"(-1 if {power} & 1 else 1)")
        top, bottom = (
            "1" if x == 1 else f"{self._stepper('power', int(x))}({power})"
            for x in (number.p, number.q)
        )
        twos = int(number.q).bit_length() - 1
        return _Code(
            top, bottom, f"{twos} * {power}" if number.q == 2**twos and number.p != 1 else None
        )

    def _stepper(self, kind: str, base: Any = None) -> str:
        self._steppers.append(Stepper(kind, base))
        return self._named(self._steppers[-1])

    def _call(self, node: Call, letters: Mapping[str, str]) -> _Code:
        name = node.label.name
        if name in ("floor", "ceiling"):
            top, bottom, twos = self._written(node.parts[0], letters)
            sign = "" if name == "floor" else "-"
            self._products += twos is None and bottom != "1" and self._is_large(node)
            return _Code(f"({sign}({sign}{top} {f'>> ({twos})' if twos else f'// {bottom}'}))")
        parts = [self._integer(part, letters) for part in node.parts]
        if name == "Mod":
            return _Code(f"({parts[0]} % {parts[1]})")
        if name in ("factorial", "fibonacci") and len(parts) == 1:
            return _Code(f"{self._stepper(name)}({parts[0]})")
        if name in _FUNCTIONS and (len(parts) > 1 or name == "Abs"):
            return _Code(f"{self._named(_FUNCTIONS[name])}({', '.join(parts)})")
        if not parts:
            raise NoLoop
        return _Code(f"{self._named(self._loops.function(node))}({', '.join(parts)})")

    def _of_a_sequence(self, node: Node, letters: Mapping[str, str]) -> _Code:
        loops = self._loops
        if node.stands_for is not None:
            return self._written(node.stands_for, letters)
        if not isinstance(node, Stepwise):
            raise NoLoop
        if node.sequence is self._key:
            at = [rational_value(node.parts[0], dict.fromkeys(node.free, fmpq(k))) for k in (0, 1)]
            is_a_shift = node.parts[0].degree(*node.free) == 1 and node.free == (
                self._recipe.letter,
            )
            is_a_shift &= (
                letters.get(self._recipe.letter) == "n"
                and None not in at
                and at[1] == (at[0] or 0) + 1
            )
            lag = v.whole(self._recipe.shift - (at[0] or v.ZERO)) if is_a_shift else None
            if lag is not None and 0 < lag <= min(_LONGEST_LAG, len(self._recipe.table)):
                self._longest_lag = max(self._longest_lag, lag)
                return _Code(f"a{lag}")
            self._keeps_all = True
            return _Code(f"earlier({self._integer(node.parts[0], letters)})")
        with suppress(NoLoop):
            other = loops.of(node)
            other._keeps_all = True
            return _Code(f"{self._named(other.at)}({self._integer(node.index, letters)})")
        return self._inner_total(node, letters)

    def _inner_total(self, node: Stepwise, letters: Mapping[str, str]) -> _Code:
        """A sum or a product whose terms change with the index, as in a convolution."""
        join, tests = node.as_a_total()
        low, high = (self._integer(limit, letters) for limit in node.parts[1:3])
        inner = {**letters, node.label: (name := f"k{len(letters)}{self._inner_sums}")}
        self._inner_sums += 1
        term, test = self._integer(node.parts[0], inner), self._truth(And(*tests), inner)
        total, span = self._named(sum if join == "+" else prod), self._named(_span)
        return _Code(f"{total}({term} for {name} in {span}({low}, {high}) if {test})")

    def _truth(self, node: Node, letters: Mapping[str, str]) -> str:
        if isinstance(node, And | Or):
            parts = [self._truth(part, letters) for part in node.parts]
            return f"({f' {node.word} '.join(parts) or isinstance(node, And)})"
        if isinstance(node, Not):
            return f"(not {self._truth(node.parts[0], letters)})"
        if not isinstance(node, Compare | Divides | Property):
            raise NoLoop
        sides = [self._integer(part, letters) for part in node.parts]
        if isinstance(node, Compare):
            return f"({sides[0]} {'==' if node.relation == '=' else node.relation} {sides[1]})"
        if isinstance(node, Divides):
            return f"({sides[1]} % {sides[0]} == 0)"
        if node.label == "prime":
            return f"{self._named(self._loops.is_prime)}({sides[0]})"
        return f"({sides[0]} % 2 == {int(node.label == 'odd')})"


def grows_fast(node: Node) -> bool:
    """Whether it is a power or a factorial that soon has many digits."""
    if isinstance(node, Power) and node.parts[1].free:
        return node.parts[0].text() not in ("1", "-1")
    return bool(node.free) and node.calls("factorial", "fibonacci", "lucas", "binomial", "catalan")


def _combined(node: Node, codes: list[_Code]) -> _Code:
    def times(*factors: str) -> str:
        kept = [factor for factor in factors if factor != "1"]
        return f"({' * '.join(kept)})" if len(kept) > 1 else next(iter(kept), "1")

    tops, bottoms = [code.top for code in codes], [code.bottom for code in codes]
    if isinstance(node, Negate):
        return _Code(f"(-{tops[0]})", bottoms[0])
    if isinstance(node, Divide):  # a denominator of 0 must not end up in the numerator
        return _Code(
            times(
                tops[0], bottoms[1], "1" if bottoms[1] == "1" else f"({bottoms[1]} != 0 or fail())"
            ),
            times(bottoms[0], tops[1]),
        )
    if isinstance(node, Multiply):
        return _Code(times(*tops), times(*bottoms))
    terms = (times(top, *bottoms[:k], *bottoms[k + 1 :]) for k, top in enumerate(tops))
    return _Code(f"({' + '.join(terms)})", times(*bottoms))


def _whole(top: Any, bottom: Any) -> Any:
    quotient, rest = divmod(top, bottom)
    if rest:
        raise NoLoop
    return quotient


def _span(low: Any, high: Any) -> range:
    if high < low - 1:  # there are two conventions for that
        raise NoLoop
    return range(int(low), int(high) + 1)


def _fail() -> Any:
    raise NoLoop


def _at_least(work: float) -> str:
    return f"{max(1, round(work / 1e6)):,} s at least"


class Loops:
    """Those of one claim."""

    def __init__(self) -> None:
        #: From which the present call pays.
        self.effort = Effort(0)
        self._loops: dict[Any, Loop | None] = {}

    def of(self, node: Stepwise) -> Loop:
        key = node.sequence
        if key not in self._loops:
            self._loops[key] = None  # so that two which use each other get none
            with suppress(NoLoop):
                self._loops[key] = Loop(node.recipe(), key, self)
        if (loop := self._loops[key]) is None:
            raise NoLoop
        return loop

    def values(self, node: Stepwise, low: int, high: int, effort: Effort) -> list[Any]:
        """At these values of its `index`. Once a loop has failed, it is not run again."""
        self.effort, loop = effort, self.of(node)
        try:
            return loop.values(low, high)
        except NoLoop:
            if low >= loop._recipe.first:
                self._loops[node.sequence] = None
            raise

    def function(self, node: Call) -> Callable[..., Any]:
        """Any other function of the table, where its value is an integer."""

        def apply(*arguments: Any) -> Any:
            try:
                value = BallField(64, self.effort).apply(node.label, [*map(fmpq, arguments)])
            except v.OutOfEffort:
                raise
            except (v.Undefined, v.Unresolved):
                raise NoLoop from None
            if type(value) is not fmpq or value.q != 1:
                raise NoLoop
            return value.p

        if getattr(node.label, "rival", None) is not None:
            raise NoLoop
        return apply

    def is_prime(self, n: Any) -> bool:
        if n.bit_length() > 64:
            raise NoLoop
        return bool(n > 1 and fmpz(n).is_prime())
