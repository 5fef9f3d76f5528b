"""Annex 7: the register's description against its map. It needs no database."""
