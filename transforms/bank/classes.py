"""Classes of control points, and the accuracy that each needs (G-2, §§ 9, 10, 14 and 15)."""

from formats.messages import Message, msg

#: From the highest. "S" marks a point fixed by satellite.
HORIZONTAL = ("IS", "I", "IIS", "II", "IIIS", "III")
VERTICAL = ("I", "II", "III", "IV", "survey")

_POSITION_M = {"IIS": 0.03, "II": 0.05, "IIIS": 0.07, "III": 0.10}
_LEVELLING_MM_PER_KM = {"I": 1, "II": 2, "III": 4, "IV": 10}
_HEIGHT_MM = {"III": 10, "IV": 20}


def higher_than(job_class: str) -> tuple[str, ...]:
    """The classes that may serve as fit points for a job of this class (Annex 5, § 2.1)."""
    return HORIZONTAL[:4] if job_class == "III" else HORIZONTAL


def position_fault(point_class: str, error: float | None) -> Message | None:
    limit = _POSITION_M.get(point_class)
    if limit is None or error is None or error <= limit:
        return None
    return msg("mp is over the class's %(limit)s m (G-2, § 10).", limit=limit)


def height_fault(height_class: str, per_km: float | None, error: float | None) -> Message | None:
    """Either criterion is enough, but classes I and II have only the first."""
    criteria = ((per_km, _LEVELLING_MM_PER_KM), (error, _HEIGHT_MM))
    kept = [
        value <= limits[height_class]
        for value, limits in criteria
        if value is not None and height_class in limits
    ]
    if not kept or any(kept):
        return None
    return msg("The height is less accurate than its class needs (G-2, § 15).")
