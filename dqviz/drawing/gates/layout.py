"""Positions for a diagram: by Graphviz's dot, or by a cheap layering where that takes too long."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice
from math import dist
from statistics import fmean
from typing import NamedTuple

from dqviz.drawing.canvas.picture import Point
from dqviz.drawing.gates.diagram import LABEL_HEIGHT, TOP, Diagram

# In points.
MARGIN = 22
_NODE_GAP = 14
_RANK_GAP = 17
_LAYER = 78  # From one level of the cheap layering to the next.
_JOIN_REACH = 6  # How far a curve keeps its direction into a label's room.
_INCH = 72  # Graphviz's unit.


class Skeleton(NamedTuple):
    """All of a diagram that its layout depends on, and so the key of a cached layout."""

    sizes: tuple[tuple[float, float], ...]  # The first node is the top.
    arrows: tuple[tuple[int, int, float], ...]  # Source, target, and room for a label.


@dataclass
class Layout:
    width: float
    height: float
    centres: list[Point]
    curves: list[tuple[Point, ...]]  # For each arrow, a Bézier path from border to border.
    labels: list[Point | None]


def skeleton_of(diagram: Diagram) -> Skeleton:
    index = {key: number for number, key in enumerate(diagram.nodes)}
    # The top's label has nothing beside it, so its width must not move the rest.
    sizes = tuple((1 if node.key == TOP else node.width, node.height) for node in diagram.nodes.values())
    return Skeleton(sizes, tuple((index[arrow.source], index[arrow.target], arrow.room) for arrow in diagram.arrows))


def dot_layout(skeleton: Skeleton) -> Layout:
    import pygraphviz

    plain = pygraphviz.AGraph(string=_dot_source(skeleton)).draw(format="plain", prog="dot").decode()
    lines = [line.split() for line in plain.replace("\\\n", "").splitlines()]
    _, _, inches_wide, inches_high = lines[0]  # "graph", its scale, and its size.
    width, height = float(inches_wide) * _INCH, float(inches_high) * _INCH

    def point(x: str, y: str) -> Point:
        return float(x) * _INCH + MARGIN, height - float(y) * _INCH + MARGIN

    centre: dict[str, Point] = {}
    splines: defaultdict[tuple[str, str], list[tuple[Point, ...]]] = defaultdict(list)
    for statement, *words in lines:
        if statement == "node":
            name, x, y, *_ = words
            centre[name] = point(x, y)
        elif statement == "edge":
            tail, head, count, *rest = words
            numbers = rest[: 2 * int(count)]
            splines[tail, head].append(tuple(map(point, numbers[::2], numbers[1::2])))
    curves = []
    for number, (source, target, room) in enumerate(skeleton.arrows):
        if room:
            upper, lower = splines[f"n{source}", f"l{number}"].pop(), splines[f"l{number}", f"n{target}"].pop()
            curves.append(upper + _smooth_join(upper, lower) + lower)
        else:
            curves.append(splines[f"n{source}", f"n{target}"].pop())
    centres = [centre[f"n{number}"] for number in range(len(skeleton.sizes))]
    labels = [centre.get(f"l{number}") for number in range(len(skeleton.arrows))]
    return Layout(width + 2 * MARGIN, height + 2 * MARGIN, centres, curves, labels)


def _smooth_join(upper: tuple[Point, ...], lower: tuple[Point, ...]) -> tuple[Point, Point]:
    """Control points across a label's room, which shows while the label is absent."""

    def onward(before: Point, end: Point) -> Point:
        x, y = end
        before_x, before_y = before
        length = max(dist(before, end), 0.01)  # The two may coincide.
        return x + (x - before_x) * _JOIN_REACH / length, y + (y - before_y) * _JOIN_REACH / length

    return onward(upper[-2], upper[-1]), onward(lower[1], lower[0])


def _dot_source(skeleton: Skeleton) -> str:
    """Only numbers go in, so no name from a file can reach Graphviz."""

    def node(name: str, width: float, height: float, shape: str) -> str:
        return f"{name} [width={width / _INCH:.3f},height={height / _INCH:.3f},shape={shape}];"

    lines = [
        f"digraph {{ graph [ordering=out,nodesep={_NODE_GAP / _INCH:.3f},ranksep={_RANK_GAP / _INCH:.3f}];",
        "graph [nslimit=8,mclimit=0.5];",  # Fewer rounds of placing and of untangling, for speed. A guess.
        'node [fixedsize=true,label=""]; edge [dir=none];',
    ]
    lines += [node(f"n{number}", w, h, "circle" if w == h else "box") for number, (w, h) in enumerate(skeleton.sizes)]
    for number, (source, target, room) in enumerate(skeleton.arrows):
        if room:
            lines += [node(f"l{number}", room, LABEL_HEIGHT, "box"), f"n{source} -> l{number} -> n{target};"]
        else:
            lines.append(f"n{source} -> n{target} [minlen={2 if source else 1}];")
    return "\n".join(lines) + "}"


def layered_layout(skeleton: Skeleton) -> Layout:
    """One pass from the top: levels by longest path, and each node as near as it can be to its parents."""
    parents: list[list[int]] = [[] for _ in skeleton.sizes]
    children: list[list[int]] = [[] for _ in skeleton.sizes]
    spans = [width + _NODE_GAP for width, _ in skeleton.sizes]
    for source, target, room in skeleton.arrows:
        parents[target].append(source)
        children[source].append(target)
        spans[target] = max(spans[target], room + _NODE_GAP)
    waiting = list(map(len, parents))
    x, depth = [0.0] * len(spans), [0] * len(spans)
    level = [0]
    while level:
        following = []
        for node in level:
            for child in children[node]:
                waiting[child] -= 1
                if not waiting[child]:
                    following.append(child)
                    depth[child] = depth[node] + 1
                    x[child] = fmean(x[parent] for parent in parents[child])
        level = sorted(following, key=x.__getitem__)
        _spread(level, x, spans)
    left = min(place - span / 2 for place, span in zip(x, spans, strict=True))
    x = [place - left + MARGIN for place in x]
    centres: list[Point] = [(place, MARGIN + 16 + row * _LAYER) for place, row in zip(x, depth, strict=True)]
    heights = [height for _, height in skeleton.sizes]
    curves: list[tuple[Point, ...]] = []
    labels: list[Point | None] = []
    for source, target, room in skeleton.arrows:
        start_x, start_y = centres[source]
        end_x, end_y = centres[target]
        start_y += heights[source] / 2
        end_y -= heights[target] / 2
        curves.append(((start_x, start_y), (start_x, start_y + 14), (end_x, end_y - 40), (end_x, end_y)))
        labels.append((end_x, end_y - LABEL_HEIGHT) if room else None)
    width = max(place + span / 2 for place, span in zip(x, spans, strict=True)) + MARGIN
    return Layout(width, max(depth) * _LAYER + 2 * MARGIN + 40, centres, curves, labels)


class _Run(NamedTuple):
    """Nodes that touch."""

    left: float
    width: float
    nodes: int


def _spread(level: list[int], x: list[float], spans: list[float]) -> None:
    """Move the nodes of a level apart with the least squared movement, by merging runs that overlap."""
    runs: list[_Run] = []
    for node in level:
        left, width, count = x[node] - spans[node] / 2, spans[node], 1
        while runs and runs[-1].left + runs[-1].width > left:
            other_left, other_width, other_count = runs.pop()
            left = (other_left * other_count + (left - other_width) * count) / (other_count + count)
            width, count = width + other_width, count + other_count
        runs.append(_Run(left, width, count))
    nodes = iter(level)
    for left, _, count in runs:
        for node in islice(nodes, count):
            x[node], left = left + spans[node] / 2, left + spans[node]
