"""What the boxes, the controls or the existentials of a true formula compute, and what they do not need."""

import re
from collections import defaultdict

from dqviz.explanations.findings import Findings, Function, Kind
from dqviz.explanations.report import Block, Mention, Table, Text, listed, say, text_of, variable
from dqviz.explanations.table_wording import MOST_NAMED
from dqviz.formula.names import label_of
from dqviz.formula.notation import counted

_HEADLINES = {
    "circuit": ("The design can be completed.", "The boxes can compute"),
    "game": ("The controller wins the game.", "The controls can be"),
    "other": ("The formula is true.", "Its existentials can be"),
}


def _function_text(function: Function) -> str:
    if function.formula:
        return function.formula
    if function.table:
        return f"the table {function.table} over {', '.join(variable(name).text for name in function.inputs)}"
    return f"a circuit of {counted(function.gates, 'gate')} over {counted(len(function.inputs), 'signal')}"


def true_blocks(findings: Findings, most: int | None, *, searching: bool) -> list[Block]:
    """With the `most` first functions, or with all."""
    kind, functions = findings.kind or Kind("other"), findings.functions
    headline, lead = _HEADLINES[kind.name]
    blocks: list[Block] = [say("verdict", headline)]
    if functions is None:
        waiting = "Looking at the evidence…" if searching else "The functions were not found in time."
        return [*blocks, say("functions", waiting, is_note=True)]
    # What defines a CNF's gates is in the file, so they are listed only if there is nothing else.
    count = functions.own or functions.total
    numbered = list(enumerate(functions.listed[:count]))
    if kind.name != "other":
        numbered.sort(key=lambda pair: _in_natural_order(pair[1].existential))
    if most is not None:
        count -= len(kind.helpers)
        numbered = [(index, each) for index, each in numbered if each.existential not in kind.helpers][:most]
    if not numbered:
        return [*blocks, say("functions", "There is nothing to choose.", is_note=True)]
    unneeded = defaultdict[str, list[str]](list)
    for y, x in findings.unneeded.own if findings.unneeded else ():
        unneeded[y].append(x)
    rows = tuple(_row(index, each, unneeded[each.existential], whole=most is None) for index, each in numbered)
    blocks += [say("functions", f"{lead}:"), Table("functions", (), rows)]
    if count > len(rows):
        blocks.append(say("functions", f"and {count - len(rows):,} more", is_note=True))
    if kind.has_universals and functions.own:
        blocks.append(say("mend", _summary(findings, kind, searching=searching)))
    return blocks


def _in_natural_order(name: str) -> str:
    return re.sub("[0-9]+", lambda number: number[0].zfill(9), label_of(name))


def _row(index: int, function: Function, unneeded: list[str], *, whole: bool) -> tuple[Text, Text]:
    """A function may be older than the last dependency that was found unneeded, and must not seem to contradict it."""
    spared = [variable(name) for name in unneeded if name not in function.inputs]
    text = _function_text(function)
    body = Mention("function", str(index), text) if function.text and function.inputs else text
    note = text_of("; it does not need ", listed(spared, None if whole else MOST_NAMED - 1, "or")) if spared else ""
    return (variable(function.existential),), text_of("= ", body, note)


def _summary(findings: Findings, kind: Kind, *, searching: bool) -> str:
    unneeded, noun = findings.unneeded, "dependency" if kind.name == "other" else "input"
    plural = "dependencies" if kind.name == "other" else "inputs"
    count = sum(y not in kind.helpers for y, _ in unneeded.own) if unneeded else 0
    found = f"{counted(count, noun, plural)} can be dropped{' together' if count > 1 else ''}"
    if unneeded and unneeded.own_minimal:
        return f"{found}, and no further one." if count else f"Every {noun} is needed."
    if searching:
        return f"{found}. Looking for more…" if count else f"Looking for unneeded {plural}…"
    return f"{found}, and perhaps more." if count else f"No unneeded {noun} was found in time."
