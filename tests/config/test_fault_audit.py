"""The audit of `benchmarks.faults` finds nothing in sound work, and each harm that is planted."""

import os
import signal

import pytest

from benchmarks import faults, witness
from benchmarks.rig import Rig, answer, wait_for
from tests.servers import environment


@pytest.fixture
def users(tmp_path):
    """They have issued two versions of one report."""
    with environment(tmp_path) as variables, Rig(variables, own_redis=False).running() as rig:
        witness.install(rig)
        users, (_, calculation) = faults.Users(rig), rig.calculate("A")
        wait_for(lambda: witness.count(rig, "endings"), "the calculation")
        users.issue_report(calculation["id"])
        users.issue_report(calculation["id"])
        faults.settle(rig)
        yield users


def test_the_audit_counts_every_kind_of_harm(users):
    rig = users.rig
    done, harms = faults.audit(rig, users)
    assert (done["document numbers given"], done["jobs done once"]) == (2, 5)
    assert not any(harms.values()), harms

    for part in ("work", "printing"):  # They would mend some of what follows.
        os.killpg(rig.parts[part].pid, signal.SIGKILL)
        rig.parts[part].wait()
    _, (scan,) = answer(rig.upload("staff", "scans/", [("files", "cut.bin", b"scan")]))
    (digest,) = witness.column(rig, "SELECT file_id FROM materials_scan")
    users.accepted[f"scans/{scan['id']}/file/"] = digest
    next(rig.folder.glob(f"files/*/{digest}")).write_bytes(b"sc")
    (rig.folder / "scratch/job-1-1-left").mkdir()
    users.server_errors += 1
    for change in (
        "core_job SET state = 'done' WHERE id = 1",
        "core_job SET state = 'running' WHERE id = 2",
        "core_job SET state = 'failed' WHERE id = 4",
        "projects_document SET state = 'issued', number = '1804/RO/02' WHERE id = 1",
    ):
        assert witness.column(rig, f"UPDATE {change} RETURNING id")
    assert faults.audit(rig, users)[1] == dict.fromkeys(harms, 1) | {
        "processes that ended unasked": 2
    }
