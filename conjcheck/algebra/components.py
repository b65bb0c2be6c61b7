"""Treating a number, a vector, a list and a dict of numbers alike."""

from collections.abc import Callable, Mapping
from typing import Any

from conjcheck.algebra.vectors import SpinVector
from conjcheck.arithmetic.number import Scalar
from conjcheck.relations.descriptions import describe


def map_components(function: Callable[[Scalar], Scalar], value: Any) -> Any:
    if isinstance(value, SpinVector):
        return value.map(function)
    if isinstance(value, Mapping):
        return {key: map_components(function, entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [map_components(function, entry) for entry in value]
    return function(value)


def keyed_components(value: Any) -> dict[Any, Scalar]:
    """By spins, key or index. A single number has the key None."""
    if isinstance(value, SpinVector | Mapping):
        return dict(value.items())
    return dict(enumerate(value)) if isinstance(value, list | tuple) else {None: value}


def component_name(key: Any, what: str) -> str:
    return what if key is None else f"{describe(key)}: {what}"
