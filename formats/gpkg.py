"""What writing a GeoPackage and rewriting one share."""

#: The `srs_id` of a plane system that has no definition.
UNDEFINED_SRS = -1


def quoted(name: object) -> str:
    """The name of a table or column in SQL, where it cannot be bound as a parameter."""
    return '"' + str(name).replace('"', '""') + '"'
