"""A diagram in Graphviz's language, to be laid out and restyled elsewhere."""

from collections import defaultdict

from dqviz.drawing.canvas.palette import Palette
from dqviz.drawing.canvas.picture import FONT_FAMILY
from dqviz.drawing.gates.diagram import Diagram, Node, label_text


def _quoted(*lines: str) -> str:
    escaped = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'


def write_dot(diagram: Diagram, palette: Palette, caption: str, *, macrogates: bool) -> str:
    font = f'fontname="{FONT_FAMILY}", fontcolor="{palette["ink"]}"'
    lines = [
        "digraph formula {",
        f'  graph [ordering=out, bgcolor="{palette["background"]}", label={_quoted(caption)}, {font}];',
        f'  node [{font}, color="{palette["ink"]}", style=filled, fillcolor="{palette["surface"]}"];',
        "  node [width=0.35, height=0.3];",
        f'  edge [{font}, color="{palette["line"]}", arrowsize=0.7];',
    ]
    regions: defaultdict[int, list[Node]] = defaultdict(list)
    for node in diagram.nodes.values():
        label = _quoted(node.text, *(() if node.kind in ("gate", "inner") else node.notes))
        lines.append(f"  {_quoted(node.key)} [label={label}, {_style(node, palette)}];")
        if macrogates and (node.kind == "inner" or (node.kind in ("gate", "macrogate") and node.notes)):
            regions[node.gate].append(node)
    for gate, nodes in regions.items():
        tint = palette["and" if nodes[0].is_and else "or"]
        keys = "; ".join(_quoted(node.key) for node in nodes)
        lines.append(
            f'  subgraph cluster_{gate} {{ label=""; style="rounded,filled"; color="{tint}"; margin=4; {keys} }}'
        )
    for arrow in diagram.arrows:
        label = label_text(arrow.label) or arrow.role
        style = []
        if label:
            style.append(f"label={_quoted(' ' + label)}")
        if arrow.negated:
            style.append("arrowhead=normaldot")
        lines.append(f"  {_quoted(arrow.source)} -> {_quoted(arrow.target)} [{', '.join(style)}];")
    return "\n".join(lines) + "\n}\n"


def _style(node: Node, palette: Palette) -> str:
    return {
        "top": 'shape=plaintext, style=""',
        "universal": f'shape=box, color="{palette["forall"]}", fillcolor="{palette["forall tint"]}"',
        "existential": 'shape=box, style="rounded,filled", '
        f'color="{palette["exists"]}", fillcolor="{palette["exists tint"]}"',
        "collapsed": f'shape=box3d, fillcolor="{palette["and" if node.is_and else "or"]}"',
        "more": 'shape=box, style="rounded,dashed"',
        "constant": "shape=box",
        "box": "shape=box",
        "macrogate": 'shape=box, style="rounded,filled"',
    }.get(node.kind, "shape=circle, fixedsize=true, width=0.42")
