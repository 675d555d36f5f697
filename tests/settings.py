"""The product's settings, in a folder of their own. TEST_DATABASE_URL runs the tests on PostgreSQL."""

import atexit
import os
import shutil
import tempfile

for _name in [name for name in os.environ if name.startswith("BRIDGEPLAN_") and name != "BRIDGEPLAN_SHARED"]:
    del os.environ[_name]
_home = tempfile.mkdtemp(prefix="bridgeplan-tests-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
os.environ.update(
    BRIDGEPLAN_HOME=_home,
    BRIDGEPLAN_FIRST_YEAR="2027",
    BRIDGEPLAN_LOG_LEVEL="WARNING",
    DATABASE_URL=os.environ.get("TEST_DATABASE_URL", ""),
    CELERY_BROKER_URL="",
    ALLOWED_HOSTS="",
    LC_ALL="C.UTF-8",
)

from bridgeplan.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # else every test client indexes the static files again
