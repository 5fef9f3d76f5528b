"""The official XSD files: recognising them, keeping them in sets, and saying what is missing.

A *set* is what is installed or removed as one: a version of a base's schema, or one standard that
the bases import. Every file has a fixed place in its set, whatever it was called on arrival.
"""
