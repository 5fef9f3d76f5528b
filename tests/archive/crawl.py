"""Follows every link that the county's staff see, in the installation that the environment names.

Prints the status and the SHA-256 of each address, as JSON.
"""

import hashlib
import json
import re

import django


def crawl():
    from django.test import Client

    from core.models import User

    client = Client(headers={"Host": "localhost"}, raise_request_exception=False)
    client.force_login(
        User.objects.get(username="staff"), "django.contrib.auth.backends.ModelBackend"
    )
    found, waiting = {}, {"/"}
    while waiting:
        answer = client.get(address := waiting.pop())
        content = answer.getvalue()
        found[address] = answer.status_code, hashlib.sha256(content).hexdigest()
        if answer.get("Content-Type", "").startswith("text/html"):
            waiting |= set(re.findall(r'href="(/projects/[^"?#]*)"', content.decode())) - set(found)
    return found


if __name__ == "__main__":
    django.setup()
    print(json.dumps(crawl()))
