"""Where a report's files go. To add a form, give it a row in `_FORMS`."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from conjcheck.errors import UsageError
from conjcheck.report import (
    html_form,
    index_page,
    json_form,
    junit_form,
    latex_form,
    markdown_form,
    sarif_form,
)
from conjcheck.results import Report

RUNS = Path("reports")
LATEST = RUNS / "latest"
_COPY_MARK = ".copy"

_FORMS = {
    "report.json": json_form.render,
    "report.html": html_form.render,
    "report.md": markdown_form.render,
    "junit.xml": junit_form.render,
}


def prepare_folder(out: Path | None) -> Path:
    """Make the folder before the run, so that no work is lost to a place that cannot be written."""
    with writing(out or RUNS):
        (out or RUNS).mkdir(parents=True, exist_ok=True)
        folder = out or _new_folder()
        tempfile.TemporaryFile(dir=folder).close()
    return folder


@contextmanager
def new_folder(out: Path | None) -> Iterator[Path]:
    """A folder of ours is not left behind empty, if the run cannot begin."""
    folder = prepare_folder(out)
    try:
        yield folder
    except UsageError:
        for empty in () if out else (folder, RUNS):
            with suppress(OSError):
                empty.rmdir()
        raise


def write(report: Report, folder: Path, *, latex: bool = False, keep: Path | None = None) -> None:
    """`keep` is a file to leave as it is."""
    latex = latex or (folder / "report.tex").exists()  # it must not outlive its report
    forms = _FORMS | ({"report.tex": latex_form.render} if latex else {})
    forms |= {} if report.paper is None else {"report.sarif": sarif_form.render}
    for name, render in forms.items():
        if keep is None or (folder / name).resolve() != keep.resolve():
            write_whole(folder / name, render(report))
    if folder.resolve().parent == RUNS.resolve():
        write_whole(RUNS / "index.html", index_page.render(RUNS))


def write_whole(path: Path, text: str) -> None:
    """So that a reader finds the old file or the new one, and never half of one."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with writing(path.parent):
        try:
            draft.write_text(text, encoding="utf-8", errors="backslashreplace")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def mark_latest(folder: Path) -> None:
    link = RUNS / f".latest.{os.getpid()}"
    with writing(LATEST):
        if LATEST.is_dir() and not LATEST.is_symlink():
            _clear_latest()
        try:
            link.symlink_to(folder.name, target_is_directory=True)
            link.replace(LATEST)
        except OSError:  # no symbolic links here
            link.unlink(missing_ok=True)
            if LATEST.is_symlink():
                LATEST.unlink()
            shutil.copytree(folder, LATEST, ignore=shutil.ignore_patterns("*.jsonl"))
            (LATEST / _COPY_MARK).touch()


def _clear_latest() -> None:
    """A copy of ours goes. Anything else may be the only one, and is kept as a run of its own."""
    if (LATEST / _COPY_MARK).exists():
        shutil.rmtree(LATEST)
    else:
        kept = _new_folder("earlier-latest-")
        kept.rmdir()
        LATEST.rename(kept)


def _new_folder(prefix: str = "") -> Path:
    stamp = prefix + datetime.now().strftime("%Y-%m-%d-%H%M%S")
    attempts = count(1)
    while True:
        attempt = next(attempts)
        folder = RUNS / (stamp if attempt == 1 else f"{stamp}-{attempt}")
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        return folder


@contextmanager
def writing(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise UsageError(f"{place}: cannot write the report there: {cause}") from error
