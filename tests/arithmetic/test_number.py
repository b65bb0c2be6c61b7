"""The number type behaves as Python's fractions do."""

import math
import operator
from fractions import Fraction

import pytest

from conjcheck import I, exact
from conjcheck.algebra import limit, matrix
from conjcheck.errors import ClaimError

PAIRS = [(Fraction(7, 2), Fraction(2, 3)), (Fraction(-7, 2), Fraction(2, 3)), (Fraction(4), 4)]


@pytest.mark.parametrize(("a", "b"), PAIRS)
@pytest.mark.parametrize("operation", [operator.ge, operator.floordiv, operator.mod, divmod])
def test_binary_operations(operation, a, b):
    assert operation(exact(a), b) == operation(a, b) == operation(a, exact(b))


@pytest.mark.parametrize("a", [a for a, _ in PAIRS])
def test_unary_operations(a):
    x = exact(a)
    assert (math.floor(x), math.ceil(x), x.denominator) == (
        math.floor(a),
        math.ceil(a),
        a.denominator,
    )
    assert 9 // x == 9 // a
    assert ((x + 2 * I).real, (x + 2 * I).imag, (x + I).conjugate()) == (a, 2, x - I)


def test_what_cannot_be_compared_says_so():
    with pytest.raises(ClaimError, match="equal"):
        assert matrix([[1, 0], [0, 1]]) == matrix([[1, 0], [0, 1]])
    with pytest.raises(ClaimError):
        limit(lambda e: e if e == 0 else 1)
    with pytest.raises(ClaimError):
        limit(lambda e: e if e else 1)


def test_a_negated_batch(check):
    source = """
        @claim("c", x=Generic())
        def c(x):
            yield degrees_within(lambda t: -(t**3) + (t + 1) ** 3, at=x, highest=2)
    """
    assert check(source, "modular").verdict == "passed"
