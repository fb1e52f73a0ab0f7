"""Has the checker accept a completion. It gets the completed file as read anew, and not how that was made."""

from dqviz.checker.check import InvalidCertificateError, check_certificate
from dqviz.formats.aiger import aiger_of
from dqviz.formats.errors import ExportError
from dqviz.formats.netlists.designs import DesignFile, add_gates, matched_by_name
from dqviz.formats.netlists.flattening import BoxUse, flatten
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


def check_game(original: SafetyGame, winning: Literal, completed: SafetyGame) -> None:
    """`completed` has no controls left, so the `winning` states of `original` must be an invariant of it."""
    circuit, functions = Circuit(), dict[Variable, Literal]()
    for variable, is_next in zip(completed.winning, (False, True), strict=False):
        pairs = zip(original.latches, completed.latches, strict=True)
        image = {old.state: new.next_state if is_next else new.state for old, new in pairs}
        functions[variable] = circuit.transfer(original.circuit, [winning], image)[0]
    _check(completed, circuit, functions)


def _check(problem: Problem, circuit: Circuit, functions: dict[Variable, Literal]) -> None:
    formula = encode(problem)
    try:
        check_certificate(formula, aiger_of(circuit, members(formula.prefix.universals), functions, problem.names))
    except InvalidCertificateError as error:
        raise ExportError(f"the completion is not written, since the checker rejects it: {error}") from None
