"""Every function and constant, one row each, with SymPy's names and conventions.

To add one, add a row. Text claims, `conjcheck.functions` and the list in the docs follow from it.
`Function` describes the columns.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import gcd, isqrt, lcm, prod
from typing import Any

from flint import acb, arb, fmpq, fmpz

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.elementary import ABS, CEILING, CONJUGATE, FLOOR, IM, MOD, RE, floor
from conjcheck.arithmetic.function import Function, Rival
from conjcheck.arithmetic.values import IMAGINARY, INFINITY, MINUS_INFINITY, PI, UNIT, ZERO, Pi
from conjcheck.arithmetic.values import is_nonpositive_integer as pole
from conjcheck.special import exact_values as x
from conjcheck.special import polynomials as p
from conjcheck.special.exact_values import HALF, growing, known, on_integers
from conjcheck.special.hypergeometric import hyper
from conjcheck.special.q_products import q_hypergeometric, q_pochhammer
from conjcheck.special.row import Row

_J: Any = acb(0, 1)
_QUARTER_TURN = Pi(HALF)
_HUGE = 4096


def _at(*points: Any) -> Callable[..., bool]:
    """Whether the last argument is one of these exact values."""
    exact = [fmpq(point) if isinstance(point, int) else point for point in points]
    return lambda *z: v.is_exact(z[-1]) and z[-1] in exact


def _everywhere(*z: Any) -> bool:
    return True


def _off(low: int | None, high: int | None) -> Callable[..., bool]:
    """Whether the last argument keeps off the real axis, or stays between these ends on it."""

    def test(*z: Any) -> bool:
        real = z[-1].real
        inside = (low is None or real > low) and (high is None or real < high)
        return bool(inside or not z[-1].imag.contains(0))

    return test


_OFF_NEGATIVE, _BELOW_ONE, _INSIDE = _off(0, None), _off(None, 1), _off(-1, 1)


def _off_imaginary(z: Any) -> bool:
    return _INSIDE(z * _J)


def _entire(signature: str, ball: Callable[..., Any], **columns: Any) -> Row:
    columns.setdefault("largest", _HUGE)
    return Row(signature, ball, analytic=_everywhere, **columns)


def _inverse(signature: str, ball: Callable[..., Any], analytic: Any, **columns: Any) -> Row:
    alias = f"arc{signature[1:].partition('(')[0]}"
    aliases = (alias, alias.replace("arc", "ar")) if alias.endswith("h") else (alias,)
    return Row(signature, ball, analytic=analytic, largest=2**40, aliases=aliases, **columns)


def _of_reciprocal(name: str, row: Row, at_zero: Any = None) -> Row:
    """name(z) = row(1/z)."""

    def exact(field: Any, z: Any) -> Any:
        return at_zero if at_zero and _at(0)(z) else field.apply(row, [v.invert(z)])

    def analytic(z: Any) -> bool:
        return bool(row.analytic and (1 / z).is_finite() and row.analytic(1 / z))

    return replace(_inverse(f"{name}(z)", abs, analytic), ball=None, exact=exact)


def _bessel(name: str, ball: Callable[..., Any], letter: str, *, regular: bool = False) -> Row:
    def undefined(nu: Any, z: Any) -> bool:
        at_zero = _at(0)(z)
        return at_zero and not (
            regular and (v.whole(nu) is not None or v.sign(v.real_part(nu)) > 0)
        )

    return Row(
        f"{name}(nu, z)",
        ball,
        undefined=undefined,
        analytic=lambda nu, z: (
            _OFF_NEGATIVE(z) or (regular and nu.is_exact() and nu.contains_integer())
        ),
        limits=(INFINITY if name == "besseli" else ZERO, None),
        largest=12,
        cost=120 if regular else 600,
        latex=rf"{letter}_{{#1}}\left(#2\right)",
    )


def _polynomial(
    signature: str, polynomial: Any, ball: Any, latex: str, analytic: Any = None
) -> Row:
    def is_analytic(n: Any, *z: Any) -> bool:
        return bool(
            (n.is_exact() and n.contains_integer() and n.real >= 0) or (analytic and analytic(*z))
        )

    return Row(
        signature,
        ball,
        polynomial=polynomial,
        integers="n",
        sets="C" if ball else "ZC",
        analytic=is_analytic,
        largest=24,
        cost=45,
        latex=latex,
    )


def _integers(signature: str, rule: Any, aliases: tuple[str, ...] = (), **limits: Any) -> Row:
    exact, least = on_integers(rule, **limits), limits.get("least")
    return Row(signature, exact=exact, sets="Z", least=least, stepped=True, aliases=aliases)


def _sequence(signature: str, rule: Any, latex: str, **limits: Any) -> Row:
    return replace(_integers(signature, rule, least=0, **limits), stepped=False, latex=latex)


def _stepped(signature: str, exact: Any, **columns: Any) -> Row:
    return Row(signature, exact=exact, stepped=True, **columns)


def _natural(n: Any) -> int:
    if (value := x.integer(v.tidy(n))) < 0:
        raise v.Undefined("the degree must be 0 or more")
    return value


def _golden(z: Any, sign: int) -> Any:
    phi = acb((1 + arb(5).sqrt()) / 2)
    return phi**z + sign * z.cos_pi() * phi**-z


def _spherical(ball: Callable[..., Any]) -> Callable[..., Any]:
    return lambda nu, z: (acb.pi() / 2).sqrt() / z.sqrt() * ball(z, nu + HALF)


def _real_inverse(ball: Callable[..., Any], low: int, high: int) -> Row:
    def undefined(z: Any) -> bool:
        return (
            not v.is_real(z)
            or v.sign(v.subtract(z, fmpq(low))) <= 0
            or v.sign(v.subtract(z, fmpq(high))) >= 0
        )

    return Row(
        f"{ball.__name__}(x)", lambda z: ball(z.real), undefined=undefined, sets="R", cost=200
    )


def _lambert(field: Any, z: Any, k: Any = ZERO) -> Any:
    if _at(0)(z) and not _at(0)(k):
        raise v.Undefined("this branch of LambertW is infinite at 0")
    return None if type(z) is v.Infinity else v.tidy(v.finite(v.ball(z).lambertw(x.integer(k))))


def _hurwitz_pole(s: Any, a: Any) -> bool:
    return _at(1)(s) or (pole(a) and not pole(s))


def _polylog_pole(s: Any, z: Any) -> bool:
    return _at(1)(z) and v.sign(v.real_part(v.subtract(s, UNIT))) <= 0


def _polygamma(m: Any, z: Any) -> Any:
    return z.polygamma(_natural(m))


def _real_root(field: Any, z: Any, n: Any = 3 * UNIT) -> Any:
    if (v.whole(n) or 0) % 2 and v.imaginary_part(z) == 0 and v.sign(z) < 0:
        return v.negate(field.power(v.negate(z), 1 / n))
    return None


def _signed_stirling(field: Any, n: Any, k: Any) -> Any:
    return -fmpq(x.stirling(int(n), int(k), 1)) if (n - k).p % 2 else None


_REAL_ROOT = Rival(
    "an odd root of a negative number is the principal one here, and the claim needs the real "
    "one: write sign(x)*cbrt(|x|) for that, or x^(1/3) for the principal one",
    _real_root,
)
_NEGATIVE_B1 = Rival(
    "bernoulli(1) is +1/2 here, and the claim needs -1/2: write bernoulli(k, 0) for that, "
    "or bernoulli(k, 1) for +1/2",
    lambda field, n: -HALF if n == 1 else None,
)
_SIGNED_STIRLING = Rival(
    "stirling1 is unsigned here, and the claim needs the signed numbers: write "
    "(-1)^(n-k)*stirling1(n, k) for those",
    _signed_stirling,
)
_ASIN = _inverse(
    "asin(z)",
    acb.asin,
    _INSIDE,
    exact=known({0: 0, 1: _QUARTER_TURN, -1: Pi(-HALF), HALF: Pi(fmpq(1, 6))}),
)
_ACOS = _inverse(
    "acos(z)",
    acb.acos,
    _INSIDE,
    exact=known({1: 0, 0: _QUARTER_TURN, -1: PI, HALF: Pi(fmpq(1, 3))}),
)
_ATAN = _inverse(
    "atan(z)",
    acb.atan,
    _off_imaginary,
    exact=known({1: Pi(fmpq(1, 4)), -1: Pi(fmpq(-1, 4))}),
    undefined=_at(IMAGINARY, -IMAGINARY),
    limits=(_QUARTER_TURN, Pi(-HALF)),
)
_ASINH = _inverse("asinh(z)", acb.asinh, _off_imaginary, limits=(INFINITY, MINUS_INFINITY))
_ACOSH = _inverse("acosh(z)", acb.acosh, _off(1, None), limits=(INFINITY, None))
_ATANH = _inverse("atanh(z)", acb.atanh, _INSIDE, undefined=_at(1, -1))
_TAN, _COT = x.ratio(x.sine, x.cosine), x.ratio(x.cosine, x.sine)
_SEC, _CSC = x.ratio(None, x.cosine), x.ratio(None, x.sine)
_PRIME_PI = on_integers(x.by_sympy("primepi"), most=10**9, work=0.002)

FAMILIES: dict[str, list[Function]] = {
    "Constants": [
        Row("pi", exact=lambda field: PI, aliases=("Pi", "PI"), latex=r"\pi"),
        Row("E", arb.const_e, latex="e"),
        Row("I", exact=lambda field: IMAGINARY, latex="i"),
        Row("oo", exact=lambda field: INFINITY, aliases=("inf", "infinity", "Infinity"), latex=r"\infty"),
        Row("EulerGamma", arb.const_euler, latex=r"\gamma"),
        Row("Catalan", arb.const_catalan, latex="G"),
        Row("GoldenRatio", lambda: (1 + arb(5).sqrt()) / 2, latex=r"\varphi"),
        Row("Glaisher", arb.const_glaisher, latex="A"),
    ],
    "Parts and steps": [
        ABS,
        _stepped("sign(z)", x.signum, aliases=("sgn",)),
        RE,
        IM,
        CONJUGATE,
        Row("arg(z)", acb.arg, x.argument, undefined=_at(0), largest=2**40, stepped=True),
        FLOOR,
        CEILING,
        _stepped("frac(z)", lambda field, z: v.subtract(z, floor(field, z)), sets="R"),
        MOD,
        _stepped("Min(...)", x.extreme(-1), sets="R", aliases=("min",)),
        _stepped("Max(...)", x.extreme(1), sets="R", aliases=("max",)),
        _stepped("Heaviside(x)", lambda field, z: fmpq(v.sign(z) + 1, 2), sets="R"),
        _stepped("KroneckerDelta(i, j)", lambda field, i, j: fmpq(int(field.relate("=", i, j, sure=True))), counts=True, latex=r"\delta_{#1,#2}"),
    ],
    "Powers and logarithms": [
        Row("sqrt(z)", exact=lambda field, z: field.power(z, HALF), analytic=_OFF_NEGATIVE, latex=r"\sqrt{#1}"),
        Row("cbrt(z)", exact=lambda field, z: field.power(z, fmpq(1, 3)), rival=_REAL_ROOT, analytic=_OFF_NEGATIVE, latex=r"\sqrt[3]{#1}"),
        Row("root(z, n)", exact=lambda field, z, n: field.power(z, v.invert(n)), rival=_REAL_ROOT, latex=r"\sqrt[#2]{#1}"),
        _entire("exp(z)", acb.exp, exact=x.exponential, limits=(INFINITY, ZERO)),
        Row("log(z)", acb.log, x.logarithm, undefined=_at(0), analytic=_OFF_NEGATIVE, limits=(INFINITY, None), largest=2**60, aliases=("ln",)),
        Row("log(z, base)", lambda z, b: z.log() / b.log(), x.logarithm_to_base, undefined=lambda z, b: _at(0)(z) or _at(0, 1)(b), largest=2**60, latex=r"\log_{#2}\left(#1\right)"),
        Row("log2(z)", exact=lambda field, z: field.apply(ROWS["log"][1], [z, fmpq(2)]), analytic=_OFF_NEGATIVE),
        Row("log10(z)", exact=lambda field, z: field.apply(ROWS["log"][1], [z, fmpq(10)]), analytic=_OFF_NEGATIVE),
        Row("LambertW(z)", exact=_lambert, analytic=_OFF_NEGATIVE, limits=(INFINITY, None), aliases=("lambertw",), latex=r"W\left(#1\right)"),
        Row("LambertW(z, k)", exact=_lambert, sets="CZ", latex=r"W_{#2}\left(#1\right)"),
    ],
    "Circular and hyperbolic": [
        _entire("sin(z)", acb.sin, exact=x.sine),
        _entire("cos(z)", acb.cos, exact=x.cosine),
        _entire("tan(z)", acb.tan, exact=_TAN),
        _entire("cot(z)", acb.cot, exact=_COT),
        _entire("sec(z)", acb.sec, exact=_SEC),
        _entire("csc(z)", acb.csc, exact=_CSC),
        _entire("sinc(z)", acb.sinc, exact=lambda field, z: v.divide(x.sine(field, z), z) if x.turns(z) else None, limits=(ZERO, ZERO)),
        _entire("sinh(z)", acb.sinh, exact=x.rotated(x.sine, -IMAGINARY), limits=(INFINITY, MINUS_INFINITY)),
        _entire("cosh(z)", acb.cosh, exact=x.rotated(x.cosine, UNIT), limits=(INFINITY, INFINITY)),
        _entire("tanh(z)", acb.tanh, exact=x.rotated(_TAN, -IMAGINARY), limits=(UNIT, -UNIT)),
        _entire("coth(z)", acb.coth, exact=x.rotated(_COT, IMAGINARY), limits=(UNIT, -UNIT)),
        _entire("sech(z)", acb.sech, exact=x.rotated(_SEC, UNIT), limits=(ZERO, ZERO)),
        _entire("csch(z)", acb.csch, exact=x.rotated(_CSC, IMAGINARY), limits=(ZERO, ZERO)),
        *(_ASIN, _ACOS, _ATAN, _ASINH, _ACOSH, _ATANH),
        _of_reciprocal("acsc", _ASIN),
        _of_reciprocal("asec", _ACOS),
        _of_reciprocal("acot", _ATAN, _QUARTER_TURN),
        _of_reciprocal("acsch", _ASINH),
        _of_reciprocal("asech", _ACOSH),
        _of_reciprocal("acoth", _ATANH, Pi(IMAGINARY * HALF)),
        _stepped("atan2(y, x)", x.angle, sets="R", aliases=("arctan2",)),
    ],
    "Gamma": [
        _entire("gamma(z)", acb.gamma, exact=growing(fmpz.fac_ui, 1, -1), undefined=pole, limits=(INFINITY, None), cost=25, aliases=("Gamma",), latex=r"\Gamma\left(#1\right)"),
        _entire("factorial(n)", lambda z: (z + 1).gamma(), exact=growing(fmpz.fac_ui), counts=True, undefined=lambda z: pole(z) and z != 0, limits=(INFINITY, None), cost=25),
        _integers("factorial2(n)", x.double_factorial, most=10**5, work=0.3),
        Row("loggamma(z)", acb.lgamma, undefined=pole, analytic=_OFF_NEGATIVE, limits=(INFINITY, None), largest=_HUGE, cost=40),
        _entire("digamma(z)", acb.digamma, undefined=pole, limits=(INFINITY, None), cost=45, aliases=("psi",), latex=r"\psi\left(#1\right)"),
        _entire("trigamma(z)", lambda z: z.polygamma(1), undefined=pole, cost=150, largest=24),
        Row("polygamma(m, z)", _polygamma, sets="ZC", least=0, undefined=lambda m, z: pole(z), analytic=_everywhere, largest=24, cost=150, latex=r"\psi^{(#1)}\left(#2\right)"),
        _entire("beta(a, b)", lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(), undefined=lambda a, b: pole(a) or pole(b), cost=50),
        Row("betainc(a, b, x1, x2)", lambda a, b, y, z: z.beta_lower(a, b) - y.beta_lower(a, b), undefined=lambda a, *z: pole(a), largest=10, cost=800),
        Row("lowergamma(s, z)", lambda s, z: z.gamma_lower(s), undefined=lambda s, z: pole(s), analytic=_OFF_NEGATIVE, largest=12, cost=150),
        Row("uppergamma(s, z)", lambda s, z: z.gamma_upper(s), analytic=_OFF_NEGATIVE, limits=(ZERO, None), largest=12, cost=200),
        Row("barnesg(z)", acb.barnes_g, analytic=_everywhere, largest=12, cost=400),
        _entire("rf(z, k)", acb.rising, exact=x.rising, polynomial=p.rising, integers="k", cost=30, aliases=("RisingFactorial",), latex=r"\left(#1\right)_{#2}"),
        _entire("ff(z, k)", lambda z, k: (z - k + 1).rising(k), polynomial=p.falling, integers="k", cost=30, aliases=("FallingFactorial",)),
        _entire("binomial(z, k)", lambda z, k: (z + 1).gamma() * (k + 1).rgamma() * (z - k + 1).rgamma(), exact=x.binomial, polynomial=p.binomial, integers="k", cost=50, aliases=("binom", "comb"), latex=r"\binom{#1}{#2}"),
        _entire("harmonic(n)", lambda z: (z + 1).digamma() + arb.const_euler(), exact=growing(fmpq.harmonic), counts=True, undefined=lambda z: pole(z) and z != 0, cost=45, latex="H_{#1}"),
        Row("harmonic(n, m)", lambda z, m: (z + 1).digamma() + arb.const_euler() if m == 1 else m.zeta() - m.zeta(z + 1), x.harmonic, undefined=lambda z, m: pole(z) and z != 0, largest=24, cost=45, latex="H_{#1}^{(#2)}"),
    ],
    "Zeta and polylogarithms": [
        Row("zeta(s)", acb.zeta, x.zeta, undefined=_at(1), analytic=_everywhere, limits=(UNIT, None), cost=150, latex=r"\zeta\left(#1\right)"),
        Row("zeta(s, a)", acb.zeta, undefined=_hurwitz_pole, polynomial=lambda s, a: -p.bernoulli(1 - s, a) / (1 - s) if s <= 0 else None, integers="s", analytic=_OFF_NEGATIVE, largest=12, cost=600, latex=r"\zeta\left(#1,#2\right)"),
        Row("dirichlet_eta(s)", acb.dirichlet_eta, analytic=_everywhere, cost=200),
        Row("riemann_xi(s)", lambda s: (s - 1) * acb.pi() ** (-s / 2) * (s / 2 + 1).gamma() * s.zeta(), known({1: HALF}), cost=200),
        Row("polylog(s, z)", lambda s, z: s.zeta() if z == 1 else z.polylog(s), undefined=_polylog_pole, analytic=_BELOW_ONE, largest=12, cost=1500, latex=r"\operatorname{Li}_{#1}\left(#2\right)"),
        Row("lerchphi(z, s, a)", acb.lerch_phi, undefined=lambda z, s, a: pole(a) or _polylog_pole(s, z), largest=7, cost=30_000),
        Row("stieltjes(n)", lambda n: acb.stieltjes(_natural(n)), sets="Z", least=0, largest=10, cost=3000),
    ],
    "Error functions and exponential integrals": [
        _entire("erf(z)", acb.erf, limits=(UNIT, -UNIT), cost=45),
        _entire("erfc(z)", acb.erfc, limits=(ZERO, fmpq(2)), cost=45),
        _entire("erfi(z)", acb.erfi, limits=(INFINITY, MINUS_INFINITY), cost=45),
        _real_inverse(arb.erfinv, -1, 1),
        _real_inverse(arb.erfcinv, 0, 2),
        _entire("fresnels(z)", acb.fresnel_s, limits=(HALF, -HALF), cost=50),
        _entire("fresnelc(z)", acb.fresnel_c, limits=(HALF, -HALF), cost=50),
        Row("Ei(z)", acb.ei, undefined=_at(0), analytic=_OFF_NEGATIVE, limits=(INFINITY, ZERO), largest=_HUGE, cost=50),
        Row("expint(nu, z)", lambda nu, z: z.expint(nu), analytic=_OFF_NEGATIVE, limits=(ZERO, None), largest=12, cost=200),
        Row("E1(z)", lambda z: z.expint(1), undefined=_at(0), analytic=_OFF_NEGATIVE, limits=(ZERO, None), largest=_HUGE, cost=50),
        Row("li(z)", acb.li, undefined=_at(1), analytic=_off(1, None), limits=(INFINITY, None), largest=_HUGE, cost=50),
        Row("Li(z)", lambda z: z.li(offset=True), undefined=_at(1), analytic=_off(1, None), largest=_HUGE, cost=50),
        _entire("Si(z)", acb.si, limits=(_QUARTER_TURN, Pi(-HALF)), cost=50),
        Row("Ci(z)", acb.ci, undefined=_at(0), analytic=_OFF_NEGATIVE, limits=(ZERO, None), largest=_HUGE, cost=50),
        _entire("Shi(z)", acb.shi, cost=50),
        Row("Chi(z)", acb.chi, undefined=_at(0), analytic=_OFF_NEGATIVE, largest=_HUGE, cost=50),
    ],
    "Bessel and Airy": [
        _bessel("besselj", lambda nu, z: z.bessel_j(nu), "J", regular=True),
        _bessel("besseli", lambda nu, z: z.bessel_i(nu), "I", regular=True),
        _bessel("bessely", lambda nu, z: z.bessel_y(nu), "Y"),
        _bessel("besselk", lambda nu, z: z.bessel_k(nu), "K"),
        _bessel("hankel1", lambda nu, z: z.bessel_j(nu) + _J * z.bessel_y(nu), "H^{(1)}"),
        _bessel("hankel2", lambda nu, z: z.bessel_j(nu) - _J * z.bessel_y(nu), "H^{(2)}"),
        _bessel("jn", _spherical(acb.bessel_j), "j"),
        _bessel("yn", _spherical(acb.bessel_y), "y"),
        _entire("airyai(z)", acb.airy_ai, limits=(ZERO, ZERO), cost=50),
        _entire("airybi(z)", acb.airy_bi, limits=(INFINITY, ZERO), cost=50),
        _entire("airyaiprime(z)", lambda z: z.airy_ai(derivative=1), limits=(ZERO, None), cost=50),
        _entire("airybiprime(z)", lambda z: z.airy_bi(derivative=1), limits=(INFINITY, None), cost=50),
    ],
    "Elliptic integrals": [
        Row("elliptic_k(m)", acb.elliptic_k, known({0: _QUARTER_TURN}), undefined=_at(1), analytic=_BELOW_ONE, largest=_HUGE, cost=30, latex=r"K\left(#1\right)"),
        Row("elliptic_e(m)", acb.elliptic_e, known({0: _QUARTER_TURN, 1: 1}), analytic=_BELOW_ONE, largest=_HUGE, cost=50, latex=r"E\left(#1\right)"),
        Row("elliptic_f(phi, m)", acb.elliptic_f, largest=64, cost=50),
        Row("elliptic_e(phi, m)", acb.elliptic_e_inc, largest=64, cost=50),
        Row("elliptic_pi(n, m)", acb.elliptic_pi, undefined=lambda n, m: _at(1)(n) or _at(1)(m), largest=6, cost=25_000),
        Row("elliptic_pi(n, phi, m)", acb.elliptic_pi_inc, largest=6, cost=25_000),
        Row("agm(a, b)", acb.agm, largest=_HUGE, cost=30),
    ],
    "Hypergeometric": [
        Row("hyper([a], [b], z)", exact=hyper, analytic=lambda a, b, z: len(a) <= len(b) or _BELOW_ONE(z), latex=r"F\left(#1;#2;#3\right)"),
        Row("hyp0f1(b, z)", exact=lambda field, b, z: hyper(field, [], [b], z), analytic=_everywhere),
        Row("hyp1f1(a, b, z)", exact=lambda field, a, b, z: hyper(field, [a], [b], z), analytic=_everywhere),
        Row("hyp2f1(a, b, c, z)", exact=lambda field, a, b, c, z: hyper(field, [a, b], [c], z), analytic=_BELOW_ONE),
        Row("hyperu(a, b, z)", lambda a, b, z: z.hypgeom_u(a, b), undefined=_at(0), analytic=_OFF_NEGATIVE, largest=12, cost=800),
        Row("qpochhammer(a, q, n)", exact=q_pochhammer, polynomial=p.q_pochhammer, integers="n", sets="CCZ", analytic=lambda a, q, n: bool(abs(q) < 1), latex=r"\left(#1;#2\right)_{#3}"),
        Row("qhyper([a], [b], q, z)", exact=q_hypergeometric, latex=r"\phi\left(#1;#2;#3,#4\right)"),
        Row("qbinomial(n, k, q)", polynomial=p.q_binomial, integers="n k", sets="ZZC", least=0, latex=r"\binom{#1}{#2}_{#3}"),
    ],
    "Polynomials": [
        _polynomial("chebyshevt(n, z)", p.chebyshev_t, lambda n, z: z.chebyshev_t(n), r"T_{#1}\left(#2\right)", _off(-1, None)),
        _polynomial("chebyshevu(n, z)", p.chebyshev_u, lambda n, z: z.chebyshev_u(n), r"U_{#1}\left(#2\right)", _off(-1, None)),
        _polynomial("legendre(n, z)", p.legendre, lambda n, z: z.legendre_p(n), r"P_{#1}\left(#2\right)", _off(-1, None)),
        Row("assoc_legendre(n, m, z)", lambda n, m, z: z.legendre_p(n, m), largest=12, cost=200, latex=r"P_{#1}^{#2}\left(#3\right)"),
        _polynomial("gegenbauer(n, a, z)", p.gegenbauer, lambda n, a, z: z.gegenbauer_c(n, a), r"C_{#1}^{(#2)}\left(#3\right)"),
        _polynomial("jacobi(n, a, b, z)", p.jacobi, lambda n, a, b, z: z.jacobi_p(n, a, b), r"P_{#1}^{(#2,#3)}\left(#4\right)"),
        _polynomial("hermite(n, z)", p.hermite, lambda n, z: z.hermite_h(n), r"H_{#1}\left(#2\right)"),
        _polynomial("hermite_prob(n, z)", p.hermite_probabilists, lambda n, z: (z / arb(2).sqrt()).hermite_h(n) / arb(2).sqrt() ** n, r"He_{#1}\left(#2\right)"),
        _polynomial("laguerre(n, z)", lambda n, z: p.laguerre(n, 0, z), lambda n, z: z.hypgeom_1f1(-n, 1), r"L_{#1}\left(#2\right)"),
        _polynomial("assoc_laguerre(n, a, z)", p.laguerre, lambda n, a, z: z.laguerre_l(n, a), r"L_{#1}^{(#2)}\left(#3\right)"),
        replace(_polynomial("bernoulli(n, z)", p.bernoulli, lambda n, z: z.bernoulli_poly(_natural(n)) if n.real < 5000 else acb("nan"), r"B_{#1}\left(#2\right)"), sets="ZC"),
        _polynomial("euler(n, z)", p.euler, None, r"E_{#1}\left(#2\right)"),
        _polynomial("fibonacci(n, z)", p.fibonacci, None, r"F_{#1}\left(#2\right)"),
        replace(_polynomial("cyclotomic_poly(n, z)", p.cyclotomic, None, r"\Phi_{#1}\left(#2\right)"), least=1),
        _polynomial("bell(n, z)", p.touchard, None, r"B_{#1}\left(#2\right)"),
    ],
    "Integer sequences": [
        _entire("fibonacci(n)", lambda z: _golden(z, -1) / arb(5).sqrt(), exact=growing(x.fibonacci, None), counts=True, cost=30, aliases=("fib",), latex="F_{#1}"),
        _entire("lucas(n)", lambda z: _golden(z, 1), exact=growing(lambda n: x.fibonacci(n - 1) + x.fibonacci(n + 1), None), counts=True, cost=30, latex="L_{#1}"),
        _entire("catalan(n)", lambda z: 4**z * (z + HALF).gamma() * (z + 2).rgamma() / arb.pi().sqrt(), exact=growing(lambda n: fmpz.bin_uiui(2 * n, n) // (n + 1)), counts=True, cost=50, latex="C_{#1}"),
        replace(_sequence("bernoulli(n)", x.bernoulli_number, "B_{#1}", most=10**4, work=1), rival=_NEGATIVE_B1),
        _sequence("euler(n)", fmpz.euler_number, "E_{#1}", most=10**4, work=2),
        _sequence("bell(n)", fmpz.bell_number, "B_{#1}", most=3000, work=6),
        _integers("partition(n)", lambda n: fmpz(max(n, 0)).partitions_p() * (n >= 0), ("npartitions",), most=10**8, work=0.01),
        _integers("subfactorial(n)", x.derangements, least=0, most=10**4, work=1),
        _integers("stirling(n, k)", lambda n, k: x.stirling(n, k, 2), ("stirling2",), least=0, most=3000, work=3),
        replace(_integers("stirling1(n, k)", lambda n, k: x.stirling(n, k, 1), least=0, most=3000, work=3), rival=_SIGNED_STIRLING),
    ],
    "Number theory": [
        _integers("gcd(...)", gcd),
        _integers("lcm(...)", lcm),
        _integers("isqrt(n)", isqrt, least=0),
        _integers("isprime(n)", x.is_prime, ("is_prime",), otherwise=v.Meaningless),
        _stepped("issquare(n)", x.is_square, sets="Z"),
        _integers("squarefree(n)", lambda n: n != 0 and x.mobius(abs(n)) != 0, ("issquarefree",)),
        _integers("nextprime(n)", x.next_prime),
        _integers("prime(n)", x.by_sympy("prime"), least=1, most=10**7, work=0.3),
        _stepped("primepi(x)", lambda field, z: _PRIME_PI(field, floor(field, z)), sets="R"),
        _integers("totient(n)", lambda n: prod(q ** (k - 1) * (q - 1) for q, k in x.factors(n)), least=1),
        _integers("mobius(n)", x.mobius, ("moebius",), least=1),
        _integers("divisor_sigma(n)", x.divisor_sum, least=1),
        _integers("divisor_sigma(n, k)", x.divisor_sum, least=1),
        _integers("divisor_count(n)", lambda n: x.divisor_sum(n, 0), least=1),
        _integers("primenu(n)", lambda n: len(x.factors(n)), least=1),
        _integers("primeomega(n)", lambda n: sum(k for _, k in x.factors(n)), least=1),
        _stepped("numer(x)", lambda field, z: fmpq(x.fraction(z).p), sets="Q", aliases=("numerator",)),
        _stepped("denom(x)", lambda field, z: fmpq(x.fraction(z).q), sets="Q", aliases=("denominator",)),
        _stepped("valuation(x, p)", x.valuation_at, sets="QZ", counts=True, latex=r"v_{#2}\left(#1\right)"),
        _integers("digit_sum(n, base)", x.digit_sum, least=0),
        _integers("jacobi_symbol(a, n)", x.jacobi_symbol, ("legendre_symbol",)),
    ],
}  # fmt: skip

#: The rows of each name and alias, which differ in their number of arguments.
ROWS: dict[str, list[Function]] = {}
for _row in (row for rows in FAMILIES.values() for row in rows):
    ROWS.setdefault(_row.name, []).append(_row)
    ROWS.update(dict.fromkeys(_row.aliases, ROWS[_row.name]))

CONSTANT_NAMES = {name for name, rows in ROWS.items() if not rows[0].names}


def row_for(name: str, count: int) -> Function | None:
    return next((row for row in ROWS[name] if row.takes(count)), None)
