"""Fills the installation that the environment names, with a record for every route, and issues
the protocols.

It is run with the released source on PYTHONPATH, so that code writes everything, and this script
may use only what it has. Prints the API token of the account `staff`, whose password is the argument.
"""

import gc
import sys

import django
from django.core.management import call_command


def issue_protocols(world, records):
    """Only the control protocol is printed. The others get a number and their frozen data."""
    from core.models import Job
    from deliverables.services import planning, review
    from projects.models import Document

    world.issue("staff", "control", round=records["round"].pk)
    report = world.deliverable("report")
    accepted = world.deliver(report, "Sprawozdanie", "a.txt")
    review.decide(user=world.staff, submission=accepted, accept=True)
    planning.accept_stage(user=world.manager, stage=report.stage)
    for role, key, parameters in (
        ("staff", "control", {"round": accepted.pk}),
        ("staff", "acceptance", {"round": accepted.pk}),
        ("contractor", "hand-over", {"round": records["round"].pk}),
        ("manager", "stage-acceptance", {"stage": report.stage_id, "contractor": world.firm.pk}),
        ("staff", "annex-2", {}),
        ("contractor", "annex-5", {"run": records["run"].pk}),
        ("contractor", "annex-6", {"protocol": records["protocol"].pk}),
        ("contractor", "annex-7", {"obreb": records["finding"].obreb}),
        ("contractor", "calculation", {"calculation": records["calculation"].pk}),
    ):
        draft = world.document(role, key, **parameters)
        Job.objects.filter(pk=draft.job_id).update(state="failed")
        Document.objects.filter(pk=draft.pk).update(state="issuing", number=f"X/{draft.pk}")


def store(password):
    from core.models import Installation, User
    from core.services import accounts
    from tests.filled import fill_world
    from tests.world import build_world

    call_command("migrate", verbosity=0)
    Installation.objects.create(pk=1, is_demo=False)
    world = build_world()
    issue_protocols(world, fill_world(world))
    staff = User.objects.get(username="staff")
    staff.set_password(password)
    staff.save()
    return accounts.issue_token(user=staff)


if __name__ == "__main__":
    gc.disable()  # The process is short, and collecting would take much of its time.
    django.setup()
    print(store(sys.argv[1]))
