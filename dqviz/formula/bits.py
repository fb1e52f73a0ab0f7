"""Sets of variables as Python integers: variable v is bit v."""

from collections.abc import Iterable

from dqviz.formula.types import Variable, VariableSet


def members(mask: VariableSet) -> list[Variable]:
    """The variables in `mask`, ascending."""
    digits = bin(mask)
    last = len(digits) - 1
    found = []
    position = digits.rfind("1")
    while position > 0:
        found.append(last - position)
        position = digits.rfind("1", 0, position)
    return found


def mask_of(variables: Iterable[Variable]) -> VariableSet:
    listed = list(variables)
    if len(listed) < 64:
        mask = 0
        for variable in listed:
            mask |= 1 << variable
        return mask
    # Repeated `|=` would be quadratic in the width.
    buffer = bytearray(max(listed) // 8 + 1)
    for variable in listed:
        buffer[variable >> 3] |= 1 << (variable & 7)
    return int.from_bytes(buffer, "little")


def union(masks: Iterable[VariableSet]) -> VariableSet:
    result = 0
    for mask in masks:
        result |= mask
    return result


def is_subset(small: VariableSet, large: VariableSet) -> bool:
    return small & large == small
