"""Settling an extract's code page, system and order of axes."""

import re
import unicodedata
from collections.abc import Sequence

import shapely

from formats.districts import shapes, systems
from formats.districts.model import Extract, Territory
from formats.districts.systems import Bounds, Reading
from formats.messages import Message, Refusal, listing, located, msg
from formats.text import decode

USUAL_AXES, SWAPPED_AXES = "usual", "swapped"
MAX_NAME = 100

_UNDECODED = re.compile("[\udc80-\udcff]")


def interpret(
    extract: Extract,
    *,
    system: str = "",
    axes: str = "",
    encoding: str = "",
    around: Bounds | None = None,
    usual: Sequence[str] = (),
) -> Territory:
    """`system`, `axes` and `encoding` are the user's choices; each left empty is recognised.

    `around` is a box in degrees that the county lies in, and `usual` the systems that it uses.
    They decide where the coordinates alone would fit several systems, or either order of axes.
    """
    notes = list(extract.notes)
    written = extract.names | {found.teryt: found.name for found in extract.districts}
    names = _readable(written, encoding, extract.encoding, notes)
    territory = Territory(
        name=extract.name,
        format=extract.format,
        county=extract.county,
        county_name=re.sub(r"(?i)^powiat\s+", "", names[extract.county]),
        units={found.unit: names[found.unit] for found in extract.districts},
        districts=[found._replace(name=names[found.teryt]) for found in extract.districts],
        outline=extract.outline,
        notes=notes,
    )
    if extract.outline is not None:
        box = around or systems.voivodeship_box(extract.county)
        territory.system, swapped = _reading(extract, system, axes, box, usual, notes)
        if swapped:
            territory.outline = shapes.swapped(extract.outline)
            territory.districts = [
                found._replace(geometry=shapes.swapped(found.geometry))
                for found in territory.districts
            ]
    if partial := [found.teryt for found in extract.districts if found.parcels]:
        note = msg(
            "The file has no outline of these obręby, so their parcels were joined. "
            "Such a boundary is partial if the file lacks any parcel: %(codes)s.",
            codes=listing(partial),
        )
        notes.append(note)
    if bare := [found.teryt for found in extract.districts if found.geometry is None]:
        notes.append(
            msg("The file has no boundary of these obręby: %(codes)s.", codes=listing(bare))
        )
    return territory


def _readable(
    written: dict[str, str], chosen: str, declared: str, notes: list[Message]
) -> dict[str, str]:
    """All the names are decoded together, since one alone seldom shows its code page."""
    lines = "\n".join(map(_without_controls, written.values()))
    if _UNDECODED.search(lines):
        raw = lines.encode("utf-8", "surrogateescape")
        lines = raw.decode(chosen or _code_page(raw, declared, notes), "ignore")
    names = unicodedata.normalize("NFC", lines).split("\n")
    return {
        code: "".join(filter(str.isprintable, name)).strip()[:MAX_NAME]
        for code, name in zip(written, names, strict=True)
    }


def _without_controls(name: str) -> str:
    return re.sub("[\x00-\x1f\ud800-\udc7f\udd00-\udfff]", "", name)


def _code_page(raw: bytes, declared: str, notes: list[Message]) -> str:
    try:
        guess = decode(raw, "")
    except Refusal:  # UTF-8 with a name cut off in the middle of a letter.
        return "utf-8"
    if not guess.doubtful:
        return guess.encoding
    if not declared:
        note = msg(
            "The code page is uncertain, and %(encoding)s was taken. "
            "Check the Polish letters in the names, and choose another if they are wrong.",
            encoding=guess.encoding.upper(),
        )
        notes.append(note)
    return declared or guess.encoding


def _reading(
    extract: Extract,
    system: str,
    axes: str,
    around: Bounds,
    usual: Sequence[str],
    notes: list[Message],
) -> Reading:
    bounds = tuple(shapely.total_bounds([found.geometry for found in extract.districts]))
    possible = [
        reading
        for reading in systems.readings(bounds)
        if system in ("", reading.system)
        and (not axes or reading.swapped == (axes == SWAPPED_AXES))
    ]
    if not possible:
        cause = msg("read in the chosen system and order of axes, the obręby lie outside Poland.")
        raise Refusal(located(cause, extract.name))
    best, *rivals = systems.likeliest(possible, bounds, extract.system, around, usual)
    if not system and extract.system not in ("", best.system):
        note = msg(
            "The file names the system %(named)s, but its coordinates are in %(system)s, "
            "which was taken.",
            named=extract.system,
            system=best.system,
        )
        notes.append(note)
    if others := sorted({rival.system for rival in rivals} - {best.system}):
        note = msg(
            "The coordinates were taken to be in %(system)s, but would also fit %(others)s. "
            "Choose the system if that is wrong.",
            system=best.system,
            others=listing(others),
        )
        notes.append(note)
    if best.swapped and not axes:
        notes.append(msg("North and east were the wrong way round, and have been swapped."))
    elif Reading(best.system, True) in rivals:
        note = msg(
            "Here the coordinates would also fit with north and east swapped. "
            "If the sketch is a mirror image, choose the other order of axes."
        )
        notes.append(note)
    if not systems.is_within(best.degrees(bounds), around):
        note = msg(
            "The boundaries lie far from where the county %(county)s should be. "
            "Check the system and the order of axes.",
            county=extract.county,
        )
        notes.append(note)
    return best
