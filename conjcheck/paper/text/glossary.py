"""The symbols that a paper uses for standard functions, told from the words in it."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple


class Term(NamedTuple):
    letters: str
    #: Its subscripts, what is raised in brackets (each with a ^), and its arguments.
    parameters: str
    #: The usual conventions, with semicolons between them. A formula may follow any.
    meanings: str
    #: A pattern for the words that name it.
    words: str
    #: Symbols beside which it has this meaning with no word said.
    companions: str = ""

    @property
    def names(self) -> list[str]:
        return self.parameters.replace("^", "").split()

    @property
    def is_a_sequence(self) -> bool:
        """Such a one has its index as a subscript: H(x) is no harmonic number."""
        return self.parameters == "n" and self.letters.split()[0] in "FfLHBCE"

    def is_beside(self, symbols: Collection[str]) -> bool:
        return any(x in symbols for x in self.companions.split())

    def is_meant_by(self, sentence: str) -> bool:
        """What counts things, as "F_n counts the tilings" says, may be numbered otherwise."""
        is_recounted = re.search(r"\bcounts?\b", sentence) and "number of" not in self.words
        return bool(re.search(self.words, sentence, re.I)) and not is_recounted


GLOSSARY = (
    Term("gamma", "", "EulerGamma", "mascheroni|euler", "Gamma psi Psi zeta"),
    Term("G", "", "Catalan", "catalan.{0,3} constant"),
    Term("F", "n", "fibonacci(n)", "fibonacci"),
    Term("f", "n", "fibonacci(n); fibonacci(n + 1)", "fibonacci"),
    Term("F", "n x", "fibonacci(n, x); fibonacci(n + 1, x)", "fibonacci polynomial"),
    Term("L", "n", "lucas(n)", "lucas (number|sequence)"),
    Term(
        "H",
        "n x",
        "hermite(n, x); hermite_prob(n, x); (-1)^n*hermite(n, x); (-1)^n*hermite_prob(n, x)",
        "hermite polynomial",
    ),
    Term("H", "n", "harmonic(n)", "harmonic number"),
    Term("H", "n m", "harmonic(n, m)", "harmonic numbers? of order|generali[sz]ed harmonic"),
    Term("H", "n ^m", "harmonic(n, m)", "harmonic number"),
    Term("He", "n x", "hermite_prob(n, x)", "hermite polynomial"),
    Term(
        "s",
        "n k",
        "(-1)^(n - k)*stirling1(n, k); stirling1(n, k)",
        "stirling numbers? of the first",
    ),
    Term("B", "n x", "bernoulli(n, x)", "bernoulli polynomial"),
    Term("B", "a b", "beta(a, b)", "beta.function|beta.integral"),
    Term("B", "n", "bernoulli(n, 0); bernoulli(n, 1); abs(bernoulli(2*n))", "bernoulli number"),
    Term("B", "n", "bell(n)", "bell number"),
    Term("C c", "n", "catalan(n)", "catalan number"),
    Term("E", "n x", "euler(n, x)", "euler polynomial"),
    Term("E", "n", "euler(n); abs(euler(n)); abs(euler(2*n)); euler(n, 0)", "euler number"),
    Term("T", "n x", "chebyshevt(n, x)", "chebyshev"),
    Term("U", "n x", "chebyshevu(n, x); chebyshevu(n - 1, x)", "chebyshev"),
    Term("P", "n x", "legendre(n, x)", "legendre polynomial"),
    Term("L", "n x", "laguerre(n, x); factorial(n)*laguerre(n, x)", "laguerre"),
    Term("L", "n ^a x", "assoc_laguerre(n, a, x)", "laguerre"),
    Term("C", "n ^a x", "gegenbauer(n, a, x)", "gegenbauer|ultraspherical"),
    Term("P", "n ^a ^b x", "jacobi(n, a, b, x)", "jacobi polynomial"),
    Term("zeta", "s a", "zeta(s, a)", "hurwitz"),
    Term("S", "n k", "stirling(n, k)", "stirling numbers? of the second"),
    Term("brace", "n k", "stirling(n, k)", "stirling number"),
    Term("brack", "n k", "stirling1(n, k); (-1)^(n - k)*stirling1(n, k)", "stirling number"),
    Term(
        "brack",
        "n k",
        "qbinomial(n, k, q); qbinomial(n, k, q^2); q^(k^2 - n*k)*qbinomial(n, k, q^2)",
        "q?.binomial coefficient|gaussian",
    ),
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
    Term("sigma", "k n", "divisor_sigma(n, k)", "divisor function|powers of (the |its )?divisors"),
    Term("p", "n", "partition(n)", "partition function|number of partitions"),
    Term("pi", "x", "primepi(x)", "prime.counting|number of primes"),
    Term("eta", "s", "dirichlet_eta(s)", "dirichlet eta"),
    Term("W", "x", "LambertW(x)", "lambert"),
)
