import pytest

from formats.confined import Failed, OutOfMemory, OutOfTime, run_confined

WORK = """
import os, time
def echo(file, word): print("noise"); yield word; yield file.read()
def grow(file): yield bytearray(600_000_000)
def wait(file): yield time.sleep(60)
def crash(file): yield 1; os.abort()
"""


@pytest.fixture
def file(tmp_path, monkeypatch):
    (tmp_path / "work.py").write_text(WORK)
    monkeypatch.syspath_prepend(tmp_path)
    with (tmp_path / "data").open("w+b") as opened:
        opened.write(b"abc")
        opened.seek(1)
        yield opened


def test_the_function_gets_the_whole_file_and_the_caller_keeps_its_place(file):
    assert list(run_confined("work:echo", file, "ż'\"", seconds=30)) == ["ż'\"", b"abc"]
    assert file.read() == b"bc"


@pytest.mark.parametrize(
    ("function", "seconds", "end"),
    [("grow", 30, OutOfMemory), ("wait", 1, OutOfTime), ("crash", 30, Failed)],
)
def test_a_function_that_fails_gives_no_part_of_its_result(file, function, seconds, end):
    with pytest.raises(Failed) as caught:
        next(run_confined(f"work:{function}", file, seconds=seconds))
    assert caught.type is end
