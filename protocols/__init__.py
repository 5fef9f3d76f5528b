"""Annex 6 ownerless-land protocols and Annex 7 discrepancy lists."""
