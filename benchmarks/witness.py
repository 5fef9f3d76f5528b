"""What a rig's database itself can tell about faults, without asking the program under test."""

import contextlib
import sqlite3
from collections.abc import Iterator
from enum import IntEnum
from typing import Any

import psycopg

from benchmarks.rig import Rig, wait_for


class Moment(IntEnum):
    """Written, but not yet committed. The value is the advisory lock that holds it."""

    NUMBERED = 1
    PRINTED = 2


_SQLITE = """
    CREATE TABLE endings (job integer);
    CREATE TRIGGER ending AFTER UPDATE OF state ON core_job WHEN new.state = 'done'
    BEGIN INSERT INTO endings VALUES (new.id); END;
"""
_POSTGRESQL = f"""
    CREATE TABLE endings (job bigint);
    CREATE FUNCTION ending() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN INSERT INTO endings VALUES (new.id); RETURN NULL; END';
    CREATE TRIGGER ending AFTER UPDATE OF state ON core_job
    FOR EACH ROW WHEN (new.state = 'done') EXECUTE FUNCTION ending();

    CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(TG_ARGV[0]::bigint); RETURN NULL; END';
    CREATE TRIGGER numbered AFTER UPDATE ON projects_document FOR EACH ROW
    WHEN (old.number != new.number) EXECUTE FUNCTION pause({Moment.NUMBERED});
    CREATE TRIGGER printed AFTER UPDATE ON projects_document FOR EACH ROW
    WHEN (old.state = 'issuing' AND new.state = 'issued') EXECUTE FUNCTION pause({Moment.PRINTED});
"""
_WAITING = """
    SELECT 1 FROM pg_locks JOIN pg_database ON pg_database.oid = database
    WHERE locktype = 'advisory' AND objid = %s AND NOT granted AND datname = current_database()
"""


def _connect(rig: Rig) -> contextlib.closing[Any]:
    if url := rig.variables.get("DATABASE_URL"):
        return contextlib.closing(psycopg.connect(url, autocommit=True))
    path = rig.folder / "psip.sqlite3"
    return contextlib.closing(sqlite3.connect(path, timeout=60, isolation_level=None))


def install(rig: Rig) -> None:
    """From now on the table `endings` gets a row each time that a job's end is committed."""
    with _connect(rig) as database:
        if isinstance(database, sqlite3.Connection):
            database.executescript(_SQLITE)
        else:
            database.execute(_POSTGRESQL)


def column(rig: Rig, query: str) -> list[Any]:
    with _connect(rig) as database:
        return [row[0] for row in database.execute(query)]


def count(rig: Rig, rows: str) -> int:
    return int(column(rig, f"SELECT count(*) FROM {rows}")[0])


@contextlib.contextmanager
def caught_at(rig: Rig, moment: Moment) -> Iterator[None]:
    """Wait for a document to reach this moment, and hold it there for the block. On PostgreSQL."""
    with _connect(rig) as database:
        database.execute("SELECT pg_advisory_lock(%s)", [moment.value])
        wait_for(lambda: database.execute(_WAITING, [moment.value]).fetchone(), moment.name)
        yield
