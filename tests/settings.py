"""The site's settings, cut off from any real data that the environment points to."""

import os

for name in ("DATABASE_URL", "REDIS_URL", "FMEA_DEBUG", "FMEA_TIME_ZONE", "FMEA_ALLOWED_HOSTS"):
    os.environ.pop(name, None)
os.environ["FMEA_SECRET_KEY"] = "only for tests"
os.environ["DATABASE_URL"] = os.environ.get("FMEA_TEST_DATABASE_URL", "sqlite://:memory:")

from fmea_site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = "memory://"
# Or every test's client would index all static files.
WHITENOISE_AUTOREFRESH = True
