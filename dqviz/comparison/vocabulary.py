"""What the author of a formula calls its variables, boxes and gates."""

from collections.abc import Hashable

from dqviz.formula.bits import members
from dqviz.formula.graph import Gate, QuantifierGraph
from dqviz.formula.names import label_of, natural_order
from dqviz.formula.notation import counted, operator, pretty, shortened
from dqviz.formula.types import EdgeId, Variable, VariableSet
from dqviz.problems.design import Design
from dqviz.recovery.recover import Recovery

_MOST_LISTED = 3  # Names in one sentence.


class Vocabulary:
    """Variables are those of `graph`, which has the input's names but not its numbers."""

    def __init__(self, graph: QuantifierGraph, recovery: Recovery) -> None:
        self.graph, self.kind = graph, recovery.kind
        recovered = {name: name for name in recovery.names}
        self._names = [recovered.get(name, name) for name in graph.names]
        self._box_of: dict[str, str] = {}  # By the name of an output, or of a wire at one of its pins.
        if isinstance(design := recovery.problem, Design):
            for box in design.boxes:
                for variable in (*box.outputs, *(x for x in box.sees if x in design.wires)):
                    self._box_of.setdefault(design.names[variable], box.name)

    def box_of(self, variable: Variable) -> str:
        """The box that an existential is an output of, or that a wire leads into. Else empty."""
        name = self._box_of.get(self._names[variable], "")
        return f"box {name}" if name and not name.startswith("box") else name

    def group_of(self, y: Variable) -> Hashable:
        """Existentials are spoken of together if they are one box, or else if they see the same."""
        return self.box_of(y) or self.graph.dependencies(y)

    def listed(self, variables: VariableSet) -> str:
        ordered = sorted(members(variables), key=lambda variable: natural_order(label_of(self._names[variable])))
        return shortened(map(self._name, ordered), len(ordered), _MOST_LISTED)

    def _name(self, variable: Variable) -> str:
        """A label does not hide the number that the file has."""
        name = self._names[variable]
        is_labelled_number = name.isdecimal() and label_of(name) != name
        return f"{pretty(name)} [{name}]" if is_labelled_number else pretty(name)

    def named(self, variables: VariableSet) -> str:
        """As a part of a sentence: "y₁" or "existentials 12, 13"."""
        listed = self.listed(variables)
        if not listed[0].isdigit():
            return listed
        plural = "s" if variables.bit_count() > 1 else ""
        return f"{self._noun(variables)}{plural} {listed}"

    def subject(self, variables: VariableSet) -> str:
        """To begin a sentence: "The existential y₁" or "12 universals (x₁, x₂, x₃, … 9 more)"."""
        if variables.bit_count() == 1:
            return f"The {self._noun(variables)} {self.listed(variables)}"
        return f"{counted(variables.bit_count(), self._noun(variables))} ({self.listed(variables)})"

    def _noun(self, variables: VariableSet) -> str:
        if not variables & self.graph.universals:
            return "existential"
        return "quantifier" if variables & ~self.graph.universals else "universal"

    def gate(self, edge: EdgeId) -> str:
        """Such as "the ∨ gate g7 (line 12)"."""
        number = self.graph.edges[edge].gate
        gate = self.graph.gates[number]
        name, lines = gate.origin
        in_the_file = [f"“{label_of(name)}”"] if name else []
        if lines:
            in_the_file.append(f"line {lines[0]}" if len(lines) == 1 else f"from line {lines[0]}")
        elif line := self._line_of_smallest_child(gate):
            in_the_file.append(f"one child is on line {line}")
        text = f"the {operator(gate.is_and)} gate g{number}"
        return f"{text} ({', '.join(in_the_file)})" if in_the_file else text

    def _line_of_smallest_child(self, gate: Gate) -> int:
        """The conjunction of a file's clauses has no line, but the clause that sets it apart has. Else 0."""
        graph = self.graph
        smallest = min(gate.children, key=lambda child: graph.below(child).support.bit_count())
        below = graph.gates.get(graph.edges[smallest].gate)
        return min(below.origin.lines, default=0) if below else 0
