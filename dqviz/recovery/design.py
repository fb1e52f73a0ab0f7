"""Reads a formula as a design with black boxes: some wire differs from its signal, or all outputs agree."""

from dqviz.formula.bits import mask_of, members
from dqviz.formula.circuit import FALSE, is_gate
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal
from dqviz.problems.design import Box, Design, Output
from dqviz.recovery.comparisons import comparisons_in
from dqviz.recovery.wires import orient


def find_design(formula: Prenex, image: dict[Literal, Literal]) -> Design | None:
    """`image` gets what each wire and gate of the formula is in the design's circuit."""
    circuit, prefix = formula.circuit, formula.prefix
    premises, others = comparisons_in(circuit, circuit.disjuncts(formula.root))
    premises += [(x, FALSE) for x in others if not is_gate(x)]
    claims = [x for x in others if is_gate(x)]
    support = circuit.supports([formula.root, FALSE])
    if not claims and premises:  # A single output's comparison looks like a premise.
        left, right = max(
            premises, key=lambda pair: not any(is_gate(x) is False and prefix.universals >> abs(x) & 1 for x in pair)
        )
        premises.remove((left, right))
        claims = [circuit.xor(left, right)]
    wires = orient(formula, premises, support)
    if wires is None or len(claims) != 1:
        return None
    design = Design(list(prefix.names))
    design.inputs = [x for x in members(prefix.universals) if x not in wires]
    for wire, signal in wires.items():
        design.wires[wire] = image[wire] = design.circuit.transfer(circuit, [signal], image)[0]
    position = {wire: index for index, wire in enumerate(wires)}
    design.boxes = [Box(sees=members(seen), outputs=outputs) for seen, outputs in prefix.classes().items()]
    design.boxes.sort(key=lambda box: max((position.get(x, -1) for x in box.sees), default=-1))
    pairs, constants = comparisons_in(circuit, circuit.disjuncts(-claims[0]))
    if len(pairs) <= len(constants):
        return None
    sides = [design.circuit.transfer(circuit, pair, image) for pair in [*pairs, *((x, FALSE) for x in constants)]]
    below = design.circuit.supports(x for pair in sides for x in pair)
    unknown = mask_of(prefix.dependencies)
    for number, (left, right) in enumerate(sides, 1):
        if below[abs(right)] & unknown:
            left, right = right, left
        if below[abs(right)] & unknown:
            return None
        design.outputs.append(Output(f"out {number}", left, right))
    for number, box in enumerate(design.boxes, 1):
        box.instance = f"box {number}"
    return design if design.boxes else None
