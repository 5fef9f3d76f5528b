"""Finding the machine's font for Polish text."""

import subprocess
from functools import cache

from formats.messages import Refusal, msg

#: Pages and forms ask for these in this order.
FAMILIES = ("Liberation Sans", "Arial", "DejaVu Sans", "sans-serif")


@cache
def polish_font(*, bold: bool = False) -> str:
    """The path of a sans-serif font that has the Polish letters."""
    pattern = f"{','.join(FAMILIES)}:lang=pl{':bold' if bold else ''}"
    command = ["fc-match", "--format", "%{lang}\n%{file}", pattern]
    try:
        languages, path = subprocess.check_output(command, text=True).split("\n", 1)
    except (OSError, subprocess.CalledProcessError, ValueError):
        languages = path = ""
    if "pl" not in languages.split("|"):
        raise Refusal(
            msg("No font with Polish letters was found. Install fontconfig and fonts-liberation.")
        )
    return path
