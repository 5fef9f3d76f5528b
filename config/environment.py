"""The settings that depend on where PSIP runs. docs/running.md lists the variables."""

import json
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import dj_database_url


def flag(name: str) -> bool:
    return os.environ.get(name, "").lower() in ("1", "true", "yes")


def number(name: str, default: float) -> float:
    return float(os.environ.get(name) or default)


def secret_key(data_dir: Path) -> str:
    """From the environment, or generated once and kept with the data."""
    if key := os.environ.get("PSIP_SECRET_KEY"):
        return key
    path = data_dir / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):  # Another process got there first; its key stands.
                os.link(draft.name, path)
    return path.read_text().strip()


def database(data_dir: Path) -> dict[str, Any]:
    if url := os.environ.get("DATABASE_URL"):
        return dict(dj_database_url.parse(url))
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": data_dir / "psip.sqlite3",
        "OPTIONS": {
            # Writers queue for the lock when they begin, rather than fail when they upgrade to it.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }


def broker(data_dir: Path, *, demo: bool) -> tuple[str, dict[str, Any]]:
    """Celery's broker URL and transport options."""
    if url := os.environ.get("REDIS_URL"):
        prefix = os.environ.get("PSIP_QUEUE_PREFIX", "psip")
        return url, {"global_keyprefix": f"{prefix}-demo:" if demo else f"{prefix}:"}
    messages, control = data_dir / "queue" / "messages", data_dir / "queue" / "control"
    messages.mkdir(parents=True, exist_ok=True)
    return "filesystem://localhost", {
        "data_folder_in": str(messages),
        "data_folder_out": str(messages),
        "control_folder": str(control),
        "polling_interval": 0.2,
    }


def storage(data_dir: Path) -> dict[str, Any]:
    if configured := os.environ.get("PSIP_STORAGE"):
        return dict(json.loads(configured))
    return {"BACKEND": "core.storage.DurableStorage", "OPTIONS": {"location": data_dir / "files"}}


def hosts() -> list[str]:
    """Without their ports: Django compares only the name, and would match none that has one."""
    named = [re.sub(r":[0-9]+\Z", "", host) for host in _named_hosts()]
    return [*named, "localhost", "127.0.0.1", "[::1]"]


def public_url() -> str:
    """The start of links in mail."""
    first = [*_named_hosts(), "localhost"][0]
    return (os.environ.get("PSIP_URL") or f"https://{first}").rstrip("/")


def own_origins() -> list[str]:
    """The addresses with a port at which the administrator says that users open PSIP."""
    urls = [os.environ.get("PSIP_URL", ""), *(f"https://{host}" for host in _named_hosts())]
    return [found[0] for url in urls if (found := re.match(r"https://[^/]+:[0-9]+", url.lower()))]


def _named_hosts() -> list[str]:
    return [host.strip() for host in os.environ.get("PSIP_HOSTS", "").split(",") if host.strip()]
