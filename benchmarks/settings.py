"""The product's settings, with no limit on the rate of calls."""

from fmea_site.settings import *  # noqa: F403

API_RATE = 10**9
