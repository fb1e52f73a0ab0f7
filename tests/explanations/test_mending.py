"""A mend is the user's own file, with only the lines changed that must be."""

import shutil
import subprocess

import oracle
import pytest
from explaining import explained, source_of

from dqviz.explanations.case import Case
from dqviz.export import formula_text
from dqviz.formats.netlists.yosys import yosys_command
from dqviz.formats.reading import read_source

SPECIFICATION = ".model top\n.inputs a b c\n.outputs o\n.names a b t\n11 1\n.names t c o\n01 1\n10 1\n.end\n"
BOX = ".model m\n.inputs x # the only one\n.outputs y\n.blackbox\n.end\n"
DESIGN = f".model top\n.inputs a b c\n.outputs o t\n.names a b t\n11 1\n.subckt m x=c \\\n  y=o # lacks t\n.end\n{BOX}"
WANTED = SPECIFICATION.replace(".outputs o", ".outputs o t")


def changes(mend):
    return [line for line in mend.diff.splitlines()[2:] if line[0] in "+-"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("c mine\np cnf 3 2\na 1 2 0\nd 3 1 0 c why\n3 -2 0\n-3 2 0\n", ["-d 3 1 0 c why", "+d 3 1 2 0 c why"]),
        ("p cnf 4 3\ne 3 4 0\na 2 0\n3 -2 0\n-3 2 0\n4 0\n", ["-e 3 4 0", "+e 4 0", "+d 3 2 0"]),
        (
            "exists(y, w)\nforall(x)\nexists(z)\noutput(o)\no = xor(y, x)\n",
            ["-exists(y, w)", "+exists(w)", "-exists(z)", "+exists(z, y)"],
        ),
        ("# mine\nforall a b:\n  exists y(a):  y <-> b\n", ["-  exists y(a):  y <-> b", "+  exists y(a, b):  y <-> b"]),
        ("exists y: forall x: y ^ x", ["-exists y: forall x: y ^ x", "+forall x exists y(x): y ^ x"]),
        (
            "exists w, y forall x: w & (y ^ x)",
            ["-exists w, y forall x: w & (y ^ x)", "+exists w forall x exists y(x): w & (y ^ x)"],
        ),
        ("forall a b: exists y: y <-> a", ["-forall a b: exists y: y <-> a", "+forall a b: exists y(a): y <-> a"]),
    ],
)
def test_only_the_prefix_changes(text, expected):
    assert changes(explained(text, as_other=True)[1].mend) == expected


@pytest.mark.skipif(not shutil.which("patch"), reason="patch is not installed")
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_patch_applies_the_diff(line_end, tmp_path):
    text = f"# mine{line_end}forall x:{line_end}exists y(): y <-> x"
    (tmp_path / "file").write_bytes(text.encode())
    diff = explained(text)[1].mend.diff
    subprocess.run(["patch", "--binary", "file"], input=diff.encode(), cwd=tmp_path, check=True)
    assert (tmp_path / "file").read_bytes() == text.replace("y()", "y(x)").encode()


def test_a_box_in_blif_gets_a_port():
    mend = explained(source_of(DESIGN, WANTED))[1].mend
    assert changes(mend) == [
        "-  y=o # lacks t",
        "+  y=o t=t # lacks t",
        "-.inputs x # the only one",
        "+.inputs x t # the only one",
    ]


@pytest.mark.parametrize("language", ["dqdimacs", "dqcir"])
def test_an_inner_signal_gets_a_wire_and_the_file_stays_a_circuit(language):
    head = ".model top\n.inputs a b c d\n.outputs o p\n.names a b t\n11 1\n.names u d o\n11 1\n.names t v p\n00 0\n"
    design = f"{head}.subckt m x=c y=u\n.subckt n x=d y=v\n.end\n{BOX}{BOX.replace('model m', 'model n')}"
    source = source_of(design, f"{head}.names t c u\n01 1\n10 1\n.names d v\n1 1\n.end\n")
    _, findings = explained(formula_text(read_source(source).formula, language))
    mended = Case(source_of(findings.mend.text))
    assert len(findings.needs.pairs) == 1 and oracle.truth(mended.parts.formula)
    assert mended.kind.name == "circuit" and len(mended.recovery.problem.wires) == 1


def test_a_box_inside_another_module_is_left_to_the_user():
    inner = ".model inner\n.inputs p\n.outputs q\n.subckt m x=p y=q\n.end\n"
    mend = explained(source_of(DESIGN.replace("m x=c \\\n  y=o", "inner p=c q=o") + inner, WANTED))[1].mend
    assert not mend.text and "inside another module" in mend.obstacle


@pytest.mark.skipif(not yosys_command(), reason="Yosys is not installed")
@pytest.mark.parametrize(
    ("box", "ports", "expected"),
    [
        ("(input x, output y);", ".x(c), .y(o)", ["+module m(input x, output y, input t);", ".x(c), .y(o), .t(t)"]),
        ("(x, y); input x; output y;", "c, o", ["+module m(x, y, t); input t; input x; output y;", "c, o, t"]),
    ],
)
def test_a_box_in_verilog_gets_a_port(box, ports, expected):
    top = f"module top(input a, b, c, output o, t);\nassign t = a & b; // m u(1);\nm u({ports});\nendmodule\n"
    mend = explained(source_of(f"module m{box}\nendmodule\n{top}", WANTED))[1].mend
    assert [line for line in changes(mend) if line[0] == "+"] == [expected[0], f"+m u({expected[1]});"]
