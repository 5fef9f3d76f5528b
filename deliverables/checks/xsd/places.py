"""Where each schema file belongs, judging by its namespace, and who publishes it."""

import re
from typing import NamedTuple

from deliverables.checks.packs import version_in
from formats.gml.feature import MODELS
from formats.messages import excerpt

OGC, W3C = "schemas.opengis.net", "www.w3.org"
GML = "http://www.opengis.net/gml/3.2"
XLINK = "http://www.w3.org/1999/xlink"
#: The types that all bases of the 2015 model share, and the key of their set.
CORE_2015, CORE_KEY = "urn:gugik:specyfikacje:gmlas:modelPodstawowy:1.0", "bt-2015"
#: The file from which each base of the 2015 model includes its others.
ENTRIES_2015 = {"EGiB": "EGB_OgolnyObiekt.xsd", "BDOT500": "BDOT500.xsd", "GESUT": "GESUT.xsd"}


class Place(NamedTuple):
    """A file's place. Of a file that PSIP does not know, only the `name` is given."""

    #: The key of its set.
    key: str
    #: In lower case, in a folder of all sets.
    path: str
    #: What to ask a person for: the publisher's address, or else the file's name.
    name: str


class Standard(NamedTuple):
    """A set that the bases import."""

    label: str
    #: The publisher's folder, without the scheme.
    folder: str
    #: The file in it from which the others are reached.
    entry: str
    #: Where a person gets the whole set.
    address: str


STANDARDS = {
    "gml": Standard("GML 3.2.2", f"{OGC}/gml/3.2.1", "gml.xsd", f"https://{OGC}/gml/3.2.1/"),
    "iso-19139": Standard(
        "ISO 19139",
        f"{OGC}/iso/19139/20070417",
        "gmd/gmd.xsd",
        f"https://{OGC}/iso/19139/20070417/",
    ),
    "xlink": Standard("XLink", f"{W3C}/1999", "xlink.xsd", f"https://{W3C}/1999/xlink.xsd"),
    "xml": Standard("XML", f"{W3C}/2001", "xml.xsd", f"https://{W3C}/2001/xml.xsd"),
}
#: Namespaces of many files, each with its set and its subfolder there.
_FOLDERS = {GML: ("gml", "")} | {
    f"http://www.isotc211.org/2005/{part}": ("iso-19139", f"{part}/")
    for part in ("gco", "gmd", "gsr", "gss", "gts")
}
_SINGLE = {XLINK: "xlink", "http://www.w3.org/XML/1998/namespace": "xml"}
_BASES = {base.lower(): base for base in ENTRIES_2015}


def place_of(namespace: str, location: str, version: str = "") -> Place:
    """The place of a file, or of the one that an import asks for.

    Only the last part of `location` is used, so no file can choose a folder or a host.
    `version` is what the file says of itself, for when its name does not tell.
    """
    stem = _stem(location)
    base, model = MODELS.get(namespace, ("", 0))
    if namespace in _SINGLE:
        return entry_of(_SINGLE[namespace])
    # One folder for all needs prefixes, as in gco_basicTypes.xsd. No official name has one.
    if namespace in _FOLDERS and (own := re.search(r"(?:^|[-_])([A-Za-z0-9]{1,60})$", stem)):
        key, subfolder = _FOLDERS[namespace]
        return _published(key, f"{subfolder}{own[1]}.xsd")
    if base and model == 2021:
        version = version_in(stem, base) or re.sub(r"[^a-z0-9.]", "", version.lower())[:20]
        return entry_of(f"{base.lower()}-{version if version not in ('', '2015') else '2021'}")
    if namespace == CORE_2015:
        return entry_of(CORE_KEY)
    if base and re.fullmatch(r"[\w.-]{1,80}", stem, re.ASCII):
        return _of_2015(f"{base.lower()}-2015", f"{stem}.xsd")
    return Place("", "", excerpt(location, 200))


def entry_of(key: str) -> Place:
    """The file from which the rest of a set is reached."""
    if key in STANDARDS:
        return _published(key, STANDARDS[key].entry)
    if key == CORE_KEY:
        return _of_2015(key, "BT_ModelPodstawowy.xsd")
    base, version = base_of(key), key.partition("-")[2]
    if version == "2015":
        return _of_2015(key, ENTRIES_2015[base])
    return Place(key, f"2021/{base}_{version}.xsd".lower(), f"{base}_{version}.xsd")


def base_of(key: str) -> str:
    """EGiB, BDOT500 or GESUT; or nothing, for a set that these import."""
    return _BASES.get(key.partition("-")[0], "")


def label_of(key: str) -> str:
    if key in STANDARDS:
        return STANDARDS[key].label
    return f"{base_of(key) or 'BT_ModelPodstawowy'} {key.partition('-')[2]}"


def by_version(label: str) -> list[str]:
    """A key that sorts "EGiB 1.9" before "EGiB 1.10"."""
    return [part.zfill(3) for part in label.split(".")]


def _published(key: str, name: str) -> Place:
    address = f"{STANDARDS[key].folder}/{name}"
    return Place(key, f"external/{address}".lower(), f"https://{address}")


def _of_2015(key: str, name: str) -> Place:
    return Place(key, f"2015/{key}/{name}".lower(), name)


def _stem(location: str) -> str:
    """A file's name without its folders, and without what browsers add on saving it."""
    name = re.split(r"[/\\]", location)[-1][:300]
    return re.sub(r"(?i)(\.xsd|\.xml|\.txt| ?\(\d+\))+$", "", name)
