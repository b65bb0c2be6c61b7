"""The orthogonal polynomials of the Askey scheme and its q-analogue, as finite sums.

The letters and normalisations are those of Koekoek, Lesky and Swarttouw. Each is a polynomial in
x, which stands for the whole first argument: x² for Wilson's, λ(x) for Racah's, q⁻ˣ for q-Hahn.
"""

from __future__ import annotations

from conjcheck.paper.text.term import Term

_I = "sqrt(-1)"
#: (a + i√x)_k (a − i√x)_k, (−t)_k (t + c + d + 1)_k for x = t(t + c + d + 1), and their q-forms.
_WILSON = "Product((a + j)^2 + x, (j, 0, k - 1))"
_RACAH = "Product(j*(j + c + d + 1) - x, (j, 0, k - 1))"
_ASKEY_WILSON = "Product(1 - 2*a*x*q^j + a^2*q^(2*j), (j, 0, k - 1))"
_Q_RACAH = "Product(1 - x*q^j + c*d*q^(2*j + 1), (j, 0, k - 1))"
_HALF_SQUARE = "q^(n*(n - 1)/2)"
_COSINE = "chebyshevt(abs(n - 2*k), x)"


def _product(*factors: str) -> str:
    return "*".join(x for x in factors if x) or "1"


def _rising(entries: str, count: str) -> str:
    return _product(*(f"rf({x}, {count})" for x in entries.split(",") if x))


def _q_rising(entries: str, count: str) -> str:
    return _product(*(f"qpochhammer({x}, q, {count})" for x in entries.split(",") if x))


def _series(upper: str, lower: str, z: str = "", factor: str = "") -> str:
    """A hypergeometric series, with −n as a further upper parameter."""
    top = _product(_rising(f"-n,{upper}", "k"), factor, z and f"({z})^k")
    return f"Sum({top}/({_rising(f'1,{lower}', 'k')}), (k, 0, n))"


def _q_series(upper: str, lower: str, z: str = "q", factor: str = "", excess: int = 0) -> str:
    """A basic one, with q⁻ⁿ. For ᵣφₛ, the `excess` is 1 + s − r."""
    twist = f"((-1)^k*q^(k*(k - 1)/2))^({excess})" if excess else ""
    top = _product(_q_rising(f"q^(-n),{upper}", "k"), factor, twist, f"({z})^k")
    return f"Sum({top}/({_q_rising(f'q,{lower}', 'k')}), (k, 0, n))"


def _of_wilson_type(lower: str, upper: str = "") -> str:
    return f"{_rising(lower, 'n')}*{_series(upper, lower, factor=_WILSON)}"


def _of_askey_wilson_type(lower: str, upper: str = "") -> str:
    return f"{_q_rising(lower, 'n')}/a^n*{_q_series(upper, lower, factor=_ASKEY_WILSON)}"


ASKEY_SCHEME = (
    Term("W", "n x a b c d", _of_wilson_type("a+b,a+c,a+d", "n+a+b+c+d-1"), "wilson"),
    Term("S", "n x a b c", _of_wilson_type("a+b,a+c"), "continuous dual hahn"),
    Term("R", "n x a b c d", _series("n+a+b+1", "a+1,b+d+1,c+1", factor=_RACAH), "racah"),
    Term("R", "n x c d N", _series("", "c+1,-N", factor=_RACAH), "dual hahn"),
    Term("p", "n x a b c d", f"{_I}^n*{_rising('a+c,a+d', 'n')}/n!*{_series(f'n+a+b+c+d-1,a+{_I}*x', 'a+c,a+d')}", "continuous hahn"),
    Term("Q", "n x a b N", _series("n+a+b+1,-x", "a+1,-N"), "hahn"),
    Term("P", "n ^a x t", f"rf(2*a, n)/n!*exp({_I}*n*t)*{_series(f'a+{_I}*x', '2*a', f'1-exp(-2*{_I}*t)')}", "pollaczek"),
    Term("M", "n x b c", _series("-x", "b", "1-1/c"), "meixner"),
    Term("K", "n x p N", _series("-x", "-N", "1/p"), "kra[wv]t?chouk|kravchuk"),
    Term("C", "n x a", _series("-x", "", "-1/a"), "charlier"),
    Term("y", "n x a", _series("n+a+1", "", "-x/2"), "bessel polynomial"),
    Term("p", "n x a b c d q", _of_askey_wilson_type("a*b,a*c,a*d", "a*b*c*d*q^(n-1)"), "askey.{1,3}wilson"),
    Term("p", "n x a b c q", _of_askey_wilson_type("a*b,a*c"), r"continuous dual \S+hahn"),
    Term("Q", "n x a b q", _of_askey_wilson_type("a*b"), "chihara"),
    Term("H", "n x a q", _of_askey_wilson_type(""), r"continuous big \S+hermite"),
    Term("H", "n x q", f"Sum(qbinomial(n, k, q)*{_COSINE}, (k, 0, n))", r"continuous \S+hermite"),
    Term("C", "n x b q", f"Sum({_q_rising('b', 'k')}*{_q_rising('b', 'n - k')}*{_COSINE}/({_q_rising('q', 'k')}*{_q_rising('q', 'n - k')}), (k, 0, n))", r"\S-ultraspherical|rogers polynomial"),
    Term("R", "n x a b c d q", _q_series("a*b*q^(n+1)", "a*q,b*d*q,c*q", factor=_Q_RACAH), "racah"),
    Term("Q", "n x a b N q", _q_series("a*b*q^(n+1),x", "a*q,q^(-N)"), r"\S-hahn"),
    Term("P", "n x a b c q", _q_series("a*b*q^(n+1),x", "a*q,c*q"), r"big \S+jacobi"),
    Term("P", "n x a b q", _q_series("x", "a*q,b*q"), r"big \S+laguerre"),
    Term("p", "n x a b q", _q_series("a*b*q^(n+1)", "a*q", "q*x"), r"little \S+jacobi"),
    Term("p", "n x a q", _q_series("", "a*q", "q*x"), r"little \S+laguerre|wall polynomial"),
    Term("M", "n x b c q", _q_series("x", "b*q", "-q^(n+1)/c"), "meixner"),
    Term("K", "n x p N q", _q_series("x,-p*q^n", "q^(-N)"), "kra[wv]t?chouk|kravchuk"),
    Term("L", "n ^a x q", f"{_q_rising('q^(a+1)', 'n')}/({_q_rising('q', 'n')})*{_q_series('', 'q^(a+1)', '-q^(n+a+1)*x', excess=1)}", "laguerre"),
    Term("C", "n x a q", _q_series("x", "", "-q^(n+1)/a"), r"\S-charlier"),
    Term("U", "n ^a x q", f"(-a)^n*{_HALF_SQUARE}*{_q_series('1/x', '', 'q*x/a')}", "carlitz"),
    Term("S", "n x q", f"{_q_series('', '', '-q^(n+1)*x', excess=1)}/({_q_rising('q', 'n')})", "wigert"),
    Term("h", "n x q", f"{_HALF_SQUARE}*{_q_series('1/x', '', '-q*x')}", r"discrete \S+hermite"),
    Term("h_tilde", "n x q", f"{_q_series(f'{_I}*x', '', '-q^n', excess=-1)}/({_I}^n*{_HALF_SQUARE})", r"discrete \S+hermite"),
)  # fmt: skip
