"""Packed deliveries, and which of their files a manager may download."""

import io
import zipfile

import pytest

from config.demo.delivery import made_up_gml
from deliverables.checks.result import Settings
from deliverables.checks.run import check_files
from deliverables.models import Round
from deliverables.services import rounds
from formats.messages import Refusal
from tests.gml import collection, feature, source, tree, zipped
from tests.world import upload, work

GML = collection(tree())
RAR = b"Rar!\x1a\7\0"
MEMBER = b"<gml:featureMember>"


def before_member(text):
    return GML.replace(MEMBER, text.encode() + MEMBER, 1)


def commented_zip():
    out = io.BytesIO(zipped({"a.gml": GML}))
    with zipfile.ZipFile(out, "a") as archive:
        archive.comment = b"text"
    return out.getvalue()


def with_pipe(**values):
    return collection(tree(), feature("ges:GES_PrzewodGazowy", "p", **values))


CLEARED = {
    "plain": GML,
    "nested": zipped({"a.gml": GML, "b.zip": zipped({"b.gml": GML})}),
    "a program's stamp": before_member("<!-- Utworzono w: C-GEO wersja: 8.15 -->"),
    "a firm": with_pipe(wladajacy="Gazownia Zmyślona sp. z o.o."),
}
CLOSED = {
    "SWDE beside": zipped({"a.gml": GML, "egib.swd": b"SWDE"}),
    "SWDE deeper": zipped({"a.gml": GML, "b.zip": zipped({"egib.swd": b"SWDE"})}),
    "litter": zipped({"a.gml": GML, "~$opis.docx": b"\5Zmyslony"}),
    "ZIP comment": commented_zip(),
    "comment": before_member("<!-- Osoba Zmyślona -->"),
    "long comment": before_member(f"<!-- {'> ' * 70_000} Zmyślona -->"),
    "last comment": GML + b"<!-- 99723100001 -->",
    "instruction": before_member("<?kto Zmyślona?>"),
    "stray text": before_member("Zmyślona"),
    "description": before_member("<gml:description>Zmyślona</gml:description>"),
    "foreign object": before_member('<gml:featureMember><x xmlns="urn:x"/></gml:featureMember>'),
    "foreign part": with_pipe(funkcja='<x xmlns="urn:x">Zmyślona</x>'),
    "invented part": with_pipe(nazwisko="Zmyślona"),
    "private operator": with_pipe(wladajacy="Osoba Zmyślona"),
    "remark": with_pipe(informacjaDodatkowa="właściciel: Zmyślona"),
}


@pytest.mark.parametrize("case", CLEARED | CLOSED)
def test_only_a_file_that_was_read_whole_and_names_nobody_is_cleared(case):
    report = check_files([source((CLEARED | CLOSED)[case], "plik")])
    assert report.cleared == (["plik"] if case in CLEARED else [])


def statuses(world, submission, role="manager"):
    return [
        world.api(role).get(world.route(f"rounds/{submission.pk}/files/{item.pk}/")).status_code
        for item in submission.files.all()
    ]


def test_each_file_of_a_round_is_judged_by_itself(world):
    uploads = [upload("a.gml", GML), upload("b.swd", "SWDE")]
    submission = rounds.submit(
        user=world.contractor, deliverable=world.deliverable(), uploads=uploads
    )
    assert statuses(world, submission) == [403, 403]
    work()
    assert statuses(world, submission) == [200, 403]
    assert statuses(world, submission, "staff") == [200, 200]
    page = world.browser("manager").get(world.page(f"rounds/{submission.pk}/files/")).text
    assert ">a.gml</a>" in page and ">b.swd</a>" not in page

    submission.refresh_from_db()
    del submission.summary["cleared"]  # As the first release stored it.
    submission.save()
    assert statuses(world, submission) == [403, 403]


@pytest.mark.parametrize("kind", ["report", "other", "operat"])
def test_what_no_check_reads_is_closed(world, kind):
    assert statuses(world, world.deliver(world.deliverable(kind), GML)) == [403]


def test_owners_packed_beside_the_map_are_closed(world, shared):
    content = (shared / "cases/office/delivery-bdot-plus-swde.zip").read_bytes()
    assert statuses(world, world.deliver(world.deliverable(), content, "a.zip")) == [403]


@pytest.mark.parametrize("content", [RAR, zipped({"a.gml": GML, "b.rar": RAR})], ids=["rar", "in"])
def test_another_packer_makes_no_round(world, content):
    with pytest.raises(Refusal, match="Pack it as ZIP"):
        world.deliver(world.deliverable(), content, "a.zip")
    assert not Round.objects.exists()


def test_a_faulty_file_in_an_inner_zip_fails_the_round(world, pack):
    good, faulty = (made_up_gml("BDOT500", faulty=faulty) for faulty in (False, True))
    content = zipped({"a.gml": good, "._a.gml": b"\0\5\x16\7", "b.zip": zipped({"b.gml": faulty})})
    submission = world.deliver(world.deliverable(), content, "a.zip")
    assert submission.findings.get(rule="xsd").file == "a.zip/b.zip/b.gml"
    assert "a.zip/._a.gml" in str(submission.summary["notes"])
    assert {row[0] for row in submission.files.get().members} == {"a.gml", "b.zip", "b.zip/b.gml"}


@pytest.mark.parametrize("inner", [RAR, zipped({"b.gml": GML[:-40]})], ids=["rar", "cut"])
def test_what_the_round_before_hid_is_not_held_against_this_one(inner):
    earlier = source(zipped({"a.gml": GML, "b.zip": inner}), "a.zip")
    report = check_files([source(GML)], Settings(severities={"xsd": "off"}, last_round=[earlier]))
    assert not report.errors
    assert "not all counted. a.zip/b.zip" in report.notes[0].text()
