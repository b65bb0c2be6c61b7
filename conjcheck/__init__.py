"""State a mathematical claim once, and have it attacked in several arithmetics.

The names below are public, as are those that `conjcheck.algebra`, `conjcheck.functions`,
`conjcheck.xxz` and `conjcheck_strategies` export. Every other module is internal.
"""

# Nothing is imported here: under `python -m`, the user's folder is still first on the path.
TYPE_CHECKING = False

if TYPE_CHECKING:
    from conjcheck.arithmetic.number import I, Scalar, exact
    from conjcheck.claims.claim import claim, not_checkable
    from conjcheck.claims.domains import Each, Generic, SignedPermutations, Spins
    from conjcheck.claims.evaluation import evaluate
    from conjcheck.claims.graphs import Graphs, Trees
    from conjcheck.claims.objects import Matrices, Partitions, Permutations
    from conjcheck.claims.size import Size
    from conjcheck.claims.variables import Complex, Integer, Prime, Rational, Real
    from conjcheck.interactive import Result, check
    from conjcheck.interactive_audit import audit
    from conjcheck.relations.congruences import congruent
    from conjcheck.relations.relation import (
        Relation,
        Relations,
        assume,
        at_most,
        equal,
        holds,
        less_than,
        not_identically_zero,
        vanishes,
    )

__all__ = [
    "Complex",
    "Each",
    "Generic",
    "Graphs",
    "I",
    "Integer",
    "Matrices",
    "Partitions",
    "Permutations",
    "Prime",
    "Rational",
    "Real",
    "Relation",
    "Relations",
    "Result",
    "Scalar",
    "SignedPermutations",
    "Size",
    "Spins",
    "Trees",
    "assume",
    "at_most",
    "audit",
    "check",
    "claim",
    "congruent",
    "equal",
    "evaluate",
    "exact",
    "holds",
    "less_than",
    "not_checkable",
    "not_identically_zero",
    "vanishes",
]

_HOMES = (
    "arithmetic.number",
    "claims.claim",
    "claims.domains",
    "relations.relation",
    "claims.size",
    "claims.variables",
    "relations.congruences",
    "claims.objects",
    "claims.graphs",
    "claims.evaluation",
    "interactive",
    "interactive_audit",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # On demand, so that `conjcheck --help` and other projects' pytest runs stay quick.
        for home in _HOMES if name in __all__ else ():
            if hasattr(module := __import__(f"{__name__}.{home}", fromlist=[name]), name):
                return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
