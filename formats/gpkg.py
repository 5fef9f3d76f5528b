"""What reading, writing and rewriting a GeoPackage share."""

#: The `srs_id` of a plane system that has no definition.
UNDEFINED_SRS = -1
#: The length of a geometry's header, by the kind of its envelope.
HEADER_BYTES = (8, 40, 56, 56, 72)


def quoted(name: object) -> str:
    """The name of a table or column in SQL, where it cannot be bound as a parameter."""
    return '"' + str(name).replace('"', '""') + '"'
