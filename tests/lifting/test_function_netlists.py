"""Skolem functions as BLIF and Verilog: for our checker, for ABC and for Yosys."""

import shutil
import subprocess

import pytest
from generators import parse

from dqviz.checker.check import InvalidCertificateError, check_certificate
from dqviz.export import write_certificate
from dqviz.formats.certificates import read_certificate
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.solve import solve

ABC = shutil.which("berkeley-abc") or shutil.which("abc")
NAMES = [
    ("x", "z", "y", "n13"),
    ("1", "2", "3", "4"),
    ("x[0]", "x[1]", "y[3]", "y[7]"),
    ("a b", "#c", "$true", "%41"),
    ("endmodule", "input", "); defparam", ".end"),
    ("ξ", "`x", "/*", "a=b"),
]


@pytest.fixture(scope="module")
def solved():
    prefix, conjuncts = "", ["one", "~zero"]
    for x, z, y, w in ([f'"{name}"' for name in names] for names in NAMES):
        prefix += f"forall {x} forall {z} exists {y}({x}, {z}) exists {w}({z}) "
        conjuncts += [f"({y} <-> ({x} ^ {z}))", f"({w} <-> ~{z})"]
    text = f"{prefix} exists one() exists zero(): {' & '.join(conjuncts)}"
    return parse(text), solve(Source("f", text.encode()), Options(), certificate=True).certificate


def written(folder, solved, extension):
    """The formula, and the file with its functions."""
    formula, certificate = solved
    path = folder / f"functions.{extension}"
    write_certificate(certificate, str(path))
    return formula, path


@pytest.mark.parametrize("extension", ["blif", "v"])
def test_what_is_written_checks_without_yosys(tmp_path, monkeypatch, solved, extension):
    formula, path = written(tmp_path, solved, extension)
    monkeypatch.setenv("PATH", "")
    assert path.read_text().startswith({"blif": ".model ", "v": "module "}[extension])
    assert check_certificate(formula, read_certificate(Source.load(path)))


def test_a_changed_function_is_invalid(tmp_path, solved):
    formula, path = written(tmp_path, solved, "v")
    changed = Source("changed", path.read_bytes().replace(b"1'b0", b"1'b1"))
    with pytest.raises(InvalidCertificateError, match="the matrix is false"):
        check_certificate(formula, read_certificate(changed))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (".names loose y\n1 1\n.end\n", "not driven"),
        (".subckt box i=x o=y\n.end\n.model box\n.inputs i\n.outputs o\n.blackbox\n.end\n", "black box"),
    ],
)
def test_a_netlist_with_a_gap_is_refused(body, cause):
    with pytest.raises(InputError, match=cause):
        read_certificate(Source("gap", f".model m\n.inputs x\n.outputs y\n{body}".encode()))


@pytest.mark.parametrize("tool", ["abc", "yosys"])
@pytest.mark.parametrize("extension", ["blif", "v"])
def test_other_tools_read_the_same_functions(tmp_path, solved, extension, tool):
    formula, path = written(tmp_path, solved, extension)
    reader = {"blif": "read_blif", "v": "read_verilog"}[extension]
    command = {
        "abc": [ABC, "-c", f"{reader} {path.name}; strash; write_blif again.blif"],
        "yosys": [shutil.which("yosys"), "-q", "-p", f"{reader} {path.name}; techmap; write_blif again.blif"],
    }[tool]
    if not command[0]:
        pytest.skip(f"{tool} is not installed")
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=60)
    assert check_certificate(formula, read_certificate(Source.load(tmp_path / "again.blif")))
