"""Whether a polynomial is not 0, at every integer point of a region and for generic parameters.

The kinds of symbols are those of `exponentials` and `terms`:

    variable   a letter
    number     pi, i, or the square root of a prime
    sign       (-1)^n
    power      exp(x), 2^n or x^k, between which there is no hidden relation
    branch     any other power, such as sqrt(x^2). Of it we know only that it is not 0
    function   a value of gamma, or a term of a sequence. It may be 0
"""

from __future__ import annotations

from math import gcd, lcm

from conjcheck.proofs.checker.constants import enclosure
from conjcheck.proofs.checker.quotients import Quotient
from conjcheck.proofs.checker.regions import Linear, Region, letter


def cannot_vanish(factor: Quotient, region: Region) -> bool:
    """For an irreducible polynomial."""
    ring, symbols = factor.ring, factor.symbols
    kinds = {symbol.kind for symbol in symbols}
    if len(factor.top) == 1 and kinds <= {"number", "sign", "power", "branch"}:
        return True
    if kinds & {"branch", "function"}:
        return False
    if not factor.free:
        return not enclosure(factor.node, ring.work).contains(0)
    # The x of x^k cannot be varied apart from that power.
    moving = [x for x in symbols if region.integers.intersection(x.node.free)]
    tied = {name for symbol in moving for name in symbol.node.free} | region.pinned
    generic = [x for x in symbols if x.node.free and tied.isdisjoint(x.node.free)]
    if generic:
        for coefficient in ring.coefficients(factor.top, generic).values():
            if all(cannot_vanish(x, region) for x, _ in ring.factors(coefficient)[1]):
                return True
        return False
    if factor.free & region.pinned:
        return False
    if (form := Linear.of(factor)) is not None:
        return is_never_zero(form, region)
    if kinds == {"variable"}:
        # In one variable, it would have a linear factor at any rational root.
        return len(symbols) == 1 or _has_terms_of_one_sign(factor, region)
    return _has_unlike_powers(factor, region)


def is_never_zero(form: Linear, region: Region) -> bool:
    """For a form in the integers of the region."""
    if region.is_positive(form) or region.is_positive(form * -1):
        return True
    whole = form * lcm(*(int(slope.q) for _, slope in form.slopes))
    step = gcd(*(int(slope.p) for _, slope in whole.slopes))
    return bool(step and (whole.constant / step).q != 1)


def _has_terms_of_one_sign(factor: Quotient, region: Region) -> bool:
    terms = list(factor.ring.terms(factor.top))
    if not all(region.is_natural(letter(name)) for name in factor.free):
        return False
    has_a_positive_term = any(
        all(region.is_positive(letter(symbol.node.label)) for symbol in exponents)
        for _, exponents in terms
    )
    return has_a_positive_term and len({coefficient > 0 for coefficient, _ in terms}) == 1


def _has_unlike_powers(factor: Quotient, region: Region) -> bool:
    """Whether it is a*q^L + b*q^M in one parameter q, and its terms cannot cancel."""
    parameters = factor.free - region.integers
    if len(factor.top) != 2 or len(parameters) != 1:
        return False
    coefficients, exponents = [], []
    for coefficient, powers in factor.ring.terms(factor.top):
        total = Linear()
        for symbol, count in powers.items():
            if symbol.kind == "variable" and symbol.node.label in parameters:
                total += count
                continue
            if symbol.kind != "power":
                return False
            base, exponent = symbol.details
            if base is None or base.node.label not in parameters:
                return False
            if (form := Linear.of(exponent)) is None:
                return False
            total += form * count
        coefficients.append(coefficient)
        exponents.append(total)
    return sum(coefficients) != 0 or is_never_zero(exponents[0] - exponents[1], region)
