"""The exact values of functions, for the table. Each gives None where a ball is needed."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from math import prod
from typing import Any

from flint import acb, arb, fmpq, fmpz

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.elementary import absolute
from conjcheck.arithmetic.gaussian import Gaussian
from conjcheck.arithmetic.values import IMAGINARY, UNIT, ZERO, Pi, Value, ball, whole

_SHORT_PRODUCT = 200
HALF = fmpq(1, 2)
Rule = Callable[..., Value | None]
_SINES = {ZERO: ZERO, fmpq(1, 6): HALF, HALF: UNIT, fmpq(5, 6): HALF}
_LARGEST_TO_FACTOR = 100
_HIGHEST_ROOT = 12
#: A larger number is still searched for prime factors below this.
_SMALL_PRIMES = 10_000


def known(table: dict[Any, Any]) -> Rule:
    """Values at a few exact arguments."""
    exact = {
        fmpq(k) if isinstance(k, int) else k: fmpq(x) if isinstance(x, int) else x
        for k, x in table.items()
    }
    return lambda field, z: None if type(z) is acb else exact.get(z)


def turns(z: Value) -> fmpq | None:
    """z/π, if that is rational."""
    if type(z) is Pi and type(z.times) is fmpq:
        return z.times
    return ZERO if type(z) is fmpq and not z else None


def sine(field: BallField, z: Value) -> Value | None:
    if (t := turns(z)) is None:
        return None
    within = t - t.floor()
    value: Value = _SINES[within] if within in _SINES else acb(arb.sin_pi_fmpq(within))
    return -value if t.floor() % 2 else value


def cosine(field: BallField, z: Value) -> Value | None:
    return None if (t := turns(z)) is None else sine(field, v.times_pi(t + HALF))


def ratio(top: Rule | None, bottom: Rule) -> Rule:
    def rule(field: BallField, z: Value) -> Value | None:
        if (t := turns(z)) is None:
            return None
        if top is not None and (4 * t).q == 1 and (2 * t).q == 2:
            return UNIT if (2 * t).floor() % 2 == 0 else -UNIT
        return v.divide(UNIT if top is None else top(field, z), bottom(field, z))

    return rule


def rotated(rule: Rule, factor: Value) -> Rule:
    """A hyperbolic function from its circular one: factor · f(iz)."""

    def hyperbolic(field: BallField, z: Value) -> Value | None:
        if type(z) in (acb, v.Infinity) or (value := rule(field, v.multiply(IMAGINARY, z))) is None:
            return None
        return v.multiply(factor, value)

    return hyperbolic


def exponential(field: BallField, z: Value) -> Value | None:
    if type(z) in (acb, v.Infinity) or turns(angle := v.multiply(z, -IMAGINARY)) is None:
        return None
    return v.add(cosine(field, angle), v.multiply(IMAGINARY, sine(field, angle)))


def signum(field: BallField, z: Value) -> Value:
    if type(z) is v.Infinity:
        return z.direction
    if type(v.imaginary_part(z)) is fmpq and v.is_real(z):
        return fmpq(v.sign(z))
    return v.divide(z, absolute(field, z))


def argument(field: BallField, z: Value) -> Value | None:
    x, y = v.real_part(z), v.imaginary_part(z)
    if type(y) is fmpq and not y:
        return ZERO if v.sign(x) > 0 else v.PI
    if type(x) is fmpq and not x:
        return Pi(HALF * v.sign(y))
    if type(z) is Gaussian and abs(x) == abs(y):
        return Pi(fmpq(1 if x > 0 else 3, 4) * v.sign(y))
    return None


def logarithm(field: BallField, z: Value) -> Value | None:
    if v.is_exact(z) and z in (UNIT, -UNIT, IMAGINARY, -IMAGINARY):
        return v.multiply(IMAGINARY, argument(field, z))
    return None


def logarithm_to_base(field: BallField, z: Value, base: Value) -> Value | None:
    """It is rational only where both are powers of one number, as 8 and 4 are."""
    if type(z) is not fmpq or type(base) is not fmpq or min(z, base) <= 0 or base == 1:
        return None
    ratio = arb(z).log() / arb(base).log()
    for denominator in range(1, min(v.height(base), _HIGHEST_ROOT) + 1):
        guess = (ratio * denominator).unique_fmpz()
        if guess is not None and field.power(base, fmpq(guess)) == z**denominator:
            return fmpq(guess, denominator)
    return None


def angle(field: BallField, y: Value, x: Value) -> Value:
    if not v.is_real(x) or not v.is_real(y):
        raise v.Undefined("atan2 takes real arguments")
    z = v.add(x, v.multiply(IMAGINARY, y))
    if v.is_exact(z) and not z:
        raise v.Undefined("atan2(0, 0) is undefined")
    found = argument(field, z)
    return acb(ball(z).arg()) if found is None else found


def extreme(direction: int) -> Rule:
    def better(a: Value, b: Value) -> Value:
        if not v.is_real(a) or not v.is_real(b):
            raise v.Undefined("Min and Max take real arguments")
        try:
            return a if v.sign(v.subtract(a, b)) == direction else b
        except v.Tie:
            return ball(a).union(ball(b))

    return lambda field, *arguments: reduce(better, arguments)


def integer(z: Value, otherwise: type[v.Undefined] = v.Undefined) -> int:
    if type(z) is acb and z.contains_integer():
        raise v.Unresolved("an integer is needed exactly, and this one is too large or not exact")
    if (n := whole(z)) is None:
        raise otherwise(f"an integer is needed, not {v.text(z, 10)}")
    return n


def on_integers(
    rule: Callable[..., Any],
    *,
    least: int | None = None,
    most: float = 0,
    work: float = 0,
    otherwise: type[v.Undefined] = v.Undefined,
) -> Rule:
    """A function of integers alone. `work` is its cost for each unit of its first argument."""

    def exact(field: BallField, *arguments: Value) -> Value:
        whole_numbers = [integer(argument, otherwise) for argument in arguments]
        first = whole_numbers[0]
        if least is not None and first < least:
            raise v.Undefined(f"the argument must be {least} or more")
        if most and abs(first) > most:
            raise v.Unresolved(f"this function is computed only up to {most:.0e}")
        bits = max(n.bit_length() for n in whole_numbers)
        field.effort.spend(3 + (work and work * abs(first)) + (bits / 1000) ** 1.5)
        result = rule(*whole_numbers)
        return result if type(result) is fmpq else fmpq(int(result))

    return exact


def growing(rule: Callable[..., Any], least: int | None = 0, offset: int = 0) -> Rule:
    """An integer sequence of about n·log n bits at most, which the ball takes over from."""

    def exact(field: BallField, z: Value) -> Value | None:
        if (n := whole(z)) is None or (least is not None and n < least):
            return None
        if (bits := abs(n) * n.bit_length()) > field.exact_bits:
            return None
        field.effort.spend(bits / 500)
        return fmpq(rule(n + offset))

    return exact


def factors(n: int) -> list[tuple[int, int]]:
    if n.bit_length() > _LARGEST_TO_FACTOR:
        raise v.Unresolved(f"numbers of more than {_LARGEST_TO_FACTOR} bits are not factored")
    return [(int(p), int(k)) for p, k in fmpz(n).factor()]


def mobius(n: int) -> int:
    """The square of a small prime settles it, even for a number that is too large to factor."""
    if n.bit_length() > _LARGEST_TO_FACTOR:
        small = fmpz.primorial_ui(fmpz(_SMALL_PRIMES)).gcd(n)
        if small.gcd(n // small) > 1:
            return 0
    return prod(-1 if exponent == 1 else 0 for _, exponent in factors(n))


def square_factor(n: int) -> int | None:
    """A prime whose square divides it."""
    small = fmpz.primorial_ui(fmpz(_SMALL_PRIMES)).gcd(n) if abs(n) > _SMALL_PRIMES else fmpz(1)
    if (twice := small.gcd(n // small)) > 1 or n == 0:
        return factors(int(twice))[0][0] if n else 2
    return next((p for p, exponent in factors(abs(n)) if exponent > 1), None)


def is_square(field: BallField, z: Value) -> Value:
    """Of an integer. What is no integer is no square of one."""
    if type(z) is acb and z.contains_integer():
        raise v.Unresolved("an integer is needed exactly, and this one is too large or not exact")
    n = whole(z)
    return fmpq(int(n is not None and n >= 0 and fmpz(n).is_square()))


def is_prime(n: int) -> bool:
    if n < 2 or (n.bit_length() < 20_000 and not fmpz(n).is_probable_prime()):
        return False
    if n.bit_length() > 700:
        raise v.Unresolved("numbers of more than 700 bits are not proved prime")
    return bool(fmpz(n).is_prime())


def next_prime(n: int) -> int:
    n = max(n, 1) + 1
    while not is_prime(n):
        n += 1
    return n


def by_sympy(name: str) -> Callable[..., Any]:
    """SymPy's own integer function, imported only when it is wanted."""

    def call(*arguments: int) -> Any:
        import sympy

        return getattr(sympy, name)(*arguments)

    return call


def divisor_sum(n: int, k: int = 1) -> fmpq:
    if abs(k) > 10**4:
        raise v.Unresolved("the exponent of divisor_sigma is too large")
    return prod(
        (sum((fmpq(p) ** (k * j) for j in range(e + 1)), ZERO) for p, e in factors(n)), start=UNIT
    )


def jacobi_symbol(a: int, n: int) -> int:
    if n < 1 or n % 2 == 0:
        raise v.Undefined("the Jacobi symbol needs an odd, positive modulus")
    return int(fmpz(a).jacobi(n))


def fibonacci(n: int) -> fmpz:
    return fmpz.fib_ui(fmpz(abs(n))) * (-1 if n < 0 and n % 2 == 0 else 1)


def stirling(n: int, k: int, kind: int) -> fmpz:
    if k < 0:
        raise v.Undefined("Stirling numbers need arguments that are 0 or more")
    return (
        fmpz(0) if k > n else abs(fmpz.stirling_s1(n, k)) if kind == 1 else fmpz.stirling_s2(n, k)
    )


def double_factorial(n: int) -> fmpq:
    if n < 0 and n % 2 == 0:
        raise v.Undefined("a double factorial of a negative even number")
    return fmpq(prod(range(n, 0, -2)), prod(range(n + 2, 0, 2)))


def derangements(n: int) -> int:
    return reduce(lambda count, k: k * count + (-1) ** k, range(1, n + 1), 1)


def binomial(field: BallField, z: Value, k: Value) -> Value | None:
    n, m = whole(z), whole(k)
    if m is None:
        return None
    if m < 0 or (n is not None and 0 <= n < m):
        return ZERO
    if n is not None:
        top, sign = (n, 1) if n >= 0 else (m - n - 1, -1 if m % 2 else 1)
        m = min(m, top - m)
        if top < 2**63 and (bits := m * top.bit_length()) <= field.exact_bits:
            field.effort.spend(bits / 500)
            return fmpq(sign * fmpz.bin_uiui(top, m))
        return v.finite(sign * acb(top - m + 1).rising(m) * acb(m + 1).rgamma())
    if v.is_exact(z) and m <= 200:
        return None
    return v.finite((ball(z) - m + 1).rising(m) * acb(m + 1).rgamma())


def bernoulli_number(n: int) -> fmpq:
    return HALF if n == 1 else fmpq.bernoulli(n)


def zeta(field: BallField, s: Value) -> Value | None:
    n = whole(s)
    return None if n is None or not -1000 <= n <= 0 else -bernoulli_number(1 - n) / (1 - n)


def harmonic(field: BallField, z: Value, order: Value) -> Value | None:
    n, m = whole(z), whole(order)
    if n is None or not 0 <= n <= 2000 or (m is not None and m == 1):
        return None
    field.effort.spend(3 * n)
    return reduce(v.add, (field.power(fmpq(k), v.negate(order)) for k in range(1, n + 1)), ZERO)


def valuation(x: fmpq, base: fmpz) -> int:
    """Of a fraction that is not 0."""

    def in_integer(n: fmpz, divisor: fmpz) -> int:
        if n % divisor:
            return 0
        pairs = in_integer(n, divisor * divisor)
        return 2 * pairs + (n // divisor ** (2 * pairs) % divisor == 0)

    return in_integer(x.p, base) - in_integer(x.q, base)


def fraction(z: Value) -> fmpq:
    if type(z) is acb and z.imag.contains(0):
        raise v.Unresolved("a fraction is needed exactly, and this one is too large or not exact")
    if type(z) is not fmpq:
        raise v.Undefined(f"a fraction is needed, not {v.text(z, 10)}")
    return z


def valuation_at(field: BallField, z: Value, base: Value) -> Value:
    if integer(base) < 2:
        raise v.Undefined("a valuation needs a base of 2 or more")
    field.effort.spend(3 + v.height(fraction(z)) / 300)
    return fmpq(valuation(z, base.p)) if z else v.INFINITY


def divisors(n: int) -> list[int]:
    found = [1]
    for p, exponent in factors(n):
        found = [d * p**k for k in range(exponent + 1) for d in found]
    return sorted(found)


def digit_sum(n: int, base: int) -> int:
    if base < 2:
        raise v.Undefined("a base must be 2 or more")
    total = 0
    while n:
        n, digit = divmod(n, base)
        total += digit
    return total


def rising(field: Any, z: Value, k: Value) -> Value | None:
    """A short product of exact values. Any other is left to the polynomial, or to Arb."""
    count = v.whole(k)
    if type(z) not in (fmpq, Gaussian) or count is None or not 0 <= count <= _SHORT_PRODUCT:
        return None
    if (bits := count * v.height(z)) > field.exact_bits:
        return None
    field.charge(count * (1 if type(z) is fmpq else 8) + bits / 40)
    return prod((z + fmpq(j) for j in range(count)), start=UNIT)
