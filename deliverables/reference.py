"""The GML schemas, as a kind of reference data."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from core.models import ReferenceItem
from core.reference.fetching import Fetcher
from core.reference.kinds import Kind, Need, NewItem, Outcome, register
from core.services import files
from deliverables.checks.schema import is_stand_in
from deliverables.checks.xsd.gathering import gather
from deliverables.checks.xsd.library import Library
from deliverables.checks.xsd.places import OGC, STANDARDS, W3C, Place, by_version, label_of
from deliverables.checks.xsd.reading import SchemaFile, Unusable, read_schema
from deliverables.models import SchemaPack
from deliverables.schema_needs import schema_needs
from deliverables.services import packs
from formats.archives import Member
from formats.messages import Refusal, located, msg


class GmlSchemas(Kind):
    """Each item is one set of XSD files. A whole schema pack, if there is one, is one more item."""

    key, label = packs.KIND, msg("GML schemas")
    takes = msg(
        "The ZIP of GUGiK's validator as you downloaded it, OGC's ZIPs, the 2015 set, or single "
        "XSD files. Uploads add up: a newer file replaces only its own earlier copy."
    )
    hosts = (OGC, W3C)

    def read(
        self, uploads: Sequence[Member], installed: Sequence[ReferenceItem], scratch: Path
    ) -> Outcome:
        library, gathered = packs.library_of(installed), gather(uploads)
        for found in gathered.found:
            library.add(found.file, found.source)
        for item in installed:
            if item.key == packs.WHOLE_PACK and _real_schemas([item]):
                _borrow(library, item)
        return Outcome(_verified(library, scratch), gathered.notes)

    def download(
        self, fetcher: Fetcher, installed: Sequence[ReferenceItem], scratch: Path
    ) -> Outcome:
        library = packs.library_of(installed)
        library.complete([*STANDARDS, *library.outline.bases()], partial(_fetch, fetcher))
        if not library.changed:
            return Outcome([], [msg("Nothing that can be downloaded is missing.")])
        return Outcome(_verified(library, scratch))

    def needs(self, installed: Sequence[ReferenceItem]) -> list[Need]:
        return schema_needs(packs.outline_of(installed), _real_schemas(installed))

    def installed(self) -> list[ReferenceItem]:
        return packs.installed()

    def remove(self, item: ReferenceItem) -> None:
        if item.key == packs.WHOLE_PACK:
            SchemaPack.objects.all().delete()  # Otherwise the pack before it would return to use.
        else:
            super().remove(item)


def _real_schemas(items: Sequence[ReferenceItem]) -> list[str]:
    """The whole pack's schemas, without an old demo's stand-ins, which no check uses."""
    names = (name for item in items for name in item.facts.get("schemas", ()))
    return [name for name in names if not is_stand_in(name)]


def _fetch(fetcher: Fetcher, place: Place) -> tuple[SchemaFile, str]:
    data, address = fetcher.get(place.name), fetcher.actual(place.name)
    try:
        file = read_schema(data, place.name)
    except Unusable as error:
        raise Refusal(located(error.cause, address)) from None
    if file.place.path != place.path:
        raise Refusal(located(msg("the server sent another schema than this one."), address))
    return file, fetcher.actual(STANDARDS[place.key].address)


def _borrow(library: Library, pack: ReferenceItem) -> None:
    """Copy from the whole pack the standards that new schemas import."""
    upload = Member(pack.source, pack.file.size, partial(files.open_stored, pack.file))
    try:
        held = {
            found.file.place.path: (found.file, pack.source) for found in gather([upload]).found
        }
    except Refusal:  # It has nothing to lend, and the page will say what is missing.
        return
    library.complete(library.outline.bases(), lambda place: held.get(place.path))


def _verified(library: Library, scratch: Path) -> list[NewItem]:
    library.verify(scratch)
    sets = library.outline.sets
    return [
        NewItem(key, label_of(key), library.packed(key), source, {"links": sets[key]})
        for key, source in sorted(library.changed.items(), key=lambda pair: by_version(pair[0]))
    ]


register(GmlSchemas())
