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
# What are letters in Central Europe would be signs such as £ and ³ in the middle of a word.
_NOT_WINDOWS_1252 = re.compile(
    rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]|[\xa3\xa5\xaf\xb3\xb9\xbc\xbe][a-z\xe0-\xff]{2}|[a-z][\x9f\xbf]"
)
_DOS_END_OF_FILE = "\x1a"
_LINE_END = re.compile(r"\r\n?")


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    """Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, with composed accents, plain spaces and Unix line ends."""
    content = read_bytes(path, most_bytes)
    if content.startswith(b"PK\x03\x04"):
        raise InputError(f"{path}: is not plain text, but a zip archive; if it is a workbook, end its name in .xlsx")
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        text = content.decode("cp1252", "replace")
        if encoding or "\ufffd" in text or _NOT_WINDOWS_1252.search(content):
            before = error.object[: error.start].decode(error.encoding, "replace")
            raise _not_text(path, before, "is not plain text in one known encoding") from None
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if control := _CONTROL.search(text):
        why = f"is not plain text: it holds the control character {control[0]!r}"
        raise _not_text(path, text[: control.start()], why)
    return unicodedata.normalize("NFC", _LINE_END.sub("\n", text).replace("\xa0", " "))


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if 0 in content[:2] and any(content[:2]):
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None


def _not_text(path: Path, before: str, why: str) -> InputError:
    line = _LINE_END.sub("\n", before).count("\n") + 1
    return InputError(f"{path}, line {line}: {why}; save the file as UTF-8 (in Excel, 'CSV UTF-8')")
