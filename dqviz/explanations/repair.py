"""Where no filling helps, the fixed logic is wrong. This looks for one gate of it that is enough to change.

A gate is tried by making it a box that sees the gate's own inputs. The conflicts so far rule out most gates.
Then small functions are tried in the box's place in the same way.
"""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from dqviz.completion.tables import table_of
from dqviz.explanations import expressions
from dqviz.explanations.asking import Ask
from dqviz.explanations.blame import Conflict, inputs_of
from dqviz.explanations.findings import ConflictTable, Repair
from dqviz.explanations.naming import Naming
from dqviz.explanations.refuting import forced
from dqviz.explanations.shrinking import PATIENCE
from dqviz.explanations.trial import Trial, Use, tied_trial
from dqviz.explanations.variants import fan_in, with_outputs
from dqviz.formula.bits import all_rows, has, input_columns
from dqviz.formula.circuit import TRUE, Circuit, is_gate
from dqviz.formula.names import label_of
from dqviz.formula.types import Literal, VariableSet
from dqviz.formula.walks import reachable
from dqviz.problems.building import DesignBuilder
from dqviz.problems.design import Design
from dqviz.problems.encoding import encode

# Guesses at a few seconds in all.
_MOST_SOLVES = 12
_MOST_WORK = 1_500_000  # Gates, times the rows that they are copied for.

_MOST_OPERANDS = 6  # Of a gate whose function is spelled out. A guess at what fits a line, as is the next.
_LONGEST_FORMULA = 12  # Literals.
_MOST_FOR_ANY_FUNCTION = 3  # Operands. They have 256 functions, and four have 65,536.


def repairs(
    design: Design, naming: Naming, hopeless: Conflict, shown: ConflictTable | None, ask: Ask
) -> Iterator[Repair]:
    """One repair, each time with more known of it. `shown` has the values that matter of the `hopeless` input."""
    name_of = {abs(signal): name for name, signal in reversed(design.signals.items())}
    rows = list(hopeless.rows)
    node = _gate_to_change(design, hopeless.outputs, name_of, rows, ask)
    if node is None:
        return
    named, gate = naming.gate(name_of[node])
    leaves, changed = _operands(design, node, name_of), _with_box_for(design, node, name_of)
    sign = 1 if gate > 0 else -1
    repair = Repair(named, (), value=_value_on(changed, shown, sign) if shown else None)
    if len(leaves) > _MOST_OPERANDS or not all(leaf in name_of for leaf in leaves):
        yield repair
        return
    called = [naming.operand(name_of[leaf]) for leaf in leaves]
    operands, signs = tuple(operand for operand, _ in called), [1 if literal > 0 else -1 for _, literal in called]

    def spelled(table: int) -> str:
        expression = _shortest(table, len(leaves))
        text = expressions.spell(expression, [label_of(operand.name) for operand in operands])
        return {"true": "1", "false": "0"}.get(text, text) if expressions.size(expression) <= _LONGEST_FORMULA else ""

    alone, numbers = Circuit(), range(1, len(leaves) + 1)
    image = {leaf: each * number for leaf, each, number in zip(leaves, signs, numbers, strict=True)}
    now = table_of(alone, alone.transfer(design.circuit, [gate], image)[0], numbers)
    repair = replace(repair, operands=operands, now=spelled(now))
    yield repair
    pins = [each * pin for each, pin in zip(signs, changed.signals_seen(changed.boxes[-1]), strict=True)]
    wanted = _function_for(changed, pins, sign, now, rows, ask)
    if wanted is not None:
        yield replace(repair, wanted=spelled(wanted))


def _gate_to_change(
    design: Design, outputs: Sequence[int], name_of: dict[Literal, str], rows: list[VariableSet], ask: Ask
) -> Literal | None:
    """The `rows` are extended. The first makes the `outputs` wrong. A gate near the inputs says more, so it wins."""
    below = fan_in(design, (design.outputs[index].design for index in outputs))
    row, solves, work = rows[0], _MOST_SOLVES, _MOST_WORK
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
                return gate
            rows += [new for new in inputs_of(design, answer.certificate) if new not in rows]
            solves -= 1
    return None


def _value_on(changed: Design, shown: ConflictTable, sign: int) -> bool | None:
    """What the last box must answer, times `sign`, whatever the inputs are that are not shown."""
    trial, cells = Trial(changed, [0], free_inputs=True), dict(zip(shown.columns, shown.rows[0], strict=True))
    values = {x: cells.get(changed.names[x]) for x in changed.inputs}
    assumed = [trial.literal(x if value else -x, 0) for x, value in values.items() if value is not None]
    (answer,) = trial.answers(Use(len(changed.boxes) - 1, 0))
    return forced(trial.solver, sign * answer, [*assumed, *trial.output_switches, *trial.row_switches])


def _shortest(table: int, count: int) -> expressions.Expression | int:
    return expressions.shortest(table, table, count)


def _small_functions(count: int) -> list[int]:
    """As tables: all functions of few operands, and of more the conjunctions, disjunctions and parities."""
    everything = all_rows(count)
    if count <= _MOST_FOR_ANY_FUNCTION:
        return list(range(everything + 1))
    cubes, parity = [everything], 0
    for column in input_columns(count):
        cubes += [cube & side for cube in cubes for side in (column, ~column)]
        parity ^= column
    return [table ^ flip for table in (*cubes, parity) for flip in (0, everything)]


def _function_for(
    changed: Design, pins: Sequence[Literal], sign: int, now: int, rows: list[VariableSet], ask: Ask
) -> int | None:
    """A table over `pins` that will do for the last box, times `sign`. The more it looks like `now`, the better."""
    count, tables = len(pins), _small_functions(len(pins))
    size_now = expressions.size(_shortest(now, count))

    def distance(table: int) -> tuple[int, int]:
        return abs(expressions.size(_shortest(table, count)) - size_now), (table ^ now).bit_count()

    for _ in range(_MOST_SOLVES):
        tables = _serving(changed, pins, sign, tables, rows)
        if not tables:
            break
        best = min(tables, key=distance)
        tables.remove(best)
        function = expressions.build(_shortest(best, count), changed.circuit, pins)
        answer = ask(encode(_filled(changed, sign * function)), PATIENCE[0], "conflict")
        if answer.verdict:
            return best
        rows += [new for new in inputs_of(changed, answer.certificate) if new not in rows]
    return None


def _serving(
    changed: Design, pins: Sequence[Literal], sign: int, tables: Sequence[int], rows: Sequence[VariableSet]
) -> list[int]:
    """The `tables` that the `rows` do not rule out."""
    trial = tied_trial(changed, rows)
    entries = [trial.new_switch() for _ in range(2 ** len(pins))]
    for row in range(len(rows)):
        seen = [trial.literal(pin, row) for pin in pins]
        answer = trial.literal(sign * changed.boxes[-1].outputs[0], row)
        for index, entry in enumerate(entries):
            elsewhere = [-x if has(index, i) else x for i, x in enumerate(seen)]
            trial.solver.add_clause([*elsewhere, -entry, answer])
            trial.solver.add_clause([*elsewhere, entry, -answer])

    def serves(table: int) -> bool:
        chosen = [entry if has(table, index) else -entry for index, entry in enumerate(entries)]
        return bool(trial.solver.solve([*trial.output_switches, *trial.row_switches, *chosen]))

    return list(filter(serves, tables))


def _filled(design: Design, function: Literal) -> Design:
    """With `function` in the place of the last box."""
    circuit, image = design.circuit, {design.boxes[-1].outputs[0]: function}
    wires = dict(zip(design.wires, circuit.transfer(circuit, design.wires.values(), image), strict=True))
    outputs = [each._replace(design=circuit.transfer(circuit, [each.design], image)[0]) for each in design.outputs]
    return with_outputs(replace(design, boxes=design.boxes[:-1], wires=wires, outputs=outputs), range(len(outputs)))


def _serves(design: Design, rows: Sequence[VariableSet]) -> bool:
    trial = tied_trial(design, rows)
    return bool(trial.solver.solve([*trial.output_switches, *trial.row_switches]))


def _operands(design: Design, gate: Literal, named: Container[Literal]) -> list[Literal]:
    """The nearest nodes below `gate` that have a name, or are variables."""

    def is_inside(node: Literal) -> bool:
        return node == gate or (is_gate(node) and node not in named)

    reached = reachable([gate], lambda node: map(abs, design.circuit.inputs[node]) if is_inside(node) else ())
    return sorted(node for node in reached if not is_inside(node))


def _with_box_for(design: Design, gate: Literal, named: Container[Literal]) -> Design:
    """The new box is the last. The specification keeps the gate, if it has the same one."""
    old, circuit = design.circuit, Circuit()
    image = {gate: len(design.names)}  # The new box's output comes first among the new variables.
    wires = dict(zip(design.wires, circuit.transfer(old, design.wires.values(), image), strict=True))
    changed = Design(list(design.names), circuit, design.inputs, list(design.boxes), wires)
    builder = DesignBuilder(changed)
    box = builder.add_box("", "", [], ["changed"])
    for signal in circuit.transfer(old, _operands(design, gate, named), image):
        builder.connect(box, "pin", signal)
    given = circuit.transfer(old, (output.design for output in design.outputs), image)
    wanted = circuit.transfer(old, (output.specification for output in design.outputs), {})
    pairs = zip(design.outputs, given, wanted, strict=True)
    changed.outputs = [output._replace(design=new, specification=same) for output, new, same in pairs]
    return changed
