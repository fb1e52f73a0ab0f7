"""A stage's counts in plain words. Their keys are for scripts."""

import re
from collections.abc import Mapping

from dqviz.localization.rules.table import RULES

_SINGULAR = {"pushes": "push", "dependencies": "dependency", "copies": "copy"}


def worded_counts(counts: Mapping[str, float]) -> dict[str, str]:
    worded = {}
    for key, count in counts.items():
        if key == "growth":
            worded["edges, against those before Localize"] = f"{count:.0%}"
        else:
            plural = f"“{RULES[key].title}” steps" if key in RULES else key
            worded[_singular(plural) if count == 1 else plural] = f"{count:,}"
    return worded


def _singular(words: str) -> str:
    """The first word that ends in s, outside a rule's title, is the one that is counted."""
    title, quote, rest = words.rpartition("”")
    return title + quote + re.sub(r"\w+s\b", lambda noun: _SINGULAR.get(noun[0], noun[0][:-1]), rest, count=1)
