"""Spin sequences and signed permutations."""

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from conjcheck_strategies._arguments import Count, counts


def spin_sequences(length: Count, *, down: int | None = None) -> st.SearchStrategy[str]:
    """Strings of ↑ and ↓, which shrink towards ↑↑…↑. `down` fixes the number of ↓.

    >>> from hypothesis import find
    >>> find(spin_sequences(4, down=1), lambda spins: True)
    '↑↑↑↓'
    """

    def of_length(sites: int) -> st.SearchStrategy[str]:
        if down is None:
            return st.tuples(*[st.sampled_from("↑↓")] * sites).map("".join)
        if not 0 <= down <= sites:
            raise InvalidArgument(f"down={down} must lie between 0 and length={sites}")
        return st.permutations("↑" * (sites - down) + "↓" * down).map("".join)

    return counts("length", length).flatmap(of_length)


def signed_permutations(rank: Count) -> st.SearchStrategy[tuple[int, ...]]:
    """Elements of the Weyl group BC_n as the images of 1, …, n. They shrink to the identity.

    >>> from hypothesis import find
    >>> find(signed_permutations(3), lambda g: min(g) < 0)
    (1, 2, -3)
    """

    def of_rank(n: int) -> st.SearchStrategy[tuple[int, ...]]:
        return st.builds(
            lambda images, signs: tuple(k * sign for k, sign in zip(images, signs, strict=True)),
            st.permutations(range(1, n + 1)),
            st.tuples(*[st.sampled_from((1, -1))] * n),
        )

    return counts("rank", rank).flatmap(of_rank)
