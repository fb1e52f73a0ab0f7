"""A picture as a LaTeX document with one tikzpicture, which needs only the package tikz."""

from dqviz.drawing.canvas.palette import Palette
from dqviz.drawing.canvas.picture import Box, Picture, Point, Polygon, Shape, Stroke, Text
from dqviz.formats.errors import ExportError
from dqviz.formats.latex import latex_text

_MOST_SHAPES = 5000  # Well within TeX's default memory.
_LARGEST_SIDE = 8000  # TeX's dimensions end at 16,383 points.
_USUAL_SCALE = 0.75  # Brings a picture's 13-point text close to a paper's.
_TEX_FONT_SIZE = 10  # Points, in the class `article`.


def write_tikz(picture: Picture, palette: Palette) -> str:
    if len(picture.shapes) > _MOST_SHAPES:
        raise ExportError("this picture is too large for TeX's memory: export a smaller view, or use PDF or SVG")
    scale = min(_USUAL_SCALE, _LARGEST_SIDE / max(picture.width, picture.height))
    units = "x=1pt, y=-1pt"
    if picture.printed_width:
        scale = picture.printed_width / picture.width
        # The text must not take the size of the paper's own.
        units += rf", node font=\fontsize{{{_TEX_FONT_SIZE}}}{{12}}\selectfont"
    writer = _Writer(scale)
    width, height = picture.width * scale, picture.height * scale
    lines = [
        r"\documentclass{article}",
        r"\usepackage{tikz}",
        r"\begin{document}",
        r"\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi % For LuaTeX.",
        rf"\pdfpagewidth={width + 1:.0f}pt \pdfpageheight={height + 1:.0f}pt \hoffset=-1in \voffset=-1in",
        r"\shipout\hbox{%",
        "% To use the picture in a paper, copy from here to the end of the tikzpicture.",
        rf"\begin{{tikzpicture}}[{units}, line cap=round, line join=round, inner sep=0pt]",
        *(rf"\definecolor{{{_colour(role)}}}{{HTML}}{{{value[1:].upper()}}}" for role, value in palette.items()),
        rf"\fill[{_colour('background')}] (0,0) rectangle ({width:.1f},{height:.1f});",
        *map(writer.command, picture.shapes),
        r"\end{tikzpicture}}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def _colour(role: str) -> str:
    return "dq" + role.replace(" ", "")


class _Writer:
    def __init__(self, scale: float) -> None:
        self._scale = scale

    def _at(self, point: Point) -> str:
        x, y = point
        return f"({x * self._scale:.1f},{y * self._scale:.1f})"

    def _pen(self, colour: str, weight: float, *, dashed: bool) -> str:
        pen = f"draw={_colour(colour)}, line width={weight * self._scale:.2f}pt"
        return f"{pen}, dashed" if dashed else pen

    def command(self, shape: Shape) -> str:
        match shape:
            case Box(x, y, width, height, radius, fill, stroke, weight, dashed):
                style = [f"fill={_colour(fill)}"] if fill else []
                if stroke:
                    style.append(self._pen(stroke, weight, dashed=dashed))
                if width == height == 2 * radius:
                    return rf"\path[{', '.join(style)}] {self._at((x, y))} circle ({radius * self._scale:.1f}pt);"
                corners = (
                    f"{self._at((x - width / 2, y - height / 2))} rectangle {self._at((x + width / 2, y + height / 2))}"
                )
                return rf"\path[{', '.join(style)}, rounded corners={radius * self._scale * 0.98:.1f}pt] {corners};"
            case Stroke(points, colour, weight, curved, dashed):
                at = list(map(self._at, points))
                segments = (f" .. controls {at[i]} and {at[i + 1]} .. {at[i + 2]}" for i in range(1, len(at) - 2, 3))
                path = at[0] + "".join(segments) if curved else " -- ".join(at)
                return rf"\path[{self._pen(colour, weight, dashed=dashed)}] {path};"
            case Polygon(points, fill):
                return rf"\fill[{_colour(fill)}] {' -- '.join(map(self._at, points))} -- cycle;"
            case Text(x, y, text, size, colour, anchor, bold, upright):
                side = {"start": "west", "middle": "center", "end": "east"}[anchor]
                style = [
                    f"text={_colour(colour)}",
                    f"anchor={side}",
                    f"scale={size * self._scale / _TEX_FONT_SIZE:.3f}",
                ]
                if bold:
                    style.append(r"font=\bfseries")
                if upright:
                    style.append("rotate=90")
                return rf"\node[{', '.join(style)}] at {self._at((x, y))} {{{latex_text(text.replace('–', '--'))}}};"
