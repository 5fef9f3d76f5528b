from maps.models.stored import StoredMap

__all__ = ["StoredMap"]
