"""Finding materials and obręby by what people write."""

import re
from collections import defaultdict
from collections.abc import Iterable

from formats.job_numbers import job_number_key, split_job_numbers, without_label
from formats.text import fold
from materials.models.inventory import Material, key_of
from projects.models import Obreb


class Register:
    """A project's materials by identifier and by each KERG number, which several may share."""

    def __init__(self, materials: Iterable[Material]) -> None:
        self.by_identifier: dict[str, Material] = {}
        self.by_kerg: dict[str, list[Material]] = defaultdict(list)
        for material in materials:
            if material.identifier:
                self.by_identifier[key_of(material.identifier)] = material
            for number in material.kergs:
                self.by_kerg[job_number_key(number)].append(material)

    def named(self, name: str) -> list[Material]:
        found = self.by_identifier.get(key_of(name))
        return [found] if found else self.matching("", name)

    def matching(self, identifier: str, kerg: str) -> list[Material]:
        """The materials that a row may mean. One that had only a KERG number can gain its identifier."""
        if found := self.by_identifier.get(key_of(identifier)):
            return [found]
        keys = map(job_number_key, split_job_numbers(kerg))
        same_kerg = list({id(m): m for key in keys for m in self.by_kerg.get(key, ())}.values())
        unidentified = [material for material in same_kerg if not material.identifier]
        if exact := [
            material for material in unidentified if key_of(material.kerg) == key_of(kerg)
        ]:
            return exact
        return unidentified if identifier or unidentified else same_kerg


class FileNames:
    """Matches `P_1804_2015_123-szkic2.tif` to P.1804.2015.123, but never to P.1804.2015.12."""

    def __init__(self, materials: Iterable[tuple[int, str, str]]) -> None:
        self._ids: dict[tuple[str, ...], set[int]] = defaultdict(set)
        for pk, identifier, kerg in materials:
            kergs = split_job_numbers(kerg)
            for number in filter(None, (identifier, *kergs, *map(without_label, kergs))):
                self._ids[_parts(number)].add(pk)

    def material_id(self, file_name: str) -> int | None:
        """The longest number in the name wins. A short one, such as KERG 471, must begin the name."""
        parts = _parts(re.sub(r"\.[A-Za-z][A-Za-z0-9]{1,4}$", "", file_name))
        for length in range(min(len(parts), 12), 0, -1):
            starts = range(len(parts) - length + 1) if length > 2 else [0]
            if ids := {
                pk for start in starts for pk in self._ids.get(parts[start : start + length], ())
            }:
                return ids.pop() if len(ids) == 1 else None
        return None


def _parts(text: str) -> tuple[str, ...]:
    return tuple(part.lstrip("0") or "0" for part in re.findall(r"[0-9]+|[a-z]+", fold(text)))


class ObrebNames:
    """Reads `0007`, `7`, `Pełkinie`, `0007 Pełkinie` and `180404_2.0007`."""

    def __init__(self, obreby: Iterable[Obreb]) -> None:
        self._found: dict[tuple[str, ...], set[Obreb]] = defaultdict(set)
        for obreb in obreby:
            number, name, teryt = obreb.number, obreb.name, obreb.teryt
            for spelling in (
                number,
                name,
                teryt,
                f"{number} {name}",
                f"{name} {number}",
                f"{teryt} {name}",
            ):
                self._found[_parts(spelling)].add(obreb)

    def named(self, text: str) -> set[Obreb]:
        return self._found.get(_parts(re.sub(r"(?i)^obr([eę]b|\.)\s*", "", text)), set())
