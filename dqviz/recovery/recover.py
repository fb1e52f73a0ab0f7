"""From a file that has been read to the problem behind it."""

from dataclasses import dataclass, field

from dqviz.formats.reading import Input
from dqviz.formula.circuit import Circuit
from dqviz.formula.convert import Formula, names_in, prenex_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Literal, Variable
from dqviz.problems.design import Design
from dqviz.problems.encoding import Problem
from dqviz.recovery.design import find_design
from dqviz.recovery.game import find_safety_game
from dqviz.recovery.matrix import matrix_as_encoded
from dqviz.recovery.names import name_design, name_game

_LARGEST = 300_000  # Clauses or gates. More would take over ten seconds, and are "other".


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
    if read.problem is not None:
        return Recovery(read.problem, read.problem.names, read.problem.roles())
    return recover_formula(read.formula)


def recover_formula(formula: Formula) -> Recovery:
    other = Recovery(None, names_in(formula))
    if isinstance(formula, QuantifierGraph):
        if not formula.is_prenex():
            return other
        formula = prenex_of(formula)
    size = len(formula.clauses) if isinstance(formula, Cnf) else len(formula.circuit.inputs)
    if not formula.prefix.universals or size > _LARGEST:
        return other
    matrix, gates = matrix_as_encoded(formula) if isinstance(formula, Cnf) else (_copy(formula), {})
    roles = dict.fromkeys(formula.prefix.dependencies, "gate")
    if game := find_safety_game(matrix):
        name_game(game)
        return Recovery(game, game.names, roles | game.roles())
    found = find_design(matrix)
    if found is None:
        return other
    design, image = found
    written = {origin.name: gate for gate, origin in matrix.origins.items() if origin.name}
    written.update({design.names[y]: gate for y, gate in gates.items()})
    signals = dict(zip(written, design.circuit.transfer(matrix.circuit, written.values(), image), strict=True))
    name_design(design, signals)
    return Recovery(design, design.names, roles | design.roles(), {y: signals[design.names[y]] for y in gates})


def _copy(formula: Prenex) -> Prenex:
    """The search adds gates, and the caller's circuit is to stay as it is."""
    circuit = Circuit()
    image: dict[Literal, Literal] = {}
    (root,) = circuit.transfer(formula.circuit, [formula.root], image)
    origins = {abs(image[gate]): origin for gate, origin in formula.origins.items() if gate in image}
    return Prenex(formula.prefix, circuit, root, origins)
