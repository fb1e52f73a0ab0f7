"""What a batch is to run."""

import csv
import json
import os
import shlex
import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from dqviz.callbacks import ignore
from dqviz.export import split_extension
from dqviz.formats.errors import InputError, Warnings, located, quoted
from dqviz.formats.netlists.games import CONTROL_MARK
from dqviz.formats.source import Source
from dqviz.options import Options

_FORMULA_EXTENSIONS = ("dqdimacs", "qdimacs", "dimacs", "cnf", "dqcir", "qcir", "dqbf", "qaiger")
_DESIGN_EXTENSIONS = ("blif", "bench", "v", "sv")
_AIGER_EXTENSIONS = ("aag", "aig")
# Not 1 and 0: as an exit code, 0 is "unknown".
_ANSWERS = {
    **dict.fromkeys(("sat", "satisfiable", "true", "valid", "realizable", "yes", "10"), "SAT"),
    **dict.fromkeys(("unsat", "unsatisfiable", "false", "invalid", "unrealizable", "no", "20"), "UNSAT"),
}
_NO_ANSWERS = ("", "?", "-", "unknown", "timeout", "memout")
_ANSWER_HEADINGS = ("answer", "verdict", "result", "expected", "status")
_FILE_HEADINGS = ("file", "filename", "instance", "benchmark", "name", "path", "design", "game")
_SPECIFICATION_HEADINGS = ("spec", "specification")


@dataclass(frozen=True)
class Configuration:
    """dqviz with `options`, or else the external solver `command`, in which {} stands for the file."""

    name: str
    options: Options = field(default_factory=Options)
    command: tuple[str, ...] = ()
    certify: bool = False

    def description(self) -> str:
        if self.command:
            return shlex.join(self.command)
        settings = self.options.non_default()
        if self.certify:
            settings["certify"] = True
        return json.dumps(settings, sort_keys=True)


def dqviz_configuration(name: str, settings: str) -> Configuration:
    """From text such as "engine=elimination localization=off". A run has one core unless it sets `jobs`."""
    values = {"jobs": "1"}
    words = settings.replace(",", " ").split()
    for word in words:
        if word != "certify":
            key, equals, value = word.partition("=")
            values[key] = value
            if not equals or key in ("timeout", "memory"):
                raise ValueError(f"expected OPTION=VALUE, other than the batch's own limits, but found {word!r}")
    return Configuration(name, Options().changed(values), certify="certify" in words)


def split_command(command: str, *, posix: bool) -> list[str]:
    """On Windows a backslash is part of a path and escapes nothing."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if not posix:
        lexer.escape, lexer.quotes = "", '"'
    return list(lexer)


def external_configuration(name: str, command: str) -> Configuration:
    words = split_command(command, posix=os.name == "posix")
    if not words:
        raise ValueError(f"configuration {name!r} has no command")
    return Configuration(name, command=tuple(words if any("{}" in word for word in words) else [*words, "{}"]))


def make_configurations(
    settings: Iterable[tuple[str, str]], solvers: Iterable[tuple[str, str]], *, local: bool
) -> tuple[Configuration, ...]:
    """From pairs of a name and its settings or command. Raises ValueError."""
    found = [*(dqviz_configuration(*pair) for pair in settings), *(external_configuration(*pair) for pair in solvers)]
    if not found or len({configuration.name for configuration in found}) < len(found):
        raise ValueError("there must be at least one configuration, and no two with the same name")
    for configuration in found:
        if local and configuration.command and not shutil.which(configuration.command[0]):
            raise ValueError(f"the command {configuration.command[0]!r} was not found")
    return tuple(found)


DEFAULT_SETTINGS = {"localization": "engine=elimination", "no-localization": "engine=elimination localization=off"}


@dataclass(frozen=True)
class Batch:
    paths: tuple[str, ...]
    output: str
    configurations: tuple[Configuration, ...]
    timeout: float = 10.0
    memory: int = 4096
    workers: int = 0  # 0 fills the cores.
    scheduler: str = ""
    answers: str = ""
    specification: str = ""  # Of the designs that `answers` gives none.


def find_instances(batch: Batch) -> dict[str, str]:
    """The files given, and the instances in the folders given; each as an absolute path, with its specification."""
    listed = _listed_specifications(batch.answers) if batch.answers else {}
    specifications = set(map(os.path.abspath, [batch.specification, *listed.values()]))

    def specification_of(file: str) -> str:
        extension = split_extension(file)[0]
        is_circuit = extension in _DESIGN_EXTENSIONS + _AIGER_EXTENSIONS
        takes_common_one = batch.specification and is_circuit and not _is_game(file)
        return answer_for(listed, file) or (batch.specification if takes_common_one else "")

    def is_instance(file: str) -> bool:
        """Other circuits in a folder may be specifications or certificates."""
        if file in specifications:
            return False
        return split_extension(file)[0] in _FORMULA_EXTENSIONS or bool(specification_of(file)) or _is_game(file)

    found = []
    for path in batch.paths:
        if not os.path.exists(path):
            raise InputError("there is no such file or folder", 0, path)
        if not os.path.isdir(path):
            found.append(os.path.abspath(path))
        for folder, _, names in sorted(os.walk(os.path.abspath(path))):
            found += filter(is_instance, (os.path.join(folder, name) for name in sorted(names)))
    if not found:
        raise InputError("no instances were found", 0, ", ".join(batch.paths))
    return {file: specification_of(file) for file in found}


def _is_game(file: str) -> bool:
    try:
        return split_extension(file)[0] in _AIGER_EXTENSIONS and f" {CONTROL_MARK}" in Source.load(file).text()
    except InputError:
        return True  # So that it gets a row with its error.


def _listed_specifications(path: str) -> dict[str, str]:
    """By design, from the column "spec" of an answers file. Its paths start from that file's folder."""
    rows = [cells for _, cells in _rows(path)]
    headings = rows[0] if rows else []
    file_column, column = _column(headings, _FILE_HEADINGS) or 0, _column(headings, _SPECIFICATION_HEADINGS)
    if column is None:
        return {}
    return {
        os.path.normpath(cells[file_column]): os.path.join(os.path.dirname(path), cells[column])
        for cells in rows[1:]
        if len(cells) > max(file_column, column) and cells[column] not in ("", "-")
    }


def read_answers(path: str, warn: Callable[[str], object] = ignore) -> dict[str, str]:
    """SAT or UNSAT by file. `warn` gets the rows that are not understood."""
    rows, warnings = _rows(path), Warnings()
    headings = rows[0][1] if rows else []
    headed_file, headed_answer = _column(headings, _FILE_HEADINGS), _column(headings, _ANSWER_HEADINGS)
    if headed_file is not None or headed_answer is not None:
        del rows[0]
    file_column, column = headed_file or 0, 1 if headed_answer is None else headed_answer
    answers: dict[str, str] = {}
    for line, cells in rows:
        if len(cells) <= max(file_column, column):
            warnings.add(line, f"skipped {quoted(cells[0])}: expected a file and its answer")
            continue
        file, word = os.path.normpath(cells[file_column]), cells[column].lower().removeprefix("s ")
        if word in _ANSWERS:
            if answers.get(file, _ANSWERS[word]) != _ANSWERS[word]:
                warnings.add(line, f"{quoted(file)} has the opposite answer above; this one counts")
            answers[file] = _ANSWERS[word]
        elif word not in _NO_ANSWERS:
            warnings.add(line, f"skipped {quoted(file)}: expected SAT or UNSAT but found {quoted(cells[column])}")
    for line, text in warnings.entries:
        warn(located(path, line, f"warning: {text}"))
    if not answers:
        raise InputError("expected lines with a file and SAT or UNSAT", 1, path)
    return answers


def _column(headings: list[str], names: tuple[str, ...]) -> int | None:
    """That of the first of `names` which is a heading."""
    lowered = [heading.lower() for heading in headings]
    return next((lowered.index(name) for name in names if name in lowered), None)


def _rows(path: str) -> list[tuple[int, list[str]]]:
    """Each with its line, and none that is empty or a comment."""
    numbered = enumerate(Source.load(path).text().split("\n"), 1)
    lines = {number: line for number, line in numbered if line.strip() and not line.lstrip().startswith("#")}
    most_lines_have = (sign for sign in "\t;," if 2 * sum(sign in line for line in lines.values()) >= len(lines))
    delimiter = next(most_lines_have, " ")
    rows = []
    for number, line in lines.items():
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
        except csv.Error as error:
            raise InputError(f"this is not a table of answers ({error})", number, path) from None
        if any(cells):
            rows.append((number, cells))
    return rows


def answer_for(answers: dict[str, str], file: str) -> str | None:
    """The answer under the longest ending of the path `file`."""
    parts = file.split(os.sep)
    endings = (os.sep.join(parts[start:]) for start in range(len(parts)))
    return next((answers[ending] for ending in endings if ending in answers), None)
