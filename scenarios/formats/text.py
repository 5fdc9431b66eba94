"""Text files as people save them."""

import codecs
import re
import unicodedata
from pathlib import Path

from cosim.errors import InputError

from .limits import MOST_BYTES, read_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# Western text has few accents in a row. Longer runs are another code page, and a UTF-8 pair means a mixture.
_NOT_WINDOWS_1252 = re.compile(rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]")
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    """Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, with composed accents, plain spaces and Unix line ends."""
    content = read_bytes(path, most_bytes)
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding).lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
        except UnicodeDecodeError:
            continue
        if not _CONTROL.search(text):
            return unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", text).replace("\xa0", " "))
    raise InputError(f"{path}: is not plain text in one known encoding; save it as UTF-8")


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    if 0 in content[:2] and any(content[:2]):
        return ("utf-16-be" if content[0] == 0 else "utf-16-le",)
    return ("utf-8",) if _NOT_WINDOWS_1252.search(content) else ("utf-8", "cp1252")
