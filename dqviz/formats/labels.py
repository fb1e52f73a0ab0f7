"""The names that encoders give their numbered variables in comments."""

import re
from collections.abc import Iterable

from dqviz.formula.names import Labelled

# CNFgen's "c varname 1 x", HyperQB's "# 1 : x" and our own "c 1 = x" say what they are.
_MARKED = re.compile(r"^[c#] *(?:varname +([0-9]+) +|([0-9]+) *[:=] +)(\S.{0,199}?) *$", re.MULTILINE)
_BARE = re.compile(r"^[c#] +([0-9]+) +([^\s0-9-]\S{0,199}) *$", re.MULTILINE)


def labels_in(text: str) -> dict[str, str]:
    """By number. A lone "c 12 clauses" names nothing, and neither do names that repeat."""
    pairs = [(match[1] or match[2], match[3]) for match in _MARKED.finditer(text)]
    if not pairs:
        bare = _BARE.findall(text)
        are_counts = any(label.lower() in ("clauses", "variables", "vars", "gates") for _, label in bare)
        if len(bare) > 1 and not are_counts:
            pairs = bare
    labels = dict(pairs)
    return labels if len(set(labels.values())) == len(labels) else {}


def labelled(names: Iterable[str], labels: dict[str, str]) -> list[str]:
    return [Labelled(name, labels[name]) if name in labels else name for name in names]
