"""No output replaces an input or another output, by whatever name."""

import os
from pathlib import Path

import pytest
from helpers import TRUE_CNF, run_dqviz

from dqviz.cli.main import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/f.cnf").write_text(TRUE_CNF)
    Path("answers").write_text("f.cnf SAT\n")
    os.symlink("in/f.cnf", "soft")
    os.symlink("new", "dangling")
    os.link("in/f.cnf", "hard")


def assert_refused(command, reason, capsys):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert reason in printed.err and not printed.out
    assert Path("in/f.cnf").read_text() == TRUE_CNF
    assert sorted(os.listdir()) == ["answers", "dangling", "hard", "in", "soft"]


@pytest.mark.parametrize("name", ["in/f.cnf", "in/../in/f.cnf", "soft", "hard"])
@pytest.mark.parametrize(
    "command",
    [
        "solve in/f.cnf --certificate",
        "solve soft --strategy",
        "solve hard --stats",
        "simplify in/f.cnf -o new.cnf --stats",
        "render in/f.cnf --format svg -o",
        "bench in -o",
        "bench in -o new --format svg --cactus",
        "bench in/f.cnf -o new --format svg --scatter",
    ],
)
def test_an_input_is_not_overwritten(command, name, capsys):
    assert_refused(f"{command} {name}", "would overwrite the input", capsys)


def test_nor_are_the_answers(capsys):
    assert_refused("bench in -o new --answers answers --cactus answers", "would overwrite the input", capsys)


def test_nor_is_the_file_behind_standard_input():
    with open("hard") as file:
        assert run_dqviz("solve", "-", "--certificate", "soft", stdin=file).returncode == 2


@pytest.mark.parametrize(
    "command",
    [
        "solve soft --certificate new --stats ./new",
        "solve soft --certificate new --strategy dangling",
        "simplify soft --format cnf -o new --stats new",
        "bench in -o new --cactus new",
        "bench in -o new --cactus a.svg --scatter a.svg",
    ],
)
def test_two_outputs_do_not_share_a_file(command, capsys):
    assert_refused(command, "are the same file", capsys)


def test_simplify_may_work_in_place_and_streams_may_be_shared():
    assert main(["solve", "soft", "--certificate", os.devnull, "--stats", os.devnull]) == 10
    assert main(["simplify", "in/f.cnf", "-o", "in/f.cnf"]) == 0
    assert Path("in/f.cnf").read_text().startswith("c Written by dqviz")
