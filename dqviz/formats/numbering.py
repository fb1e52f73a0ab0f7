"""Numbers for the formats that have no names."""

from collections.abc import Iterable, Sequence

from dqviz.formats.labels import label_comment
from dqviz.formula.names import Labelled
from dqviz.formula.prefix import Prefix
from dqviz.formula.types import Variable

_SPARSEST = 1_000_000  # Other tools allocate arrays up to the largest number. A guess at what they bear.
_MOST_DIGITS = 9  # What fits their 32 bits.


def _usable_number(name: str, count: int) -> int:
    """0 if it is none. Among `count` variables, every other number may go unused beyond `_SPARSEST`."""
    usable = name.isascii() and name.isdigit() and name[0] != "0" and len(name) <= _MOST_DIGITS
    return int(name) if usable and int(name) <= _SPARSEST + 2 * count else 0


def largest_number(names: Sequence[str]) -> int:
    return max((_usable_number(name, len(names)) for name in names), default=0)


def number_variables(prefix: Prefix, taken: int) -> dict[Variable, int]:
    """A variable whose name is a usable number keeps it; the others are numbered after those, and after `taken`."""
    variables = prefix.variables()
    owner: dict[int, Variable] = {}
    for variable in variables:
        owner.setdefault(_usable_number(prefix.names[variable], max(len(variables), taken)), variable)
    number = {variable: written for written, variable in owner.items() if written}
    last = max(taken, largest_number(prefix.names), *owner, 0)
    for variable in variables:
        if variable not in number:
            last += 1
            number[variable] = last
    return number


def name_comments(prefix: Prefix, number: dict[Variable, int]) -> Iterable[str]:
    yield "Written by dqviz. Variables keep their original names unless listed as NEW = ORIGINAL."
    for variable, written in number.items():
        name = prefix.names[variable]
        if name not in ("", str(written)):
            yield f"{written} = {name}"
        if isinstance(name, Labelled):
            yield label_comment(written, name)
    if helpers := [written for variable, written in number.items() if not prefix.names[variable]]:
        yield f"Variables {min(helpers)} to {max(helpers)} are new and stand for gates."
