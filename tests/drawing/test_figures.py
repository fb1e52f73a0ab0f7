"""A figure has the chosen width, and no text below the chosen size, or the error says what to fold."""

import re
import struct
from contextlib import closing
from xml.etree import ElementTree

import pytest
from helpers import RUNNING_EXAMPLE, document_of, example

from dqviz.cli.main import main
from dqviz.drawing.canvas.palette import LIGHT
from dqviz.drawing.canvas.picture import Text
from dqviz.drawing.figure import BORDER, FigureSize, cropped, parse_width
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.view import View
from dqviz.drawing.illustrator import Illustrator
from dqviz.drawing.output.files import picture_text
from dqviz.formats.errors import ExportError

COLUMN = FigureSize(240)
FOLDED = FigureSize(240, fold=True)


@pytest.fixture(scope="module")
def layouts():
    with closing(Layouts()) as layouts:
        yield layouts


def illustrator_of(text, layouts):
    document = document_of(text)
    document.go_to("localize")
    return Illustrator(document, layouts)


@pytest.fixture(scope="module")
def adder(layouts):
    return illustrator_of(example("Adder, 8").source().text(), layouts)


@pytest.fixture(scope="module")
def running(layouts):
    return illustrator_of(RUNNING_EXAMPLE.read_text(), layouts)


def texts_of(page):
    return [shape for shape in page.picture.shapes if isinstance(shape, Text)]


def check_size(page, size):
    svg = ElementTree.fromstring(picture_text([page], "svg", LIGHT))
    assert svg.get("width") == f"{size.width:.2f}pt"
    scale = size.width / float(svg.get("viewBox").split()[2])
    assert min(float(text.get("font-size")) for text in svg.findall("{*}text")) * scale >= size.least_text - 0.001
    assert cropped(page.picture).width <= page.picture.width + 2 * BORDER


@pytest.mark.parametrize("scopes", [False, True])
@pytest.mark.parametrize("size", [FOLDED, FigureSize(345, 9, fold=True), FigureSize(504, 6, fold=True)])
def test_a_figure_has_its_width_and_readable_text(adder, size, scopes):
    style = View(scopes=scopes, figure=size)
    for page in (adder.page("localize", style, Highlights()), adder.step_page(9, style), adder.change_page(1, style)):
        check_size(page, size)


def test_what_does_not_fit_is_refused_with_advice_that_works(adder):
    adder.step_page(40, View())
    with pytest.raises(ExportError, match=r"8\.5 cm the smallest text would be \d") as refusal:
        adder.page("localize", View(figure=COLUMN), Highlights())
    advice = str(refusal.value)
    wider = FigureSize(parse_width(re.search(r"needs ([\d.]+ cm)", advice)[1]))
    check_size(adder.page("localize", View(figure=wider), Highlights()), wider)
    gates = frozenset(map(int, re.findall(r"\bg(\d+) \(", advice)))
    page = re.search(r"all but (\d+)", advice)
    followed = View(figure=COLUMN, collapsed=gates, page=int(page[1]) if page else 0)
    assert gates
    check_size(adder.page("localize", followed, Highlights()), COLUMN)


def test_a_width_that_no_folding_reaches_says_so(adder):
    with pytest.raises(ExportError, match="No folding makes it fit"):
        adder.page("localize", View(figure=FigureSize(40, fold=True)), Highlights())


def test_before_and_after_stand_side_by_side_where_they_fit(running):
    for width, beside in ((504, True), (240, False)):
        page = running.change_page(3, View(figure=FigureSize(width)))
        place = {text.text: (text.x, text.y) for text in texts_of(page)}
        assert (place["Before"][1] == place["After"][1]) == beside
        assert page.caption == "Step 3. ∀x₂ is pushed over g9, which is split"
    tops = [node.text for node in page.diagram.nodes.values() if node.kind == "top"]
    assert tops == ["Before: ∀x₁ ∀x₂", "After: ∀x₁"]
    with pytest.raises(ExportError, match="take a step first"):
        running.change_page(0, View())


@pytest.mark.parametrize("style", [View(names=False), View(scopes=True)])
def test_without_names_of_gates_the_caption_has_none_either(running, style):
    page = running.change_page(3, style)
    assert "over the marked gate" in page.caption
    assert not [text.text for text in texts_of(page) if re.search(r"\bg\d", text.text)]


def test_every_format_keeps_the_printed_width(running, qapp, tmp_path):
    from dqviz.gui.canvas.images import save_pages

    pages = [running.step_page(3, View(figure=COLUMN))]
    for extension in ("pdf", "png", "tex"):
        save_pages(pages, str(tmp_path / f"out.{extension}"), LIGHT, 2)
    assert b"/MediaBox [0 0 240" in (tmp_path / "out.pdf").read_bytes()
    assert "rectangle (240.0," in (tmp_path / "out.tex").read_text()
    png = (tmp_path / "out.png").read_bytes()
    (pixels,), (per_metre,) = (struct.unpack_from(">I", png, png.index(chunk) + 4) for chunk in (b"IHDR", b"pHYs"))
    assert pixels / per_metre == pytest.approx(240 / 72 * 0.0254, rel=0.001)


def test_a_width_is_a_name_or_a_length():
    assert list(map(parse_width, ["Column", "240pt", "2.54 cm", "25.4mm", ".5in"])) == pytest.approx(
        [240, 240, 72, 72, 36]
    )
    for text in ("", "8", "-3cm", "0cm", "nan cm", "9999in"):
        with pytest.raises(ValueError, match="a width is"):
            parse_width(text)


def render(tmp_path, *flags, output="out.svg"):
    return main(["render", str(RUNNING_EXAMPLE), "-o", str(tmp_path / output), *flags])


def test_render_writes_a_figure_of_a_step(tmp_path, capsys):
    flags = ["--step", "3", "--before-after", "--no-gate-names", "--width", "2in", "--least-text", "6"]
    assert render(tmp_path, *flags) == 1
    assert "--fold" in capsys.readouterr().err
    assert not (tmp_path / "out.svg").exists()
    assert render(tmp_path, *flags, "--fold") == 0
    svg = (tmp_path / "out.svg").read_text()
    assert 'width="144.00pt"' in svg and ">Before<" in svg and ">After<" in svg and "g9" not in svg


@pytest.mark.parametrize(
    "flags",
    ["--fold", "--least-text 8", "--before-after", "--width column --least-text nan", "--width page --format dot"],
)
def test_render_refuses_flags_that_do_not_go_together(tmp_path, flags):
    assert render(tmp_path, *flags.split()) == 2
