from itertools import combinations
from random import Random

import pytest
from helpers import FALSE_CNF
from recoverable import TWO_BOXES, random_design, random_game, recovered

from dqviz.cli.main import main
from dqviz.drawing.canvas.picture import Text
from dqviz.drawing.links import ToName
from dqviz.drawing.problem.marks import Marks, ToggleWhole
from dqviz.drawing.problem.outline import Outline
from dqviz.drawing.problem.picture import draw_design
from dqviz.export import formula_text
from dqviz.problems.encoding import encode


def drawn(design, *, whole=False, **marks):
    return draw_design(Outline(design), Marks(**marks), whole=whole).picture


def texts(picture):
    return {shape.text for shape in picture.shapes if isinstance(shape, Text)}


def test_the_diagram_says_what_each_box_sees_and_reaches():
    picture = drawn(recovered(TWO_BOXES).problem)
    assert {"box 1", "wire 1", "to box 2", "box 1.out 1", "to out 1", "Specification: 1 gate"} <= texts(picture)
    assert {ToName(str(variable)) for variable in range(1, 7)} <= {spot.link for spot in picture.spots}
    assert not picture.marks


def test_the_diagram_explains_wires_and_shared_gates_only_where_it_has_them():
    design = recovered(TWO_BOXES).problem
    text = "\n".join(texts(drawn(design)))
    assert "such as wire 1, is computed" in text and "and wiring" in text and "listed once" in text
    assert "share gates" not in text
    design.boxes.append(design.boxes[0])
    assert "share gates" in "\n".join(texts(drawn(design)))


def test_many_boxes_and_inputs_fold_but_keep_what_is_marked():
    design = random_design(Random(0), inputs=300, boxes=40)
    picture = drawn(design, selected=frozenset({"i150"}), needs=(("u39", "i7"),))
    assert picture.width < 1280
    assert picture.height < 900
    assert {"i0…149", "i150", "needs", "i7", "… 25 more boxes"} <= texts(picture)
    assert ToggleWhole() in {spot.link for spot in picture.spots}
    boxes = [spot for spot in drawn(design, whole=True).spots if spot.key]
    assert len(boxes) == 40
    assert all(abs(a.y - b.y) >= (a.height + b.height) / 2 for a, b in combinations(boxes, 2))


def test_a_selected_box_lights_the_outputs_that_it_reaches():
    design = recovered(TWO_BOXES).problem
    picture = drawn(design, selected=frozenset({"5"}))
    (output,) = (shape for shape in picture.shapes if isinstance(shape, Text) and shape.text == "out 1")
    assert any(abs(x - output.x) < 1 and abs(y - output.y) < 1 for x, y in picture.marks)


@pytest.mark.parametrize(
    ("text", "extension", "expected"),
    [
        (TWO_BOXES, "svg", "box 2"),
        (TWO_BOXES, "dot", '"box 0" -> "box 1"'),
        (TWO_BOXES, "tex", "box 2"),
        (formula_text(encode(random_game(Random(1))), "dqcir"), "svg", "error"),
    ],
    ids=["svg", "dot", "tex", "game"],
)
def test_render_draws_the_problem(tmp_path, text, extension, expected):
    source, output = tmp_path / "formula", tmp_path / f"problem.{extension}"
    source.write_text(text)
    assert main(["render", str(source), "--view", "problem", "-o", str(output)]) == 0
    assert expected in output.read_text()


def test_render_explains_a_false_design(tmp_path):
    source, specification, output = (tmp_path / name for name in ("design.blif", "spec.blif", "problem.svg"))
    head = ".model top\n.inputs a b\n.outputs y\n"
    source.write_text(f"{head}.subckt gap i=a o=y\n.end\n.model gap\n.inputs i\n.outputs o\n.blackbox\n.end\n")
    specification.write_text(f"{head}.names a b y\n11 1\n.end\n")
    command = ["render", str(source), "--spec", str(specification), "--view", "problem", "-o", str(output)]
    assert main([*command, "--explain", "--timeout", "60"]) == 0
    for words in ("cannot be completed", "the signal b", ">needs<", "to blame"):
        assert words in output.read_text()


@pytest.mark.parametrize("flags", [["--explain"], ["--view", "problem", "--timeout", "5"]])
def test_render_refuses_flags_that_would_do_nothing(tmp_path, capsys, flags):
    source = tmp_path / "formula"
    source.write_text(TWO_BOXES)
    assert main(["render", str(source), *flags, "-o", str(tmp_path / "problem.svg")]) == 2
    assert "--explain" in capsys.readouterr().err


def test_render_says_when_there_is_no_problem(tmp_path, capsys):
    source, output = tmp_path / "formula", tmp_path / "problem.svg"
    source.write_text(FALSE_CNF.replace("-2 3 0", "1 3 0"))
    assert main(["render", str(source), "--view", "problem", "-o", str(output)]) == 1
    assert "No circuit with black boxes" in capsys.readouterr().err
    assert not output.exists()
