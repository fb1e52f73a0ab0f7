"""Where no filling helps, the fixed logic is wrong. This looks for one gate of it that is enough to change.

A gate is tried by making it a box that sees the gate's own inputs. The conflicts so far rule out most gates.
"""

from collections.abc import Container, Sequence

from dqviz.explanations.asking import Ask
from dqviz.explanations.blame import inputs_of
from dqviz.explanations.shrinking import PATIENCE
from dqviz.explanations.trial import tied_trial
from dqviz.explanations.variants import fan_in
from dqviz.formula.circuit import TRUE, Circuit, is_gate
from dqviz.formula.types import Literal, VariableSet
from dqviz.formula.walks import reachable
from dqviz.problems.building import DesignBuilder
from dqviz.problems.design import Design
from dqviz.problems.encoding import encode

# Guesses at a few seconds in all.
_MOST_SOLVES = 12
_MOST_WORK = 1_500_000  # Gates, times the rows that they are copied for.


def gate_to_change(design: Design, outputs: Sequence[int], row: VariableSet, ask: Ask) -> str | None:
    """`row` makes the `outputs` wrong. A gate near the inputs says more, and so is tried first."""
    below = fan_in(design, (design.outputs[index].design for index in outputs))
    name_of = {abs(signal): name for name, signal in reversed(design.signals.items())}
    rows, solves, work = [row], _MOST_SOLVES, _MOST_WORK
    for gate in sorted(node for node in below.intersection(name_of) if node > TRUE):
        if solves == 0 or work < 0:
            break
        changed = _with_box_for(design, gate, name_of)
        work -= len(design.circuit.inputs)
        if not _serves(changed, [row]):
            continue
        work -= len(design.circuit.inputs) * len(rows)
        if _serves(changed, rows):
            answer = ask(encode(changed), PATIENCE[0], "conflict")
            if answer.verdict:
                return name_of[gate]
            rows += [new for new in inputs_of(design, answer.certificate) if new not in rows]
            solves -= 1
    return None


def _serves(design: Design, rows: Sequence[VariableSet]) -> bool:
    trial = tied_trial(design, rows)
    return bool(trial.solver.solve([*trial.output_switches, *trial.row_switches]))


def _with_box_for(design: Design, gate: Literal, named: Container[Literal]) -> Design:
    """The specification keeps the gate, if it has the same one."""
    old, circuit = design.circuit, Circuit()

    def is_inside(node: Literal) -> bool:
        return node == gate or (is_gate(node) and node not in named)

    reached = reachable([gate], lambda node: map(abs, old.inputs[node]) if is_inside(node) else ())
    image = {gate: len(design.names)}  # The new box's output comes first among the new variables.
    wires = dict(zip(design.wires, circuit.transfer(old, design.wires.values(), image), strict=True))
    changed = Design(list(design.names), circuit, design.inputs, list(design.boxes), wires)
    builder = DesignBuilder(changed)
    box = builder.add_box("", "", [], ["changed"])
    for signal in circuit.transfer(old, sorted(node for node in reached if not is_inside(node)), image):
        builder.connect(box, "pin", signal)
    given = circuit.transfer(old, (output.design for output in design.outputs), image)
    wanted = circuit.transfer(old, (output.specification for output in design.outputs), {})
    pairs = zip(design.outputs, given, wanted, strict=True)
    changed.outputs = [output._replace(design=new, specification=same) for output, new, same in pairs]
    return changed
