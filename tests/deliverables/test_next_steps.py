"""The pages offer what can be done next, and nothing that would be refused."""

from config.demo.delivery import made_up_gml
from core.models import Job
from deliverables.checks.rules import RULES
from deliverables.services import planning, review

FAULTY, SOUND = (made_up_gml("BDOT500", faulty=faulty) for faulty in (True, False))


def shown(world, role, record, tab=""):
    return world.browser(role).get(record.get_absolute_url() + tab).text


def decisions(world, deliverable):
    page = shown(world, "staff", deliverable)
    marks = {
        "accept": 'name="accept"',
        "return": 'name="return"',
        "override": "/override/",
        "control": "Control protocol",
    }
    return {name for name, mark in marks.items() if mark in page}


def test_the_review_offers_only_the_decisions_that_are_possible(world, pack):
    deliverable, staff = world.deliverable(), world.staff
    submission = world.deliver(deliverable, FAULTY)
    assert decisions(world, deliverable) == {"override", "control"}
    review.override(user=staff, submission=submission, reason="Błędy zastane")
    assert decisions(world, deliverable) == {"accept"}
    defect = world.defect(submission)
    assert decisions(world, deliverable) == {"return"}
    review.reply(user=world.contractor, defect=defect, text="Jest")
    assert "Uphold the defect" in shown(world, "staff", deliverable)
    review.settle(user=staff, defect=defect, state="withdrawn")
    answer = world.browser("staff").post(
        f"{submission.get_absolute_url()}decide/", {"accept": ""}, follow=True
    )
    assert "Now prepare its acceptance protocol" in answer.text
    assert decisions(world, deliverable) == {"control"}


def test_a_rounds_page_says_whose_move_it_is(world, pack):
    deliverable = world.deliverable()
    first = world.deliver(deliverable, FAULTY)
    assert "/submit/" in shown(world, "contractor", first)
    assert "The contractor is to mend" in shown(world, "manager", first)
    assert "/submit/" not in shown(world, "manager", first)
    assert "only after the last" not in shown(world, "contractor", deliverable, "submit/")
    second = world.deliver(deliverable, SOUND)
    assert "Go to round 2" in shown(world, "contractor", first)
    assert "Go to the review" not in shown(world, "staff", first)
    assert "Go to the review" in shown(world, "staff", second)
    assert "/submit/" not in shown(world, "contractor", second)
    assert "only after the last" in shown(world, "contractor", deliverable, "submit/")


def test_only_the_last_round_offers_to_be_checked_again(world):
    deliverable = world.deliverable("report")
    first = world.deliver(deliverable, "a", "a.txt")
    errors = world.deliver(world.deliverable(), "not GML").summary["refusal"]
    Job.objects.filter(pk=first.job_id).update(state="failed", errors=errors)
    assert "Check again" in shown(world, "contractor", first)
    world.deliver(deliverable, "b", "a.txt")
    assert "Check again" not in shown(world, "contractor", first)


def test_places_have_polish_commas_and_lead_to_the_map_only_where_there_is_one(world, pack):
    deliverable, browser = world.deliverable(), world.browser("staff")
    first = world.deliver(deliverable, FAULTY)
    found = first.findings.exclude(north=None).first()
    place = f"{found.north:.2f} {found.east:.2f}"
    browser.cookies["django_language"] = "pl"
    page = browser.get(f"{first.get_absolute_url()}findings/").text
    assert f'?list=findings-{first.pk}&amp;item={found.pk}">{place.replace(".", ",")}<' in page
    fixed = shown(world, "staff", world.deliver(deliverable, SOUND), "fixed/")
    assert place in fixed
    assert "?list=findings" not in fixed


def test_files_that_are_not_gml_and_are_restricted_say_so(world):
    submission = world.deliver(world.deliverable("operat"), "a", "a.txt")
    assert "Only GML databases" in shown(world, "manager", submission)
    assert "may hold personal data" in shown(world, "manager", submission, "files/")
    assert "may hold personal data" not in shown(world, "staff", submission, "files/")


def test_saved_rules_stay_in_sight(world):
    url = world.page("deliverables/rules/")
    assert world.browser("staff").post(url, dict.fromkeys(RULES, "warning")).url == url
    assert set(planning.severities(world.project).values()) == {"warning"}
    assert world.browser("staff").get(url).text.count("<select") == len(RULES)
    assert "<select" not in world.browser("contractor").get(url).text


def test_stages_explain_what_they_do_not_show(world):
    world.deliverable()
    pages = {
        role: world.browser(role).get(world.page("stages/")).text for role in ("manager", "admin")
    }
    assert "You can accept the stage once" in pages["manager"]
    assert "Shown only to the project" in pages["admin"]
    assert "Show the deliverables" not in pages["admin"]


def test_a_stage_with_its_protocol_offers_another(world):
    stage = world.stage()
    planning.accept_stage(user=world.manager, stage=stage)
    assert "another protocol" not in world.browser("manager").get(world.page("stages/")).text
    world.document("manager", "stage-acceptance", stage=stage.pk, contractor=world.firm.pk)
    assert "another protocol" in world.browser("manager").get(world.page("stages/")).text
