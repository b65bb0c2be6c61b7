"""The figures that the arithmetics report."""

from random import Random

import mpmath
import pytest
from flint import fmpz

from conjcheck.arithmetic.modular import ModularArithmetic
from conjcheck.arithmetic.prime_field import random_modulus
from conjcheck.arithmetic.values import IMAGINARY


@pytest.mark.parametrize(
    ("relation", "degree"),
    [
        ("equal((x + y) ** 2, x * x + 2 * x * y + y * y)", 2),
        ("equal(x**1000 * y, y * x**1000)", 1001),
        # 2 + 2 for the cross-multiplied sides, and 1 for each divisor.
        ("equal(x * x / y, x / y * x)", 5),
    ],
)
def test_the_degree_bound_is_derived(check_line, relation, degree):
    assert check_line(relation, "modular").checks[0].degree_bound == str(degree)


def test_the_false_pass_bound_follows_the_degree_and_the_points(check_line):
    def bound(exponent, points):
        relation = f"equal(x**{exponent} * x, x ** {exponent + 1})"
        return check_line(relation, "modular", points=points).evidence.false_pass_bound

    assert 2**-128 < bound(2, 1) < 1e-35
    assert 10**20 / 2**128 < bound(10**20, 1) < 1e-15
    assert bound(2, 2) < 1e-70


def test_no_bound_is_printed_when_the_degree_is_past_any_prime(check_line):
    result = check_line("equal(x ** (2**700), x ** (2**700))", "modular")
    assert (result.verdict, result.evidence.false_pass_bound) == ("passed", None)


@pytest.mark.parametrize("arithmetic", ["mpmath", "rational"])
def test_only_modular_gives_a_probability(check_line, arithmetic):
    assert check_line("equal(x * y, y * x)", arithmetic).evidence.false_pass_bound is None


def test_mpmath_reports_its_digits_and_leaves_the_global_precision(check_line):
    assert check_line("equal(x / y * y, x)", "mpmath").evidence.digits >= 50
    assert mpmath.mp.prec == 53


def test_mpmath_names_its_limit(check_line):
    result = check_line("vanishes((1 + x / 10**20000) - 1)", "mpmath")
    assert result.verdict == "undecided"
    assert "precision" in result.reason


def test_moduli_are_random_primes_with_a_root_of_minus_one():
    moduli = {random_modulus(128, Random(seed)) for seed in range(5)}
    assert len(moduli) == 5
    for prime, root in moduli:
        assert fmpz(prime).is_prime() and prime.bit_length() == 128
        assert (root * root + 1) % prime == 0


def test_points_that_are_evaluated_together_are_each_what_they_would_be_alone():
    class Recorder:
        unknowns = ("x", "y")

        def holds(self, field, values):
            x, y = values
            value = field.divide(field.add(x, field.constant(IMAGINARY)), field.multiply(x, y))
            seen.append(int(field.text(value)))
            return True

    seen = []
    arithmetic = ModularArithmetic(Recorder(), Random(0))
    trials = [arithmetic.trial() for _ in range(3)]
    (together,) = seen
    assert len({trial.modulus for trial in trials}) == 3
    for trial in trials:
        (prime, i), (x, y) = trial.modulus, map(int, trial.point)
        assert together % prime == (x + i) * pow(x * y, -1, prime) % prime
