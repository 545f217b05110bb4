"""Reading a model however it was saved, and writing it back in the same form."""

import codecs
import re
import select
import stat
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from io import FileIO
from pathlib import Path

from workbench.language import limits

TOO_LARGE = f"the file is larger than the limit of {limits.FILE_BYTES >> 20} MB"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LEGACY = "cp1252"
# Windows reads the five bytes that the code page leaves out as control characters.
_LEGACY_TABLE = "".join(bytes([b]).decode(_LEGACY, "ignore") or chr(b) for b in range(256))
_LEGACY_BYTES = codecs.charmap_build(_LEGACY_TABLE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_BLANKS = " \t"
_STRAY_BYTES = {0xDC00 + b: _LEGACY_TABLE[b] for b in range(128, 256)}


class UnreadableFile(Exception):
    """A file gives no text. The message names the cause, but not the path."""


@dataclass(frozen=True)
class FileForm:
    """How a text is laid out as bytes."""

    encoding: str = "utf-8"
    mark: bytes = b""
    newline: str = "\n"
    stray_lines: Mapping[str, Sequence[bytes]] = field(default_factory=dict, compare=False)
    """The lines of a UTF-8 file that are not UTF-8, without the blanks around them, each with the
    bytes of all lines that read so. Their text is only a guess, so they are written back as they
    were until they are edited."""

    def holding(self, text: str) -> "FileForm":
        """This form, or UTF-8 if `text` has characters that this one lacks."""
        if self.encoding == _LEGACY and not set(text) <= set(_LEGACY_TABLE):
            return replace(self, encoding="utf-8")
        return self

    def encode(self, text: str) -> bytes:
        if self.stray_lines:
            return self.mark + self.newline.encode().join(self._encoded_lines(text))
        text = text.replace("\n", self.newline)
        if self.encoding == _LEGACY:
            return codecs.charmap_encode(text, "strict", _LEGACY_BYTES)[0]
        return self.mark + text.encode(self.encoding)

    def _encoded_lines(self, text: str) -> Iterator[bytes]:
        """Lines that read alike get their bytes in the old order, and further copies the last."""
        seen = Counter[str]()
        for line in text.split("\n"):
            data, words = line.encode(), line.strip(_BLANKS)
            if old := self.stray_lines.get(words):
                data = data.replace(words.encode(), old[min(seen[words], len(old) - 1)])
                seen[words] += 1
            yield data


def read_model(source: Path | int) -> tuple[str, FileForm]:
    """The text at a path or in an open file, with line feeds for line ends, and its form."""
    try:
        with open(source, "rb", buffering=0, closefd=isinstance(source, Path)) as file:
            data = _read_bytes(file)
    except FileNotFoundError:
        raise UnreadableFile("there is no such file") from None
    except IsADirectoryError:
        raise UnreadableFile("this is a folder, not a model file") from None
    except OSError as error:
        raise UnreadableFile(f"the file can't be read: {error.strerror}") from None
    except ValueError:
        raise UnreadableFile("no file can have this name") from None
    return decode(data)


def is_stream(path: Path) -> bool:
    """Whether this is a pipe or a device, which can't be read a second time."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _read_bytes(file: FileIO) -> bytes:
    data = bytearray()
    while (chunk := file.read(2**16)) != b"":
        if chunk is None:  # a non-blocking pipe has nothing yet
            select.select([file], [], [])
        else:
            data += chunk
        if len(data) > limits.FILE_BYTES:
            raise UnreadableFile(TOO_LARGE)
    return bytes(data)


def decode(data: bytes) -> tuple[str, FileForm]:
    """The text of a file's bytes, and their form. Raises `UnreadableFile`."""
    mark, encoding = next(((m, e) for m, e in _MARKS if data.startswith(m)), (b"", ""))
    data = data[len(mark) :]
    encoding = encoding or _unmarked_encoding(data)
    if encoding == "utf-8":
        text, encoding = _decode_utf8_or_legacy(data, may_be_legacy=not mark)
    else:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise UnreadableFile(f"this is a binary file, or damaged {encoding} text") from None
    if "\0" in text and 50 * len(_CONTROL.findall(text)) > len(text):  # not just a stray one
        raise UnreadableFile("this is a binary file, not text")
    pairs = text.count("\r\n")
    counts = {"\n": text.count("\n") - pairs, "\r\n": pairs, "\r": text.count("\r") - pairs}
    newline = max(counts, key=counts.__getitem__)
    stray_lines = _stray_lines(data) if encoding == "utf-8" else {}
    return with_line_feeds(text), FileForm(encoding, mark, newline, stray_lines)


def with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_encoding(data: bytes) -> str:
    """UTF-16 without a mark shows by the zero half of each ASCII character."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 4 > 2 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _stray_lines(data: bytes) -> dict[str, list[bytes]]:
    if data.decode(errors="ignore").encode() == data:
        return {}
    alike: dict[str, list[bytes]] = {}
    for line in data.splitlines():
        words = line.strip(_BLANKS.encode())
        alike.setdefault(_decode_utf8_or_legacy(words, False)[0], []).append(words)
    return {text: lines for text, lines in alike.items() if set(lines) != {text.encode()}}


def _decode_utf8_or_legacy(data: bytes, may_be_legacy: bool) -> tuple[str, str]:
    """The text and its encoding. Bytes that aren't UTF-8 are read as Windows-1252."""
    text = data.decode("utf-8", "surrogateescape")
    if not re.search("[\udc80-\udcff]", text):
        return text, "utf-8"
    has_utf8 = re.search("[^\x00-\x7f\udc80-\udcff]", text)
    return text.translate(_STRAY_BYTES), "utf-8" if has_utf8 or not may_be_legacy else _LEGACY
