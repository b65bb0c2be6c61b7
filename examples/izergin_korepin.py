"""The six-vertex model with domain-wall boundaries, summed row by row, is a determinant."""

from itertools import combinations, product
from math import prod

from conjcheck import Generic, Relations, Scalar, Size, claim, equal
from conjcheck.algebra import determinant

Line = tuple[Scalar, ...]


def bracket(z: Scalar) -> Scalar:
    return z - 1 / z


def partition_function(x: Line, y: Line, q: Scalar) -> Scalar:
    """A state holds the sums of an alternating sign matrix's columns, and of its present row."""
    states = {((0,) * len(y), 0): 1}
    for x_i in x:
        for j, y_j in enumerate(y):
            following: dict[tuple[tuple[int, ...], int], Scalar] = {}
            for (columns, row), total in states.items():
                if columns[j] == row:
                    flipped = (*columns[:j], 1 - row, *columns[j + 1 :])
                    moves = {(columns, row): bracket(q * x_i / y_j), (flipped, 1 - row): bracket(q)}
                else:
                    moves = {(columns, row): bracket(x_i / y_j)}
                for state, weight in moves.items():
                    following[state] = following.get(state, 0) + weight * total
            states = following
        states = {(columns, 0): total for (columns, row), total in states.items() if row == 1}
    return sum(states.values())


@claim(
    "izergin-korepin",
    kind="theorem",
    n=Size(least=1, reach={"sympy": 3, "mpmath": 5, "rational": 5, "modular": 7}),
    x=Generic(count="n"),
    y=Generic(count="n"),
    q=Generic(),
)
def izergin_korepin(n: int, x: Line, y: Line, q: Scalar) -> Relations:
    """The Izergin-Korepin determinant formula."""

    def ab(i: int, j: int) -> Scalar:
        return bracket(q * x[i] / y[j]) * bracket(x[i] / y[j])

    matrix = [[bracket(q) / ab(i, j) for j in range(n)] for i in range(n)]
    above = prod(ab(i, j) for i, j in product(range(n), repeat=2))
    below = prod(bracket(x[i] / x[j]) * bracket(y[j] / y[i]) for i, j in combinations(range(n), 2))
    yield equal(partition_function(x, y, q), above / below * determinant(matrix))
