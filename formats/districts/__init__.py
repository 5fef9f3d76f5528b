"""Obręby with their boundaries, from GIS files and from the land register.

A file is read in two steps. `extract` does the heavy work in a confined process, and keeps only
identifiers, place names and boundaries: a register's owners never leave that process. `interpret`
then settles the extract's system, order of axes and code page, which the user may correct.
"""

from formats.districts.extraction import MAX_BYTES, extract
from formats.districts.interpretation import interpret
from formats.districts.model import District, Extract, Territory

__all__ = ["MAX_BYTES", "District", "Extract", "Territory", "extract", "interpret"]
