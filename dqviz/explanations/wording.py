"""An explanation in words, and as JSON."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from dqviz.explanations.findings import ConflictTable, Core, Findings, Function, Missing, Pair, Unneeded
from dqviz.formula.notation import counted, pretty, shortened

# Guesses at what fits a line, and a terminal's screen.
_MOST_LISTED = 12
_MOST_FUNCTIONS = 20
_CELLS = {True: "1", False: "0", None: "·"}


def as_json(findings: Findings) -> dict[str, object]:
    """A key is left out if time ran out before there was anything for it."""
    data: dict[str, object] = {"verdict": findings.verdict, "minimal": findings.minimal}
    if findings.core:
        data["core"] = findings.core.positions
    if findings.missing:
        data["missing"] = findings.missing.pairs
    if findings.unneeded:
        data["unneeded"] = findings.unneeded.pairs
    return data


def in_words(findings: Findings) -> str:
    if findings.verdict is None:
        return f"The truth value is unknown: {findings.reason}.\n"
    paragraphs = [f"The formula is {'true' if findings.verdict else 'false'}."]
    if findings.conflict:
        paragraphs.append("\n".join([findings.conflict.sentence, *table_lines(findings.conflict)]))
    if functions := findings.functions:
        lines = [f"  {pretty(each.existential)} = {function_text(each)}" for each in functions.listed[:_MOST_FUNCTIONS]]
        if lines:
            if functions.total > len(lines):
                lines.append(f"  … and {functions.total - len(lines):,} more")
            paragraphs.append("\n".join(["Skolem functions:", *lines]))
    if findings.verdict:
        paragraphs.append(unneeded_text(findings.unneeded))
    else:
        paragraphs += [core_text(findings.core), missing_text(findings.missing)]
    if findings.reason:
        paragraphs.append(f"{findings.reason.capitalize()}.")
    return "\n\n".join(paragraphs) + "\n"


def table_lines(table: ConflictTable) -> Iterator[str]:
    headings = ["row", *map(pretty, table.columns)]
    rows = [[str(number), *(_CELLS[cell] for cell in row)] for number, row in enumerate(table.rows, 1)]
    if len(rows) == 1 and len(table.columns) > _MOST_LISTED:
        yield "  " + _literals(zip(table.columns, table.rows[0], strict=True), len(table.columns))
    elif table.columns:
        for cells in (headings, *rows):
            yield "  " + " ".join(cell.rjust(len(heading)) for cell, heading in zip(cells, headings, strict=True))
    if table.row_count > len(rows):
        yield f"  … and {table.row_count - len(rows):,} more rows"
    yield from (f"  {note}" for note in table_notes(table))


def table_notes(table: ConflictTable) -> Iterator[str]:
    """About the universals that have no column."""
    if table.common:
        yield f"The same in all rows: {_literals(table.common.items(), len(table.common))}"
    if table.defined:
        yield f"Left out: {counted(len(table.defined), 'universal')} that a premise defines."


def _literals(values: Iterable[tuple[str, bool | None]], count: int) -> str:
    literals = (pretty(name) if value else f"¬{pretty(name)}" for name, value in values)
    return shortened(literals, count, 2 * _MOST_LISTED, " ")


def function_text(function: Function) -> str:
    if function.formula:
        return function.formula
    if function.table:
        return f"the table {function.table} over {', '.join(map(pretty, function.inputs))}"
    return f"a circuit of {counted(function.gates, 'gate')} over {counted(len(function.inputs), 'universal')}"


def core_text(core: Core | None) -> str:
    if core is None:
        return "No core was found in time."
    places = f", on {'line' if len(core.lines) == 1 else 'lines'} {_ranges(core.lines)}" if core.lines else ""
    quality = "None can be left out." if core.minimal else "Not yet minimal: some may not be needed."
    if core.out_of == 1:
        return "Core: the matrix is a single conjunct, so it is its own core."
    return f"Core: {len(core.positions):,} of the {core.out_of:,} conjuncts are false together{places}. {quality}"


def missing_text(missing: Missing | None) -> str:
    if missing is None:
        return "Whether more dependencies would make it true was not found out in time."
    if missing.pairs is None:
        return "No dependencies are missing: it stays false even if every existential sees all that it could."
    quality = "None can be left out." if missing.minimal else "Not yet minimal: fewer may do."
    return f"Missing dependencies: it becomes true if {_pairs(missing.pairs, 'also sees')}. {quality}"


def unneeded_text(unneeded: Unneeded | None) -> str:
    if unneeded is None or not (unneeded.pairs or unneeded.minimal):
        return "No unneeded dependency was found in time."
    if not unneeded.pairs:
        return "Every dependency is needed."
    quality = "No further one can go." if unneeded.minimal else "Not yet maximal: more may be unneeded."
    return f"Unneeded dependencies: it stays true if {_pairs(unneeded.pairs, 'does not see')}. {quality}"


def _pairs(pairs: Sequence[Pair], verb: str) -> str:
    groups = {y: [pretty(x) for _, x in group] for y, group in groupby(pairs, key=itemgetter(0))}
    clauses = (f"{pretty(y)} {verb} {shortened(xs, len(xs), _MOST_LISTED // 2)}" for y, xs in groups.items())
    return shortened(clauses, len(groups), _MOST_LISTED // 2, "; ")


def _ranges(numbers: Sequence[int]) -> str:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    texts = (f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return shortened(texts, len(runs), _MOST_LISTED)
