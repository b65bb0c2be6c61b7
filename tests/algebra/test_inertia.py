from fractions import Fraction

import pytest

from conjcheck.algebra import basis, inertia_for_positive_values, matrix
from conjcheck.errors import ClaimError


def signs(diagonal):
    def operator(x):
        entries = diagonal(x)
        return matrix([[entry * (i == j) for j in range(4)] for i, entry in enumerate(entries)])

    return [each[1:] for each in inertia_for_positive_values(operator, basis(2))]


def test_a_narrow_dip_that_sampling_would_miss():
    gap = Fraction(1, 10**60)
    assert signs(lambda x: [x * x - 2, x * x - 2, 2 + gap - x * x, 1]) == [
        (2, 0, 2),
        (0, 0, 4),
        (1, 0, 3),
    ]


def test_a_kernel_and_a_touching_eigenvalue():
    assert signs(lambda x: [0, x + 1 / x - 2, x, 1]) == [(0, 1, 3), (0, 1, 3)]


@pytest.mark.parametrize(
    ("operator", "states", "cause"),
    [
        (lambda x: matrix([[0, x], [1, 0]]), "↑↓", "not symmetric"),
        (lambda x: matrix([[1 / (1 + x), 0], [0, 1]]), "↑↓", "Laurent"),
        (lambda x: matrix([[0, x], [x, 0]]), "↑", "leads out"),
    ],
)
def test_what_it_cannot_decide_is_refused(operator, states, cause):
    with pytest.raises(ClaimError, match=cause):
        inertia_for_positive_values(operator, states)


def test_a_pole_that_cancels_in_a_long_sum_is_none():
    def operator(x):
        return matrix([[(1 + x) ** 100 / (x + 2) - 1 / (x + 2), 0], [0, 1]])

    assert [x.positive for x in inertia_for_positive_values(operator, ["↑", "↓"])] == [2]
