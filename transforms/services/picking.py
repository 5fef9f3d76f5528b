"""What runs and calculations take from the bank."""

from collections.abc import Sequence

import numpy as np

from core.services import files
from formats.messages import Refusal, msg
from formats.points import PointList, write_points
from formats.points.writer import decimals_needed
from projects.models import Project
from transforms.bank import classes
from transforms.bank.enclosing import enclosing
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.systems import System
from transforms.geodesy.transformer import Transformer
from transforms.models import ControlPoint, InputFile, Transformation
from transforms.services.inputs import Loaded, load, system_of

MILITARY_REASON = "Punkt sieci wojskowej według banku osnowy (załącznik nr 5, § 2.1)."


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
    """Gives a draft the fit points that surround its job, as files of its own."""
    loaded = _loaded(run, InputFile.Role.POINTS)
    job = loaded[InputFile.Role.POINTS]
    assert isinstance(job, PointList)
    source, target = (
        system_of(code, loaded).code for code in (run.source, run.fit_system or run.target)
    )
    points = _around(run.project, job, run.point_class, source, target)
    for role, name, system in (
        (InputFile.Role.FIT, "bank-xy2.txt", target),
        (InputFile.Role.BANK, "bank-xy65.txt", source),
    ):
        InputFile.objects.create(
            run=run, role=role, name=name, file=files.store(as_list(points, system))
        )


def military_in(run: Transformation) -> dict[str, str]:
    """The run's fit points that the bank flags, as exclusions."""
    if not ControlPoint.objects.filter(project=run.project, military=True).exists():
        return {}
    loaded = _loaded(run, InputFile.Role.FIT)
    fit, system = loaded[InputFile.Role.FIT], system_of(run.fit_system or run.target, loaded)
    assert isinstance(fit, PointList)
    return dict.fromkeys(military_among(run.project, fit, system), MILITARY_REASON)


def _loaded(run: Transformation, role: str) -> dict[str, Loaded]:
    return {
        file.role: load(file) for file in run.inputs.filter(role__in=(role, InputFile.Role.PARLOK))
    }


def _around(
    project: Project, job: PointList, job_class: str, source: str, target: str
) -> list[ControlPoint]:
    wanted = classes.higher_than(job_class)
    points = [point for point in catalogued(project, source, target) if point.point_class in wanted]
    chosen = enclosing(plane(job.x, job.y), _in(points, source))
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
    z, numbers = plane(points.x, points.y), np.array(points.numbers)
    found = np.zeros(len(z), bool)
    for point, place in zip(flagged, computed, strict=True):
        found |= abs(z - place) < np.where(numbers == point.number, 100, 1)
    return numbers[found].tolist()


def _in(points: Sequence[ControlPoint], system: str) -> Complexes:
    return np.array([complex(*point.coordinates[system]) for point in points], complex)
