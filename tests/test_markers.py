"""The rules that choose tests, tried on a small suite of their own."""

import re

import pytest

from tests import markers
from tests.servers import ROOT

SUITE = """
import pytest

@pytest.fixture
def chromium(): ...
@pytest.fixture
def demo(): ...
@pytest.fixture
def db(): ...
@pytest.fixture
def world(db): ...

def test_plain(): ...
def test_records(world): ...
def test_demo(demo): ...
def test_page(chromium, demo): ...
@pytest.mark.slow
def test_long(): ...
@pytest.mark.postgresql
def test_only_there(): ...
"""


@pytest.fixture
def run(pytester, monkeypatch):
    monkeypatch.delenv("PSIP_TEST_DATABASE_URL", raising=False)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")

    def run(source, *options):
        pytester.makepyfile(test_suite=source)
        quiet = ("-W", "ignore::pytest.PytestUnknownMarkWarning")
        return pytester.runpytest_inprocess("-v", *quiet, *options, plugins=[markers])

    return run


@pytest.mark.parametrize(
    ("options", "chosen"),
    [
        ([], "demo page plain records long"),
        (["--fast"], "plain records"),
        (["-m", "database"], "demo page records"),
        (["-m", "server and not browser"], "demo"),
    ],
)
def test_tests_are_chosen_by_what_they_need(run, options, chosen):
    assert re.findall(r"::test_(\w+) PASSED", run(SUITE, *options).stdout.str()) == chosen.split()


@pytest.mark.parametrize("skip", ["def test_b(): pytest.skip()", "pytest.importorskip('absent')"])
def test_a_skip_fails_the_run_only_when_asked(run, pytester, skip):
    pytester.makepyfile(test_other=f"import pytest\n{skip}")
    assert [run(SUITE, *options).ret for options in ([], ["--no-skips"])] == [0, 1]


def test_the_quick_loop_names_costly_tests(run, monkeypatch):
    monkeypatch.setattr(markers, "COSTLY_SECONDS", -1)
    run(SUITE, "--fast").stdout.fnmatch_lines(["*costly for the quick loop*", "* s  *::test_*"])


def test_the_slow_list_names_only_tests_that_exist():
    for name in markers.slow_names():
        file, _, function = name.partition("::")
        assert f"def {function}{'(' if function else 'test_'}" in (ROOT / file).read_text(), name
