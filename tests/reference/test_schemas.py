import argparse
from datetime import date

import pytest
from auditlog.models import LogEntry
from django.conf import settings as configured
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from config.cli import reference as command
from core.models import ReferenceItem
from core.reference.kinds import KINDS, Kind, NewItem, Outcome
from core.services import reference
from deliverables.checks.packs import Pack, inspect_pack
from deliverables.models import SchemaPack
from deliverables.services import packs
from formats.messages import Message, Refusal
from tests.gml import zipped
from tests.reference.published import EGIB, FOREIGN, GML, old_gml, under, validator_zip
from tests.world import upload, work

API = "/api/v1/reference-data/"


def finished(change):
    """What the change's job said, whether it was done or refused."""
    work()
    change = reference.changes().get(pk=change.pk)
    return " ".join(Message.from_json(line).text() for line in change.notes + change.job.errors)


def add(world, files):
    uploads = [upload(name, data) for name, data in files.items()]
    return finished(reference.add(user=world.admin, kind=KINDS["schemas"], uploads=uploads))


def download(world):
    return finished(reference.download(user=world.admin, kind=KINDS["schemas"]))


def needs():
    return {need.label: need for need in reference.status_of(KINDS["schemas"]).needs}


def contents():
    return dict(ReferenceItem.objects.values_list("key", "file"))


def test_the_validators_zip_and_a_download_let_egib_be_checked(
    world, official, mirror, shared, monkeypatch
):
    monkeypatch.setattr("deliverables.services.checking.report_to_pdf", lambda report: b"%PDF")
    browser, file = world.browser("admin"), upload("walidator.zip", validator_zip(official))
    browser.post(reverse("reference-add", args=["schemas"]), {"files": [file]})
    assert "Waiting in the queue" in browser.get(reverse("reference")).text
    work()
    page = browser.get(reverse("reference")).text
    assert "EGiB 1.8, EGiB 1.11 cannot be used yet. Missing: GML 3.2.2, ISO 19139." in page
    assert "RCN_1.4.xsd" in page and not mirror.asked and not packs.can_check("EGiB")

    browser.post(reverse("reference-download", args=["schemas"]))
    work()
    assert len(set(mirror.asked)) == len(mirror.asked) > 50
    assert {need.state for label, need in needs().items() if "2015" not in label} == {"ready"}
    sample = (shared / "formats/samples/gml2021/egib_zsk.gml").read_bytes()
    submission = world.deliver(world.deliverable(), sample)
    assert (submission.job.state, submission.job.errors) == ("done", [])
    assert "EGiB 1.8" in submission.summary["schemas"] and submission.summary["schema_checked"]
    assert submission.findings.filter(rule="xsd").count() == 6
    entries = LogEntry.objects.get_for_model(ReferenceItem)
    assert [entry.actor for entry in entries] == [world.admin] * 8
    assert "Nothing that can be downloaded" in download(world)


def test_with_nothing_installed_the_pages_say_what_is_optional(world):
    states = [needs()[f"{base} (2021)"].state for base in ("EGiB", "BDOT500", "GESUT")]
    assert states == ["missing", "optional", "optional"]
    for page in ("reference", "health"):
        assert world.browser("admin").get(reverse(page)).text.count(">not required<") == 2


def test_uploads_add_up_and_replace_only_their_own(world, official, tmp_path):
    standards = under(official, "external/")
    del standards["schemas.opengis.net/gml/3.2.1/units.xsd"]
    add(world, {"ogc.zip": zipped(standards), "2015.zip": zipped(under(official, "2015/"))})
    assert needs()["GML 3.2.2"].addresses == ["https://schemas.opengis.net/gml/3.2.1/units.xsd"]
    assert packs.lay_out(tmp_path) is None
    before = contents()
    assert add(world, {"units.xsd": official[GML + "units.xsd"]}).startswith("Replaced or compl")
    assert [key for key, digest in contents().items() if digest != before[key]] == ["gml"]
    assert inspect_pack(packs.lay_out(tmp_path)) == ["BDOT500 2015", "EGiB 2015", "GESUT 2015"]

    answer = world.api("admin").post(API + "schemas/remove/", {"key": "bt-2015"})
    assert answer.json()["notes"] == ["Removed: BT_ModelPodstawowy 2015."]
    assert "Missing: BT_ModelPodstawowy.xsd" in needs()["EGiB (2015)"].advice[0].text()


def test_a_refused_upload_changes_nothing(world, official):
    add(world, {"ogc.zip": zipped(under(official, "external/")), "e.xsd": official[EGIB]})
    before, good = contents(), {"g.xsd": official["2021/older/GESUT_1.3.xsd"]}
    assert "b.zip: the file is cut" in add(world, good | {"b.zip": validator_zip(official)[:999]})
    broken = official[EGIB].replace(b"gml:AbstractFeatureType", b"gml:Nothing")
    assert "is damaged" in add(world, good | {"e.xsd": broken})
    assert contents() == before
    assert "The last change was refused" in world.browser("admin").get(reverse("reference")).text


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda files: b"<html>Blocked</html>", "a web page"),
        (old_gml, "older than 3.2.2"),
        (lambda files: files[EGIB], "another schema"),
        (lambda files: None, "error 404"),
    ],
)
def test_a_download_is_all_or_nothing(world, official, mirror, make, cause):
    mirror.files["/schemas.opengis.net/gml/3.2.1/gmlBase.xsd"] = make(official)
    said = download(world)
    assert cause in said and "https://schemas.opengis.net/iso/19139/20070417/" in said
    assert not contents()


def test_an_upload_cannot_say_where_to_download_from(world, official, mirror, serve):
    other = serve({"/own.xsd": FOREIGN})
    link = f'<import namespace="urn:made-up" schemaLocation="{other.url}/own.xsd"/><import '
    text = official[EGIB].replace(b"http://schemas.opengis.net", other.url.encode())
    add(world, {"e.xsd": text.replace(b"<import ", link.encode(), 1)})
    assert "Installed: GML 3.2.2" in download(world) and not other.asked
    assert f"Missing: {other.url}/own.xsd." in needs()["EGiB (2021)"].advice[0].text()


def test_downloads_are_off_in_the_tests(world):
    assert not configured.REFERENCE_DOWNLOADS
    answer = world.api("admin").post(API + "schemas/download/")
    assert answer.status_code == 400 and "https://www.w3.org/1999/xlink.xsd" in answer.text


def test_a_stored_pack_stays_in_use_and_lends_its_imports(world, official, tmp_path):
    whole = zipped(under(official, "external/", "external/") | {EGIB: official[EGIB]})
    packs.install(user=world.admin, upload=upload("pakiet.zip", whole))
    assert needs()["EGiB (2021)"].state == needs()["XLink"].state == "ready"
    add(world, {"e.xsd": official["2021/EGIB/EGIB_1.11.xsd"]})
    assert inspect_pack(packs.lay_out(tmp_path / "a")) == ["EGiB 1.11", "EGiB 1.8"]
    add(world, {"e.xsd": official[EGIB]})
    assert Pack(packs.lay_out(tmp_path / "b")).schemas[1].path == "0000/2021/egib_1.8.xsd"
    reference.remove(user=world.admin, kind=KINDS["schemas"], key="pack")
    assert not SchemaPack.objects.exists() and packs.can_check("EGiB")


def test_the_api_adds_and_lists(world, official):
    api, files = world.api("admin"), {"files": [upload("EGIB.XSD", official[EGIB])]}
    started = api.post(API + "schemas/add/", files, format="multipart")
    work()
    [change] = api.get("/api/v1/reference-changes/", {"id": started.json()["id"]}).json()["results"]
    assert (change["job"]["state"], change["notes"]) == ("done", ["Installed: EGiB 1.8."])
    [item] = api.get(API).json()["results"][0]["items"]
    assert (item["key"], item["source"], item["age_days"]) == ("egib-1.8", "EGIB.XSD", 0)
    assert api.post(API + "other/download/").status_code == 404


def test_the_services_are_the_administrators(world):
    calls = {reference.add: {"uploads": []}, reference.download: {}, reference.remove: {"key": ""}}
    for service, values in calls.items():
        with pytest.raises(PermissionDenied):
            service(user=world.staff, kind=KINDS["schemas"], **values)


def test_the_command_adds_downloads_and_removes(db, shared, mirror, capsys):
    def run(action, *names):
        command.carry_out(argparse.Namespace(action=action, names=names, kind="schemas"))
        return capsys.readouterr().out

    said = run("add", str(shared / "formats/xsd" / EGIB))
    assert "EGiB (2021): not complete" in said and "[egib-1.8]: from EGIB_1.8.xsd" in said
    assert "EGiB (2021): installed" in run("download")
    assert "Missing: XLink." in run("remove", "xlink")
    with pytest.raises(Refusal, match="is not installed"):
        run("remove", "xlink")
    assert [change.action for change in reference.changes()] == ["removal", "download", "upload"]


def test_a_change_that_is_overtaken_builds_on_the_other(db):
    class Lists(Kind):
        """A made-up kind, whose one item grows with each upload."""

        key = "lists"

        def read(self, uploads, installed, scratch):
            name = uploads[0].name
            if name == "slow" and not installed:
                reference.Terminal(self).add([upload("quick", "")])
            label = " ".join([*(item.label for item in installed), name])
            dates = {"issued_on": date(2001, 1, 1), "valid_until": date(2002, 1, 1)}
            return Outcome([NewItem("list", label, label.encode(), name, **dates)])

    reference.Terminal(Lists()).add([upload("slow", "")])
    [item] = Lists().installed()
    assert item.label == "quick slow" and item.expired and item.age_days > 7000
