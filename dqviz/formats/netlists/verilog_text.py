"""As much of Verilog's syntax as it takes to find modules and names in a text."""

import re
from typing import NamedTuple

IDENTIFIER = r"[A-Za-z_][A-Za-z0-9_$]*"
BLACKBOX_ATTRIBUTE = re.compile(r"\(\*\s*blackbox\s*(?:=\s*1\s*)?\*\)")

_NAME = re.compile(rf"\\(\S+)|(?<![\w$'`])({IDENTIFIER})")
_COMMENT = re.compile(r'\\\S+|("(?:\\.|[^"\\\n])*+"?|//[^\n]*|/\*.*?(?:\*/|\Z))', re.DOTALL)
_MODULE_BOUND = re.compile(rf"\\\S+|\bmodule\s+(?:\\(\S+)|({IDENTIFIER}))|\b(endmodule)\b")


class ModuleText(NamedTuple):
    start: int  # Of `module`,
    body: int  # of what follows the header's semicolon,
    end: int  # and of `endmodule`.


def blanked(text: str) -> str:
    """With spaces for comments and strings, so that all else stays in its place."""
    return _COMMENT.sub(lambda match: re.sub(".", " ", match[1]) if match[1] else match[0], text)


def modules_in(code: str) -> dict[str, ModuleText]:
    """`code` is `blanked`."""
    modules = {}
    header = None
    for bound in _MODULE_BOUND.finditer(code):
        if bound[1] or bound[2]:
            header = bound
        elif bound[3] and header:
            body = max(code.find(";", header.end(), bound.start()) + 1, header.end())
            modules[header[1] or header[2]] = ModuleText(header.start(), body, bound.start())
            header = None
    return modules


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def first_mentions(code: str, module: ModuleText) -> dict[str, int]:
    """The line on which each name first stands in `module`."""
    mentions: dict[str, int] = {}
    for number, line in enumerate(code[module.start : module.end].split("\n"), line_at(code, module.start)):
        for escaped, plain in _NAME.findall(line):
            mentions.setdefault(escaped or plain, number)
    return mentions
