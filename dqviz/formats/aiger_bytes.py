"""The header of an AIGER file, and the gates of the binary form. `Source` uses this to give such a file as text."""

import re
from typing import NamedTuple

from dqviz.formats.errors import InputError
from dqviz.formats.limits import MOST_GATES, MOST_VARIABLES

_HEADER = re.compile(r"\s*a[ai]g((?:\s+[0-9]{1,18}){5,9})\s*$")
# A binary number has a digit in base 128 in each byte, the lowest first. All but the last have 128 added.
_BASE = 128
_MOST_DIGITS = 10  # Enough for 64 bits.
# A binary file spends no byte on an input, so a tiny one could ask for gigabytes of text. Both figures are guesses.
_INPUTS_PER_BYTE = 8
_FREE_INPUTS = 100_000


class Counts(NamedTuple):
    inputs: int
    latches: int
    outputs: int
    gates: int
    bad_states: int = 0


def as_ascii(data: bytes, name: str) -> bytes:
    """Of a binary file."""
    lines = data.split(b"\n")
    try:
        counts = header_counts(lines[0])
        if counts.inputs > _INPUTS_PER_BYTE * len(data) + _FREE_INPUTS:
            raise InputError("the header has far more inputs than the file could use", 1)
        end = 1 + counts.latches + counts.outputs + counts.bad_states
        leaves = counts.inputs + counts.latches
        definitions, rest = _binary_gates(b"\n".join(lines[end:]), leaves, counts.gates, min(end, len(lines)))
    except InputError as error:
        raise InputError(error.cause, error.line, name) from None
    inputs = (b"%d" % (2 * variable) for variable in range(1, counts.inputs + 1))
    numbered = enumerate(lines[1 : 1 + counts.latches], counts.inputs + 1)
    latches = (b"%d %s" % (2 * variable, line) for variable, line in numbered)
    gates = (b"%d %d %d" % tuple(definition) for definition in definitions)
    return b"\n".join([b"aag" + lines[0][3:], *inputs, *latches, *lines[1 + counts.latches : end], *gates, rest])


def header_counts(line: bytes) -> Counts:
    header = _HEADER.match(line.decode("latin-1"))
    if not header:
        raise InputError("expected 'aag' or 'aig' and five numbers", 1)
    numbers = list(map(int, header[1].split()))
    counts = Counts(*numbers[1:6])
    if any(numbers[6:]):
        raise InputError("AIGER's invariant constraints, justice and fairness are not supported", 1)
    if counts.inputs + counts.latches > MOST_VARIABLES or counts.gates > MOST_GATES:
        raise InputError(f"more inputs or gates than the limit of {MOST_GATES:,}", 1)
    return counts


def _binary_gates(data: bytes, inputs: int, count: int, line: int) -> tuple[list[list[int]], bytes]:
    """Each gate with its operands, and the rest of `data`. An operand is stored as its distance from the one before."""
    definitions, position = [], 0
    for gate in range(2 * inputs + 2, 2 * (inputs + count) + 1, 2):
        definition = [gate]
        for _ in range(2):
            distance, position = _number_at(data, position)
            if distance is None or distance > definition[-1]:
                raise InputError("the binary gates are damaged or cut short", line)
            definition.append(definition[-1] - distance)
        definitions.append(definition)
    return definitions, data[position:]


def _number_at(data: bytes, start: int) -> tuple[int | None, int]:
    """The number if it is whole, and the position after it."""
    number = 0
    for place, byte in enumerate(data[start : start + _MOST_DIGITS]):
        number += (byte % _BASE) * _BASE**place
        if byte < _BASE:
            return number, start + place + 1
    return None, start


def binary_number(number: int) -> bytes:
    digits = []
    while number >= _BASE:
        number, digit = divmod(number, _BASE)
        digits.append(digit + _BASE)
    return bytes([*digits, number])
