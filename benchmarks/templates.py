"""Installations that are filled once and then copied, since filling one takes many seconds.

The templates are kept in the folder that PSIP_TEST_TEMPLATES names, so that all the processes of a
run of the tests share them. The folder must be a new one for each run. On PostgreSQL a template
also has a database, on the same server as its copies.
"""

import contextlib
import fcntl
import os
import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

FOLDER_VARIABLE = "PSIP_TEST_TEMPLATES"

Variables = Mapping[str, str]


@contextlib.contextmanager
def keeping_templates() -> Iterator[None]:
    """Within the block this process and its children share templates. They are removed after it."""
    with tempfile.TemporaryDirectory(prefix="psip-templates-") as folder:
        os.environ[FOLDER_VARIABLE] = folder
        try:
            yield
        finally:
            del os.environ[FOLDER_VARIABLE]
            for note in Path(folder).glob("*/database-url"):
                _execute(f"DROP DATABASE IF EXISTS {_name(note.read_text())} WITH (FORCE)")


def fill_from_template(name: str, variables: Variables, fill: Callable[[Variables], None]) -> None:
    """Make the empty installation that `variables` describe what `fill` would make it.

    The first caller of a name has `fill` make the template, and the others wait for that. Where no
    templates are kept, `fill` is given the installation itself.
    """
    if not (folder := os.environ.get(FOLDER_VARIABLE)):
        fill(variables)
        return
    url = variables.get("DATABASE_URL", "")
    template = Path(folder, f"{name}-{'postgresql' if url else 'sqlite'}")
    template.mkdir(exist_ok=True)
    with (template / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (template / "data").exists():
            _make(template, variables, fill)
        shutil.copytree(template / "data", variables["PSIP_DATA_DIR"], dirs_exist_ok=True)
        if url:
            _renew_database(url, template=_name((template / "database-url").read_text()))


def _make(template: Path, variables: Variables, fill: Callable[[Variables], None]) -> None:
    """The data gets its final name last, so that a filling which failed is never copied."""
    own = {"PSIP_DATA_DIR": tempfile.mkdtemp(dir=template)}
    if url := variables.get("DATABASE_URL"):
        if not (note := template / "database-url").exists():
            note.write_text(urlsplit(url)._replace(path=f"/psip_test_{uuid.uuid4().hex}").geturl())
        own["DATABASE_URL"] = note.read_text()
        _renew_database(own["DATABASE_URL"])
    fill({**variables, **own})
    Path(own["PSIP_DATA_DIR"]).rename(template / "data")


def _renew_database(url: str, template: str = "template1") -> None:
    name = _name(url)
    _execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
    _execute(f"CREATE DATABASE {name} TEMPLATE {template}")


def _execute(statement: str) -> None:
    with psycopg.connect(os.environ["PSIP_TEST_DATABASE_URL"], autocommit=True) as server:
        server.execute(statement)


def _name(url: str) -> str:
    return urlsplit(url).path.lstrip("/")
