"""The demo: the Jarosław contract's real scope, filled with made-up work."""

import json
import os
import secrets

from django.db import transaction

from config import paths
from config.demo import (
    bank,
    deliveries,
    districts,
    inventory,
    project,
    protocols,
    scope,
    signatures,
    transformations,
)
from config.demo.project import ACCOUNTS
from core.models import User
from core.services import accounts, jobs
from formats.messages import Message, msg
from maps.services import request_map, sources_of
from projects.access import Access


def load_demo() -> list[Message]:
    """Load the sample project if it is not there yet. Returns what to tell the user."""
    samples = paths.data_dir() / "samples"
    samples.mkdir(exist_ok=True)
    if not User.objects.exists():
        with transaction.atomic():
            demo = project.load(samples)
            districts.load(demo)
            scope.load(demo)
            inventory.load(demo)
            transformations.load(demo)
            bank.load(demo)
            signatures.load(demo)
            protocols.load(demo)
            deliveries.load(demo)
            _draw_register(demo)
    logins = [_new_credentials(role) for role in ACCOUNTS]
    path = paths.data_root() / "demo-accounts.json"
    with open(path, "w", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        json.dump([login for login in logins if login["role"] != "admin"], file, indent=2)
    return [
        msg("Made-up files to try: %(path)s", path=str(samples)),
        msg("Logins, new at each start (with API tokens in %(path)s):", path=str(path)),
        *(
            msg("%(text)s", text=f"  {login['username']:<12}{login['password']}")
            for login in logins
        ),
    ]


def _draw_register(demo: project.Demo) -> None:
    """Otherwise the first visit to the project's map would wait for it."""
    user = demo.users["staff"]
    for source in sources_of(Access.of(user, demo.project), ["register"]):
        jobs.run(request_map(user=user, project=demo.project, source=source).job_id)


def _new_credentials(role: str) -> dict[str, str]:
    account, password = User.objects.get(username=role), secrets.token_hex(6)
    account.set_password(password)
    account.save()
    token = accounts.issue_token(user=account)
    return {"role": role, "username": account.username, "password": password, "token": token}
