from maps.models.backgrounds import Background
from maps.models.stored import StoredMap

__all__ = ["Background", "StoredMap"]
