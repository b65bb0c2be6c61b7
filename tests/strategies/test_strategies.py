import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from conjcheck.xxz.model import tsasm
from conjcheck_strategies import signed_permutations, spectral_parameters, spin_sequences, tsasms


@given(spectral_parameters(2, avoid=[1, -2], poles=lambda z: [1 / (z[0] - z[1]), z[0] * z[1] - 1]))
def test_spectral_parameters_avoid_their_poles(z):
    assert not {0, 1, -2} & set(z)
    assert z[0] != z[1] and z[0] * z[1] != 1


@given(spin_sequences(st.integers(2, 6), down=2))
def test_spin_sequences(spins):
    assert 2 <= len(spins) <= 6
    assert spins.replace("↑", "") == "↓↓"


@given(tsasms(st.integers(0, 10)))
def test_drawn_matrices_are_tsasms(matrix):
    assert tsasm.is_tsasm(matrix)


@pytest.mark.parametrize(
    ("strategy", "everything"),
    [
        (tsasms(5), set(tsasm.tsasms(5))),
        (spin_sequences(2), {"↑↑", "↑↓", "↓↑", "↓↓"}),
        (
            signed_permutations(2),
            {(a, b) for a in (1, -1, 2, -2) for b in (1, -1, 2, -2) if abs(a) != abs(b)},
        ),
    ],
)
def test_every_value_can_be_drawn(strategy, everything):
    seen = set()

    @settings(max_examples=300)
    @given(strategy)
    def collect(value):
        seen.add(value)

    collect()
    assert seen == everything


def test_a_bad_count_is_refused():
    with pytest.raises(InvalidArgument, match="N=-1"):
        tsasms(-1)


def test_they_need_nothing_of_conjcheck():
    code = "import sys, conjcheck_strategies; sys.exit('conjcheck' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
