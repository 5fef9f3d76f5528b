"""Runs a Python module in a process of its own, whatever folder the user stands in.

`python -m` looks for modules in the current folder first, so an office's own `config.py` or `core/`
there would be run in place of PSIP's. This file is started by its path instead, with that search
turned off. The current folder stays as it is, since settings may name paths relative to it.
"""

import atexit
import gc
import runpy
import sys
from pathlib import Path

_FILE = Path(__file__).resolve()


def module_command(module: str, *arguments: str | Path) -> list[str]:
    """The command line that takes the place of `python -m module arguments`."""
    return [sys.executable, "-P", str(_FILE), module, *map(str, arguments)]


def start_quickly() -> None:
    """Spare a process of PSIP's the garbage collector's walks over all that Django imports.

    They take a fifth of a short job's time, partly while it starts and partly as it ends.
    """
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


if __name__ == "__main__":
    start_quickly()
    if (root := str(_FILE.parent.parent)) not in sys.path:  # A checkout that is not installed.
        sys.path.insert(0, root)
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
