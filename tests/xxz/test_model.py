"""The model against plain definitions, and against values from a separate implementation."""

from fractions import Fraction as F
from itertools import combinations, permutations
from math import prod

import pytest

from conjcheck.algebra import basis
from conjcheck.xxz import A_TS, YY, ZZ, Psi, S, Y, Z, partition_function, tsasm_count, tsasms
from conjcheck.xxz.model.chain import chi_N
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.notation import half_specialised, spins_down_at
from conjcheck.xxz.model.overlap import MM, all_down, nu_n
from conjcheck.xxz.model.six_vertex import configurations, weights
from conjcheck.xxz.model.tsasm import is_asm, is_tsasm

s, beta, t, b = F(3, 2), F(5, 7), F(-4, 9), F(11, 3)
q = s**2
z = (F(2), F(5, 3), F(-7, 4), F(11, 5), F(13, 6), F(3, 17))
w = z[:3]


def test_reference_values():
    assert Psi(z[:3], q, beta)["↑↓↑"] == F(-1062634302757, 15362887680)
    assert Psi(z[:4], q, beta)["↓↑↓↑"] == F(600929812209015760663, 446138258227200000)
    assert Z(4, w[:2], s, beta) == F(141884530419202695461, 9256766883840000000)
    assert Y(5, w[:2], s, beta) == F(7037205212585556356657, 11108120260608000000)
    assert partition_function("↓↑↓↑", z[:4], s, t) == F(
        -310801693839457017169255619317, 2226069521849895321600000
    )
    assert ZZ(w[:2], s, t, b) == F(-2409118084635819584932149371, 9404277288120258857533440)
    assert YY(w[:2], s, t, b) == F(13155923171906670967, 21601326721075200)
    assert S(6, 0, 1) == A_TS(6, 1, 1) == 46
    assert tsasm_count(16) == 64726478396896


def plain_component(z, a):
    """The integral's formula, with nothing cancelled and a term for each order of the poles."""

    def residue(poles):
        w = [z[k] for k in poles]
        top = prod(
            br(q * v / u) * br(u / v) * br(q * u * v) * br(q**2 * u * v)
            for u, v in combinations(w, 2)
        ) * prod(br(q**2 * u**2) * br(beta * u) for u in w)
        bottom = prod(
            prod(br(z[j] / u) for j in range(a_i) if j != k)
            * prod(br(q * z_j / u) for z_j in z[a_i - 1 :])
            * prod(br(q**2 * u * z_j) for z_j in z)
            for k, u, a_i in zip(poles, w, a, strict=True)
        )
        return (-1) ** len(a) * top / bottom

    allowed = [
        poles
        for poles in permutations(range(len(z)), len(a))
        if all(k < a_i for k, a_i in zip(poles, a, strict=True))
    ]
    prefactor = prod(br(q * v / u) * br(q**2 * u * v) for u, v in combinations(z, 2))
    return (-br(q)) ** len(a) * prefactor * sum(map(residue, allowed))


@pytest.mark.parametrize("N", range(2, 7))
def test_psi_is_the_plain_sum_of_residues(N):
    sites = combinations(range(1, N + 1), N // 2)
    expected = {spins_down_at(N, *a): plain_component(z[:N], a) for a in sites}
    assert dict(Psi(z[:N], q, beta).items()) == expected


@pytest.mark.parametrize("N", range(8))
def test_z_is_the_plain_overlap(N):
    v = w[: N // 2]
    assert Z(N, v, s, beta) == chi_N(N, v, s) @ Psi(half_specialised(v, N), q, beta)


@pytest.mark.parametrize("alpha", [*basis(4), "↑↓↑↓↑↓", "↓↓↑↑↓↑"])
def test_the_partition_function_is_the_plain_sum(alpha):
    v = z[: len(alpha)]
    terms = map(weights(v, s, t), configurations(alpha))
    assert partition_function(alpha, v, s, t) == sum(terms)


@pytest.mark.parametrize("N", range(8))
def test_tsasms_meet_the_definition(N):
    assert all(map(is_tsasm, tsasms(N)))
    assert len(set(tsasms(N))) == tsasm_count(N)


@pytest.mark.parametrize("N", [*range(12), 15])
def test_the_count_is_the_generating_function_at_one(N):
    assert tsasm_count(N) == A_TS(N, 1, 1)


def test_a_count_of_several_limbs():
    assert tsasm_count(22) == 365627222082497915618219716
    assert tsasm_count(25) == 30533896243799704017627552102998416


@pytest.mark.parametrize("n", range(4))
def test_the_overlap_is_the_plain_matrix_element(n):
    vector = MM(half_specialised(w[:n]), s, t) @ all_down(2 * n)
    assert ZZ(w[:n], s, t, b) == nu_n(w[:n], q, b) @ vector


def test_the_definition_rejects():
    assert is_asm(((1, 0), (0, 1))) and not is_tsasm(((1, 0), (0, 1)))
    assert not is_asm(((1, -1, 1), (-1, 3, -1), (1, -1, 1)))
    assert not is_asm(((-1, 1, 1), (1, 0, 0), (1, 0, 0)))


@pytest.mark.parametrize("N", [-1, 2.0, 40])
def test_a_bad_size_is_refused(N):
    with pytest.raises(ValueError, match=r"N must be|counted up to"):
        tsasm_count(N)
