"""A picture as SVG with real text."""

import re
from html import escape

from dqviz.drawing.canvas.palette import Palette
from dqviz.drawing.canvas.picture import FONT_FAMILY, Box, Picture, Point, Polygon, Shape, Stroke, Text
from dqviz.formula.notation import SUBSCRIPTS

# As shares of the font's size.
_BASELINE = 0.35  # Below the middle of a line.
_SUBSCRIPT_SIZE = 0.65

_SUBSCRIPT_RUN = re.compile(f"([{SUBSCRIPTS}]+)([^{SUBSCRIPTS}]*)")
_FROM_SUBSCRIPT = str.maketrans(SUBSCRIPTS, "0123456789")
_NOT_XML = re.compile("[^\t\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def write_svg(picture: Picture, palette: Palette) -> str:
    width, height = f"{picture.width:.0f}", f"{picture.height:.0f}"
    size = f'width="{width}" height="{height}"'
    if picture.printed_width:
        width, height = f"{picture.width:.2f}", f"{picture.height:.2f}"
        printed_height = picture.height * picture.printed_width / picture.width
        size = f'width="{picture.printed_width:.2f}pt" height="{printed_height:.2f}pt"'
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" '
        f'font-family="{FONT_FAMILY}, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">',
        f'<rect width="{width}" height="{height}" fill="{palette["background"]}"/>',
    ]
    return "\n".join([*lines, *(_element(shape, palette) for shape in picture.shapes), "</svg>\n"])


def _points(points: tuple[Point, ...]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _pen(colour: str, weight: float, *, dashed: bool) -> str:
    dashes = f' stroke-dasharray="{3 * weight:.1f} {2.5 * weight:.1f}"' if dashed else ""
    return f' stroke="{colour}" stroke-width="{weight}"{dashes}'


def _element(shape: Shape, palette: Palette) -> str:
    match shape:
        case Box(x, y, width, height, radius, fill, stroke, weight, dashed):
            pen = _pen(palette[stroke], weight, dashed=dashed) if stroke else ""
            place = f'x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" width="{width:.1f}" height="{height:.1f}"'
            return f'<rect {place} rx="{radius}" fill="{palette.get(fill, "none")}"{pen}/>'
        case Stroke(points, colour, weight, curved, dashed):
            path = f"M{_points(points[:1])} {'C' if curved else 'L'}{_points(points[1:])}"
            return f'<path d="{path}" fill="none"{_pen(palette[colour], weight, dashed=dashed)}/>'
        case Polygon(points, fill):
            return f'<polygon points="{_points(points)}" fill="{palette[fill]}"/>'
        case Text(x, y, text, size, colour, anchor, bold, upright):
            style = ' font-weight="bold"' if bold else ""
            if upright:
                style += f' transform="rotate(-90 {x:.1f} {y:.1f})"'
            place = f'x="{x:.1f}" y="{y + _BASELINE * size:.1f}" font-size="{size}" text-anchor="{anchor}"'
            return f'<text {place} fill="{palette[colour]}"{style}>{_markup(text, size)}</text>'


def _markup(text: str, size: float) -> str:
    """Subscripts become lowered digits, so that a search for x1 finds x₁ in any font."""

    def lowered(match: re.Match[str]) -> str:
        subscript, following = match.groups()
        drop, digits = size / 6, subscript.translate(_FROM_SUBSCRIPT)
        markup = f'<tspan dy="{drop:.1f}" font-size="{_SUBSCRIPT_SIZE * size:.1f}">{digits}</tspan>'
        if following:
            markup += f'<tspan dy="{-drop:.1f}">{following}</tspan>'
        return markup

    return _SUBSCRIPT_RUN.sub(lowered, escape(_NOT_XML.sub("?", text), quote=False))
