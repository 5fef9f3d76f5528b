"""A projected system as GIS files declare it: by an EPSG code or in well-known text."""

import math
import re
from dataclasses import dataclass, field

_FIGURE = r"([-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?)"
_CODE = re.compile(r"(?:urn:[\w:-]*|https?://[\w./]*)?epsg[:/]+(?:[\d.]+[:/])?(\d{1,9})")
_PARAMETER = re.compile(rf'parameter\s*\[\s*"([^"]*)"\s*,\s*{_FIGURE}')
_ELLIPSOID = re.compile(rf'(?:spheroid|ellipsoid)\s*\[\s*"[^"]*"\s*,\s*{_FIGURE}')
_UNIT = re.compile(rf'unit\s*\[\s*"[^"]*"\s*,\s*{_FIGURE}')
_WKT2_NAMES = {
    "latitude_of_natural_origin": "latitude_of_origin",
    "longitude_of_natural_origin": "central_meridian",
    "scale_factor_at_natural_origin": "scale_factor",
}


@dataclass(frozen=True)
class Crs:
    """A local system has only its name."""

    name: str
    #: Its EPSG codes, the one to write first.
    codes: tuple[int, ...] = ()
    datum: str = ""
    #: The name, the semi-major axis and the inverse flattening.
    ellipsoid: tuple[str, float, float] = ("", 0, 0)
    method: str = ""
    #: By their names in version 1 of well-known text.
    parameters: dict[str, float] = field(default_factory=dict)

    def wkt(self) -> str:
        name = re.sub(r'["\[\]]', " ", self.name)
        if not self.method:
            return f'LOCAL_CS["{name}",UNIT["metre",1]]'
        ellipsoid, axis, flattening = self.ellipsoid
        parameters = "".join(f'PARAMETER["{k}",{v:.15g}],' for k, v in self.parameters.items())
        authority = f',AUTHORITY["EPSG","{self.codes[0]}"]' if self.codes else ""
        return (
            f'PROJCS["{name}",GEOGCS["{self.datum}",DATUM["{self.datum}",'
            f'SPHEROID["{ellipsoid}",{axis:.15g},{flattening:.15g}]],'
            'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],'
            f'PROJECTION["{self.method}"],{parameters}UNIT["metre",1]{authority}]'
        )

    def agrees_with(self, declared: str) -> bool:
        """Text is judged by its figures, since every program has its own names for a system."""
        text = declared.strip().lower()
        if not text or text == "undefined" or text.startswith(("local_cs", "engcrs")):
            return True
        if code := _CODE.fullmatch(text):
            return int(code[1]) in self.codes
        axis, units = _ELLIPSOID.search(text), _UNIT.findall(text)
        if not (self.method and axis and units):
            return False
        found = {"latitude_of_origin": 0.0}
        for name, value in _PARAMETER.findall(text):
            key = name.replace(" ", "_")
            found[_WKT2_NAMES.get(key, key)] = float(value)
        text = text.replace('["gauss_kruger"]', "mercator")  # ESRI's name for the method.
        return (
            abs(float(axis[1]) - self.ellipsoid[1]) < 0.5
            and float(units[-1]) == 1
            and self.method.lower().rpartition("_")[2] in text
            and all(abs(found.get(k, math.inf) - v) < 1e-6 for k, v in self.parameters.items())
        )
