"""SWDE 2.0, the land register's exchange format before GML."""
