"""Why a formula is false, in terms of its variables and constraints."""

from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

from dqviz.explanations.findings import ConflictTable, Constraint, Constraints, Core, Findings, Missing, Pair
from dqviz.explanations.report import (
    Block,
    Mention,
    Paragraph,
    Table,
    Text,
    joined,
    lines_of,
    listed,
    say,
    text_of,
    variable,
)
from dqviz.explanations.table_wording import MOST_NAMED, in_a_sentence, is_readable, row_name, rows_shown, values_in
from dqviz.formula.notation import counted

_SHORT_CONSTRAINTS = 6  # A guess at what is taken in at a glance.
_MOST_TIES = 3  # Groups of rows in one sentence.
_MOST_RANGES = 8  # Of lines.


def formula_blocks(findings: Findings, room: int | None, *, searching: bool) -> list[Block]:
    """In so many lines, or in full. The core gets the lines that are left."""
    blocks: list[Block] = [say("verdict", "The formula is false.")]
    if not findings.kind or findings.kind.has_universals:
        if findings.conflict:
            blocks += _conflict(findings.conflict, whole=room is None)
        blocks.append(_missing(findings.missing, searching=searching, whole=room is None))
    if room is None:
        return blocks + _constraints(findings.constraints, None, searching=searching)
    for most in range(_SHORT_CONSTRAINTS, -1, -1):
        core = _constraints(findings.constraints, most, searching=searching)
        if len(lines_of(blocks + core)) <= room:
            break
    return blocks + core


def _conflict(table: ConflictTable, *, whole: bool) -> list[Block]:
    everything = range(len(table.columns))
    if table.row_count == 1:
        values = values_in(table, 0, everything, whole=whole)
        where = text_of(Mention("row", "0", "With"), " ", values) if values else "Whatever the universals are"
        return [say("conflict", where, ", no values of the existentials satisfy it.")]
    if not (is_readable(table) and table.links):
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
        who_in: dict[tuple[int, ...], list[Mention]] = {}
        for link in links:
            who_in.setdefault(link.rows, []).append(variable(link.existential))
        ties = [
            text_of(listed([row_name(row) for row in rows], MOST_NAMED), " look the same to ", listed(who, 2))
            for rows, who in who_in.items()
        ]
        more = "; and so on" if len(ties) > _MOST_TIES else ""
        return text_of(
            "No values of the existentials suit all these rows (", joined(ties[:_MOST_TIES], "; "), more, ")"
        )
    who = listed([variable(link.existential) for link in links], MOST_NAMED)
    rows = "these two rows" if table.row_count == 2 else f"these {table.row_count} rows"
    if len(links) > 1:
        return text_of("Existentials ", who, f" cannot tell {rows} apart, yet no values of them suit all the rows")
    return text_of("Existential ", who, f" cannot tell {rows} apart, yet one needs it true and another false")


def _missing(missing: Missing | None, *, searching: bool, whole: bool) -> Paragraph:
    if missing is None:
        if searching:
            return say("mend", "Looking for missing dependencies…", is_note=True)
        return say("mend", "Whether more dependencies would make it true was not found out in time.")
    if missing.pairs is None:
        return say("mend", "No dependency is missing: it stays false even if every existential sees all that it could.")
    quality = "" if len(missing.own) == 1 else " None can be left out." if missing.own_minimal else " Fewer may do."
    advice = text_of("It becomes true if ", _also_sees(missing.own, whole=whole), ".")
    if missing.twins:
        twins = listed([variable(name) for name in missing.twins], None)
        return say("mend", advice, " But that is another problem: ", twins, " would no longer be one function.")
    return say("mend", advice, quality)


def _also_sees(pairs: Sequence[Pair], *, whole: bool) -> Text:
    most = None if whole else MOST_NAMED - 1
    clauses = [
        text_of(variable(y), " also sees ", listed([variable(x) for _, x in group], most))
        for y, group in groupby(pairs, key=itemgetter(0))
    ]
    if most is not None and len(clauses) > most:
        return text_of(joined(clauses[:most], "; "), f"; and so on, for {counted(len(clauses), 'existential')} in all")
    return joined(clauses, "; ")


def _constraints(core: Constraints | None, most: int | None, *, searching: bool) -> list[Block]:
    if core is None or (core.count == core.out_of > 1 and not core.minimal):
        return [say("core", "Looking for a core…" if searching else "No core was found in time.", is_note=searching)]
    if core.out_of == 1:
        return [] if most is not None else [say("core", "It has a single constraint: ", core.listed[0].formula, ".")]
    share = f"{core.count:,} of its {core.out_of:,}" if core.count < core.out_of else f"its {core.count:,}"
    if core.count == 1:
        claim = "is false by itself"
    else:
        claim = "are false together, " + ("and none can be left out" if core.minimal else "though fewer may be")
    sentence = f"{'with its gates written out, ' if core.gates else ''}{share} constraints {claim}".capitalize()
    shown = core.listed[:most]
    if not shown:
        return [say("core", f"{sentence}.")]
    blocks: list[Block] = [say("core", f"{sentence}:"), Table("core", (), tuple(map(_constraint, shown)))]
    if core.count > len(shown):
        blocks.append(say("core", f"and {core.count - len(shown):,} more", is_note=True))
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
