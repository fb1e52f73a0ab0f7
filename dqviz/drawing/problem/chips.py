"""Names as small labels that can be clicked, folded where there are many."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dqviz.drawing.canvas.blocks import FONT, Block, rows_of
from dqviz.drawing.canvas.picture import Box, Spot, Text, elided, text_width
from dqviz.drawing.links import Link
from dqviz.drawing.problem.marks import ToggleWhole
from dqviz.formula.notation import shortened

# In points.
HEIGHT = 17
GAP = 3
_PAD = 5

# Guesses at what reads well.
_LONGEST_NAME = 22  # Characters.
_LONGEST_DISTINCT_NAME = 80  # Where shortening would make two names look alike.
_SHORTEST_RUN = 3
_MOST_IN_TOOLTIP = 60

_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})(\]?)")


class Chip(NamedTuple):
    text: str
    colour: str = "ink"  # "forall", "exists" and "blame" have a tint.
    mark: str = ""  # The colour of a highlight.
    link: Link | None = None
    tooltip: str = ""
    size: int = 1  # How many names it stands for.


def folded(chips: Sequence[Chip], most: int) -> list[Chip]:
    """No more than `most`. Runs become "a[0…7]", and then those without a mark give way."""
    if len(chips) <= most:
        return list(chips)
    joined = [chip for run in _runs(chips) for chip in _joined(run)]
    if len(joined) <= most:
        return joined
    kept = set(sorted(range(len(joined)), key=lambda index: not joined[index].mark)[: most - 1])
    hidden = [chip for index, chip in enumerate(joined) if index not in kept]
    mark = next((chip.mark for chip in hidden if chip.mark), "")
    count = sum(chip.size for chip in hidden)
    more = Chip(f"… {count:,} more", "muted", mark, ToggleWhole(), _listing(hidden), count)
    return [*(joined[index] for index in sorted(kept)), more]


def _runs(chips: Sequence[Chip]) -> Iterator[list[Chip]]:
    """Neighbours that count upward and look alike."""
    run: list[Chip] = []
    expected = None
    for chip in chips:
        if run and (chip.text, chip.mark) != expected:
            yield run
            run = []
        run.append(chip)
        match = _NUMBERED.fullmatch(chip.text)
        expected = (f"{match[1]}{int(match[2]) + 1:0{len(match[2])}}{match[3]}", chip.mark) if match else None
    yield run


def _joined(run: list[Chip]) -> list[Chip]:
    first, last = _NUMBERED.fullmatch(run[0].text), _NUMBERED.fullmatch(run[-1].text)
    if len(run) < _SHORTEST_RUN or not first or not last:
        return run
    text = f"{first[1]}{first[2]}…{last[2]}{last[3]}"
    return [run[0]._replace(text=text, link=ToggleWhole(), tooltip=_listing(run), size=len(run))]


def _listing(chips: Sequence[Chip]) -> str:
    return shortened((chip.text for chip in chips), len(chips), _MOST_IN_TOOLTIP) + ". Click to show all."


def flow(chips: Sequence[Chip], width: float) -> Block:
    """In as many rows as they need."""
    short = [chip.text if chip.colour == "muted" else elided(chip.text, _LONGEST_NAME) for chip in chips]
    if len(set(short)) < len({chip.text for chip in chips}):
        short = [elided(chip.text, _LONGEST_DISTINCT_NAME) for chip in chips]
    drawn = [_chip(chip, text) for chip, text in zip(chips, short, strict=True)]
    block = Block()
    for number, row in enumerate(rows_of(drawn, width, GAP)):
        x = 0.0
        for part in row:
            block.place(part, x, number * (HEIGHT + GAP))
            x += part.width + GAP
    return block


def marked(place: tuple[float, float, float, float], radius: float, fill: str, mark: str) -> Box:
    """The marks differ in more than colour: one is heavy, one is shaded, and one is dashed."""
    if mark == "changed":
        return Box(*place, radius, "changed tint", mark)
    return Box(*place, radius, fill, mark, 2.2, dashed=mark == "blame")


def _chip(chip: Chip, text: str) -> Block:
    block = Block(text_width(text, FONT) + 2 * _PAD, HEIGHT)
    place = (block.width / 2, HEIGHT / 2, block.width, HEIGHT)
    fill = {"ink": "surface", "muted": ""}.get(chip.colour, f"{chip.colour} tint")
    if chip.mark:
        block.shapes.append(marked(place, 4, fill, chip.mark))
        block.marks.append((block.width / 2, HEIGHT / 2))
    elif fill:
        block.shapes.append(Box(*place, 4, fill, "line" if chip.colour == "ink" else chip.colour, 0.5))
    block.shapes.append(Text(block.width / 2, HEIGHT / 2, text, FONT, chip.colour))
    block.spots.append(Spot(*place, chip.link, chip.tooltip or chip.text))
    return block
