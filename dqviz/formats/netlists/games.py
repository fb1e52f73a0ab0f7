"""Safety games in SYNTCOMP's format (Jacobs, "Extended AIGER Format for Synthesis", 2014)."""

from dqviz.formats.aiger import Aiger, Port
from dqviz.formats.errors import InputError, Warnings
from dqviz.formats.netlists.aiger import port_names
from dqviz.problems.building import Namer, add_latches
from dqviz.problems.game import SafetyGame

CONTROL_MARK = "controllable_"


def is_control(port: Port) -> bool:
    return (port.name or "").lstrip().startswith(CONTROL_MARK)


def is_game(aiger: Aiger) -> bool:
    """Raises InputError for what may be a game that has lost its symbols, and with them its controls."""
    is_sequential = bool(aiger.latches or aiger.bad_states)
    if is_sequential and not any(port.name for port in aiger.inputs):
        raise InputError(f"this AIGER file is sequential, but no game: no input's name starts with {CONTROL_MARK}", 1)
    return is_sequential or any(map(is_control, aiger.inputs))


def game_of(aiger: Aiger, warnings: Warnings) -> SafetyGame:
    """Its variables start with the file's inputs and latches, in their order."""
    if not aiger.bad_states and len(aiger.outputs) != 1:
        raise InputError(f"a game has one output, the error, and this circuit has {len(aiger.outputs)}", 1)
    game = SafetyGame()
    namer = Namer(game.names)
    inputs = list(map(namer.new_variable, port_names(aiger.inputs, "i")))
    states = list(map(namer.new_variable, port_names(aiger.latches, "l")))
    for port, variable in zip(aiger.inputs, inputs, strict=True):
        (game.controls if is_control(port) else game.inputs).append(variable)
    if not game.controls:
        warnings.add(1, f"no input's name starts with {CONTROL_MARK}, so the controller has nothing to set")
    aiger.cone(list(aiger.gates))  # A completion keeps the unused gates too, so they must be sound.
    literals = aiger.as_literals(game.circuit, inputs + states)
    # As model checkers have it, an output is an error only in a file without bad-state properties.
    game.error = game.circuit.disjoin(literals[-len(aiger.bad_states or aiger.outputs) :])
    initial = [None if latch.reset == latch.code else bool(latch.reset) for latch in aiger.latches]
    add_latches(game, list(zip(states, initial, literals[: len(states)], strict=True)))
    return game
