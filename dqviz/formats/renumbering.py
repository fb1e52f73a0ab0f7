"""The DIMACS formats as the strictest tools need them: universals 1 to n, no comments and no free variables."""

from typing import NamedTuple

from dqviz.formats.dimacs import quantifier_blocks, read_dimacs
from dqviz.formats.errors import Warnings
from dqviz.formula.bits import members
from dqviz.formula.prenex import Clause, Cnf


class Renumbered(NamedTuple):
    text: str
    new_numbers: dict[str, str]  # By the old ones.


def renumbered(text: str, dialect: str) -> Renumbered:
    """`text` is from `write_dimacs`."""
    cnf = read_dimacs(text, Warnings())  # The reader numbers densely, with the universals first.
    assert isinstance(cnf, Cnf)
    prefix = cnf.prefix
    new_numbers = {prefix.names[variable]: str(variable) for variable in prefix.variables()}
    clauses = _with_units_last(cnf)
    blocks: list[tuple[str, list[int]]] = []
    if dialect == "qdimacs":
        blocks += quantifier_blocks(prefix)
    elif dialect == "dqdimacs":
        # Even in a QBF no existential is declared before a universal, which dqrat-check would misread.
        classes = prefix.classes()
        blocks += [("a", members(prefix.universals)), ("e", classes.pop(prefix.universals, []))]
        blocks += [("d", [y, *members(mask)]) for mask, existentials in classes.items() for y in existentials]
    lines = [f"p cnf {len(prefix.names) - 1} {len(clauses)}"]
    lines += [" ".join(map(str, [kind, *block, 0])) for kind, block in blocks if block]
    lines += [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return Renumbered("\n".join(lines) + "\n", new_numbers)


def _with_units_last(cnf: Cnf) -> list[Clause]:
    """dqrat-check overlooks a contradiction by unit propagation, unless a unit starts it and a longer clause ends it.

    So of two opposite units, one is split on a new variable, which joins the prefix.
    """
    units = [clause for clause in cnf.clauses if len(clause) == 1]
    longer = [clause for clause in cnf.clauses if len(clause) != 1]
    literals = {literal for (literal,) in units}
    if opposed := sorted(literal for literal in literals if literal > 0 and -literal in literals):
        helper = cnf.prefix.add_existential("", cnf.prefix.universals)
        longer += [(literal, sign * helper) for literal in opposed for sign in (1, -1)]
        units = [unit for unit in units if unit[0] not in opposed]
    return longer + units
