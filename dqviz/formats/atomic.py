"""Writing files so that a failure leaves the old content whole."""

import contextlib
import os
import stat
import sys
from typing import TextIO

from dqviz.formats.errors import ExportError


def is_stream(path: str) -> bool:
    """Standard output, or something else that can be written to but not replaced."""
    return (
        path == "-"
        or path.startswith(("/dev/fd/", "/dev/std", "/proc/self/fd/"))
        or (os.path.exists(path) and not os.path.isfile(path))
    )


def is_appended_to(path: str) -> bool:
    return is_stream(path) or _standard_stream(path) is not None


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """`-` is standard output."""
    try:
        if stream := _standard_stream(os.fspath(path)):
            stream.flush()
            stream.buffer.write(data)
            stream.buffer.flush()
        elif is_stream(os.fspath(path)):
            with open(path, "ab") as device:
                device.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ExportError(f"{os.fspath(path)}: cannot be written: {error.strerror or error}") from error


def _standard_stream(path: str) -> TextIO | None:
    """By whatever name, such as that of the log that it is redirected to."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, ValueError, AttributeError):
            if path == "-" or os.path.samestat(os.stat(path), os.fstat(stream.fileno())):
                return stream
    return None


def _replace(target: str, data: bytes) -> None:
    temporary = os.path.join(os.path.dirname(target), f".dqviz-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(temporary, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
