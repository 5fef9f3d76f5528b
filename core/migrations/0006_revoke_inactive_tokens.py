from typing import Any

from django.db import migrations


def revoke_tokens_of_inactive_accounts(apps: Any, editor: Any) -> None:
    """Otherwise they would work again when the account is switched back on."""
    apps.get_model("authtoken", "Token").objects.filter(user__is_active=False).delete()


class Migration(migrations.Migration):
    dependencies = [("core", "0005_token_dates_and_link_holders")]

    operations = [
        migrations.RunPython(revoke_tokens_of_inactive_accounts, migrations.RunPython.noop)
    ]
