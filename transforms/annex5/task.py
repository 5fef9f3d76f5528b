"""What a transformation is asked to do."""

import datetime
from dataclasses import dataclass, field

from formats.boundary import Boundary
from formats.points import PointList
from transforms.geodesy.systems import System

MAX_FIT_POINTS = 20_000
PROCEDURES = ("annex5", "g2")


@dataclass(frozen=True)
class Limits:
    """Allowed deviations of a coordinate, in metres."""

    rms: float
    largest: float


#: Annex 5, § 4.1, by the class of the transformed points.
LIMITS = {"III": Limits(0.05, 0.12), "survey": Limits(0.07, 0.20), "detail": Limits(0.07, 0.20)}


@dataclass(frozen=True)
class Task:
    source: System
    target: System
    #: Fit, control and all other points together, in the source system.
    points: PointList
    fit: PointList
    control: PointList | None = None
    #: The system of the fit and control lists, where it is not the target: often "1992".
    catalogue: System | None = None
    height: float = 0.0
    point_class: str = "III"
    #: Honoured for detail points only, and only if stage I passes.
    skip_stage_two: bool = False
    #: Numbers of fit points to treat as ordinary points, each with the reason.
    exclusions: dict[str, str] = field(default_factory=dict)
    #: Whose rules judge the fit: Annex 5's, or those of Instruction G-2, §§ 87-91.
    procedure: str = "annex5"
    #: Above 1, stage II is a polynomial of G-2, § 91.
    degree: int = 1
    conformal: bool = True
    #: The county's outline. Points far outside it fail a check, unless someone has confirmed them.
    boundary: Boundary | None = None
    outside_confirmed_by: str = ""

    @property
    def by_g2(self) -> bool:
        return self.procedure == "g2"

    @property
    def catalogue_corrected(self) -> bool:
        """Whether the fit points reach the target only through the global correction."""
        given, target = self.catalogue or self.target, self.target
        return bool(given.corrected_zone or target.corrected_zone) and not given.shares_plane(
            target
        )

    @property
    def limits(self) -> Limits:
        return LIMITS[self.point_class]


@dataclass(frozen=True)
class Person:
    name: str
    #: The professional licence, or experience in transformations (§ 4.3).
    licence: str


@dataclass(frozen=True)
class Particulars:
    """What the report says that the computation does not know."""

    date: datetime.date
    title: str = ""
    project: str = ""
    county: str = ""
    contractor: str = ""
    persons: tuple[Person, ...] = ()
    boundary: Boundary | None = None
    #: Name and SHA-256 of each input file.
    files: tuple[tuple[str, str], ...] = ()
