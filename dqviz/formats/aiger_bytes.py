"""The header of an AIGER file, and the gates of the binary form. `Source` uses this to give such a file as text."""

import re

from dqviz.formats.errors import InputError
from dqviz.formats.limits import MOST_GATES, MOST_VARIABLES

_HEADER = re.compile(r"\s*a[ai]g((?:\s+[0-9]{1,18}){5,9})\s*$")
# A binary number has a digit in base 128 in each byte, the lowest first. All but the last have 128 added.
_BASE = 128
_MOST_DIGITS = 10  # Enough for 64 bits.
# A binary file spends no byte on an input, so a tiny one could ask for gigabytes of text. Both figures are guesses.
_INPUTS_PER_BYTE = 8
_FREE_INPUTS = 100_000


def as_ascii(data: bytes, name: str) -> bytes:
    """Of a binary file."""
    lines = data.split(b"\n")
    try:
        input_count, output_count, gate_count = header_counts(lines[0])
        if input_count > _INPUTS_PER_BYTE * len(data) + _FREE_INPUTS:
            raise InputError("the header has far more inputs than the file could use", 1)
        end = 1 + output_count
        definitions, rest = _binary_gates(b"\n".join(lines[end:]), input_count, gate_count, min(end, len(lines)))
    except InputError as error:
        raise InputError(error.cause, error.line, name) from None
    inputs = (b"%d" % code for code in range(2, 2 * input_count + 1, 2))
    gates = (b"%d %d %d" % tuple(definition) for definition in definitions)
    return b"\n".join([b"aag" + lines[0][3:], *inputs, *lines[1:end], *gates, rest])


def header_counts(line: bytes) -> tuple[int, int, int]:
    """Of inputs, outputs and gates."""
    header = _HEADER.match(line.decode("latin-1"))
    if not header:
        raise InputError("expected 'aag' or 'aig' and five numbers", 1)
    _, input_count, latches, output_count, gate_count, *properties = map(int, header[1].split())
    if latches or any(properties):
        raise InputError("this AIGER file is sequential; only one without latches and properties is read", 1)
    if input_count > MOST_VARIABLES or gate_count > MOST_GATES:
        raise InputError(f"more inputs or gates than the limit of {MOST_GATES:,}", 1)
    return input_count, output_count, gate_count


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
