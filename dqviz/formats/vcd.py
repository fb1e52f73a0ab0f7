"""Waveforms as a value change dump, which GTKWave and other viewers open."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

_INDEXED = re.compile(r"(.+?)(?:\[(\d{1,9})\]|<(\d{1,9})>)")


class Trace(NamedTuple):
    scope: str
    name: str
    values: Sequence[bool]  # One for each step.


def write_vcd(traces: Sequence[Trace]) -> str:
    """Step n lasts from time n - 1 to n. Traces of one scope must follow each other."""
    lines = ["$version dqviz $end", "$timescale 1 ns $end", "$scope module game $end"]
    codes = [f"s{number}" for number in range(len(traces))]
    for scope, members in groupby(zip(codes, traces, strict=True), key=lambda pair: pair[1].scope):
        taken: set[str] = set()
        lines.append(f"$scope module {_identifier(scope)} $end")
        lines += [f"$var wire 1 {code} {_reference(trace.name, taken)} $end" for code, trace in members]
        lines.append("$upscope $end")
    lines += ["$upscope $end", "$enddefinitions $end"]
    length = len(traces[0].values) if traces else 0
    for time in range(length):
        changes = [
            f"{trace.values[time]:d}{code}"
            for code, trace in zip(codes, traces, strict=True)
            if time == 0 or trace.values[time] != trace.values[time - 1]
        ]
        lines += [f"#{time}", *changes] if time else ["#0", "$dumpvars", *changes, "$end"]
    return "\n".join([*lines, f"#{length}", ""])


def _reference(name: str, taken: set[str]) -> str:
    """A name that is not `taken` yet. The index of a bit stays one, so that viewers can join the bus."""
    match = _INDEXED.fullmatch(name)
    identifier, index = (_identifier(match[1]), f" [{int(match[2] or match[3])}]") if match else (_identifier(name), "")
    reference, copies = identifier + index, 1
    while reference in taken:
        copies += 1
        reference = f"{identifier}_{copies}{index}"
    taken.add(reference)
    return reference


def _identifier(name: str) -> str:
    """Spaces, dots, brackets and `$` mean something to a viewer, and not every viewer takes escaped names."""
    plain = re.sub(r"[^A-Za-z0-9_]", "_", name)
    return plain if plain and not plain[0].isdigit() else f"_{plain}"
