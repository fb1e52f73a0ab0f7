"""The map of a simplification: all that it takes to lift Skolem functions of its result, and to check them."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

from dqviz.formats.errors import InputError
from dqviz.formats.json_text import parse_json
from dqviz.formats.source import Source

FORMAT, VERSION = "dqviz-map", 1

_Part = TypeVar("_Part")


@dataclass(frozen=True)
class StoredMap:
    name: str  # Of the input's file.
    input: str  # The text of a formula,
    simplified: str  # as is this.
    variables: dict[str, str]  # The input's name for each variable that the simplified formula has kept.
    functions: str  # AIGER: each existential of the input, from its universals and the existentials that were kept.


def write_map(stored: StoredMap) -> str:
    return json.dumps({"format": FORMAT, "version": VERSION, **asdict(stored)}, indent=1) + "\n"


def read_map(source: Source) -> StoredMap:
    """Its texts are left to `read_part`."""
    data = _json_object(source)
    version = data.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(f"the map has version {version}, which needs a newer dqviz", 1, source.name)
    if type(version) is not int or version != VERSION:
        raise damaged(source, "it has no version")
    for key in ("name", "input", "simplified", "functions"):
        if not isinstance(data.get(key), str):
            raise damaged(source, f"its '{key}' is missing, or no text")
    variables = data.get("variables")
    if not (isinstance(variables, dict) and all(isinstance(name, str) for name in variables.values())):
        raise damaged(source, "its 'variables' are missing, or no names")
    return StoredMap(data["name"], data["input"], data["simplified"], variables, data["functions"])


def _json_object(source: Source) -> dict[str, Any]:
    text = source.text()
    try:
        data = parse_json(text) if text.lstrip().startswith("{") else {}
    except json.JSONDecodeError as error:
        raise InputError(f"the map is damaged or cut short: {error.msg}", error.lineno, source.name) from None
    except (ValueError, RecursionError):
        raise damaged(source, "a number is too long, or its brackets nest too deeply") from None
    if data.get("format") != FORMAT:
        raise InputError("this is not a map, which `dqviz simplify --map` writes", 1, source.name)
    return data


def read_part(source: Source, key: str, text: str, read: Callable[[Source], _Part]) -> _Part:
    try:
        return read(Source(key, text.encode(errors="replace")))
    except InputError as error:
        raise damaged(source, f"on line {error.line} of its '{key}', {error.cause}") from None


def damaged(source: Source, cause: str) -> InputError:
    return InputError(f"the map is damaged: {cause}", 1, source.name)
