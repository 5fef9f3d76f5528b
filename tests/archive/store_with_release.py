"""Fills the installation that the environment names, with a record for every route, and issues
a control protocol.

It is run with the released source on PYTHONPATH, so that code writes everything, and this script
may use only what it has. Prints the API token of the account `staff`, whose password is the argument.
"""

import gc
import sys

import django
from django.core.management import call_command


def store(password):
    from core.models import Installation, User
    from core.services import accounts
    from tests.filled import fill_world
    from tests.world import build_world

    call_command("migrate", verbosity=0)
    Installation.objects.create(pk=1, is_demo=False)
    world = build_world()
    submission = fill_world(world)["round"]
    world.issue("staff", "control", round=submission.pk)
    staff = User.objects.get(username="staff")
    staff.set_password(password)
    staff.save()
    return accounts.issue_token(user=staff)


if __name__ == "__main__":
    gc.disable()  # The process is short, and collecting would take much of its time.
    django.setup()
    print(store(sys.argv[1]))
