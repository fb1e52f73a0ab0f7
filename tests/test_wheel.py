"""A wheel holds all that the app needs, away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TRY_IT = """
import sys
from importlib.resources import files
from PySide6.QtWidgets import QApplication
import dqviz
from dqviz.gui.application import create_window
application = QApplication([])
window = create_window("data")
assert dqviz.__file__.startswith(sys.argv[1]) and str(files("dqviz_resources")).startswith(sys.argv[1])
assert not window.windowIcon().isNull() and len(window.bench.examples) > 10
print(dqviz.solve(dqviz.read(files("dqviz_resources") / "examples" / "01-running-example.dqbf")).verdict)
"""


def test_the_wheel_opens_the_window_and_solves(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    for folder in ("dqviz", "resources", "docs"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / file, source)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {path.relative_to(ROOT).as_posix() for path in (ROOT / "dqviz").rglob("*.py")} <= set(wheel.namelist())
        wheel.extractall(installed)
    environment = {**os.environ, "PYTHONPATH": str(installed)}
    result = subprocess.run(
        [sys.executable, "-c", TRY_IT, installed], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert result.stdout == "True\n", result.stderr
