"""From the bytes of a file to its text: the one place that unpacks and decodes."""

import codecs
import io
import os
import re
import sys
from dataclasses import dataclass, replace
from importlib import import_module

from dqviz.formats import limits
from dqviz.formats.errors import InputError

COMPRESSIONS = {".gz": ("gzip", b"\x1f\x8b"), ".bz2": ("bz2", b"BZh"), ".xz": ("lzma", b"\xfd7zXZ\0")}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED_BYTES = 256  # A few lines.
_NARROW_START = re.compile(rb"[\s!-~]{2}|[\xe2\xef][\x80-\xbf]{2}|\xc2\xac")  # ASCII; in UTF-8 ∀, a mark, ¬.
_ESCAPED_AS_LATIN_1 = {0xDC00 + byte: byte for byte in range(128, 256)}  # Undoes "surrogateescape".
_COMMENT_START = re.compile(r"^\s*[cC%]|\sc\s|#")  # In a line of any format.
AIGER_HEADER = re.compile(r"\s*a[ai]g(?:[ \t]+[0-9]+){5}")
# ABC's data follows the "c" on the same line. With a digit, it is the symbol of a constraint.
_AIGER_COMMENT = re.compile(r"^[ \t]*c(?![0-9])", re.MULTILINE)


@dataclass(frozen=True)
class Source:
    """A file's content, so that work on it needs no file system."""

    name: str
    data: bytes
    specification: "Source | None" = None  # Of a design.

    @staticmethod
    def load(path: str | os.PathLike[str], specification_path: str | os.PathLike[str] | None = None) -> "Source":
        """Read `path`; `-` is standard input."""
        if specification_path:
            return replace(Source.load(path), specification=Source.load(specification_path))
        name = os.fspath(path)
        try:
            if name == "-":
                return Source("<stdin>", sys.stdin.buffer.read(limits.MOST_BYTES + 1))
            with open(name, "rb") as file:
                _check_size(os.fstat(file.fileno()).st_size, name)
                return Source(name, file.read(limits.MOST_BYTES + 1))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}", 0, name) from error

    def text(self) -> str:
        """The content with "\\n" for every kind of line end. Binary AIGER comes as ASCII AIGER."""
        data = self._unpack()
        if re.match(rb"aig(?: [0-9]+){5}", data):
            from dqviz.formats.aiger_bytes import as_ascii

            data = as_ascii(data, self.name)
        text = self._decode(data)
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        # Joined files carry a byte-order mark in the middle; DOS editors end with Ctrl-Z.
        return self._without_zero_bytes(text.replace("\ufeff", "").rstrip("\x1a"))

    def _unpack(self) -> bytes:
        data = self.data
        for module, magic in COMPRESSIONS.values():
            if self.data.startswith(magic):
                data = self._decompress(module)
        _check_size(len(data), self.name)
        return data

    def _decompress(self, module: str) -> bytes:
        library = import_module(module)
        try:
            with library.open(io.BytesIO(self.data)) as stream:
                data: bytes = stream.read(limits.MOST_BYTES + 1)
                return data
        except Exception as error:  # Each library has its own error types.
            raise InputError(f"the compressed data is damaged or cut short ({error})", 1, self.name) from error

    def _decode(self, data: bytes) -> str:
        if encoding := _wide_encoding(data):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError as error:
                raise InputError(f"this is not a text file, or damaged {encoding.upper()}", 1, self.name) from error
        try:
            return data.decode()
        except UnicodeDecodeError:
            # Legacy code pages differ only outside ASCII, which in practice is comments. The rest stays UTF-8.
            return data.decode(errors="surrogateescape").translate(_ESCAPED_AS_LATIN_1)

    def _without_zero_bytes(self, text: str) -> str:
        """A comment may hold anything, and ABC ends its own with a zero byte."""
        if "\0" not in text:
            return text
        for number, line in enumerate(without_aiger_comment(text).split("\n"), 1):
            before, zero, _ = line.partition("\0")
            if zero and not _COMMENT_START.search(before):
                raise InputError("this is not a text file: it holds a zero byte", number, self.name)
        return text.replace("\0", "\N{REPLACEMENT CHARACTER}")


def is_aiger(text: str) -> bool:
    return AIGER_HEADER.match(text) is not None


def without_aiger_comment(text: str) -> str:
    """The comment of an AIGER file runs to its end. Any other text is returned as it is."""
    comment = _AIGER_COMMENT.search(text) if is_aiger(text) else None
    return text[: comment.start()] if comment else text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32. Without a byte-order mark, UTF-16 shows by the zero byte in each ASCII character."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SNIFFED_BYTES]
    if _NARROW_START.match(head) or head.count(0) <= len(head) // 3:  # Pure ASCII would make it a half.
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _check_size(size: int, name: str) -> None:
    if size > limits.MOST_BYTES:
        raise InputError(f"the content is larger than the limit of {limits.MOST_BYTES >> 20} MiB", 1, name)
