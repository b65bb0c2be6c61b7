"""Reading text as people save it."""

import codecs
from pathlib import Path

from conjcheck.errors import UsageError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: Path, shown: str, *, otherwise: str | None = None) -> str:
    """UTF-8, 16 or 32, with "\\n" for every line end.

    A file that is none of these is read in the encoding `otherwise`. Without one it is refused:
    its bytes do not say which code page it is in, and a wrong guess changes a formula.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UsageError(f"{shown}: cannot be read: {error.strerror}") from error
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if otherwise is None:
            line = data.count(b"\n", 0, error.start) + 1
            raise UsageError(
                f"{shown}:{line}: the byte 0x{data[error.start]:02x} is not {encoding or 'UTF-8'}; "
                "the file may be in a Windows code page: save it as UTF-8"
            ) from error
        text = data.decode(otherwise)
    return text.replace("\r\n", "\n").replace("\r", "\n")
