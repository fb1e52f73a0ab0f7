"""The tokens of the .dqbf syntax, shared by its parser and the editor's highlighting."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dqviz.formula.notation import SUBSCRIPTS

KEYWORDS = {"forall": "∀", "exists": "∃", "true": "⊤", "false": "⊥", "let": "let"}
PLAIN_NAME = re.compile(r"[\w$][\w$.]*['′]*")
_SPELLINGS = {
    "<->": "↔", "<=>": "↔", "≡": "↔", "⇔": "↔", "->": "→", "=>": "→", "⇒": "→",
    "^": "⊕", "≢": "⊕", "⊻": "⊕", "||": "∨", "|": "∨", "&&": "∧", "&": "∧",
    "~": "¬", "!": "¬", "-": "¬", "−": "¬",
}  # fmt: skip
_TOKEN = re.compile(
    rf"""(?P<comment>\#.*) | (?P<name>{PLAIN_NAME.pattern}) | (?P<quoted>"(?:[^"\\]|\\.)+")
      | (?P<symbol>{"|".join(map(re.escape, _SPELLINGS))}|[↔→⊕∨∧¬∀∃⊤⊥∅(),:;=]) | (?P<error>\S)""",
    re.VERBOSE,
)
_TO_ASCII = str.maketrans(SUBSCRIPTS + "′", "0123456789'")


class Token(NamedTuple):
    kind: str  # "name", "comment", "error", "let", "end", or a symbol in its Unicode spelling.
    text: str
    line: int
    column: int
    length: int


def tokenize(text: str) -> Iterator[Token]:
    for line, content in enumerate(text.split("\n"), 1):
        for match in _TOKEN.finditer(content):
            kind, word = match.lastgroup or "error", match[0]
            if kind == "symbol":
                kind = _SPELLINGS.get(word, word)
            elif kind == "name":
                kind, word = KEYWORDS.get(word, kind), word.translate(_TO_ASCII)
            elif kind == "quoted":
                kind, word = "name", re.sub(r"\\(.)", r"\1", word[1:-1])
            yield Token(kind, word, line, match.start() + 1, len(match[0]))


def spelled(name: str) -> str:
    """`name` as the parser reads it back."""
    if PLAIN_NAME.fullmatch(name) and name not in KEYWORDS and name == name.translate(_TO_ASCII):
        return name
    return '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'
