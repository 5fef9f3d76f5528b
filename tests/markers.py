"""Marks each test by what it needs, and gives pytest the options that choose by those marks.

docs/contributing.md says what each marker means.
"""

import os
import time
from collections import Counter
from pathlib import Path

import pytest
from xdist.scheduler import LoadFileScheduling

from tests import servers

#: Files and test functions that cost too much for the quick loop, as pytest names them.
SLOW_LIST = Path(__file__).with_name("slow.txt")
BROWSER_TESTS = Path(__file__).with_name("browser")
#: Fixtures that take seconds to build.
SLOW_FIXTURES = {"filled"}
DATABASE_FIXTURES = {"db", "transactional_db", "django_db_setup", "live_server"}
SHARING_A_DEMO = ("tests/browser/", "tests/config/test_server_commands.py")
WALK_OF_EVERY_PAGE = "tests/browser/test_every_page.py"
#: The quick loop names each test function that used more processor time, with all its cases.
COSTLY_SECONDS = 1.5


def pytest_addoption(parser):
    parser.addoption(
        "--fast", action="store_true", help="leave out the tests marked browser, server or slow"
    )
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


def pytest_configure(config):
    if hasattr(config, "workerinput"):  # An xdist worker: its reports go to the main process.
        return
    if config.option.fast:
        config.pluginmanager.register(CostlyTests())
    if config.option.no_skips:
        config.pluginmanager.register(NoSkips())


def pytest_ignore_collect(collection_path, config):
    """Spares the quick loop the import of Playwright."""
    return True if config.option.fast and collection_path == BROWSER_TESTS else None


def slow_names():
    lines = SLOW_LIST.read_text().splitlines()
    return {line for line in lines if line and not line.startswith("#")}


def function_of(nodeid):
    return nodeid.partition("[")[0]


def markers_by_rule(item, slow):
    """The markers that follow from a test's fixtures, its file's imports and the slow list."""
    fixtures, found = set(item.fixturenames), {marker.name for marker in item.iter_markers()}
    imported = vars(item.module).values()
    if "chromium" in fixtures:
        found.add("browser")
    if "demo" in fixtures or any(value is servers.environment for value in imported):
        found.add("server")
    if fixtures & DATABASE_FIXTURES or found & {"server", "django_db", "postgresql", "sqlite"}:
        found.add("database")
    if fixtures & SLOW_FIXTURES or slow & {function_of(item.nodeid), item.location[0]}:
        found.add("slow")
    return found


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    """Marks before `-m` chooses, and orders after pytest-django has."""
    slow, kept, left_out = slow_names(), [], []
    unwanted = {"sqlite" if os.environ.get("PSIP_TEST_DATABASE_URL") else "postgresql"}
    if config.option.fast:
        unwanted |= {"browser", "server", "slow"}
    for item in items:
        found = markers_by_rule(item, slow)
        for name in found:
            if not item.get_closest_marker(name):
                item.add_marker(name)
        (left_out if found & unwanted else kept).append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept
    yield
    items.sort(key=turn_of)


def turn_of(item):
    """Workers take whole files in this order. With the longest first, they finish together."""
    if item.get_closest_marker("server"):
        return 1 if item.get_closest_marker("browser") else 0
    return 2 if SLOW_FIXTURES & set(item.fixturenames) else 3


class ByFileOrDemo(LoadFileScheduling):
    """Gives each worker whole files, and one worker the files that use the demo, since each worker
    starts a copy of it. The walk of every page is long enough to earn one of its own."""

    def _split_scope(self, nodeid):
        file = super()._split_scope(nodeid)
        return "demo" if file.startswith(SHARING_A_DEMO) and file != WALK_OF_EVERY_PAGE else file


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    return ByFileOrDemo(config, log) if config.option.dist == "loadfile" else None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Records the processor time of the test and its processes, which other work does not inflate."""

    def used():
        spent = os.times()
        return time.process_time() + spent.children_user + spent.children_system

    before = used()
    try:
        return (yield)
    finally:
        item.user_properties.append(("processor_seconds", round(used() - before, 3)))


class CostlyTests:
    """Ends the quick loop with the tests that do not belong in it. It fails nothing."""

    def __init__(self):
        self.seconds = Counter()

    def pytest_runtest_logreport(self, report):
        if report.when == "call":
            spent = dict(report.user_properties).get("processor_seconds", 0)
            self.seconds[function_of(report.nodeid)] += spent

    def pytest_terminal_summary(self, terminalreporter):
        if costly := [each for each in self.seconds.most_common() if each[1] > COSTLY_SECONDS]:
            title = "costly for the quick loop: make these cheaper, or mark them slow"
            terminalreporter.section(title, yellow=True)
            for name, seconds in costly:
                terminalreporter.line(f"{seconds:5.1f} s  {name}")


class NoSkips:
    """Fails a run in which a test or a whole file was skipped."""

    def __init__(self):
        self.skipped = []

    def pytest_runtest_logreport(self, report):
        if report.skipped and not hasattr(report, "wasxfail"):
            self.skipped.append(report.nodeid)

    pytest_collectreport = pytest_runtest_logreport

    def pytest_sessionfinish(self, session):
        if self.skipped and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter):
        if self.skipped:
            terminalreporter.section("skipped, which --no-skips forbids", red=True)
            terminalreporter.line("\n".join(self.skipped))
