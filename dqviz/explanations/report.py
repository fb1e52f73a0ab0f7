"""An explanation once it is worded. The terminal and the window each lay it out, and add no words."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from dqviz.formula.names import label_of, printable

_WIDTH = 110  # Of a line of text.
_TIE = "\0"  # A space at which no line ends. No file's text has one.

Topic = Literal["verdict", "conflict", "mend", "core", "functions", "play", "failure"]


class Mention(NamedTuple):
    """Words that point at something. The key of a row, a function or a line is its number, as text."""

    kind: Literal["variable", "box", "output", "signal", "row", "function", "line"]
    key: str
    text: str


Text = tuple[str | Mention, ...]


@dataclass(frozen=True)
class Paragraph:
    topic: Topic
    text: Text
    is_note: bool = False


@dataclass(frozen=True)
class Table:
    topic: Topic
    headings: tuple[Text, ...]  # Empty for a list, whose cells are aligned to the left.
    rows: tuple[tuple[Text, ...], ...]


@dataclass(frozen=True)
class Diff:
    topic: Topic
    text: str


Block = Paragraph | Table | Diff


class Report(NamedTuple):
    answer: tuple[Block, ...]
    rest: tuple[Block, ...] = ()


def text_of(*pieces: str | Mention | Text) -> Text:
    """Joins words, mentions and texts."""
    return tuple(each for piece in pieces for each in ((piece,) if isinstance(piece, str | Mention) else piece))


def say(topic: Topic, *pieces: str | Mention | Text, is_note: bool = False) -> Paragraph:
    return Paragraph(topic, text_of(*pieces), is_note)


def variable(name: str) -> Mention:
    """As the file spells it, so that it can be searched for."""
    return Mention("variable", name, label_of(name))


def joined(items: Iterable[str | Mention | Text], separator: str) -> Text:
    return text_of(*(piece for item in items for piece in (separator, item)))[1:]


def listed(items: Sequence[str | Mention | Text], most: int | None, last: str = "and") -> Text:
    """Such as "a, b and c", or "a, b and 5 more"."""
    if most is not None and len(items) > most + 1:
        items, last = [*items[:most], f"{len(items) - most:,} more"], "and"
    return text_of(joined(items[:-1], ", "), f" {last} ", items[-1]) if len(items) > 1 else text_of(*items)


def _plain(text: Text) -> str:
    """A name from a file must not steer the terminal, and is not broken at a space."""
    pieces = []
    for piece in text:
        words = piece if isinstance(piece, str) else piece.text
        words = printable(words)
        is_name = isinstance(piece, Mention) and piece.kind != "function"
        pieces.append(words.replace(" ", _TIE) if is_name else words)
    return "".join(pieces)


def lines_of(blocks: Iterable[Block]) -> list[str]:
    lines: list[str] = []
    for block in blocks:
        match block:
            case Paragraph("play", text):
                lines.append(_plain(text))
            case Paragraph(_, text, is_note):
                indent = "  " if is_note else ""
                lines += _wrapped(_plain(text), indent, indent)
            case Table():
                lines += _table_lines(block)
            case Diff(_, diff):
                lines += diff.removesuffix("\n").split("\n")
    return [line.replace(_TIE, " ") for line in lines]


def _wrapped(text: str, first: str, others: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=first, subsequent_indent=others, break_on_hyphens=False)


def _table_lines(table: Table) -> list[str]:
    rows = [list(map(_plain, row)) for row in (table.headings, *table.rows) if row]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if table.headings:
        return ["  " + "  ".join(map(str.center, row, widths)).rstrip() for row in rows]
    return [
        line for row in rows for line in _wrapped(" ".join([*map(str.ljust, row[:-1], widths), row[-1]]), "  ", " " * 6)
    ]
