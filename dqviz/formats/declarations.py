"""Collects the quantifier lines of a prenex file into a prefix."""

from collections import Counter
from collections.abc import Iterable

from dqviz.formats import limits
from dqviz.formats.errors import InputError, Warnings, quoted
from dqviz.formula.bits import mask_of, up_to
from dqviz.formula.prefix import Prefix

_MOST_NAMED = 5  # So that a warning stays one line.


def without_repeats(names: list[str], line: int, warnings: Warnings) -> list[str]:
    """Of one quantifier, where saying a name twice cannot mean anything else."""
    counts = Counter(names)
    if len(counts) < len(names):
        warnings.add(line, f"variable {quoted(counts.most_common(1)[0][0])} is listed twice in one block")
    return list(counts)


class Declarations:
    def __init__(self) -> None:
        self.line_of: dict[str, int] = {}
        self._universals: list[str] = []
        # A count stands for that many leading universals.
        self._existentials: dict[str, int | list[str]] = {}

    def _declare(self, name: str, line: int) -> None:
        if name in self.line_of:
            raise InputError(f"variable {quoted(name)} is quantified twice, first on line {self.line_of[name]}", line)
        if len(self.line_of) >= limits.MOST_VARIABLES:
            raise InputError(f"more variables than the limit of {limits.MOST_VARIABLES:,}", line)
        self.line_of[name] = line

    def forall(self, names: Iterable[str], line: int) -> None:
        for name in names:
            self._declare(name, line)
            self._universals.append(name)

    def exists(self, names: Iterable[str], line: int) -> None:
        for name in names:
            self._declare(name, line)
            self._existentials[name] = len(self._universals)

    def depend(self, name: str, dependencies: list[str], line: int) -> None:
        self._declare(name, line)
        self._existentials[name] = dependencies

    def free(self, first_line_of: dict[str, int], warnings: Warnings | None) -> None:
        """Variables that no line quantifies are outermost existentials."""
        if first_line_of and warnings is not None:
            names = list(first_line_of)
            listed = ", ".join(names[:_MOST_NAMED])
            more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
            warnings.add(min(first_line_of.values()), f"not quantified, read as outermost existential: {listed}{more}")
        for name, line in first_line_of.items():
            self.depend(name, [], line)

    def prefix(self) -> tuple[Prefix, dict[str, int]]:
        """The prefix and each name's number. Universals come first, so that sets stay small."""
        count = len(self._universals)
        prefix = Prefix(["", *self._universals], up_to(count))
        number = {name: index for index, name in enumerate(self._universals, 1)}
        leading: dict[int, int] = {}  # So that a block's variables share one set in memory.
        for name, declared in self._existentials.items():
            if isinstance(declared, int):
                if declared not in leading:
                    leading[declared] = up_to(declared)
                mask = leading[declared]
            else:
                for other in declared:
                    if other not in number or number[other] > count:
                        cause = f"{quoted(name)} depends on {quoted(other)}, which is not a universal variable"
                        raise InputError(cause, self.line_of[name])
                mask = mask_of(number[other] for other in declared)
            number[name] = prefix.add_existential(name, mask)
        return prefix, number
