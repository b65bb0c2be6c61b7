"""The paper on the open XXZ chain and TSASMs: its objects, and its statements as claims.

J. Liénardy and C. Walmsley Hagendorf, *The open XXZ chain at Δ = −1/2 and totally-symmetric
alternating sign matrices*, arXiv:2509.09209.

The functions take fractions, or a claim's numbers. `s` is q^(1/2). A doubled letter is the paper's
blackboard letter: `ZZ` is ℤ_n and `YY` is 𝕐_n.
"""

from conjcheck.xxz.model.hamiltonian import E, H, M
from conjcheck.xxz.model.homogeneous import S, psi
from conjcheck.xxz.model.overlap import YY, ZZ
from conjcheck.xxz.model.residues import Psi
from conjcheck.xxz.model.six_vertex import partition_function
from conjcheck.xxz.model.sums import Y, Z
from conjcheck.xxz.model.tsasm import asms, tsasms
from conjcheck.xxz.model.tsasm_counting import A_TS, tsasm_count

__all__ = [
    "A_TS",
    "YY",
    "ZZ",
    "E",
    "H",
    "M",
    "Psi",
    "S",
    "Y",
    "Z",
    "asms",
    "partition_function",
    "psi",
    "tsasm_count",
    "tsasms",
]
