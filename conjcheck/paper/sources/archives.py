"""Unpacking the text of a .zip or a .tar.gz, and nothing that could lead outside its folder."""

from __future__ import annotations

import gzip
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from stat import S_ISLNK
from typing import IO, NamedTuple

from conjcheck.errors import UsageError
from conjcheck.places import shown_path

#: In bytes, both packed and unpacked.
MOST_BYTES, MOST_MEMBERS = 200 * 2**20, 10_000
_PICTURES = (".pdf", ".png", ".jpg", ".jpeg", ".eps", ".ps", ".gif")


class _Member(NamedTuple):
    name: str
    size: int
    is_a_link: bool
    open: Callable[[], IO[bytes] | None]


def is_an_archive(path: Path) -> bool:
    return path.name.lower().endswith((".zip", ".tar", ".tgz", ".gz"))


def unpack(path: Path, folder: Path) -> list[str]:
    """It returns a warning for each member that is left out."""
    shown, warnings, total = shown_path(path), [], 0
    too_large = UsageError(
        f"{shown}: an archive may hold {MOST_BYTES >> 20} MB in {MOST_MEMBERS:,} files"
    )
    try:
        if path.stat().st_size > MOST_BYTES:
            raise too_large
        for count, member in enumerate(_members(path), 1):
            if (total := total + member.size) > MOST_BYTES or count > MOST_MEMBERS:
                raise too_large
            name = PurePosixPath(member.name.replace("\\", "/"))
            if member.is_a_link or name.is_absolute() or ".." in name.parts or ":" in member.name:
                warnings.append(f"{shown}: {member.name} is a link or leads outside, and is left")
            elif name.suffix.lower() not in _PICTURES and (content := member.open()) is not None:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with content:
                    (folder / name).write_bytes(content.read(member.size))
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile, tarfile.TarError) as e:
        cause = e.strerror if isinstance(e, OSError) and e.strerror else e
        raise UsageError(f"{shown}: cannot be unpacked: {cause}") from None
    return warnings


def _members(path: Path) -> Iterator[_Member]:
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as packed:
            for x in (x for x in packed.infolist() if not x.is_dir()):
                is_a_link = S_ISLNK(x.external_attr >> 16)
                yield _Member(x.filename, x.file_size, is_a_link, partial(packed.open, x))
    elif tarfile.is_tarfile(path):
        with tarfile.open(path) as tar:
            for y in (y for y in tar if not y.isdir()):
                yield _Member(y.name, y.size, not y.isreg(), partial(tar.extractfile, y))
    else:  # arXiv gives a paper of one file as that file, compressed
        with gzip.open(path) as single:
            size = len(single.read(MOST_BYTES + 1))
        yield _Member("main.tex", size, is_a_link=False, open=partial(_decompressed, path))


def _decompressed(path: Path) -> IO[bytes]:
    return gzip.open(path)  # type: ignore[return-value]
