"""GML of EGiB, BDOT500 and GESUT, in the 2015 and 2021 models, read as a stream."""

from formats.gml.feature import Feature, Identity, Link, link_target
from formats.gml.geometry import Built, build_geometry
from formats.gml.reader import read_features
from formats.gml.systems import system_of

__all__ = [
    "Built",
    "Feature",
    "Identity",
    "Link",
    "build_geometry",
    "link_target",
    "read_features",
    "system_of",
]
