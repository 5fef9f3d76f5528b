"""Schemathesis against the API of a demo that this starts on loopback, as one role after another.

    python -m benchmarks.api [--examples 10] [--seed 1] [--roles ROLE ...] [--read-only]

No request may end in a server error, and each answer that the OpenAPI schema describes must conform
to it. The exit status is 1 if one does not. PSIP_TEST_DATABASE_URL selects PostgreSQL.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

from benchmarks.installation import own_database, own_variables
from benchmarks.measure import Scorecard
from benchmarks.server import Server, loaded_demo

#: The manager comes after the other members, since it may delete what they work on.
ROLES = ("contractor", "staff", "geodeta", "manager", "outsider")
SETTINGS = Path(__file__).resolve().with_suffix(".toml")
#: For one role. A run that needs longer has failed.
LIMIT_SECONDS = 3600


def try_as(card: Scorecard, demo: Server, role: str, options: list[str]) -> None:
    """Schemathesis prints each failure with a command that repeats it."""
    report, logged = demo.folder / f"{role}.json", len(demo.output)
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "--config-file", str(SETTINGS), "run"),
        *(f"{demo.url}/api/v1/schema/", "--url", demo.url, "--phases", "fuzzing", *options),
        *("--header", f"Authorization: Token {demo.account(role)['token']}"),
        *("--report-json-path", str(report)),
    ]
    variables = os.environ | {"PYTHONHASHSEED": "0", "no_proxy": "*"}
    status = subprocess.call(command, cwd=demo.folder, env=variables, timeout=LIMIT_SECONDS)
    print(demo.output[logged:], end="")  # The tracebacks, if there are any.
    found = json.loads(report.read_text())
    operations, cases = found["operations"]["tested"], found["test_cases"]["generated"]
    served = sum(rates["fuzzing"]["accepted"] > 0 for rates in found["valid_rates"].values())
    what = f"{role}, {cases} requests to {operations} operations"
    card.at_most(f"{what}, failures", max(status, found["test_cases"]["unique_failures"]), 0)
    card.at_least(f"{role}, operations that did what was asked", served, 1)
    demo.api(role, "me/" if role == "outsider" else "projects/1/")  # Raises if it lost its access.


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=10, help="for each operation and role")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--roles", nargs="+", choices=ROLES, default=ROLES)
    parser.add_argument(
        "--read-only", action="store_true", help="no job then runs, so a seed repeats exactly"
    )
    arguments = parser.parse_args()
    options = ["--max-examples", str(arguments.examples), "--seed", str(arguments.seed)]
    if arguments.read_only:
        options += ["--include-method", "GET"]
    card = Scorecard()
    with (
        own_database(os.environ.get("PSIP_TEST_DATABASE_URL")) as url,
        own_variables(url) as variables,
        loaded_demo(variables) as demo,
    ):
        for role in arguments.roles:
            try_as(card, demo, role, options)
    return card.status


if __name__ == "__main__":
    sys.exit(main())
