"""Reads a formula as a design with black boxes: some wire differs from its signal, or all outputs agree.

Each step keeps the matrix equivalent, and one that does not apply gives up.
"""

from collections.abc import Iterable, Sequence

from dqviz.formula.bits import has, members, union
from dqviz.formula.circuit import FALSE, TRUE, Circuit, is_gate
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable
from dqviz.problems.design import Design, Output
from dqviz.recovery.boxes import are_compared_in_full, as_twins, find_boxes
from dqviz.recovery.comparisons import comparisons_in
from dqviz.recovery.wires import Pair, Premises


def find_design(formula: Prenex) -> tuple[Design, dict[Literal, Literal]] | None:
    """The design, and what the formula's variables and gates are in its circuit, for `Circuit.transfer`."""
    circuit, prefix = formula.circuit, formula.prefix
    twins = {conjunct: as_twins(formula, conjunct) for conjunct in circuit.conjuncts(formula.root)}
    rest = _factored(circuit, [conjunct for conjunct, twin in twins.items() if twin is None])
    tied = _wires_and_claim(formula, rest)
    if tied is None or not prefix.dependencies:
        return None
    wires, claim = tied
    pairs, others = comparisons_in(circuit, circuit.disjuncts(-claim))
    if not pairs:
        return None
    grouped = find_boxes(prefix, [twin for twin in twins.values() if twin])
    if grouped is None:
        return None
    boxes, negated = grouped
    design = Design(list(prefix.names), inputs=[x for x in members(prefix.universals) if x not in wires])
    image = {x: -x for x in members(negated)}
    for wire, signal in wires.items():
        (image[wire],) = design.circuit.transfer(circuit, [signal], image)
        design.wires[wire] = -image[wire] if has(negated, wire) else image[wire]
    position = {wire: index for index, wire in enumerate(wires, 1)}
    design.boxes = sorted(boxes, key=lambda box: max((position.get(x, 0) for x in box.sees), default=0))
    sides = design.circuit.transfer(circuit, [side for pair in pairs for side in pair], image)
    failures = design.circuit.transfer(circuit, others, image)
    design.outputs = _outputs(design, [*zip(sides[::2], sides[1::2], strict=True), *((x, FALSE) for x in failures)])
    return (design, image) if are_compared_in_full(design.boxes) and _is_plausible(design) else None


def _is_plausible(design: Design) -> bool:
    """Any formula compares its conjuncts with "true". That makes it no circuit, so most outputs must do more."""
    compared = sum(abs(output.specification) != TRUE for output in design.outputs)
    sees_something = any(box.sees for box in design.boxes)
    return bool(design.inputs) and sees_something and 2 * compared >= len(design.outputs)


def _factored(circuit: Circuit, conjuncts: Sequence[Literal]) -> Literal:
    """Their conjunction. Some encoders repeat the premises for each output, and these are drawn out."""
    common = circuit.disjuncts(conjuncts[0]) if len(conjuncts) > 1 else []
    for conjunct in conjuncts[1:]:
        here = set(circuit.disjuncts(conjunct)) if common else set()
        common = [x for x in common if x in here]
    if not common:
        return circuit.conjoin(conjuncts)
    shared = set(common)
    claims = [circuit.disjoin(x for x in circuit.disjuncts(conjunct) if x not in shared) for conjunct in conjuncts]
    return circuit.disjoin([*common, circuit.conjoin(claims)])


def _wires_and_claim(formula: Prenex, matrix: Literal) -> tuple[dict[Variable, Literal], Literal] | None:
    """`matrix` holds if a wire differs from its signal, or else if the claim does."""
    circuit, prefix = formula.circuit, formula.prefix
    pairs, others = comparisons_in(circuit, circuit.disjuncts(matrix))
    pairs += [(x, FALSE) for x in others if not is_gate(x)]
    premises = Premises(formula, pairs)
    tying = [pair for pair in pairs if premises.readings(pair)]
    claims = [x for x in others if is_gate(x)] + [circuit.xor(*pair) for pair in pairs if not premises.readings(pair)]
    if tying and not claims:  # The only output is compared with a universal. A wire is there to be seen.
        seen = union(prefix.classes())
        output = min(tying, key=lambda pair: any(has(seen, abs(wire)) for wire, _ in premises.readings(pair)))
        tying.remove(output)
        claims = [circuit.xor(*output)]
    wires = premises.wires(tying)
    return None if wires is None else (wires, circuit.disjoin(claims))


def _outputs(design: Design, pairs: Sequence[Pair]) -> list[Output]:
    """The design's side is the one that a box reaches, or else the one that shares gates with such sides."""
    circuit = design.circuit
    gates = circuit.cone(side for pair in pairs for side in pair)
    unknown = _reached(circuit, gates, (y for box in design.boxes for y in box.outputs))
    oriented = []
    for left, right in pairs:
        if abs(right) not in unknown:
            oriented.append((left, right))
        elif abs(left) not in unknown:
            oriented.append((right, left))
        else:
            oriented.append((circuit.xor(left, right), FALSE))
    sure = [pair for pair in oriented if abs(pair[0]) in unknown]
    seen = [signal for box in design.boxes for signal in design.signals_seen(box)]
    ours = set(circuit.cone([*seen, *(left for left, _ in sure)]))
    theirs = set(circuit.cone(right for _, right in sure))
    like_ours, like_theirs = _reached(circuit, gates, ours - theirs), _reached(circuit, gates, theirs - ours)

    def likeness(side: Literal) -> int:
        return (abs(side) in like_ours) - (abs(side) in like_theirs)

    outputs = []
    for number, (left, right) in enumerate(oriented, 1):
        swapped = abs(left) not in unknown and right != FALSE and likeness(right) > likeness(left)
        outputs.append(Output(f"out {number}", right, left) if swapped else Output(f"out {number}", left, right))
    return outputs


def _reached(circuit: Circuit, gates: Iterable[Literal], sources: Iterable[Literal]) -> set[Literal]:
    """`sources`, and those of `gates` that read them, however indirectly."""
    reached = set(sources)
    for gate in gates:
        if not reached.isdisjoint(map(abs, circuit.inputs[gate])):
            reached.add(gate)
    return reached
