"""As much of a workspace file as it takes to use it in the place of its formula."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from dqviz.formats.errors import InputError
from dqviz.formats.json_text import parse_json
from dqviz.formats.source import Source

FORMAT = "dqviz-workspace"
EXTENSION = ".dqviz"
_JSON_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*\{")  # After a byte-order mark, if any.


def is_workspace(source: Source) -> bool:
    return source.name.lower().endswith(EXTENSION) or _JSON_START.match(source.data) is not None


@contextmanager
def workspace_fields(source: Source) -> Iterator[dict[str, Any]]:
    """The JSON object. Whatever goes wrong in using it is the file's fault, and becomes an InputError."""
    import json

    try:
        data = parse_json(source.text())
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise InputError("this is not a dqviz workspace", 1, source.name)
        yield data
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"the workspace is damaged or cut short: {error.msg}", error.lineno, source.name) from None
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"the workspace is damaged: {cause}", 1, source.name) from None


def stored_source(data: dict[str, Any]) -> Source:
    specification = data.get("specification")
    return replace(_named_text(data), specification=None if specification is None else _named_text(specification))


def _named_text(data: dict[str, Any]) -> Source:
    return Source(data["name"].encode().decode(), data["source"].encode())


def formula_source(source: Source) -> Source:
    """`source` itself, or the formula's text if it is a workspace. A specification given with it replaces its own."""
    if not is_workspace(source):
        return source
    with workspace_fields(source) as data:
        stored = stored_source(data)
    return replace(stored, specification=source.specification or stored.specification)
