"""The general term behind 1 + 2 + … + n, from the terms that are shown.

Every rule of a simple kind is tried on all those terms, in floats at arbitrary values. It is
refused unless exactly one fits.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import combinations, product
from math import gamma, inf, nan, prod
from typing import NamedTuple, NoReturn
from zlib import crc32

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, whole
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Repeated, Sum
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.tree import (
    Add,
    Divide,
    Level,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    call,
    rational_value,
    slope,
)

Path = tuple[int, ...]
Values = Mapping[str, complex]

NO_FIT = "no simple general term fits all the terms shown: write it out as a sum or product"

_STEPS = (1, -1, 2, -2, 3, 4)
#: By how many terms the ones that are shown may start later than those of their model.
_SHIFTS = (0, 1, -1)
_MOST_MOVING, _MOST_PLACES = 3, 8
_LONGEST, _STARTS = 120, range(-2, 6)
#: The terms that must fit, where no last one is shown.
_FEWEST_OF_A_SERIES = 3
_KNOWN: dict[str, Callable[..., complex]] = {
    x: getattr(cmath, x) for x in ("sin", "cos", "tan", "exp", "log", "sqrt")
}
_KNOWN |= {"factorial": lambda z: gamma(z.real + 1), "Abs": abs}
_KNOWN["binomial"] = lambda z, k: (
    prod((z - j) / (j + 1) for j in range(min(400, round(k.real)))) * (k.real >= 0)
)


@dataclass(frozen=True)
class _Fit:
    """The term at `index` = first, …, last. It stands for so many of the terms before the dots."""

    term: Node
    first: Node
    last: Node | None
    covered: int


class Slip(NamedTuple):
    """What dots stand for, and the term that was printed in place of the one that was meant."""

    terms: list[Node]
    printed: Node | None = None
    meant: Node | None = None


class Dots(Node):
    """The terms that are shown. It has no value until it is `filled`."""

    @classmethod
    def of(
        cls,
        kind: type[Repeated],
        before: Sequence[Node],
        last: Node | None,
        goes_on: bool,
        taken: Set[str],
    ) -> Dots:
        return cls(*before, *filter(None, [last]), label=(kind, len(before), goes_on, {*taken}))

    @property
    def kind(self) -> type[Repeated]:
        kind: type[Repeated] = self.label[0]
        return kind

    def filled(self) -> list[Node]:
        """What stands for the terms before the dots, the dots, and the term after them."""
        _, count, goes_on, taken = self.label
        last = next(iter(self.parts[count:]), None)
        return _filled(self.kind, self.parts[:count], last, goes_on, taken)

    def like(self, model: Repeated) -> Slip | None:
        """As terms of a sum that is written out elsewhere, if one at most differs from those."""
        _, count, goes_on, _ = self.label
        before, last = self.parts[:count], self.parts[count:]
        values = _Guess(self.kind, before, next(iter(last), None), model.label).values
        if goes_on or bool(last) == model.is_estimated or model.tests:
            return None
        for shift in _SHIFTS:
            first = Add(model.parts[1], _number(shift)) if shift else model.parts[1]
            places = [*(Add(first, _number(k)) for k in range(count)), model.parts[2]]
            meant = (model.body.replaced({model.label: _simplified(x)}) for x in places)
            pairs = [*zip(self.parts, meant, strict=False)]
            odd = [x for x in pairs if not _is_close(*(_value(y, values) for y in x))]
            if len(odd) <= 1 and len(pairs) - len(odd) >= _FEWEST_OF_A_SERIES:
                whole = model.rebuilt([model.body, _simplified(first), model.parts[2]])
                return Slip([whole], *odd[0]) if odd else Slip([whole])
        return None

    def but_for_one_term(self) -> Iterator[Slip]:
        """The rules that fit all the terms shown but one, which is not the last before the dots."""
        _, count, goes_on, taken = self.label
        before, last = self.parts[:count], next(iter(self.parts[count:]), None)
        index = _fresh_index(taken)
        for spared in range(count - 1) if len(self.parts) > _FEWEST_OF_A_SERIES else ():
            fits = _Guess(self.kind, before, last, index, spared).fits()
            for fit in (x for x in fits if x.covered == count):
                end = call("oo") if goes_on or fit.last is None else fit.last
                meant = fit.term.replaced({index: _simplified(Add(fit.first, _number(spared)))})
                yield Slip(
                    [self.kind(fit.term, fit.first, end, label=index)], before[spared], meant
                )
                break

    def compute(self, scope: object) -> NoReturn:
        raise ClaimError(NO_FIT)

    def as_text(self) -> str:
        terms = [part.text(Level.PRODUCT) for part in self.parts]
        terms.insert(self.label[1], "…")
        return f"({(' + ' if self.kind is Sum else '*').join(terms)})"

    as_latex = as_text


def _filled(
    kind: type[Repeated], before: Sequence[Node], last: Node | None, goes_on: bool, taken: set[str]
) -> list[Node]:
    index = _fresh_index(taken)
    if not before:
        raise ClaimError("dots need a term before them")
    guess = _Guess(kind, before, last, index)
    fits = guess.fits()
    most = max((fit.covered for fit in fits), default=0)
    distinct: list[_Fit] = []
    for fit in (x for x in fits if x.covered == most):
        distinct += [fit] * (not any(guess.are_alike(fit, other) for other in distinct))
    has_strays = most < len(before) and guess.looks_like_one_of_them(before[-most - 1], most)
    is_enough = most >= _FEWEST_OF_A_SERIES or (last is not None and most and not has_strays)
    if not is_enough or (last is None and most < len(before) - 1):
        raise ClaimError(NO_FIT)
    if len(distinct) > 1:
        one, other = (
            fit.term.text() + (f" up to {index} = {fit.last.text()}" if fit.last else "")
            for fit in distinct[:2]
        )
        raise ClaimError(f"the dots are ambiguous: the general term may be {one} or {other}")
    fit = distinct[0]
    end = call("oo") if goes_on or fit.last is None else fit.last
    return [*before[: len(before) - most], kind(fit.term, fit.first, end, label=index)]


def _fresh_index(taken: Set[str]) -> str:
    choices = ("k", "j", "m", "l", *(f"k{n}" for n in range(1, 99)))
    return next(x for x in choices if x not in taken)


def _simplified(place: Node) -> Node:
    number = None if place.free else whole(rational_value(place, {}))
    return place if number is None else _number(number)


class _Guess:
    def __init__(
        self,
        kind: type[Repeated],
        before: Sequence[Node],
        last: Node | None,
        index: str,
        spared: int | None = None,
    ) -> None:
        """The term at the place `spared` need not fit."""
        self._spared = spared
        self._kind, self._before, self._last, self._index = kind, before, last, index
        shown = [*before, *filter(None, [last])]
        names = list(dict.fromkeys(x for term in shown for x in term.free))
        everywhere = {x for x in names if all(x in term.free for term in shown)}
        raised = {x for term in shown for part in term.find(Power) for x in part.parts[1].free}
        raised |= {x for term in shown for part in term.find(Entry) for x in part.free}
        is_new = {x for x in (last.free if last else ()) if x not in before[0].free}
        bases = {part.parts[0].label for term in shown for part in term.find(Power)}
        #: The variables that may count the terms.
        self._counters = [
            x
            for x in names
            if COUNTING.fullmatch(x) or x in raised or (x in is_new - bases - everywhere)
        ]
        self.values = {x: _arbitrary(x) for x in names}
        # Far enough apart for k <= n, as in n(n-1)…(n-k+1), and close enough for floats.
        ordered = sorted(self._counters, key=lambda x: x not in everywhere, reverse=True)
        self.values |= {x: complex(7 + 6 * k) for k, x in enumerate(ordered)}
        self._shown = [_value(term, self.values) for term in before]
        #: A term can fit by chance at one value of a counter, so it must fit at these too.
        self._other_values = self.values | {x: complex(10 + 7 * k) for k, x in enumerate(ordered)}

    def fits(self) -> list[_Fit]:
        return [*self._from_the_last(), *self._from_the_first()]

    def _at(self, term: Node, k: complex, values: Values | None = None) -> complex:
        return _value(term, {**(values or self.values), self._index: k})

    def _covered(self, term: Node, k: int) -> int:
        """How many terms fit, going back from the one before the dots, which is at k."""
        for j, shown in enumerate(reversed(self._before)):
            if len(self._before) - 1 - j == self._spared:
                continue
            for values in (self.values, self._other_values):
                at = {**values, self._index: complex(k - j)}
                # In x_1 x_2 + … + x_n x_1, the first term is not the x_2 x_1 of a rule x_k x_1.
                is_in_order = _places_of_entries(term, at) == _places_of_entries(shown, at)
                if not (is_in_order and _is_close(_value(term, at), _value(shown, at))):
                    return j
        return len(self._before)

    def _signed(self, term: Node) -> Iterator[Node]:
        yield term
        for shift in (0, 1) if self._kind is Sum else ():
            exponent = Add(Name(self._index), Numeral(UNIT)) if shift else Name(self._index)
            yield Multiply(
                Power(Negate(Numeral(UNIT)), exponent),
                term.parts[0] if isinstance(term, Negate) else term,
            )

    def _from_the_last(self) -> Iterator[_Fit]:
        """Some of the n in the last term become the index."""
        last = self._last
        for name in self._counters if last else ():
            assert last is not None
            places = [
                path
                for path, node in _places(last)
                if isinstance(node, Name) and node.label == name
            ]
            for chosen in (
                x
                for size in range(1, min(len(places), 5) + 1)
                for x in combinations(places[:_MOST_PLACES], size)
            ):
                term = _changed(last, dict.fromkeys(chosen, lambda _: Name(self._index)))
                for k in range(_STARTS[0], _STARTS[-1] + len(self._before)):
                    if covered := self._covered(term, k):
                        yield _Fit(term, _number(k - covered + 1), Name(name), covered)

    def _from_the_first(self) -> Iterator[_Fit]:
        """Some numbers in the term before the dots move, each by a step of its own."""
        anchor = self._before[-1]
        places = [
            (path, node) for path, node in _places(anchor) if self._may_move(anchor, path, node)
        ]
        for size in range(1, _MOST_MOVING + 1 if len(self._before) > 1 else 2):
            for chosen in combinations(places[:_MOST_PLACES], size):
                frame = _changed(anchor, {path: partial(_gap, path) for path, _ in chosen})
                for steps in product(_STEPS if size < _MOST_MOVING else _STEPS[:4], repeat=size):
                    moves = [(path, step) for (path, _), step in zip(chosen, steps, strict=True)]
                    if size == 1 or self._may_fit(frame, chosen, steps):
                        yield from self._moving(anchor, moves)

    def _may_fit(
        self, frame: Node, chosen: Sequence[tuple[Path, Node]], steps: Sequence[int]
    ) -> bool:
        """Whether a step back gives the term before, but for its sign. It builds no tree."""
        values = dict(self.values)
        back = 2 if self._spared == len(self._before) - 2 else 1
        for (path, node), step in zip(chosen, (back * x for x in steps), strict=True):
            now, is_shifted = _value(node, values), not node.free or node.label in self._counters
            values[str(path)] = now - step if is_shifted else now ** (1 - step)
        found = _value(frame, values)
        return any(_is_close(found, sign * self._shown[-1 - back]) for sign in (1, -1))

    def _moving(self, anchor: Node, moves: Sequence[tuple[Path, int]]) -> Iterator[_Fit]:
        def terms(place: int) -> Iterator[Node]:
            """With the anchor as the term at this index."""
            return self._signed(
                _changed(anchor, {x: self._mover(step, place) for x, step in moves})
            )

        covered = max(self._covered(term, 0) for term in terms(0))
        if covered >= min(2, len(self._before)) or (covered and len(moves) == 1):
            for term in terms(covered - 1):
                if self._covered(term, covered - 1) == covered:
                    if self._last is None:
                        yield _Fit(term, _number(0), None, covered)
                    elif end := self._end(term, covered) or self._curved_end(term, covered):
                        yield _Fit(term, _number(0), end, covered)

    def _may_move(self, anchor: Node, path: Path, node: Node) -> bool:
        parent = anchor
        for k in path[:-1]:
            parent = parent.parts[k]
        is_base = bool(path) and isinstance(parent, Power) and path[-1] == 0
        if isinstance(node, Numeral):
            return whole(node.label) is not None
        if not isinstance(node, Name):
            return False
        if node.label in self._counters:
            return not (path and isinstance(parent, Add) and any(not x.free for x in parent.parts))
        return (
            not is_base
            and node.label not in ("pi", "e", "i")
            and (not path or isinstance(parent, Multiply | Divide | Negate | Add))
        )

    def _mover(self, step: int, place: int) -> Callable[[Node], Node]:
        size: Node = (
            Name(self._index) if abs(step) == 1 else Multiply(_number(abs(step)), Name(self._index))
        )
        change = size if step > 0 else Negate(size)

        def line(constant: int, *others: Node) -> Node:
            parts = [
                *others,
                change,
                *[_number(constant - step * place)] * (constant != step * place),
            ]
            return Add(*parts) if len(parts) > 1 else parts[0]

        def moved(node: Node) -> Node:
            if isinstance(node, Numeral):
                return line(int(node.label.p))
            return line(0, node) if node.label in self._counters else Power(node, line(1))

        return moved

    def _end(self, term: Node, least: int) -> Node | None:
        """The index of the last term, which must be linear in the counters."""
        last = self._last
        assert last is not None

        def found(values: Values) -> int | None:
            target = _value(last, values)
            places = (
                k for k in range(least, _LONGEST) if _is_close(self._at(term, k, values), target)
            )
            first = next(places, None)
            # Where all the terms have one value, as in (2 - 1) + (3 - 2) + …, it shows no place.
            return None if first is None or next(places, None) == first + 1 else first

        if (start := found(self.values)) is None:
            return None
        at_the_end = {**self.values, self._index: complex(start)}
        if _places_of_entries(term, at_the_end) != _places_of_entries(last, at_the_end):
            return None
        constant, terms = start, []
        for name in self._counters:
            once, twice = (found({**self.values, name: self.values[name] + k}) for k in (1, 2))
            if once is None or twice is None or twice - once != once - start:
                return None
            constant -= (once - start) * int(self.values[name].real)
            size: Node = (
                Name(name)
                if abs(once - start) == 1
                else Multiply(_number(abs(once - start)), Name(name))
            )
            terms += [size if once > start else Negate(size)] * (once != start)
        terms += [_number(constant)] * bool(constant or not terms)
        return Add(*terms) if len(terms) > 1 else terms[0]

    def _curved_end(self, term: Node, least: int) -> Node | None:
        """The index of the last term, where that is a power or the like: 1/(k + 1) to 1/2^n."""
        last = self._last
        assert last is not None
        lines = [x for x in term.walk() if x.free == (self._index,) and x.degree(self._index) == 1]
        counts = (x for x in last.walk() if x.free and {*x.free} <= {*self._counters})
        for line, count in product(lines, counts):
            start, step = round(self._at(line, 0).real), slope(line, self._index)
            if not step or count.degree(*count.free) == 1:
                continue
            end: Node = Add(count, _number(-start)) if start else count
            end = end if step == 1 else Divide(end, Numeral(step))
            if all(self._ends_at(term, end, least, x) for x in (self.values, self._other_values)):
                return end
        return None

    def _ends_at(self, term: Node, end: Node, least: int, values: Values) -> bool:
        assert self._last is not None
        k = _value(end, values).real
        is_whole = least <= k < inf and abs(k - round(k)) <= 1e-13 * k
        return is_whole and _is_close(self._at(term, round(k), values), _value(self._last, values))

    def are_alike(self, one: _Fit, other: _Fit) -> bool:
        def terms(fit: _Fit) -> list[complex]:
            first = round(_value(fit.first, self.values).real)
            last = (
                first + fit.covered + 4
                if fit.last is None
                else round(_value(fit.last, self.values).real)
            )
            some = range(first, min(last, first + _LONGEST) + 1)
            return [complex(last - first), *(self._at(fit.term, k) for k in some)]

        a, b = terms(one), terms(other)
        return len(a) == len(b) and all(map(_is_close, a, b))

    def looks_like_one_of_them(self, stray: Node, covered: int) -> bool:
        """In 1 + 2 + 4 + … + n, the 1 and the 2 are not there to be passed over."""
        return _shape(stray) == _shape(self._before[-covered]) or (
            covered == 1 and not any(self._before[-1].find(Entry))
        )


def _places_of_entries(term: Node, values: Values) -> list[list[complex]]:
    return [[_value(index, values) for index in entry.parts] for entry in term.find(Entry)]


def _gap(path: Path, _: Node) -> Node:
    return Name(str(path))


def _shape(node: Node) -> object:
    node = node.parts[0] if isinstance(node, Negate) else node
    return type(node), getattr(node.label, "name", None), *map(_shape, node.parts)


def _number(k: int) -> Node:
    return Numeral(fmpq(k)) if k >= 0 else Negate(Numeral(fmpq(-k)))


def _places(node: Node, path: Path = ()) -> Iterator[tuple[Path, Node]]:
    yield path, node
    for k, part in enumerate(node.parts):
        yield from _places(part, (*path, k))


def _changed(node: Node, changes: Mapping[Path, Callable[[Node], Node]], path: Path = ()) -> Node:
    if path in changes:
        return changes[path](node)
    if not any(each[: len(path)] == path for each in changes):
        return node
    return node.rebuilt([_changed(part, changes, (*path, k)) for k, part in enumerate(node.parts)])


def _arbitrary(name: str) -> complex:
    code = crc32(name.encode())
    return complex(0.6 + code % 99_991 / 270_000)


def _is_close(a: complex, b: complex) -> bool:
    return (
        abs(a.real - b.real) + abs(a.imag - b.imag)
        <= 1e-11 * abs(a.real) + 1e-11 * abs(a.imag)
        < inf
    )


def _value(node: Node, values: Values) -> complex:
    """An unknown function is given arbitrary values, and nan stands for none."""
    if isinstance(node, Numeral):
        return complex(float(node.label))
    if isinstance(node, Name):
        return values.get(node.label, _arbitrary(node.label))
    parts = [_value(part, values) for part in node.parts]
    with suppress(ArithmeticError, ValueError, TypeError):
        if isinstance(node, Add | Multiply):
            return sum(parts) if isinstance(node, Add) else prod(parts)
        if isinstance(node, Negate):
            return -parts[0]
        if isinstance(node, Divide | Power):
            return parts[0] / parts[1] if isinstance(node, Divide) else parts[0] ** parts[1]
        name = str(getattr(node.label, "name", node.label))
        if name in _KNOWN:
            return complex(_KNOWN[name](*parts))
        return 2 + cmath.sin(
            _arbitrary(name) + sum(x * k**0.5 for k, x in enumerate(parts, 2)).real
        )
    return complex(nan)
