"""Dots in a sum or a product: which terms belong to them, and what they stand for."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import NamedTuple

from flint import fmpq

from conjcheck.arithmetic.values import ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.asymptotics.remainders import Omitted
from conjcheck.formula.calculus.sums import Repeated, Sum
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.tree import (
    Add,
    Divide,
    Listing,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    rational_value,
    slope,
)
from conjcheck.formula.tree.written import WrittenTerms
from conjcheck.latex.atoms import Atom, Unreadable
from conjcheck.latex.ellipses import Dots
from conjcheck.latex.setting import Setting

#: Terms or factors, with the atom of the dots wherever those stand.
Items = Sequence[Node | Atom]
#: Where a series is one in several letters, its variable is taken to be the first of these.
_SERIES_LETTERS = "qxzt"


def without_dots(
    kind: type[Repeated], items: Items, setting: Setting, *, may_be_cut: bool = False
) -> list[Node]:
    """If it `may_be_cut`, a power series with no plain general term ends in O(…)."""
    done: list[Node] = []
    before: list[Node] = []
    rest = list(items)
    while rest:
        if isinstance(item := rest.pop(0), Node):
            before.append(item)
            continue
        after = [x for x in takewhile(lambda x: isinstance(x, Node), rest) if isinstance(x, Node)]
        goes_on = len(after) == 1 and len(rest) == 2
        dots, taken = _with_its_last_term(kind, before, after, goes_on, setting, item)
        rest = [] if goes_on else rest[taken:]
        try:
            filled = (
                _series(dots, before, may_be_cut) if kind is Sum and not after else dots.filled()
            )
        except ClaimError as error:
            if not (setting.keeps_flaws and before):
                raise Unreadable(str(error), item.position) from None
            filled = [dots]
        else:
            setting.notes.add(f"the dots are read as {filled[-1].text()}")
        done, before = done + filled, []
    return done + before


def can_be_filled(kind: type[Repeated], items: Items, setting: Setting) -> bool:
    with suppress(Unreadable):
        found = without_dots(kind, items, setting.for_a_trial())
        return not any(isinstance(x, Dots) for x in found)
    return False


def _with_its_last_term(
    kind: type[Repeated],
    before: Sequence[Node],
    after: Sequence[Node],
    goes_on: bool,
    setting: Setting,
    place: Atom,
) -> tuple[Dots, int]:
    """The last term may have no brackets, as n - 1 or 2n. It returns how many items make it up."""
    join = Add if kind is Sum else Multiply
    choices = {1: Dots.of(kind, before, next(iter(after), None), goes_on, setting.letters)}
    for count in range(2, len(after) + 1):
        if not _may_go_on(kind, after[: count - 1], after[count - 1]):
            break
        choices[count] = Dots.of(kind, before, join(*after[:count]), False, setting.letters)
    fitting = [count for count in choices if len(choices) > 1 and _fits(choices[count])]
    for count in fitting if kind is Sum and after[0:1] and _is_plain(after[0]) else ():
        # Whether n - k fits depends on which is larger, so it is taken to.
        if count + 1 in choices and any(map(COUNTING.fullmatch, after[count].free)):
            fitting.append(count + 1)
    if not fitting:
        return choices[1], min(1, len(after))
    shortest, longest = min(fitting), max(fitting)
    # Nobody ends a row of terms at n only to add a number, or a row of factors at the 2 of 2n.
    mere_numbers = after[shortest:longest] if kind is Sum else after[:shortest]
    if shortest != longest and any(x.free for x in mere_numbers):
        one, other = (choices[count].parts[-1].text() for count in (shortest, longest))
        raise Unreadable(
            f"the last term after the dots may be {one} or {other}: write brackets", place.position
        )
    return choices[longest], longest


def _may_go_on(kind: type[Repeated], last: Sequence[Node], following: Node) -> bool:
    """Whether an item may be more of the last term, as the 1 is in n - 1 and the n is in 2n."""
    is_new = all(name not in x.free for x in last for name in following.free)
    is_open = not isinstance(last[0], Add | Negate)  # a sum there had brackets
    return _is_plain(following) and is_new and is_open and (kind is Sum or bool(following.free))


def _is_plain(term: Node) -> bool:
    return all(isinstance(x, Name | Numeral | Multiply | Negate) for x in term.walk())


def _fits(dots: Dots) -> bool:
    with suppress(ClaimError):
        return bool(dots.filled())
    return False


def _series(dots: Dots, shown: Sequence[Node], may_be_cut: bool) -> list[Node]:
    """Dots that end a sum. A power series claims the terms shown, whatever comes after them."""
    if (found := _expansion(shown)) is None:
        return dots.filled()
    x, order = Name(found.variable), Numeral(fmpq(found.exponents[-1] + 1))
    centre = Numeral(-(rational_value(found.base, {found.variable: ZERO}) or ZERO))
    cut = [*shown, Omitted(Power(found.base, order), Listing(x, centre))]
    try:
        *strays, series = dots.filled()
    except ClaimError:
        if may_be_cut:
            return cut
        raise
    if strays and may_be_cut:
        return cut
    if not isinstance(found.base, Name) or found.exponents[0] < 0:
        return [*strays, series]
    written = WrittenTerms(Add(*shown[len(strays) :]), x, order)
    return [*strays, series.rebuilt([*series.parts, written])]


class _Expansion(NamedTuple):
    variable: str
    #: The variable itself, or it minus a number.
    base: Node
    exponents: list[int]


def _expansion(terms: Sequence[Node]) -> _Expansion | None:
    """If they are multiples of rising powers of x, or of x - a."""
    letters = [x for x in terms[-1].free if not COUNTING.fullmatch(x)] if len(terms) > 1 else []
    for x in sorted(letters, key=lambda x: (x not in _SERIES_LETTERS, _SERIES_LETTERS.find(x))):
        shifted = (y for y in terms[-1].find(Add) if y.free == (x,) and slope(y, x) == 1)
        base = next(shifted, Name(x))
        exponents = [k for term in terms if (k := _exponent(term, base)) is not None]
        is_rising = all(a < b or a == b == 0 for a, b in pairwise(exponents))
        if len(exponents) == len(terms) and is_rising and x not in ("e", "pi", "i"):
            return _Expansion(x, base, exponents)
    return None


def _exponent(term: Node, base: Node) -> int | None:
    """The k of a term c*base^k."""
    if base.free[0] not in term.free:
        return 0
    if term.text() == base.text():
        return 1
    inner = [k for part in term.parts if (k := _exponent(part, base)) is not None]
    if len(inner) < len(term.parts):
        return None
    if isinstance(term, Power) and not term.parts[1].free:
        power = rational_value(term.parts[1], {})
        return inner[0] * int(power.p) if power is not None and power.q == 1 else None
    if isinstance(term, Divide):
        return inner[0] - inner[1]
    return sum(inner) if isinstance(term, Negate | Multiply) else None
