"""A stored run as the task that `annex5` computes."""

from collections.abc import Mapping

from core.services.files import read_stored
from formats.messages import Refusal, msg
from formats.parlok import read_parlok
from formats.points import MAX_POINTS, PointList, ReadOptions, read_points
from transforms.annex5.task import MAX_FIT_POINTS, Task
from transforms.geodesy.catalogue import get_system, local_system
from transforms.geodesy.systems import System
from transforms.models import LOCAL, InputFile, Transformation

Loaded = PointList | System


def load(file: InputFile) -> Loaded:
    data = read_stored(file.file)
    if file.role == InputFile.Role.PARLOK:
        return local_system(read_parlok(data, file.name), file.name)
    limit = MAX_POINTS if file.role == InputFile.Role.POINTS else MAX_FIT_POINTS
    options = ReadOptions(file.encoding, file.swap_xy, file.ignore_heights, max_points=limit)
    return read_points(data, file.name, options)


def build_task(run: Transformation, loaded: Mapping[str, Loaded]) -> Task:
    """`loaded` holds the run's files by role."""

    def system(code: str) -> System:
        found = loaded.get(InputFile.Role.PARLOK) if code == LOCAL else get_system(code)
        if not isinstance(found, System):
            raise Refusal(msg("A local system needs its par.lok file."))
        return found

    lists = {role: points for role, points in loaded.items() if isinstance(points, PointList)}
    return Task(
        source=system(run.source),
        target=system(run.target),
        catalogue=system(run.fit_system) if run.fit_system else None,
        points=lists[InputFile.Role.POINTS],
        fit=lists[InputFile.Role.FIT],
        control=lists.get(InputFile.Role.CONTROL),
        height=run.height,
        point_class=run.point_class,
        skip_stage_two=run.skip_stage_two,
        exclusions=run.exclusions,
    )
