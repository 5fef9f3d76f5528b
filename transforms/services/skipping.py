"""The bad rows of a draft's point lists: which the preview offers to skip, and which are skipped.

A skip holds only under the choices that the user saw the row with. Whoever changes how the file is
read, or the run's systems, is shown the bad rows again.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from formats.messages import Problems, Refusal, msg
from formats.points import PointList
from formats.points.model import Fault
from transforms.conversion import outside_causes
from transforms.geodesy.arrays import plane
from transforms.geodesy.transformer import Transformer
from transforms.models import InputFile, Transformation
from transforms.services.inputs import Loaded, system_of

#: A row's sheet, "" unless several are read, and its line.
Place = tuple[str, int]


def offer(file: InputFile, sheets: Iterable[str], bad: Sequence[Fault]) -> dict[str, Any]:
    """What the preview stores about a file. More bad rows than a refusal lists are not offered."""
    skipped = {row.place for row in file.skipped_rows}
    rows = [row.to_json() for row in bad if row.place not in skipped]
    return {"sheets": [*sheets], "bad_rows": rows if len(rows) <= Problems.LIMIT else []}


def offered(run: Transformation, role: str) -> tuple[list[str], list[Fault]]:
    """A file's sheets and bad rows, as the draft's stored preview has them."""
    stored = (run.preview or {}).get("choices", {}).get(role, {})
    return stored.get("sheets", []), [*map(Fault.from_json, stored.get("bad_rows", ()))]


def outside_rows(run: Transformation, role: str, loaded: Mapping[str, Loaded]) -> list[Fault]:
    """A list's points outside their system. None if all are, for then the list itself is wrong."""
    points = loaded[role]
    assert isinstance(points, PointList)
    given = run.source if role == InputFile.Role.POINTS else run.fit_system or run.target
    try:
        source, target = system_of(given, loaded), system_of(run.target, loaded)
    except Refusal:
        return []
    z = Transformer(source, target).attempt(plane(points.x, points.y), points.heights(run.height))
    rows = np.flatnonzero(~np.isfinite(z)).tolist()
    if len(rows) == len(points) or len(rows) > Problems.LIMIT:
        return []
    causes = outside_causes(points, rows, source, target)
    return [Fault(points.sheet_of(row), int(points.lines[row]), next(causes)) for row in rows]


def set_skipped(file: InputFile, listed: Sequence[Fault], places: Iterable[Place]) -> None:
    """Skip exactly these rows. Each must be `listed` as bad, or be skipped already."""
    known = {row.place: row for row in [*file.skipped_rows, *listed]}
    wanted = set(places)
    if wanted - known.keys():
        raise Refusal(msg("Only rows that the preview lists as bad can be skipped. Look again."))
    file.skipped = [known[place].to_json() for place in sorted(wanted)]
