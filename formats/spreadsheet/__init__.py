"""One reader for each format of spreadsheet. Use them through `formats.workbooks.read_sheets`."""
