"""Which sizes of a claim run in which arithmetic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from conjcheck.arithmetic import ARITHMETICS
from conjcheck.claims.claim import Claim
from conjcheck.claims.domains import Searched
from conjcheck.claims.size import Sizes
from conjcheck.engine.options import Options
from conjcheck.errors import UsageError
from conjcheck.formula.families import entries_in
from conjcheck.results import Skip

#: Where a claim without Generic parameters runs, and where witnesses are confirmed.
EXACT = "rational"
#: The arithmetic that compares formulas as formal power series.
SERIES = "series"
_UNLIMITED = 10**9


@dataclass(frozen=True)
class Plan:
    #: Ascending, by arithmetic. A claim without a size has the one size None.
    sizes: dict[str, list[int | None]]
    skipped: list[Skip]


def allowed_sizes(claim: Claim, limit: int) -> list[int]:
    """With several `Size` parameters, the size is the largest of them."""
    least = max(size.least for size in claim.sizes.values())
    return sorted({k for size in claim.sizes.values() for k in size.up_to(limit) if k >= least})


def shapes(claim: Claim, size: int | None) -> list[Sizes]:
    """The values of the `Size` parameters that make up one size."""
    if size is None:
        return [{}]
    choices = product(*(domain.up_to(size) for domain in claim.sizes.values()))
    return [dict(zip(claim.sizes, each, strict=True)) for each in choices if max(each) == size]


def plan(claim: Claim, options: Options) -> Plan:
    chosen, why = _arithmetics(claim, options)
    left_out = [x for x in ARITHMETICS if x not in chosen and (x != SERIES or claim.read_as)]
    skipped = [Skip(sizes=[], arithmetic=name, reason=why) for name in left_out]
    if not claim.sizes:
        return Plan({name: [None] for name in chosen}, skipped)
    sizes = {name: _sizes(claim, name, options) for name in chosen}
    if _has_sizes_for_flint(claim, options):
        sizes["flint"] = [size for size in sizes["flint"] if size not in sizes["sympy"]]
        if not sizes["flint"]:
            del sizes["flint"]
    everywhere = sorted({size for listed in sizes.values() for size in listed})
    for name, listed in sizes.items():
        if beyond := [size for size in everywhere if size > max(listed, default=-1)]:
            reason = f"past its reach, which --sizes with --arithmetic {name} lifts"
            skipped.append(Skip(sizes=beyond, arithmetic=name, reason=reason))
    return Plan({name: [*listed] for name, listed in sizes.items() if listed}, skipped)


def _arithmetics(claim: Claim, options: Options) -> tuple[Sequence[str], str]:
    """Those to run, and why the others are not."""
    if not claim.numeric and not claim.is_bounded:
        return [EXACT], "no numeric parameter, so one exact run"
    if options.arithmetics is not None:
        return options.arithmetics, "left out by --arithmetic"
    if not claim.is_bounded:
        deep = options.profile_name == "thorough" or _has_sizes_for_flint(claim, options)
        usual = [
            x
            for x, row in ARITHMETICS.items()
            if row.implementation and (deep or not row.only_thorough)
        ]
        return usual, "--profile thorough or --arithmetic asks for it"
    provable = claim.numeric and getattr(claim.body, "may_be_rational", True)
    is_identity = provable and claim.read_as and claim.sizes and is_open(claim)
    is_series = getattr(claim.body, "series_variables", None)
    wanted = {"sympy": provable, "modular": is_identity, "ball": True, SERIES: is_series}
    return [name for name in wanted if wanted[name]], "not needed; --arithmetic asks for it"


def _has_sizes_for_flint(claim: Claim, options: Options) -> bool:
    """Whether a claim's `reach` leaves its larger symbolic sizes to `flint`, which is faster."""
    is_usual = options.arithmetics is None and options.profile_name != "thorough"
    is_said = any(isinstance(x.reach, Mapping) and "flint" in x.reach for x in claim.sizes.values())
    is_generic = bool(claim.numeric) and not claim.is_bounded
    goes_further = _reach(claim, "flint", options) > _reach(claim, "sympy", options)
    return is_usual and is_said and is_generic and goes_further


def is_open(claim: Claim) -> bool:
    """Whether its variables move freely, so that a rational identity in them holds everywhere."""
    sets = {getattr(domain, "letter", "C") for domain in claim.numeric.values()}
    equations = (x for c in claim.where for x in c.walk() if x.relation == "=")
    return "Z" not in sets and all(
        {*x.free} <= {*claim.sizes} and not any(entries_in(x)) for x in equations
    )


def refuse_sizes_past_limit(claim: Claim, options: Options) -> None:
    for name, size in claim.sizes.items():
        asked = size.up_to(options.sizes[-1]) if options.sizes else ()
        if asked and size.limit is not None and asked[-1] > size.limit:
            raise UsageError(
                f"{claim.id} cannot be computed past {name} = {size.limit}, and --sizes asks for "
                f"{asked[-1]}: ask for less, or select other claims with --claim"
            )


def _sizes(claim: Claim, arithmetic: str, options: Options) -> list[int]:
    reach = _reach(claim, arithmetic, options)
    if options.sizes is None:
        least = max(size.least for size in claim.sizes.values())
        # A reach of 0 leaves an arithmetic out, so long as another tries the least size.
        others = options.arithmetics or ARITHMETICS
        left_out = reach == 0 and any(_reach(claim, other, options) for other in others)
        sizes = allowed_sizes(claim, reach if left_out and claim.numeric else max(least, reach))
        return sorted({*sizes, *_sizes_to_climb(claim, options)})
    # A claim that says one arithmetic gives out before the others is believed, unless it is named.
    declared = any(size.reach_in(arithmetic) is not None for size in claim.sizes.values())
    lagging = reach < max(_reach(claim, other, options) for other in ARITHMETICS)
    capped = declared and lagging and claim.numeric and options.arithmetics is None
    limit = min(options.sizes[-1], reach if capped else _UNLIMITED)
    return [size for size in allowed_sizes(claim, limit) if size in options.sizes]


def _searched(claim: Claim) -> list[Searched]:
    """Its permutations, partitions and graphs, unless it says how far to go or has numbers too."""
    is_said = any(size.reach is not None for size in claim.sizes.values())
    return [] if is_said or claim.numeric else list(claim.having(Searched).values())


def _sizes_to_climb(claim: Claim, options: Options) -> list[int]:
    wanted = [k for domain in _searched(claim)[:1] for k in domain.beyond[options.profile.rank]]
    limit = min([size.limit or _UNLIMITED for size in claim.sizes.values()])
    allowed = allowed_sizes(claim, min(limit, max(wanted, default=0)))
    return [
        next((k for k in reversed(allowed) if k <= size), allowed[0]) for size in wanted if allowed
    ]


def _reach(claim: Claim, arithmetic: str, options: Options) -> int:
    rank = options.profile.rank
    usual = ARITHMETICS[arithmetic].reach[rank]
    if searched := _searched(claim):
        # Each further object multiplies the number of cases.
        usual = min(domain.reach[rank] for domain in searched) * 3 // (2 + len(searched))
    limits = []
    for size in claim.sizes.values():
        reach = size.reach_in(arithmetic)
        if isinstance(reach, tuple):
            limits.append(reach[rank])
        elif reach is not None:
            limits.append(min(reach, usual) if rank == 0 else reach)
        elif size.most is not None and not claim.numeric and not searched and rank > 0:
            # Going through a finite range to its end is what makes a proof.
            limits.append(size.most)
    stated = [size.limit for size in claim.sizes.values() if size.limit is not None]
    return min([max(limits, default=usual), *stated])
