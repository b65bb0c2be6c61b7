"""The parts of the checker, each against a naive oracle."""

from fractions import Fraction
from itertools import product
from math import inf

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.intervals import Interval
from conjcheck.formula.tree import Scope
from conjcheck.proofs.checker import Problem, Refusal
from conjcheck.proofs.checker.quotients import Ring
from conjcheck.proofs.checker.refusal import OutOfWork, Work
from conjcheck.proofs.checker.regions import Linear, Region
from conjcheck.proofs.checker.signs import Signs
from conjcheck.proofs.checker.sums import Terms

small = st.integers(-3, 3)
forms = st.builds(lambda a, b, c: Linear.made_of({"n": a, "k": b}, c), small, small, small)
arguments = st.builds("({}*n + {}*k + {})".format, *[st.integers(-2, 2)] * 2, small)
GRID = [{"n": n, "k": k} for n, k in product(range(-4, 5), repeat=2)]
LETTERS = Problem.of("n + k = x  where n in Z, k in Z, x in R")
FUNCTIONS = [
    *("binomial({}, {})", "1/binomial({}, {})", "rf({}, {})", "1/rf({}, {})", "ff({}, {})"),
    *("factorial({})/factorial({})", "fibonacci({})*lucas({})", "harmonic({}) - harmonic({})"),
    *("(-2)^{}/{}", "{}^{}", "chebyshevu({}, 3)*legendre({}, 1/3)", "catalan({})*floor({}/2)"),
    *("Sum(1/(j + 1), (j, {}, {}))", "qbinomial({}, {}, 2)", "qpochhammer(3, 2, {})*{}"),
    "cos(pi*{}/6)*subfactorial({})",
]


def at(form, point):
    return form.constant + sum(slope * point[name] for name, slope in form.slopes)


def value_of(node, point):
    field = BallField(200, Effort(inf))
    with field.working_at(200):
        return v.ball(node.at(Scope.in_balls(field, {x: fmpq(y) for x, y in point.items()})))


@given(st.lists(forms, max_size=3), forms)
def test_what_a_region_implies_holds_at_its_points(facts, form):
    region = Region(tuple(facts), frozenset("nk"), Work(inf))
    values = [at(form, x) for x in GRID if all(at(fact, x) >= 0 for fact in facts)]
    assert not region.is_positive(form) or all(value > 0 for value in values)
    assert not facts or region.is_natural(facts[0])


@pytest.mark.parametrize("pattern", FUNCTIONS)
@given(arguments, arguments, st.sampled_from(GRID))
def test_a_normal_form_has_the_value_of_its_formula(pattern, a, b, corner):
    """The region is a box around one point, so that most formulas have a normal form on it."""
    facts = [Linear.made_of({x: s}, 1 - s * corner[x]) for x in corner for s in (1, -1)]
    algebra = Terms(Ring(work := Work(inf)), Region(tuple(facts), frozenset("nk"), work))
    node = LETTERS.formula(pattern.format(a, b))
    try:
        (normal,) = algebra.together([(node, {})])
    except Refusal:
        return
    expected = value_of(node, corner)  # it raises if the formula has no value there
    try:
        found = value_of(normal.node, corner)
    except (v.Undefined, v.Unresolved):  # a symbol may have a pole that the quotient removes
        return
    assert found.overlaps(expected)


ends = st.one_of(st.fractions(-5, 5, max_denominator=4), st.sampled_from([-inf, inf]))


@given(st.lists(ends, min_size=2, max_size=2), st.fractions(-6, 6), st.fractions(-6, 6))
def test_an_interval_contains_each_result(pair, x, y):
    one, other = (
        Interval(min(*pair, x), max(*pair, x)),
        Interval(min(y, Fraction(1)), max(y, Fraction(1))),
    )
    results = [(one + other, x + y), (one * other, x * y), (one**2, x**2), (one**3, x**3)]
    for interval, exact in results + ([(one.reciprocal(), 1 / x)] if x else []):
        assert interval.low <= exact <= interval.high


@pytest.mark.parametrize(
    "text", ["x*exp(-x) - cos(3*x)", "atan(x)*asinh(x) + log(2)", "sin(x^2)/exp(x) + cosh(x)"]
)
@given(st.fractions(-9, 9, max_denominator=50), st.fractions(0, 2, max_denominator=50))
def test_an_enclosure_and_a_slope_agree_with_the_evaluator(text, x, width):
    signs, point = Signs(LETTERS, "x", Work(inf)), {"x": fmpq(*x.as_integer_ratio())}
    value = signs.value(LETTERS.formula(text))
    enclosure = signs.enclosure(value, Interval(x - width, x + width / 3))
    exact = Interval.around(value_of(LETTERS.formula(text), point).real)
    assert enclosure.low <= exact.high and exact.low <= enclosure.high
    slope = value_of(LETTERS.formula(f"diff({text}, x)"), point)
    assert value_of(signs.slope(value).node, point).overlaps(slope)


@pytest.mark.parametrize("text", ["((2^9999)^9999)^9999", "(n + k + x + 1)^299", "factorial(10^9)"])
def test_a_huge_formula_is_refused_before_it_is_computed(text):
    work = Work(1e6)
    with pytest.raises((OutOfWork, Refusal)):
        Terms(Ring(work), Region((), frozenset(), work)).value(LETTERS.formula(text))
