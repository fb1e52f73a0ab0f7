"""Why a formula is true or false, for the Result panel."""

from html import escape

from dqviz.debugger.panels import html
from dqviz.drawing import links
from dqviz.explanations import wording
from dqviz.explanations.findings import ConflictTable, Findings, Function
from dqviz.formula.notation import pretty

_MOST_COLUMNS = 20  # A guess at what fits the panel.
_CELLS = {True: "1", False: "0", None: "·"}


def _actions(*pairs: tuple[str, str]) -> str:
    """Each a text, and the action of the menus that it stands for."""
    return " · ".join(html.link(links.RunAction(name), text) for text, name in pairs)


def _variable(name: str) -> str:
    return html.link(links.ToName(name), pretty(name))


def evidence_html(findings: Findings, *, searching: bool) -> str:
    """The conflict or the Skolem functions."""
    if findings.conflict:
        return _conflict(findings.conflict)
    functions = findings.functions
    if functions and functions.listed:
        rows = [(f"{_variable(each.existential)} =", _function(n, each)) for n, each in enumerate(functions.listed)]
        hidden = functions.total - len(rows)
        more = html.paragraph(f"{hidden:,} more are in the exported certificate.", "muted") if hidden > 0 else ""
        values = _actions(("Try them in the graph", "Show Values"))
        return html.paragraph(f"<b>Skolem functions.</b> {values}") + html.table(rows) + more
    if functions:
        return html.paragraph("There is no existential, so no function is needed.", "muted")
    missing = (
        "The Skolem functions are not at hand."
        if findings.verdict
        else "There is no short table of conflicting assignments."
    )
    return html.paragraph("Looking at the evidence…" if searching else missing, "muted")


def _function(index: int, function: Function) -> str:
    graph = f" {html.link(links.OpenFunction(index), 'graph')}" if function.text and function.inputs else ""
    return escape(wording.function_text(function)) + graph


def _conflict(table: ConflictTable) -> str:
    seen = {name for link in table.links for name in link.sees}
    order = sorted(range(len(table.columns)), key=lambda column: table.columns[column] not in seen)[:_MOST_COLUMNS]

    def cell(column: int, content: str) -> str:
        style = "formula" if table.columns[column] in seen else ""
        return f'<td align="center" class="{style}">{content}</td>'

    lines = ["<td></td>" + "".join(cell(column, _variable(table.columns[column])) for column in order)]
    for index, row in enumerate(table.rows):
        title = html.link(links.ShowConflictRow(index), f"Row {index + 1}")
        lines.append(f'<td class="label">{title}</td>' + "".join(cell(column, _CELLS[row[column]]) for column in order))
    hidden_columns, hidden_rows = len(table.columns) - len(order), table.row_count - len(table.rows)
    notes = ["Click a row to see its values in the graph."]
    if seen:
        notes.append("Shaded: what the existentials see.")
    if any(None in row for row in table.rows):
        notes.append("· is any value.")
    if hidden_columns > 0:
        notes.append(f"{hidden_columns:,} more universals matter.")
    if hidden_rows > 0:
        notes.append(f"There are {hidden_rows:,} more rows.")
    notes += wording.table_notes(table)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    sentence, remarks = html.paragraph(escape(table.sentence)), html.paragraph(escape(" ".join(notes)), "muted")
    return f'{sentence}<table cellspacing="0" cellpadding="3">{body}</table>{remarks}'


def advice_html(findings: Findings, *, searching: bool) -> str:
    """The core and the missing dependencies, or the unneeded ones."""
    parts = []

    def add(finding: object, text: str, sought: str, actions: str) -> None:
        waiting = finding is None and searching
        parts.append(
            html.paragraph(f"Looking for {sought}…", "muted")
            if waiting
            else html.paragraph(f"{escape(text)} {actions}")
        )

    if findings.verdict:
        unneeded = findings.unneeded
        drop = _actions(("Try without them", "Try Other Dependencies")) if unneeded and unneeded.pairs else ""
        add(unneeded, wording.unneeded_text(unneeded), "unneeded dependencies", drop)
    else:
        core, missing = findings.core, findings.missing
        attempt = _actions(("Try it", "Try Other Dependencies")) if missing and missing.pairs else ""
        add(missing, wording.missing_text(missing), "missing dependencies", attempt)
        uses = _actions(("Mark it", "Mark Core"), ("Open it", "Open Core"), ("Export…", "Export Core"))
        add(core, wording.core_text(core), "a core", uses if core and core.out_of > 1 else "")
    if findings.reason:
        parts.append(html.paragraph(escape(f"{findings.reason.capitalize()}."), "bad"))
    return "".join(parts)


def explain_more_html(*, first_time: bool) -> str:
    return html.paragraph(
        _actions(("Explain this verdict" if first_time else "Search for longer", "Explain for Longer"))
    )
