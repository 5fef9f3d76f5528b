"""Where the program and its data are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TEMPLATES_DIR = ROOT / "templates"


def is_demo() -> bool:
    return os.environ.get("PSIP_DEMO") == "1"


def data_root() -> Path:
    """Outside the checkout by default, so that cleaning or replacing that loses no record."""
    shared = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    return Path(os.environ.get("PSIP_DATA_DIR") or f"{shared}/psip").expanduser().resolve()


def data_dir() -> Path:
    return data_root() / "demo" if is_demo() else data_root()
