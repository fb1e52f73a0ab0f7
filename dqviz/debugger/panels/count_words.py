"""A stage's counts in plain words. Their keys are for scripts."""

from collections.abc import Mapping

from dqviz.localization.rules.table import RULES


def worded_counts(counts: Mapping[str, float]) -> dict[str, str]:
    worded = {}
    for key, count in counts.items():
        if key == "growth":
            worded["edges, against those before Localize"] = f"{count:.0%}"
        else:
            worded[f"“{RULES[key].title}” steps" if key in RULES else key] = f"{count:,}"
    return worded
