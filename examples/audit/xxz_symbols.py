"""The paper's objects, with their arguments in the order in which it prints them."""

from typing import Any

from conjcheck import xxz

LARGEST = 9


def _size(N: int) -> int:
    if not 0 <= N <= LARGEST:
        raise ValueError(f"N is taken from 0 to {LARGEST}")
    return int(N)


def S(N: int, *, x: Any, tau: Any) -> Any:
    return xxz.S(_size(N), x, tau)


def psi(N: int, *sites: int, x: Any, tau: Any) -> Any:
    spins = "".join("d" if k in sites else "u" for k in range(1, N + 1))
    if spins.count("d") != N // 2 or [*sites] != sorted({*sites}):
        raise ValueError("there is no such component")
    return xxz.psi(_size(N), x, tau)[spins]


def A_TS(order: int, t: Any = 1, tau: Any = 1) -> Any:
    if order % 2 == 0:
        raise ValueError("the order is odd")
    return xxz.A_TS(_size(order // 2), t, tau)
