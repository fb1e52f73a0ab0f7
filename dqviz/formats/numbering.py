"""Numbers for the formats that have no names."""

from dqviz.formula.prefix import Prefix

_SPARSEST = 1_000_000  # Other tools allocate arrays up to the largest number.


def number_variables(prefix: Prefix) -> dict[int, int]:
    """A variable whose name is a usable number keeps it; the others are numbered after those."""
    variables = prefix.variables()
    largest = _SPARSEST + 2 * len(variables)
    owner: dict[int, int] = {}
    for variable in variables:
        name = prefix.names[variable]
        if name.isascii() and name.isdigit() and name[0] != "0" and len(name) < 10 and int(name) <= largest:
            owner.setdefault(int(name), variable)
    number = {variable: written for written, variable in owner.items()}
    last = max(owner, default=0)
    for variable in variables:
        if variable not in number:
            last += 1
            number[variable] = last
    return number


def name_comments(prefix: Prefix, number: dict[int, int]) -> list[str]:
    renamed = [
        f"{written} = {prefix.names[variable]}"
        for variable, written in number.items()
        if prefix.names[variable] not in ("", str(written))
    ]
    helpers = [written for variable, written in number.items() if not prefix.names[variable]]
    comments = ["Written by dqviz. Variables keep their original names unless listed as NEW = ORIGINAL.", *renamed]
    if helpers:
        comments.append(f"Variables {min(helpers)} to {max(helpers)} are new and stand for gates.")
    return comments
