"""Contractors' uploads, their automatic checks, defects, acceptance and hand-over."""
