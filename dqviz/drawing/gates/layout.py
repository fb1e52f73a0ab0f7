"""Positions for a diagram: by Graphviz's dot, or by a cheap layering where that takes too long."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice
from statistics import fmean
from typing import NamedTuple

from dqviz.drawing.canvas.picture import Point
from dqviz.drawing.gates.diagram import LABEL_HEIGHT, TOP, Diagram

MARGIN = 22
_NODE_GAP = 14
_RANK_GAP = 17
_LAYER = 78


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
    width, height = float(lines[0][2]) * 72, float(lines[0][3]) * 72

    def point(x: str, y: str) -> Point:
        return float(x) * 72 + MARGIN, height - float(y) * 72 + MARGIN

    centre = {words[1]: point(words[2], words[3]) for words in lines if words[0] == "node"}
    splines: defaultdict[tuple[str, str], list[tuple[Point, ...]]] = defaultdict(list)
    for words in lines:
        if words[0] == "edge":
            numbers = words[4 : 4 + 2 * int(words[3])]
            splines[words[1], words[2]].append(tuple(map(point, numbers[::2], numbers[1::2])))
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
        length = max(abs(complex(*end) - complex(*before)), 0.01)
        return end[0] + (end[0] - before[0]) * 6 / length, end[1] + (end[1] - before[1]) * 6 / length

    return onward(upper[-2], upper[-1]), onward(lower[1], lower[0])


def _dot_source(skeleton: Skeleton) -> str:
    """Only numbers go in, so no name from a file can reach Graphviz."""

    def node(name: str, width: float, height: float, round_: bool) -> str:
        return f"{name} [width={width / 72:.3f},height={height / 72:.3f},shape={'circle' if round_ else 'box'}];"

    lines = [
        f"digraph {{ graph [ordering=out,nodesep={_NODE_GAP / 72:.3f},ranksep={_RANK_GAP / 72:.3f}];",
        "graph [nslimit=8,mclimit=0.5];",
        'node [fixedsize=true,label=""]; edge [dir=none];',
    ]
    lines += [node(f"n{number}", w, h, w == h) for number, (w, h) in enumerate(skeleton.sizes)]
    for number, (source, target, room) in enumerate(skeleton.arrows):
        if room:
            lines += [node(f"l{number}", room, LABEL_HEIGHT, False), f"n{source} -> l{number} -> n{target};"]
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
    curves: list[tuple[Point, ...]] = []
    labels: list[Point | None] = []
    for source, target, room in skeleton.arrows:
        start = (x[source], centres[source][1] + skeleton.sizes[source][1] / 2)
        end = (x[target], centres[target][1] - skeleton.sizes[target][1] / 2)
        curves.append((start, (start[0], start[1] + 14), (end[0], end[1] - 40), end))
        labels.append((end[0], end[1] - LABEL_HEIGHT) if room else None)
    width = max(place + span / 2 for place, span in zip(x, spans, strict=True)) + MARGIN
    return Layout(width, max(depth) * _LAYER + 2 * MARGIN + 40, centres, curves, labels)


def _spread(level: list[int], x: list[float], spans: list[float]) -> None:
    """Move the nodes of a level apart with the least squared movement, by merging runs that overlap."""
    runs: list[tuple[float, float, int]] = []  # Left end, width, and number of nodes.
    for node in level:
        left, width, count = x[node] - spans[node] / 2, spans[node], 1
        while runs and runs[-1][0] + runs[-1][1] > left:
            other_left, other_width, other_count = runs.pop()
            left = (other_left * other_count + (left - other_width) * count) / (other_count + count)
            width, count = width + other_width, count + other_count
        runs.append((left, width, count))
    nodes = iter(level)
    for left, _, count in runs:
        for node in islice(nodes, count):
            x[node], left = left + spans[node] / 2, left + spans[node]
