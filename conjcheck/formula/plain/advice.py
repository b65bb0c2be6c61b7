"""What to tell an author who uses a function that is not known."""

from __future__ import annotations

from difflib import get_close_matches

from conjcheck.formula.plain.operators import OPERATORS
from conjcheck.special.table import CONSTANT_NAMES, ROWS

#: What the usual symbols stand for.
USUAL_MEANINGS = {
    **dict.fromkeys(["phi", "varphi", "eulerphi"], ("totient",)),
    **dict.fromkeys(["C", "choose", "nCr"], ("binomial", "catalan")),
    **dict.fromkeys(["v", "nu", "ord", "multiplicity"], ("valuation",)),
    **dict.fromkeys(["d", "tau", "numdiv"], ("divisor_count",)),
    **dict.fromkeys(["poch", "pochhammer"], ("rf", "qpochhammer")),
    **dict.fromkeys(["Phi", "cyclotomic"], ("cyclotomic_poly",)),
    "sigma": ("divisor_sigma",),
    "mu": ("mobius",),
    "omega": ("primenu",),
    "Omega": ("primeomega",),
    "eta": ("dirichlet_eta",),
    "delta": ("KroneckerDelta",),
    "p": ("partition", "prime"),
    "B": ("bernoulli", "bell", "beta"),
    "E": ("euler", "elliptic_e"),
    "F": ("fibonacci", "hyper"),
    "H": ("harmonic", "hermite"),
    "J": ("besselj",),
    "K": ("besselk", "elliptic_k"),
    "L": ("lucas", "laguerre"),
    "P": ("legendre", "jacobi"),
    "S": ("stirling",),
    "T": ("chebyshevt",),
    "U": ("chebyshevu",),
    "W": ("LambertW",),
    "Y": ("bessely",),
}
_LIKENESS = 0.75


def for_unknown_function(word: str) -> str:
    if word in USUAL_MEANINGS:
        meant = " or ".join(ROWS[name][0].signature for name in USUAL_MEANINGS[word])
        return f"did you mean {meant}? For a function of your own, use define"
    known = [name for name in (*ROWS, *OPERATORS) if name not in CONSTANT_NAMES]
    close = [name for name in known if name.lower() == word.lower()]
    if close := close or get_close_matches(word, known, 1, _LIKENESS) * (len(word) > 2):
        return f"did you mean {close[0]}?"
    product = f", or for a product write {word}*(...)" * (len(word) < 3)
    return f'give it with define, as "{word}(x) = ..."{product}'
