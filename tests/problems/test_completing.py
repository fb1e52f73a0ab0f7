from math import inf
from random import Random

import pytest
from helpers import EXAMPLES, TRUE_CNF
from oracle import truth
from skolem import skolem_functions

from dqviz.cli.main import main
from dqviz.completion import tables
from dqviz.completion.complete import complete
from dqviz.formats.errors import ExportError
from dqviz.formats.netlists.yosys import yosys_command
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.circuit import Circuit
from dqviz.pipeline.events import Solution

needs_yosys = pytest.mark.skipif(not yosys_command(), reason="Yosys is not installed")

ADDER, SPECIFICATION = EXAMPLES / "adder.blif", EXAMPLES / "adder.spec.bench"
MENDED = ADDER.read_text().replace("y=b2 out", "y=b2 z=c2 out").replace(".inputs x y\n", ".inputs x y z\n")


def completed(design, specification, extension):
    """Which dqviz must read again, and find equal with no box left."""
    source = Source("design", design.encode(), Source("spec", specification.encode()))
    data, gates = complete(source, skolem_functions(source), extension, inf)
    again = Source("completed", data, source.specification)
    assert not read_source(again).problem.boxes
    assert truth(read_source(again).formula)
    return again.text(), gates


def test_a_table_with_free_rows_becomes_a_circuit_that_fits_it():
    random = Random(0)
    for count in [*range(7)] * 20:
        cared = random.getrandbits(2**count) | random.getrandbits(2**count)
        on, circuit, inputs = random.getrandbits(2**count) & cared, Circuit(), range(1, count + 1)
        assert tables.table_of(circuit, tables.small_circuit(circuit, on, cared ^ on, inputs), inputs) & cared == on


def test_a_table_gets_its_structure_back():
    circuit, inputs = Circuit(), range(1, 9)
    function = circuit.xor(circuit.conjoin((1, circuit.disjoin((2, 3)))), circuit.ite(4, circuit.xor(5, 6), -7))
    table = tables.table_of(circuit, function, inputs)
    found = tables.small_circuit(circuit, table, (2**256 - 1) ^ table, inputs)
    assert tables.size(circuit, [found]) <= tables.size(circuit, [function])


@pytest.mark.parametrize("extension", ["blif", "aag", "aig", pytest.param("v", marks=needs_yosys)])
def test_each_format_has_small_fillings(extension):
    assert completed(MENDED, SPECIFICATION.read_text(), extension)[1] == 6


def test_a_patch_uses_the_signals_that_are_there():
    ports = "module top(y, z, a, b, c, d); input a, b, c, d; output y, z;\n"
    design = ports + "xor (p, a, b, c); nor (q, c, d); and (z, p, q);\nnot (y, t); // Why not?\nendmodule\n"
    specification = ports + "xor (p, c, b, a); nor (q, c, d); and (z, p, q); nor (y, p, q); endmodule"
    assert completed(design, specification, "v") == (design.replace("endmodule", "  or ( t , p , q );\nendmodule"), 1)


def test_a_wire_inside_a_module_may_use_signals_from_outside():
    design = ".model top\n.inputs a b\n.outputs y\n.subckt part i=a o=y\n.end\n"
    design += ".model part\n.inputs i\n.outputs o\n.names i t o\n11 1\n.end\n"
    text, _ = completed(design, "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n", "blif")
    assert ".names b part.t\n1 1\n" in text


HOLE = """// The upper bits are still to do.
module add(input [1:0] a, b, output [2:0] s);
  wire carry = a[0] & b[0];
  upper u(.x({a[1], b[1], carry}), .y(s[2:1]));
endmodule

(* blackbox *)
module upper(input [2:0] x, output reg [1:0] y);
endmodule
"""
SUM = "module add(input [1:0] a, b, output [2:0] s); assign s = a + b; endmodule"


@needs_yosys
def test_verilog_keeps_its_own_text():
    text, _ = completed(HOLE, SUM, "v")
    kept = [line for line in text.split("\n") if not line.startswith(("  assign", "  wire fill"))]
    assert "\n".join(kept) == HOLE.replace("(* blackbox *)\n", "").replace("reg", "wire")
    assert "  assign s[0] = a[0] ^ b[0];\n" in text


@needs_yosys
def test_verilog_is_written_anew_if_a_box_has_an_old_body():
    text, _ = completed(HOLE.replace("y);\nend", "y);\nalways @* y = x;\nend"), SUM, "v")
    assert "always" not in text
    assert "input [1:0] a;" in text


def test_wrong_functions_are_not_written():
    source = Source("design", MENDED.encode(), Source.load(SPECIFICATION))
    with pytest.raises(ExportError, match="the checker rejects it"):
        complete(source, "aag 0 0 0 3 0\n0\n0\n0\no0 c1\no1 c2\no2 s2\n", "blif", 0)


def test_the_command_writes_only_what_exists(tmp_path, capsys):
    out = tmp_path / "out.aag"
    assert main(["solve", str(ADDER), "--spec", str(SPECIFICATION), "--completed", str(out)]) == 20
    assert "c no completion: none exists" in capsys.readouterr().out
    assert not out.exists()
    assert main(["solve", str(EXAMPLES / "arbiter.aag"), "--completed", str(out)]) == 10
    assert "controllable" not in out.read_text()


def test_a_completion_that_cannot_be_is_refused_before_solving(tmp_path, capsys):
    (tmp_path / "a.cnf").write_text(TRUE_CNF)
    assert main(["solve", str(tmp_path / "a.cnf"), "--completed", str(tmp_path / "out.aag")]) == 2
    assert main(["solve", str(EXAMPLES / "arbiter.aag"), "--completed", str(tmp_path / "out.v")]) == 2
    assert not capsys.readouterr().out


def test_the_format_for_one_output_leaves_the_extension_of_another_alone(tmp_path):
    outputs = ["--certificate", str(tmp_path / "why"), "--completed", str(tmp_path / "out.aag"), "--format", "aig"]
    assert main(["solve", str(EXAMPLES / "arbiter.aag"), *outputs]) == 10
    assert [(tmp_path / name).read_bytes()[:3] for name in ("why", "out.aag")] == [b"aig", b"aag"]


@pytest.mark.parametrize("with_certificate", [False, True])
def test_a_false_verdict_ends_a_solve_that_was_only_to_complete(with_certificate, tmp_path, monkeypatch):
    cancelled_at_verdict = []

    def false_at_once(*_, listen, cancelled, **__):
        listen(Solution(verdict=False))
        cancelled_at_verdict.append(cancelled())
        return Solution(verdict=False)

    monkeypatch.setattr("dqviz.cli.solve.solve", false_at_once)
    more = ["--certificate", str(tmp_path / "why")] if with_certificate else []
    assert main(["solve", str(EXAMPLES / "arbiter.aag"), "--completed", str(tmp_path / "out.aag"), *more]) == 20
    assert cancelled_at_verdict == [not with_certificate]
