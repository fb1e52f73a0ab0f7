import gc

import pytest
from helpers import descendants
from window_user import User

from dqviz.gui.jobs.job import wait_for_jobs


@pytest.fixture
def user(qtbot, tmp_path):
    user = User(qtbot, tmp_path)
    yield user
    user.quit()
    assert wait_for_jobs(60), "a worker thread was left behind"
    user.until(lambda: not descendants())
    gc.collect()
    gc.enable()
