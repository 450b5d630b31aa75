"""From the bytes of a file to its lines."""

import codecs
import re

from .._errors import Notify, TransdistError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_UNPACK = "unpack it first"
_EXPORT = "save it as plain text"
_SIGNATURES = (
    (b"\x1f\x8b", "a gzip archive", _UNPACK),
    (b"BZh", "a bzip2 archive", _UNPACK),
    (b"\xfd7zXZ", "an xz archive", _UNPACK),
    (b"PK\x03\x04", "a zip archive or an office document", f"{_UNPACK}, or {_EXPORT}"),
    (b"\xd0\xcf\x11\xe0", "an office document", _EXPORT),
    (b"{\\rtf", "an RTF document", _EXPORT),
    (b"%PDF", "a PDF document", _EXPORT),
)
# Ctrl-A is allowed: NCBI joins the titles of identical sequences with it.
_CONTROL = re.compile(r"[\x00\x02-\x08\x0e-\x1f]")


def decode_lines(data: bytes, source: str, notify: Notify) -> list[str]:
    for signature, kind, remedy in _SIGNATURES:
        if data.startswith(signature):
            raise TransdistError(f"{source} is {kind}; {remedy}")
    try:
        text, guessed = _decode(data)
    except UnicodeDecodeError:
        raise TransdistError(f"{source} is damaged or cut short; save it again as UTF-8") from None
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise TransdistError(
            f"{source}, line {line}: the control character {control[0]!r} marks a binary file "
            "or terminal output; give a plain text file"
        )
    if guessed:
        notify(f"{source} is not UTF-8 and was read as Windows-1252; check any accented names.")
    # Not `splitlines`, which also breaks a header at characters that editors show on one line.
    return text.split("\n")


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding had to be guessed."""
    for marks, encoding in _MARKED_ENCODINGS:
        if data.startswith(marks):
            return data.decode(encoding), False
    for encoding in ("utf-16-le", "utf-16-be"):
        if data.startswith(">".encode(encoding)):
            return data.decode(encoding), False
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace"), True
