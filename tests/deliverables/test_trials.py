"""Trial checks: the same verdict as a round, known to the firm alone, and gone in time."""

import io
import zipfile
from datetime import timedelta

import pytest
from auditlog.models import LogEntry
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone

from archive.backup.writing import write_backup
from core.models import Job, StoredFile
from core.services import files, jobs
from deliverables.models import Deliverable, Round, Trial
from deliverables.models.trials import TrialFinding
from deliverables.services import accepted_warnings, checking, planning, trials
from deliverables.services.check_settings import settings_for
from formats.messages import Refusal
from maps.models import StoredMap
from projects.models import Obreb
from tests.core.test_temporary_files import a_day_passes
from tests.deliverables.test_accepted_warnings import RULE, gml, pipes
from tests.world import upload, work

FAULTY = gml(*pipes(0.2, 0.3))


@pytest.fixture
def deliverable(world, monkeypatch):
    monkeypatch.setattr(checking, "report_to_pdf", lambda report: b"%PDF-")
    return world.deliverable("GESUT")


def start(world, deliverable, content=FAULTY, name="baza.gml", role="contractor"):
    uploads = [upload(name, content)]
    return trials.start(user=world.users[role], deliverable=deliverable, uploads=uploads)


def tried(*arguments, **options):
    trial = start(*arguments, **options)
    work()
    return Trial.objects.get(pk=trial.pk)


def result(checked):
    fields = ("rule", "severity", "message", "line", "north", "key", "new", "acceptance")
    return checked.verdict, checked.summary, list(checked.findings.values_list(*fields))


def rows():
    return {model._meta.label: list(model._base_manager.values()) for model in apps.get_models()}


def clear_for_good():
    for _ in range(2):
        trials.clear_expired()
        a_day_passes()
    trials.clear_expired()


def test_a_trial_predicts_the_round_with_its_accepted_warnings(world, deliverable):
    first = world.deliver(deliverable, FAULTY)
    gaps = first.findings.filter(rule=RULE)
    accepted_warnings.accept(user=world.staff, submission=first, findings=gaps, reason="Zastane")
    planning.set_issued_data(
        user=world.staff, deliverable=deliverable, upload=upload("wydane.gml", FAULTY)
    )
    trial = tried(world, Deliverable.objects.get(), gml(*pipes(0.2, 0.4, version="2")))
    assert (trial.summary["accepted"], trial.round_before) == (1, first)
    sent = trials.send_as_round(user=world.colleague, trial=trial, comment="Po próbie")
    work()
    sent = Round.objects.get(pk=sent.pk)
    assert (sent.number, sent.comment, sent.issued) == (2, "Po próbie", trial.issued)
    assert result(sent) == result(trial)
    assert list(sent.fixed_findings()) == list(trial.fixed_findings())


def test_a_trial_writes_nothing_but_its_own_rows(world, deliverable):
    before = rows()
    trial = tried(world, deliverable)
    assert trial.verdict == "negative"
    assert {label for label, now in rows().items() if now != before[label]} == {
        *("deliverables.Trial", "deliverables.TrialFile", "deliverables.TrialFinding"),
        *("core.Job", "core.StoredFile", "core.TemporaryFile", "maps.StoredMap"),
    }
    trials.remove(user=world.colleague, trial=trial)
    clear_for_good()
    assert rows() == before


def test_no_later_check_is_compared_with_a_trial(world, deliverable, tmp_path):
    tried(world, deliverable)
    world.obreb = Obreb.objects.create(project=world.project, unit=world.unit, number="0002")
    for each in (deliverable, world.deliverable("GESUT")):
        held_to = settings_for(each, tmp_path / str(each.pk))
        assert not (held_to.earlier_rounds or held_to.other_deliveries or held_to.neighbours)
    assert world.deliver(deliverable, FAULTY).summary["fixed"] is None


def test_only_the_firm_sees_its_pages_and_its_map(world, deliverable):
    trial = tried(world, deliverable)
    at, finding = [world.project.pk, trial.pk], trial.findings.filter(rule=RULE)[0]
    scene, listed = f"scenes=trial-{trial.pk}", f"list=trial-findings-{trial.pk}"
    addresses = [
        *(reverse(name, args=at) for name in ("trial", "trial-findings", "api:trial-detail")),
        reverse("trial-new", args=[world.project.pk, deliverable.pk]),
        *(
            f"{reverse(f'map-{name}', args=at[:1])}?{query}"
            for name, query in [
                ("tile", f"{scene}&zoom=-10&x=16&y=-11"),
                ("legend", f"scenes=trial-around-{trial.pk}"),
                ("list", listed),
                ("list", f"list=trial-changes-{trial.pk}"),
                ("item", f"{scene}&{listed}&item={finding.pk}"),
            ]
        ),
    ]
    for role in ("colleague", "staff", "manager", "rival", "admin"):
        client, own = world.browser(role), role == "colleague"
        found = {address: client.get(address).status_code for address in addresses}
        assert found == dict.fromkeys(addresses, 200 if own else 404), role
        page = client.get(deliverable.get_absolute_url()).text
        assert (trial.get_absolute_url() in page) == own
        if not own:
            assert client.delete(addresses[2]).status_code == 404
            with pytest.raises(PermissionDenied):
                start(world, deliverable, role=role)
            for service in (trials.remove, trials.send_as_round):
                with pytest.raises(PermissionDenied):
                    service(user=world.users[role], trial=trial)


def test_the_api_runs_a_trial_and_sends_it(world, deliverable):
    api = world.api("contractor")
    address = world.route(f"deliverables/{deliverable.pk}/trial/")
    made = api.post(address, {"files": [upload("baza.gml", FAULTY)]}, format="multipart")
    assert (made.status_code, made.data["verdict"]) == (201, "")
    work()
    own = world.route(f"trials/{made.data['id']}/")
    assert api.get(own).data["verdict"] == "negative"
    assert api.get(f"{own}findings/?rule={RULE}").data["count"] == 2
    assert api.post(f"{own}send/").data["number"] == 1
    assert (api.delete(own).status_code, api.get(own).status_code) == (204, 404)


def cut_zip():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("baza.gml", FAULTY)
    return content.getvalue()[:-30]


@pytest.mark.parametrize("content", [b"", cut_zip()], ids=["empty", "cut ZIP"])
def test_what_makes_no_round_makes_no_trial(world, deliverable, content):
    with pytest.raises(Refusal) as on_trial:
        start(world, deliverable, content, "baza.zip")
    with pytest.raises(Refusal) as in_round:
        world.deliver(deliverable, content, "baza.zip")
    assert on_trial.value.messages == in_round.value.messages
    assert not (Trial.objects.exists() or StoredFile.objects.exists())


@pytest.mark.parametrize("content", [FAULTY[:-200], b"%PDF-1.7"], ids=["cut", "no GML"])
def test_an_unreadable_file_fails_as_in_a_round(world, deliverable, content):
    trial = tried(world, deliverable, content)
    assert trial.verdict == "negative"
    assert result(trial) == result(world.deliver(deliverable, content))
    assert "baza.gml" in world.browser("contractor").get(trial.get_absolute_url()).text


def test_a_firm_runs_and_keeps_only_so_many(world, deliverable, monkeypatch):
    monkeypatch.setattr(trials, "MOST_KEPT", 2)
    first = start(world, deliverable, b"a")
    assert start(world, deliverable, b"a") == first
    start(world, deliverable, b"b", role="colleague")
    with pytest.raises(Refusal, match="under way"):
        start(world, deliverable, b"c")
    work()
    with pytest.raises(Refusal, match="Delete one first"):
        start(world, deliverable, b"c")
    assert StoredFile.objects.count() == 2
    trials.remove(user=world.contractor, trial=first)
    assert start(world, deliverable, b"c").job.pending
    with pytest.raises(Refusal, match="database in GML"):
        start(world, world.deliverable("report"))


def test_an_expired_trial_goes_but_a_round_of_the_same_bytes_stays(world, deliverable, settings):
    settings.TRIAL_DAYS = 2
    old, fresh = tried(world, deliverable), tried(world, deliverable, FAULTY + b" ")
    assert abs(old.expires_at - old.submitted_at - timedelta(days=2)) < timedelta(minutes=1)
    sent = world.deliver(deliverable, FAULTY)
    Trial.objects.filter(pk=old.pk).update(expires_at=timezone.now())
    assert world.browser("contractor").get(old.get_absolute_url()).status_code == 404
    clear_for_good()
    assert set(TrialFinding.objects.values_list("trial", flat=True)) == {fresh.pk}
    maps = StoredMap.objects.all()
    assert {each.key for each in maps} == {f"round-{sent.pk}", f"trial-{fresh.pk}"}
    assert all(files.is_intact(each.file) for each in [*maps, *fresh.files.all()])
    assert files.read_stored(sent.files.get().file) == FAULTY


def test_a_dropped_deliverable_takes_its_trials_along(world, deliverable, tmp_path):
    done = tried(world, deliverable)
    paths = [done.files.get().file.path, StoredMap.objects.get().file.path]
    assert write_backup(tmp_path / "kopia.zip", demo=False).damaged == []
    waiting = start(world, deliverable, b"x")
    planning.drop(user=world.manager, deliverable=deliverable)
    jobs.run(waiting.job_id)
    clear_for_good()
    assert not any(model.objects.exists() for model in (Trial, Job, StoredMap, StoredFile))
    assert not any(map(default_storage.exists, paths))
    assert not LogEntry.objects.filter(content_type__model__startswith="trial").exists()


def test_a_trial_removed_while_it_is_checked_leaves_nothing(world, deliverable, monkeypatch):
    def check_files(*arguments, real=checking.check_files):
        report = real(*arguments)
        trials.remove(user=world.contractor, trial=trial)
        return report

    monkeypatch.setattr(checking, "check_files", check_files)
    trial = start(world, deliverable)
    work()
    assert not any(model.objects.exists() for model in (Trial, TrialFinding, Job, StoredMap))
