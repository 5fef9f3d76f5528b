"""Annex 5's procedure, from point lists to its documentation. It needs no database."""
