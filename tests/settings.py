"""The real settings, in a data folder of their own. PSIP_TEST_DATABASE_URL selects PostgreSQL."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="psip-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

# Whatever points at a real installation must not reach the tests.
for _name in list(os.environ):
    if _name in ("DATABASE_URL", "REDIS_URL") or (
        _name.startswith("PSIP_") and "_TEST_" not in _name
    ):
        del os.environ[_name]
os.environ.update(PSIP_DATA_DIR=_folder, LANGUAGE="en")
os.environ["PSIP_REVOCATION_ONLINE"] = "0"
os.environ["PSIP_REFERENCE_DOWNLOADS"] = "0"  # No test may reach a publisher's server.
if _url := os.environ.get("PSIP_TEST_DATABASE_URL"):
    os.environ["DATABASE_URL"] = _url

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

if not _url:
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}  # Threads share a file.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
