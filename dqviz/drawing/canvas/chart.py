"""Charts as pictures, so that they are shown, clicked and exported like graphs, with or without a display."""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import NamedTuple

from dqviz.drawing.canvas.picture import Box, Picture, Point, Polygon, Shape, Spot, Stroke, Text, elided, text_width
from dqviz.drawing.links import Link

_FONT = 11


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
            powers = range(ceil(log10(self.low) - 1e-9), floor(log10(self.high) + 1e-9) + 1)
            return [10.0**power for power in powers][:: len(powers) // (most + 1) + 1]
        rough = max((self.high - self.low) / most, self.whole)
        step = next(s for s in (m * 10.0 ** floor(log10(rough)) for m in (1, 2, 5, 10)) if s >= rough)
        return [n * step for n in range(ceil(self.low / step), floor(self.high / step + 1e-9) + 1)]


def number_text(value: float) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:.3g}{suffix}"
    return f"{value:.3g}"


def series_colour(series: int) -> str:
    return f"series {series % 6}"


def marker(series: int, x: float, y: float, size: float = 3.2) -> Shape:
    """A shape of its own for each series, since colour alone must not tell them apart."""
    colour = series_colour(series)
    if series % 4 in (0, 2):
        return Box(x, y, 2 * size, 2 * size, 0 if series % 4 else size, colour)
    corners = ((0, -1.3), (1.2, 1), (-1.2, 1)) if series % 4 == 1 else ((0, -1.4), (1.2, 0), (0, 1.4), (-1.2, 0))
    return Polygon(tuple((x + dx * size, y + dy * size) for dx, dy in corners), colour)


class Chart:
    def __init__(
        self, width: float, height: float, x: Axis, y: Axis, legend: Sequence[str] = (), x_ticks: bool = True
    ) -> None:
        self.picture = Picture(width, height)
        self._x, self._y = x, y
        self._left, self._right = 58.0 if y.title else 44.0, width - 14
        self._top, self._bottom = self._draw_legend(legend), height - (38 if x.title else 22)
        shapes, middle = self.picture.shapes, (self._top + self._bottom) / 2
        for tick in y.ticks(max(2, int(self._bottom - self._top) // 34)):
            level = self.at(x.low, tick)[1]
            shapes.append(Stroke(((self._left, level), (self._right, level)), "grid", 1))
            shapes.append(Text(self._left - 6, level, number_text(tick), _FONT - 1, "muted", "end"))
        for tick in x.ticks(max(2, int(width) // 80)) if x_ticks else ():
            place = self.at(tick, y.low)[0]
            shapes.append(Stroke(((place, self._top), (place, self._bottom)), "grid", 1))
            self.label_below(tick, number_text(tick))
        shapes.append(
            Stroke(((self._left, self._top), (self._left, self._bottom), (self._right, self._bottom)), "line", 1)
        )
        shapes.append(Text((self._left + self._right) / 2, height - 10, x.title, _FONT))
        shapes.append(Text(11, middle, y.title, _FONT, upright=True))

    def _draw_legend(self, names: Sequence[str]) -> float:
        x, y = 14.0, 11.0
        for series, name in enumerate(elided(name, 40) for name in names):
            if series and x + text_width(name, _FONT) > self._right:
                x, y = 14.0, y + 15
            self.picture.shapes += [marker(series, x, y), Text(x + 9, y, name, _FONT, anchor="start")]
            x += text_width(name, _FONT) + 22
        return y + 15 if names else 12

    def at(self, x: float, y: float) -> Point:
        return (
            self._left + self._x.fraction(x) * (self._right - self._left),
            self._bottom - self._y.fraction(y) * (self._bottom - self._top),
        )

    def label_below(self, x: float, text: str) -> None:
        self.picture.shapes.append(Text(self.at(x, self._y.low)[0], self._bottom + 11, text, _FONT - 1, "muted"))

    def line(self, points: Sequence[Point], colour: str, dashed: bool = False) -> None:
        if len(points) > 1:
            self.picture.shapes.append(Stroke(tuple(self.at(*point) for point in points), colour, 1.5, dashed=dashed))

    def point(self, series: int, x: float, y: float, link: Link | None = None, tooltip: str = "") -> None:
        self.picture.shapes.append(marker(series, *self.at(x, y)))
        if link:
            self.picture.spots.append(Spot(*self.at(x, y), 9, 9, link, tooltip))

    def bar(self, x: float, value: float, text: str) -> None:
        (left, bottom), (right, top) = self.at(x - 0.32, self._y.low), self.at(x + 0.32, value)
        box = ((left + right) / 2, (top + bottom) / 2, right - left, max(bottom - top, 1))
        self.picture.shapes += [Box(*box, 0, series_colour(0)), Text(box[0], top - 8, text, _FONT - 1)]
