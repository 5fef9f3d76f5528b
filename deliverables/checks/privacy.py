"""Which delivered files are known to name nobody.

A file is cleared only if all of it was read and nothing in it looks like personal data. Whatever
the checks cannot interpret, such as a foreign element or a comment in free words, counts against it.
"""

import re
from functools import lru_cache

from formats.gml import Feature
from formats.gml.feature import MODELS
from formats.text import fold

_NAMESPACES = {
    *(namespace for namespace, (base, _) in MODELS.items() if base != "EGiB"),
    "http://www.opengis.net/gml/3.2",
    "http://www.opengis.net/gml",
    "http://www.isotc211.org/2005/gco",
    "http://www.isotc211.org/2005/gmd",
}
_ABOUT_PEOPLE = re.compile(
    r"egb_|osob|podmiot|nazwisk|imie|imion|pesel|wlasciciel|adres|individualname"
)
_FREE_TEXT = ("informacjaDodatkowa", "informDodatkowa", "uwagi", "opis", "tekst", "description")
_PERSON_IN_TEXT = re.compile(r"pesel|wlasciciel|nazwisk|\bzam\.|\bpani?\b|@|(?<!\d)\d{11}(?!\d)")
#: GESUT of 2021 names a network's operator in free text, and that may be a private person.
_ORGANISATION = re.compile(
    r"\b(?:s\.? ?a|sp|spolka|spoldzielnia|urzad|gmin\w*|miast\w*|powiat\w*|zaklad\w*|zarzad\w*"
    r"|przedsiebiorstwo|wodociagi|skarb|orange|pge|psg|pkp|tauron|enea|energa|netia"
    r"|brak|nieznany|nieustalony)\b"
)
#: The words in which exporting programs, and the demo, sign a file. None is anybody's name.
_STAMP = re.compile(
    r"utworzon[oy]|wygenerowan[oy]|wyeksportowan[oy]|generated|created|exported|by|przez|w|z|na"
    r"|program(?:ie|em)?|system(?:ie)?|plik|wersja|version|alt|v|t|gml|xml|bdot|gesut|egib"
    r"|data|dnia|dzien|czas|stan|eksportu?|wydania|kod|licencji|projekt|mapa"
    r"|c|geo|info|turboewid|ewid|ewmapa|geobid|qgis|gdal"
    r"|dane|zmyslone|potrzeby|pokazu|psip|made|up|for|the|demo"
)
_DECLARATION = re.compile(
    r"""xml(?:\s+(?:version|encoding|standalone)\s*=\s*["'][\w.:-]*["'])+\s*"""
)


def is_personal(feature: Feature) -> bool:
    """Whether it is an object of EGiB, or holds GESUT's record of a person."""
    if feature.type.startswith("GES_"):
        return next(feature.element.iter("{*}GES_DaneOsoby"), None) is not None
    return feature.type.startswith("EGB_")


class Screen:
    """Is shown every part of one GML file. `clean` then says whether it names nobody."""

    def __init__(self) -> None:
        self.clean = True

    def see(self, feature: Feature) -> None:
        self.clean = self.clean and bool(feature.model) and _names_nobody(feature)

    def see_other(self, part: Feature) -> None:
        """A child of the collection that is no member. Only its extent is understood."""
        self.clean = self.clean and part.type == "boundedBy" and _names_nobody(part)

    def see_aside(self, text: str) -> None:
        """A comment, a processing instruction or text between objects."""
        if self.clean and not _DECLARATION.fullmatch(text):
            words = re.findall(r"[^\W\d_]+", fold(text))
            self.clean = all(map(_STAMP.fullmatch, words)) and not re.search(r"\d{11}", text)


def _names_nobody(feature: Feature) -> bool:
    for element in feature.element.iter():
        if not (role := _role(element.tag)):
            continue
        text = fold(element.text or "").strip()
        if role == "unknown" or _PERSON_IN_TEXT.search(text):
            return False
        if role == "operator" and text and not _ORGANISATION.search(text):
            return False
    return True


@lru_cache(maxsize=4096)
def _role(tag: str) -> str:
    """Why an element needs a look: it is "unknown", an "operator" or free "text"; else ""."""
    namespace, _, name = tag.lstrip("{").rpartition("}")
    if namespace not in _NAMESPACES or _ABOUT_PEOPLE.search(fold(name)):
        return "unknown"
    if name == "wladajacy":
        return "operator"
    return "text" if name in (*_FREE_TEXT, "name") else ""
