"""Decoders of scans. They run confined: use them through `formats.images`."""
