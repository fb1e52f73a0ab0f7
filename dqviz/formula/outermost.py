"""The outermost block of a QBF: the first move of its game."""

from collections.abc import Sequence
from dataclasses import replace

from dqviz.formula.bits import mask_of, members
from dqviz.formula.circuit import TRUE
from dqviz.formula.convert import Formula
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex, as_cnf, has_repeated_variable
from dqviz.formula.types import Variable


def outermost_block(formula: Formula) -> list[Variable]:
    """All existential or all universal. In a graph, only the quantifiers at the root count."""
    if not isinstance(formula, QuantifierGraph):
        return _first_block(formula.prefix)
    universals = formula.edges[ROOT].bound & formula.universals
    existentials = [*formula.free_variables(), *members(formula.edges[ROOT].bound & ~universals)]
    block = _first_block(Prefix(formula.names, universals, {y: formula.dependencies(y) for y in existentials}))
    seen = universals & mask_of(block)
    if any(seen & ~binder.dependencies for (_, v), binder in formula.binders.items() if not formula.is_universal(v)):
        return []
    return block


def _first_block(prefix: Prefix) -> list[Variable]:
    if not prefix.is_linear():
        return []
    classes = prefix.classes()
    if 0 in classes:
        return classes[0]
    smallest_set = next(iter(classes), prefix.universals)
    return members(smallest_set)


def independent_existentials(formula: Formula) -> list[Variable]:
    """The outermost existential block, which a DQBF has too."""
    if isinstance(formula, QuantifierGraph):
        at_root = members(formula.edges[ROOT].bound & ~formula.universals)
        free = sorted({*formula.free_variables(), *members(formula.frozen)})  # A frozen one need not occur.
        return [*free, *(y for y in at_root if not formula.dependencies(y))]
    return formula.prefix.classes().get(0, [])


def frozen(formula: Formula) -> Formula:
    """A copy in which no stage may assign, define or eliminate an independent existential."""
    block = independent_existentials(formula)
    if not isinstance(formula, QuantifierGraph):
        return replace(formula, prefix=replace(formula.prefix, frozen=mask_of(block)))
    graph = formula.snapshot()
    graph.frozen = mask_of(block)
    for y in members(graph.edges[ROOT].bound & graph.frozen):
        graph.unbind(ROOT, y)
    return graph


def with_block(formula: Cnf | Prenex, names: Sequence[str]) -> Cnf | Prenex:
    """With all of `names` as outermost existentials. Those that no longer occur get a clause that cannot fail."""
    if isinstance(formula, Prenex) and abs(formula.root) == TRUE:
        formula = as_cnf(formula)
    prefix = replace(formula.prefix.copy(), frozen=0)  # Or they would be written as free variables.
    if isinstance(formula, Cnf):
        clauses = [clause for clause in formula.clauses if not has_repeated_variable(clause)]
        used = {abs(literal) for clause in clauses for literal in clause}
        units = {clause[0] for clause in clauses if len(clause) == 1}
        if () in clauses or any(-unit in units for unit in units):
            # A constant would be written without its variables. No circuit folds this contradiction to one.
            prefix, used = Prefix(), set()
            first, second = prefix.add_existential("", 0), prefix.add_existential("", 0)
            clauses = [(first, second), (-first,), (-second,)]
    else:
        used = set(formula.circuit.support([formula.root]))
    declared = {prefix.names[y]: y for y in prefix.dependencies}
    idle = [declared.get(name) or prefix.add_existential(name, 0) for name in names if declared.get(name) not in used]
    harmless = [(*idle, prefix.add_existential("", prefix.universals))] if idle else []
    if isinstance(formula, Cnf):
        return Cnf(prefix, clauses + harmless)
    return Prenex(
        prefix, formula.circuit, formula.circuit.conjoin([formula.root, *map(formula.circuit.disjoin, harmless)])
    )
