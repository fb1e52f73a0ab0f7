import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("the benchmark material is not at ../shared")
    return SHARED
