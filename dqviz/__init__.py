"""Inspect, simplify and solve dependency quantified Boolean formulas.

The names in `__all__` are the whole public API. Every submodule is private.
"""

from typing import TYPE_CHECKING, Any

from dqviz.version import __version__

if TYPE_CHECKING:
    from dqviz.api import (
        Explanation,
        ExportError,
        Formula,
        InputError,
        Result,
        check,
        explain,
        parse,
        read,
        simplify,
        solve,
        write,
    )

__all__ = [
    "Explanation", "ExportError", "Formula", "InputError", "Result", "__version__",
    "check", "explain", "parse", "read", "simplify", "solve", "write",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line and its children start quickly.
    if name not in __all__:
        raise AttributeError(f"module 'dqviz' has no attribute {name!r}")
    from dqviz import api

    return getattr(api, name)
