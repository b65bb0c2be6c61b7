"""The options of a run, and the profiles that give their defaults."""

from __future__ import annotations

from dataclasses import dataclass, replace
from hashlib import sha256
from math import inf
from random import Random
from typing import Any


@dataclass(frozen=True)
class Profile:
    #: Its place in a triple of reaches.
    rank: int
    points: int
    #: Hypothesis examples at each of the smallest sizes, for a body that looks at its values.
    edge_cases: int
    timeout: float
    #: Scales the work and the number of points for a claim with conditions.
    effort: float


PROFILES = {
    "quick": Profile(rank=0, points=2, edge_cases=100, timeout=20, effort=0.3),
    "default": Profile(rank=1, points=3, edge_cases=300, timeout=60, effort=1),
    "thorough": Profile(rank=2, points=6, edge_cases=1000, timeout=900, effort=15),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    seed: int
    profile_name: str = "default"
    sizes: range | None = None
    arithmetics: tuple[str, ...] | None = None
    points: int | None = None
    timeout: float | None = None
    jobs: int = 1
    #: Seconds in which to push each claim to ever larger sizes.
    budget: float | None = None
    #: Bytes for one worker.
    memory: int = 4 * 2**30
    #: Each round of a budget searches a claim without sizes anew, and this many times harder.
    boost: int = 1
    #: Or it goes on with a scan: the reach of the first one, and the number of the block after it.
    block: tuple[int, int] | None = None
    #: The part of the profile's work that a search may use.
    share: float = 1
    #: Once a search has done this much work, it only looks for the few points that a pass needs.
    most_work: float = inf
    #: Whether a claim is taken to speak only of the points at which its sides have a value.
    excuses_gaps: bool = False
    #: Whether a formula is also given to the finders of proofs.
    seeks_proofs: bool = True

    @property
    def profile(self) -> Profile:
        profile = PROFILES[self.profile_name]
        return profile if self.share == 1 else replace(profile, effort=profile.effort * self.share)

    @property
    def time_limit(self) -> float:
        return self.timeout or self.budget or self.profile.timeout

    def random(self, *purpose: object) -> Random:
        """A generator that depends on the seed and its purpose, and on nothing that ran before."""
        return Random(sha256(repr((self.seed, self.boost, *purpose)).encode()).digest())

    def as_given(self) -> dict[str, Any]:
        """In the words of the command line."""
        return {
            "profile": self.profile_name,
            "sizes": f"{self.sizes[0]}..{self.sizes[-1]}" if self.sizes else None,
            "arithmetic": ",".join(self.arithmetics) if self.arithmetics else None,
            "points": self.points,
            "timeout": self.time_limit,
            "jobs": self.jobs,
            "budget": self.budget,
            "memory": self.memory,
        }
