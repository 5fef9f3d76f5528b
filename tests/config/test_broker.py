import subprocess
import sys

from tests.servers import environment

SEND = """
import resource
from config.celery import app

def send():
    app.send_task("core.tasks.run_job", [1], retry=False)

send()
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
send()
"""


def test_a_full_disk_leaves_no_part_of_a_message_for_a_worker_to_choke_on(tmp_path):
    with environment(tmp_path) as variables:
        sent = subprocess.run(
            [sys.executable, "-c", SEND],
            env=variables | {"REDIS_URL": ""},
            capture_output=True,
            text=True,
        )
    assert "File too large" in sent.stderr
    (message,) = (tmp_path / "queue/messages").iterdir()
    assert message.read_text().endswith("}")
