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
    if len(listed) < 64:  # A guess at where the buffer below starts to pay.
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


def only(variable: Variable) -> VariableSet:
    return 1 << variable


def has(mask: VariableSet, variable: Variable) -> bool:
    return (mask >> variable) & 1 == 1


def including(mask: VariableSet, variable: Variable) -> VariableSet:
    return mask | (1 << variable)


def without(mask: VariableSet, variable: Variable) -> VariableSet:
    return mask & ~(1 << variable)


def above(mask: VariableSet, variable: Variable) -> VariableSet:
    """The members of `mask` that are greater than `variable`."""
    return (mask >> (variable + 1)) << (variable + 1)


def up_to(last: Variable) -> VariableSet:
    """The variables 1 to `last`."""
    return ((1 << last) - 1) << 1


def all_rows(inputs: int) -> int:
    """The truth table of "true" over so many inputs. Row r of a table is its bit r."""
    rows = 1 << inputs
    return (1 << rows) - 1


def input_columns(inputs: int) -> list[int]:
    """The truth table of each input: input i is true in the rows whose number has bit i."""
    columns: list[int] = []
    for i in range(inputs):  # Each input doubles the table, and is true in its new half.
        rows = 1 << i
        columns = [column | (column << rows) for column in columns]
        columns.append(all_rows(i) << rows)
    return columns
