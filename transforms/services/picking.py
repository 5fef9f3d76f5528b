"""What runs and calculations take from the bank."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import shapely

from core.services import files
from formats.messages import Refusal, listing, msg
from formats.points import PointList, write_points
from formats.points.writer import decimals_needed
from projects.models import Project
from transforms.bank import classes
from transforms.bank.enclosing import enclosing
from transforms.conversion import convert
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.systems import System
from transforms.geodesy.transformer import Transformer
from transforms.models import ControlPoint, InputFile, Transformation
from transforms.services.inputs import Loaded, load_roles, system_of

MILITARY_REASON = "Punkt sieci wojskowej według banku osnowy (załącznik nr 5, § 2.1)."
#: A point is taken for a flagged one within so many metres, or so many if it has its number.
_SAME_PLACE_M, _SAME_NUMBER_M = 1, 100
_NAMES = {InputFile.Role.FIT: "bank-xy2.txt", InputFile.Role.BANK: "bank-xy65.txt"}


def catalogued(project: Project, *systems: str) -> list[ControlPoint]:
    """The usable points that have catalogue coordinates in each of these systems."""
    points = ControlPoint.objects.filter(project=project, military=False)
    return [
        point
        for point in points
        if all(system in point.coordinates for system in systems)
        and not classes.position_fault(point.point_class, point.position_error)
    ]


def pick_for(run: Transformation) -> None:
    """Gives a saved draft the fit points that surround its job, as files of its own."""
    for file in picked_files(run, _loaded(run, InputFile.Role.POINTS)):
        file.run = run
        file.save()


def picked_files(run: Transformation, loaded: Mapping[str, Loaded]) -> list[InputFile]:
    """The fit points that surround the job, in both systems, as inputs that are not saved yet."""
    job = loaded[InputFile.Role.POINTS]
    assert isinstance(job, PointList)
    source, target = (
        system_of(code, loaded) for code in (run.source, run.fit_system or run.target)
    )
    try:
        points = _around(run.project, job, run.point_class, source.code, target.code)
    except Refusal:
        convert(job, source, source, run.height)  # A fault of the list is the likelier cause.
        raise
    return [
        InputFile(role=role, name=_NAMES[role], file=files.store(as_list(points, system.code)))
        for role, system in ((InputFile.Role.FIT, target), (InputFile.Role.BANK, source))
    ]


def empty_files() -> list[InputFile]:
    """They hold the place of `picked_files` until the job's list can be read."""
    return [InputFile(role=role, name=name, file=files.store(b"")) for role, name in _NAMES.items()]


def awaited(inputs: Iterable[InputFile]) -> list[str]:
    """The roles whose files are `empty_files`."""
    waits = any(file.role == InputFile.Role.BANK and not file.file.size for file in inputs)
    return [*_NAMES] if waits else []


def military_in(run: Transformation) -> dict[str, str]:
    """The run's fit points that the bank flags, as exclusions."""
    if not ControlPoint.objects.filter(project=run.project, military=True).exists():
        return {}
    loaded = _loaded(run, InputFile.Role.FIT)
    fit, system = loaded[InputFile.Role.FIT], system_of(run.fit_system or run.target, loaded)
    assert isinstance(fit, PointList)
    return dict.fromkeys(military_among(run.project, fit, system), MILITARY_REASON)


def _loaded(run: Transformation, role: str) -> dict[str, Loaded]:
    return load_roles(run.inputs.select_related("file"), role, InputFile.Role.PARLOK)


def _around(
    project: Project, job: PointList, job_class: str, source: str, target: str
) -> list[ControlPoint]:
    wanted = classes.higher_than(job_class)
    points = [point for point in catalogued(project, source, target) if point.point_class in wanted]
    chosen = enclosing(plane(job.x, job.y), _in(points, source))
    if chosen is None and not points and catalogued(project, source, target):
        raise Refusal(
            msg(
                "None of the bank's points is of a class that this job needs (%(classes)s). "
                "Import them again with their class.",
                classes=listing(wanted),
            )
        )
    if chosen is None:
        raise Refusal(
            msg(
                "The bank's points do not surround this job. Points of a higher class with "
                "coordinates in both %(source)s and %(target)s: %(count)s.",
                source=source,
                target=target,
                count=len(points),
            )
        )
    return [points[index] for index in chosen]


def as_list(points: Sequence[ControlPoint], system: str) -> bytes:
    z, heights = _in(points, system), np.array([point.height for point in points], float)
    numbers = [point.number for point in points]
    return "".join(
        write_points(numbers, z.real, z.imag, heights, decimals=decimals_needed(z.real, z.imag))
    ).encode()


def military_among(project: Project, points: PointList, system: System) -> list[str]:
    """Those within 1 m of a flagged point, or within 100 m of one with the same number."""
    flagged = list(ControlPoint.objects.filter(project=project, military=True))
    places = np.array([complex(point.latitude, point.longitude) for point in flagged], complex)
    computed = Transformer(SYSTEMS["BL-GRS80"], system).attempt(places, project.mean_height)
    by_number = {point.number: place for point, place in zip(flagged, computed, strict=True)}
    namesakes = np.array([by_number.get(number, np.nan) for number in points.numbers], complex)
    found = np.abs(plane(points.x, points.y) - namesakes) < _SAME_NUMBER_M
    in_area = computed[np.isfinite(computed)]
    tree = shapely.STRtree(np.asarray(shapely.points(in_area.real, in_area.imag)))
    found[tree.query(shapely.points(points.x, points.y), "dwithin", _SAME_PLACE_M)[0]] = True
    return [points.numbers[row] for row in np.flatnonzero(found)]


def _in(points: Sequence[ControlPoint], system: str) -> Complexes:
    return np.array([complex(*point.coordinates[system]) for point in points], complex)
