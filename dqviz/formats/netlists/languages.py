"""Tells the languages of circuits apart."""

import re

from dqviz.formats.errors import InputError, Warnings
from dqviz.formats.netlists.netlist import Netlist
from dqviz.formats.source import AIGER_HEADER, Source

_HASH_COMMENTS = r"(?:\s|#[^\n]*+)*+"
_VERILOG_PREAMBLE = r"(?:\s|//[^\n]*+|/\*.*?\*/|\(\*.*?\*\)|`(?:\\\n|[^\n])*+)*+"
_BEGINNINGS = {
    "AIGER": AIGER_HEADER,
    "BLIF": re.compile(_HASH_COMMENTS + r"\.(?:model|inputs|outputs|names)\b"),
    # QCIR may begin with `output(` too, so an input must follow.
    "bench": re.compile(rf"(?:{_HASH_COMMENTS}output\s*\([^\n]*+)*+{_HASH_COMMENTS}input\s*\(", re.IGNORECASE),
    "Verilog": re.compile(_VERILOG_PREAMBLE + r"module\s" + _VERILOG_PREAMBLE + r"[\w\\]", re.DOTALL),
}
_TELLING_LINES = {
    "BLIF": re.compile(r"^[ \t]*\.model\s", re.MULTILINE),
    "bench": re.compile(r"^[ \t]*INPUT\(\S+\)[ \t]*$", re.MULTILINE),
    "Verilog": re.compile(r"^[ \t]*module[ \t]+\w+[ \t]*[(;#]", re.MULTILINE),
}


def begins_as_netlist(text: str) -> bool:
    """No formula does, but for QAIGER."""
    return any(beginning.match(text) for beginning in _BEGINNINGS.values())


def netlist_language(text: str) -> str | None:
    """Of a text that is no formula. If it begins with something unusual, its own reader knows best what is wrong."""
    by_beginning = (language for language, beginning in _BEGINNINGS.items() if beginning.match(text))
    by_any_line = (language for language, line in _TELLING_LINES.items() if line.search(text))
    return next(by_beginning, None) or next(by_any_line, None)


def read_netlist(source: Source, warnings: Warnings) -> Netlist:
    # Importing only the reader that is needed keeps a tiny solve quick.
    text = source.text()
    match netlist_language(text):
        case "AIGER":
            from dqviz.formats.netlists.aiger import aiger_netlist

            return aiger_netlist(text)
        case "BLIF":
            from dqviz.formats.netlists.blif import read_blif

            return read_blif(text, warnings)
        case "bench":
            from dqviz.formats.netlists.bench import read_bench

            return read_bench(text)
        case "Verilog":
            from dqviz.formats.netlists.verilog import read_verilog

            return read_verilog(text, warnings)
    raise InputError("this is not a circuit in BLIF, bench, AIGER or Verilog", 1)
