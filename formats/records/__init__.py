"""Short records of point numbers followed by figures, in text files and spreadsheets."""

from formats.records.model import Column, Record, Records, Shape
from formats.records.reader import MAX_BYTES, read_records

__all__ = ["MAX_BYTES", "Column", "Record", "Records", "Shape", "read_records"]
