"""JSON from a file that may hold anything."""

import sys
from typing import Any

_DEEPEST = 3_000  # Calls. Far more than a file of ours needs, and far less than overflows the stack.


def parse_json(text: str) -> Any:
    """Raises RecursionError for deep nesting, also after a BDD back end has raised Python's limit."""
    import json

    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(min(limit, _DEEPEST))
    try:
        return json.loads(text)
    finally:
        sys.setrecursionlimit(limit)
