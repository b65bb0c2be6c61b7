"""The operators and covectors of Section 2."""

from conjcheck import I, Scalar
from conjcheck.algebra import Matrix, Operator, SpinVector, ket, matrix, tensor
from conjcheck.xxz.model.notation import Scalars, bar, brace, bracket

sigma_x = matrix([[0, 1], [1, 0]])
sigma_y = matrix([[0, -I], [I, 0]])
sigma_z = matrix([[1, 0], [0, -1]])

identity = matrix([[1, 0], [0, 1]])

zeta = ket("↑↓") - ket("↓↑")
phi = ket("↑") + ket("↓")


def R_check(z: Scalar, q: Scalar) -> Matrix:
    a, b, c = (bracket(x) / bracket(q * bar(z)) for x in (q * z, z, q))
    return matrix([[a, 0, 0, 0], [0, c, b, 0], [0, b, c, 0], [0, 0, 0, a]])


def K(z: Scalar, beta: Scalar) -> Matrix:
    return matrix([[1, 0], [0, bracket(beta * z) / bracket(beta * bar(z))]])


def Xi(i: int, vector: SpinVector) -> SpinVector:
    """Ξ^i: insert ζ at the sites i and i + 1."""
    return SpinVector(
        {
            spins[: i - 1] + pair + spins[i - 1 :]: sign * value
            for spins, value in vector.items()
            for pair, sign in zeta.items()
        }
    )


def chi(w: Scalar, s: Scalar) -> SpinVector:
    parallel = brace(s * w) / brace(s)
    return SpinVector({"↑↑": parallel, "↓↓": parallel, "↑↓": 1, "↓↑": 1})


def chi_N(N: int, w: Scalars, s: Scalar) -> SpinVector:
    """⟨χ(w_1)| ⊗ … ⊗ ⟨χ(w_n)|, with ⟨φ| on the last site for odd N."""
    return tensor(*(chi(w_i, s) for w_i in w), *[phi] * (N % 2))


def sigma_plus(i: int) -> Operator:
    imaginary: Operator = sigma_y.on(i) * I
    return (sigma_x.on(i) + imaginary) / 2
