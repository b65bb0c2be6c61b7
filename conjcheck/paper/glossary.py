"""The symbols that a paper uses for standard functions, told from the words in it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from conjcheck.formula.tree import Binder, Divide, Node


class Term(NamedTuple):
    letters: str
    #: Its subscripts, and then its arguments in brackets.
    parameters: str
    meaning: str
    #: A pattern for the words that name it.
    words: str


GLOSSARY = (
    Term("F f", "n", "fibonacci(n)", "fibonacci"),
    Term("L", "n", "lucas(n)", "lucas (number|sequence)"),
    Term("H", "n x", "hermite(n, x)", "hermite polynomial"),
    Term("H", "n", "harmonic(n)", "harmonic number"),
    Term("H", "n m", "harmonic(n, m)", "harmonic numbers? of order|generali[sz]ed harmonic"),
    Term("B", "n x", "bernoulli(n, x)", "bernoulli polynomial"),
    Term("B", "a b", "beta(a, b)", "beta.function|beta.integral"),
    Term("B", "n", "bernoulli(n)", "bernoulli number"),
    Term("B", "n", "bell(n)", "bell number"),
    Term("C c", "n", "catalan(n)", "catalan number"),
    Term("E", "n x", "euler(n, x)", "euler polynomial"),
    Term("E", "n", "euler(n)", "euler number"),
    Term("T", "n x", "chebyshevt(n, x)", "chebyshev"),
    Term("U", "n x", "chebyshevu(n, x)", "chebyshev"),
    Term("P", "n x", "legendre(n, x)", "legendre polynomial"),
    Term("L", "n x", "laguerre(n, x)", "laguerre"),
    Term("S", "n k", "stirling(n, k)", "stirling numbers? of the second"),
    Term("brace", "n k", "stirling(n, k)", "stirling number"),
    Term("brack", "n k", "stirling1(n, k)", "stirling number"),
    Term("brack", "n k", "qbinomial(n, k, q)", "q?.binomial coefficient|gaussian"),
    Term("Phi", "n x", "cyclotomic_poly(n, x)", "cyclotomic"),
    Term("I", "a x", "besseli(a, x)", "modified bessel"),
    Term("K", "a x", "besselk(a, x)", "modified bessel"),
    Term("psi Psi", "x", "digamma(x)", "digamma|polygamma|psi function"),
    Term("phi", "n", "totient(n)", "totient|euler.{0,30}(phi|⟧).function|fermat"),
    Term("mu", "n", "mobius(n)", "m.{1,3}bius"),
    Term(
        "sigma", "n", "divisor_sigma(n)", "sum of (the |its )?(positive )?divisors|divisor function"
    ),
    Term("tau d", "n", "divisor_count(n)", "number of (positive )?divisors|divisor function"),
    Term("p", "n", "partition(n)", "partition function|number of partitions"),
    Term("pi", "x", "primepi(x)", "prime.counting|number of primes"),
    Term("eta", "s", "dirichlet_eta(s)", "dirichlet eta"),
    Term("W", "x", "LambertW(x)", "lambert"),
)


def _calls(*names: str) -> Callable[[Node], bool]:
    return lambda node: any(map(node.calls, names))


#: Notation that the words nearby may have given another meaning.
CONVENTIONS: tuple[tuple[Callable[[Node], bool], str], ...] = (
    (_calls("log"), r"\bbase\b|(binary|common|decimal) log"),
    (_calls("sin", "cos", "tan", "cot"), r"\bdegrees\b"),
    (_calls("arg", "acot", "asec", "acsc"), r"values in|arguments? in|branch|range"),
    (lambda node: isinstance(node, Divide), r"(legendre|jacobi|kronecker) symbol"),
    (lambda node: isinstance(node, Binder) and node.label == "p", r"\bprimes?\b"),
)
