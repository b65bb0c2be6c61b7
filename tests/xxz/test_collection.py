"""The collection is whole, and its default run goes as far as promised."""

import pytest

from conjcheck.claims.registry import Registry
from conjcheck.engine.options import Options
from conjcheck.engine.plan import plan
from conjcheck.report.mathml import typeset
from conjcheck.running.run import check_here

ENTRIES = Registry(["xxz"]).entries
STATEMENTS = ("lemma", "proposition", "corollary", "theorem", "example")


def reach(id):
    return {
        name: sizes[-1] for name, sizes in plan(ENTRIES[id].claim, Options(seed=0)).sizes.items()
    }


def test_all_41_numbered_environments_have_a_claim():
    sources = {e.claim.source for e in ENTRIES.values() if e.claim.kind in STATEMENTS}
    numbers = {f"{a}.{b}" for a, last in ((2, 19), (3, 17), (4, 5)) for b in range(1, last + 1)}
    assert {source.split()[1] for source in sources} == numbers
    assert len(sources) == 41
    assert sum(source.startswith("Example") for source in sources) == 9


@pytest.mark.parametrize("id", ENTRIES)
def test_the_default_reach(id):
    claim = ENTRIES[id].claim
    if claim.generics:
        assert {"mpmath", "sympy", "modular"} <= reach(id).keys()
    for name, goal in (("N", 8), ("n", 4)):
        if name in claim.sizes:
            assert reach(id)["modular" if claim.generics else "rational"] >= goal


def test_every_statement_is_typeset_and_every_dependency_known():
    Registry(["xxz"]).check_dependencies()
    assert not [
        id for id, entry in ENTRIES.items() if "<math" not in typeset(entry.claim.statement)
    ]


def test_the_conjecture_is_proved_size_by_size():
    result = check_here(ENTRIES["xxz.ground-state"], Options(seed=0, profile_name="quick"))
    assert (result.verdict, result.evidence.proved_sizes) == ("passed", [1, 2, 3, 4, 5])


def test_the_symbolic_reach():
    assert reach("xxz.exchange")["sympy"] >= 3
    assert reach("xxz.main-theorem")["sympy"] >= 8


@pytest.mark.parametrize(
    ("id", "size"), [("xxz.y-reduction-root", 4), ("xxz.yy-reduction-root", 2)]
)
def test_a_misprint_and_its_correction(id, size):
    options = Options(seed=3, profile_name="quick")
    printed = check_here(ENTRIES[f"{id}.as-printed"], options)
    assert (printed.status, printed.witness.size, printed.witness.certified) == ("PASS", size, True)
    assert check_here(ENTRIES[id], options).verdict == "passed"
