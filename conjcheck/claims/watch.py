"""Noticing the steps of a Python claim that are not exact: floats, machine integers and chance."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cache, partial
from math import isfinite
from random import Random
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from conjcheck.arithmetic.field import ACTIVE, Foreign
from conjcheck.arithmetic.number import Number
from conjcheck.arithmetic.whole import Whole
from conjcheck.claims.probes import instrumented, nested_code
from conjcheck.errors import ClaimError
from conjcheck.places import is_users, shown_path

_EXACT = {int, Whole, Fraction, Number, bool, str, tuple, list, set, dict, type(None), FunctionType}
#: Rounding errors stay below this share of the largest float in a computation of any sane length.
_ROUNDING = 1e-12
#: A float that is a multiple of the grain has not been rounded, among numbers whose squares fit.
_GRAIN, _LARGEST_UNROUNDED = 2**-10, 2**26
_EXACT_IN_MATH = {
    "ceil",
    "comb",
    "factorial",
    "floor",
    "gcd",
    "isqrt",
    "lcm",
    "perm",
    "prod",
    "trunc",
}
_MOST_ENTRIES = 1000
_FOR_FLOATS = "use Fraction, exact() and conjcheck.functions, and math.isqrt for a whole root"
_FOR_MACHINE_INTEGERS = "give the array dtype=object"


class _Watcher:
    """Instrumented code calls these methods. Each returns the value that it is shown."""

    def __init__(self) -> None:
        #: The functions in which something foreign was ever seen.
        self.tainted: set[tuple[str, str]] = set()
        self.reset()

    def reset(self) -> None:
        self._largest_float = 0.0
        self._largest_integer = 0
        self._narrowest: Any = None
        self._previous: dict[int, Any] = {}

    def seen(self, value: Any) -> Any:
        if type(value) not in _EXACT and (what := _foreign(value)):
            self._measure(value)
            self._note(f"{what} takes part", _FOR_FLOATS if _has_tolerance(value) else None)
        return value

    def measured(self, value: Any) -> Any:
        self.measure_integer(value)
        return self.seen(value)

    def made_exact(self, value: Any) -> Any:
        if _is_float(value) and not self._is_unrounded(value):
            self._note(f"the float {value} is taken for an exact number", _FOR_FLOATS)
        return value

    def as_fraction(self, value: Any) -> Any:
        return Fraction(*value.as_integer_ratio()) if isinstance(value, Number) else value

    def seen_within(self, value: Any) -> None:
        for entry in _entries(value):
            for each in _entries(entry):
                self.seen(each)

    def typed(self, value: Any) -> Any:
        if isinstance(value, Number):
            value.field.typed = True
        return value

    def guarded(self, _: None) -> None:
        if (field := ACTIVE.get()) is not None:
            field.branched = True  # at a pole, the handler runs

    def parted(self, value: Any) -> Any:
        if isinstance(value, list | tuple) or _kind(value) == "O":
            flat = value.flat if hasattr(value, "flat") else value
            if any(isinstance(entry, Number) for entry in flat):
                raise ClaimError(
                    "NumPy takes every object for a real number: apply re and im from "
                    "conjcheck.functions to each entry"
                )
        return value

    def rounded(self, value: Any) -> Any:
        if _is_float(value) and self._is_close(2 * value, (2 * value + 0.5) // 1):
            self._note(f"the float {value} is rounded, too near a step", _FOR_FLOATS)
        return value

    def compared(self, value: Any, comparison: int, is_first: bool) -> Any:
        self.measure_integer(value)
        previous, self._previous[comparison] = self._previous.get(comparison), value
        floats = [x for x in (previous, value) if _is_float(x)]
        if floats and not is_first and self._is_close(previous, value):
            self._note(f"rounding decides a comparison with the float {floats[0]}", _FOR_FLOATS)
        return value

    def equated(self, value: Any, comparison: int, is_first: bool) -> Any:
        previous, self._previous[-comparison] = self._previous.get(-comparison), value
        if not is_first and _differ_only_in_form(previous, value):
            raise ClaimError(
                f"SymPy's == compares how {previous} and {value} are written, and their values may "
                "be equal: apply sympy.simplify to the difference, or give check() a sympy.Eq"
            )
        return value

    def measure_integer(self, value: Any) -> None:
        """A product of two machine integers of more than half their width overflows."""
        if isinstance(value, int):
            self._largest_integer = max(self._largest_integer, abs(value))
        if self._narrowest and self._largest_integer >= 2 ** (4 * self._narrowest.itemsize - 1):
            self._note(f"NumPy's {self._narrowest} may have overflowed", _FOR_MACHINE_INTEGERS)

    def _measure(self, value: Any) -> None:
        with suppress(TypeError, ValueError, OverflowError):
            if _kind(value) in "iu":
                if self._narrowest is None or value.dtype.itemsize < self._narrowest.itemsize:
                    self._narrowest = value.dtype
                self.measure_integer(max(int(value.max()), -int(value.min())))
            elif _is_float(value):
                size = abs(value).max() if hasattr(value, "max") else abs(value)
                self._largest_float = max(self._largest_float, float(size))

    def _is_unrounded(self, value: Any) -> bool:
        is_small = max(self._largest_float, self._largest_integer) < _LARGEST_UNROUNDED
        return is_small and not getattr(value, "ndim", 0) and not float(abs(value)) % _GRAIN

    def _is_close(self, one: Any, other: Any) -> bool:
        try:
            gap, size = float(abs(one - other)), max(self._largest_float, float(abs(one)))
            if not gap and self._is_unrounded(one):
                return False
        except (TypeError, ValueError, OverflowError, ClaimError):
            return True
        return not gap > _ROUNDING * size

    def _note(self, what: str, advice: str | None = None) -> None:
        frame: Any = sys._getframe(1)
        while frame.f_back and not _is_watched_code(frame.f_code):
            frame = frame.f_back
        self.tainted.add(_place(frame.f_code))
        field = ACTIVE.get()
        if field is not None and (field.foreign is None or (advice and not field.foreign.advice)):
            place = f" at {shown_path(frame.f_code.co_filename)}:{frame.f_lineno}"
            field.note(Foreign(what + place * bool(frame.f_back), advice))


WATCHER = _Watcher()


def _is_watched_code(code: CodeType) -> bool:
    return any(constant is WATCHER for constant in code.co_consts)


def _differ_only_in_form(one: Any, other: Any) -> bool:
    sympy = sys.modules.get("sympy")
    kinds = (sympy.Expr, sympy.MatrixBase) if sympy else ()
    if not any(isinstance(x, kinds) and not getattr(x, "is_Rational", False) for x in (one, other)):
        return False
    if not all(isinstance(x, (*kinds, int, Fraction)) for x in (one, other)) or one == other:
        return False
    first, second = (one, other) if isinstance(one, kinds) else (other, one)
    return first.equals(second) is not False


def _kind(value: Any) -> str:
    """NumPy's letter for its kind of number."""
    is_numpy = type(value).__module__ == "numpy" and hasattr(value, "ndim")
    return str(value.dtype.kind) if is_numpy else "-"


def _is_float(value: Any) -> bool:
    if isinstance(value, float):
        return isfinite(value)
    is_number = isinstance(value, numbers.Number) or hasattr(type(value), "_mpf_")
    return (is_number and not isinstance(value, numbers.Rational)) or _kind(value) in "fc"


def _home(function: Any) -> tuple[str, str]:
    if not callable(function) or isinstance(function, type):
        return "", ""
    return str(getattr(function, "__module__", "")), str(getattr(function, "__name__", ""))


def _gives_floats(function: Any) -> bool:
    """Even where its results are never seen, as under map()."""
    module, name = _home(function)
    return (
        (module == "math" and name not in _EXACT_IN_MATH)
        or module == "cmath"
        or (module, name) == ("_operator", "truediv")
    )


def _has_tolerance(function: Any) -> bool:
    module, name = _home(function)
    is_numerical = module.partition(".")[0] in ("math", "cmath", "numpy", "scipy")
    return is_numerical and name in ("isclose", "allclose", "matrix_rank")


def _foreign(value: Any) -> str | None:
    if _is_float(value):
        return "an array of floats" if getattr(value, "ndim", 0) else f"the float {value}"
    if _kind(value) in "iu":
        return f"NumPy's {value.dtype}, which can overflow,"
    if _has_tolerance(value) or _gives_floats(value):
        return f"{value.__name__}(), which works in floats,"
    owner = getattr(value, "__self__", value)
    home = (
        getattr(value, "__name__", "") if isinstance(value, ModuleType) else type(owner).__module__
    )
    is_random = (
        isinstance(owner, Random)
        or home.startswith(("numpy.random", "secrets"))
        or home == "random"
    )
    return "a random choice" if is_random else None


def _entries(value: Any) -> Iterable[Any]:
    if isinstance(value, dict):
        value = value.values()
    elif not isinstance(value, list | tuple | set | frozenset):
        return [value]
    return (entry for entry, _ in zip(value, range(_MOST_ENTRIES), strict=False))


def foreign_among(values: Iterable[Any]) -> str | None:
    entries = (each for value in values for entry in _entries(value) for each in _entries(entry))
    return next(filter(None, (_foreign(x) for x in entries if type(x) not in _EXACT)), None)


class Watch:
    """Over some functions, and all of the user's that they can reach by name."""

    def __init__(self, functions: Iterable[Any]) -> None:
        self._roots = list(functions)
        self._modules = -1
        self._functions: dict[FunctionType, set[str]] = {}
        self._codes: dict[bool, list[tuple[FunctionType, CodeType, CodeType | None]]] = {}
        self.refresh()

    def refresh(self) -> bool:
        """Whether an import has brought more functions within reach."""
        if self._modules == len(sys.modules):
            return False
        self._modules, known = len(sys.modules), len(self._functions)
        (self._functions, self._caches), self._codes = _reachable(self._roots), {}
        self._identities = {_place(f.__code__) for f in self._functions}
        self._given = foreign_among(
            x for f in self._functions for x in _held_by(f) if not callable(x)
        )
        return len(self._functions) > known

    @contextmanager
    def watching(self, *, closely: bool) -> Iterator[None]:
        if closely not in self._codes:
            self._codes[closely] = [
                (f, f.__code__, instrumented(f.__code__, names, WATCHER, closely=closely))
                for f, names in self._functions.items()
            ]
        WATCHER.reset()
        if (field := ACTIVE.get()) is not None and self._given:
            field.note(Foreign(f"{self._given} is a default or a closed-over value"))
        # A cached result would hide how it was made.
        if closely or not WATCHER.tainted.isdisjoint(self._identities):
            for cached in self._caches:
                cached.cache_clear()
        for function, _, watched in self._codes[closely]:
            if watched is not None:
                function.__code__ = watched
            elif field and _may_be_inexact(function):
                field.note(
                    Foreign(f"{function.__name__} may use floats, and its source is unknown")
                )
        try:
            yield
        finally:
            for function, plain, _ in self._codes[closely]:
                function.__code__ = plain


def _place(code: CodeType) -> tuple[str, str]:
    """The same for a function and for the lambdas and comprehensions inside it."""
    return code.co_filename, code.co_qualname.partition(".<locals>")[0]


def _held_by(function: FunctionType) -> list[Any]:
    held = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            held.append(cell.cell_contents)
    return held


def _may_be_inexact(function: FunctionType) -> bool:
    codes = list(nested_code(function.__code__))
    named = [function.__globals__.get(name) for code in codes for name in code.co_names]
    homes = {getattr(x, "__module__", None) or getattr(x, "__name__", "") for x in named}
    constants = [constant for code in codes for constant in code.co_consts]
    return bool(foreign_among([*named, *constants]) or homes & {"numpy", "mpmath", "cmath"}) or (
        "math" in homes and any({"sqrt", "log", "exp", "pow"} & {*x.co_names} for x in codes)
    )


_CACHED = type(cache(len))


def _reachable(roots: list[Any]) -> tuple[dict[FunctionType, set[str]], list[Any]]:
    """Each function, with its global names that stand for something foreign; and the caches."""
    packages = {getattr(root, "__module__", None) or "" for root in roots}
    packages = {name.partition(".")[0] for name in packages} - {"conjcheck", "functools", ""}

    def is_own(module: str | None, file: str | None) -> bool:
        in_package = (module or "").partition(".")[0] in packages
        return in_package or bool(file and (file.startswith("<ipython") or is_users(file)))

    found: dict[FunctionType, set[str]] = {}
    pending, seen, names = list(roots), {}, set()
    modules: list[ModuleType] = []
    while pending:
        if id(value := pending.pop()) in seen or type(value) in (int, str, Fraction, Number):
            continue
        seen[id(value)] = value
        if isinstance(value, FunctionType):
            if is_own(value.__module__, value.__code__.co_filename):
                used = {name for code in nested_code(value.__code__) for name in code.co_names}
                names |= used
                found[value] = {x for x in used if foreign_among([value.__globals__.get(x)])}
                pending += [value.__globals__.get(x, sys.modules.get(x)) for x in sorted(used)]
                pending += _held_by(value)
                pending += [
                    vars(module)[x] for module in modules for x in used if x in vars(module)
                ]
        elif isinstance(value, ModuleType):
            if is_own(value.__name__, getattr(value, "__file__", None)):
                modules.append(value)
                pending += [vars(value)[x] for x in names if x in vars(value)]
            continue
        elif isinstance(value, type):
            if is_own(
                value.__module__, getattr(sys.modules.get(value.__module__), "__file__", None)
            ):
                pending += [*vars(value).values(), *value.__bases__]
            continue
        elif isinstance(value, MethodType | staticmethod | classmethod | partial | property):
            pending += [getattr(value, x, None) for x in ("__func__", "func", "fget")]
        else:
            pending += [type(value), *_entries(value)]
        with suppress(Exception):
            pending.append(vars(value).get("__wrapped__"))
    # One compilation serves a file, so its functions share their foreign names.
    by_file: dict[str, set[str]] = {}
    for function, foreign in found.items():
        by_file.setdefault(function.__code__.co_filename, set()).update(foreign)
    caches = [
        x
        for x in seen.values()
        if isinstance(x, _CACHED) and getattr(x, "__wrapped__", None) in found
    ]
    return {function: by_file[function.__code__.co_filename] for function in found}, caches
