"""The land register (EGiB) from SWDE, GML and tables."""
