"""Whatever is written, in any format and at any stage, is read back with the same verdict."""

import re
import shutil
import subprocess
from contextlib import redirect_stderr
from dataclasses import replace
from io import StringIO
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import oracle
import pytest
from generators import Case, formulas, parse, qbfs
from helpers import DATA, run_dqviz
from hypothesis import assume, example, given, reject, settings
from hypothesis import strategies as st

from dqviz.cli.main import main
from dqviz.export import FORMULA_FORMATS, as_written_circuit, formula_text
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.convert import names_in
from dqviz.formula.outermost import frozen, independent_existentials, with_block
from dqviz.formula.prenex import Cnf
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, TRACED_STAGES, Document

states = st.sampled_from([*EARLY_STAGES, *TRACED_STAGES]) | st.integers(0, 40)
nodes = st.sampled_from([0, 3, 1000])


def nested_qbf(seed):
    random = Random(seed)

    def text(size, scope):
        if size and random.random() < 0.45 and len(scope) < 5:
            name = random.choice("abcde")
            sign, kind = random.choice(("", "", "~")), random.choice(("forall", "exists"))
            return f"{sign}({kind} {name}: {text(size - 1, [*scope, name, name])})"
        if not size:
            return random.choice(("", "~")) + random.choice(scope)
        left = random.randrange(size)
        return f"({text(left, scope)} {random.choice('&&||^')} {text(size - 1 - left, scope)})"

    case = Case(text(9, ["f"]), None)
    assume(len(case.read().binders) < 12)
    return case._replace(truth=oracle.truth(case.read()))


all_qbfs = qbfs | st.integers(0, 2**32).map(nested_qbf)


def state_of(read, state, **options):
    document = Document(read, Options(**options))
    document.go_to(*(("eliminate", state) if isinstance(state, int) else (state,)))
    return document.formula_at("eliminate" if isinstance(state, int) else state)


def assert_meets_the_standard(text):
    lines = [line.split() for line in text.splitlines() if not line.startswith(("c", "p"))]
    blocks, clauses = [line for line in lines if line[0] in "ae"], [line[:-1] for line in lines if line[0] not in "ae"]
    kinds = "".join(block[0] for block in blocks)
    assert kinds.endswith("e") and "aa" not in kinds and "ee" not in kinds
    assert all(len(block) > 2 for block in blocks) and clauses and all(clauses)
    assert sorted(v for block in blocks for v in block[1:-1]) == sorted({x.lstrip("-") for c in clauses for x in c})


@given(formulas, states, nodes, st.sampled_from(["dqdimacs", "dqcir", "dqbf"]))
def test_any_state_in_the_general_formats(case, state, nodes, extension):
    read = read_source(case.source)
    formula = parse(formula_text(state_of(read, state, bdd_nodes=nodes), extension, taken=read.largest_number))
    assume(extension == "dqbf" or formula.prefix.universals.bit_count() <= 8)
    assert oracle.truth(formula) == case.truth
    own = set(names_in(read.formula))
    assert all(name in own or int(name) > read.largest_number for name in names_in(formula) if name.isdigit())


@given(all_qbfs, states, nodes, st.sampled_from(["qdimacs", "qcir"]), st.booleans())
def test_any_state_of_a_qbf_as_a_qbf(case, state, nodes, extension, on_functions):
    formula = state_of(case.source, state, keep_qbf=True, bdd_nodes=nodes, on_functions=on_functions)
    text = formula_text(formula, extension)
    assume(parse(text).prefix.universals.bit_count() <= 8)
    assert oracle.truth(parse(text)) == case.truth
    if extension == "qdimacs":
        assert_meets_the_standard(text)


def winning_moves(formula, names):
    formula = as_written_circuit(formula, linear=True)
    circuit, number = formula.circuit, {name: v for v, name in enumerate(formula.prefix.names)}
    if formula.prefix.universals.bit_count() > 6:
        reject()
    assert not any(formula.prefix.dependencies[number[name]] for name in names)
    moves = product(*((number[name], -number[name]) for name in names))
    return [oracle.truth(replace(formula, root=circuit.conjoin([formula.root, *move]))) for move in moves]


@given(formulas | all_qbfs, states, nodes, st.booleans())
def test_the_outermost_block_can_be_kept(case, state, nodes, keep_qbf):
    read = read_source(case.source)
    names = [names_in(read.formula)[y] for y in independent_existentials(read.formula)]
    assume(0 < len(names) <= 3)
    formula = state_of(replace(read, formula=frozen(read.formula)), state, keep_qbf=keep_qbf, bdd_nodes=nodes)
    kept = with_block(formula if isinstance(formula, Cnf) else as_written_circuit(formula), names)
    assert winning_moves(kept, names) == winning_moves(case.read(), names)


FLAGS = [["--no-preprocess"], ["--fewer-variables"], ["--set", "bdd_nodes=3"]]
UNUSED_OUTERMOST = Case("forall a exists y() z(a): z <-> a", truth=True)
CONTRADICTION = Case("p cnf 1 2\ne 1 0\n1 0\n-1 0\n", truth=False)


@pytest.mark.parametrize("extension", [name for name in FORMULA_FORMATS if name != "tex"])
@settings(max_examples=settings.default.max_examples // 8)
@given(formulas | all_qbfs, st.none() | states, st.lists(st.sampled_from(FLAGS), max_size=2), st.booleans())
@example(case=UNUSED_OUTERMOST, state=None, flags=[], keep=True)
@example(case=CONTRADICTION, state=None, flags=[], keep=True)
def test_whatever_simplify_writes_reads_back(extension, case, state, flags, keep):
    words = [word for flag in flags for word in flag]
    if state is not None:
        words += ["--step" if isinstance(state, int) else "--stage", str(state)]
    if keep:
        words.append("--keep-outermost")
    with TemporaryDirectory() as folder, redirect_stderr(StringIO()) as errors:
        path, output = Path(folder, "in"), Path(folder, f"out.{extension}")
        path.write_bytes(case.source.data)
        if main(["simplify", str(path), "-o", str(output), *words]) != 0:
            assert re.search("needs a linear prefix|has no universal", errors.getvalue()) and not output.exists()
            return
        text = output.read_text()
    written = read_source(Source("out", text.encode()))
    assert extension == "dqbf" or not written.warnings
    if as_written_circuit(written.formula).prefix.universals.bit_count() > 6:
        return
    assert oracle.truth(written.formula) == case.truth
    names = [names_in(case.read())[y] for y in independent_existentials(case.read())]
    if keep and len(names) <= 3:
        number_of = {name: number for number, name in re.findall(r"(?m)^[c#] (\d+) = (.*)$", text)}
        kept = [number_of.get(name, name) for name in names]
        assert winning_moves(written.formula, kept) == winning_moves(case.read(), names)


def test_simplify_keeps_the_first_move_and_reuses_no_number():
    text = "p cnf 5 4\ne 1 2 3 0\na 4 0\ne 5 0\n1 2 0\n-1 -2 0\n1 4 5 0\n1 4 -5 0\n"
    plain, kept = (
        run_dqviz("simplify", "-", "-o", "-", "--format", "qdimacs", *flags, input=text).stdout
        for flags in ((), ["--keep-outermost"])
    )
    assert names_in(parse(plain)) == ["", "6"]
    assert_meets_the_standard(kept)
    assert winning_moves(parse(kept), "123") == winning_moves(parse(text), "123")


def assert_exported_as_standard_qdimacs(path, stage, output):
    assert main(["simplify", str(path), "--stage", stage, "-o", str(output)]) == 0
    assert_meets_the_standard(output.read_text())


@pytest.mark.parametrize("stage", ["input", "gates", "localize", "eliminate"])
def test_a_qbf_goes_in_and_a_qbf_comes_out(stage, tmp_path):
    path = DATA / "qbf-in-qbf-out.qcir"
    assert_exported_as_standard_qdimacs(path, stage, tmp_path / "x.qdimacs")
    assert oracle.truth(parse((tmp_path / "x.qdimacs").read_text())) == oracle.truth(parse(path.read_text()))


@pytest.mark.skipif(not shutil.which("depqbf"), reason="DepQBF is not installed")
@pytest.mark.parametrize("stage", ["input", "gates", "localize", "eliminate"])
@pytest.mark.parametrize("name", ["wild/cadet_pec_adder_unsat.qdimacs", "wild/quabs_bosy_sat.qcir"])
def test_depqbf_agrees(name, stage, shared, tmp_path):
    assert_exported_as_standard_qdimacs(shared / name, stage, tmp_path / "x.qdimacs")
    theirs = subprocess.run(["depqbf", tmp_path / "x.qdimacs"], capture_output=True, timeout=20)
    assert theirs.returncode == run_dqviz("solve", shared / name).returncode
