"""Short records of point numbers followed by figures, in text files and spreadsheets."""

from formats.records.model import Column, NotedRecords, Record, Records, Shape
from formats.records.reader import MAX_BYTES, read_records

__all__ = ["MAX_BYTES", "Column", "NotedRecords", "Record", "Records", "Shape", "read_records"]
