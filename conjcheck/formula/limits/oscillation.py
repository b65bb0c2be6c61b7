"""Bodies that oscillate on the way to the point, where SymPy's algorithm does not apply."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from flint import acb, arb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.limits.approach import CLOSENESS, KNOWN_BITS, SAMPLES, Approach, Route
from conjcheck.formula.tree import Add, Call, Divide, Multiply, Node, Numeral, difference

#: Routes along which whatever has a period of 1/k or π/k, for k up to 6, keeps one phase.
_MULTIPLE = 15
_PHASES = (fmpq(0), fmpq(1, 2), fmpq(1), fmpq(1, 4))
#: A pole is approached to within 2^-this. Each time the value must gain `KNOWN_BITS`.
_NEAR_A_POLE = (64, 128, 192)
_FAR_OUT = 48
#: An argument that is still this large near the point is taken to grow without bound.
_LARGE = 10

_ANY_SINE, _ANY_FRACTION = Numeral(acb(arb(0, 1))), Numeral(acb(arb(0.5, 0.5)))
_WAVES = ("sin", "cos", "besselj", "bessely")
_WAVES_WITH_POLES = ("tan", "cot", "sec", "csc")
#: These oscillate as their argument tends to -oo, between poles or zeros.
_WAVES_ON_THE_LEFT = ("gamma", "factorial", "loggamma", "digamma", "zeta", "airyai", "airybi")


def refuse_oscillation(approach: Approach) -> None:
    """Raise `Divergent` if there is seen to be no limit, and `Unresolved` if poles may be near."""
    if approach.is_numerical:
        return
    _refuse_two_limits(approach)
    if may_have_poles(approach):
        if not approach.is_along_integers and any(_has_poles(approach, x) for x in _routes()):
            raise v.Divergent("there is no limit: it has poles ever closer to the point")
        raise v.Unresolved("it oscillates, and may be unbounded ever closer to the point")


def _routes() -> Iterator[Route]:
    return (Route(phase, unit, _MULTIPLE) for unit in (v.UNIT, v.PI) for phase in _PHASES)


def _refuse_two_limits(approach: Approach) -> None:
    routes = [*_routes()]
    if approach.is_along_integers:
        routes = [Route(fmpq(shift), v.UNIT, _MULTIPLE) for shift in range(3)]
    ends = (end for route in routes if (end := _end_of(approach, route)) is not None)
    if (first := next(ends, None)) is None:
        return
    for other in ends:
        if abs(other - first) > 2.0 ** -(KNOWN_BITS // 2) * (1 + abs(first)):
            one, another = (v.text(v.tidy(x.mid()), 10) for x in (first, other))
            raise v.TwoLimits(f"there is no limit: it keeps coming back to {one} and to {another}")


def _end_of(approach: Approach, route: Route) -> Any | None:
    """The value that a route settles on, if it does."""
    values = [*islice(approach.values_along(route), SAMPLES)]
    if len(values) < SAMPLES:
        return None
    is_settled = all(abs(x - values[0]) < 2.0**-KNOWN_BITS for x in values)
    return values[0] if is_settled else None


def may_have_poles(approach: Approach) -> bool:
    """Whether the body has no bound once each wave in it may take any of its values."""
    envelope = approach.node.body.rewritten(lambda node: _with_any_phase(node, approach))
    if envelope is approach.node.body:
        return False
    try:
        approach.value(envelope, fmpq(2**_FAR_OUT), _FAR_OUT)
    except v.OutOfEffort:
        return False  # a long sum, which is left to the values nearby
    except (v.Undefined, v.Unresolved):
        return True
    return False


def may_have_spikes(approach: Approach, *, must_vanish: bool) -> bool:
    """Whether the body keeps growing, or does not fall, if its one wave may take any value.

    So it is for x·exp(−x sin²x). Several waves may cancel, so for those this tells nothing.
    """
    anywhere, body = replace(approach, is_along_integers=False), approach.node.body
    calls = (x for x in body.walk() if isinstance(x, Call))
    if sum(_with_any_phase(x, anywhere) is not x for x in calls) != 1:
        return False
    envelope = body.rewritten(lambda node: _with_any_phase(node, anywhere))
    try:
        near, far = (
            approach.value(envelope, fmpq(2**bits), bits).abs_upper()
            for bits in (_FAR_OUT // 2, _FAR_OUT)
        )
    except v.OutOfEffort:
        return False
    except (v.Undefined, v.Unresolved):
        return True
    return not far <= near * (0.9 if must_vanish else 1.5)


def _with_any_phase(node: Node, approach: Approach) -> Node:
    if isinstance(node, Abbreviation) and approach.node.label in node.free:
        return node if node.label.is_plain else node.parts[-1]  # its memory knows only arguments
    if not isinstance(node, Call) or approach.node.label not in node.free:
        return node
    argument = Divide(*node.parts) if node.calls("Mod") else node.parts[-1]
    if (way := _growth(argument, approach)) == 0:
        return node
    if node.calls(*_WAVES):
        return _ANY_SINE
    if node.calls(*_WAVES_WITH_POLES) or (node.calls(*_WAVES_ON_THE_LEFT) and way < 0):
        return Divide(Numeral(v.UNIT), _ANY_SINE)
    steps = {
        "floor": difference(argument, _ANY_FRACTION),
        "ceiling": Add(argument, _ANY_FRACTION),
        "frac": _ANY_FRACTION,
        "Mod": Multiply(node.parts[-1], _ANY_FRACTION),
    }
    return node if approach.is_along_integers else steps.get(node.label.name, node)


def _growth(argument: Node, approach: Approach) -> int:
    """1 or -1 if its real part runs off that way, and 0 if it stays. If unknown, it is 1."""
    with suppress(v.Undefined, v.Unresolved, KeyError):  # it may have the index of a sum
        near, nearer = (
            approach.value(argument, fmpq(2**bits), bits).real for bits in CLOSENESS[-2:]
        )
        if abs(nearer) > _LARGE + abs(near) or abs(nearer - near) > 0.1:
            return 1 if nearer > near else -1
        return 0
    return 1


def _has_poles(approach: Approach, route: Route) -> bool:
    """Whether the far values of a route are poles, at several scales."""
    with suppress(v.Undefined, v.Unresolved):
        for bits in CLOSENESS[1:4]:
            beside = (route._replace(shift=route.shift + fmpq(1, 2**k)) for k in _NEAR_A_POLE)
            body = approach.node.body
            a, b, c = (abs(approach.value(body, x.far(bits), CLOSENESS[-1])) for x in beside)
            if not c > 2**KNOWN_BITS * b > 4**KNOWN_BITS * a:
                return False
        return True
    return False
