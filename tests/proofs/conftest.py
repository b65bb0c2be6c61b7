import pytest

from conjcheck.claims.text_claims import text_claim
from conjcheck.proofs import checker, finders


def _table(line):
    line, _, define = line.partition("  with ")
    statement, _, where = line.partition("  for ")
    lists = {key: text.split("; ") for key, text in (("where", where), ("define", define)) if text}
    return {"statement": statement, **lists}


@pytest.fixture
def table():
    """Of a line `statement  for condition; condition  with definition; definition`."""
    return _table


@pytest.fixture
def problem():
    return lambda line: checker.Problem.of(
        text_claim({"id": "c", **_table(line)}, "", lambda key: 0).read_as
    )


@pytest.fixture
def found(problem):
    """What the finders give, with no point tried."""
    return lambda line: finders.find(problem(line), 1.4e6)
