"""From the bytes of a file to its text: the one place that unpacks and decodes."""

import codecs
import io
import os
import re
import sys
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Source:
    """A file's content, so that work on it needs no file system."""

    name: str
    data: bytes

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "Source":
        """Read `path`; `-` is standard input."""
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
        return text.replace("\ufeff", "").rstrip("\x1a")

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
        encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "")
        head = data[:256]
        if not encoding and head.count(0) > len(head) // 3:
            encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            if encoding:
                raise InputError(f"this is not a text file, or damaged {encoding.upper()}", 1, self.name) from error
            # Legacy code pages differ only outside ASCII, which in practice is comments.
            text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise InputError("this is not a text file: it holds a zero byte", line, self.name)
        return text


def _check_size(size: int, name: str) -> None:
    if size > limits.MOST_BYTES:
        raise InputError(f"the content is larger than the limit of {limits.MOST_BYTES >> 20} MiB", 1, name)
