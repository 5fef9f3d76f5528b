"""The one way in which materials are written, by a form, a bulk edit or an import alike."""

import copy
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from materials.models import Analysis, Material
from materials.models.inventory import Coverage
from projects.models import Obreb, Project
from projects.services.bulk import BATCH, Batch

#: What Annex 4 prints of a material. A change to these voids an agreement.
_PRINTED = ("identifier", "kerg", "kind")


class Writer:
    """Collects changes and saves them in a few queries. Values may hold `obreby`, a list."""

    def __init__(self, project: Project, revision: int) -> None:
        self.project, self.revision = project, revision
        self.batch = Batch(Material)
        self._obreby: list[tuple[Material, Iterable[Obreb]]] = []
        self._reprinted: set[int] = set()
        self._waiting: list[dict[str, Any]] = []
        self._covered: dict[int, set[int]] | None = None

    def add(self, values: dict[str, Any]) -> Material:
        material = self.draft(values)
        self._obreby.append((material, values.get("obreby", ())))
        return self.batch.add(material)

    def add_later(self, values: dict[str, Any]) -> None:
        """Like `add`, for one of very many: `save` makes them a batch at a time, to save memory."""
        self._waiting.append(values)

    def draft(self, values: dict[str, Any]) -> Material:
        """The material that these values would give. It is not saved."""
        material = Material(project_id=self.project.pk, revision=self.revision)
        vars(material).update(self._complete(material, values))
        return material

    def change(self, material: Material, values: dict[str, Any]) -> bool:
        """Whether anything differs."""
        complete = self._complete(copy.copy(material), values)
        if any(
            complete.get(name, getattr(material, name)) != getattr(material, name)
            for name in _PRINTED
        ):
            self._reprinted.add(material.pk)
        if "obreby" in values and {obreb.pk for obreb in values["obreby"]} != self._obreby_of(
            material
        ):
            self._obreby.append((material, values["obreby"]))
            complete["revision"] = self.revision
        return self.batch.change(material, complete, {"revision": self.revision})

    def save(self) -> None:
        replaced = [material.pk for material, _ in self._obreby if material.pk]
        self.batch.save()
        for part in chunks(replaced):
            Coverage.objects.filter(material__in=part).delete()
        links = (
            Coverage(material_id=m.pk, obreb_id=obreb.pk)
            for m, obreby in self._obreby
            for obreb in set(obreby)
        )
        Coverage.objects.bulk_create(links, BATCH)
        voided = Batch(Analysis)
        for part in chunks(list(self._reprinted)):
            for entry in Analysis.objects.filter(
                material__in=part, state=Analysis.State.AGREED
            ).select_related("material"):
                voided.change(entry, unreviewed(self.revision))
        voided.save()
        for start in range(0, len(self._waiting), BATCH):
            writer = Writer(self.project, self.revision)
            for values in self._waiting[start : start + BATCH]:
                writer.add(values)
            writer.save()

    def _complete(self, scratch: Material, values: dict[str, Any]) -> dict[str, Any]:
        fields = {name: value for name, value in values.items() if name != "obreby"}
        if "obreby" in values:
            fields["obreby_text"] = "; ".join(sorted({str(obreb) for obreb in values["obreby"]}))
        vars(scratch).update(fields)
        return fields | scratch.derived()

    def _obreby_of(self, material: Material) -> set[int]:
        if self._covered is None:
            self._covered = defaultdict(set)
            links = Coverage.objects.filter(obreb__project=self.project)
            for material_id, obreb_id in links.values_list("material", "obreb"):
                self._covered[material_id].add(obreb_id)
        return self._covered[material.pk]


def unreviewed(revision: int) -> dict[str, Any]:
    """The values of an analysis that awaits agreement, again or for the first time."""
    return {
        "state": Analysis.State.PROPOSED.value,
        "remark": "",
        "reviewer": None,
        "reviewed_on": None,
        "revision": revision,
    }


def chunks(ids: list[int]) -> list[list[int]]:
    return [ids[start : start + BATCH] for start in range(0, len(ids), BATCH)]
