"""A formula at a batch of integer points.

Each answer is certain, or its point is marked as unsure and goes to the judge. A part that has no
rule here is evaluated by the tree, one point at a time.
"""

from __future__ import annotations

import operator
from array import array
from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from math import gcd, lcm
from typing import Any

import numpy as np
from flint import fmpq, fmpq_poly, fmpz

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, BallField, Effort
from conjcheck.arithmetic.field import ACTIVE
from conjcheck.formula.calculus.sums import Repeated, Sum
from conjcheck.formula.definitions import Abbreviation, Recurrence
from conjcheck.formula.loops import Loops, NoLoop, Stepper, Stepwise, grows_fast
from conjcheck.formula.objects.predicates import IntegerPredicate
from conjcheck.formula.objects.quantifiers import Quantified
from conjcheck.formula.tree import (
    PLAIN,
    Add,
    And,
    BallCalculator,
    Call,
    Compare,
    Congruent,
    Conventions,
    Divide,
    Divides,
    Equivalent,
    Implies,
    Member,
    Multiply,
    Name,
    Negate,
    Node,
    Not,
    Numeral,
    Or,
    Piecewise,
    Power,
    Property,
    Scope,
    call,
    difference,
)
from conjcheck.search.cheap import examples, floats, sieves, totals
from conjcheck.search.cheap.floats import Array, Enclosure
from conjcheck.search.cheap.integers import (
    LIMIT,
    Wide,
    as_modulus,
    bits,
    has_fractions,
    is_small,
    mapped,
    narrowed,
    objects,
    power_modulo,
    product_modulo,
    top,
)

_SIGNS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ELEMENTARY = (*floats.MONOTONE, *floats.GENTLE)
# Roughly the microseconds for one entry.
_IN_64_BITS, _ON_AN_OBJECT, _ON_A_FRACTION, _IN_THE_TREE = 0.004, 0.12, 0.7, 4
_FOR_A_CALL_OF_NUMPY = 6
_PRECISION = 128
_MOST_REMEMBERED = 1_500_000
_BITS_FOR_STEPS, _MOST_BITS_AT_ONCE = 2000, 2**32


class _Inexact(Exception):
    """A value is no fraction."""


class Workshop:
    """What the batches of one scan share."""

    def __init__(self, effort: Effort, integers: set[str]) -> None:
        self.effort, self.integers, self.sieve = effort, integers, sieves.Sieve()
        self.lasting: dict[Any, Any] = {}
        self.memory: dict[Any, Any] = {}
        self.loops = Loops()
        #: For each `exists`: the most values that a point has needed, and that point.
        self.hardest: dict[Node, tuple[int, dict[str, int]]] = {}
        #: Whether an answer rests on the accuracy of the system's exp, log and their like.
        self.trusts_libm = False
        #: The size of the largest integer that a loop has given.
        self.largest_bits = 0


class Columns:
    def __init__(self, values: dict[str, Array], size: int, shop: Workshop) -> None:
        self.values, self.size, self.shop = values, size, shop
        self.unsure: Array = np.zeros(size, bool)
        self._known: dict[Any, Any] = {}

    def charge(self, each: float) -> None:
        self.shop.effort.spend(_FOR_A_CALL_OF_NUMPY + each * self.size)

    def of(self, values: dict[str, Array], size: int) -> Columns:
        return Columns(values, size, self.shop)

    def among(self, chosen: Array, compute: Callable[[Columns], Any]) -> Any:
        """For some of the points alone."""
        if np.count_nonzero(chosen) == self.size:
            return compute(self)
        self.charge(_IN_64_BITS * len(self.values))
        places = np.flatnonzero(chosen)  # NumPy picks by places much faster than by a mask
        part = self.of({x: column[places] for x, column in self.values.items()}, len(places))
        found = compute(part)
        self.unsure[places[part.unsure]] = True
        return found

    def truth(self, node: Node) -> Array:
        if not self.size:
            return np.zeros(0, bool)
        if isinstance(node, And | Or):
            found = np.full(self.size, goes_on := isinstance(node, And))
            for part in node.parts:
                is_open = found == goes_on
                found[is_open] = self.among(is_open, lambda some: some.truth(part))
            return found
        if isinstance(node, Not):
            return ~self.truth(node.parts[0])
        if isinstance(node, Implies):
            return self.truth(Or(Not(node.parts[0]), node.parts[1]))
        if isinstance(node, Equivalent):
            return self.truth(node.parts[0]) == self.truth(node.parts[1])
        if isinstance(node, Member) and isinstance(node.parts[0], Name):
            return np.ones(self.size, bool)
        if isinstance(node, Compare):
            return self._compared(node)
        if isinstance(node, Quantified):
            with suppress(_Inexact, totals.NoRule):
                return examples.truth(self, node)
        with suppress(_Inexact):
            if isinstance(node, Property) and node.label == "prime":
                return self.exact(call("isprime", *node.parts)) == 1
            if isinstance(node, Property):
                return self._remainder(node.parts[0], Numeral(fmpq(2))) == (node.label == "odd")
            if isinstance(node, IntegerPredicate):
                return self.exact(call(node.label, *node.parts)) == 1
            if isinstance(node, Divides):
                return self._remainder(*node.parts[::-1]) == 0
            if isinstance(node, Congruent):
                return self._congruent(node)
        answers = self._by_the_tree(node)
        self.unsure |= np.array([x is None for x in answers])
        return np.array([x is True for x in answers])

    def _compared(self, node: Compare) -> Array:
        sign, gap = _SIGNS[node.label], self._once(node, lambda: difference(*node.parts))
        if _is_light(gap):
            with suppress(Wide, _Inexact):
                return sign(*(self.exact(side, wide=False) for side in node.parts))
        else:
            with suppress(_Inexact):
                return self._exactly(node)
        middle, radius = self.enclosure(gap)
        found, is_open = sign(middle, 0), ~(np.abs(middle) > radius)
        with suppress(Wide, _Inexact):
            # A difference that is small enough is the same as its last 64 bits.
            if (is_close := is_open & (np.abs(middle) + radius < LIMIT)).any():
                found[is_close] = sign(self.among(is_close, lambda some: some.last_bits(gap)), 0)
                is_open &= ~is_close
        try:
            found[is_open] = self.among(is_open, lambda some: some._exactly(node))
        except _Inexact:
            self.unsure |= is_open
        return found

    def _exactly(self, node: Compare) -> Array:
        if not self.size:
            return np.zeros(0, bool)
        left, right = (self.exact(side) for side in node.parts)
        self._charge_objects(left, right, is_linear=True)
        return _SIGNS[node.label](left, right).astype(bool)

    def _congruent(self, node: Congruent) -> Array:
        left, right, modulus = node.parts
        with suppress(Wide):
            m = self._modulus(modulus)
            return self._residue(left, m) == self._residue(right, m)
        m, sides = self._modulus(modulus), [mapped(fmpq, self.exact(x)) for x in (left, right)]
        self._charge_objects(*sides)
        self.unsure |= mapped(lambda a, b, m: (a.q * b.q).gcd(m) != 1 or m == 1, *sides, m).astype(
            bool
        )
        return mapped(lambda a, b, m: (a - b).p % m == 0, *sides, m).astype(bool)

    def _once(self, key: Any, compute: Callable[[], Any]) -> Any:
        if key not in self.shop.memory:
            self.shop.memory[key] = compute()
        return self.shop.memory[key]

    def exact(self, node: Node, *, wide: bool = True) -> Array:
        if node not in self._known:
            self._known[node] = self._exact(node, wide)
        if not wide and not is_small(self._known[node]):
            raise Wide
        return self._known[node]

    def whole(self, node: Node, *, least: int | None = None) -> Array:
        """With 1 for what is no integer or is too small, at points that are marked as unsure."""
        found = self.exact(node)
        if has_fractions(found):
            is_fraction = mapped(lambda x: type(x) is fmpq, found).astype(bool)
            self.unsure |= is_fraction
            found = narrowed(np.where(is_fraction, 1, found))
        if least is not None and (is_low := (found < least).astype(bool)).any():
            self.unsure |= is_low
            found = np.where(is_low, 1, found)
        return found

    def _exact(self, node: Node, wide: bool) -> Array:
        if isinstance(node, Name):
            return self.values[node.label]
        if isinstance(node, Abbreviation):
            return self.exact(node.parts[-1], wide=wide)
        if (
            wide
            and len(node.free) == 1 < len(self.values)
            and isinstance(node, Power | Call | Repeated)
        ):
            distinct, places = np.unique(self.values[node.free[0]], return_inverse=True)
            self.charge(_ON_AN_OBJECT / 2)
            alone = self.of({node.free[0]: distinct}, len(distinct))
            values = alone.exact(node)
            self.unsure |= alone.unsure[places]
            return values[places]
        if node.free:
            with suppress(NoLoop, totals.NoRule):
                if (found := self._by_a_rule(node, wide)) is not None:
                    return found
        if node.free and not wide:
            raise Wide
        if not node.free:
            (value,) = self._once((node, "value"), lambda: self.of({}, 1)._by_the_tree(node))
            if type(value) is not fmpq:
                raise _Inexact
            return np.broadcast_to(narrowed(objects([value], 1)), self.size)
        if any(
            type(x) is not fmpq
            for x in self.of(self._last(), 1)._by_the_tree(node)
            if x is not None
        ):
            raise _Inexact  # one point shows that, as a rule, and saves the work of the rest
        each = self._by_the_tree(node)
        self.unsure |= np.array([type(x) is not fmpq for x in each])
        return narrowed(objects((x if type(x) is fmpq else 1 for x in each), self.size))

    def _last(self) -> dict[str, Array]:
        return {x: column[-1:] for x, column in self.values.items()}

    def _by_a_rule(self, node: Node, wide: bool) -> Array | None:
        if isinstance(node, Add | Multiply):
            join = operator.add if isinstance(node, Add) else operator.mul
            return reduce(
                lambda a, b: self.joined(join, a, b, wide),
                (self.exact(x, wide=wide) for x in node.parts),
            )
        if isinstance(node, Negate):
            return -self.exact(node.parts[0], wide=wide)
        if isinstance(node, Divide | Power):
            a, b = (self.exact(x, wide=wide) for x in node.parts)
            return (self._quotient if isinstance(node, Divide) else self._power)(a, b, wide)
        if isinstance(node, Piecewise):
            return self._cases(node)
        if isinstance(node, Repeated):
            if _needs_a_loop(node):
                with suppress(NoLoop):
                    return self._by_a_loop(node)
            return totals.exact_total(self, node, wide)
        if isinstance(node, Recurrence):
            return self._by_a_loop(node)
        return self._call(node) if isinstance(node, Call) else None

    def _by_a_loop(self, node: Stepwise) -> Array:
        self.shop.loops.of(node)
        if not is_small(n := self.exact(node.index)):
            raise NoLoop
        low = int(n.min())
        window = self.shop.loops.values(node, low, int(n.max()), self.shop.effort)
        self.shop.largest_bits = max(self.shop.largest_bits, window[-1].bit_length())
        try:
            found = np.frombuffer(array("q", window), np.int64)
        except OverflowError:
            return objects(window, len(window))[n - low]
        return (found if top(found) < LIMIT else found.astype(object))[n - low]

    def _stepped(self, key: Any, stepper: Stepper, n: Array) -> Array:
        """Powers, factorials or Fibonacci numbers, each from the one before."""
        stepper = self._once(key, lambda: stepper)
        if stepper.size_at(top(n)) * self.size > _MOST_BITS_AT_ONCE:
            raise v.OutOfEffort("the numbers have grown too large")
        self.charge(5 * _ON_AN_OBJECT + stepper.size_at(top(n)) / 20_000)
        return narrowed(mapped(stepper, n))

    def joined(self, join: Any, a: Array, b: Array, wide: bool) -> Array:
        if is_small(a) and is_small(b) and join(top(a), top(b)) < LIMIT:
            self.charge(_IN_64_BITS)
            return join(a, b)
        if not wide:
            raise Wide
        self._charge_objects(a, b, is_linear=join is operator.add or is_small(a) or is_small(b))
        found = join(a.astype(object), b.astype(object))
        return narrowed(found) if has_fractions(found) else found

    def _charge_objects(self, *arrays: Array, is_linear: bool = False) -> None:
        """An operation `is_linear` if it passes once over the digits of an integer, as + does."""
        size = max(map(bits, arrays))
        if any(type(x) is fmpq for a in arrays for x in a[-2:].tolist()):
            self.charge(_ON_A_FRACTION + (size / 300) ** 1.3)
        else:
            self.charge(_ON_AN_OBJECT + (size / 15_000 if is_linear else (size / 2000) ** 1.3))

    def _quotient(self, a: Array, b: Array, wide: bool) -> Array:
        if (is_zero := (b == 0).astype(bool)).any():
            self.unsure |= is_zero
            b = np.where(is_zero, 1, b)
        if is_small(a) and is_small(b):
            self.charge(3 * _IN_64_BITS)
            if ((quotient := a // b) * b == a).all():
                return quotient
        if not wide:
            raise Wide
        self.charge(_ON_A_FRACTION)
        self._charge_objects(top_as_fractions := mapped(fmpq, a), b)
        return narrowed(top_as_fractions / b.astype(object))

    def _power(self, base: Array, exponent: Array, wide: bool) -> Array | None:
        if not is_small(exponent):
            return None
        is_natural = exponent.min() >= 0
        if is_small(base) and top(base) == 1 and base.all():
            return np.where(exponent & 1, base, 1)
        size = (top(base).bit_length() if is_small(base) else bits(base)) * top(exponent)
        if is_small(base) and is_natural and size < 128 and top(base) ** top(exponent) < LIMIT:
            self.charge(2 * _IN_64_BITS)
            return base**exponent
        if not wide:
            raise Wide
        if (
            is_natural
            and is_small(base)
            and size > _BITS_FOR_STEPS
            and base.min() == base.max() != 0
        ):
            return self._stepped(("power", int(base[0])), Stepper("power", int(base[0])), exponent)
        if size > 2 * EXACT_BITS or not (is_natural or base.all()):
            return None
        self.charge(3 * _ON_AN_OBJECT + (size / 2000) ** 1.3)
        kind = fmpq if has_fractions(base) or not is_natural else fmpz if size > 2000 else int
        return narrowed(mapped(pow, mapped(kind, base), exponent))

    def _cases(self, node: Piecewise) -> Array:
        found, is_open = np.ones(self.size, object), np.ones(self.size, bool)
        for value, test in node.cases:
            chosen = is_open.copy()
            chosen[is_open] = self.among(is_open, lambda some: some.truth(test))
            if chosen.any():
                found[chosen] = self.among(chosen, lambda some: some.exact(value))
            is_open &= ~chosen
        self.unsure |= is_open
        self.charge(2 * _ON_AN_OBJECT)
        return narrowed(found)

    def _call(self, node: Call) -> Array | None:
        name, parts = node.label.name, node.parts
        if name in sieves.FUNCTIONS and len(parts) == 1 and is_small(self.exact(parts[0])):
            n = np.maximum(self.whole(parts[0], least=None if name == "isprime" else 1), 1)
            if top(n) <= sieves.LARGEST:
                self.shop.effort.spend(self.shop.sieve.growth_for(top(n)) * _IN_64_BITS)
                self.charge(_IN_64_BITS if name == "isprime" else _ON_AN_OBJECT)
                return self.shop.sieve.values(name, n)
            if (
                name == "isprime"
                and top(n) - n.min() < 16 * self.size
                and top(n) < 2**42
                and n.min() > 1
            ):
                self.shop.effort.spend(top(n) ** 0.5 / 8 + self.size * 4 * _IN_64_BITS)
                return sieves.primes_among(n)
        if (
            name in ("factorial", "fibonacci")
            and len(parts) == 1
            and is_small(n := self.exact(parts[0]))
        ):
            return self._stepped(node, Stepper(name), n)
        if name == "issquare" and is_small(n := self.exact(parts[0])):
            self.charge(4 * _IN_64_BITS)
            root = np.rint(np.sqrt(np.maximum(n, 0))).astype(np.int64)
            return (root * root == n).astype(np.int64)
        if name == "squarefree":
            size = call("Max", call("Abs", *parts), Numeral(v.UNIT))
            return np.abs(self.exact(call("mobius", size))) * (self.exact(parts[0]) != 0)
        if name == "Mod":
            return self._remainder(*parts)
        if name in ("floor", "ceiling") and isinstance(parts[0], Divide):
            a, b = (self.exact(x) for x in parts[0].parts)
            if is_small(a) and is_small(b) and b.all():
                self.charge(2 * _IN_64_BITS)
                return a // b if name == "floor" else -(-a // b)
        if name in ("floor", "ceiling"):
            return self._rounded(parts[0], np.floor if name == "floor" else np.ceil)
        if name in ("Abs", "Min", "Max"):
            self.charge(_IN_64_BITS)
            values = [self.exact(x) for x in parts]
            return (
                np.abs(values[0])
                if name == "Abs"
                else reduce(np.minimum if name == "Min" else np.maximum, values)
            )
        return self._common(node) if name in ("gcd", "lcm") else None

    def _rounded(self, node: Node, rounding: Any) -> Array | None:
        if not _is_light(node):
            return None
        middle, radius = self.enclosure(node).rounded()
        found = rounding(middle - radius)
        is_open = ~((found == rounding(middle + radius)) & (np.abs(found) < LIMIT))
        found = np.where(is_open, 0, found).astype(np.int64)
        if is_open.any():
            exact = call("floor" if rounding is np.floor else "ceiling", node)
            values = self.among(is_open, lambda some: some._by_the_tree(exact))
            self.unsure[is_open] |= np.array([type(x) is not fmpq for x in values])
            found = found.astype(object)
            found[is_open] = objects((x if type(x) is fmpq else 1 for x in values), len(values))
        return narrowed(found)

    def _common(self, node: Call) -> Array:
        if node.calls("gcd") and (bound := self._once((node, "gcd"), lambda: _resultant(node))):
            m = np.full(self.size, bound)
            self.charge(_ON_AN_OBJECT / 2)
            return reduce(np.gcd, [self._residue(part, m) for part in node.parts], m)
        values = [self.whole(part) for part in node.parts]
        self._charge_objects(*values)
        if node.calls("gcd") and all(map(is_small, values)):
            return reduce(np.gcd, values, 0)
        self.charge((max(map(bits, values)) / 200) ** 1.6)
        return narrowed(mapped(gcd if node.calls("gcd") else lcm, *values))

    def _modulus(self, node: Node) -> Array:
        m = as_modulus(self.whole(node, least=1))
        self.charge(_IN_64_BITS if is_small(m) else 6 * _ON_AN_OBJECT)
        return m

    def _remainder(self, node: Node, modulus: Node) -> Array:
        m = self._modulus(modulus)
        try:
            return narrowed(self._residue(node, m))
        except Wide:
            return narrowed(self.whole(node) % m)

    def _residue(self, node: Node, m: Array) -> Array:
        """Of a formula in integers, with no large value on the way. `Wide` if it has fractions."""
        self.charge(4 * _IN_64_BITS if is_small(m) else 2 * _ON_AN_OBJECT + bits(m) / 2000)
        if isinstance(node, Add):
            return reduce(lambda a, b: (a + b) % m, (self._residue(x, m) for x in node.parts))
        if isinstance(node, Multiply):
            return reduce(
                lambda a, b: product_modulo(a, b, m), (self._residue(x, m) for x in node.parts)
            )
        if isinstance(node, Negate):
            return -self._residue(node.parts[0], m) % m
        if isinstance(node, Power):
            exponent = self.exact(node.parts[1])
            if not has_fractions(exponent) and exponent.min() >= 0:
                length = top(exponent).bit_length()
                self.charge(
                    length
                    * (
                        4 * _IN_64_BITS
                        if is_small(m)
                        else _ON_AN_OBJECT * (1 + bits(m) / 200) ** 1.5
                    )
                )
                return power_modulo(self._residue(node.parts[0], m), exponent, m)
        if has_fractions(value := self.exact(node)):
            raise Wide
        if is_small(value) and is_small(m):
            return value % m
        self._charge_objects(value, is_linear=is_small(m))
        found = value.astype(object) % m.astype(object)
        return found.astype(np.int64) if is_small(m) else found

    def last_bits(self, node: Node) -> Array:
        """Modulo 2^64, as NumPy's integers wrap around."""
        self.charge(_IN_64_BITS)
        if isinstance(node, Add | Multiply):
            return reduce(
                np.add if isinstance(node, Add) else np.multiply, map(self.last_bits, node.parts)
            )
        if isinstance(node, Negate):
            return -self.last_bits(node.parts[0])
        if (
            isinstance(node, Power)
            and node.natural_exponent is not None
            and node.natural_exponent < LIMIT
        ):
            return self.last_bits(node.parts[0]) ** node.natural_exponent
        if isinstance(node, Sum) and node.is_running:
            with suppress(totals.NoRule):
                return totals.last_bits_of_total(self, node)
        return self.exact(node, wide=False)

    def enclosure(self, node: Node) -> Enclosure:
        parts = node.parts
        if isinstance(node, Abbreviation):
            return self.enclosure(parts[-1])
        if not node.free:
            values = self._once((node, "value"), lambda: self.of({}, 1)._by_the_tree(node))
            return Enclosure(*(np.broadcast_to(x, self.size) for x in Enclosure.of_values(values)))
        self.charge(3 * _IN_64_BITS * max(1, len(parts)))
        if isinstance(node, Add | Multiply):
            return reduce(
                Enclosure.plus if isinstance(node, Add) else Enclosure.times,
                map(self.enclosure, parts),
            )
        if isinstance(node, Negate):
            return self.enclosure(parts[0]).negated()
        if isinstance(node, Divide):
            return self.enclosure(parts[0]).times(self.enclosure(parts[1]).inverse())
        if isinstance(node, Power) and (node.natural_exponent or 99) < 99:
            return self.enclosure(parts[0]).raised(node.natural_exponent or 0)
        if node.calls(*_ELEMENTARY) and len(parts) == 1:
            self.shop.trusts_libm |= not node.calls("sqrt", "Abs")
            return self.enclosure(parts[0]).through(node.label.name)
        if isinstance(node, Sum) and node.is_running:
            with suppress(totals.NoRule):
                return totals.enclosed_total(self, node)
        with suppress(Wide, _Inexact):
            return Enclosure.of_integers(self.exact(node, wide=False))
        if isinstance(node, Power):
            self.shop.trusts_libm = True
            return (
                self.enclosure(parts[0])
                .through("log")
                .times(self.enclosure(parts[1]))
                .through("exp")
            )
        self.charge(_IN_THE_TREE)
        with suppress(_Inexact):
            return Enclosure.of_values(self.exact(node).tolist())
        return Enclosure.of_values(self._by_the_tree(node))

    def _by_the_tree(self, node: Node) -> list[Any]:
        """None where there is no value, or none that is beyond doubt."""
        shop, known = self.shop, {}
        if len(shop.lasting) > _MOST_REMEMBERED:
            raise v.OutOfEffort("too many values of a definition must be remembered")
        points = [*zip(*(self.values[x].tolist() for x in node.free), strict=True)] or [
            ()
        ] * self.size
        field = BallField(_PRECISION, shop.effort)
        scope = Scope(BallCalculator(field), {}, integers=shop.integers, lasting=shop.lasting)
        token = ACTIVE.set(field)
        try:
            with field.working_at(_PRECISION):
                for point in dict.fromkeys(points):
                    shop.effort.spend(_IN_THE_TREE)
                    scope.values, scope.recent = (
                        dict(zip(node.free, map(fmpq, point), strict=True)),
                        {},
                    )
                    known[point] = _beyond_doubt(node, scope)
        finally:
            ACTIVE.reset(token)
        return [known[point] for point in points]


def _beyond_doubt(node: Node, scope: Scope) -> Any:
    field, scope.conventions = scope.field, Conventions()
    field.estimated = False
    try:
        value = node.at(scope)
    except (ZeroDivisionError, v.Unresolved):
        if field.effort.left < 0:
            raise
        return None
    return None if field.estimated or scope.conventions.met else value


def _is_light(node: Node) -> bool:
    """Whether floats or 64 bits can do all of it."""
    if isinstance(node, Repeated):
        return (
            isinstance(node, Sum)
            and node.is_running
            and not _needs_a_loop(node)
            and all(map(_is_light, node.parts[:3]))
        )
    if isinstance(node, Abbreviation):
        return _is_light(node.parts[-1])
    is_known = isinstance(node, PLAIN) or node.calls(
        *_ELEMENTARY, *sieves.FUNCTIONS, "floor", "ceiling"
    )
    return not node.free or (is_known and all(map(_is_light, node.parts)))


def _needs_a_loop(node: Repeated) -> bool:
    """Its terms soon have so many digits that no array could hold them."""
    return node.is_running and node.body.any(lambda x: grows_fast(x) or isinstance(x, Recurrence))


def _resultant(node: Call) -> int | None:
    """The gcd of two polynomials' values divides their resultant, and is found modulo that."""

    def polynomial(part: Node) -> Any:
        if isinstance(part, Name):
            return fmpq_poly([0, 1])
        if isinstance(part, Numeral) and v.whole(part.label) is not None:
            return fmpq_poly([part.label])
        if isinstance(part, Power) and (part.natural_exponent or 99) < 99:
            return polynomial(part.parts[0]) ** part.natural_exponent
        if isinstance(part, Add | Multiply):
            return reduce(
                operator.add if isinstance(part, Add) else operator.mul, map(polynomial, part.parts)
            )
        if isinstance(part, Negate):
            return -polynomial(part.parts[0])
        raise _Inexact

    with suppress(_Inexact):
        if len(node.parts) == 2 and len(node.free) == 1:
            f, g = map(polynomial, node.parts)
            found = abs(int(f.resultant(g).p)) if min(f.degree(), g.degree()) > 0 else 0
            return found if 0 < found < 2**50 else None
    return None
