"""From a file that has been read to the problem behind it."""

from dataclasses import dataclass, field

from dqviz.formats.reading import Input
from dqviz.formula.convert import Formula, names_in, prenex_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import Literal, Variable
from dqviz.preprocess.gates import gates_as_written
from dqviz.problems.design import Design
from dqviz.problems.encoding import Problem
from dqviz.recovery.design import find_design
from dqviz.recovery.game import find_safety_game
from dqviz.recovery.names import name_by_role


@dataclass
class Recovery:
    """Variables are those of the input's formula."""

    problem: Problem | None
    names: list[str]  # By variable. `label_of` gives what to show.
    roles: dict[Variable, str] = field(default_factory=dict)  # Of all variables, if there is a problem.
    gates: dict[Variable, Literal] = field(default_factory=dict)  # A CNF's gate variables, in the problem's circuit.

    @property
    def kind(self) -> str:
        if self.problem is None:
            return "other"
        return "circuit" if isinstance(self.problem, Design) else "game"


def recover(read: Input) -> Recovery:
    """The reader's own problem, or else the one that the formula's structure shows, or else none."""
    problem: Problem | None = getattr(read, "problem", None)
    if problem is not None:
        return Recovery(problem, problem.names, problem.roles())
    return recover_formula(read.formula)


def recover_formula(formula: Formula) -> Recovery:
    other = Recovery(None, names_in(formula))
    gates: dict[Variable, Literal] = {}
    if isinstance(formula, QuantifierGraph):
        if not formula.is_prenex():
            return other
        formula = prenex_of(formula)
    elif isinstance(formula, Cnf):
        extracted = gates_as_written(formula)
        formula, gates = extracted.formula, extracted.literal_of
    image: dict[Literal, Literal] = {}
    problem = find_safety_game(formula) or find_design(formula, image)
    if problem is None:
        return other
    name_by_role(problem)
    roles = dict.fromkeys(gates, "gate") | problem.roles()
    if not isinstance(problem, Design):
        return Recovery(problem, problem.names, roles)
    gates = dict(zip(gates, problem.circuit.transfer(formula.circuit, gates.values(), image), strict=True))
    problem.signals = {problem.names[v]: v for v in problem.inputs}
    problem.signals.update({problem.names[y]: y for box in problem.boxes for y in box.outputs})
    problem.signals.update({problem.names[v]: signal for v, signal in problem.wires.items()})
    return Recovery(problem, problem.names, roles, gates)
