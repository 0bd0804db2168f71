"""All settings come from the environment; docs/settings.md lists them."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ

from fmea_site.environment import listed, read_environment
from fmea_site.garbage import collect_less_often
from fmea_site.secret_key import stored_secret_key

env = read_environment()
collect_less_often()

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries the templates and static files inside the package.
INSTALLED = (PACKAGE_DIR / "templates").is_dir()
BASE_DIR = PACKAGE_DIR if INSTALLED else PACKAGE_DIR.parent
DATA_DIR = Path(
    env.FMEA_DATA_DIR or (Path.home() / ".team-fmea" if INSTALLED else BASE_DIR / "data")
).resolve()

DEBUG = env.FMEA_DEBUG
SECRET_KEY = env.FMEA_SECRET_KEY or stored_secret_key(DATA_DIR)
CONFIGURED_HOSTS = listed(f"{env.FMEA_ALLOWED_HOSTS},{urlsplit(env.FMEA_URL).hostname or ''}")
ALLOWED_HOSTS = [*CONFIGURED_HOSTS, "localhost", "127.0.0.1", "[::1]"]

INSTALLED_APPS = [
    "fmea_site",
    "fmea_site.accounts",
    "risk",
    "methods",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "fmea_site.middleware.refuse_null_characters",
    "fmea_site.garbage.collect_after_large_requests",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]
ROOT_URLCONF = "fmea_site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "risk.templatetags.fmea"],
        },
    }
]
FORM_RENDERER = "fmea_site.form_renderer.FormRenderer"
# The team's page posts four fields for each member, and two for each expert.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

DATABASE_URL = env.DATABASE_URL
DATABASES: dict[str, dict[str, Any]] = {
    "default": environ.Env.db_url_config(DATABASE_URL)
    if DATABASE_URL
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "fmea.sqlite3"}
}
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        # Take the write lock at BEGIN: a lock upgraded later fails at once instead of waiting.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    # libpq would wait for ever for a server that does not answer.
    DATABASES["default"]["OPTIONS"] = {"connect_timeout": 5} | DATABASES["default"].get(
        "OPTIONS", {}
    )
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.REDIS_URL
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "methods.sweep", "schedule": 5.0, "options": {"expires": 30}},
    "reminders": {"task": "risk.send_reminders", "schedule": 60.0, "options": {"expires": 60}},
    "tidy": {"task": "fmea_site.tidy", "schedule": 3600.0, "options": {"expires": 3600}},
    "purge": {"task": "risk.purge_deleted_studies", "schedule": 600.0, "options": {"expires": 600}},
    "imports": {"task": "risk.sweep_imports", "schedule": 10.0, "options": {"expires": 30}},
}
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    # Without these, publishing to a frozen Redis would hold a web request for minutes.
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "socket_timeout": 1,
        "socket_connect_timeout": 1,
        "max_retries": 0,
    }
else:
    CELERY_BROKER_URL = f"sqla+sqlite:///{DATA_DIR / 'queue.sqlite3'}"

PUBLIC_URL = env.FMEA_URL.rstrip("/")
MAIL_CONFIGURED = bool(env.EMAIL_URL)
if MAIL_CONFIGURED:
    globals().update(environ.Env.email_url_config(env.EMAIL_URL))
DEFAULT_FROM_EMAIL = env.FMEA_MAIL_FROM
EMAIL_TIMEOUT = 10

TRUSTED_PROXY = env.FMEA_TRUSTED_PROXY or ("127.0.0.1" if env.uses_tls else "")
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if env.uses_tls:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

SIGN_ON_NAME = env.FMEA_OIDC_NAME if env.FMEA_OIDC_ISSUER else ""
SIGN_ON_DOMAINS, SIGN_ON_TRUSTS_EMAIL = listed(env.FMEA_OIDC_DOMAINS), env.FMEA_OIDC_TRUST_EMAIL
SOCIALACCOUNT_ADAPTER = "fmea_site.accounts.sign_on.Adapter"
# A form could not go on to the provider, because the content security policy forbids that.
SOCIALACCOUNT_LOGIN_ON_GET = True
SOCIALACCOUNT_PROVIDERS = {
    "openid_connect": {
        "OAUTH_PKCE_ENABLED": True,
        "APPS": [
            {
                "provider_id": "oidc",
                "client_id": env.FMEA_OIDC_CLIENT_ID,
                "secret": env.FMEA_OIDC_CLIENT_SECRET,
                "settings": {"server_url": env.FMEA_OIDC_ISSUER.rstrip("/")},
            }
        ],
    }
}
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*"]

API_RATE = env.FMEA_API_RATE
PASSWORD_RESET_TIMEOUT = 24 * 3600
AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}"}
    for name in ("MinimumLengthValidator", "CommonPasswordValidator", "NumericPasswordValidator")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 10_000},
    }
}

LANGUAGE_CODE = "en-gb"
TIME_ZONE = env.FMEA_TIME_ZONE

STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
# Served straight from the sources and revalidated by ETag: no build step, no stale script.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "fmea_site.accounts.authentication.BearerTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["fmea_site.accounts.throttling.CallsPerMinute"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "risk.common.openapi.Schema",
    "EXCEPTION_HANDLER": "risk.common.api.error_response",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Team FMEA",
    "DESCRIPTION": "Make a token under Account, and send it as `Authorization: Bearer TOKEN`.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_PATCH": False,
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # Deep links are links inside buttons, which a screen reader cannot tell apart.
    "SWAGGER_UI_SETTINGS": {"deepLinking": False, "validatorUrl": None},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        # Refusals are ordinary, and their paths can hold an invitation's secret.
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
