"""The arguments that name files. Declared through here, no output can replace an input or another output."""

import os
import stat
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any, NamedTuple

from dqviz.formats.atomic import is_appended_to
from dqviz.formats.errors import UsageError


class _Output(NamedTuple):
    attribute: str
    flag: str
    may_replace: str


def add_input(parser: ArgumentParser, *names: str, **settings: Any) -> None:
    """As `add_argument`, for a file that the command reads."""
    action = parser.add_argument(*names, **settings)
    parser.set_defaults(inputs=[*(parser.get_default("inputs") or ()), action.dest])


def add_output(parser: ArgumentParser, *flags: str, may_replace: str = "", **settings: Any) -> None:
    """As `add_argument`, for a file that the command writes. `may_replace` names an input to rewrite in place."""
    action = parser.add_argument(*flags, **settings)
    output = _Output(action.dest, flags[0], may_replace)
    parser.set_defaults(outputs=[*(parser.get_default("outputs") or ()), output])


def refuse_overwriting(arguments: Namespace, more_inputs: Iterable[str] = ()) -> None:
    """`more_inputs` are those that no argument names, such as the files in a folder."""
    given = vars(arguments)
    inputs = [(attribute, given[attribute]) for attribute in given.get("inputs", ()) if given[attribute]]
    inputs += [("found", path) for path in more_inputs]
    written: dict[object, str] = {}
    for attribute, flag, may_replace in given.get("outputs", ()):
        path = given[attribute]
        if not path or path == "-" or (file := _identity(path)) is None:
            continue
        for input_attribute, input_path in inputs:
            if input_attribute != may_replace and _identity(input_path) == file:
                raise UsageError(f"{flag} {path} would overwrite the input {input_path}; choose another name")
        if file in written and not is_appended_to(path):
            raise UsageError(f"{written[file]} and {flag} {path} are the same file; give each its own")
        written[file] = f"{flag} {path}"


def _identity(path: str) -> object:
    """Equal for all names of one file. None for a pipe or a device, which has no content to lose."""
    try:
        status = os.fstat(0) if path == "-" else os.stat(path)
    except OSError:  # It is yet to be made. The file systems of macOS and Windows mostly ignore case.
        resolved = os.path.realpath(path)
        return resolved if sys.platform == "linux" else resolved.casefold()
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
