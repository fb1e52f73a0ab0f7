"""A play as a timing diagram: a row for each signal, a column for each step."""

from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from dqviz.drawing.canvas.picture import Box, Picture, Point, Polygon, Spot, Stroke, Text, elided, text_width
from dqviz.drawing.links import Link, ToVariable
from dqviz.formula.bits import has, including, mask_of, union
from dqviz.formula.types import Variable
from dqviz.play.causes import causes
from dqviz.play.match import Position
from dqviz.play.plays import Bus

# Guesses at what a window of 1280×720 shows at a readable size.
_MOST_STEPS = 24
_MOST_ROWS = {"input": 10, "control": 10, "state": 6}
_MOST_CELLS = 50_000  # Of a whole picture. Beyond that it shows the last steps.
_LONGEST_LABEL = 30  # Characters.
_WIDEST_DECIMAL = 10  # Bits. Wider buses are hexadecimal.

# In points.
_MARGIN = 14
_ROW, _HEADING = 20, 22
_SWING = 6  # From the middle of a row to a level.
_SLANT = 3  # Of a bus's corners.
_NARROWEST, _WIDEST = 26, 56  # A column.
_WAVES = 560  # Few columns widen to fill this.
_LABEL_SIZE, _NOTE_SIZE, _STATUS_SIZE = 11.5, 10, 13

_HEADINGS = {"input": "Environment", "control": "Controller", "state": "Latches"}
_COLOURS = {"input": "forall", "control": "exists", "state": "ink"}
_TINTS = {"forall": "forall tint", "exists": "exists tint", "ink": "panel", "blame": "blame tint"}


@dataclass(frozen=True)
class ToggleMove(Link):
    """A signal of the user's next move."""

    variable: Variable


@dataclass(frozen=True)
class RewindTo(Link):
    steps: int  # That are kept.


@dataclass(frozen=True)
class ShowSteps(Link):
    first: int  # From 0.


@dataclass(frozen=True)
class ToggleSignals(Link):
    """Show or fold the signals that matter less."""


@dataclass(frozen=True)
class TimingView:
    first: int | None = None  # The first step shown, from 0. None follows the end of the play.
    unfolded: bool = False  # All signals.
    whole: bool = False  # All signals and all steps.
    whole_flag: str = ""  # For a file, where links are dead: what to pass to see it all.


class _Group(NamedTuple):
    role: str
    rows: list[Bus]
    others: int  # Signals that can be folded away.


def draw_timing(position: Position, view: TimingView | None = None, selected: Variable = 0) -> Picture:
    return _Artist(position, view or TimingView(), selected).draw()


class _Artist:
    def __init__(self, position: Position, view: TimingView, selected: Variable) -> None:
        self._position, self._play, self._selected = position, position.play, selected
        self._unfolded = view.unfolded or view.whole
        self._whole_flag = view.whole_flag
        self._own_role = "input" if position.side == "environment" else "control"
        self._steps = [*self._play.steps] if position.upcoming is None else [*self._play.steps, position.upcoming]
        most = max(_MOST_CELLS // (len(self._play.signals) + 1), _MOST_STEPS) if view.whole else _MOST_STEPS
        last_page = max(len(self._steps) - most, 0)
        first = last_page if view.first is None else min(max(view.first, 0), last_page)
        self._shown = range(first, min(first + most, len(self._steps)))
        self._played = range(first, min(self._shown.stop, len(self._play.steps)))
        self._groups = [group for group in map(self._group, _HEADINGS) if group.rows or group.others]
        buses = [bus for group in self._groups for bus in group.rows]
        labels = [text_width(elided(bus.label, _LONGEST_LABEL), _LABEL_SIZE) for bus in buses]
        self._left = 2 * _MARGIN + max([130, *labels]) + 8
        longest = max([f"{self._shown.stop}", *(_number(bus, bus.value(bus.variables)) for bus in buses)], key=len)
        filling = min(max(_WAVES / len(self._shown), _NARROWEST), _WIDEST)
        self._column = max(filling, text_width(longest, _NOTE_SIZE) + 2 * _SLANT + 4)
        self._right = self._x(self._shown.stop)
        self._picture = Picture()

    def draw(self) -> Picture:
        picture, status = self._picture, self._position.status
        self._draw_pager(44)
        top = 56.0 if len(self._shown) < len(self._steps) else 38.0
        self._draw_ruler(top + _ROW / 2)
        y = top + _ROW
        for group in self._groups:
            y = self._draw_group(group, y)
        self._draw_error(y + 6 + _ROW / 2)
        y += 6 + _ROW
        picture.shapes[:0] = self._background(top, y)
        picture.shapes.append(Text(_MARGIN, 20, status, _STATUS_SIZE, "ink", "start", bold=True))
        picture.shapes.append(Text(_MARGIN, y + 16, self._hint(), _NOTE_SIZE, "muted", "start"))
        texts = max(1.15 * text_width(status, _STATUS_SIZE), text_width(self._hint(), _NOTE_SIZE))  # Bold is wider.
        picture.width, picture.height = max(self._right, _MARGIN + texts) + _MARGIN, y + 32
        return picture

    def _x(self, step: int) -> float:
        """Where its column starts."""
        return self._left + (step - self._shown.start) * self._column

    def _group(self, role: str) -> _Group:
        """The signals that matter, or without an error those that change. Causes lead, and copies come last."""
        play, buses = self._play, self._play.buses(role)
        changing = union(before ^ after for before, after in pairwise(self._steps))
        mattering = union(play.matters)
        is_set_by_user = role == self._own_role and not play.failed
        leading = causes(play) if play.failed and role == "state" else []
        buses = leading + sorted((bus for bus in buses if bus not in leading), key=lambda bus: bus.is_copy)

        def weight(bus: Bus) -> tuple[bool, bool, bool, bool, int]:
            variables = bus.variables
            last = max((n for n in self._played if play.matters[n] & variables), default=-1) if play.failed else 0
            if bus in leading:
                return has(variables, self._selected), True, True, True, -leading.index(bus)
            return (
                has(variables, self._selected),
                False,
                not bus.is_copy,
                last >= 0 and bool(variables & changing),
                last,
            )

        if is_set_by_user:  # These are not chosen by what happens, so that they stay under the pointer.
            first = set(buses[: 2 * _MOST_ROWS[role]])
        else:
            wanted = [bus for bus in buses if not play.failed or bus.variables & including(mattering, self._selected)]
            first = set(sorted(wanted, key=weight, reverse=True)[: _MOST_ROWS[role]])
        if len(buses) == len(first) + 1:  # The link to one row would take its room.
            first = set(buses)
        others = [bus for bus in buses if bus not in first]
        rows = [bus for bus in buses if bus in first] + (others if self._unfolded else [])
        if is_set_by_user:
            rows = [bit for bus in rows for bit in bus.split()]
        return _Group(role, rows, sum(len(bus.bits) for bus in others))

    def _hint(self) -> str:
        if self._play.failed:
            return (
                "Thick lines alone lead to the error. Thin grey ones were played too, but the error does not need them."
            )
        return f"You play the {self._position.side}. The boxes in the last column are your next move."

    def _background(self, top: float, bottom: float) -> list[Box | Stroke]:
        shapes: list[Box | Stroke] = []
        if self._shown.stop == len(self._steps):
            tint = "blame tint" if self._play.failed else "panel"
            shapes.append(Box(self._right - self._column / 2, (top + bottom) / 2, self._column, bottom - top, 4, tint))
        for step in range(self._shown.start, self._shown.stop + 1):
            shapes.append(Stroke(((self._x(step), top + _ROW), (self._x(step), bottom)), "grid", 0.7))
        return shapes

    def _draw_pager(self, y: float) -> None:
        shown, total = self._shown, len(self._steps)
        if len(shown) == total:
            return
        summary = f"Steps {shown.start + 1:,} to {shown.stop:,} of {total:,}"
        self._draw_note(_MARGIN, y, summary)
        if self._whole_flag:
            if not self._unfolded:
                self._draw_note(self._left + 40, y, f"{self._whole_flag} shows earlier steps")
            return
        earlier = {"« first": 0, "‹ earlier": max(shown.start - len(shown), 0)} if shown.start else {}
        later = {"later ›": shown.stop, "last »": total} if shown.stop < total else {}
        for place, text in enumerate(("« first", "‹ earlier", "later ›", "last »")):
            first, x = (earlier | later).get(text), self._left + 40 + 64 * place
            if first is not None:
                self._draw_link(x, y, text, ShowSteps(first))

    def _draw_note(self, x: float, y: float, text: str) -> None:
        self._picture.shapes.append(Text(x, y, text, _NOTE_SIZE, "muted", "start"))

    def _draw_link(self, x: float, y: float, text: str, link: Link) -> None:
        width = text_width(text, _NOTE_SIZE)
        self._picture.shapes.append(Text(x, y, text, _NOTE_SIZE, "selected", "start"))
        self._picture.spots.append(Spot(x + width / 2, y, width + 8, _ROW - 4, link))

    def _draw_ruler(self, y: float) -> None:
        self._picture.shapes.append(Text(self._left - 10, y, "step", _NOTE_SIZE, "muted", "end"))
        for step in self._shown:
            x, is_last = self._x(step) + self._column / 2, step == len(self._steps) - 1
            self._picture.shapes.append(
                Text(x, y, f"{step + 1}", _NOTE_SIZE, "ink" if is_last else "muted", bold=is_last)
            )
            if step in self._played:
                tooltip = f"Double-click to play on from step {step + 1:,}"
                self._picture.spots.append(Spot(x, y, self._column, _ROW, None, tooltip, RewindTo(step)))

    def _draw_group(self, group: _Group, top: float) -> float:
        """Returns where it ends."""
        colour, y = _COLOURS[group.role], top + _HEADING
        self._picture.shapes.append(Text(_MARGIN, y - 9, _HEADINGS[group.role], _NOTE_SIZE, colour, "start", bold=True))
        for bus in group.rows:
            self._draw_row(bus, group.role, y + _ROW / 2)
            y += _ROW
        if group.others and not (self._whole_flag and self._unfolded):
            count = f"{group.others:,} more" if group.rows else f"{group.others:,} that do not matter"
            if self._whole_flag:
                self._draw_note(_MARGIN + 8, y + 8, f"{group.others:,} more: see {self._whole_flag}")
            else:
                self._draw_link(_MARGIN + 8, y + 8, "▴ fewer" if self._unfolded else f"▸ {count}", ToggleSignals())
            y += _ROW - 4
        return y

    def _draw_row(self, bus: Bus, role: str, y: float) -> None:
        picture, variables, lowest = self._picture, bus.variables, bus.bits[0]
        middle, width = (_MARGIN + self._left) / 2 - 2, self._left - _MARGIN - 4
        if has(variables, self._selected):
            picture.shapes.append(Box(middle, y, width, _ROW - 2, 4, "surface", "selected", 1.6))
            picture.marks.append((middle, y))
        picture.shapes.append(Text(_MARGIN + 8, y, elided(bus.label, _LONGEST_LABEL), _LABEL_SIZE, "ink", "start"))
        tooltip = bus.label if len(bus.bits) > 1 or lowest.name.endswith(bus.label) else f"{bus.label} ({lowest.name})"
        picture.spots.append(
            Spot(middle, y, width, _ROW, ToVariable(lowest.variable), tooltip, key=f"v{lowest.variable}")
        )
        # Before the controller has moved, its next controls are the user's to set, or unknown.
        is_own = role == self._own_role and not self._play.failed
        steps = self._played if is_own or role == "control" else self._shown
        values = {step: bus.value(self._steps[step]) for step in steps}
        strong = mask_of(step for step in steps if not self._play.failed or self._play.matters[step] & variables)
        if len(bus.bits) > 1:
            self._draw_bus(bus, values, strong, _COLOURS[role], y)
        else:
            self._draw_wave(values, strong, _COLOURS[role], y)
        if is_own and self._shown.stop == len(self._steps):
            self._draw_switch(bus, _COLOURS[role], y)

    def _runs(self, values: dict[int, int], strong: int) -> list[tuple[float, float, int, bool]]:
        """The stretches that are drawn alike: their left, right, value and strength."""
        runs = []
        for (value, is_strong), alike in groupby(values, key=lambda step: (values[step], has(strong, step))):
            steps = list(alike)
            runs.append((self._x(steps[0]), self._x(steps[-1] + 1), value, is_strong))
        return runs

    def _draw_wave(self, values: dict[int, int], strong: int, colour: str, y: float) -> None:
        outline: list[Point] = []
        fills, lines = [], []
        before: float | None = None  # The level of the run before, if that is strong.
        for left, right, value, is_strong in self._runs(values, strong):
            level = y - _SWING if value else y + _SWING
            outline += [(left, level), (right, level)]
            if is_strong:
                edge = [] if before is None else [(left, before)]
                lines.append(Stroke((*edge, (left, level), (right, level)), colour, 1.8))
                if value:
                    fills.append(Box((left + right) / 2, y, right - left, 2 * _SWING, 0, _TINTS[colour]))
            before = level if is_strong else None
        if outline:
            self._picture.shapes += [*fills, Stroke(tuple(outline), "line", 0.6), *lines]

    def _draw_bus(self, bus: Bus, values: dict[int, int], strong: int, colour: str, y: float) -> None:
        for left, right, value, is_strong in self._runs(values, strong):
            upper = [(left + _SLANT, y - _SWING - 1), (right - _SLANT, y - _SWING - 1)]
            lower = [(right - _SLANT, y + _SWING + 1), (left + _SLANT, y + _SWING + 1)]
            corners = ((left, y), *upper, (right, y), *lower, (left, y))
            self._picture.shapes += [
                Polygon(corners, _TINTS[colour] if is_strong else "background"),
                Stroke(corners, colour, 1.3) if is_strong else Stroke(corners, "line", 0.6),
                Text((left + right) / 2, y, _number(bus, value), _NOTE_SIZE, "ink" if is_strong else "muted"),
            ]

    def _draw_switch(self, bus: Bus, colour: str, y: float) -> None:
        x, variable, value = self._right - self._column / 2, bus.bits[0].variable, bus.value(self._steps[-1])
        self._picture.shapes += [
            Box(x, y, min(self._column - 6, 30), _ROW - 4, 4, colour if value else "surface", colour, 1.1),
            Text(x, y, f"{value}", _NOTE_SIZE, "background" if value else colour, bold=True),
        ]
        tooltip = f"Set {bus.label} to {1 - value}"
        self._picture.spots.append(Spot(x, y, self._column, _ROW, ToggleMove(variable), tooltip, key=f"m{variable}"))

    def _draw_error(self, y: float) -> None:
        self._picture.shapes.append(Text(_MARGIN, y, "Error", _LABEL_SIZE, "blame", "start", bold=True))
        values = {step: int(self._play.failed and step == len(self._steps) - 1) for step in self._played}
        self._draw_wave(values, mask_of(values), "blame", y)


def _number(bus: Bus, value: int) -> str:
    return f"{value}" if len(bus.bits) <= _WIDEST_DECIMAL else elided(f"{value:#x}", 10)
