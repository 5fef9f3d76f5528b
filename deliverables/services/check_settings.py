"""What a check of a deliverable's files is held to, gathered from the project's records."""

from pathlib import Path

from deliverables.areas import bounded_obreby
from deliverables.checks.result import Operat, Settings
from deliverables.models import Deliverable, Round
from deliverables.models.issued import IssuedFile
from deliverables.services import packs, rosters, rules
from deliverables.services.buildings import buildings_for
from deliverables.services.neighbours import neighbours_of
from deliverables.services.sources import source_of as source_of
from deliverables.services.sources import sources_of
from maps.county import county_area, obreby_area
from materials.models import Analysis, Material
from projects.models import ObrebBoundary


def settings_for(
    deliverable: Deliverable,
    scratch: Path,
    earlier: Round | None = None,
    submission: Round | None = None,
) -> Settings:
    """The settings for checking files of this deliverable, whether in a round or not.

    `scratch` is a folder that lasts as long as the check. `earlier` is the round to count changes
    from. `submission` is the round being checked, which has fixed its issued data and its form.
    """
    project = deliverable.project
    issued = submission.issued if submission else issued_in_use(deliverable)
    changes_only = bool((submission or deliverable).changes_only)
    area, obreby = county_area(project, for_check=True), bounded_obreby(deliverable)
    own_area = obreby_area(project, obreby) if deliverable.unit_id else area
    nearby = neighbours_of(deliverable, own_area)
    return Settings(
        schemas=packs.lay_out(scratch / "schemas"),
        severities=rules.choices(project),
        strict=rules.is_as_gugik(project),
        system=project.system_2000,
        area=area,
        base=deliverable.kind,
        previous=[source_of(issued.name, issued.file)] if issued else [],
        last_round=sources_of(earlier) if earlier else [],
        operaty=_operaty(deliverable),
        changes_only=changes_only,
        own_area=own_area,
        neighbours=nearby.sources,
        neighbour_area=nearby.area,
        own_area_rough=ObrebBoundary.objects.filter(obreb__in=obreby, from_parcels=True).exists(),
        earlier_rounds=[] if changes_only else rosters.earlier_rounds(deliverable, submission),
        other_deliveries=rosters.other_deliveries(deliverable, submission),
        buildings=[] if changes_only else buildings_for(deliverable, own_area, scratch),
    )


def issued_in_use(deliverable: Deliverable) -> IssuedFile | None:
    """As it stood when this deliverable was read, though it may have been replaced since."""
    return deliverable.issued_files.filter(file=deliverable.issued_file_id).first()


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
