"""Definitions, ranges, families, congruences, limits and series, each with a false twin."""

from fractions import Fraction

import pytest
import sympy
from flint import fmpq

from conjcheck import Each, Generic, Prime, check, claim, congruent, equal, evaluate, exact, holds
from conjcheck.algebra import characteristic_polynomial, determinant, limit
from conjcheck.errors import ClaimError
from conjcheck.functions import harmonic, isprime, qbinomial


def checked(line, **options):
    """A statement, then "  for " and conditions, then "  with " and definitions."""
    line, _, define = line.partition("  with ")
    statement, _, where = line.partition("  for ")
    lists = {
        "where": [*filter(None, where.split("; "))],
        "define": [*filter(None, define.split("; "))],
    }
    return check(statement, **lists, **{"profile": "quick", "seed": 1, **options})


#: What stands between « and » is true, and the false twin has what follows the ‖ instead.
TWINS = """
C(n) = catalan(n«‖ + 1»)  for 0 <= n <= 30  with C(0)=1; C(n+1)=Sum(C(k)*C(n-k),(k,0,n))
c(n,k) = binomial(n,k«‖ - 1»)  for 0<=k<=n<=9  with c(n,0)=1; c(n,n)=1; c(n,k)=c(n-1,k-1)+c(n-1,k)
gcd(s(n),s(n+«1‖2»)) = 1  for 0<=n<=50  with s(0)=0; s(1)=1; s(2n)=s(n); s(2n+1)=s(n)+s(n+1)
Sum(F_k,(k,1,n)) = F_(n+2) - «1‖2»  for 1<=n<=20  with F_0=0; F_1=1; F_n = F_{n-1}+F_{n-2}
f(3000) = «3000‖3001»  with f(0)=0; f(n)=f(n-1)+1
g(k) = «3k‖6»  for 1<=k<=4  with g(n) = Sum(n,(k,1,3))
Integral(f(x),(x,-1,2)) = «5/2‖3/2»  with f(t) = Piecewise((t,t>0),(-t,True))
Sum(1/n^2, n>=1, n «odd‖even») = pi^2/8
Sum(1/n^2, (n,1,oo), gcd(n,«6‖10»)=1) = pi^2/9
Sum(1/n^2, n in Z, n != 0) = pi^2/«3‖6»
Sum(mobius(d), d«^2‖» | n) = mobius(n)^2  for 1<=n<=40
Sum(1, 1<=i<j«<‖<=»k<=n) = binomial(n,3)  for 0<=n<=8
Sum(i*j, 1<=i«,‖<=»j<=n) = (n(n+1)/2)^2  for 1<=n<=6
Sum(binomial(4,i)*binomial(5,j), i+j=n, i>=0, j«>=‖>»0) = binomial(9,n)  for 0<=n<=9
Sum(1, 3<=k<=n) = «0‖-1»  for 0<=n<=1
det(1/(x[i]+y[j]),(i,1,n),(j,1,n)) = Product((x[j]-x[i])*(«y[j]-y[i]‖y[i]-y[j]»),1<=i<j<=n)/Product(x[i]+y[j],(i,1,n),(j,1,n))  for n<=3
pfaffian((x_i-x_j)/(x_i+x_j),(i,1,2n),(j,1,2n)) = «‖-»Product((x_i-x_j)/(x_i+x_j),1<=i<j<=2n)  for n<=2
Sum(x_i^2,(i,1,n)) «>=‖<=» 1/n  for x_i in R; Sum(x_i,(i,1,n)) = 1; n<=3
Sum(x[i+1]-x[i],(i,1,n)) = x_«{n+1}‖n» - x_1
K(n) = det(Piecewise((a[i],i=j),(1,j=i+1),(«-1‖1»,j=i-1),(0,True)),(i,1,n),(j,1,n))  with K(0)=1; K(1)=a[1]; K(n)=a[n]*K(n-1)+K(n-2)
qbinomial(2p,p,q) ≡ 1+q^(p^2) (mod cyclotomic_poly(p,q)^«2‖3»)  for p prime; p<12
n prime <=> (n-1)! ≡ «-1‖1» (mod n)  for 2<=n<=30
n odd => «8‖16» | n^2-1  for |n|<30; n in Z
p^«2‖3» | numer(harmonic(p-1))  for p is an odd prime; 5<=p<=40
2|x| + |y| «>=‖>» |x|  for x in {-1, 0, 1}; y in {0, 1}
Limit(harmonic(n)-log(«n‖2n»), n, oo) = EulerGamma
Limit(x^x, x, 0, "+") = «1‖0»
Limit(zeta(s)-1/(s-1), s, 1) = «EulerGamma‖0»
Limit(1/x«^2‖», x, 0) = oo
Limit(|x|/x, x, 0«, "+"‖») = 1
Limit(sqrt(x^2+x)-x, x, oo) = «1/2‖0»
denom(bernoulli(2n)) = Product(p, (p«-1‖+1»)|2n, p prime)  for 1<=n<=12
Sum(1, d|n«, d in Z‖») = 2*divisor_count(n)  for 1<=n<=9
Sum(i*j, i+j=n, 1<=i<=n) = (n^3«-‖+»n)/6  for 1<=n<=9
x[1] «<=‖>=» x[n]  for x[i] <= x[i+1]; 1<=n<=3
a[n] = «2‖3»^n*a[0]  for a[n+1] = 2*a[n]; 0<=n<=3
Sum(x[k],(k,1,n)) > «0‖1»  for x[k]>0; 1<=k<=n; n<=2
«1/2‖1/3» ≡ 3/2 (mod 1)
(x+1)^2 ≡ 1 + x^2 (mod «2‖4»x)
sqrt(x^2+x^4) = «-‖»x + O(x^3)  for x<0
Limit(1/x,x,0) = oo  for x«>‖<»0
tan(x) = x + x^3/3 + 2x^5/15 + O(x^«7‖8»)
gamma(x) = 1/x «-‖+» EulerGamma + O(x)
coeff(exp(exp(x)-1), x, n)«*n!‖» = bell(n)  for 0<=n<=20
qhyper([1/4,1/3],[1/20],1/2,3/5) = qpochhammer(1/5,1/2,oo)*qpochhammer(3/20,1/2,oo)/(qpochhammer(1/20,1/2,oo)*qpochhammer(«3/5‖2/5»,1/2,oo))
"""


@pytest.mark.parametrize("line", TWINS.strip().splitlines())
def test_a_true_claim_and_its_false_twin(line):
    before, _, rest = line.partition("«")
    choices, _, after = rest.partition("»")
    true, false = (checked(before + choice + after) for choice in choices.split("‖"))
    assert (bool(true), false.verdict) == (True, "refuted"), (true, false)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("y(n) = 1  for n>=0  with y(0)=1; y(n)=y(n-1)+y(n-2)", "y lacks a base case"),
        ("y(n) = 1  with y(n)=n*y(n-1)", "y lacks a base case"),
        ("y(n) = 1  with y(n)=z(n); z(n)=y(n)", "y is circular, through z"),
        ("y(3) = 1  with y(0)=1; y(n)=y(3-n+3)", "y(3) needs itself"),
        ("Sum(F_k,(k,1,n)) = F_(n+2) - 1", "F(n) = fibonacci(n)"),
        ("Sum(1/(m*n^2), 1<=m<n) = zeta(3)", "n may be an index too"),
        ("Sum(k, k <= n) = n", "may start at 0 or at 1"),
        ("Product(1/(1-p^-2), p prime) = pi^2/6", "cannot be estimated"),
        ("sqrt(x^2+x^4) = x + O(x^3)", "one side of 0 alone"),
        ("Sum(1, 2k+1|n) >= 1", "may start at 0 or at 1"),
        ("T(0,0) = 1  with T(0,k)=0; T(n,0)=1", "T(0, 0) different values"),
        ("phi(k) = 1", "totient(n)"),
        ("sigma(n) = 1", "divisor_sigma(n)"),
        ("Limit(sin(1/x^2 + E/x), x, 0) = 0", "finds no limit"),
    ],
)
def test_what_cannot_be_checked_says_why(line, said):
    result = checked(line)
    assert result.verdict in ("error", "undecided") and said in result.evidence


def test_a_limit_needs_the_values_nearby_to_agree(monkeypatch):
    monkeypatch.setattr(sympy, "limit", lambda *_: sympy.Integer(1))
    assert "values nearby disagree" in checked("Limit(exp(x)/(1 + 1/x)^(x^2), x, oo) = 1").evidence


def test_what_a_congruence_reports():
    primes = "  for p prime; 5 <= p <= 40"
    assert "modulo p^3 every time" in checked("binomial(2p,p) ≡ 2 (mod p^2)" + primes).evidence
    assert "every time" not in checked("binomial(2p,p) ≡ 2 (mod p^3)" + primes).evidence
    context = checked("harmonic(p) ≡ 0 (mod p)" + primes).witness["context"]
    assert "shares the factor 5" in context["denominator"] and "-1 at 5" in context["valuation"]
    assert "shares a factor" in checked("harmonic(p) ≡ 1/p (mod p)" + primes).evidence


def test_families_have_sizes_bounds_and_hints():
    line = "det(x[i]^(j-1), (i,1,n), (j,1,n)) = Product(x[{}] - x[{}], 1 <= i < j <= n)"
    assert (
        "Proved for 1 ≤ n ≤ 3; no counterexample to n = 5; chance"
        in checked(line.format("j", "i")).evidence
    )
    assert "(−1)^(n(n−1)/2)" in checked(line.format("i", "j")).witness["hint"]


PENTAGONAL = "Sum((-1)^n*q^(n(3n-1)/2), (n,-oo,oo)) = Product(1-q^n,(n,1,oo))"


def test_formal_series(conjcheck):
    assert "to order q^300" in checked(PENTAGONAL + "  for |q|<1", arithmetic="series").evidence
    words = [
        "check",
        PENTAGONAL + " + q^90",
        "--where",
        "|q|<1",
        "--arithmetic",
        "series",
        "--out",
        "o",
    ]
    assert "coefficient of q^90 differs" in conjcheck(*words).out
    assert "The witness stands" in conjcheck("replay", "o/report.json").out
    # They agree as series about 0, which says nothing of these domains.
    assert checked("Sum(x^k,(k,0,oo)) = 1/(1-x)  for |x|<2").verdict == "refuted"
    assert (
        checked("Sum(x^k,(k,0,oo)) = 1/(1-x)  for x>2", arithmetic="series").verdict == "undecided"
    )


def test_definitions_of_a_file_and_of_the_command(conjcheck, tmp_path):
    (tmp_path / "a.toml").write_text(
        'define = ["f(n) = 2n"]\n[[claim]]\nid = "a"\nstatement = "f(3) = 6"\n'
        '[[claim]]\nid = "b"\nstatement = "f(3) = 9"\ndefine = "f(n) = 3n"\n'
        '[[claim]]\nid = "c"\nstatement = "f + f = 2f"\n'
    )
    assert conjcheck("run", "a.toml", "--jobs", "1").status == 0
    assert conjcheck("check", "f(3) = 7", "--define", "f(n) := 2n").status == 1


x, y, k = sympy.Symbol("x"), sympy.Symbol("y", positive=True), sympy.Symbol("k", integer=True)


@pytest.mark.parametrize(
    ("relation", "is_true"),
    [
        (sympy.Eq(sympy.sqrt(x**2), x), False),
        (sympy.Eq(sympy.sqrt(y**2 + 2 * y + 1), y + 1), True),
        (y + 1 / y > 2, False),
        (sympy.Eq(sympy.Sum(k, (k, 1, 4)), 10), True),
        (sympy.Eq(sympy.Symbol("e") ** x, sympy.exp(x)), False),
        (sympy.Eq(sympy.Limit(sympy.Abs(x) / x, x, 0), 1), True),
        (sympy.Eq(sympy.sin(x), x + sympy.O(x**4), evaluate=False), False),
    ],
)
def test_sympy_relations(relation, is_true):
    assert check(relation, profile="quick", seed=1).verdict in (
        ("proved", "passed") if is_true else ("refuted",)
    )


def test_what_sympy_has_already_spoilt():
    for relation, said in (
        (sympy.Eq(x, x), "evaluate=False"),
        (sympy.Eq(x, y * (1 / 3)), "not exact"),
    ):
        with pytest.raises(ClaimError, match=said):
            check(relation)


def test_other_libraries_numbers_in_a_body():
    @claim("mixed", z=Generic())
    def mixed(z):
        yield equal(sympy.Rational(1, 2) * z + z * fmpq(1, 2), -sympy.I * z * sympy.I)
        rows = evaluate(sympy.Matrix([[x, 1, 0], [2, x, 3], [1, 1, 1]]), x=z)
        yield equal(characteristic_polynomial(rows)[0], -determinant(rows), -(z**2 - 3 * z + 1))
        yield equal(limit(lambda e: qbinomial(4, 2, 1 + e)), 6)

    assert check(mixed).verdict == "proved"


def test_primes_and_the_parts_of_a_fraction():
    @claim("parts", p=Prime(least=5, most=40), k=Each(range(4)), where="k >= 2")
    def parts(p, k):
        H = harmonic(p - 1)
        yield holds(H.numerator % p**2 == 0 and Fraction(H) == H and 3 % exact(p) == 3)
        yield holds(isprime(p) and k > 1)
        yield congruent(H, 0, p)

    assert "higher power" in check(parts).evidence
