"""Deciding which rows of a register are one material, and which material of the inventory."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from formats.job_numbers import job_number_key, join_job_numbers, split_job_numbers
from formats.messages import Message, excerpt, msg
from materials.lookup import Register
from materials.models.inventory import KERG_LENGTH, Material, key_of
from projects.importing import BadCell, Place

Values = dict[str, Any]


@dataclass(eq=False, slots=True)
class Entry:
    """All that a file says of one material."""

    #: Its first row.
    place: Place
    values: Values
    #: None for one that is new to the inventory.
    material: Material | None = None


class Gathering:
    """Joins rows into entries: exports repeat a material for each obręb, parcel or job number.

    The same file must find nothing to change the second time, so rows are joined here just as
    the inventory would match them then.
    """

    def __init__(self, existing: Register) -> None:
        self.entries: list[Entry] = []
        self._existing = existing
        self._by_identifier: dict[str, Entry] = {}
        self._by_material: dict[int, Entry] = {}
        self._by_kerg: dict[str, list[Entry]] = defaultdict(list)

    def add(self, place: Place, values: Values) -> None:
        """Take a row, or raise `BadCell` and change nothing. Rows with identifiers come first."""
        identifier = key_of(values.get("identifier", ""))
        entry, material = (
            self._identified(place, values) if identifier else self._unidentified(values)
        )
        if entry is None:
            entry = Entry(place, values)
            self.entries.append(entry)
        else:
            entry.values = _merged(entry, place, values)
        if material:
            entry.material, self._by_material[material.pk] = material, entry
        if identifier:
            self._by_identifier[identifier] = entry
        for key in _kerg_keys(values):
            if entry not in self._by_kerg[key][-1:]:
                self._by_kerg[key].append(entry)

    def _identified(self, place: Place, values: Values) -> tuple[Entry | None, Material | None]:
        entry = self._by_identifier.get(key_of(values["identifier"]))
        matches = [
            material
            for material in self._existing.matching(values["identifier"], values.get("kerg", ""))
            # Another row may have given that job number's material its identifier.
            if self._by_material.get(material.pk, entry) is entry
        ]
        if matches[1:]:
            raise BadCell(_several_materials(values["kerg"]))
        if entry and entry.material and matches and matches[0] is not entry.material:
            cause = _conflict(entry, place, entry.material.kerg, values["kerg"])
            raise BadCell(msg("%(cause)s The inventory has these as two materials.", cause=cause))
        return entry, matches[0] if matches else None

    def _unidentified(self, values: Values) -> tuple[Entry | None, Material | None]:
        matches = self._existing.matching("", values["kerg"])
        if matches[1:]:
            raise BadCell(_several_materials(values["kerg"]))
        if matches:
            return self._by_material.get(matches[0].pk), matches[0]
        owners = {self._owners(key) for key in _kerg_keys(values)} - {()}
        if len(owners) > 1:
            raise BadCell(_several_materials(values["kerg"]))
        candidates = next(iter(owners), ())
        return candidates[0] if len(candidates) == 1 else None, None

    def _owners(self, key: str) -> tuple[Entry, ...]:
        """The entries that a job number may mean. One without an identifier goes before others."""
        sharing = dict.fromkeys(self._by_kerg.get(key, ()))
        return tuple(e for e in sharing if "identifier" not in e.values) or tuple(sharing)


def _kerg_keys(values: Values) -> list[str]:
    return list(map(job_number_key, split_job_numbers(values.get("kerg", ""))))


def _merged(entry: Entry, place: Place, more: Values) -> Values:
    """Obręby, parcels and job numbers add up. Any other value must agree with the earlier rows."""
    kept, more = dict(entry.values), dict(more)
    if kept.get("year") == more.get("year") and more.get("date") is None:
        more.pop("date", None)  # A bare year agrees with any day of that year.
    elif kept.get("year") == more.get("year") and kept.get("date") is None:
        kept.pop("date", None)
    for name, value in more.items():
        if name == "obreby":
            kept[name] = (*kept.get(name, ()), *value)
        elif name == "kerg":
            kept[name] = within_limit(join_job_numbers(kept.get(name, ""), value))
        elif name == "parcels":
            earlier = filter(None, kept.get(name, "").split(", "))
            kept[name] = ", ".join(dict.fromkeys([*earlier, *value.split(", ")]))
        elif key_of(str(kept.setdefault(name, value))) != key_of(str(value)):
            raise BadCell(_conflict(entry, place, kept[name], value))
    return kept


def within_limit(kergs: str) -> str:
    """A material's job numbers, unless they are too many to store."""
    if len(kergs) > KERG_LENGTH:
        raise BadCell(
            msg("“%(text)s…” is over %(limit)s characters.", text=kergs[:30], limit=KERG_LENGTH)
        )
    return kergs


def _several_materials(kerg: str) -> Message:
    return msg(
        "several materials have the KERG number %(kerg)s. Give the identifier.", kerg=excerpt(kerg)
    )


def _conflict(entry: Entry, place: Place, first: object, second: object) -> Message:
    return msg(
        "line %(line)s has the same material, but with “%(first)s” in place of “%(second)s”.",
        line=entry.place.seen_from(place),
        first=str(first),
        second=str(second),
    )
