"""Has the checker accept a completion. It gets the completed file as read anew, and not how that was made."""

from dqviz.checker.check import InvalidCertificateError, check_certificate
from dqviz.formats.aiger import Aiger, aiger_of
from dqviz.formats.errors import ExportError, Warnings
from dqviz.formats.netlists.designs import DesignFile, add_gates, matched_by_name
from dqviz.formats.netlists.flattening import BoxUse, flatten
from dqviz.formats.netlists.games import game_of
from dqviz.formats.netlists.netlist import Netlist
from dqviz.formula.bits import members
from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Literal, Variable
from dqviz.problems.design import Design, Output
from dqviz.problems.encoding import Problem, encode
from dqviz.problems.game import SafetyGame


def check_design(file: DesignFile, completed: Netlist) -> None:
    original, top, flat = file.design, completed.top, flatten(completed)
    input_of = matched_by_name(file.netlist.top.inputs, top.inputs)
    output_of = matched_by_name(file.netlist.top.outputs, top.outputs)
    same_ports = len(input_of) == len(top.inputs) == len(original.inputs) and len(output_of) == len(original.outputs)
    if not same_ports or flat.undriven or any(isinstance(part, BoxUse) and part.outputs for part in flat.parts):
        raise ExportError("the completion is not written, since it has other ports or a part is still missing")
    design = Design(original.names[: len(original.inputs) + 1], inputs=original.inputs)
    literal_of = {input_of[net]: file.literal_of[net] for net in input_of}
    add_gates(design.circuit, flat, literal_of)
    expected = design.circuit.transfer(original.circuit, [output.specification for output in original.outputs], {})
    for output, value in zip(original.outputs, expected, strict=True):
        design.outputs.append(Output(output.name, literal_of[output_of[output.name]], value))
    _check(design, Circuit(), {})


def check_game(game: SafetyGame, original: Aiger, completed: Aiger, regions: dict[Variable, Literal]) -> None:
    """`regions` are the winning states. The controls stay functions of their own, which makes the check far easier."""
    ports = original.inputs + original.latches  # Variable v is port v - 1.
    kept = (completed.latches, completed.outputs, completed.bad_states, completed.gates | original.gates)
    if kept != (original.latches, original.outputs, original.bad_states, completed.gates):
        raise ExportError("the completion is not written, since it has changed the game")
    variable_of = {port.code: variable for variable, port in enumerate(ports, 1)}
    leaves = completed.inputs + completed.latches
    controller = Aiger(leaves, [ports[control - 1] for control in game.controls], completed.gates)
    controls = controller.as_literals(game.circuit, [variable_of[port.code] for port in leaves])
    _check(game_of(original, Warnings()), game.circuit, dict(zip(game.controls, controls, strict=True)) | regions)


def _check(problem: Problem, circuit: Circuit, functions: dict[Variable, Literal]) -> None:
    formula = encode(problem)
    try:
        check_certificate(formula, aiger_of(circuit, members(formula.prefix.universals), functions, problem.names))
    except InvalidCertificateError as error:
        raise ExportError(f"the completion is not written, since the checker rejects it: {error}") from None
