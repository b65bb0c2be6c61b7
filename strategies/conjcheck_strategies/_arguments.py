"""Arguments that all the strategies share."""

from typing import TypeAlias

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

Count: TypeAlias = int | st.SearchStrategy[int]


def counts(name: str, count: Count) -> st.SearchStrategy[int]:
    """A fixed count, or a strategy for one, as a strategy that refuses bad values."""

    def checked(value: int) -> int:
        if not isinstance(value, int) or value < 0:
            raise InvalidArgument(f"{name}={value!r} must be an integer, 0 or more")
        return value

    return count.map(checked) if isinstance(count, st.SearchStrategy) else st.just(checked(count))
