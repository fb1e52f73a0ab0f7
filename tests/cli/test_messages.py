"""Commands say what happened, and what to do about it."""

import os

import pytest
from helpers import RUNNING_EXAMPLE, TRUE_CNF, run_dqviz

from dqviz.backends import bdd
from dqviz.cli.main import main


@pytest.mark.parametrize("command", ["solve", "explain"])
def test_every_command_that_solves_takes_the_same_limits(command):
    assert main([command, str(RUNNING_EXAMPLE), "--timeout", "99", "--memory", "4000", "--jobs", "1"]) == 10


@pytest.mark.parametrize(("flags", "noted"), [([], True), (["--no-preprocess"], False), (["--stage", "input"], False)])
def test_a_picture_of_a_decided_formula_says_why_it_is_bare(flags, noted, tmp_path, capsys):
    (tmp_path / "f").write_text(TRUE_CNF)
    assert main(["render", str(tmp_path / "f"), "-o", str(tmp_path / "f.svg"), *flags]) == 0
    assert ("--no-preprocess" in capsys.readouterr().err) == noted
    assert ("Preprocessing alone finds this formula true" in (tmp_path / "f.svg").read_text()) == noted


@pytest.mark.parametrize(
    "words", ["solve --set", "explain --set", "trace --set", "simplify -o - --set", "bench -o - --config"]
)
def test_a_missing_back_end_is_told_with_what_to_install(words, monkeypatch, capsys):
    monkeypatch.setattr(bdd, "_is_installed", lambda choice: False)
    setting = "name=bdd=oxidd" if "bench" in words else "bdd=oxidd"
    assert main([*words.split(), setting, str(RUNNING_EXAMPLE)]) == 2
    assert "pip install oxidd" in capsys.readouterr().err


def test_a_legacy_terminal_gets_ascii_for_the_notation():
    printed = run_dqviz(
        "trace", RUNNING_EXAMPLE, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, encoding="cp1252"
    ).stdout
    assert "exists y1" in printed and "\\u" not in printed
