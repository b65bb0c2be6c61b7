"""How the checker says no, how much it may compute, and how it reads untrusted data."""

from __future__ import annotations

from typing import Any, TypeVar

Kind = TypeVar("Kind")


class Refusal(Exception):
    """A step is not shown to be valid. That says nothing against the claim."""


class OutOfWork(Exception):
    """It is no `Refusal`, so that a finder which tries one thing after another stops."""


class Work:
    """Counted in rough microseconds, so that every machine comes to the same result."""

    def __init__(self, amount: float) -> None:
        self.left = amount

    def spend(self, amount: float) -> None:
        """Before the work is done. What is refused is not counted."""
        if amount > self.left:
            raise OutOfWork("it takes more work than a certificate is allowed")
        self.left -= amount


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Refusal(otherwise)


def entry(step: Any, key: str, kind: type[Kind], default: Kind | None = None) -> Kind:
    """One entry of a certificate, which must be of the given type."""
    found = step.get(key, default) if isinstance(step, dict) else None
    if not isinstance(found, kind):
        raise Refusal(f'the certificate lacks a {kind.__name__} called "{key}"')
    return found
