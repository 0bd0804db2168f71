"""The site's settings, cut off from any real data that the environment points to."""

import os

from fmea_site.environment import Environment

for name in Environment.model_fields.keys() - {"FMEA_DATA_DIR"}:
    os.environ.pop(name, None)
os.environ["FMEA_SECRET_KEY"] = "only for tests"
os.environ["DATABASE_URL"] = os.environ.get("FMEA_TEST_DATABASE_URL", "sqlite://:memory:")

from fmea_site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = "memory://"
# Or every test's client would index all static files.
WHITENOISE_AUTOREFRESH = True
API_RATE = 10**9

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):  # noqa: F405
    # PostgreSQL returns unordered rows in any order. This shows code that counts on one.
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA reverse_unordered_selects=ON"  # noqa: F405
