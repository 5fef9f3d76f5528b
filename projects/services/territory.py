"""Units, obręby and their boundaries from a file: what it holds, and what importing it would do."""

import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import shapely
from django.conf import settings
from django.core.files import File
from django.utils.translation import gettext

from core.models import StoredFile, User
from core.services import files
from formats import districts, gis
from formats.boundary import GEOGRAPHIC, Boundary
from formats.districts import District, Extract, Territory, shapes, systems
from formats.limits import too_large
from formats.messages import Message, listing, msg
from projects.models import CadastralUnit, Obreb, ObrebBoundary, Project
from projects.services import setup
from projects.services.boundaries import boundary_values
from projects.services.bulk import Batch

#: Stands for a name that the file does not give, until someone types it or another file does.
UNNAMED = "(bez nazwy)"
#: The options that say how an extract is understood.
READING_OPTIONS = ("system", "axes", "encoding")
#: How far from the county's outline its obręby are still expected, in degrees.
_MARGIN = 0.3


def store_extract(
    upload: "File[Any]", county: str = "", known: Mapping[str, str] | None = None
) -> tuple[str, StoredFile]:
    """Store the obręby that an uploaded file holds, and return the file's name with them.

    The file itself is not kept: a register's names the owners of land, whom a manager may not see.
    """
    name = files.clean_name(upload.name or "")
    if upload.size > districts.MAX_BYTES:
        raise too_large(name, districts.MAX_BYTES)
    scratch = settings.SCRATCH_DIR
    with tempfile.TemporaryFile(dir=scratch) as copy:
        upload.seek(0)
        shutil.copyfileobj(upload, copy)
        found = districts.extract(copy, name, county=county, known=known, scratch=scratch)
    return name, files.store(found)


def load(
    extract: StoredFile, options: Mapping[str, Any], project: Project | None = None
) -> Territory:
    """What `store_extract` stored, understood as the options say."""
    return districts.interpret(
        Extract.from_bytes(files.read_stored(extract)),
        system=options.get("system", ""),
        axes=options.get("axes", ""),
        encoding=options.get("encoding", ""),
        around=_around(project) if project else None,
        usual=(project.system_2000, project.system_1965) if project else (),
    )


def _around(project: Project) -> systems.Bounds | None:
    if not (outline := setup.load_outline(project.outline)):
        return None
    south, west, north, east = shapely.total_bounds(list(map(shapely.LineString, outline.rings)))
    x0, y0 = systems.rough_degrees(west, south, outline.system)
    x1, y1 = systems.rough_degrees(east, north, outline.system)
    return x0 - _MARGIN, y0 - _MARGIN, x1 + _MARGIN, y1 + _MARGIN


class Changes:
    """What a territory would change in a project. Nothing is saved before `write`."""

    def __init__(self, project: Project, territory: Territory, *, only_known: bool) -> None:
        """With `only_known`, obręby that the project lacks are passed over rather than added."""
        self.project, self.territory = project, territory
        self.added = self.changed = self.unchanged = 0
        #: Each obręb of the file, with the name that it will have and what happens to it.
        self.outcomes: list[tuple[District, str, str]] = []
        self._units = {unit.teryt: unit for unit in CadastralUnit.objects.filter(project=project)}
        obreby = Obreb.objects.filter(project=project).select_related("unit", "boundary")
        self._obreby = {obreb.teryt: obreb for obreb in obreby}
        self._unit_batch, self._obreb_batch = Batch(CadastralUnit), Batch(Obreb)
        self._boundary_batch = Batch(ObrebBoundary)
        self._renamed: dict[CadastralUnit | Obreb, str] = {}
        for found in territory.districts:
            if obreb := self._obreby.get(found.teryt):
                name = self._name(obreb, found.name)
                self.outcomes.append((found, name, self._update(obreb, found)))
            elif only_known:
                self.outcomes.append(
                    (found, found.name, gettext("passed over: not in the project"))
                )
            else:
                self.outcomes.append((found, found.name or UNNAMED, self._add(found)))
        for code, name in territory.units.items():
            if code in self._units:
                self._name(self._units[code], name)

    def _name(self, part: CadastralUnit | Obreb, given: str) -> str:
        """A name that the project has is never replaced."""
        if given and part.name == UNNAMED:
            self._renamed[part] = given
        return self._renamed.get(part, part.name) if part.pk else part.name

    def _add(self, found: District) -> str:
        if found.unit not in self._units:
            name = self.territory.units[found.unit] or UNNAMED
            unit = CadastralUnit(project=self.project, teryt=found.unit, name=name)
            self._units[found.unit] = self._unit_batch.add(unit)
        obreb = Obreb(
            project=self.project,
            unit=self._units[found.unit],
            number=found.number,
            name=found.name or UNNAMED,
        )
        self._obreb_batch.add(obreb)
        self.added += 1
        if found.geometry is None:
            return gettext("new obręb, without a boundary")
        self._add_boundary(obreb, found)
        return gettext("new obręb")

    def _update(self, obreb: Obreb, found: District) -> str:
        stored: ObrebBoundary | None = getattr(obreb, "boundary", None)
        changed, outcome = False, gettext("unchanged")
        if found.geometry is None:
            pass
        elif stored is None:
            self._add_boundary(obreb, found)
            changed, outcome = True, gettext("gets its boundary")
        elif found.parcels and not stored.from_parcels:
            outcome = gettext("keeps its outline, which is better than joined parcels")
        else:
            before = stored.hectares
            source = {"source": self.territory.name}
            if changed := self._boundary_batch.change(stored, self._values(found), source):
                replaced = msg("boundary replaced; it had %(area)s ha", area=before)
                outcome = replaced.text(gettext)
        if not changed and obreb in self._renamed:
            changed, outcome = True, gettext("gets its name")
        self.changed += changed
        self.unchanged += not changed
        return outcome

    def _values(self, found: District) -> dict[str, Any]:
        values = boundary_values(found.geometry, self.territory.system)
        return values | {"from_parcels": bool(found.parcels)}

    def _add_boundary(self, obreb: Obreb, found: District) -> None:
        values = self._values(found) | {"source": self.territory.name}
        self._boundary_batch.add(ObrebBoundary(project=self.project, obreb=obreb, **values))

    @property
    def notes(self) -> list[Message]:
        notes = []
        if units := self._unit_batch.created:
            notes.append(msg("New cadastral units: %(units)s.", units=listing(units)))
        parts: list[CadastralUnit | Obreb] = [*units, *self._obreb_batch.created]
        if unnamed := [part.teryt for part in parts if part.name == UNNAMED]:
            note = msg(
                "The file does not name these, so type their names afterwards: %(codes)s.",
                codes=listing(unnamed),
            )
            notes.append(note)
        in_file = {found.teryt for found in self.territory.districts}
        if absent := [obreb for code, obreb in self._obreby.items() if code not in in_file]:
            note = msg(
                "These obręby of the project are not in the file, and stay as they are: %(names)s.",
                names=listing(absent),
            )
            notes.append(note)
        return notes

    def write(self, user: User) -> None:
        """Call this in a transaction, under the project's lock."""
        for batch in (self._unit_batch, self._obreb_batch, self._boundary_batch):
            batch.save()
        for part, name in self._renamed.items():
            setup.save_part(user=user, project=self.project, part=part, values={"name": name})


def set_county_outline(*, user: User, project: Project, territory: Territory) -> None:
    """Make the outer edge of the territory's obręby the county's boundary."""
    system = territory.system
    thinned = shapely.simplify(territory.outline, 5 * shapes.metre(territory.outline))
    rings = [
        shapely.get_coordinates(part.exterior)[:, ::-1].round(6).tolist()
        for part in shapely.get_parts(thinned)
    ]
    layer = gis.Layer("granica-powiatu", ["teryt"], [(thinned, [territory.county])])
    setup.replace_outline(
        user=user,
        project=project,
        name=f"{layer.name}.geojson",
        original=files.store(gis.to_geojson(layer, "" if system == GEOGRAPHIC else system)),
        outline=files.store_json(asdict(Boundary(system, rings))),
    )
