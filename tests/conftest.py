import faulthandler
import os
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from dqviz.processes import children

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

# CI is seeded and quick. DQVIZ_EXAMPLES=50000 makes a long run with fresh seeds.
EXAMPLES = int(os.environ.get("DQVIZ_EXAMPLES", "0"))
settings.register_profile(
    "dqviz",
    max_examples=EXAMPLES or 300,
    derandomize=not EXAMPLES,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("dqviz")

SHARED = Path(__file__).resolve().parents[2] / "shared"


os.register_at_fork(after_in_child=faulthandler.disable)  # Some tests crash a child on purpose.


@pytest.fixture(autouse=True)
def forking_without_a_window(request, monkeypatch):
    """As the command line does. pytest-qt loads Qt for all tests, and each child would start Python anew."""
    if "qtbot" not in request.fixturenames:
        idle = threading.active_count()  # Dask leaves one behind.
        monkeypatch.setattr(children, "_may_have_other_threads", lambda: threading.active_count() > idle)


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("the benchmark material is not at ../shared")
    return SHARED
