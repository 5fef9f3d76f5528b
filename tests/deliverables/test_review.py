"""Defects, overriding, acceptance, and the protocols that record them."""

import hashlib
from datetime import date

import pytest
from django.core.exceptions import ValidationError

from config.demo.delivery import made_up_gml
from core.services import files
from deliverables.models import Deliverable
from deliverables.services import planning, review, rounds
from formats.messages import Refusal
from projects.models import Contractor, Membership, Stage
from tests.gml import collection, tree, zipped
from tests.samples import pdf_text
from tests.world import upload, work

FAULTY = made_up_gml("BDOT500", faulty=True)


def drafted(document):
    return files.read_stored(document.data).decode()


def printed(document):
    with files.open_stored(document.file) as file:
        return " ".join(pdf_text(file.read()).split())


def test_a_defect_holds_up_acceptance_until_it_is_settled(world):
    deliverable, staff = world.deliverable("report"), world.staff
    first = world.deliver(deliverable, "a", "a.txt")
    with pytest.raises(Refusal, match="at least one defect"):
        review.decide(user=staff, submission=first, accept=False)
    defect = world.defect(first)
    review.decide(user=staff, submission=first, accept=False)
    review.reply(user=world.contractor, defect=defect, text="Dodano")
    second = world.deliver(deliverable, "b", "a.txt")
    with pytest.raises(Refusal, match="not under review"):
        review.decide(user=staff, submission=first, accept=True)
    with pytest.raises(Refusal, match="still open: 1"):
        review.decide(user=staff, submission=second, accept=True)
    review.settle(user=staff, defect=defect, state="resolved")
    review.decide(user=staff, submission=second, accept=True)
    assert Deliverable.objects.get().state == "accepted"
    with pytest.raises(Refusal, match="no longer change"):
        review.settle(user=staff, defect=defect, state="open")
    assert "do usunięcia" in printed(world.issue("staff", "control", round=first.pk))
    assert "usunięta" in printed(world.issue("staff", "control", round=second.pk))


def test_a_negative_verdict_is_overridden_only_with_a_reason_that_the_protocol_states(world, pack):
    submission = world.deliver(world.deliverable(), FAULTY)
    who = {"user": world.staff, "submission": submission}
    with pytest.raises(Refusal, match="first override"):
        review.decide(**who, accept=True)
    with pytest.raises(ValidationError):
        review.override(**who, reason=" ")
    review.override(**who, reason="Błędy <b>zastane</b>")
    with pytest.raises(Refusal, match="not accepted"):
        world.issue("staff", "acceptance", round=submission.pk)
    review.decide(**who, accept=True)
    text = printed(world.issue("staff", "acceptance", round=submission.pk))
    assert "wynik negatywny" in text
    assert "Błędy <b>zastane</b>" in text


def test_nobody_accepts_their_own_work_after_changing_sides(world):
    submission = world.deliver(world.deliverable("report"), "a", "a.txt")
    Membership.objects.filter(user=world.contractor).update(role="staff", contractor=None)
    with pytest.raises(Refusal, match="submitted yourself"):
        review.decide(user=world.contractor, submission=submission, accept=True)


def test_the_hand_over_protocol_has_every_digest_and_the_firms_address(world):
    archive = zipped({"szkic.txt": b"szkic"})
    submission = world.deliver(world.deliverable("operat"), archive, "operat.zip")
    with pytest.raises(Refusal, match="address"):
        world.issue("contractor", "hand-over", round=submission.pk)
    Contractor.objects.update(address="Rynek 0")
    text = printed(world.issue("contractor", "hand-over", round=submission.pk))
    for expected in (
        "Rynek 0",
        *(hashlib.sha256(data).hexdigest() for data in (archive, b"szkic")),
    ):
        assert expected in text


def test_a_stage_is_accepted_after_all_that_it_expects_and_then_never_changes(world):
    deliverable = world.deliverable("report")
    stage = deliverable.stage
    with pytest.raises(Refusal, match="Koniaczów"):
        planning.accept_stage(user=world.manager, stage=stage)
    review.decide(
        user=world.staff, submission=world.deliver(deliverable, "a", "a.txt"), accept=True
    )
    planning.accept_stage(user=world.manager, stage=stage)
    with pytest.raises(Refusal, match="no longer changes"):
        world.deliverable("operat", stage)
    for url in (f"stages/{stage.pk}/", f"deliverables/{deliverable.pk}/"):
        assert world.api("manager").delete(world.route(url)).status_code == 400
    answer = world.api("manager").patch(
        world.route(f"stages/{stage.pk}/"), {"due_on": "2099-02-01"}
    )
    assert answer.status_code == 400
    assert "Koniaczów" in printed(
        world.issue("manager", "stage-acceptance", stage=stage.pk, contractor=world.firm.pk)
    )


def test_a_stage_expects_each_thing_once(world):
    stage = world.deliverable().stage
    with pytest.raises(ValidationError, match="already expects"):
        world.deliverable(stage=stage)


@pytest.mark.parametrize(
    ("start", "days", "working", "end"),
    [
        (date(2026, 12, 23), 1, True, date(2026, 12, 28)),  # Christmas Eve is free since 2025.
        (date(2024, 12, 23), 1, True, date(2024, 12, 24)),
        (date(2026, 4, 3), 1, True, date(2026, 4, 7)),  # Easter Monday
        (date(2026, 6, 1), 5, True, date(2026, 6, 9)),  # Corpus Christi
        (date(2026, 6, 1), 3, False, date(2026, 6, 5)),  # The 4th is Corpus Christi.
        (date(2026, 6, 1), None, True, None),
    ],
)
def test_review_periods(start, days, working, end):
    assert Stage(working_days=working).after(start, days) == end


def test_nobody_settles_or_accepts_what_they_delivered_in_an_earlier_round(world):
    deliverable = world.deliverable("report")
    first = world.deliver(deliverable, "a", "a.txt")
    defect = world.defect(first)
    review.decide(user=world.staff, submission=first, accept=False)
    second = rounds.submit(
        user=world.colleague, deliverable=deliverable, uploads=[upload("a.txt", "b")]
    )
    work()
    Membership.objects.filter(user=world.contractor).update(role="staff", contractor=None)
    with pytest.raises(Refusal, match="submitted yourself"):
        review.settle(user=world.contractor, defect=defect, state="withdrawn")
    with pytest.raises(Refusal, match="submitted yourself"):
        review.decide(user=world.contractor, submission=second, accept=True)


def test_a_defect_settled_after_the_return_stays_open_in_that_rounds_protocol(world):
    deliverable = world.deliverable("report")
    first = world.deliver(deliverable, "a", "a.txt")
    defect = world.defect(first)
    review.decide(user=world.staff, submission=first, accept=False)
    review.settle(user=world.staff, defect=defect, state="resolved")
    second = world.deliver(deliverable, "b", "a.txt")
    assert "do usunięcia" in drafted(world.document("staff", "control", round=first.pk))
    assert "usunięta" in drafted(world.document("staff", "control", round=second.pk))


def test_the_hand_over_protocol_names_the_system_that_the_files_are_in(world):
    submission = world.deliver(world.deliverable(), collection(tree()))
    text = drafted(world.document("contractor", "hand-over", round=submission.pk))
    assert ("2000/18" in text, world.project.system_2000 in text) == (True, False)


def test_a_stages_protocol_is_not_issued_to_a_firm_that_had_no_part_in_it(world):
    deliverable = world.deliverable("report")
    review.decide(
        user=world.staff, submission=world.deliver(deliverable, "a", "a.txt"), accept=True
    )
    stage = planning.accept_stage(user=world.manager, stage=deliverable.stage)
    rival = world.rival.memberships.get().contractor_id
    with pytest.raises(Refusal, match="another firm"):
        world.issue("manager", "stage-acceptance", stage=stage.pk, contractor=rival)


def test_an_empty_stage_is_accepted_only_once_it_has_begun(world):
    future, client = world.stage(starts_on=date(2098, 1, 1)), world.browser("manager")
    assert "Accept the stage" not in client.get(world.page("stages/")).text
    with pytest.raises(Refusal, match="has not begun"):
        planning.accept_stage(user=world.manager, stage=future)
    assert planning.accept_stage(user=world.manager, stage=world.stage()).accepted_on


def test_a_stages_protocol_is_linked_and_a_second_draft_says_what_it_supersedes(world):
    stage = planning.accept_stage(user=world.manager, stage=world.stage())
    which = {"stage": stage.pk, "contractor": world.firm.pk}
    issued = world.issue("manager", "stage-acceptance", **which)
    assert issued.number in world.browser("staff").get(world.page("stages/")).text
    again = world.document("manager", "stage-acceptance", **which)
    assert "will supersede" in world.browser("manager").get(again.get_absolute_url()).text


def test_deliverables_wait_for_an_open_stage(world):
    text = world.browser("manager").get(world.page("deliverables/new/")).text
    assert ("Add a stage" in text, "Add a firm" in text, "<select" in text) == (True, False, False)
