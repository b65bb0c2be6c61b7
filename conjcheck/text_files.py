"""Reading text as people save it."""

import codecs
import re
from pathlib import Path

from conjcheck.errors import UsageError

STRAY = re.compile("[\udc80-\udcff]")
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: Path, shown: str) -> str:
    """UTF-8, 16 or 32, with "\\n" for every line end.

    A byte that is not UTF-8 does not say which code page it is in. It stays in the text as a
    lone surrogate, which `STRAY` finds and `guessed` reads.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UsageError(f"{shown}: cannot be read: {error.strerror}") from error
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(
            encoding or "utf-8",
            "strict" if encoding and "-8" not in encoding else "surrogateescape",
        )
    except UnicodeDecodeError as error:
        raise UsageError(
            f"{shown}: it begins as {encoding}, and is not: save it as UTF-8"
        ) from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def guessed(text: str) -> str:
    """With each stray byte as the commonest Windows code page has it."""
    return STRAY.sub(lambda match: bytes([ord(match[0]) & 0xFF]).decode("cp1252", "replace"), text)
