"""The settings that come from the environment, checked before anything starts."""

import os
import sys
import zoneinfo
from collections.abc import Mapping
from difflib import get_close_matches
from email.utils import parseaddr
from typing import Annotated, Self
from urllib.parse import urlsplit

import pydantic
from pydantic import AfterValidator, Field, model_validator

LOOPBACK = ("localhost", "127.0.0.1", "::1")
POSTGRESQL = ("postgresql", "postgres", "psql", "pgsql")


def _url(*schemes: str, example: str) -> AfterValidator:
    def check(text: str) -> str:
        try:
            parts = urlsplit(text)
            needs_host = parts.scheme.startswith(("http", "smtp")) or parts.scheme in (
                "redis",
                "rediss",
            )
            # sqlite://:memory: has no port, though it looks so.
            has_sound_port = parts.scheme == "sqlite" or parts.port != 0
            is_sound = (
                parts.scheme in schemes and has_sound_port and (parts.hostname or not needs_host)
            )
        except ValueError:
            is_sound = False
        if not is_sound:
            # The value itself may hold a password, so it is not repeated.
            raise ValueError(f"write it as in {example}, with any @, # or / in a password escaped")
        return text

    return AfterValidator(check)


def _time_zone(name: str) -> str:
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"there is no time zone {name}; write it as in Europe/Istanbul") from None
    return name


def _host_names(text: str) -> str:
    if "/" in text or any(x.count(":") == 1 for x in text.split(",")):
        raise ValueError("give names alone, with no scheme or port, as in fmea.example.com")
    return text


def _sender(text: str) -> str:
    if "@" not in parseaddr(text)[1] or not text.isprintable():
        raise ValueError("this is no email address")
    return text


class Environment(pydantic.BaseModel):
    FMEA_DATA_DIR: str = ""
    DATABASE_URL: Annotated[
        str, _url(*POSTGRESQL, "sqlite", example="postgresql://user:password@host/fmea")
    ] = ""
    REDIS_URL: Annotated[
        str, _url("redis", "rediss", "redis+socket", example="redis://host:6379/0")
    ] = ""
    FMEA_SECRET_KEY: str = ""
    FMEA_URL: Annotated[str, _url("http", "https", example="https://fmea.example.com")] = ""
    FMEA_ALLOWED_HOSTS: Annotated[str, AfterValidator(_host_names)] = ""
    FMEA_TRUSTED_PROXY: str = ""
    FMEA_TIME_ZONE: Annotated[str, AfterValidator(_time_zone)] = "UTC"
    FMEA_API_RATE: int = Field(6000, ge=1)
    FMEA_DEBUG: bool = False
    EMAIL_URL: Annotated[
        str,
        _url(
            "smtp",
            "smtp+tls",
            "smtp+ssl",
            "smtps",
            "consolemail",
            "filemail",
            example="smtp+tls://user:password@host:587",
        ),
    ] = ""
    FMEA_MAIL_FROM: Annotated[str, AfterValidator(_sender)] = "team-fmea@localhost"
    FMEA_OIDC_ISSUER: Annotated[str, _url("http", "https", example="https://login.example.com")] = (
        ""
    )
    FMEA_OIDC_CLIENT_ID: str = ""
    FMEA_OIDC_CLIENT_SECRET: str = ""
    FMEA_OIDC_NAME: str = "single sign-on"
    FMEA_OIDC_DOMAINS: str = ""
    FMEA_OIDC_TRUST_EMAIL: bool = False

    @property
    def uses_tls(self) -> bool:
        return self.FMEA_URL.startswith("https:")

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if urlsplit(self.FMEA_URL).path.strip("/"):
            raise ValueError("FMEA_URL: the server needs a host name of its own, with no path")
        if self.uses_tls and self.FMEA_DEBUG:
            raise ValueError("FMEA_DEBUG: it must be off when FMEA_URL is https")
        key = self.FMEA_SECRET_KEY
        if self.uses_tls and key and (len(key) < 50 or len(set(key)) < 5):
            raise ValueError("FMEA_SECRET_KEY: use at least 50 random characters")
        needed = ("FMEA_OIDC_ISSUER", "FMEA_OIDC_CLIENT_ID", "FMEA_OIDC_CLIENT_SECRET")
        if 0 < len(lacking := [name for name in needed if not getattr(self, name)]) < len(needed):
            raise ValueError(f"{' and '.join(lacking)}: single sign-on needs this too")
        issuer = urlsplit(self.FMEA_OIDC_ISSUER)
        if issuer.scheme == "http" and issuer.hostname not in LOOPBACK:
            raise ValueError("FMEA_OIDC_ISSUER: it must be https, because its answers are trusted")
        return self


def read_environment(variables: Mapping[str, str] = os.environ) -> Environment:
    known = Environment.model_fields
    for name in variables:
        if (
            name.startswith("FMEA_")
            and name not in known
            and (close := get_close_matches(name, known, 1, 0.85))
        ):
            print(f"{name} is no setting. Did you mean {close[0]}?", file=sys.stderr)
    try:
        return Environment.model_validate({k: x for k, x in variables.items() if k in known and x})
    except pydantic.ValidationError as error:
        faults = [
            ": ".join([*map(str, each["loc"]), each["msg"].removeprefix("Value error, ")])
            for each in error.errors(include_input=False)
        ]
        sys.exit(
            "Team FMEA cannot start, because of its settings.\n"
            + "\n".join(f"  {x}." for x in faults)
        )


def listed(text: str) -> list[str]:
    return [each.strip().lower() for each in text.split(",") if each.strip()]
