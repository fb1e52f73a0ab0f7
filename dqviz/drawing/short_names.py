"""The names of variables as pictures show them: short enough for a node, and still distinct."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from os.path import commonprefix

from dqviz.drawing.canvas.picture import elided
from dqviz.formula.notation import pretty, primes
from dqviz.formula.types import Variable

_LONGEST = 28  # Characters. Enough for "winning region (next state)".
_LAST_WORD = re.compile(r"[^\W_]*$")


class ShortNames:
    def __init__(self, names: Sequence[str]) -> None:
        self._names = names

    def of(self, variable: Variable, copy: int = 0) -> str:
        name = pretty(self._names[variable])
        return elided(self._shortened[name] if len(name) > _LONGEST else name, len(name)) + primes(copy)

    @cached_property
    def _shortened(self) -> dict[str, str]:
        """A long name loses its middle. Where names would then look alike, they keep the part in which they differ."""
        long = {name for name in map(pretty, self._names) if len(name) > _LONGEST}
        shortened = {name: elided(name, _LONGEST) for name in long}
        for alike in _clashes(shortened):
            shortened.update(_differing_parts(alike))
        for alike in _clashes(shortened):
            shortened.update((name, name) for name in alike)
        return shortened


def _clashes(shortened: dict[str, str]) -> list[list[str]]:
    by_text: defaultdict[str, list[str]] = defaultdict(list)
    for name, text in shortened.items():
        by_text[text].append(name)
    return [names for names in by_text.values() if len(names) > 1]


def _differing_parts(names: list[str]) -> dict[str, str]:
    """From the start of the first word that differs."""
    start = len(_LAST_WORD.sub("", commonprefix(names)))  # noqa: RUF071
    parts = {name: ("…" if start else "") + name[start:] for name in names}
    return {name: part if len(part) <= _LONGEST else part[: _LONGEST - 1] + "…" for name, part in parts.items()}
