import hashlib
from typing import Any

from django.db import migrations


def digest_tokens(apps: Any, editor: Any) -> None:
    tokens = apps.get_model("authtoken", "Token").objects
    for key in list(tokens.exclude(key__startswith="h").values_list("key", flat=True)):
        tokens.filter(key=key).update(key="h" + hashlib.sha256(key.encode()).hexdigest()[:39])


class Migration(migrations.Migration):
    dependencies = [
        ("authtoken", "0004_alter_tokenproxy_options"),
        ("core", "0003_second_factor_and_pulse"),
    ]

    operations = [migrations.RunPython(digest_tokens, migrations.RunPython.noop)]
