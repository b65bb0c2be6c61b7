from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from conjcheck.algebra import (
    SpinVector,
    basis,
    determinant,
    integer_polynomials,
    ket,
    limit,
    matrix,
    pfaffian,
    residue_at_zero,
    substitute,
)
from conjcheck.errors import ClaimError

ENTRIES = st.lists(st.integers(-3, 3), min_size=4, max_size=4)
MATRICES = st.lists(ENTRIES, min_size=4, max_size=4)


@given(MATRICES, st.permutations([1, 2, 3]))
def test_a_matrix_acts_on_its_sites_and_no_other(rows, sites):
    i, j, idle = sites
    operator = matrix(rows).on(i, j)
    for row in basis(3):
        for column in basis(3):
            r, c = (basis(2).index(spins[i - 1] + spins[j - 1]) for spins in (row, column))
            expected = rows[r][c] * (row[idle - 1] == column[idle - 1])
            assert (operator @ ket(column))[row] == (ket(row) @ operator)[column] == expected


@given(MATRICES, MATRICES, ENTRIES)
def test_operator_algebra_is_matrix_algebra(a, b, entries):
    A, B, v = sympy.Matrix(a), sympy.Matrix(b), sympy.Matrix(entries)
    operator = matrix(a) @ matrix(b) - 2 * matrix(a)
    vector = SpinVector(dict(zip(basis(2), entries, strict=True)))
    assert [(operator @ vector)[spins] for spins in basis(2)] == list((A * B - 2 * A) * v)
    assert [(vector @ operator)[spins] for spins in basis(2)] == list(v.T * (A * B - 2 * A))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: ket("↑") + ket("↑↑"),
        lambda: ket("↑") == ket("↑"),
        lambda: ket("10"),
        lambda: matrix([[1, 2, 3]] * 3),
        lambda: matrix([[1, 0], [0, 1]]).on(0),
        lambda: matrix([[1, 0], [0, 1]]).on(2) @ ket("↑"),
        lambda: matrix([[1, 0], [0, 1]]) * ket("↑"),
        lambda: limit(lambda e: limit(lambda d: e + d)),
    ],
)
def test_misuse_is_refused(misuse):
    with pytest.raises(ClaimError):
        misuse()


@given(st.sampled_from([0, 1, 4, 10, 12]), st.randoms(use_true_random=False))
def test_determinants_and_pfaffians(size, random):
    upper = sympy.Matrix(size, size, lambda i, j: random.randint(-1, 1) * bool(i < j))
    skew = upper - upper.T
    general = skew + 2 * upper + sympy.eye(size)[::-1, :]
    assert determinant(general.tolist()) == int(general.det(method="domain-ge"))
    assert pfaffian(skew.tolist()) ** 2 == determinant(skew.tolist())


def test_a_pfaffians_sign():
    swapped = [
        [(j - i) * ((i, j) in ((0, 2), (2, 0), (1, 3), (3, 1))) for j in range(4)] for i in range(4)
    ]
    assert pfaffian(swapped) == -4
    padding = [[0] * 4 + [(j - i) * (i // 2 == j // 2) for j in range(8)] for i in range(8)]
    assert pfaffian([[*row, *[0] * 8] for row in swapped] + padding) == -4


def test_limits():
    assert limit(lambda e: ((1 + e) ** 9 - 1 - 9 * e - 36 * e**2) / e**3) == 84
    assert limit(lambda e: e**9 / ((1 + e**9) - 1)) == 1
    assert limit(lambda e: [1 / e - 1 / (e + e * e), e, 7]) == [1, 0, 7]
    for divergent in (lambda e: 1 / e, lambda e: 1 / (e - e)):
        with pytest.raises(ZeroDivisionError):
            limit(divergent)


def test_a_residue_is_a_series_coefficient():
    u, v, x = integer_polynomials("u", "v", "x")
    residue = residue_at_zero([(x + u + v) ** 3], [(u, 2), (v, 3)], divisors=[1 - u * v])
    # u·v² has the coefficient 3 in the cube, and v has 3x².
    assert residue == 3 + 3 * x**2
    assert substitute(residue, {"x": Fraction(1, 3)}) == Fraction(10, 3)


@given(st.lists(st.integers(-(10**12), 10**12), min_size=4, max_size=4), st.integers(1, 4))
def test_a_residue_is_exact_past_machine_integers(c, order):
    u, v, x = integer_polynomials("u", "v", "x")
    factors = [c[0] + u * v, c[1] * u - x, (c[2] * v + u + c[3]) ** 3]
    whole = (factors[0] * factors[1] * factors[2]).to_dict()
    expected = sum((a * x ** e[2] for e, a in whole.items() if e[:2] == (order - 1, 1)), 0 * x)
    assert residue_at_zero(factors, [(u, order), (v, 2)]) == expected


TRUE = [
    "equal(determinant([[(x + i) ** j for j in range(3)] for i in range(3)]), 2)",
    "equal(determinant([[x * (i == j) + 1 for j in range(9)] for i in range(9)]), x**9 + 9*x**8)",
    "equal(pfaffian([[x * ((j > i) - (j < i)) for j in range(12)] for i in range(12)]), x**6)",
    "equal(limit(lambda e: ((x + e) ** 3 - x**3) / e), 3 * x**2)",
    "equal((1 + (r := either_root(x))) / (1 - r), (1 + r) ** 2 / (1 - x))",
    "degrees_within(lambda u: (u**4 - y**4) / (u - y), at=x, highest=3)",
    "degrees_within(lambda u: (u * u - 4) / (u - 2), at=x, highest=1)",
    "centred_laurent(lambda u: [y * u**2 + u**-2, 0 * u], at=x, width=6)",
    "equal(matrix([[x, 0], [0, y]]) @ matrix([[y, 0], [0, x]]), x * y * matrix([[1, 0], [0, 1]]))",
]
FALSE = [
    "equal(limit(lambda e: ((x + e) ** 3 - x**3) / e), 3 * x**3)",
    "equal(either_root(x * x), x)",
    "degrees_within(lambda u: u**4 + y, at=x, highest=3)",
    "degrees_within(lambda u: u**40 + y, at=x, highest=3)",
    "degrees_within(lambda u: u + 1 / u, at=x, highest=3)",
    "degrees_within(lambda u: 1 / (u - y), at=x, lowest=-5, highest=5)",
    "centred_laurent(lambda u: u**2 + u**-2, at=x, width=2)",
    "centred_laurent(lambda u: u**2 + y / u, at=x, width=4)",
    "equal(matrix([[x, 1], [0, y]]), matrix([[x, 0], [1, y]]))",
    "equal(matrix([[x, 0], [0, y]]).on(1), matrix([[x, 0], [0, y]]).on(2))",
]


@pytest.mark.parametrize("relation", TRUE + FALSE)
def test_the_tools_in_every_arithmetic(check_line, arithmetic, relation):
    result = check_line(relation, arithmetic)
    assert result.status == ("PASS" if relation in TRUE else "FAIL"), result.reason


def test_a_degree_is_measured(check_line):
    witness = check_line("degrees_within(lambda u: 5 * u**4, at=x, highest=3)").witness
    assert (witness.component, witness.left) == ("coefficient of degree 4", "5")
