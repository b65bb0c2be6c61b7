"""One suite for every arithmetic."""

import copy
import math
from fractions import Fraction
from random import Random

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conjcheck import I
from conjcheck.arithmetic import ARITHMETICS, load_arithmetic
from conjcheck.arithmetic.number import Number
from conjcheck.arithmetic.values import Imprecise, Unsupported
from conjcheck.errors import ClaimError
from conjcheck.functions import chebyshevt, cos, sin
from conjcheck.relations.comparisons import compare

pytestmark = pytest.mark.parametrize(
    "name", [x for x, row in ARITHMETICS.items() if row.implementation]
)


class Sides:
    non_zero = frozenset()

    unknowns = ("x", "y", "z")

    def __init__(self, function):
        self.function = function

    def holds(self, field, values):
        left, right = self.function(*(Number(field, value) for value in values))
        return all(comparison.holds() for comparison in compare(left, right))


def trial(name, function, seed=0):
    return load_arithmetic(name)(Sides(function), Random(seed)).trial()


IDENTITIES = [
    lambda x, y, z: (x * (y + z), x * y + z * x),
    lambda x, y, z: ((x - y) + y, +x),
    lambda x, y, z: (1 - x, -(x - 1)),
    lambda x, y, z: (x / y * y, x),
    lambda x, y, z: (3 / x, 3 * x**-1),
    lambda x, y, z: (x**5 * x**-7, 1 / (x * x)),
    lambda x, y, z: (x**0, 1),
    lambda x, y, z: (x * Fraction(2, 3) + Fraction(1, 3) * x, x),
    lambda x, y, z: (Fraction(1, 2) - x / 2, (1 - x) / Fraction(2)),
    lambda x, y, z: ((x + I * y) * (x - I * y), x**2 + y**2),
    lambda x, y, z: ((I * x) ** -3, I / x**3),
    lambda x, y, z: (x / (1 + I), x * (1 - I) / 2),
    lambda x, y, z: (1 / (x - I) - 1 / (x + I), 2 * I / (x**2 + 1)),
    lambda x, y, z: ((x**2 - y**2) / (x - y), x + y),
    lambda x, y, z: (x**2 / (x - y) - y**2 / (x - y), x + y),
    lambda x, y, z: (1 / (x - y) + 1 / (y - x), 0),
    lambda x, y, z: (x * 10**5000 / 10**4999, 10 * x),
    lambda x, y, z: (copy.deepcopy([x])[0], x),
]


@pytest.mark.parametrize("identity", IDENTITIES)
def test_an_identity_holds_and_its_neighbour_does_not(name, identity):
    def shifted(x, y, z):
        left, right = identity(x, y, z)
        return left, right + z / 10**30

    assert trial(name, identity).holds
    assert not trial(name, shifted).holds


@pytest.mark.parametrize(
    "pole", [lambda x: 1 / (x - x), lambda x: (x / x - 1) ** -1, lambda x: x / 0]
)
def test_division_by_zero_is_a_pole(name, pole):
    # A ball around zero may or may not be zero.
    with pytest.raises((ZeroDivisionError, Imprecise) if name == "ball" else ZeroDivisionError):
        trial(name, lambda x, y, z: (pole(x), 1))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda x: x * 0.5,
        lambda x: 1.0 + x,
        lambda x: 1j * x,
        lambda x: x**0.5,
        lambda x: x * mpmath.mpf(2),
        math.sqrt,
        mpmath.sin,
    ],
)
def test_inexact_use_is_refused(name, misuse):
    with pytest.raises(ClaimError):
        trial(name, lambda x, y, z: (misuse(x), 1))


def test_special_functions_are_right_or_refused(name):
    def sides(x, y, z):
        return [sin(x) ** 2 + cos(x) ** 2, (x ** Fraction(1, 2)) ** 2, 2**x * 2**y], [
            1,
            x,
            2 ** (x + y),
        ]

    assert trial(name, lambda x, y, z: (chebyshevt(3, x), 4 * x**3 - 3 * x)).holds
    if name in ("mpmath", "ball"):
        assert trial(name, sides).holds
        assert not trial(name, lambda x, y, z: (sin(x), sin(x) + y / 10**40)).holds
    else:
        with pytest.raises(Unsupported):
            trial(name, sides)


def test_equality_and_sets_see_values(name):
    def facts(x, y, z):
        return [x * y == y * x, x == y, bool(x - x), len({x + y, y + x, z})], [1, 0, 0, 2]

    assert trial(name, facts).holds


def test_a_number_from_another_point_is_refused(name):
    kept = []

    def keep(x, y, z):
        kept.append(x)
        return kept[0], x

    with pytest.raises(ClaimError, match="earlier evaluation"):
        trial(name, keep)
        trial(name, keep)


def test_points_depend_on_the_seed_alone(name):
    first, again, other = (trial(name, IDENTITIES[0], seed) for seed in (1, 1, 2))
    assert first == again
    assert first.proof or first.point != other.point


EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "y", "z", "I", 1, 2, -3]),
    lambda inner: st.tuples(st.sampled_from("+-*/"), inner, inner),
    max_leaves=10,
)


def as_quotient(expression, values):
    """Numerator and denominator, computed without a division."""
    if not isinstance(expression, tuple):
        return values.get(expression, expression) * values["x"] ** 0, 1
    (a, b), (c, d) = (as_quotient(operand, values) for operand in expression[1:])
    return {
        "+": (a * d + b * c, b * d),
        "-": (a * d - b * c, b * d),
        "*": (a * c, b * d),
        "/": (a * d, b * c),
    }[expression[0]]


def evaluated(expression, values):
    if not isinstance(expression, tuple):
        return values.get(expression, expression) * values["x"] ** 0
    a, b = (evaluated(operand, values) for operand in expression[1:])
    return a / b if expression[0] == "/" else {"+": a + b, "-": a - b, "*": a * b}[expression[0]]


@given(EXPRESSIONS, st.booleans())
def test_random_expressions_equal_their_common_denominator_form(name, expression, spoiled):
    def sides(x, y, z):
        values = {"x": x, "y": y, "z": z, "I": I}
        top, bottom = as_quotient(expression, values)
        return evaluated(expression, values) * bottom, top + spoiled * x

    try:
        holds = trial(name, sides).holds
    except ZeroDivisionError:
        return
    assert holds != spoiled
