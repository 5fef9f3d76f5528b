"""How the lists name parcels and buildings."""

from formats.egib.ids import obreb_of, short_number

__all__ = ["obreb_of", "short_number"]
