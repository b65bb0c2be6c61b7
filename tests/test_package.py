"""The docstrings' examples run, and the layers keep to themselves."""

import ast
import doctest
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

import conjcheck
import conjcheck_strategies

MODULES = [
    import_module(name)
    for package in (conjcheck, conjcheck_strategies)
    for name in [
        package.__name__,
        *(found.name for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")),
    ]
]


def source(module):
    return Path(module.__file__).read_text(encoding="utf-8")


def imports_of(package):
    return {
        node.module
        for module in MODULES
        if f"{module.__name__}.".startswith(f"{package}.")
        for node in ast.walk(ast.parse(source(module)))
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "conjcheck"
    }


@pytest.mark.parametrize(
    "module", [m for m in MODULES if ">>>" in source(m)], ids=lambda m: m.__name__
)
def test_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_the_framework_never_imports_the_paper():
    framework = [m for m in MODULES if not m.__name__.startswith("conjcheck.xxz")]
    assert not [m.__name__ for m in framework if "from conjcheck.xxz" in source(m)]


def test_the_paper_uses_only_what_a_user_can():
    foreign = {name for name in imports_of("conjcheck.xxz") if not name.startswith("conjcheck.xxz")}
    assert foreign == {"conjcheck", "conjcheck.algebra"}


def test_reports_see_plain_data_alone():
    assert {name.split(".")[1] for name in imports_of("conjcheck.report")} == {
        "report",
        "results",
        "errors",
    }
