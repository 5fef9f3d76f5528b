import gc
from pathlib import Path

import pytest
from django.utils import translation
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest_plugins = [
    "pytester",
    "tests.world",
    "tests.servers",
    "tests.release",
    "tests.markers",
    "tests.printing",
]

SHARED = Path(__file__).resolve().parent.parent.parent / "shared"


def pytest_collection_finish():
    """Keeps the garbage collector from walking every imported module again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "geodesy").is_dir():
        pytest.skip(
            "the reference files belong to others and are not beside this checkout (../shared)"
        )
    return SHARED


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield
