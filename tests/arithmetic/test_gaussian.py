import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from conjcheck.arithmetic.gaussian import exact_text, gaussian, parse_exact

RATIONALS = st.builds(fmpq, st.integers(-20, 20), st.integers(1, 9))


@given(RATIONALS, RATIONALS)
def test_text_round_trip(real, imag):
    assert parse_exact(exact_text(gaussian(real, imag))) == gaussian(real, imag)


def test_text_past_pythons_digit_limit():
    assert parse_exact(exact_text(fmpq(10**6000, 7))) == fmpq(10**6000, 7)


@pytest.mark.parametrize("text", ["", "1/0", "0.5", "1+", "2I", "__import__('os')", 3])
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="not an exact number"):
        parse_exact(text)
