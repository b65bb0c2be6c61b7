"""The docstrings' examples run, and the manual shows what there is."""

import ast
import doctest
import inspect
import pkgutil
import re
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


@pytest.mark.parametrize(
    "module", [m for m in MODULES if ">>>" in source(m)], ids=lambda m: m.__name__
)
def test_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_the_paper_imports_only_public_names():
    """import-linter holds the modules that it may use, and cannot see the names."""
    imported = {
        (node.module, alias.name)
        for module in MODULES
        if module.__name__.startswith("conjcheck.xxz")
        for node in ast.walk(ast.parse(source(module)))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("conjcheck")
        if not node.module.startswith("conjcheck.xxz")
        for alias in node.names
    }
    assert ("conjcheck", "claim") in imported
    assert [x for x in imported if x[1] not in import_module(x[0]).__all__] == []


def test_every_domain_and_relation_has_an_example():
    documented = [
        name for name in conjcheck.__all__ if ">>>" in (getattr(conjcheck, name).__doc__ or "")
    ]
    assert set(conjcheck.__all__) - set(documented) == {
        "I",
        "Relation",
        "Relations",
        "Result",
        "Scalar",
        "audit",
        "not_checkable",
    }


def test_the_signatures_in_the_manual_are_real():
    manual = (Path(__file__).parent.parent / "docs/python.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)(\(.*?\))` \|", manual, re.MULTILINE)
    assert len(rows) > 15
    for name, written in rows:
        found = inspect.signature(
            getattr(conjcheck, name, None) or getattr(conjcheck_strategies, name)
        )
        bare = [p.replace(annotation=p.empty) for p in found.parameters.values()]
        assert str(inspect.Signature(bare)) == written
