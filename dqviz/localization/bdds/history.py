"""What the elimination engine did to each existential, from which its Skolem function follows."""

from typing import NamedTuple

from dqviz.backends.bdd import Bdd, Manager
from dqviz.formula.bits import members
from dqviz.formula.circuit import Circuit
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Variable, VariableSet


class Chosen(NamedTuple):
    """The `existentials` were given any values that satisfy all of `constraints`."""

    existentials: VariableSet
    constraints: list[Bdd]


class Expanded(NamedTuple):
    """The universal was expanded: each existential stands for its false half, the copy for the true one."""

    universal: Variable
    copy_of: dict[int, int]


History = list[Chosen | Expanded]


def reconstruct(manager: Manager, history: History, *, few_inputs: bool = False) -> Reconstruction:
    circuit = Circuit()
    reconstruction = Reconstruction()
    for event in history:
        if isinstance(event, Expanded):
            halves = {y: circuit.ite(event.universal, copy, y) for y, copy in event.copy_of.items()}
            reconstruction.record(circuit, halves)
            continue
        functions = manager.witnesses(
            manager.conjoin(event.constraints), members(event.existentials), few_inputs=few_inputs
        )
        built: dict[Bdd, int] = {}
        for y, function in reversed(functions.items()):
            reconstruction.record(circuit, {y: manager.to_circuit(circuit, function, built)})
    return reconstruction
