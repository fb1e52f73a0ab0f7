"""Finding a variable or gate by name, or a gate by a line of the file."""

from dqviz.debugger.session.frame import Selection
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.notation import answers_to
from dqviz.formula.types import EdgeId, Variable

_TOO_LONG_FOR_A_GATE = 20  # Characters. No gate's number is so long, and `int` refuses very long ones.


def find_by_name(graph: QuantifierGraph, text: str) -> Selection | None:
    """A variable, else a gate by its name in the file, else a gate by its number, as in g12."""
    for variable in range(1, graph.counters["variable"] + 1):
        if answers_to(graph.names[variable], text):
            return Selection(None, variable)
    gate = next((gate for gate, record in graph.gates.items() if record.origin.name == text), None)
    if gate is None and text[:1] == "g" and text[1:].isdecimal() and len(text) < _TOO_LONG_FOR_A_GATE:
        gate = int(text[1:])
    return Selection(min(graph.incoming[gate])) if gate in graph.gates and gate is not None else None


def find_by_line(graph: QuantifierGraph, line: int) -> Selection | None:
    gate = next((gate for gate, record in graph.gates.items() if line in record.origin.lines), None)
    return None if gate is None else Selection(min(graph.incoming[gate]))


def first_occurrence(graph: QuantifierGraph, variable: Variable) -> EdgeId | None:
    return next((edge for edge, record in graph.edges.items() if record.variable == variable), None)
