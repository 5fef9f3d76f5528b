"""The program's name and version, as reports must state them."""

VERSION = "0.1.0"
PROGRAM = f"PSIP {VERSION}"
