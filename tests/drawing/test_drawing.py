"""Views stay small and mark what they hide, and no layout lets nodes overlap."""

from itertools import combinations

import pytest
from helpers import RUNNING_EXAMPLE, document_of, example

from dqviz.drawing.canvas.picture import Text
from dqviz.drawing.gates import layouts
from dqviz.drawing.gates.diagram import build_diagram
from dqviz.drawing.gates.layout import dot_layout, layered_layout, skeleton_of
from dqviz.drawing.gates.view import View
from dqviz.drawing.illustrator import Illustrator
from dqviz.drawing.prefix_picture import draw_prefix
from dqviz.drawing.short_names import ShortNames

WIDE = "forall " + " ".join(f"x{i}" for i in range(500)) + ": " + " & ".join(f"(x{i} | y)" for i in range(500))


@pytest.fixture
def service():
    service = layouts.Layouts()
    yield service
    service.close()


@pytest.mark.parametrize("method", [dot_layout, layered_layout])
def test_nodes_do_not_overlap(method):
    document = document_of(example("Adder, 32").source().text())
    document.go_to("localize")
    skeleton = skeleton_of(build_diagram(document.trace.graph, View(), {}))
    assert 50 < len(skeleton.sizes) < 450
    for ((ax, ay), (aw, ah)), ((bx, by), (bw, bh)) in combinations(
        zip(method(skeleton).centres, skeleton.sizes, strict=True), 2
    ):
        assert abs(ax - bx) >= (aw + bw) / 2 or abs(ay - by) >= (ah + bh) / 2


def test_a_wide_gate_pages_its_children_and_sums_up_its_quantifiers():
    graph = document_of(WIDE).trace.graph
    top = graph.edges[0].gate
    first, second = (build_diagram(graph, View(pages={top: page}), {}).nodes.values() for page in (0, 1))
    assert {"500 universals", "+492", "x₀"} <= {node.text for node in first}
    assert {"x₈", "x₀"} & {node.text for node in second} == {"x₈"}


def test_focusing_on_a_variable_shows_only_its_paths():
    graph = document_of(WIDE).trace.graph
    nodes = build_diagram(graph, View(variable=graph.names.index("x321")), {}).nodes.values()
    assert [node.text for node in nodes if node.variable] == ["x₃₂₁"]


def test_a_moving_quantifier_moves_nothing_else(service):
    document = document_of(RUNNING_EXAMPLE.read_text())
    document.go_to("localize")
    illustrator = Illustrator(document, service)
    before, after = (
        {s.key: s[:2] for s in illustrator.step_page(n, View()).picture.spots if s.key[0] != "q"} for n in (4, 5)
    )
    assert before == after


def test_layout_falls_back_when_dot_is_too_slow(service, monkeypatch):
    monkeypatch.setattr(layouts, "_MOST_SECONDS", 1e-9)  # 0 would be no limit.
    skeleton = skeleton_of(build_diagram(document_of(WIDE).trace.graph, View(), {}))
    assert service.layout(skeleton) == layered_layout(skeleton)
    assert service.layout(skeleton) is service.layout(skeleton)


@pytest.mark.parametrize(("sets", "heading"), [("y(a) z(a, b)", "this is a QBF"), ("y(a) z(b)", "Incomparable")])
def test_the_prefix_picture_tells_a_qbf(sets, heading):
    picture = draw_prefix(document_of(f"forall a b exists {sets}: a | b | y | z").trace.graph)
    assert any(isinstance(shape, Text) and heading in shape.text for shape in picture.shapes)


def test_shortened_names_stay_distinct():
    names = [f"top.core.alu.adder.stage{n}.carry_in_reg" for n in (0, 1, 10)]
    names += [f"{'a' * 30}{n}{'b' * 30}" for n in range(2)] + ["a_long_name_that_is_like_no_other", "x1"]
    short = [ShortNames(names).of(n) for n in range(len(names))]
    assert len(set(short)) == len(names)
    assert short[0] == "…stage0.carry_in_reg"
    assert short[-2:] == ["a_long_name_th…like_no_other", "x₁"]
