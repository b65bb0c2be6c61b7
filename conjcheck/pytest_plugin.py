"""Each claim as a pytest item. Files without claims are never imported.

It is loaded into every project's pytest, of whatever version, so it imports little.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from conjcheck.discovery import holds_claims

if TYPE_CHECKING:
    from conjcheck.claims.registry import Entry
    from conjcheck.engine.options import Options
    from conjcheck.running.workers import Crew

_HAS_PATHLIB = int(pytest.__version__.partition(".")[0]) >= 7
_sessions: dict[Any, tuple[Options, Crew]] = {}


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("conjcheck").addoption
    add("--conjcheck-profile", choices=("quick", "default", "thorough"), help="how far to go")
    add("--conjcheck-seed", type=int, metavar="S", help="the seed for claims (default: 0)")
    add("--conjcheck-timeout", type=float, metavar="SECONDS", help="limit for one check")


def _collect(file_path: Path, parent: pytest.Collector) -> ClaimFile | None:
    if not _is_claim_file(file_path):
        return None
    return ClaimFile.from_parent(parent, path=file_path)


def _collect_before_7(path: Any, parent: pytest.Collector) -> ClaimFile | None:
    return ClaimFile.from_parent(parent, fspath=path) if _is_claim_file(Path(path)) else None


pytest_collect_file = _collect if _HAS_PATHLIB else _collect_before_7


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(obj: object) -> list[Any] | None:
    """A claim called test_... is no test function."""
    return [] if type(obj).__name__ == "function" and "__conjcheck_claim__" in vars(obj) else None


def _is_claim_file(file: Path) -> bool:
    try:
        return file.suffix in (".py", ".toml") and file.name != "conftest.py" and holds_claims(file)
    except OSError:
        return False


def _path_of(node: Any) -> Path:
    return Path(node.path if _HAS_PATHLIB else node.fspath)


def _session(config: Any) -> tuple[Options, Crew]:
    """The options that `conjcheck run` would take from the same settings, and one worker."""
    from conjcheck.cli.arguments import parse
    from conjcheck.cli.run_command import options_from
    from conjcheck.running.workers import Crew, Worker

    if config not in _sessions:
        given = {
            name: config.getoption(f"conjcheck_{name}") for name in ("profile", "seed", "timeout")
        }
        words = [f"--{name}={value}" for name, value in given.items() if value is not None]
        arguments = parse(["run", *words], _root(config))
        arguments.seed = arguments.seed or 0
        options = options_from(arguments)
        crew = Crew(1, lambda stopping: Worker(stopping, options.memory))
        _sessions[config] = options, crew
        config.add_cleanup(lambda: _sessions.pop(config)[1].__exit__())
    return _sessions[config]


def _root(config: Any) -> Path:
    """The project's folder, which pytest's own root may lie below."""
    root = Path(getattr(config, "rootpath", None) or config.rootdir)
    return next((x for x in (root, *root.parents) if (x / "pyproject.toml").is_file()), root)


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        from conjcheck.claims.registry import Registry
        from conjcheck.errors import UsageError

        try:
            registry = Registry([str(_path_of(self))], may_be_empty=True)
        except UsageError as error:
            raise self.CollectError(str(error)) from None
        for caution in registry.cautions:
            self.warn(pytest.PytestCollectionWarning(caution))
        for id, entry in registry.entries.items():
            yield ClaimItem.from_parent(self, name=id, entry=entry)


class ClaimItem(pytest.Item):
    def __init__(self, *, entry: Entry, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._entry = entry

    def runtest(self) -> None:
        from conjcheck.engine.plan import refuse_sizes_past_limit
        from conjcheck.errors import UsageError
        from conjcheck.interactive import Result
        from conjcheck.running import counterexamples
        from conjcheck.running.run import check_with

        try:
            options, crew = _session(self.config)
            refuse_sizes_past_limit(self._entry.claim, options)
        except UsageError as error:
            pytest.fail(str(error), pytrace=False)
        saved = counterexamples.saved(self._entry, _root(self.config))
        found = crew.submit(check_with, self._entry, options, saved).result()
        self.user_properties += [("verdict", found.verdict), ("seed", options.seed)]
        if not (result := Result(found, options.seed)):
            pytest.fail(repr(result), pytrace=False)

    def reportinfo(self) -> tuple[str, int, str]:
        return str(_path_of(self)), self._entry.claim.line - 1, f"claim {self.name}"
