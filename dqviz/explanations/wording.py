"""An explanation in words, and as JSON."""

from dqviz.explanations.design_wording import design_blocks
from dqviz.explanations.findings import Findings
from dqviz.explanations.formula_wording import core_paragraph, formula_blocks
from dqviz.explanations.function_wording import true_blocks
from dqviz.explanations.report import Block, Diff, Report, lines_of, say
from dqviz.play.wording import play_lines

MOST_LINES = 15  # Of the answer.
_MOST_FUNCTIONS = 10
_MOST_DIFF_LINES = 200  # In the window.


def as_json(findings: Findings) -> dict[str, object]:
    """A key is left out if time ran out before there was anything for it."""
    data: dict[str, object] = {"verdict": findings.verdict, "minimal": findings.minimal}
    if findings.core:
        data["core"] = findings.core.positions
    if findings.missing:
        data["missing"] = findings.missing.pairs
    if findings.unneeded:
        data["unneeded"] = findings.unneeded.pairs
    if findings.blame:
        data["outputs"] = tuple(output.name for output in findings.blame.outputs)
    if findings.needs:
        pairs = findings.needs.pairs
        data["needs"] = pairs and tuple((box.name, signal.name) for box, signal in pairs)
    if findings.play:
        data["play"] = findings.play.as_json()
    return data


def in_words(findings: Findings, *, whole: bool = False) -> str:
    """The answer, or with `whole` all of the explanation."""
    answer, rest = report(findings, searching=False, with_whole_diff=True)
    lines = lines_of(answer)
    if whole and rest:
        lines += ["", *lines_of(rest)]
    return "".join(f"{line}\n" for line in lines)


def report(findings: Findings, *, searching: bool, with_whole_diff: bool = False) -> Report:
    """The rest has in full whatever the answer had to cut short."""
    if findings.verdict is None:
        return Report((say("verdict", f"The truth value is unknown: {findings.reason}."),))
    ending = _mend_note(findings)
    if findings.reason:
        ending.append(say("failure", f"{findings.reason.capitalize()}."))
    room = MOST_LINES - len(lines_of(ending))
    answer = _blocks(findings, room, searching=searching)
    for topic in ("core", "conflict"):  # Only names that are very long make this needed.
        if len(lines_of(answer)) > room:
            answer = [block for block in answer if block.topic != topic]
    everything = _blocks(findings, None, searching=searching)
    cut_short = {block.topic for block in everything if block not in answer}
    rest = [block for block in everything if block.topic in cut_short]
    if findings.core and findings.core.out_of > 1 and findings.kind and findings.kind.is_formula:
        rest.append(core_paragraph(findings.core))
    if findings.mend and findings.mend.diff:
        rest.append(Diff("mend", findings.mend.diff if with_whole_diff else _beginning(findings.mend.diff)))
    return Report((*answer, *ending), tuple(rest))


def _blocks(findings: Findings, room: int | None, *, searching: bool) -> list[Block]:
    """In so many lines, or in full."""
    if findings.verdict:
        most = None if room is None else _MOST_FUNCTIONS
        blocks = true_blocks(findings, most, searching=searching)
        while room and most and most > 1 and len(lines_of(blocks)) > room:
            most -= 1
            blocks = true_blocks(findings, most, searching=searching)
        return blocks
    match findings.kind and findings.kind.name:
        case "circuit":
            return design_blocks(findings, searching=searching, whole=room is None)
        case "game":
            return _game_blocks(findings, room, searching=searching)
        case "other":
            return formula_blocks(findings, room, searching=searching)
    return [say("verdict", "The formula is false.")]


def _game_blocks(findings: Findings, room: int | None, *, searching: bool) -> list[Block]:
    headline = say("verdict", "The controller loses the game.")
    if findings.play is None:
        absent = "Looking for the quickest way to the error…" if searching else "No play was found in time."
        return [headline, say("play", findings.no_play.reason if findings.no_play else absent)]
    advice = say("mend", "The controller already sees every input and latch, so only a change to the game can help.")
    return [headline, *(say("play", line) for line in play_lines(findings.play, room and room - 2)), advice]


def _mend_note(findings: Findings) -> list[Block]:
    mend = findings.mend
    if mend and mend.obstacle:
        return [say("mend", f"There is no diff for this file: {mend.obstacle}.", is_note=True)]
    return []


def _beginning(diff: str) -> str:
    lines = diff.splitlines(keepends=True)
    hidden = len(lines) - _MOST_DIFF_LINES
    return "".join(lines[:_MOST_DIFF_LINES]) + (f"… {hidden:,} more lines\n" if hidden > 0 else "")
