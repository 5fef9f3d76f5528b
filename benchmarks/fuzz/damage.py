"""Ways of damaging a file, chosen by seeded dice."""

import io
import json
import random
import re
import sqlite3
import zipfile
from contextlib import closing, suppress
from typing import Any

_NUMBERS = (
    *(b"", b"0", b"-1", b"1", b"0.0", b"1,5", b"1e308", b"-1e200", b"1e999", b"1e-320"),
    *(b"NaN", b"inf", b"9" * 20, b"9" * 400, b"9" * 5000, "²".encode(), "٣".encode(), b"\xb2"),
)
_WORDS = (
    *(b"", b"\0", b"\xff", b'"', b";", b",", b"\t", b"\r", b"\n", b" ", b"%s", b"<", b"&", b"/"),
    *(b"null", b"[]", b"{}", b"x" * 300, "Żółć".encode(), b"\xef\xbb\xbf", b"\\ud800"),
)
_VALUES: tuple[Any, ...] = (None, True, 0, -1, 1e308, 10**400, "", "x", "\ud800", [], [[]], {})
_NUMBER = re.compile(rb"-?\d+(?:\.\d+)?")
_WORD = re.compile(rb"[A-Za-z_][\w:]*")
_CONTENT = re.compile(rb'(?<=>)[^<>]+(?=</)|(?<==")[^"]*')
_ELEMENT = re.compile(rb"<([\w:]+)[^<>]*>(?:(?!<\1[ >]).){0,600}?</\1>", re.DOTALL)


def mutated(data: bytes, dice: random.Random) -> bytes:
    """Containers are mostly damaged inside, or nothing would get past their checksums."""
    if data.startswith(b"PK") and dice.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        name = dice.choice(list(files))
        return zipped(files | {name: mutated(files[name], dice)})
    if data.startswith(b"SQLite") and dice.random() < 0.7:
        return _with_odd_cell(data, dice)
    if data.startswith(b"{") and dice.random() < 0.6:
        return json.dumps(_with_odd_value(json.loads(data), dice)).encode()
    for _ in range(dice.choice((1, 1, 1, 2, 4))):
        data = _changed(data, dice)
    return data


def _changed(data: bytes, dice: random.Random) -> bytes:
    at, way = dice.randrange(len(data) + 1), dice.randrange(12)
    if way < 6 and b"\0" not in data:
        pattern = (_NUMBER, _NUMBER, _NUMBER, _WORD, _CONTENT, _ELEMENT)[way]
        if found := list(pattern.finditer(data)):
            old, other = dice.choice(found), dice.choice(found)[0]
            odd = dice.choice(_NUMBERS if pattern is _NUMBER else _NUMBERS + _WORDS)
            new = dice.choice(
                (b"", other, old[0] * 2) if pattern is _ELEMENT else (odd, odd, other)
            )
            if dice.random() < 0.2:
                return data.replace(old[0], new, 50)
            return data[: old.start()] + new + data[old.end() :]
    if way in (6, 7) and (lines := data.splitlines(keepends=True)):
        lines[dice.randrange(len(lines))] = dice.choice((b"", dice.choice(lines)))
        return b"".join(lines)
    if way == 8:
        return dice.choice((data[:at], data[at:], data[:at] + data[at + dice.randrange(40) :]))
    if way == 9:
        return data[:at] + dice.choice(_WORDS) + data[at:]
    patch = dice.choice((dice.randbytes(1), dice.randbytes(1), b"\0" * 4, b"\xff" * 4, b"\x7f" * 8))
    return data[:at] + patch + data[at + len(patch) :]


def _with_odd_value(value: Any, dice: random.Random) -> Any:
    if not value or not isinstance(value, dict | list) or dice.random() < 0.15:
        return dice.choice(_VALUES)
    key: Any = dice.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value[key] = _with_odd_value(value[key], dice)
    return value


def _with_odd_cell(data: bytes, dice: random.Random) -> bytes:
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as db:
        db.deserialize(data)
        tables = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        (table,) = dice.choice(tables)
        rows = db.execute(f'SELECT * FROM "{table}"')  # noqa: S608
        if not (found := rows.fetchall()):
            return data
        column, old = dice.choice(list(zip(rows.description, found[-1], strict=True)))
        new = dice.choice((None, "", "x", -1, 1e308, b"", b"\xff"))
        if isinstance(old, bytes) and dice.random() < 0.8:
            new = _changed(old, dice)
        with suppress(sqlite3.IntegrityError):
            db.execute(f'UPDATE "{table}" SET "{column[0]}" = ?', (new,))  # noqa: S608
        return db.serialize()


def zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
