"""Making stored maps, and opening those that a user may see."""

from maps.services.indexing import JOB, map_in_job, request_map, request_maps, retry_maps
from maps.services.opening import OpenMap, open_scenes, overlay_named, sources_of

__all__ = [
    "JOB",
    "OpenMap",
    "map_in_job",
    "open_scenes",
    "overlay_named",
    "request_map",
    "request_maps",
    "retry_maps",
    "sources_of",
]
