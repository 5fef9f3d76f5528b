"""Ownerless land: `ownerless` are all Annex 6 protocols, `ownerless-12` is that one.

Only a protocol's obręb, parcels and state are shown. Nothing here reads a declarant.
"""

import re
from collections.abc import Iterator, Sequence

import shapely
from django.http import Http404
from django.utils.translation import gettext_lazy as _
from shapely import Geometry

from formats.egib.ids import obreb_of, short_number
from maps.index import MapIndex
from maps.registry import Item, Overlay, register_overlay
from maps.services import open_scenes
from projects.models import Document
from protocols import queries
from protocols.models import Protocol
from protocols.sketches import in_system, shapes_of

#: As 253/1, with its sheet or as a full identifier.
_PARCEL = re.compile(r"(?:\d{6}_\d\.\d{4}\.)?(?:AR_\w+\.)?\d+(?:/\d+)?")
#: The most parcels of one number that are looked through for those of the protocol's obręb.
_NAMESAKES = 500


@register_overlay
class OwnerlessOverlay(Overlay):
    key, label, order = "ownerless", _("Ownerless land"), 50
    empty = _("There is no Annex 6 protocol yet.")

    def items(self) -> Sequence[Item]:
        rows = queries.protocols(self.access).prefetch_related(None)
        rows = rows.select_related("obreb__unit", "finding").order_by("obreb", "pk")
        protocols = list(rows.filter(pk=self.pk) if self.pk else rows)
        if not protocols:
            if self.pk:
                raise Http404
            return []
        with open_scenes(self.access, ["register"], self.system) as opened:
            indexes = [each.index for each in opened]
            return [self._item(protocol, indexes) for protocol in protocols]

    def _item(self, protocol: Protocol, indexes: Sequence[MapIndex]) -> Item:
        document = Document(state=getattr(protocol, "document_state", None) or "draft")
        return Item(
            id=str(protocol.pk),
            title=str(protocol),
            text=f"{document.status.label} · {protocol.contractor}",
            tone=document.tone,
            geometry=self._land(protocol, indexes),
            url=protocol.get_absolute_url(),
            group=str(protocol.obreb or ""),
            mark=f"G{protocol.pk}",
        )

    def _land(self, protocol: Protocol, indexes: Sequence[MapIndex]) -> Geometry | None:
        """Its parcels in the register; failing that, the discrepancy that it was begun from."""
        if outlines := [shape for index in indexes for shape in _parcels(protocol, index)]:
            return shapely.union_all(shapely.make_valid(outlines))
        finding = protocol.finding
        if finding and finding.number in _PARCEL.findall(protocol.parcels.upper()):
            return in_system(shapes_of(finding.sketch, "subject"), finding.system, self.system)
        return None


def _parcels(protocol: Protocol, index: MapIndex) -> Iterator[Geometry]:
    """The outlines of the parcels that the protocol lists.

    A number without its sheet is taken only if no other sheet of the obręb has it.
    """
    if protocol.obreb is None:
        return
    names = (protocol.obreb.teryt, protocol.obreb.number)
    for written in dict.fromkeys(_PARCEL.findall(protocol.parcels.upper())):
        number = short_number(written)
        found = [
            record
            for record in index.search(number.rpartition(".")[2], _NAMESAKES)
            if record.current
            and record.geometry is not None
            and obreb_of(record.name) in ([obreb_of(written)] if obreb_of(written) else names)
            and f".{short_number(record.name)}".endswith(f".{number}")
        ]
        if len({record.name for record in found}) == 1:
            yield from (record.geometry for record in found)
