import gc
from functools import lru_cache
from pathlib import Path

import pytest
from django.utils import translation
from hypothesis import HealthCheck, settings

from core.pdf.printer import print_html

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest_plugins = ["pytester", "tests.world", "tests.servers", "tests.release", "tests.markers"]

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


@pytest.fixture(scope="session", autouse=True)
def each_page_printed_once():
    """Hundreds of tests print the very same report on their way to something else."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("core.pdf.forms.print_html", lru_cache(maxsize=64)(print_html))
        yield


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield
