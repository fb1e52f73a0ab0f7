import gc
import os
import subprocess
import sys

import pytest
from helpers import descendants
from window_user import User

from dqviz.gui.jobs.job import wait_for_jobs

IMPORT_WHAT_CHILDREN_NEED = """
import contextlib, importlib, pkgutil, dqviz, pytest, multiprocessing.spawn
for module in pkgutil.walk_packages(dqviz.__path__, "dqviz."):
    if not module.name.startswith(("dqviz.gui", "dqviz.__main__")):
        with contextlib.suppress(ImportError):
            importlib.import_module(module.name)
"""


@pytest.fixture(scope="session")
def bytecode_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bytecode")
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder)}
    subprocess.run([sys.executable, "-c", IMPORT_WHAT_CHILDREN_NEED], env=environment, check=True)
    return folder


@pytest.fixture(autouse=True)
def compiled_children(request, monkeypatch):
    """Where Python may not write bytecode beside the source, each spawned child would compile dqviz again."""
    if sys.dont_write_bytecode:
        monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(request.getfixturevalue("bytecode_folder")))


@pytest.fixture
def user(qtbot, tmp_path):
    user = User(qtbot, tmp_path)
    yield user
    user.quit()
    assert wait_for_jobs(60), "a worker thread was left behind"
    user.until(lambda: not descendants())
    gc.collect()
    gc.enable()
