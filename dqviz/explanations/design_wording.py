"""Why a design cannot be completed, in its own terms."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Literal

from dqviz.explanations.findings import Blame, ConflictTable, Findings, Link, Named, Need, Needs, Repair
from dqviz.explanations.report import Block, Mention, Paragraph, Text, joined, listed, say, text_of, variable
from dqviz.explanations.table_wording import MOST_NAMED, in_a_sentence, is_readable, row_name, rows_shown, values_in
from dqviz.formula.names import label_of

# Guesses at what one sentence can hold.
_MOST_PINS_NAMED = 6
_MOST_NEEDS_NAMED = 6


def design_blocks(findings: Findings, *, searching: bool, whole: bool) -> list[Block]:
    blame, needs, most = findings.blame, findings.needs, None if whole else MOST_NAMED
    if needs and needs.pairs is None:
        return _hopeless(findings, needs, whole=whole)
    blocks = [_headline(blame, most), *_conflict(blame, whole=whole)]
    if needs and needs.pairs:
        blocks.append(_enough(needs.pairs, minimal=needs.minimal, whole=whole))
    if not (needs and needs.minimal):
        blocks += _pending(findings, searching=searching)
    return blocks


def _hopeless(findings: Findings, needs: Needs, *, whole: bool) -> list[Block]:
    """An input that no filling gets right matters more than what the boxes cannot see, so it comes first."""
    blame, most = findings.blame, None if whole else MOST_NAMED
    first = needs.hopeless if needs.hopeless and len(needs.hopeless.outputs) <= MOST_NAMED else blame
    blocks = [_headline(first, most, with_doubt=first is blame), *_conflict(first, whole=whole)]
    if first and not first.boxes:
        blocks.append(say("mend", "So the fault is in the fixed logic, or in the specification."))
    else:
        blocks.append(
            say("mend", "No signal would help a box: the fault is in the fixed logic, or in the specification.")
        )
    if needs.repair:
        blocks += _repair(needs.repair, is_input_shown=first is needs.hopeless)
    second = blame if first is needs.hopeless else needs.hopeless
    if first and second and len(second.outputs) != len(first.outputs) and (whole or not needs.repair):
        condition = "with what the boxes see now" if second is blame else "even on a single input"
        cause = "The same change mends that." if needs.repair else "That may be the same fault, or a second one."
        blocks.append(say("conflict", "Also, ", _outputs(second, most), f" {_cannot(second)} {condition}. {cause}"))
        blocks += _conflict(second, whole=True) if whole else []
    return blocks


def _repair(repair: Repair, *, is_input_shown: bool) -> list[Block]:
    gate = _named("signal", repair.gate)
    lines: list[Text] = [(f"It is now {repair.now}.",)] if repair.now else []
    if repair.wanted:
        lines.append((f"Make it {repair.wanted}.",))
    elif repair.value is not None and is_input_shown:
        lines.append((f"It needs another function of its operands, which is {int(repair.value)} on the input above.",))
    else:
        lines.append(("It needs another function of its operands.",))
    placed = [_named("signal", operand) for operand in repair.operands if operand.place]
    if placed and (repair.now or repair.wanted):
        lines.append(text_of("In the file: ", listed(placed, None), "."))
    return [
        say("mend", "It is enough to change one gate, ", gate, ":"),
        *(say("mend", line, is_note=True) for line in lines),
        say("mend", "The whole design can then be completed, with the signals that the boxes have now."),
    ]


def _named(kind: Literal["box", "output", "signal"], part: Named) -> Text:
    words = label_of(part.name)
    return text_of(Mention(kind, part.name, words), f" ({part.place})" if part.place else "")


def _box(name: str) -> Mention:
    return Mention("box", name, name)


def _outputs(blame: Blame, most: int | None) -> Text:
    names = listed([_named("output", output) for output in blame.outputs], most)
    if all(re.fullmatch("out [0-9]+", output.name) for output in blame.outputs):
        return names  # They say what they are.
    return text_of("output " if len(blame.outputs) == 1 else "outputs ", names)


def _cannot(blame: Blame) -> str:
    return {1: "cannot be right", 2: "cannot both be right"}.get(len(blame.outputs), "cannot all be right")


def _headline(blame: Blame | None, most: int | None, *, with_doubt: bool = True) -> Paragraph:
    if blame is None:
        return say("verdict", "The design cannot be completed.")
    them = "it" if len(blame.outputs) == 1 else "them"
    if not blame.boxes:
        reach = text_of(f" No box reaches {them}.")
    elif len(blame.boxes) == 1:
        reach = text_of(" Only ", _box(blame.boxes[0].name), f" reaches {them}.")
    else:
        boxes = listed([_box(box.name) for box in blame.boxes], most)
        reach = text_of(" It is" if them == "it" else " They are", " reached by ", boxes, ".")
    doubt = " Fewer outputs may be to blame." if with_doubt and not blame.minimal else ""
    claim = text_of(_outputs(blame, most), f" {_cannot(blame)}.")
    return say("verdict", "The design cannot be completed: ", claim, reach, doubt)


def _conflict(blame: Blame | None, *, whole: bool) -> list[Block]:
    table = blame.table if blame else None
    if blame is None or table is None:
        return []
    if table.row_count == 1:
        return _one_input(blame, table, whole=whole)
    if sentence := in_a_sentence(table):
        return [say("conflict", sentence)]
    if not is_readable(table) and not whole:
        boxes = listed(
            [_box(name) for name in dict.fromkeys(n for link in table.links for n in link.boxes)], MOST_NAMED
        )
        start = f"It takes {table.row_count} inputs to show this. Some of them look the same to "
        return [say("conflict", start, boxes, ", and no answers serve them all.")]
    rows = rows_shown(table, whole=whole)
    return [say("conflict", _dilemma(table, whole=whole), ":"), *rows, *_seen(table), *_other_inputs(blame)]


def _seen(table: ConflictTable) -> list[Block]:
    """The values of what the box sees, where the table does not have them already."""
    link = table.links[0]
    if len(link.boxes) != 1 or not 0 < len(link.seen) <= _MOST_PINS_NAMED:
        return []
    values = [
        text_of(variable(name), f" = {int(value)}")
        for name, value in zip(link.sees, link.seen, strict=True)
        if value is not None and name not in table.columns
    ]
    if not values:
        return []
    return [say("conflict", "So ", _box(link.boxes[0]), " sees ", listed(values, None), " in both.", is_note=True)]


def _other_inputs(blame: Blame) -> list[Block]:
    return [say("conflict", "The other inputs do not matter.", is_note=True)] if blame.has_other_inputs else []


def _one_input(blame: Blame, table: ConflictTable, *, whole: bool) -> list[Block]:
    if table.links:
        twins = listed(
            [_box(name) for name in dict.fromkeys(n for link in table.links for n in link.boxes)], MOST_NAMED
        )
        fault = text_of(twins, " see the same values, yet must answer differently, though they are one module")
    elif len(blame.outputs) > 1:
        fault = ("one of them differs from the specification",)
    elif blame.wanted is None:
        fault = ("it differs from the specification",)
    else:
        fault = (f"it is {int(not blame.wanted)} where the specification has {int(blame.wanted)}",)
    if blame.boxes and not table.links:
        fault += (", whatever the box answers" if len(blame.boxes) == 1 else ", whatever the boxes answer",)
    if not table.columns:
        return [say("conflict", "On ", Mention("row", "0", "every input"), " ", fault, ".")]
    values = values_in(table, 0, range(len(table.columns)), whole=whole)
    sentence = say("conflict", "On ", Mention("row", "0", "this input"), " ", fault, ":")
    return [sentence, say("conflict", values, is_note=True), *_other_inputs(blame)]


def _dilemma(table: ConflictTable, *, whole: bool) -> Text:
    """Were the tied answers allowed to differ there would be no conflict, so some must."""
    ties = list({(link.boxes, link.rows): link for link in table.links}.values())
    first = ties[0]
    if len(ties) == 1 and len(first.boxes) == 1:
        sees = text_of("sees the same values" if first.sees else "sees nothing")
        if 0 < len(first.sees) <= _MOST_PINS_NAMED:
            sees = text_of("sees the same ", listed([variable(name) for name in first.sees], None))
        return text_of("For these two inputs ", _box(first.boxes[0]), " ", sees, ", yet must answer differently")
    if len(ties) == 1:
        return text_of(_uses(first), " see the same values, yet must answer differently, though they are one module")
    if table.row_count == 2 and all(len(tie.boxes) == 1 for tie in ties):
        boxes = listed([_box(tie.boxes[0]) for tie in ties], None if whole else MOST_NAMED)
        return text_of("For these two inputs ", boxes, " each see the same values, yet one must answer differently")
    shown = ties if whole else ties[:MOST_NAMED]
    alike = text_of(joined(map(_uses, shown), "; "), "; and more" if len(shown) < len(ties) else "")
    return text_of(
        "No answers serve all these inputs, since a box answers the same where it sees the same (", alike, ")"
    )


def _uses(link: Link) -> Text:
    if len(link.boxes) == 1:
        return text_of(_box(link.boxes[0]), " in ", listed([row_name(row) for row in link.rows], None))
    uses = [text_of(_box(box), " in ", row_name(row)) for box, row in zip(link.boxes, link.rows, strict=True)]
    return joined(uses, " and ")


def _giving(pairs: Sequence[Need], *, whole: bool) -> Text:
    are_roles = any(" " in label_of(need.signal.name) for need in pairs)  # "The signal in 3" would mislead.
    gifts = []
    for box, group in groupby(sorted(pairs, key=lambda need: need.box), key=lambda need: need.box):
        signals = [_named("signal", need.signal) for need in group]
        noun = " also see " if are_roles else " the signal " if len(signals) == 1 else " the signals "
        gifts.append(text_of(_named("box", box), noun, listed(signals, None if whole else MOST_NAMED)))
    return text_of("let " if are_roles else "give ", joined(gifts, ", and "))


def _enough(pairs: Sequence[Need], *, minimal: bool, whole: bool) -> Paragraph:
    quality = "" if len(pairs) == 1 else " None can be left out." if minimal else " Fewer may do."
    if whole or len(pairs) <= _MOST_NEEDS_NAMED:
        return say("mend", "It is enough to ", _giving(pairs, whole=whole), ".", quality)
    boxes = listed([_box(name) for name in dict.fromkeys(need.box.name for need in pairs)], MOST_NAMED)
    return say("mend", f"More signals would mend it: {len(pairs):,} are enough, for ", boxes, ".", quality)


def _pending(findings: Findings, *, searching: bool) -> list[Block]:
    guess = findings.guess.pairs if findings.guess else ()
    if guess and not (findings.needs and len(findings.needs.pairs or ()) <= len(guess)):
        check = "That is being checked…" if searching else "Time ran out before that was checked."
        return [say("mend", "It may be enough to ", _giving(guess, whole=False), f". {check}")]
    if findings.needs:
        return []
    if searching:
        return [say("mend", "Looking for signals that would mend it…", is_note=True)]
    return [say("mend", "Whether more signals would mend it was not found out in time.")]
