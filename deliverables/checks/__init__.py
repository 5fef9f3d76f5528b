"""The automatic checks of GML files. They stream, work offline and need no database."""
