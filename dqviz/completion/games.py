"""Adds a controller to a game, as SYNTCOMP asks for it (Jacobs, "Extended AIGER Format for Synthesis", 2014).

The controls cease to be inputs, and are defined by AND gates that read the other inputs, the latches and each other,
but no original gate. Every other line stays as it is.
"""

from collections.abc import Mapping
from itertools import count

from dqviz.completion.checking import check_game
from dqviz.completion.patches import Patching, Signal, small_patches
from dqviz.formats.aiger import Aiger, aiger_of, parse_aiger, write_aiger
from dqviz.formats.netlists.games import is_control
from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import FALSE, TRUE
from dqviz.formula.types import Literal, Variable
from dqviz.problems.game import SafetyGame


def complete_game(
    game: SafetyGame, text: str, skolem: Mapping[Variable, Literal], extension: str, deadline: float
) -> tuple[bytes, int]:
    """The file, and the number of gates added. `game` was read from `text`. Minimizing ends at `deadline`."""
    winning = skolem[game.winning[0]] if game.latches else TRUE
    # Only winning states are ever reached, so a function that asks for them need not.
    known = {abs(winning): TRUE if winning > 0 else FALSE} if abs(winning) != TRUE else {}
    functions = game.circuit.transfer(game.circuit, [skolem[control] for control in game.controls], known)
    controls = small_patches(_patching(game, winning, dict(zip(game.controls, functions, strict=True))), deadline)
    original = parse_aiger(text)
    new_gates = _controller_gates(game, original, controls)
    completed_text = _with_controller(text, original, new_gates)
    completed = parse_aiger(completed_text)
    check_game(game, original, completed, {variable: skolem[variable] for variable in game.winning})
    data = write_aiger(completed.renumbered(), binary=True) if extension == "aig" else completed_text.encode()
    return data, len(new_gates)


def _patching(game: SafetyGame, winning: Literal, functions: dict[Variable, Literal]) -> Patching:
    """From a winning state, the controls must avoid the error and lead to a winning state."""
    circuit, controls = game.circuit, mask_of(game.controls)
    stays = circuit.transfer(circuit, [winning], {latch.state: latch.next for latch in game.latches})[0]
    goals = [circuit.disjoin((-winning, goal)) for goal in circuit.conjuncts(circuit.conjoin((-game.error, stays)))]
    seen = [*game.inputs, *(latch.state for latch in game.latches)]
    supports = circuit.supports([game.error, *(latch.next for latch in game.latches)])
    spare = [node for node, below in supports.items() if not below & controls]
    return Patching(circuit, goals, functions, [Signal(game.names[x], x, 0) for x in seen], spare)


def _controller_gates(
    game: SafetyGame, original: Aiger, controls: dict[Variable, Literal]
) -> dict[int, tuple[int, int]]:
    """With the file's literals, each gate after its operands."""
    ports = original.inputs + original.latches  # Variable v is port v - 1.
    controller = aiger_of(game.circuit, range(1, len(ports) + 1), controls, game.names)
    code = {0: 0} | {port.code: own.code for port, own in zip(controller.inputs, ports, strict=True)}
    defined = {*code.values(), *original.gates}
    free = (candidate for candidate in count(2, 2) if candidate not in defined)  # Gaps are filled: M must be I + L + A.
    code |= {gate: next(free) for gate in controller.gates}

    def renamed(literal: int) -> int:
        return code[literal - literal % 2] + literal % 2

    gates = {code[gate]: (renamed(left), renamed(right)) for gate, (left, right) in controller.gates.items()}
    for control, output in zip(controls, controller.outputs, strict=True):
        gates[ports[control - 1].code] = renamed(output.code), 1
    return gates


def _with_controller(text: str, original: Aiger, new_gates: dict[int, tuple[int, int]]) -> str:
    lines = text.rstrip("\n").split("\n")
    inputs = [port for port in original.inputs if not is_control(port)]
    start = 1 + len(original.inputs)
    end = start + len(original.latches) + len(original.outputs) + len(original.bad_states) + len(original.gates)
    largest = max([0, *original.gates, *new_gates, *(port.code for port in inputs + original.latches)]) // 2
    counts = [largest, len(inputs), len(original.latches), len(original.outputs), len(original.gates) + len(new_gates)]
    header = " ".join(["aag", *map(str, counts), *lines[0].split()[6:]])
    symbols = [f"i{index} {port.name}" for index, port in enumerate(inputs) if port.name is not None]
    trailer = [line for line in lines[end:] if line.strip()]
    comment = next((index for index, line in enumerate(trailer) if line.lstrip()[0] in "c#"), len(trailer))
    symbols += [line for line in trailer[:comment] if not line.lstrip().startswith("i")]
    remarks = ["c", *(line for line in trailer[comment:] if line.strip() != "c")]
    gates = [f"{gate} {left} {right}" for gate, (left, right) in new_gates.items()]
    return "\n".join([header, *(str(port.code) for port in inputs), *lines[start:end], *gates, *symbols, *remarks, ""])
