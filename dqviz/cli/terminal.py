"""The paper's notation on a terminal whose encoding lacks it."""

import codecs
import io
import sys

_HANDLER = "dqviz-ascii"
_IN_ASCII = {
    "∀": "forall ", "∃": "exists ", "∧": "&", "∨": "|", "¬": "~", "⊕": "^", "→": "->", "↔": "<->", "≡": "<->",
    "⊤": "true", "⊥": "false", "∅": "{}", "′": "'", "…": "...", "×": "x", "·": "*", "−": "-", "–": "-", "—": "-",
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "∈": "in", "∉": "not in", "⊆": "within", "∩": "&", "∪": "+",
    "‘": "'", "’": "'", "“": '"', "”": '"',
    **dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)),
}  # fmt: skip


def fall_back_on_ascii() -> None:
    codecs.register_error(_HANDLER, _respell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _respell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return _IN_ASCII.get(character) or character.encode("ascii", "backslashreplace").decode(), error.start + 1
