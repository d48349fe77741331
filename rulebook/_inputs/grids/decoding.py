"""From a file on disk to its bytes, unpacked, and from those to text."""

import codecs
import io
import re
import zlib
from dataclasses import field
from pathlib import Path

from interpreter import entity
from rulebook._errors import InputError
from rulebook._inputs import limits
from rulebook._reads import note_read

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CHUNK = 1 << 24
GZIP = b"\x1f\x8b"


@entity
class Upload:
    """A file that is held in memory. Its name is only a label, and is never opened."""

    name: str
    data: bytes = field(repr=False)


File = Path | Upload


def path_of(file: File) -> Path:
    return Path(file.name) if isinstance(file, Upload) else file


def read_bytes(file: File) -> bytes:
    data, label = file.data if isinstance(file, Upload) else _from_disk(file), str(path_of(file))
    limits.refuse_large_file(label, len(data))
    return _unpacked(data, label) if data.startswith(GZIP) else data


def _from_disk(path: Path) -> bytes:
    note_read(path)
    try:
        limits.refuse_large_file(str(path), path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size to ask for.
            return file.read() if path.is_file() else file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check the path and its rights, and close it in Excel."
        ) from None


def _unpacked(data: bytes, label: str) -> bytes:
    import gzip

    chunks, size = [], 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            while chunk := file.read(_CHUNK):
                limits.refuse_large_content(label, size := size + len(chunk))
                chunks.append(chunk)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{label} is a damaged gzip file. Compress it again.") from None
    return b"".join(chunks)


def decode(data: bytes, label: str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding was a guess. `encoding` serves a file that is not Unicode."""
    known = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None) or _unmarked_utf16(data)
    notes: tuple[str, ...] = ()
    try:
        try:
            text = data.decode(known or "utf-8")
        except UnicodeError:
            if known:
                raise
            text = data.decode(encoding) if encoding else _with_windows_bytes(data)
            note = f"{label} is not UTF-8, and was read as Windows-1252. If that is wrong, give --encoding."
            notes = () if encoding else (note,)
    except UnicodeError:
        raise InputError(
            f"{label} is not text that we can read. Save it as CSV in UTF-8, or give --encoding."
        ) from None
    if (nul := text.find("\0")) >= 0:
        line = text.count("\n", 0, nul) + 1
        raise InputError(f"{label} line {line} has a zero byte, so it is damaged or is not text. Save it again as CSV.")
    return text, notes


def _with_windows_bytes(data: bytes) -> str:
    """Whatever is sound UTF-8 stays so, since a file pasted together from two sources may hold both."""
    strays = re.compile("[\udc80-\udcff]+")
    text = data.decode("utf-8", "surrogateescape")
    return strays.sub(lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252"), text)


def _unmarked_utf16(data: bytes) -> str | None:
    """Headings are nearly all ASCII, so every other byte is zero."""
    even, odd = (data[start:200:2] for start in (0, 1))
    if odd.count(0) * 2 > len(odd) and not even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) * 2 > len(even) and not odd.count(0) else None
