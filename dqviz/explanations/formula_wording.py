"""Why a formula is false, in terms of its variables and constraints."""

from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

from dqviz.explanations.findings import ConflictTable, Constraint, Constraints, Core, Findings, Missing, Pair
from dqviz.explanations.report import Block, Mention, Paragraph, Table, Text, joined, listed, say, text_of, variable
from dqviz.explanations.table_wording import MOST_NAMED, SHORT_ROWS, in_a_sentence, row_name, rows_shown, values_in
from dqviz.formula.notation import counted

_SHORT_CONSTRAINTS = 4  # What is left of the answer's lines.
_MOST_RANGES = 8


def formula_blocks(findings: Findings, *, searching: bool, whole: bool) -> list[Block]:
    blocks: list[Block] = [say("verdict", "The formula is false.")]
    has_universals = not findings.kind or findings.kind.has_universals
    if findings.conflict and has_universals:
        blocks += _conflict(findings.conflict, whole=whole)
    if has_universals:
        blocks.append(_missing(findings.missing, searching=searching, whole=whole))
    return blocks + _constraints(findings.constraints, searching=searching, whole=whole)


def _conflict(table: ConflictTable, *, whole: bool) -> list[Block]:
    everything = range(len(table.columns))
    if table.row_count == 1:
        values = values_in(table, 0, everything, whole=whole)
        where = text_of(Mention("row", "0", "With"), " ", values) if values else "Whatever the universals are"
        return [say("conflict", where, ", no values of the existentials satisfy it.")]
    if table.row_count > SHORT_ROWS or not table.links:
        sentence = f"It takes {table.row_count:,} assignments of the universals together to show this"
        if not whole:
            return [say("conflict", sentence, ".")]
        return [say("conflict", _ties(table) if table.links else sentence, ":"), *rows_shown(table, whole=True)]
    if short := in_a_sentence(table):
        return [say("conflict", short)]
    return [say("conflict", _ties(table), ":"), *rows_shown(table, whole=whole)]


def _ties(table: ConflictTable) -> Text:
    links = table.links
    if len({link.rows for link in links}) > 1:
        ties = [
            text_of(variable(link.existential), " in ", listed([row_name(row) for row in link.rows], MOST_NAMED))
            for link in links
        ]
        more = f"; and {len(ties) - MOST_NAMED + 1} more" if len(ties) >= MOST_NAMED else ""
        start = "No values suit all these rows, since an existential has one value where it sees the same ("
        return text_of(start, joined(ties[: MOST_NAMED - 1], "; "), more, ")")
    who = listed([variable(link.existential) for link in links], MOST_NAMED)
    rows = "these two rows" if table.row_count == 2 else f"these {table.row_count} rows"
    if len(links) > 1:
        return text_of(who, f" cannot tell {rows} apart, yet no values of them suit all the rows")
    return text_of(who, f" cannot tell {rows} apart, yet one needs it true and another false")


def _missing(missing: Missing | None, *, searching: bool, whole: bool) -> Paragraph:
    if missing is None:
        if searching:
            return say("mend", "Looking for missing dependencies…", is_note=True)
        return say("mend", "Whether more dependencies would make it true was not found out in time.")
    if missing.pairs is None:
        return say("mend", "No dependency is missing: it stays false even if every existential sees all that it could.")
    if missing.twins and not whole:
        return say("mend", "More dependencies would make it true only by changing the problem: ", _twins(missing))
    quality = "" if len(missing.own) == 1 else " None can be left out." if missing.own_minimal else " Fewer may do."
    twins = text_of(" But that changes the problem: ", _twins(missing)) if missing.twins else ""
    return say("mend", "It becomes true if ", _also_sees(missing.own, whole=whole), ".", quality, twins)


def _twins(missing: Missing) -> Text:
    return text_of(listed([variable(name) for name in missing.twins], None), " would no longer be one function.")


def _also_sees(pairs: Sequence[Pair], *, whole: bool) -> Text:
    most = None if whole else MOST_NAMED - 1
    clauses = [
        text_of(variable(y), " also sees ", listed([variable(x) for _, x in group], most))
        for y, group in groupby(pairs, key=itemgetter(0))
    ]
    if most is not None and len(clauses) > most:
        return text_of(joined(clauses[:most], "; "), f"; and so on, for {counted(len(clauses), 'existential')} in all")
    return joined(clauses, "; ")


def _constraints(core: Constraints | None, *, searching: bool, whole: bool) -> list[Block]:
    if core is None:
        return [say("core", "Looking for a core…" if searching else "No core was found in time.", is_note=searching)]
    if core.count == core.out_of and not core.minimal:
        sentence = (
            "Looking for a core…"
            if searching
            else f"No core smaller than all {core.count:,} constraints was found in time."
        )
        return [say("core", sentence, is_note=searching)]
    if core.out_of == 1:
        return [say("core", "It has a single constraint: ", core.listed[0].formula, ".")] if whole else []
    share = (
        f"{core.count:,} of its {core.out_of:,} constraints"
        if core.count < core.out_of
        else f"Its {core.count:,} constraints"
    )
    if core.gates:
        share = f"With its gates written out, {share[0].lower()}{share[1:]}"
    claim = "is false by itself" if core.count == 1 else "are false together"
    quality = "" if core.count == 1 else ", and none can be left out" if core.minimal else ", though fewer may be"
    shown = core.listed if whole or core.count <= _SHORT_CONSTRAINTS + 1 else core.listed[:_SHORT_CONSTRAINTS]
    blocks: list[Block] = [say("core", f"{share} {claim}{quality}:"), Table("core", (), tuple(map(_constraint, shown)))]
    if core.count > len(shown):
        blocks.append(say("core", f"and {core.count - len(shown):,} more.", is_note=True))
    return blocks


def _constraint(constraint: Constraint) -> tuple[Text, Text]:
    line = (Mention("line", str(constraint.lines[0]), f"line {constraint.lines[0]}"),) if constraint.lines else ()
    place = joined([each for each in (constraint.name, line) if each], ", ")
    return text_of(place, ":" if place else ""), (constraint.formula,)


def core_paragraph(core: Core) -> Paragraph:
    """Of the clauses or conjuncts as they are written, gates and all."""
    runs: list[list[int]] = []
    for line in core.lines:
        if runs and line == runs[-1][-1] + 1:
            runs[-1].append(line)
        else:
            runs.append([line])
    ranges = [Mention("line", str(run[0]), f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0])) for run in runs]
    places = (
        text_of(", on line " if len(core.lines) == 1 else ", on lines ", listed(ranges, _MOST_RANGES)) if runs else ""
    )
    quality = "None can be left out." if core.minimal else "Some may not be needed."
    count = f"{len(core.positions):,} of the {core.out_of:,} conjuncts"
    return say("core", f"As written, with the definitions of gates, a core has {count}", places, f". {quality}")
