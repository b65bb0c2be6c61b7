"""Every row against SymPy or mpmath, on and off the branch cuts."""

from itertools import product
from math import inf
from random import Random

import mpmath
import pytest
import sympy

from conjcheck import check
from conjcheck.arithmetic import values
from conjcheck.arithmetic.ball_field import Effort, with_enough_precision
from conjcheck.arithmetic.gaussian import parse_exact
from conjcheck.special.table import FAMILIES

ROWS = [row for rows in FAMILIES.values() for row in rows]
NUMBERS = ["0", "1", "2", "5", "-1", "-3", "1/3", "-2/5", "7/2", "-5/2", "2*I", "-3*I", "1/2+2/3*I"]
WHOLE = ["0", "1", "2", "3", "6", "7", "12", "-1", "-3"]
DEGREES = {"n", "m", "k"}
IN_MPMATH = ("agm", "hyp0f1", "hyp1f1", "hyp2f1", "hyperu")
OTHER_NAMES = {
    "Glaisher": lambda: +mpmath.glaisher,
    "log2": lambda z: sympy.log(z, 2),
    "log10": lambda z: sympy.log(z, 10),
    "barnesg": mpmath.barnesg,
    # mpmath takes other branches than Arb, and SymPy has gegenbauer(0, -1, x) = 0.
    "agm": lambda a, b: mpmath.agm(a, b) if min(a.real, b.real) > 0 else inf,
    "gegenbauer": lambda n, a, z: inf if a == -1 else sympy.gegenbauer(n, a, z),
    # SymPy's own numerical value has the wrong sign on the negative axis, against its formulas.
    "jn": lambda n, z: sympy.sqrt(sympy.pi / 2) / sympy.sqrt(z) * sympy.besselj(n + 0.5, z),
    "yn": lambda n, z: sympy.sqrt(sympy.pi / 2) / sympy.sqrt(z) * sympy.bessely(n + 0.5, z),
    "hyp0f1": mpmath.hyp0f1,
    "hyp1f1": mpmath.hyp1f1,
    "hyp2f1": mpmath.hyp2f1,
    "hyperu": mpmath.hyperu,
    "betainc": mpmath.betainc,
    "lerchphi": mpmath.lerchphi,
    "erfcinv": lambda x: sympy.erfinv(1 - x),
    "qpochhammer": lambda a, q, n: sympy.Product(
        1 - a * q ** sympy.Symbol("k"), ("k", 0, n - 1)
    ).doit(),
    "qbinomial": lambda n, k, q: mpmath.qp(q**n, 1 / q, int(k)) / mpmath.qp(q, q, int(k)),
    "stirling": sympy.functions.combinatorial.numbers.stirling,
    "stirling1": lambda n, k: sympy.functions.combinatorial.numbers.stirling(n, k, kind=1),
    "valuation": lambda x, p: sympy.multiplicity(p, x),
    "isqrt": lambda n: sympy.integer_nthroot(n, 2)[0],
    "issquare": lambda n: int(n >= 0 and sympy.sqrt(n).is_Integer),
    "squarefree": lambda n: int(n != 0 and max([1, *sympy.factorint(n).values()]) == 1),
    "digit_sum": lambda n, base: sum(sympy.ntheory.digits(n, base)[1:]),
    "isprime": lambda n: int(sympy.isprime(n)),
}


def choices(row):
    names = ["a", "b"] if "..." in row.names else list(row.names)
    integral = row.ball is None and row.stepped and row.name[0].islower() and "z" not in names
    degree = row.name not in ("elliptic_k", "elliptic_e", "elliptic_f", "elliptic_pi", "root")
    return [
        WHOLE[: 9 if row.polynomial is None else 5]
        if integral or (degree and name in DEGREES)
        else NUMBERS
        for name in names
    ]


def reference(row, texts):
    arguments = [sympy.parse_expr(text) for text in texts]
    function = OTHER_NAMES.get(row.name) or getattr(sympy, row.name)
    if row.name in IN_MPMATH:
        arguments = [mpmath.mpmathify(complex(x) if not x.is_real else float(x)) for x in arguments]
    try:
        return complex(
            sympy.N(function if isinstance(function, sympy.Expr) else function(*arguments), 20)
        )
    except (
        ArithmeticError,
        ValueError,
        TypeError,
        NotImplementedError,
        mpmath.libmp.NoConvergence,
    ):
        return None


@pytest.mark.parametrize(
    "row", [r for r in ROWS if r.name not in ("hyper", "qhyper", "oo")], ids=lambda r: r.signature
)
def test_a_row_has_sympys_values(row):
    combinations = list(product(*choices(row)))
    Random(0).shuffle(combinations)
    compared = 0
    for texts in combinations[: 60 if row.cost < 3000 else 8]:
        arguments = [parse_exact(text) for text in texts]
        try:
            value = with_enough_precision(
                lambda f: values.ball(f.apply(row, arguments)), Effort(inf)
            )
        except (values.Undefined, values.Unresolved):
            continue
        expected = reference(row, texts)
        if expected is not None and abs(expected) < inf:
            assert complex(value.mid()) == pytest.approx(expected, rel=1e-9, abs=1e-12), texts
            compared += 1
        if compared == 13:
            break
    assert compared


def test_qhyper_has_mpmaths_value():
    value = mpmath.qhyper([0.5, 0.25], [0.125], 0.5, 0.25)
    statement = f"|qhyper([1/2, 1/4], [1/8], 1/2, 1/4) - {value}| < 1e-12"
    assert check(statement, seed=1).verdict in ("passed", "proved")
