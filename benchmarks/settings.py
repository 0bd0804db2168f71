"""The product's settings, with two bare views to measure it against."""

from fmea_site.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.bare"
API_RATE = 10**9
