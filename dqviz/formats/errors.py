"""What readers, writers and commands report."""

from dataclasses import dataclass, field

MOST_WARNINGS = 50  # About a screenful.
_MOST_QUOTED = 40  # Characters, so that a message stays one line.


class InputError(ValueError):
    """A file that cannot be used. Its text is `FILE:LINE: what is wrong`."""

    def __init__(self, cause: str, line: int = 0, file: str = "", column: int = 0) -> None:
        super().__init__(cause, line, file, column)
        self.cause, self.line, self.file, self.column = cause, line, file, column

    def __str__(self) -> str:
        return located(self.file, self.line, self.cause)


class MissingSpecificationError(InputError):
    """A design, which says nothing without the circuit that it must equal."""


class ExportError(ValueError):
    """A formula or picture that cannot be written as asked."""


class UsageError(ValueError):
    """Arguments that make no sense together."""


def located(file: str, line: int, text: str) -> str:
    place = ":".join(part for part in (file, str(line or "")) if part)
    return f"{place}: {text}" if place else text


def quoted(text: str) -> str:
    """Text from a file, made short and printable for a message."""
    return repr(text if len(text) <= _MOST_QUOTED else text[: _MOST_QUOTED - len("...")] + "...")


@dataclass
class Warnings:
    """What a reader tolerated, as (line, text)."""

    entries: list[tuple[int, str]] = field(default_factory=list)

    def add(self, line: int, text: str) -> None:
        if len(self.entries) < MOST_WARNINGS:
            self.entries.append((line, text))
        elif len(self.entries) == MOST_WARNINGS:
            self.entries.append((line, "further warnings are not listed"))
