"""Values worth trying for one variable, given the landmarks of a formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum
from math import factorial, lcm
from random import Random
from typing import Any

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.gaussian import Exact, gaussian, parts
from conjcheck.arithmetic.values import IMAGINARY, UNIT, ZERO, Value

_FRACTIONS = [fmpq(p, q) for p, q in ((1, 2), (3, 2), (1, 3), (2, 3), (1, 4), (5, 2), (1, 10))]
_INTEGERS = [ZERO, *(fmpq(sign * k) for k in range(1, 11) for sign in (1, -1))]
_REALS = [*_INTEGERS[:7], *(sign * x for x in _FRACTIONS for sign in (1, -1)), *_INTEGERS[7:]]
_COMPLEX = [
    gaussian(fmpq(a), fmpq(b)) for a, b in ((0, 1), (1, 1), (-1, 1), (0, 2), (0, 4), (-2, 1))
]
_COMPLEX = [each for z in (*_COMPLEX, IMAGINARY * fmpq(1, 2)) for each in (z, v.conjugate(z))]
#: The simplest values of each set, simplest first.
SIMPLE: dict[str, Sequence[Exact]] = {"Z": _INTEGERS, "Q": _REALS, "R": _REALS}
SIMPLE["C"] = [*_REALS[:9], *_COMPLEX[:8], *_REALS[9:], *_COMPLEX[8:]]

#: Numbers with many divisors, and the neighbours of powers of two.
ROUND = sorted(
    {*(factorial(k) for k in range(7, 13)), *(lcm(*range(1, k)) for k in range(10, 24))}
    | {2**k + d for k in (11, 12, 16, 31, 32, 64) for d in (-1, 0, 1)}
)

_OFFSETS = [fmpq(1, 10**k) for k in (1, 2, 3, 6, 12, 30)]
_LARGE = (30, 100, 1000, 10**4, 10**6, 10**9, 10**18, 10**40)
_TRIPLES = ((3, 4, 5), (5, 12, 13), (8, 15, 17), (7, 24, 25), (20, 21, 29), (9, 40, 41))
_INTEGER_STEPS = (0, 1, 2, 100, 100, 1000, *_LARGE)

#: No formula that a person writes is special at a fraction with one of these denominators.
_PRIME_DENOMINATORS = (7, 11, 13, 17, 19, 23, 29, 31)
#: How far ordinary values go: past ±1 and ±2, where much changes, and not so far as to be slow.
_MODERATE_REACH, _INTEGER_REACH, _WIDER_REACHES = 3, 8, (3, 10, 30)
#: More of them are positive, as in most claims.
_ORDINARY_INTEGERS = (-9, 12)
#: From these attempts on, a draw follows the conditions' landmarks, and then goes further out.
GUIDED_ATTEMPT, WIDENED_ATTEMPT = 6, 12
#: An interval that the conditions leave lies between two landmarks more often than beyond them.
_BETWEEN_LANDMARKS = 0.6
#: In 101ths of such an interval, which keeps clear of its ends and of simple fractions.
_INNER_SHARES = (15, 86)
#: Estimates are trusted up to this size and this denominator.
_MODERATE_SIZE, _MODERATE_DENOMINATOR = 40, 1000
#: A landmark is rounded to this many digits, which is finer than the least of `_OFFSETS`.
_LANDMARK_DIGITS = 35
#: In bits. A landmark outside this range is taken for 0.
_LANDMARK_SIZES = range(-299, 3000)


class Aim(float, Enum):
    """The kinds of aimed value. A uniform draw picks the first whose number it is below."""

    #: Where a strict inequality is a tie, or a condition should have been open.
    AT_A_LANDMARK = 0.15
    #: Where one side of a cut or a bound differs from the other.
    BESIDE_A_LANDMARK = 0.35
    #: Where the leading terms decide.
    FAR_OUT = 0.5
    #: Where circular functions vanish or change branch.
    MULTIPLE_OF_PI = 0.6
    #: Where gamma has poles, and Bessel functions are elementary.
    HALF_INTEGER = 0.7
    BETWEEN_LANDMARKS = 0.85


def complexity(value: Any) -> tuple[int, ...]:
    """A key that puts 0, 1, -1, 2, … first, then fractions and complex numbers."""
    if not v.is_exact(value):
        return (2, *complexity(value.times)) if type(value) is v.Pi else (3,)
    if value in SIMPLE["C"]:
        return (0, SIMPLE["C"].index(value), 0)
    size = sum(abs(int(x.p)) + 3 * (int(x.q) - 1) for x in parts(value))
    return (1, size, int(parts(value)[0] < 0))


def rank(point: Sequence[Any]) -> list[tuple[int, ...]]:
    """A key that puts the points whose worst value is simplest first."""
    return sorted(map(complexity, point), reverse=True)


def is_moderate(value: Any) -> bool:
    """Neither large nor very close to a simple number."""
    exact = value.times if type(value) is v.Pi else value
    return v.is_exact(exact) and all(
        abs(x) <= _MODERATE_SIZE and x.q <= _MODERATE_DENOMINATOR for x in parts(exact)
    )


def simpler(value: Any, approximately: Any, letter: str) -> Iterator[Exact]:
    """Values that may keep what matters of one, and are simpler."""
    real, imag = (_rational(x) for x in (approximately.real, approximately.imag))
    found: list[Value] = [*SIMPLE[letter], real, IMAGINARY * imag]
    for q in (1, 2, 4, 10, 1000) if letter != "Z" else (1,):
        found += [
            gaussian(fmpq((real * q + j).floor(), q), fmpq((imag * q + k).floor(), q))
            for j in (0, 1)
            for k in (0, 1)
        ]
    if letter != "Z" and real:
        found += [fmpq(v.sign(real), 10**k) for k in (2, 3, 6, 12)]
    found += [fmpq((real * fmpq(k, 16)).floor()) for k in (1, 4, 8, 12, 15)] + [real - v.sign(real)]
    if (n := v.whole(value)) is not None:
        found += [fmpq(n % 10**k) for k in range(1, 7)]
    if type(value) is v.Pi:
        found += [v.Pi(x) for x in SIMPLE["C"] if x]
    members = [x for x in dict.fromkeys(found) if belongs(x, letter)]
    return iter(sorted((x for x in members if complexity(x) < complexity(value)), key=complexity))


def belongs(value: Value, letter: str) -> bool:
    if letter in "ZQ":
        return type(value) is fmpq and (letter == "Q" or value.q == 1)
    exact = value.times if type(value) is v.Pi else value
    return type(exact) is fmpq or (letter == "C" and v.is_exact(exact))


def near(landmark: Value) -> Exact:
    """An exact value that is as good as a landmark for finding a way around it."""
    if v.is_exact(landmark):
        exact: Exact = landmark
        return exact
    z = v.ball(landmark)
    return gaussian(_rational(z.real), _rational(z.imag))


def _rational(x: Any) -> fmpq:
    if v.magnitude(acb(x)) not in _LANDMARK_SIZES:
        return ZERO
    scale = 10**_LANDMARK_DIGITS
    return fmpq((x.mid() * scale + fmpq(1, 2)).mid().floor().unique_fmpz(), scale)


def direction(random: Random) -> Exact:
    """A point of the unit circle: on an axis, or with rational coordinates."""
    a, b, c = random.choice(((1, 0, 1), (1, 0, 1), *_TRIPLES))
    turned = gaussian(fmpq(a, c), fmpq(b, c))
    for _ in range(random.randrange(4)):
        turned = turned * IMAGINARY
    return turned


def _moderate(random: Random, reach: int = _MODERATE_REACH) -> fmpq:
    denominator = random.choice(_PRIME_DENOMINATORS)
    numerator = random.randrange(1, reach * denominator)
    return fmpq(numerator + (numerator % denominator == 0), denominator) * random.choice((1, -1))


def ordinary(random: Random, letter: str, landmarks: Sequence[Value], attempt: int) -> fmpq:
    """A value of moderate size that is in no way special. Later attempts keep to the landmarks."""
    marks = sorted({parts(near(mark))[0] for mark in landmarks})
    if attempt < GUIDED_ATTEMPT or not marks:
        widens = attempt >= WIDENED_ATTEMPT
        if letter != "Z":
            return _moderate(random, 1 + attempt if widens else _MODERATE_REACH)
        small = random.randint(*_ORDINARY_INTEGERS)
        # Each attempt takes another class modulo 3, for conditions that are congruences.
        return fmpq(random.randint(-attempt, attempt) * 3 + attempt % 3 if widens else small)
    k = random.randrange(len(marks))
    if k + 1 < len(marks) and random.random() < _BETWEEN_LANDMARKS:
        value = marks[k] + (marks[k + 1] - marks[k]) * fmpq(random.randrange(*_INNER_SHARES), 101)
    else:
        value = marks[k] + _moderate(random, _INTEGER_REACH if letter == "Z" else _MODERATE_REACH)
    return fmpq(value.floor()) if letter == "Z" else value


def aimed(random: Random, letter: str, landmarks: Sequence[Value]) -> Value:
    """A value where claims tend to fail: at or beside a landmark, or very large or small."""
    sign, share = random.choice((1, -1)), random.random()
    mark = random.choice([*landmarks, *landmarks, ZERO, UNIT, -UNIT])
    start = parts(near(mark))[0]
    if letter == "Z":
        step = random.choice(_INTEGER_STEPS)
        return fmpq(start.floor() + sign * (random.randint(step // 2, step) + random.randrange(2)))
    if share < Aim.AT_A_LANDMARK and belongs(mark, letter) and v.is_real(mark):
        return mark
    if share < Aim.BESIDE_A_LANDMARK:
        return start + sign * random.choice(_OFFSETS)
    if share < Aim.FAR_OUT:
        return start + sign * random.choice(_LARGE) * abs(_moderate(random))
    if share < Aim.MULTIPLE_OF_PI and letter != "Q":
        return v.times_pi(fmpq(random.randint(-8, 8), random.choice((1, 2, 2, 3, 4))))
    if share < Aim.HALF_INTEGER:
        return fmpq(random.randint(-12, 12), 2)
    if share < Aim.BETWEEN_LANDMARKS:
        return ordinary(random, letter, landmarks, GUIDED_ATTEMPT)
    return start + _moderate(random, random.choice(_WIDER_REACHES))
