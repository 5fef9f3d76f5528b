"""What a check of a deliverable's files is held to, gathered from the project's records."""

from functools import partial
from pathlib import Path

from core.models import StoredFile
from core.services import files
from deliverables.checks.result import Operat, Settings, Source
from deliverables.models import Deliverable, Round, SchemaPack
from deliverables.services import packs, planning
from maps.county import county_area
from materials.models import Analysis, Material


def source_of(name: str, file: StoredFile) -> Source:
    return Source(name, partial(files.open_stored, file))


def settings_for(deliverable: Deliverable, scratch: Path, earlier: Round | None = None) -> Settings:
    """The settings for checking files of this deliverable now, whether in a round or not.

    `scratch` is a folder that lasts as long as the check. `earlier` is the round to count changes from.
    """
    project, pack = deliverable.project, SchemaPack.objects.first()
    issued = deliverable.issued_file
    return Settings(
        schemas=packs.unpack(pack.file, pack.name, scratch / "schemas") if pack else None,
        severities=planning.severities(project),
        system=project.system_2000,
        area=county_area(project, for_check=True),
        base=deliverable.kind,
        previous=[source_of(deliverable.issued_name, issued)] if issued else [],
        last_round=_sources(earlier) if earlier else [],
        operaty=_operaty(deliverable),
    )


def _sources(submission: Round) -> list[Source]:
    return [source_of(item.name, item.file) for item in submission.files.select_related("file")]


def _operaty(deliverable: Deliverable) -> list[Operat] | None:
    materials = Material.objects.filter(project=deliverable.project)
    concerned = materials.filter(**{deliverable.kind.lower(): True})
    if deliverable.obreb:
        concerned = concerned.filter(coverage__obreb=deliverable.obreb)
    elif deliverable.unit:
        concerned = concerned.filter(coverage__obreb__unit=deliverable.unit)
    expected = set(concerned.values_list("pk", flat=True))
    entries = Analysis.objects.filter(contractor=deliverable.contractor)
    standing = entries.exclude(state=Analysis.State.RETURNED)
    verdicts = dict(standing.values_list("material", "verdict"))
    rows = materials.values_list("pk", "identifier", "kerg")
    return [
        Operat(identifier, kerg, verdicts.get(pk, ""), pk in expected)
        for pk, identifier, kerg in rows
    ] or None
