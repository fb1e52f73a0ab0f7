"""Groups existentials into boxes: those with one dependency set. Twins among them share a model."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from dqviz.engines.twins import Twin, inverse, signed
from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.formula.walks import reachable
from dqviz.problems.design import Box
from dqviz.recovery.comparisons import comparisons_in

Pins = tuple[Literal, ...]
Family = dict[Literal, Pins]  # Outputs that are one function, with their arguments.


def as_twins(formula: Prenex, conjunct: Literal) -> Twin | None:
    """If `conjunct` says just this: where two boxes' pins agree, so do two of their outputs."""
    dependencies = formula.prefix.dependencies
    pairs, others = comparisons_in(formula.circuit, formula.circuit.disjuncts(conjunct))
    outputs = [pair for pair in pairs if abs(pair[0]) in dependencies and abs(pair[1]) in dependencies]
    if others or len(outputs) != 1 or len(pairs) < 2:
        return None
    ((original, differing),) = outputs
    own, other = dependencies[abs(original)], dependencies[abs(differing)]
    arguments = {x: x for x in members(own & other)}
    only_own, only_other = set(members(own & ~other)), set(members(other & ~own))
    for pair in pairs:
        x, z = pair if abs(pair[0]) in only_own else pair[::-1]
        if abs(x) in only_own and abs(z) in only_other:
            arguments[abs(x)] = signed(x, z)
            only_own.remove(abs(x))
            only_other.remove(abs(z))
        elif pair not in outputs:
            return None
    return None if only_own or only_other else Twin(abs(differing), signed(-differing, original), arguments)


def find_boxes(prefix: Prefix, twins: Sequence[Twin]) -> tuple[list[Box], VariableSet] | None:
    """The boxes, and the variables to be negated so that twins agree pin by pin. None if they cannot."""
    families = _families(prefix, twins)
    if families is None:
        return None
    shared = [family for family in families if len(family) > 1]
    same_pins = [column for family in shared for column in zip(*family.values(), strict=True)]
    negated = _negated([*shared, *same_pins])
    if negated is None:
        return None
    models: defaultdict[tuple[tuple[Variable, ...], ...], list[list[Variable]]] = defaultdict(list)
    for family in families:
        uses = sorted((tuple(map(abs, pins)), abs(output)) for output, pins in family.items())
        models[tuple(pins for pins, _ in uses)].append([output for _, output in uses])
    boxes = []
    for number, (uses_of_model, outputs) in enumerate(models.items()):
        model = str(number) if len(uses_of_model) > 1 else ""
        boxes += [Box("", model, list(pins), [each[use] for each in outputs]) for use, pins in enumerate(uses_of_model)]
    return boxes, negated


def are_compared_in_full(boxes: Iterable[Box]) -> bool:
    """The encoding compares each box with the first of its model, and misses rows if a variable changes its pin."""
    first_pins: dict[str, dict[Variable, int]] = {}
    for box in boxes:
        if box.model:
            pin_of = first_pins.setdefault(box.model, {x: pin for pin, x in enumerate(box.sees)})
            if any(pin_of.get(x, pin) != pin for pin, x in enumerate(box.sees)):
                return False
    return True


def _families(prefix: Prefix, twins: Sequence[Twin]) -> list[Family] | None:
    copies: defaultdict[Variable, list[Twin]] = defaultdict(list)
    for twin in (*twins, *map(inverse, twins)):
        copies[abs(twin.original)].append(twin)
    families, placed = [], set()
    for first in sorted(prefix.dependencies, key=lambda y: (prefix.dependencies[y], y)):
        if first in placed:
            continue
        family: Family = {first: tuple(members(prefix.dependencies[first]))}
        waiting = [first]
        while waiting:
            output = waiting.pop()
            placed.add(abs(output))
            for twin in copies[abs(output)]:
                copy = signed(output, signed(twin.original, twin.copy))
                pins = tuple(signed(x, twin.arguments[abs(x)]) for x in family[output])
                if copy not in family:
                    waiting.append(copy)
                if family.setdefault(copy, pins) != pins or -copy in family:
                    return None
        families.append(family)
    return families


def _negated(groups: Iterable[Iterable[Literal]]) -> VariableSet | None:
    """Variables whose negation gives all literals of each group one sign."""
    same: defaultdict[Literal, list[Literal]] = defaultdict(list)
    for first, *rest in groups:
        for left, right in ((sign * first, sign * other) for other in rest for sign in (1, -1)):
            same[left].append(right)
            same[right].append(left)
    positive: set[Literal] = set()
    for x in sorted(x for x in same if x > 0):
        if x not in positive and -x not in positive:
            positive |= reachable([x], same.__getitem__)
    negated = mask_of(-x for x in positive if x < 0)
    return None if any(has(negated, x) for x in positive if x > 0) else negated
