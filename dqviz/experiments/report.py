"""The paper's measures over the rows of a batch."""

import os
from collections import defaultdict
from collections.abc import Iterable

from dqviz.experiments.plan import answer_for
from dqviz.experiments.results import Row


def by_configuration(rows: Iterable[Row]) -> dict[str, dict[str, Row]]:
    grouped: defaultdict[str, dict[str, Row]] = defaultdict(dict)
    for row in rows:
        grouped[row.configuration][row.file] = row
    return dict(sorted(grouped.items()))


def contradictions(rows: list[Row], answers: dict[str, str]) -> list[str]:
    claims: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for row in rows:
        if row.solved:
            claims[row.file][row.configuration] = row.verdict
    found = [
        f"{row.file}: the certificate of {row.configuration} is invalid" for row in rows if row.certificate == "invalid"
    ]
    for file, verdicts in claims.items():
        if answer := answer_for(answers, file):
            verdicts["the answers file"] = answer
        if len(set(verdicts.values())) > 1:
            found.append(f"{file}: " + ", ".join(f"{who} says {verdict}" for who, verdict in verdicts.items()))
    return found


def par2(rows: Iterable[Row]) -> float:
    """The mean time, with an unsolved instance counted as twice the limit."""
    times = [row.seconds if row.solved else 2 * (row.timeout or row.seconds) for row in rows]
    return sum(times) / len(times)


def report_text(rows: list[Row], answers: dict[str, str]) -> str:
    grouped = by_configuration(rows)
    if not grouped:
        return "There are no results yet.\n"
    sections = [
        _solved_table(grouped),
        _answers_line(rows, answers),
        _folder_table(grouped),
        _localization_table(grouped),
        _certificate_table(grouped),
    ]
    if found := contradictions(rows, answers):
        sections.insert(0, "\n".join([f"CONTRADICTIONS: {len(found)}", *(f"  {line}" for line in found)]))
    return "\n\n".join(filter(None, sections)) + "\n"


Grouped = dict[str, dict[str, Row]]


def _table(header: list[str], lines: list[list[object]]) -> str:
    cells = [header, *([str(cell) for cell in line] for line in lines)]
    widths = [max(len(line[column]) for line in cells) for column in range(len(header))]
    return "\n".join(
        "  ".join(
            [line[0].ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(line[1:], widths[1:], strict=True))]
        )
        for line in cells
    )


def _solved_table(grouped: Grouped) -> str:
    solved = {name: {file for file, row in rows.items() if row.solved} for name, rows in grouped.items()}
    lines: list[list[object]] = []
    for name, rows in grouped.items():
        alone = solved[name].difference(*(files for other, files in solved.items() if other != name))
        true = sum(row.verdict == "SAT" for row in rows.values())
        failed = sum(row.status in ("crash", "error") for row in rows.values())
        lines.append([name, len(rows), len(solved[name]), true, len(alone), failed, f"{par2(rows.values()):.2f}"])
    return _table(["configuration", "runs", "solved", "true", "alone", "failed", "PAR-2"], lines)


def _answers_line(rows: list[Row], answers: dict[str, str]) -> str:
    if not answers:
        return ""
    known = [(row.verdict, answer_for(answers, row.file)) for row in rows if row.solved]
    compared = [verdict == answer for verdict, answer in known if answer]
    line = f"{compared.count(True):,} of {len(compared):,} verdicts match the known answers."
    if len(compared) < len(known):
        line += f" For {len(known) - len(compared):,} more, no answer is known."
    return line


def instance_table(rows: list[Row], answers: dict[str, str]) -> tuple[list[str], dict[str, list[str]]]:
    """The columns, and for each file its known answer and what each configuration made of it."""
    grouped = by_configuration(rows)

    def outcome(row: Row | None, answer: str | None) -> str:
        if row is None or not row.solved:
            return row.status if row else ""
        text = f"{row.verdict} in {row.seconds:.2f} s"
        if answer is None:
            return text
        return f"{text} ✓" if answer == row.verdict else f"{text} ✗ WRONG"

    lines = {}
    for file in sorted({row.file for row in rows}):
        answer = answer_for(answers, file)
        outcomes = (outcome(runs.get(file), answer) for runs in grouped.values())
        known = [answer or "?"] if answers else []
        lines[file] = [os.path.basename(file), *known, *outcomes]
    columns = ["Instance", "Known answer"] if answers else ["Instance"]
    return [*columns, *grouped], lines


def _folder_table(grouped: Grouped) -> str:
    files_in: defaultdict[str, set[str]] = defaultdict(set)
    for rows in grouped.values():
        for file in rows:
            files_in[os.path.dirname(file)].add(file)
    if len(files_in) < 2:
        return ""
    shared = len(os.path.commonpath(list(files_in)))
    lines: list[list[object]] = [
        [
            folder[shared:].lstrip(os.sep) or ".",
            len(files),
            *(sum(rows[f].solved for f in files & rows.keys()) for rows in grouped.values()),
        ]
        for folder, files in sorted(files_in.items())
    ]
    return _table(["solved by folder", "instances", *grouped], lines)


def _localization_table(grouped: Grouped) -> str:
    measured = {name: [row for row in rows.values() if row.reached_localization >= 0] for name, rows in grouped.items()}
    reached = {name: [row for row in rows if row.reached_localization] for name, rows in measured.items() if rows}
    measures = {
        "instances that reach it": lambda row: 1,
        "that allow pushing": lambda row: row.pushes > 0,
        "that allow local elimination": lambda row: row.local_eliminations > 0,
        "local eliminations": lambda row: row.local_eliminations,
        "variables eliminated": lambda row: row.variables_eliminated,
        "circuits that shrank": lambda row: row.edges_after < row.edges_before,
        "circuits that grew": lambda row: row.edges_after > row.edges_before,
    }
    lines: list[list[object]] = [
        [label, *(sum(map(count, rows)) for rows in reached.values())] for label, count in measures.items()
    ]
    return _table(["localization", *reached], lines) if reached else ""


def _certificate_table(grouped: Grouped) -> str:
    lines: list[list[object]] = []
    for name, rows in grouped.items():
        for verdict in ("SAT", "UNSAT"):
            states = [row.certificate for row in rows.values() if row.verdict == verdict and row.certificate]
            if states:
                lines.append([f"{name}, {verdict}", len(states), *map(states.count, ("verified", "unchecked", "none"))])
    return _table(["certificates", "solved", "verified", "unchecked", "none"], lines) if lines else ""
