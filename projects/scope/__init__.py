"""Annex 2: what the eight tables hold, whether they agree, and the estimate of operaty."""
