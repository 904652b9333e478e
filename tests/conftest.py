import os
import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest.register_assert_rewrite("tests.support")


@pytest.fixture(scope="session", autouse=True)
def isolated_environment(tmp_path_factory):
    """Keeps the user's libraries and cache out of the tests, and the tests out of the cache."""
    os.environ["SCADLENS_CACHE"] = str(tmp_path_factory.mktemp("cache"))
    os.environ.pop("OPENSCADPATH", None)
    sys.setrecursionlimit(10_000)
