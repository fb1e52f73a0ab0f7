"""Charts as pictures, so that they are shown, clicked and exported like graphs, with or without a display."""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import NamedTuple

from dqviz.drawing.canvas.picture import Box, Picture, Point, Polygon, Shape, Spot, Stroke, Text, elided, text_width
from dqviz.drawing.links import Link

# In points.
_FONT = 11
_LEFT_WITH_TITLE, _LEFT_WITHOUT_TITLE = 58.0, 44.0  # The margins around the plot.
_BOTTOM_WITH_TITLE, _BOTTOM_WITHOUT_TITLE = 38, 22
_RIGHT = 14
_X_TICK_ROOM, _Y_TICK_ROOM = 80, 34  # The least distance between two ticks.
_LEGEND_INDENT = 14.0
_LEGEND_LINE = 15
_POINT_SPOT = 9  # The side of the square in which a point can be clicked.

_HALF_BAR = 0.32  # In units of the x axis.
_LONGEST_SERIES_NAME = 40  # Characters.
_SERIES_COLOURS = 6  # As many as a palette has.
_ROUNDING = 1e-9  # Keeps a tick that falls on the very end of an axis.
_MARKERS = ("circle", "triangle", "square", "diamond")
_CORNERS = {  # In units of a marker's size.
    "triangle": ((0, -1.3), (1.2, 1), (-1.2, 1)),
    "diamond": ((0, -1.4), (1.2, 0), (0, 1.4), (-1.2, 0)),
}


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    logarithmic: bool = False
    whole: bool = False  # Only whole numbers are ticks.

    def fraction(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return log10(value / self.low) / log10(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self, most: int) -> list[float]:
        if self.logarithmic:
            powers = range(ceil(log10(self.low) - _ROUNDING), floor(log10(self.high) + _ROUNDING) + 1)
            stride = len(powers) // (most + 1) + 1
            return [10.0**power for power in powers[::stride]]
        rough = (self.high - self.low) / most
        if self.whole:
            rough = max(rough, 1)
        magnitude = 10.0 ** floor(log10(rough))
        step = next(factor * magnitude for factor in (1, 2, 5, 10) if factor * magnitude >= rough)
        return [n * step for n in range(ceil(self.low / step), floor(self.high / step + _ROUNDING) + 1)]


def number_text(value: float) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:.3g}{suffix}"
    return f"{value:.3g}"


def series_colour(series: int) -> str:
    return f"series {series % _SERIES_COLOURS}"


def marker(series: int, x: float, y: float, size: float = 3.2) -> Shape:
    """A shape of its own for each series, since colour alone must not tell them apart."""
    colour = series_colour(series)
    form = _MARKERS[series % len(_MARKERS)]
    if form in _CORNERS:
        return Polygon(tuple((x + dx * size, y + dy * size) for dx, dy in _CORNERS[form]), colour)
    return Box(x, y, 2 * size, 2 * size, size if form == "circle" else 0, colour)


class Chart:
    def __init__(
        self, width: float, height: float, x: Axis, y: Axis, legend: Sequence[str] = (), *, x_ticks: bool = True
    ) -> None:
        self.picture = Picture(width, height)
        self._x, self._y = x, y
        self._left = _LEFT_WITH_TITLE if y.title else _LEFT_WITHOUT_TITLE
        self._right = width - _RIGHT
        self._top = self._draw_legend(legend)
        self._bottom = height - (_BOTTOM_WITH_TITLE if x.title else _BOTTOM_WITHOUT_TITLE)
        shapes, middle = self.picture.shapes, (self._top + self._bottom) / 2
        for tick in y.ticks(max(2, int(self._bottom - self._top) // _Y_TICK_ROOM)):
            _, level = self.at(x.low, tick)
            shapes.append(Stroke(((self._left, level), (self._right, level)), "grid", 1))
            shapes.append(Text(self._left - 6, level, number_text(tick), _FONT - 1, "muted", "end"))
        ticks_across = x.ticks(max(2, int(width) // _X_TICK_ROOM)) if x_ticks else []
        for tick in ticks_across:
            place, _ = self.at(tick, y.low)
            shapes.append(Stroke(((place, self._top), (place, self._bottom)), "grid", 1))
            self.label_below(tick, number_text(tick))
        shapes.append(
            Stroke(((self._left, self._top), (self._left, self._bottom), (self._right, self._bottom)), "line", 1)
        )
        shapes.append(Text((self._left + self._right) / 2, height - 10, x.title, _FONT))
        shapes.append(Text(11, middle, y.title, _FONT, upright=True))

    def _draw_legend(self, names: Sequence[str]) -> float:
        x, y = _LEGEND_INDENT, 11.0
        for series, name in enumerate(elided(name, _LONGEST_SERIES_NAME) for name in names):
            if series and x + text_width(name, _FONT) > self._right:
                x, y = _LEGEND_INDENT, y + _LEGEND_LINE
            self.picture.shapes += [marker(series, x, y), Text(x + 9, y, name, _FONT, anchor="start")]
            x += text_width(name, _FONT) + 22
        return y + _LEGEND_LINE if names else 12

    def at(self, x: float, y: float) -> Point:
        return (
            self._left + self._x.fraction(x) * (self._right - self._left),
            self._bottom - self._y.fraction(y) * (self._bottom - self._top),
        )

    def label_below(self, x: float, text: str) -> None:
        place, _ = self.at(x, self._y.low)
        self.picture.shapes.append(Text(place, self._bottom + 11, text, _FONT - 1, "muted"))

    def line(self, points: Sequence[Point], colour: str, *, dashed: bool = False) -> None:
        if len(points) > 1:
            self.picture.shapes.append(Stroke(tuple(self.at(*point) for point in points), colour, 1.5, dashed=dashed))

    def point(self, series: int, x: float, y: float, link: Link | None = None, tooltip: str = "") -> None:
        self.picture.shapes.append(marker(series, *self.at(x, y)))
        if link:
            self.picture.spots.append(Spot(*self.at(x, y), _POINT_SPOT, _POINT_SPOT, link, tooltip))

    def bar(self, x: float, value: float, text: str) -> None:
        left, bottom = self.at(x - _HALF_BAR, self._y.low)
        right, top = self.at(x + _HALF_BAR, value)
        middle = (left + right) / 2
        bar = Box(middle, (top + bottom) / 2, right - left, max(bottom - top, 1), 0, series_colour(0))
        self.picture.shapes += [bar, Text(middle, top - 8, text, _FONT - 1)]
