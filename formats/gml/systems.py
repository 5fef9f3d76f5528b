"""The Polish coordinate systems' EPSG codes."""

import re

EPSG = {
    "2000/15": 2176,
    "2000/18": 2177,
    "2000/21": 2178,
    "2000/24": 2179,
    "1992": 2180,
    "1965/1": 3120,
    "1965/2": 2172,
    "1965/3": 2173,
    "1965/4": 2174,
    "1965/5": 2175,
}
#: 2171 is the withdrawn code of zone 1, which old programs still write.
_SYSTEMS = {str(code): system for system, code in EPSG.items()} | {"2171": "1965/1"}
_SRS_NAME = re.compile(r"epsg(?:\.xml#|:[\d.]*:|:|/[\d.]+/)(\d+)\s*$", re.IGNORECASE)


def system_of(srs_name: str) -> str:
    """A code such as "2000/18", or "" for any other system."""
    match = _SRS_NAME.search(srs_name)
    return _SYSTEMS.get(match[1], "") if match else ""
