"""What is read from a land register. It has no place for an owner, so none is ever copied.

Areas are square metres. Geometries are Shapely's, with x east and y north, as in GIS.
"""

from dataclasses import dataclass, field

from shapely import Geometry

from formats.messages import Message


@dataclass(frozen=True, slots=True)
class LandUse:
    """A klasoużytek. Codes are normalised, and "" where there is none."""

    ofu: str
    ozu: str = ""
    ozk: str = ""
    area: float | None = None


@dataclass(frozen=True, slots=True)
class Shape:
    """A parcel or building on the map."""

    id: str
    #: None if it cannot be built; `fault` then says why. It may be invalid.
    geometry: Geometry | None
    fault: Message | None = None


@dataclass(frozen=True, slots=True)
class Contour:
    """A land-use contour has `use.ofu`; a class contour has `use.ozu` and `use.ozk`."""

    id: str
    use: LandUse
    geometry: Geometry | None
    fault: Message | None = None


@dataclass(frozen=True, slots=True)
class Parcel:
    """A parcel's description."""

    id: str
    area: float | None
    #: The unit to which its areas are recorded: 1, or 100 for ares.
    precision: int = 1
    uses: tuple[LandUse, ...] = ()


@dataclass(frozen=True, slots=True)
class Building:
    """A building's description."""

    id: str
    area: float | None
    parcel_ids: tuple[str, ...] = ()


@dataclass
class Register:
    """Current objects only. Identifiers are as written, and may repeat."""

    parcels: list[Parcel] = field(default_factory=list)
    buildings: list[Building] = field(default_factory=list)
    parcel_shapes: list[Shape] = field(default_factory=list)
    building_shapes: list[Shape] = field(default_factory=list)
    use_contours: list[Contour] = field(default_factory=list)
    class_contours: list[Contour] = field(default_factory=list)
    #: The map's side as a listing of areas, in place of geometry.
    listed_parcels: list[Parcel] = field(default_factory=list)
    listed_buildings: list[Building] = field(default_factory=list)
    #: Of the geometry, as in `2000/18`, `1965/3` or `1992`; "" if unknown.
    system: str = ""
    #: The format, and what was passed over or decided.
    notes: list[Message] = field(default_factory=list)
