"""The translation catalogue without Django, for the command line and for official forms."""

import gettext
from functools import cache
from pathlib import Path

from formats.messages import Translate

LOCALE_DIR = Path(__file__).parent / "locale"


@cache
def translator(language: str | None = None) -> Translate:
    """Translate into `language`, or by default into that of the user's terminal."""
    languages = [language] if language else None
    return gettext.translation("django", LOCALE_DIR, languages, fallback=True).gettext
