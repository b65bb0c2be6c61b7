import json
import os
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from conjcheck.claims.registry import Registry
from conjcheck.cli import main
from conjcheck.engine.options import Options
from conjcheck.running.run import check_here

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=50)
settings.load_profile("seeded")

HEADER = (
    "from fractions import Fraction; from math import prod; "
    "from conjcheck import *; from conjcheck.algebra import *\n"
)

#: Slow tests whose outcome does not depend on the version of Python. tox runs them once.
ONCE = (
    *(
        "quality/",
        "special/",
        "search/",
        "proofs/",
        "test_manual.py",
        "report/test_page_in_browser.py",
    ),
    *(
        "formula/test_asymptotics.py",
        "formula/test_objects.py",
        "formula/test_functions_and_paths.py",
    ),
    *("paper/test_matrices.py", "paper/test_reach.py", "paper/test_verdicts.py"),
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(ONCE):
            item.add_marker("once")


def pytest_configure(config):
    config.addinivalue_line("markers", "once: tox runs it under one version of Python")
    if config.getoption("dist", None) == "load":
        config.option.dist = "worksteal"
    # Without bytecode, each of the hundreds of workers would compile the package anew.
    if hasattr(config, "cache") and os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
        os.environ["PYTHONPYCACHEPREFIX"] = str(config.cache.mkdir("bytecode"))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, as the tests of limits spend their time waiting."""
    return (os.cpu_count() or 1) + 1


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write a claim file into a fresh working directory. Its own text starts on line 2."""
    monkeypatch.chdir(tmp_path)

    def write(source, name="mine.py"):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(HEADER + textwrap.dedent(source).lstrip("\n"), encoding="utf-8")
        return name

    return write


@pytest.fixture
def check(write):
    """Check a one-claim source in this process, which is quicker than starting workers."""
    names = (f"claim_{number}.py" for number in range(1000))

    def check(source, arithmetic=None, seed=1, **options):
        (entry,) = Registry([write(source, next(names))]).select([])
        arithmetics = (arithmetic,) if arithmetic else None
        return check_here(entry, Options(seed=seed, arithmetics=arithmetics, **options))

    return check


@pytest.fixture
def check_line(check):
    """Check one relation in Generic x and y."""

    def check_line(relation, arithmetic=None, **options):
        source = f'@claim("c", x=Generic(), y=Generic())\ndef c(x, y):\n    yield {relation}\n'
        return check(source, arithmetic, **options)

    return check_line


@pytest.fixture(params=["mpmath", "sympy", "rational", "modular", "ball", "flint"])
def arithmetic(request):
    return request.param


@dataclass
class Run:
    status: int
    out: str
    err: str

    def claims(self, folder="reports/latest"):
        report = json.loads(Path(folder, "report.json").read_text(encoding="utf-8"))
        return {claim["id"]: claim for claim in report["claims"]}


@pytest.fixture
def conjcheck(write, capfd):
    def conjcheck(*words):
        status = main([str(word) for word in words])
        return Run(status, *capfd.readouterr())

    return conjcheck
