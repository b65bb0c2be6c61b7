"""Section 3.1: the symmetries of TSASMs, and their triangular arrays."""

from collections import Counter
from functools import cache
from itertools import product

from conjcheck import (
    Each,
    Relations,
    Scalar,
    Size,
    at_most,
    claim,
    equal,
    holds,
    vanishes,
)
from conjcheck.algebra import integer_polynomials
from conjcheck.xxz.claims._domains import (
    ANY,
    matrices,
)
from conjcheck.xxz.claims._pictures import ORDER_SEVEN, TRIANGULAR_ARRAYS
from conjcheck.xxz.model.notation import (
    halves,
)
from conjcheck.xxz.model.tsasm import (
    Array,
    diamond,
    entry,
    is_asm,
    is_tsasm,
    mu,
    nu,
    symmetric_images,
    triangular_array,
    tsasms,
    tsasms_of_order,
)
from conjcheck.xxz.model.tsasm_counting import A_TS
from conjcheck_strategies import tsasms as drawn_tsasms

_EACH_TSASM = Each(tsasms, strategy=drawn_tsasms)


@claim(
    "xxz.asm-definition",
    kind="table",
    source="Section 3.1",
    statement=r"|\mathrm{ASM}(M)| = 1, 2, 7, 42, \quad |\mathrm{TSASM}(M)| = 1, 0, 1, 0",
    notes="An added check of the test for an ASM, against OEIS A005130. It is put to the matrices whose lines sum to 1 and whose entries above the last row are 0 or ±1, and to each ASM with its first entry changed.",
    M=Size(least=1, most=4, reach=(3, 4, 4)),
)
def asm_definition(M: int) -> Relations:
    """The definition accepts the ASMs, and nothing else."""
    rows = [row for row in product((0, 1, -1), repeat=M) if sum(row) == 1]
    completed = (
        (*top, tuple(1 - sum(row[j] for row in top) for j in range(M)))
        for top in product(rows, repeat=M - 1)
    )
    accepted = list(filter(is_asm, completed))
    yield equal(len(accepted), (1, 2, 7, 42)[M - 1])
    yield equal(sum(map(is_tsasm, accepted)), M % 2)
    for A, change in product(accepted, (1, -1)):
        yield holds(not is_asm(((A[0][0] + change, *A[0][1:]), *A[1:])), A=A, change=change)


@claim(
    "xxz.tsasm-symmetries",
    kind="formula",
    source="Section 3.1",
    labels=["eqn:TSASMSymmetry"],
    statement=r"A_{i,2(N+1)-j} = A_{j,i} = A_{2(N+1)-j,2(N+1)-i} = A_{i,j}",
    notes="The matrices are listed by means of the two reflections. What can fail is that they are ASMs, and the other symmetries; that none is left out is xxz.tsasm-counts.",
    N=matrices(),
    A=_EACH_TSASM,
)
def tsasm_symmetries(N: int, A: Array) -> Relations:
    """An ASM with two reflections has all eight symmetries, that in the antidiagonal among them."""
    indices, mirror = range(1, 2 * N + 2), 2 * (N + 1)
    yield equal(len(set(symmetric_images(((1, 2), (3, 4))))), 8)
    yield holds(is_tsasm(A))
    yield holds(
        all(
            entry(A, i, j)
            == entry(A, i, mirror - j)
            == entry(A, j, i)
            == entry(A, mirror - j, mirror - i)
            for i, j in product(indices, indices)
        )
    )


@claim(
    "xxz.no-even-order",
    kind="formula",
    source="Section 3.1",
    statement=r"\mathrm{TSASM}(2N) = \emptyset",
    N=matrices(1),
)
def no_even_order(N: int) -> Relations:
    """There is no TSASM of even order."""
    yield equal(len(tsasms_of_order(2 * N)), 0)


@claim(
    "xxz.order-seven",
    kind="formula",
    source="Section 3.1",
    labels=["eqn:TSASMExample"],
    statement=r"\{\text{the two displayed matrices}\} = \mathrm{TSASM}(7)",
    notes="The paper says only that both are TSASMs.",
)
def order_seven() -> Relations:
    """The two displayed matrices are the TSASMs of order 7."""
    yield equal(set(ORDER_SEVEN), set(tsasms(3)))


@claim(
    "xxz.medians",
    kind="formula",
    source="Section 3.1",
    labels=["eqn:TSASMMedians"],
    uses=["xxz.tsasm-symmetries"],
    statement=r"A_{i,N+1} = (-1)^{i+1}, \quad A_{N+1,j} = (-1)^{j+1}",
    notes="The cited fact on the outer lines of any ASM is tried on TSASMs only.",
    N=matrices(),
    A=_EACH_TSASM,
)
def medians(N: int, A: Array) -> Relations:
    """The medians alternate, and the outer rows and columns hold one +1, at their centre."""
    indices = range(1, 2 * N + 2)
    alternating = [(-1) ** (i + 1) for i in indices]
    yield equal([entry(A, i, N + 1) for i in indices], alternating, line="vertical median")
    yield equal([entry(A, N + 1, j) for j in indices], alternating, line="horizontal median")
    columns = tuple(zip(*A, strict=True))
    yield equal({A[0], A[-1], columns[0], columns[-1]}, {(*[0] * N, 1, *[0] * N)})


@claim(
    "xxz.triangular-array",
    kind="formula",
    source="Section 3.1",
    labels=["eqn:TriangularArray"],
    uses=["xxz.tsasm-symmetries", "xxz.medians"],
    statement=r"A \mapsto (A_{i,j})_{1+\epsilon \le i \le N,\ 2(N+1)-i \le j \le 2N+1-\epsilon} \text{ is injective}",
    N=matrices(),
)
def triangular_arrays(N: int) -> Relations:
    """The triangular array has 2n rows, determines A, and has μ and ν non-zero entries on and
    below its diagonal.
    """
    arrays = {triangular_array(A): A for A in tsasms(N)}
    yield equal(len(arrays), len(tsasms(N)))
    for array, A in arrays.items():
        yield equal([len(row) for row in array], range(1, 2 * (N // 2) + 1), A=A)
        yield equal(mu(A), sum(row[0] != 0 for row in array), A=A)
        yield equal(nu(A), sum(a != 0 for row in array for a in row[1:]), A=A)


@claim(
    "xxz.array-figures",
    kind="figure",
    source="Figures 1 and 2",
    labels=["fig:TSASMTriangles4", "fig:TSASMTriangles5"],
    statement=r"\text{the arrays drawn} = \text{those of } \mathrm{TSASM}(9) \text{ and } \mathrm{TSASM}(11)",
    N=Each([4, 5]),
)
def array_figures(N: int) -> Relations:
    """The figures show each triangular array for N = 4 and N = 5 once."""
    yield equal(sorted(TRIANGULAR_ARRAYS[N]), sorted(map(triangular_array, tsasms(N))))


@claim(
    "xxz.column-counts",
    kind="step",
    source="Proof of Proposition 3.3",
    labels=["eqn:NuSum", "eqn:GammaIdentity4"],
    statement=r"\nu(A) = \sum_{i=1}^{2n} \nu_i(A), \quad \nu_i(A) \le \min(i-1,N-i), \quad \#\{i : A_{i,j} \ne 0\} \le 2\min(j,2N+2-j)-1",
    notes="The cited bound on the columns of any ASM is tried on TSASMs only.",
    N=matrices(),
    A=_EACH_TSASM,
)
def column_counts(N: int, A: Array) -> Relations:
    """The non-zero entries of each column, in the matrix and below the array's diagonal."""
    array, size = triangular_array(A), 2 * (N // 2)
    # Row k from the top ends in the last column, and so reaches column i if k > 2n − i.
    nu_ = {
        i: sum(row[i - size - 1] != 0 for row in array[size - i + 1 :]) for i in range(1, size + 1)
    }
    yield equal(nu(A), sum(nu_.values()))
    for i, count in nu_.items():
        yield at_most(count, min(i - 1, N - i), i=i)
    for j, column in enumerate(zip(*A, strict=True), 1):
        yield at_most(sum(map(abs, column)), 2 * min(j, 2 * N + 2 - j) - 1, j=j)


@claim(
    "xxz.column-bound-sum",
    kind="step",
    source="Proof of Proposition 3.3",
    statement=r"\sum_{i=1}^{2n} \min(i-1,N-i) = n(n'-1)",
    N=Size(least=0, reach=(8, 20, 40)),
)
def column_bound_sum(N: int) -> Relations:
    """The bounds on the columns add up to the bound on ν."""
    n, n_, _ = halves(N)
    yield equal(sum(min(i - 1, N - i) for i in range(1, 2 * n + 1)), n * (n_ - 1))


@claim(
    "xxz.diamond-extremal",
    kind="formula",
    source="Section 3.2",
    uses=["xxz.diamond"],
    statement=r"\mu(A^\diamond) = n, \quad \nu(A^\diamond) = n(n'-1)",
    N=Size(least=0, reach=(8, 20, 40)),
)
def diamond_extremal(N: int) -> Relations:
    """The diamond matrix attains the upper bounds on μ and ν."""
    n, n_, _ = halves(N)
    yield equal(mu(diamond(N)), n)
    yield equal(nu(diamond(N)), n * (n_ - 1))


@claim(
    "xxz.empty-diagonals",
    kind="formula",
    source="Section 3.2",
    uses=["xxz.generating-function-parity"],
    statement=r"A_{\mathrm{TS}}(8k+5;0,\tau) = A_{\mathrm{TS}}(8k+7;0,\tau) = 0",
    notes="Every TSASM has a non-zero entry at its centre, so 'no non-zero entry on the diagonals' is read as excepting that one.",
    k=Size(least=0, reach=(1, 2, 3), limit=3),
    tau=ANY,
)
def empty_diagonals(k: int, tau: Scalar) -> Relations:
    """Each TSASM of order 8k+5 or 8k+7 has a non-zero entry on its diagonal, off the centre."""
    for order in (8 * k + 5, 8 * k + 7):
        N = order // 2
        yield vanishes(A_TS(N, 0, tau), order=order)
        if N <= 8:
            yield holds(all(any(entry(A, i, i) for i in range(1, N + 1)) for A in tsasms(N)))


@claim(
    "xxz.generating-function-degrees",
    kind="formula",
    source="Section 3.2",
    uses=["xxz.mu-nu-bounds", "xxz.diamond-extremal"],
    statement=r"\deg_t A_{\mathrm{TS}}(2N+1;t,\tau) = n, \quad \deg_\tau A_{\mathrm{TS}}(2N+1;t,\tau) = n(n'-1)",
    N=Size(least=0, reach=(6, 10, 12), limit=15),
)
def generating_function_degrees(N: int) -> Relations:
    """The degrees of A_TS in t and in τ."""
    n, n_, _ = halves(N)
    t, tau = integer_polynomials("t", "tau")
    yield equal(tuple(map(int, (t**0 * A_TS(N, t, tau)).degrees())), (n, n * (n_ - 1)))


@claim(
    "xxz.generating-function-term-by-term",
    kind="formula",
    source="Section 3.1",
    labels=["eqn:TSASMGF"],
    statement=r"A_{\mathrm{TS}}(2N+1;t,\tau) = \sum_{A \in \mathrm{TSASM}(2N+1)} t^{\mu(A)}\tau^{\nu(A)}",
    notes="The other claims count TSASMs without listing them. This one ties that to the list.",
    N=matrices(),
    t=ANY,
    tau=ANY,
)
def generating_function_term_by_term(N: int, t: Scalar, tau: Scalar) -> Relations:
    """A_TS is the sum of the weights of the TSASMs."""
    terms = _by_mu_and_nu(N).items()
    yield equal(A_TS(N, t, tau), sum(count * t**m * tau**v for (m, v), count in terms))


@cache
def _by_mu_and_nu(N: int) -> Counter[tuple[int, int]]:
    return Counter((mu(A), nu(A)) for A in tsasms(N))
