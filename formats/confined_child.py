"""The other side of `formats.confined`: what runs in the limited process."""

import gc
import os
import pickle
import resource
from ast import literal_eval
from contextlib import suppress
from importlib import import_module

from formats.messages import Refusal


def serve(call: str) -> None:
    """Set the limits, call the function on standard input, and pickle its results to the output."""
    function, arguments, memory, output_bytes, seconds = literal_eval(call)
    for kind, limit in (
        (resource.RLIMIT_DATA, memory),
        (resource.RLIMIT_FSIZE, output_bytes),
        (resource.RLIMIT_CPU, 2 * seconds),  # Ends the process even if its parent has died.
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError):  # A lower limit stands already.
            resource.setrlimit(kind, (limit, limit))
    gc.disable()
    module, name = function.split(":")
    # Unbuffered, as a native library may move the position in the file.
    with open(0, "rb", buffering=0) as file, open(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # Whatever a library prints must not mix with the results.
        file.seek(0)
        try:
            for result in getattr(import_module(module), name)(file, *arguments):
                pickle.dump(result, output)
        except Refusal as refusal:
            pickle.dump(refusal, output)
    os._exit(0)  # Freeing millions of objects one by one would take seconds.
