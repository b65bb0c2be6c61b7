"""Each claim as a pytest item. Files without claims are never imported."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from conjcheck.claims.registry import Entry
    from conjcheck.running.workers import Crew

_CREW: pytest.StashKey[Crew] = pytest.StashKey()
_TOML_CLAIM = re.compile(rb"\[\[\s*claim\s*\]\].*\bstatement\s*=", re.DOTALL)


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("conjcheck").addoption
    add("--conjcheck-profile", choices=("quick", "default", "thorough"), help="how far to go")
    add("--conjcheck-seed", type=int, metavar="S", help="the seed for claims (default: 0)")
    add("--conjcheck-timeout", type=float, metavar="SECONDS", help="limit for one check")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimFile | None:
    if file_path.suffix not in (".py", ".toml") or file_path.name == "conftest.py":
        return None
    try:
        source = file_path.read_bytes()
    except OSError:
        return None
    if file_path.suffix == ".py":
        has_claims = b"conjcheck" in source and _imports_claim(source)
    else:
        has_claims = bool(_TOML_CLAIM.search(source.replace(b"\0", b"")))
    return ClaimFile.from_parent(parent, path=file_path) if has_claims else None


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(obj: object) -> list[Any] | None:
    """A claim called test_... is no test function."""
    return [] if type(obj).__name__ == "function" and "__conjcheck_claim__" in vars(obj) else None


def _imports_claim(source: bytes) -> bool:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return b"@claim" in source  # so that the error is reported
    imported = any(
        isinstance(node, ast.ImportFrom)
        and node.module == "conjcheck"
        and {alias.name for alias in node.names} & {"claim", "*"}
        for node in nodes
    )
    return imported or any(
        isinstance(x, ast.Attribute)
        and x.attr == "claim"
        and isinstance(x.value, ast.Name)
        and x.value.id in ("conjcheck", "cc")
        for x in nodes
    )


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        from conjcheck.claims.registry import Registry
        from conjcheck.errors import UsageError

        try:
            registry = Registry([str(self.path)], may_be_empty=True)
        except UsageError as error:
            raise self.CollectError(str(error)) from None
        for id, entry in registry.entries.items():
            yield ClaimItem.from_parent(self, name=id, entry=entry)


class ClaimItem(pytest.Item):
    def __init__(self, *, entry: Entry, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._entry = entry

    def runtest(self) -> None:
        from conjcheck.engine.options import Options
        from conjcheck.interactive import Result
        from conjcheck.running.run import check_with
        from conjcheck.running.workers import Crew
        from conjcheck.settings import project_settings

        config = self.config
        settings = project_settings(config.rootpath)

        def setting(name: str, default: Any) -> Any:
            given = config.getoption(f"conjcheck_{name}")
            return settings.get(name, default) if given is None else given

        options = Options(
            seed=setting("seed", 0),
            profile_name=setting("profile", "default"),
            timeout=setting("timeout", None),
            points=settings.get("points"),
        )
        if _CREW not in config.stash:
            config.stash[_CREW] = Crew(1)
            config.add_cleanup(config.stash[_CREW].__exit__)
        found = config.stash[_CREW].submit(check_with, self._entry, options).result()
        self.user_properties += [("verdict", found.verdict), ("seed", options.seed)]
        if not (result := Result(found, options.seed)):
            pytest.fail(repr(result), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self._entry.claim.line - 1, f"claim {self.name}"
