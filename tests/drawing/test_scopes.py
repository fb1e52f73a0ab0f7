"""The tree of scopes fits one screen, names every existential, and leaves no part of the formula out."""

import random
import re
from itertools import combinations, pairwise

import pytest
from helpers import document_of, example, run_dqviz

from dqviz.drawing import links
from dqviz.drawing.canvas.palette import DARK, LIGHT
from dqviz.drawing.canvas.picture import Text
from dqviz.drawing.gates.diagram import build_diagram
from dqviz.drawing.gates.groups import group_of, groups_of
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.view import View
from dqviz.drawing.scopes.first_look import draw_first_look
from dqviz.drawing.scopes.page import draw_scopes
from dqviz.drawing.scopes.tree import Chain, ScopeTrees, foldings
from dqviz.formats.source import Source
from dqviz.formula.graph import ROOT
from dqviz.formula.notation import subformula
from dqviz.options import Options
from dqviz.pipeline.document import Document

FLAT = "forall a b exists y(a) z(b): " + " & ".join(["(y | a)", "(z | b)", "(y | z)"] * 6)


def localized(document):
    document.go_to("localize")
    return document.trace.graph


def check_one_screen(graph):
    picture, _ = draw_scopes(graph, View(scopes=True), Highlights())
    assert picture.width <= 1000 and picture.height <= 500
    quantifiers = [spot for spot in picture.spots if isinstance(spot.link, links.ToQuantifier)]
    assert {v for _, v in graph.binders if not graph.is_universal(v)} <= {spot.link.variable for spot in quantifiers}
    for a, b in combinations(quantifiers, 2):
        assert abs(a.x - b.x) >= (a.width + b.width) / 2 or abs(a.y - b.y) >= (a.height + b.height) / 2


def test_a_localized_adder_fits_one_screen():
    check_one_screen(localized(document_of(example("Adder, 32").source().text())))


def test_a_real_instance_fits_one_screen(shared):
    path = shared / "corpus/pec-scholl/c432_C432.blif_0.20_0.50_2_1_henkin.dqdimacs.gz"
    check_one_screen(localized(Document(Source.load(str(path)), Options())))


def test_every_folding_has_each_child_of_a_station_once():
    graph = localized(document_of(example("Adder, 8").source().text()))
    trees = ScopeTrees(graph, View(scopes=True))
    for folding in foldings(graph):
        chains, shown, children = [trees.build(folding, 10_000)], [], [ROOT]
        for chain in chains:
            for station in chain.stations:
                shown += station.edges
                if station.has_gate:
                    children += [
                        child for edge in station.edges for child in graph.gates[graph.edges[edge].gate].children
                    ]
                    chains += [branch for branch in station.branches if isinstance(branch, Chain)]
                    shown += [
                        c for branch in station.branches if not isinstance(branch, Chain) for c in branch.children
                    ]
        assert sorted(shown) == sorted(children)


def test_a_flat_cnf_is_grouped_by_existentials_in_both_views():
    graph = document_of(FLAT).trace.graph
    assert [group.title for group in groups_of(graph, graph.edges[ROOT].gate)] == ["6 clauses"] * 3
    picture, _ = draw_scopes(graph, View(scopes=True), Highlights())
    assert [shape.text for shape in picture.shapes if isinstance(shape, Text)].count("6 clauses") == 3
    graph = document_of(FLAT + " & (y | a)" * 30).trace.graph
    notes = [node.notes for node in build_diagram(graph, View(), {}).nodes.values() if node.notes]
    assert notes == [("48 children",), ("contains y",), ("contains z",), ("contains y, z",)]


def test_an_opened_group_counts_what_it_hides_and_a_narrow_gate_hides_nothing():
    for text, expected in (
        (FLAT + " & (y | a)" * 30, ["+28", "12 in other groups"]),
        ("(y | a) & (z | b) & (y | c)", []),
    ):
        graph = document_of(text).trace.graph
        gate = graph.edges[ROOT].gate
        nodes = build_diagram(graph, View(groups={gate: graph.gates[gate].children[0]}), {}).nodes.values()
        assert [node.text for node in nodes if node.kind == "more"] == expected


@pytest.mark.parametrize(
    ("extension", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b""), ("dot", b""), ("tex", b"")]
)
def test_render_gives_the_scopes_in_every_format(tmp_path, extension, start):
    (tmp_path / "flat.dqbf").write_text(FLAT)
    output = tmp_path / f"out.{extension}"
    assert run_dqviz("render", tmp_path / "flat.dqbf", "--view", "scopes", "-o", output).returncode == 0
    assert output.read_bytes().startswith(start)
    if not start:
        assert [len(re.findall(text, output.read_text())) for text in ("6 clauses", "18 children", "1 of 2 univ")] == [
            3,
            1,
            2,
        ]


def number_in(text):
    return int(re.search(r"\d+", text)[0])


def test_a_gate_counts_what_hangs_from_it_in_both_views():
    names = " ".join(f"a{i} b{i}" for i in range(20))
    equivalences = " & ".join(f"(a{i} | !b{i}) & (!a{i} | b{i})" for i in range(20))
    graph = document_of(f"forall {names} exists y(a0): {equivalences} & (y | a0) & (y | a1) & (y | a2)").trace.graph
    assert len(graph.gates[graph.edges[ROOT].gate].children) == 43
    for diagram in (draw_scopes(graph, View(scopes=True), Highlights())[1], build_diagram(graph, View(), {})):
        gate = diagram.nodes[diagram.arrows[0].target]
        below = [diagram.nodes[arrow.target].text for arrow in diagram.arrows if arrow.source == gate.key]
        assert gate.notes == ("23 operands",)
        assert below == ["20 equivalences", "3 clauses"]


def test_the_lines_of_a_mixed_box_add_up():
    graph = document_of("a & b & (a | c) & (b | c) & (a ^ d) & (c | d & e) & (e <-> f)").trace.graph
    group = group_of(graph, graph.gates[graph.edges[ROOT].gate].children)
    assert len(group.kinds) > 3
    assert sum(map(number_in, group.main_kinds(3))) == number_in(group.title) == 7


def texts_of(picture):
    return [shape for shape in picture.shapes if isinstance(shape, Text)]


def test_no_box_or_subformula_is_made_of_gate_numbers():
    graph = localized(document_of(example("Adder, 8").source().text()))
    texts = [text.text for text in texts_of(draw_scopes(graph, View(scopes=True), Highlights())[0])]
    texts += [subformula(graph, edge, depth=1) for edge in graph.edges]
    assert not [text for text in texts if re.search(r"\bg\d", text)]
    graph = document_of("(a & b | c) & (a & b | c & d)").trace.graph
    assert subformula(graph, ROOT, depth=1) == "[∨ over a, b, c] ∧ [∨ over 4 variables]"


def with_sets(count, size):
    universals = [f"x{n}" for n in range(count)]
    existentials = {f"y{n}_{k}": x for n, x in enumerate(universals) for k in range(size)}
    prefix = f"forall {' '.join(universals)} exists " + " ".join(f"{y}({x})" for y, x in existentials.items())
    return document_of(f"{prefix}: " + " | ".join([*universals, *existentials])).trace.graph


@pytest.mark.parametrize("palette", [LIGHT, DARK])
def test_each_named_set_has_a_colour_of_its_own(palette):
    picture, _ = draw_scopes(with_sets(12, 1), View(scopes=True), Highlights())
    assert len({palette[text.colour] for text in texts_of(picture) if re.fullmatch("D[₀-₉]+", text.text)}) == 12


def test_a_label_breaks_only_between_its_quantifiers():
    picture, _ = draw_scopes(with_sets(7, 3), View(scopes=True), Highlights())
    texts = texts_of(picture)
    quantifiers = [(text, after) for text, after in pairwise(texts) if text.text.startswith("∃")]
    assert [text.text for text, _ in quantifiers] == [f"∃y{n}_0 y{n}_1 y{n}_2" for n in range(7)]
    assert all(after.text.startswith("(D") and after.y == text.y for text, after in quantifiers)
    assert len({text.y for text, _ in quantifiers}) > 1


def test_the_first_look_counts_the_clauses_of_the_file():
    text = "p cnf 5 5\na 1 2 0\nd 3 1 0\ne 4 5 0\n3 0\n1 3 0\n2 -4 0\n1 2 3 4 0\n1 2 3 4 5 0\n"
    picture = draw_first_look(document_of(text).input.formula)
    shown = " | ".join(text.text for text in texts_of(picture))
    assert "2 universals | 3 existentials | 5 clauses" in shown
    assert "1 clause | 1 literal | 2 clauses | 2 literals | 2 clauses | 4–5 literals" in shown
    assert "D₁ | 1 of 2 universals, for 1 existential | D₂ | 2 of 2 universals, for 2 existentials" in shown
    assert not picture.spots


def test_what_is_remembered_from_step_to_step_changes_no_picture():
    document = document_of(example("Adder, 8").source().text())
    document.go_to("eliminate")
    trace, rng = document.trace, random.Random(0)
    for position in [*range(12), *(rng.randint(0, len(trace.steps)) for _ in range(12))]:
        trace.seek(position)
        fresh, remembered = (
            draw_scopes(g, View(scopes=True), Highlights()) for g in (trace.graph.snapshot(), trace.graph)
        )
        assert remembered == fresh
