"""A SAT solver's answer: the competition's `v` lines, dqviz's own `V` lines, or MiniSat's file."""

import re

from dqviz.formats.errors import InputError, quoted

_START = re.compile(r"^[^\S\n]*(?:[vV]\s+-?[0-9]|s\s+(?:cnf|[A-Z]{3})|(?:UN)?SAT\s*$)", re.MULTILINE)
_NO_MODEL = re.compile(r"(?:s\s+)?(?:UNSAT|UNKNOWN|INDET)|s\s+cnf\s+(?:0|-1)\b")
_LITERAL = re.compile(r"([+-]?)0*([0-9]{1,30})")


def is_model(text: str) -> bool:
    return _START.search(text) is not None


def read_model(text: str) -> dict[str, bool]:
    """By the variables' numbers. Solvers print much else, so other lines are skipped."""
    values: dict[str, bool] = {}
    after_bare_verdict = has_values = False
    for line, content in enumerate(map(str.strip, text.split("\n")), 1):
        words = content.split()
        if _NO_MODEL.match(content):
            raise InputError(f"the solver answered {quoted(content)}, so there is no model to lift", line)
        if words == ["SAT"]:
            after_bare_verdict = True
        elif words[:1] in (["v"], ["V"]):
            has_values = True
            _take(words[1:], values, line)
        elif after_bare_verdict and words and _LITERAL.fullmatch(words[0]):
            has_values = True
            _take(words, values, line)
    if not has_values:
        raise InputError("the solver's answer has no 'v' lines; ask it to print its model", 1)
    return values


def _take(words: list[str], values: dict[str, bool], line: int) -> None:
    for word in words:
        literal = _LITERAL.fullmatch(word)
        if not literal:
            raise InputError(f"expected a literal but found {quoted(word)}", line)
        name, value = literal[2], literal[1] != "-"
        if name != "0" and values.setdefault(name, value) != value:
            raise InputError(f"variable {name} is both true and false; give one model only", line)
