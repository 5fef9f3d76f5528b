"""Reads GML of either model into an index."""

from functools import lru_cache
from typing import IO, Any

from formats.egib.codes import label, land_use
from formats.gml import Feature, read_features, system_of
from formats.gml.content import NAMES, Content, texts_in
from formats.gml.elements import Element
from formats.gml.feature import URN
from formats.gml.presentation import read_presentation, vertices_in
from formats.gml.wkb import Packed, pack_geometry
from maps.index import harmless, privacy
from maps.index.symbols import kind_attribute
from maps.index.writing import BATCH, Writer

_GUIDES = {
    "poliliniaKierunkowa": "poliliniaKierunkowa",
    "poczatekGorySkarpy": "poczatekGorySkarpy",
    "koniecGorySkarpy": "koniecGorySkarpy",
    "poczatekGoryKolejnejSkarpy": "poczatekGorySkarpy",
    "koniecGoryKolejnejSkarpy": "koniecGorySkarpy",
}
_SHAPES = frozenset(
    """Point LineString Curve Polygon Surface MultiPoint MultiCurve MultiLineString MultiSurface
    MultiPolygon MultiGeometry CompositeCurve CompositeSurface""".split()  # noqa: SIM905
)
#: Links that lead to an operat, at once or through the record of a change.
_TO_OPERAT = frozenset(
    """operatTechniczny operatTechniczny1 operatTechniczny2 podstawaUtworzeniaWersjiObiektu
    podstawaPrawnaUtworzeniaWersjiObiektu""".split()  # noqa: SIM905
)
_NO_LABEL = (None,) * 7 + ("", "")
_NO_SHAPE = Packed(None)


@lru_cache(maxsize=512)
def _class(
    base: str, model: int, name: str
) -> tuple[tuple[str, int, str, str], privacy.Rules, bool] | None:
    """How a class is read, and whether it is known. None if it may not be on the map."""
    kind = kind_attribute(model, name)
    if kind is None and privacy.PERSONAL_CLASS.search(name):
        return None
    known = kind is not None and bool(base)
    rules = privacy.rules_for("EGiB" if name.startswith("EGB_") else base, name, known)
    return (base, model, name, kind or ""), rules, known


def split_target(target: str) -> tuple[str, str]:
    """A link's target as a `local_id` and a `space`, or as a gml:id and ""."""
    if target.startswith(URN):
        space, _, local_id = target.rpartition(":")
        return local_id, space + ":"
    return target, ""


class GmlReader:
    """One reads all of a map's files, since a link may lead from one to another."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._file, self._first_id = "", 1
        self._frames: dict[str, int] = {}
        #: By a link's target: an operat's number, and the operaty behind a record of a change.
        self._numbers: dict[str, str] = {}
        self._behind: dict[str, tuple[str, ...]] = {}
        #: 2015 has one class for the addresses of land and of people. Only those that a parcel or
        #: a building names are added, at the end.
        self._addresses: list[tuple[list[str], tuple[Any, ...]]] = []
        self._named_addresses: set[str] = set()

    def read(self, file: IO[bytes], name: str) -> None:
        self._file, self._first_id, self._frames = name, self._writer.count + 1, {}
        for feature in read_features(file, name):
            if feature.type in ("PrezentacjaGraficzna", "KR_ObiektKarto"):
                self._presentation(feature.element)
            elif reading := _class(feature.base, feature.model, feature.type):
                self._object(feature, *reading)
            elif feature.type == "EGB_OperatTechniczny":
                number = feature.text("identyfikatorOperatuWgPZGIK")
                if harmless.is_reference(number) and len(number) <= privacy.MAX_VALUE:
                    self._numbers.update(dict.fromkeys(feature.keys, number))
            elif feature.type == "EGB_Zmiana" and (links := feature.links(*_TO_OPERAT)):
                self._behind.update(
                    dict.fromkeys(feature.keys, tuple(link.target for link in links))
                )

    def finish(self) -> None:
        for keys, address in self._addresses:
            if self._named_addresses.intersection(keys):
                self._writer.add(*address)

    def operaty_at(self, target: str) -> list[str]:
        targets = self._behind.get(target, (target,))
        return [self._numbers[key] for key in targets if key in self._numbers]

    def _presentation(self, element: Element) -> None:
        shown = read_presentation(element)
        if shown is None or not shown.target:
            return
        rows = self._writer.shown
        head = (self._first_id, *split_target(shown.target), shown.version, shown.angle, shown.size)
        for placed in shown.labels:
            text = placed[-1][: privacy.MAX_VALUE]
            texts = (text, "") if not text or harmless.is_harmless(text) else ("", text)
            rows.append(head + placed[:-1] + texts)
        if not shown.labels:
            rows.append(head + _NO_LABEL)
        if len(rows) > BATCH:
            self._writer.flush()

    def _object(
        self,
        feature: Feature,
        of_class: tuple[str, int, str, str],
        rules: privacy.Rules,
        known: bool,
    ) -> None:
        content = Content(feature.element)
        element = content.geometry
        if element is None and not known:
            inner = (found for part in content.compound.values() for found in part)
            element = next((found for found in inner if NAMES[found.tag] in _SHAPES), None)
        surveyed = feature.base in ("BDOT500", "GESUT")
        if element is None and not surveyed and (not known or "Adres" in feature.type):
            return
        shape = _NO_SHAPE if element is None else pack_geometry(element)
        if (frame := self._frames.get(shape.srs_name)) is None:
            frame = self._writer.frame(self._file, system_of(shape.srs_name))
            self._frames[shape.srs_name] = frame
        guides = _read_compounds(content) if content.compound else None
        local_id, namespace, version = content.identity
        space = f"{URN}{namespace}:"
        if not local_id:
            space, local_id = "", feature.gml_id
        began, ended = content.began, content.ended
        if not surveyed:
            began, version = (text if harmless.is_date(text) else "" for text in (began, version))
            ended = ended if not ended or harmless.is_date(ended) else "…"
        origin = frame, feature.line, feature.gml_id, space, local_id, version, began, ended
        row = of_class, origin, *privacy.screen(content.pairs, rules, local_id), shape, guides
        if feature.type == "EGB_Adres":
            self._addresses.append((feature.keys, row))
            return
        id_ = self._writer.add(*row)
        if feature.base != "BDOT500":
            self._links(id_, content)

    def _links(self, id_: int, content: Content) -> None:
        for name, target in content.pairs:
            if name in ("rzednaObiektu", "rodzajPunkt"):
                if not content.ended:
                    self._writer.heights.append((id_, self._first_id, *split_target(target)))
            elif name in _TO_OPERAT:
                self._writer.citations.append((id_, target))
            elif name in ("adresDzialki", "adresBudynku"):
                self._named_addresses.add(target)


def _read_compounds(content: Content) -> dict[str, list[tuple[float, float]]]:
    """Make compound values readable, and return the geometries that guide a symbol."""
    guides: dict[str, list[tuple[float, float]]] = {}
    for place, part in content.compound.items():
        name, value = content.pairs[place]
        if name in _GUIDES:
            guides.setdefault(_GUIDES[name], []).extend(vertices_in(part))
        elif name == "idMaterialu":
            content.pairs[place] = name, value.replace(" ", ".")
        elif name == "klasouzytek" and harmless.is_harmless(value):
            texts = texts_in(part)
            use = land_use(texts.get("OFU", ""), texts.get("OZU", ""), texts.get("OZK", ""))
            content.pairs[place] = name, f"{label(use)} {texts.get('powierzchnia', '').strip()}"
    return {name: vertices for name, vertices in guides.items() if vertices}
