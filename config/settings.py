"""Django's settings. With an empty environment PSIP runs on SQLite and a file broker."""

import os
from importlib.resources import files

import django_stubs_ext
from django.conf import global_settings

from config import environment, paths
from core.catalogue import LOCALE_DIR
from core.version import VERSION

django_stubs_ext.monkeypatch()

DEMO = paths.is_demo()
DATA_DIR = paths.data_dir()
paths.data_root().mkdir(mode=0o700, parents=True, exist_ok=True)
DATA_DIR.mkdir(mode=0o700, exist_ok=True)
#: For uploads on their way in and for jobs' work: /tmp is often too small.
SCRATCH_DIR = FILE_UPLOAD_TEMP_DIR = DATA_DIR / "scratch"
SCRATCH_DIR.mkdir(exist_ok=True)

SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = environment.flag("PSIP_DEBUG")
ALLOWED_HOSTS = environment.hosts()
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "auditlog",
    "axes",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
    "rest_framework",
    "rest_framework.authtoken",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "core",
    "projects",
    "maps",
    "materials",
    "transforms",
    "protocols",
    "deliverables",
    "archive",
    "config",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "core.middleware.language",
    "core.middleware.content_security_policy",
    "core.middleware.request_size_limit",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "core.views.second_factor.middleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "core.actors.middleware",
    "core.middleware.RefusalPage",
    "axes.middleware.AxesMiddleware",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [paths.TEMPLATES_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.context_processors.program",
                "projects.context_processors.notices",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "core.templatetags.psip",
            ],
        },
    }
]

# Data

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
STORAGES = {
    "default": environment.storage(DATA_DIR),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
FILE_UPLOAD_HANDLERS = ["core.uploads.WholeUploadsOnly", *global_settings.FILE_UPLOAD_HANDLERS]
DATA_UPLOAD_MAX_NUMBER_FILES = 500
MAX_REQUEST_BYTES = 2_200_000_000
AUDITLOG_LOGENTRY_MODEL = "auditlog.LogEntry"
AUDITLOG_USE_FK_STRING_REPRESENTATION = True

# Static files are served from the installed packages, so there is nothing to collect.
STATIC_URL = "/static/"
STATICFILES_DIRS = [("leaflet", str(files("leaflet") / "static" / "leaflet"))]
WHITENOISE_USE_FINDERS = True

# Accounts

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
SESSION_COOKIE_AGE = int(3600 * environment.number("PSIP_SESSION_HOURS", 12))
OTP_TOTP_ISSUER = "PSIP"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # Hours.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # A whole office may share one address.
AXES_LOCKOUT_TEMPLATE = "core/accounts/locked.html"
AXES_RESET_ON_SUCCESS = True
if DEMO:  # Cookies ignore ports, and the demo may run beside the real thing.
    SESSION_COOKIE_NAME = "demo_sessionid"

if environment.flag("PSIP_HTTPS"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    AXES_CLIENT_IP_CALLABLE = "core.middleware.address_behind_proxy"
    SECURE_HSTS_SECONDS, SECURE_HSTS_INCLUDE_SUBDOMAINS = 365 * 24 * 3600, True
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]  # A monitor may ask from behind the proxy.
    # Browsers preload only a whole domain: the county's call.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

# Language

LANGUAGE_CODE = "pl"
LANGUAGES = [("pl", "Polski"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [LOCALE_DIR]
TIME_ZONE = "Europe/Warsaw"

# Jobs. The database row is the record, so Celery keeps no results.

CELERY_BROKER_URL, CELERY_BROKER_TRANSPORT_OPTIONS = environment.broker(DATA_DIR, demo=DEMO)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "work"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
#: A running job reports every few seconds. One silent for this long has lost its worker.
JOB_SILENCE_SECONDS = environment.number("PSIP_JOB_SILENCE", 60)
JOB_MAX_ATTEMPTS = 3
#: A trial check is removed after this many days.
TRIAL_DAYS = environment.number("PSIP_TRIAL_DAYS", 7)
#: Run by `core.services.periodic` inside every `work` worker, so no `celery beat` is needed.
CELERY_BEAT_SCHEDULE = {
    "sweep": {
        "task": "core.tasks.sweep_jobs",
        "schedule": JOB_SILENCE_SECONDS / 4,
        "options": {"expires": JOB_SILENCE_SECONDS},
    },
    "mail": {"task": "projects.tasks.send_mail", "schedule": 60, "options": {"expires": 60}},
    "links": {"task": "core.tasks.mail_password_links", "schedule": 20, "options": {"expires": 20}},
    "sessions": {"task": "core.tasks.clear_sessions", "schedule": 6 * 3600},
    "trials": {"task": "deliverables.tasks.clear_trials", "schedule": 900},
    "remind": {"task": "projects.tasks.remind", "schedule": 900, "options": {"expires": 900}},
}

# E-mail is sent only where a server is named, and never by the demo.

EMAIL_HOST = "" if DEMO else os.environ.get("PSIP_SMTP_HOST", "")
EMAIL_PORT = int(environment.number("PSIP_SMTP_PORT", 587))
EMAIL_HOST_USER = os.environ.get("PSIP_SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("PSIP_SMTP_PASSWORD", "")
EMAIL_USE_SSL = EMAIL_PORT == 465
EMAIL_USE_TLS = not EMAIL_USE_SSL and not environment.flag("PSIP_SMTP_PLAIN")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("PSIP_MAIL_FROM", f"psip@{ALLOWED_HOSTS[0]}")
PUBLIC_URL = environment.public_url()
# Lets forms through a proxy that leaves the port out of the Host header.
CSRF_TRUSTED_ORIGINS = environment.own_origins()

# Reference data is downloaded only when an administrator asks. The demo's passwords are public,
# so by default it downloads from nowhere but a mirror.

REFERENCE_MIRROR = os.environ.get("PSIP_REFERENCE_MIRROR", "").rstrip("/")
REFERENCE_DOWNLOADS = (
    environment.flag("PSIP_REFERENCE_DOWNLOADS")
    if os.environ.get("PSIP_REFERENCE_DOWNLOADS")
    else bool(REFERENCE_MIRROR) or not DEMO
)
# Whether the issuer of a trusted certificate may be asked if it is revoked.
REVOCATION_ONLINE = environment.flag("PSIP_REVOCATION_ONLINE")

# Tables and the API

DJANGO_TABLES2_TEMPLATE = "core/parts/table.html"
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "core.api.tokens.DigestTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "core.api.pagination.Pages",
    "DEFAULT_SCHEMA_CLASS": "core.api.schema.Schema",
    "EXCEPTION_HANDLER": "core.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "PSIP",
    "DESCRIPTION": "Send `Authorization: Token …`; the account page issues tokens. "
    "X is north and Y is east. What you may not see is a 404.",
    "VERSION": VERSION,
    "SCHEMA_PATH_PREFIX": r"/api/v1(/projects/\{project_id\})?",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],  # Choices stay beside their fields.
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": False},  # It would put links inside buttons.
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "fontTools": {"level": "ERROR"}},
}
