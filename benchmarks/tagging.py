"""What tags for screen readers cost in Annex 4: to print it, and to examine a signature on it.

    python -m benchmarks.tagging ROWS

Times are processor seconds, with those of the processes that print the parts. Each way is
measured in a new process, and memory is the peak of the largest process so far.
"""

import os
import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import django


def _used() -> tuple[float, int]:
    peaks = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(os.times()[:4]), max(usage.ru_maxrss for usage in peaks) // 1024


def measure(count: int, tagged: bool, scratch: Path) -> str:
    os.environ.update(
        DJANGO_SETTINGS_MODULE="config.settings", PSIP_DEMO="1", PSIP_DATA_DIR=str(scratch)
    )
    django.setup()
    from core.pdf import registers
    from core.pdf.forms import Stamp
    from formats import signatures
    from formats.signatures.demo import DemoAuthority
    from materials.documents import FORM

    vars(registers)["MAX_TAGGED_CELLS"] = sys.maxsize if tagged else 0
    rows = [
        [str(n), f"P.1804.2020.{n}", "operat techniczny", "X", "", "", "", "Uzgodniono."]
        for n in range(count)
    ]
    start, _ = _used()
    printed = registers.render_registers([(FORM, rows)], {}, Stamp("1804/Z4/1"), scratch)
    issued = signatures.add_signature_fields(printed, ["a", "b"])
    end, peak = _used()
    result = f"{len(issued) // 1000} kB; printed in {end - start:.1f} s, {peak} MB; "
    authority = DemoAuthority()
    signed = signatures.sign_with_pkcs12(issued, authority.pkcs12("Test", "x"), "x", "a", "")
    start, _ = _used()
    found = signatures.examine(signed, issued=issued, previous=issued, roots=[authority.root])
    end, peak = _used()
    return f"{result}examined in {end - start:.1f} s, {peak} MB: {found.only_signatures.answer}"


if __name__ == "__main__":
    for with_tags in (False, True):
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
            figures = pool.submit(measure, int(sys.argv[1]), with_tags, Path(folder)).result()
        print("tagged:" if with_tags else "untagged:", figures)
