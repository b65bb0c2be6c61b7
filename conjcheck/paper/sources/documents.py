"""From what a user names to a document."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from conjcheck.errors import UsageError
from conjcheck.latex.document import Document
from conjcheck.latex.recorder import Recorder
from conjcheck.latex.tex.files import MOST_TEXT, File, Files
from conjcheck.paper.sources import archives
from conjcheck.paper.sources.markdown import as_latex
from conjcheck.paper.sources.notebooks import markdown_cells
from conjcheck.places import shown_path
from conjcheck.text_files import read_text

_MARKDOWN = (".md", ".markdown", ".qmd", ".rmd", ".myst")
_BEGINS = re.compile(r"^[^%\n]*\\begin\s*\{document\}", re.M)
_IS_A_PART = re.compile(r"\\documentclass\s*(\[[^]]*\])?\s*\{(subfiles|standalone)\}")
_MOST_NAMED = 12


def read_document(
    path: Path, allowed: Sequence[Path] = (), tick: Callable[[], None] = lambda: None
) -> Document:
    """A file, a folder or an archive. `tick` is called every so often."""
    if path.is_dir():
        return _read(Files(_main_file(path, shown_path(path)), [path, *allowed]), tick)
    if not archives.is_an_archive(path):
        return _read(Files(path, [path.parent, *allowed]), tick)
    with TemporaryDirectory() as name:
        folder, archive = Path(name).resolve(), shown_path(path)
        warnings = archives.unpack(path, folder)

        def shown(file: Path) -> str:
            return f"{archive}/{file.resolve().relative_to(folder).as_posix()}"

        document = _read(Files(_main_file(folder, archive), [folder], shown), tick)
    document.warnings += warnings
    return document


def _read(files: Files, tick: Callable[[], None]) -> Document:
    recorder, path = Recorder(files, tick), files.main
    shown, suffix = files.shown(path), path.suffix.lower()
    if suffix == ".ipynb":
        pieces = [(f"{shown}{cell}", text) for cell, text in markdown_cells(path, shown)]
    elif suffix in _MARKDOWN:
        pieces = [(shown, files.text(path))]
    else:
        recorder.read_main_file()
        pieces = []
    for name, text in pieces:
        tick()
        files.texts[name] = latex = as_latex(text) + "\n\n"
        recorder.read_text(latex, name, File(path.resolve(), [path.parent]))
    recorder.outline()  # the numbers of an .aux file, if there is one
    return recorder.document()


def _main_file(folder: Path, shown: str) -> Path:
    """The one LaTeX file that begins a document, or else the only source of any kind."""
    every = sorted(x for x in folder.rglob("*") if _may_be_a_source(x, folder))
    latex = [x for x in every if x.suffix.lower() == ".tex"]
    candidates = [x for x in latex if _is_a_main_file(x)] or latex or every
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise UsageError(f"{shown}: it has no .tex, .md, .qmd or .ipynb file")
    names = [x.relative_to(folder).as_posix() for x in candidates]
    listed = ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
    advice = "unpack it, and name one" if archives.is_an_archive(Path(shown)) else "name one"
    raise UsageError(f"{shown}: several files may be the main one: {listed}; {advice}")


def _may_be_a_source(path: Path, folder: Path) -> bool:
    is_hidden = any(x.startswith((".", "__MACOSX")) for x in path.relative_to(folder).parts)
    is_of_a_kind = path.suffix.lower() in (".tex", ".ipynb", *_MARKDOWN)
    return is_of_a_kind and not is_hidden and path.is_file() and not path.is_symlink()


def _is_a_main_file(path: Path) -> bool:
    if path.stat().st_size > MOST_TEXT:
        return True  # and it is refused by its name
    text = read_text(path, path.name)
    return bool(_BEGINS.search(text)) and not _IS_A_PART.search(text)
