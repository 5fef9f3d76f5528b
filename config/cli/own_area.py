"""`check-gml --area`: the boundary of the obręb, read from a file and moved into the GML's system."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from config.cli.files import open_input, read_input
from config.cli.terminal import warn
from deliverables.checks.inputs import find_gml
from deliverables.checks.result import Settings, Source
from formats.boundary import EXTENTS, read_boundary
from formats.gml import read_features
from formats.messages import Refusal, listing, located, msg

if TYPE_CHECKING:
    from formats import districts

#: The files' system is that of most of this many objects.
_SAMPLE = 200
#: Files that hold obręby or nothing of use. Any other may be a bare outline.
_LAYERS = (".gml", ".xml", ".zip", ".gpkg", ".shp", ".swd", ".swde")
#: What the start of a layer would show, whatever its name: JSON, XML, SWDE or no plain text.
_LAYER_SIGN = re.compile(rb"[{\[<\0]|SWDE|^PK", re.IGNORECASE)


class _Area(NamedTuple):
    shape: shapely.Geometry
    system: str
    rough: bool = False


def with_area(
    settings: Settings, sources: Sequence[Source], path: str | None, obreb: str
) -> Settings:
    """The settings with the area in that file. `obreb` picks one of several, by its code or name."""
    if path is None:
        raise Refusal(msg("--obreb needs --area, the file that holds its boundary."))
    system = settings.system or _system_of(sources)
    area = _read(path, obreb, system)
    return replace(
        settings, system=system, own_area=_moved(area, system, path), own_area_rough=area.rough
    )


def _system_of(sources: Sequence[Source]) -> str:
    with ExitStack() as stack:
        for member in find_gml(sources, stack, required=True).gml:
            with member.open() as file:
                shapes = (feature.geometry() for feature in read_features(file, member.name))
                named = (built.system for built in shapes if built and built.system)
                if found := Counter(islice(named, _SAMPLE)).most_common(1):
                    return found[0][0]
    raise Refusal(msg("The files name no coordinate system, so --area needs --system."))


def _read(path: str, obreb: str, system: str) -> _Area:
    if not os.path.isfile(path):  # Layers are read out of order, which a pipe does not allow.
        return _outline(path, system)
    if not obreb and _is_point_list(path):
        return _outline(path, system)
    from formats import districts

    county = obreb[:4] if re.match(r"\d{6}_", obreb) else ""
    try:
        with open_input(path) as file:
            extract = districts.Extract.from_bytes(districts.extract(file, path, county=county))
    except Refusal:
        if obreb or path.lower().endswith(_LAYERS):
            raise
        return _outline(path, system)
    return _obreby(extract, path, obreb, system)


def _is_point_list(path: str) -> bool:
    """Whether it surely is one, so that no process need be started to look for obręby in it."""
    with open_input(path) as file:
        return path.lower().endswith((".txt", ".csv")) and not _LAYER_SIGN.search(file.read(4096))


def _outline(path: str, system: str) -> _Area:
    boundary = read_boundary(read_input(path), path, [system, *sorted(EXTENTS)])
    rings = (shapely.Polygon(np.array(ring)[:, ::-1]).buffer(0) for ring in boundary.rings)
    shape = shapely.union_all(list(rings))
    if shape.is_empty:
        raise Refusal(located(msg("the outline encloses no area."), path))
    return _Area(shape, boundary.system)


def _obreby(extract: "districts.Extract", path: str, obreb: str, system: str) -> _Area:
    from formats.districts import interpret

    territory = interpret(extract, usual=[system])
    warn(*territory.notes)
    bounded = [each for each in territory.districts if each.geometry is not None]
    chosen = [each for each in bounded if not obreb or _is_called(each, obreb)]
    if not chosen:
        cause = msg(
            "there is no boundary of that obręb. The file has these: %(codes)s.",
            codes=listing(each.teryt for each in bounded) or "–",
        )
        raise Refusal(located(cause, path))
    if len(chosen) > 1:
        codes = listing(each.teryt for each in chosen)
        warn(msg("The area is all of these obręby; --obreb picks one: %(codes)s.", codes=codes))
    shape = shapely.union_all([each.geometry for each in chosen])
    return _Area(shape, territory.system, any(each.parcels for each in chosen))


def _is_called(district: "districts.District", name: str) -> bool:
    names = (district.teryt, district.unit, district.number, district.name.casefold())
    return name.strip().casefold() in names


def _moved(area: _Area, system: str, path: str) -> shapely.Geometry:
    """The margin dwarfs the global correction of "1965", which ends near a zone's edge."""
    if area.system == system:
        return area.shape
    from transforms.geodesy.catalogue import SYSTEMS
    from transforms.geodesy.transformer import Transformer

    plain = (SYSTEMS[name.replace("1965/", "1965m/")] for name in (area.system, system))
    transformer = Transformer(*plain)

    def move(points: NDArray[np.float64]) -> NDArray[np.float64]:
        moved = transformer.attempt(points[:, 1] + 1j * points[:, 0])
        if not np.isfinite(moved).all():
            cause = msg("the area lies outside the files' system, %(system)s.", system=system)
            raise Refusal(located(cause, path))
        return np.column_stack([moved.imag, moved.real])

    return shapely.transform(area.shape, move)
