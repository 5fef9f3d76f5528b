"""Land uses (OFU), the uses that soil is classed as (OZU) and soil classes (OZK)."""

import re
from functools import lru_cache

from formats.egib.model import LandUse
from formats.messages import excerpt

_OFU = (
    *("R", "S", "Ł", "Ps", "Br", "Wsr", "W", "Lzr", "N", "Ls", "Lz"),
    *("B", "Ba", "Bi", "Bp", "Bz", "K", "dr", "Tk", "Ti", "Tp", "Wm", "Wp", "Ws", "Tr"),
)
_FARM = ("R", "Ł", "Ps")
_ARABLE_CLASSES = ["I", "II", "IIIa", "IIIb", "IVa", "IVb", "V", "VI", "VIz"]
_OTHER_CLASSES = ["I", "II", "III", "IV", "V", "VI"]
_ON_FARM_SOIL = ("S", "Br", "Wsr", "W", "Lzr")
#: Before these got codes of their own, they were written as B and Lz on classed farm soil.
_RENAMED = {"B": "Br", "Lz": "Lzr"}
_SPELLING = {code.lower(): code for code in (*_OFU, *_ARABLE_CLASSES, *_OTHER_CLASSES)} | {"l": "Ł"}
_LABEL = re.compile(
    r"(?:(?P<ofu>(?:e-)?[a-zł]{1,3})[-/])?(?P<ozu>r|ł|ps|ls|lz|l)-?(?P<ozk>[iv]{1,3}[abz]?)"
)


@lru_cache(maxsize=1024)
def _code(text: str) -> str:
    text = text.strip().lower() if text.strip() != "-" else ""
    if text.startswith("e-"):
        return "E-" + _SPELLING.get(text[2:], excerpt(text[2:], 4))
    return _SPELLING.get(text) or excerpt(text, 4).capitalize()


def land_use(ofu: str, ozu: str = "", ozk: str = "", area: float | None = None) -> LandUse:
    return LandUse(_code(ofu), _code(ozu), _code(ozk), area)


def parse_label(text: str, area: float | None = None) -> LandUse | None:
    """Read `dr`, `RIVa`, `Br-RIVa` or the legacy `B/RIVa`."""
    text = "".join(text.lower().replace("–", "-").split())
    if text == "e" or _code(text).removeprefix("E-") in _OFU:
        return land_use(text, area=area)
    if not (match := _LABEL.fullmatch(text)):
        return None
    use = land_use(match["ofu"] or match["ozu"], match["ozu"], match["ozk"], area)
    return LandUse(modern_ofu(use), use.ozu, use.ozk, area) if use.ofu == "B" else use


def label(use: LandUse) -> str:
    soil = use.ozu + use.ozk
    return f"{use.ofu}-{soil}" if soil and use.ofu not in ("", use.ozu) else soil or use.ofu


def modern_ofu(use: LandUse) -> str:
    return _RENAMED.get(use.ofu, use.ofu) if use.ozu in _FARM else use.ofu


def is_legal(use: LandUse) -> bool:
    """By the regulation's annex 6. Legacy spellings and the disputed W on forest soil pass."""
    ofu = modern_ofu(use).removeprefix("E-")
    if not use.ozk:
        return (ofu in _OFU or ofu == "E") and use.ozu in ("", ofu)
    if use.ozk not in (_ARABLE_CLASSES if use.ozu == "R" else _OTHER_CLASSES):
        return False
    if use.ozu in _FARM:
        return ofu in (use.ozu, "E", *_ON_FARM_SOIL) or use.ofu in ("E-Lz", "E-Ls")
    return use.ozu in ("Ls", "Lz") and ofu in (use.ozu, "E", "W")
