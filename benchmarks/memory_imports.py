"""Peak memory of the largest allowed workbooks, all the way through their readers and imports.

    python -m benchmarks.memory_imports [--folder DIR] [NAME...]

Each file is made up, then taken by a process that has loaded Django, as the web server has. The
figure is the peak of that process or of its decoder, whichever is larger.
"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import memory

_REGISTER = ("Identyfikator", "KERG", "Rodzaj", "Data", "Działki", "Uwagi")
_PARCELS = ("Identyfikator działki", "Powierzchnia [ha]", "Użytek")


def _cells(*texts: str) -> str:
    return "".join(f"<c><is><t>{text}</t></is></c>" for text in texts)


def _table(headings: tuple[str, ...], width: int, row: Callable[[int], str], line: int) -> str:
    """A line of a table whose further columns, up to `width`, are of no use to its reader."""
    spare = width - len(headings)
    if line == 0:
        return _cells(*headings, *(f"Pole {n}" for n in range(spare)))
    return row(line) + memory.NUMBER * 6 + memory.SHARED * (spare - 6)


def _material(n: int) -> str:
    numbers = f"P.1804.{1990 + n % 30}.{n}", f"GK.6640.{n}.{1990 + n % 30}"
    return _cells(*numbers, "Operat techniczny", "2012-02-14", f"{n % 900}/3", f"Teczka {n}")


def _parcel(n: int) -> str:
    return _cells(f"180404_2.{n // 2000 + 1:04}.{n % 2000 + 1}/3", "0,1234", "RIVa")


def _point(n: int) -> str:
    figures = (n + 1, 5_400_200.56 + n / 100, 4_700_100.25 + n / 100, 200.5 + n % 50)
    return "".join(f"<c><v>{figure:.2f}</v></c>" for figure in figures)


def _large(
    headings: tuple[str, ...], row: Callable[[int], str], rows: int, width: int
) -> Callable[[Path], None]:
    return partial(memory.xlsx, row=partial(_table, headings, width, row), rows=rows)


FILES: dict[str, Callable[[Path], None]] = {
    "inventory-60000x95.xlsx": _large(_REGISTER, _material, 60_000, 95),
    "parcels-200000x25.xlsx": _large(_PARCELS, _parcel, 200_000, 25),
    "points-650000x4.xlsx": partial(memory.xlsx, row=_point, rows=650_000),
}


def take(path: Path) -> str:
    """Do with the file what its name says, as the application does. Returns what came of it."""
    from benchmarks.installation import empty_demo

    demo = empty_demo()
    from django.core.files import File
    from django.urls import reverse

    from formats.egib.from_table import read_register_table
    from formats.points import read_points
    from projects.importing import IMPORTERS
    from projects.services import imports

    reverse("home")  # Loads every page's code.
    if path.name.startswith("points"):
        return f"read {len(read_points(path.read_bytes(), path.name))} points"
    if path.name.startswith("parcels"):
        return f"read {len(read_register_table(path.read_bytes(), path.name).parcels)} parcels"
    user = demo.users["staff"]
    for _ in range(2):  # The second time, all the materials are there to be compared with.
        with path.open("rb") as file:
            batch = imports.upload(
                user=user,
                project=demo.project,
                importer=IMPORTERS["inventory"],
                file=File(file, "a"),
            )
        counts = imports.apply(user=user, batch=batch).counts
    return f"imported {counts['unchanged']} materials twice"


_TAKE = f"import pathlib, sys, {__spec__.name} as m; print(m.take(pathlib.Path(sys.argv[1])))"

if __name__ == "__main__":
    sys.exit(memory.main(FILES, _TAKE))
