"""Accepting warnings, and what a round contains, from the pages to the protocols."""

import pytest
from auditlog.models import LogEntry
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from core.services import files
from deliverables.faults import fault_of
from deliverables.models import CheckFinding, Round, RuleSetting
from deliverables.models.decisions import WarningDecision
from deliverables.services import accepted_warnings, checking, review
from formats.messages import Refusal
from projects.kinds import KINDS
from tests.gml import check, collection, pipe

RULE, REASON = "network-gap", "Stan <b>zastany</b>"
#: Moves the made-up pipes into the project's zone.
ZONE = ("EPSG::2177", "EPSG::2179"), (" 6500", " 8410"), ("5800", "5545")


def pipes(*gaps, version="1"):
    """A pipe between two mains, which stops short of each by so many metres."""
    south, north = gaps
    return [
        pipe("south", (10, 10), (30, 10)),
        pipe("north", (10, 50), (30, 50)),
        pipe("between", (20, 10 + south), (20, 50 - north), version=version),
    ]


def gml(*features):
    """With a foreign object, which fails the round so that another may follow."""
    text = collection(*features, "<obcy/>").decode()
    for old, new in ZONE:
        text = text.replace(old, new)
    return text.encode()


@pytest.fixture
def deliverable(world, monkeypatch):
    monkeypatch.setattr(checking, "report_to_pdf", lambda report: b"%PDF-")
    monkeypatch.setattr(checking, "request_map", lambda **arguments: None)
    return world.deliverable("GESUT")


@pytest.fixture
def first(world, deliverable):
    return world.deliver(deliverable, gml(*pipes(0.2, 0.3)))


def gaps(submission):
    return submission.findings.filter(rule=RULE).order_by("north")


def accept(world, submission, findings=None, user=None, reason=REASON):
    chosen = gaps(submission) if findings is None else findings
    return accepted_warnings.accept(
        user=user or world.staff, submission=submission, findings=chosen, reason=reason
    )


def marks(submission):
    return [bool(finding.acceptance_id) for finding in gaps(submission)]


def protocol(world, key, submission, **parameters):
    parameters = {"round": submission.pk, **parameters}
    return KINDS[key].collect(world.project, submission.contractor_id, parameters).data


def test_an_acceptance_holds_until_withdrawn_and_earlier_rounds_stay(world, deliverable, first):
    assert accept(world, first) == 2
    printed = protocol(world, "control", first)
    assert REASON in str(printed)
    second = world.deliver(deliverable, gml(*reversed(pipes(0.2, 0.3, version="2"))), "inna.gml")
    assert (marks(second), second.summary["accepted"]) == ([True, True], 2)
    assert REASON in str(protocol(world, "acceptance", second))
    one = gaps(second).filter(pk=gaps(second)[0].pk)
    accepted_warnings.withdraw(user=world.staff, submission=second, findings=one, reason="Pomyłka")
    third = world.deliver(deliverable, gml(*pipes(0.2, 0.3)))
    assert [marks(each) for each in (first, second, third)] == [[True, True]] + [[False, True]] * 2
    assert protocol(world, "control", first) == printed
    with pytest.raises(Refusal, match="not under review"):
        accept(world, second)
    logged = LogEntry.objects.get_for_model(WarningDecision).order_by("pk")
    assert [entry.changes["reason"][1] for entry in logged] == [REASON, "Pomyłka"]


def faults(*features):
    rows = (
        CheckFinding(
            rule=RULE,
            family=f.family,
            message=f.message.to_json(),
            north=f.place[0],
            east=f.place[1],
        )
        for f in check(*features).findings
        if f.rule == RULE
    )
    return [fault_of(row) for row in sorted(rows, key=lambda row: row.north)]


def test_a_fault_is_told_from_its_neighbour_and_from_a_worse_one():
    south, north = faults(*pipes(0.2, 0.2))
    assert south != north
    assert faults(*pipes(0, 0.2)) == [north]  # Though it now has the key that the other had.
    assert faults(*pipes(0.4, 0.2))[0] != south
    renamed = [each.replace("between", "another") for each in pipes(0.2, 0.2)]
    assert {south, north}.isdisjoint(faults(*renamed))


def test_a_warning_that_became_an_error_is_not_hidden(world, deliverable, first):
    accept(world, first)
    RuleSetting.objects.update_or_create(
        project=world.project, rule=RULE, defaults={"severity": "error"}
    )
    second = world.deliver(deliverable, gml(*pipes(0.2, 0.3)))
    assert marks(second) == [False, False]
    with pytest.raises(Refusal, match="An error cannot be accepted"):
        accept(world, second)


def test_only_staff_who_did_not_send_the_work_accept_and_with_a_reason(world, deliverable, first):
    for user in (world.contractor, world.manager):
        with pytest.raises(PermissionDenied):
            accept(world, first, user=user)
    with pytest.raises(ValidationError):
        accept(world, first, reason=" ")
    with pytest.raises(Refusal, match="An error cannot be accepted"):
        accept(world, first, first.findings.all())
    assert not WarningDecision.objects.exists()
    accept(world, first)
    Round.objects.update(submitted_by=world.staff)
    with pytest.raises(Refusal, match="submitted yourself"):
        accept(world, first)
    assert marks(world.deliver(deliverable, gml(*pipes(0.2, 0.3)))) == [False, False]


def test_the_pages_and_the_api_accept_and_set_apart(world, client, first):
    def url(name):
        return reverse(name, args=[world.project.pk, first.pk])

    south, north = gaps(first)
    client.force_login(world.staff)
    answer = client.post(
        f"{url('round-accept-warnings')}?pick={south.pk}&map=1", {"reason": REASON}
    )
    assert answer.url.endswith(f"item={south.pk}")
    assert marks(first) == [True, False]

    def post(name, **body):
        return client.post(url(name), body | {"reason": "Dobrze"}, "application/json")

    assert post("api:round-accept-warnings", ids=[north.pk, 10**9]).status_code == 400
    assert post("api:round-accept-warnings", rule=RULE).json() == {"changed": 1}
    assert post("api:round-withdraw-acceptance", ids=[north.pk]).json() == {"changed": 1}
    client.force_login(world.contractor)
    page = client.get(url("round-findings"), {"accepted": "true"})
    assert [row.record for row in page.context["table"].rows] == [south]
    assert "Stan &lt;b&gt;zastany" in page.text
    assert reverse("rule-help", args=[world.project.pk, RULE]) in page.text
    assert url("round-accept-warnings") not in page.text
    for export in (
        f"{url('round-findings')}?export=csv",
        f"{first.get_absolute_url()}layer/geojson/",
    ):
        assert client.get(export).getvalue().decode().count("zaakceptowane") == 1
    (listed,) = client.get(url("api:round-findings"), {"accepted": "true"}).json()["results"]
    assert listed["acceptance"]["reason"] == REASON
    assert client.get(url("api:round-warning-decisions")).json()["count"] == 3


def test_a_cut_down_delivery_shows_beside_the_button_and_in_both_protocols(
    world, client, deliverable, first
):
    second = world.deliver(deliverable, gml(pipes(0, 0)[0]))
    review.override(user=world.staff, submission=second, reason="Na próbę")
    client.force_login(world.staff)
    page = client.get(deliverable.get_absolute_url()).text
    assert "było 3 (\u22122)" in page.partition('name="accept"')[0]
    for key in ("control", "acceptance"):
        rows = [
            row for block in protocol(world, key, second)["blocks"] for row in block.get("rows", ())
        ]
        assert ["Przewód wodociągowy", "1", "3", "\u22122"] in rows
    at = [world.project.pk, second.pk]
    assert "Wodociągowa" in client.get(reverse("round-contents", args=at)).text
    length = client.get(reverse("api:round-contents", args=at)).json()["tables"][0]["rows"][1]
    assert (length["value"], length["before"], length["difference"]) == (20, 79.5, -59.5)


def test_a_round_without_figures_says_so(world, client, first):
    released = (
        "errors warnings totals features changes schemas schema_checked system notes new fixed"
    )
    summary = {key: first.summary[key] for key in released.split()}
    Round.objects.update(summary=summary, changes_only=None)
    absent = "zanim PSIP zaczął liczyć zawartość"
    draft = world.document("staff", "acceptance", round=first.pk)
    assert absent in files.read_stored(draft.data).decode()
    client.force_login(world.staff)
    at = [world.project.pk, first.pk]
    assert absent in client.get(reverse("round-contents", args=at)).text
    assert client.get(reverse("api:round-contents", args=at)).json()["figures"] is None


def test_an_accepted_lack_of_operaty_outlasts_a_change_in_the_size_of_the_class():
    def fault(count, total):
        message = {"template": "", "values": {"count": count, "total": total}}
        return fault_of(CheckFinding(rule="no-operat", key="class", message=message))

    assert fault(53, 53) == fault(54, 54) != fault(53, 54)
    assert fault(2, 53) == fault(2, 60) != fault(3, 60)
