"""Submitting files, and what the automatic checks make of them."""

import hashlib
import io

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from config.demo.delivery import made_up_gml, made_up_pack
from core.models import Job
from core.services import files
from core.templatetags.psip import said
from deliverables import basis
from deliverables.models import Round, SchemaPack
from deliverables.services import checking, packs, planning, rounds
from formats.messages import Refusal
from materials.services import analysis
from tests.gml import collection, feature, tags, tree, zipped
from tests.samples import pdf_text, sheets_of
from tests.world import upload, work

GOOD, FAULTY = (made_up_gml("BDOT500", faulty=faulty) for faulty in (False, True))


def send(world, deliverable, *named):
    uploads = [upload(*pair) for pair in named]
    url = world.route(f"deliverables/{deliverable.pk}/submit/")
    return world.api("contractor").post(url, {"files": uploads}, format="multipart")


def rules_of(findings):
    return sorted(findings.values_list("rule", flat=True))


def test_a_second_round_shows_what_was_fixed_and_what_is_new(world, pack):
    deliverable = world.deliverable()
    first = world.deliver(deliverable, FAULTY)
    assert (first.verdict, first.deliverable.state) == ("negative", "rejected")
    moved = b"\n\n".join(FAULTY.split(b"\n", 1)).replace(b"zrodlo>Z<", b"zrodlo>O<")
    second = world.deliver(deliverable, moved, "inna-nazwa.gml")
    assert rules_of(second.fixed_findings()) == ["xsd"]
    assert (second.number, second.summary["new"], second.summary["changes"]["changed"]) == (2, 0, 1)
    third = world.deliver(deliverable, GOOD.replace(b"zrodlo>O<", b"zrodlo>Q<", 1))
    assert rules_of(third.findings.filter(new=True)) == ["xsd"]
    assert third.summary["fixed"] == second.findings.exclude(rule="no-operat").count()
    assert world.deliver(deliverable, GOOD).verdict == "positive"


def test_turning_a_rule_off_fixes_nothing(world, pack):
    deliverable = world.deliverable()
    assert "xsd" in rules_of(world.deliver(deliverable, FAULTY).findings)
    planning.set_severities(user=world.staff, project=world.project, wanted={"xsd": "off"})
    second = world.deliver(deliverable, FAULTY + b"\n")
    assert "xsd" not in rules_of(second.findings)
    assert (second.summary["fixed"], rules_of(second.fixed_findings())) == (0, [])


def test_every_round_is_held_against_the_issued_data(world, pack):
    deliverable = world.deliverable()
    planning.set_issued_data(
        user=world.staff, deliverable=deliverable, upload=upload("w.gml", GOOD)
    )
    first, second = (world.deliver(deliverable, FAULTY + end) for end in (b"", b"\n"))
    assert "changed-without-version" in rules_of(first.findings)
    assert rules_of(second.findings) == rules_of(first.findings)


def test_without_a_pack_only_the_built_in_model_gives_a_positive_verdict(world):
    submission = world.deliver(world.deliverable(), GOOD)
    assert submission.verdict == "positive" and "wbudowany" in submission.summary["schemas"][0]
    egib = collection(feature("egb:EGB_Dokument", "a"))
    submission = world.deliver(world.deliverable(kind="EGiB"), egib)
    assert (submission.verdict, submission.needs_override) == ("unverified", True)
    assert not rounds.awaits_new_check(submission)
    packs.install(user=world.admin, upload=upload("schematy.zip", made_up_pack()))
    assert said(*basis.outdated(submission)).startswith("Schemas have been installed")
    assert not rounds.check_again(user=world.staff, submission=submission).verdict


@pytest.mark.parametrize("names", [["a.xsd"], ["a.xsd", "a.xsd/b.xsd"], ["a" * 300 + ".xsd"]])
def test_a_bad_pack_leaves_the_one_in_use(world, pack, names):
    bad = upload("x.zip", zipped(dict.fromkeys(names, b"<a/>")))
    answer = world.api("admin").post("/api/v1/schema-packs/", {"file": bad}, format="multipart")
    assert (answer.status_code, SchemaPack.objects.get()) == (400, pack)


def test_a_project_sets_its_own_severities(world, pack):
    found = rules_of(world.deliver(world.deliverable(), FAULTY).findings)
    wanted = dict.fromkeys(found, "warning") | {"outside-area": "off"}
    assert world.api("staff").patch(world.route("rules/"), wanted).status_code == 200
    submission = world.deliver(world.deliverable(), FAULTY)
    assert submission.verdict == "positive"
    assert rules_of(submission.findings) == [rule for rule in found if rule != "outside-area"]


def test_the_delivery_is_held_against_annex_4(world, pack):
    names = [f"P.1804.2015.{n}" for n in (1, 2, 3)]
    world.agree(world.materials(*names[:2], obreby=[world.obreb], bdot500=True))
    world.agree(world.materials(names[2], obreby=[world.obreb], gesut=True))
    content = made_up_gml("BDOT500", faulty=False, operaty=[names[0], "P.1804.2015.9"])
    findings = world.deliver(world.deliverable(), content).findings
    assert rules_of(findings) == ["operat-uncited", "operat-unknown"]
    assert names[1] in str(findings.get(rule="operat-uncited").message)


def test_a_second_click_makes_no_second_round_and_other_files_must_wait(world):
    deliverable = world.deliverable("report")
    ids = [send(world, deliverable, ("a.txt", "a")).data["id"] for _ in range(2)]
    assert ids[0] == ids[1]
    assert "only after the last" in send(world, deliverable, ("a.txt", "b")).text


@pytest.mark.parametrize(
    ("named", "cause"),
    [
        ([("a.zip", zipped({"../a.gml": GOOD}))], "../a.gml"),
        ([("a.zip", zipped({"a.gml": GOOD})[:-40])], "a.zip"),
        ([("a.gml", GOOD), ("b.gml", b"")], "b.gml: the file is empty"),
        ([("a.gml", GOOD), ("a.gml", FAULTY)], "same name"),
    ],
)
def test_what_can_be_refused_at_once_makes_no_round(world, named, cause):
    answer = send(world, world.deliverable(), *named)
    assert (answer.status_code, Round.objects.count()) == (400, 0)
    assert cause in answer.text


@pytest.mark.parametrize(
    "content",
    [GOOD[:-300], b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', b"<a>" * 5000, b"%PDF-1.4"],
    ids=["cut off", "entities", "nesting", "no GML"],
)
def test_an_unreadable_file_is_kept_and_does_not_block_the_next_round(world, pack, content):
    deliverable = world.deliverable()
    first = world.deliver(deliverable, content)
    assert first.verdict == "negative"
    assert "baza.gml" in str(first.summary["refusal"])
    assert files.is_intact(first.files.get().file)
    assert world.deliver(deliverable, GOOD).verdict == "positive"


@pytest.mark.parametrize("api", [True, False])
@pytest.mark.parametrize("cut_at", [b"second file", b'filename="b.txt"', b"Content-Disposition"])
def test_an_upload_that_broke_off_makes_no_round(world, api, cut_at):
    body = encode_multipart(
        BOUNDARY, {"files": [upload("a.txt", "x"), upload("b.txt", "the second file")]}
    )
    path = f"deliverables/{world.deliverable('report').pk}/submit/"
    client, url = (world.api, world.route) if api else (world.browser, world.page)
    environ = {"wsgi.input": io.BytesIO(body[: body.rindex(cut_at)])}
    answer = client("contractor").generic("POST", url(path), body, MULTIPART_CONTENT, **environ)
    assert (answer.status_code, Round.objects.count()) == (400, 0)


def test_a_check_that_crashed_is_no_verdict_and_can_be_run_again(world, pack, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(checking, "check_files", lambda *_: 1 / 0)
        submission = world.deliver(world.deliverable(), GOOD)
    assert (submission.verdict, submission.job.state) == ("", Job.State.FAILED)
    rounds.check_again(user=world.contractor, submission=submission)
    work()
    assert Round.objects.get().verdict == "positive"


def test_the_receiver_verifies_files_and_the_files_inside_a_zip(world):
    archive = zipped({"Żółw/szkic.txt": b"szkic"})
    submission = world.deliver(world.deliverable("operat"), archive, "operat.zip")
    url, client = world.route(f"rounds/{submission.pk}/"), world.api("staff")
    copies = [upload("a", archive), upload("b", "szkic"), upload("c", "szkic ")]
    verified = client.post(f"{url}verify/", {"files": copies}, format="multipart").data
    assert [row["matches"] for row in verified] == [True, True, False]
    digest = hashlib.sha256(archive).hexdigest()
    assert client.get(f"{url}papers/digests/").getvalue() == f"{digest}  operat.zip\n".encode()
    assert digest in pdf_text(client.get(f"{url}papers/receipt/").getvalue())
    assert submission.files.get().members[0][:2] == ["Żółw/szkic.txt", 5]


def test_a_manager_cannot_download_a_register_with_its_owners(world):
    submission = world.deliver(world.deliverable("EGiB"), GOOD)
    url = world.route(f"rounds/{submission.pk}/files/{submission.files.get().pk}/")
    assert world.api("manager").get(url).status_code == 403
    assert world.api("staff").get(url).getvalue() == GOOD


def test_findings_export_with_their_places(world, pack):
    submission = world.deliver(world.deliverable(), FAULTY)
    finding = submission.findings.get(rule="xsd")
    exported = world.browser("staff").get(
        world.page(f"rounds/{submission.pk}/?rule=xsd&export=xlsx")
    )
    header, row = next(iter(sheets_of(exported.getvalue()).values()))
    assert (header[7:9], row[7:9]) == (["X", "Y"], [finding.north, finding.east])


def test_the_countys_own_broken_file_is_not_held_against_the_contractor(world, pack):
    deliverable = world.deliverable()
    issued = {"user": world.staff, "deliverable": deliverable}
    planning.set_issued_data(**issued, upload=upload("wydane.gml", GOOD[:-300]))
    submission = world.deliver(deliverable, GOOD)
    assert (submission.verdict, submission.job.state) == ("", Job.State.FAILED)
    assert all(part in str(submission.job.errors) for part in ("issued data", "wydane.gml"))

    planning.set_issued_data(**issued, upload=upload("wydane.gml", GOOD))
    rounds.check_again(user=world.staff, submission=submission)
    work()
    assert Round.objects.get().verdict == "positive"


def test_issued_data_without_gml_is_refused(world):
    with pytest.raises(Refusal, match="no GML file in: a.pdf"):
        planning.set_issued_data(
            user=world.staff, deliverable=world.deliverable(), upload=upload("a.pdf", "%PDF")
        )


def test_files_that_the_server_cannot_check_do_not_block_the_next_round(world, pack, monkeypatch):
    deliverable = world.deliverable()
    with monkeypatch.context() as patch:
        patch.setattr(checking, "check_files", lambda *_: 1 / 0)
        stuck = world.deliver(deliverable, FAULTY)
    assert "Send a round" in world.browser("contractor").get(deliverable.get_absolute_url()).text
    assert world.deliver(deliverable, GOOD).verdict == "positive"
    with pytest.raises(Refusal, match="later round"):
        rounds.check_again(user=world.contractor, submission=stuck)


def test_a_round_not_yet_checked_has_fixed_nothing(world, pack):
    deliverable = world.deliverable()
    world.deliver(deliverable, FAULTY)
    waiting = rounds.submit(
        user=world.contractor, deliverable=deliverable, uploads=[upload("a.gml", FAULTY)]
    )
    assert not waiting.fixed_findings()


@pytest.mark.parametrize(
    ("content", "status"),
    [
        (GOOD, 200),
        (collection(tree(), feature("egb:EGB_OsobaFizyczna", "o")), 403),
        (
            collection(
                tree(),
                feature("ges15:GES_PrzewodGazowy", "o", wladajacy=tags("ges15", GES_DaneOsoby="")),
            ),
            403,
        ),
        (GOOD[:-300], 403),
    ],
    ids=["no people", "owners", "operators", "unread"],
)
def test_a_manager_downloads_gml_only_if_it_was_found_to_name_nobody(world, content, status):
    submission = world.deliver(world.deliverable(), content)
    url = world.route(f"rounds/{submission.pk}/files/{submission.files.get().pk}/")
    assert world.api("manager").get(url).status_code == status


def test_a_verdict_that_the_geodeta_returned_fails_no_delivery(world, pack):
    materials = world.materials("P.1804.2015.1")
    common = {"project": world.project, "materials": materials, "seen": 99}
    analysis.analyse(user=world.contractor, **common, verdict="unusable", justification="stary")
    content = made_up_gml("BDOT500", faulty=False, operaty=["P.1804.2015.1"])
    assert world.deliver(world.deliverable(), content).verdict == "negative"
    analysis.review(user=world.geodeta, **common, contractor=world.firm, agree=False, remark="Użyć")
    assert world.deliver(world.deliverable(), content).verdict == "positive"


def test_issued_data_that_only_has_the_name_of_gml_is_refused(world):
    with pytest.raises(Refusal, match=r"a\.gml, line 1: this is not a GML file"):
        planning.set_issued_data(
            user=world.staff, deliverable=world.deliverable(), upload=upload("a.gml", "%PDF")
        )


def test_the_list_does_not_say_that_a_failed_check_is_running(world, monkeypatch):
    def listed():
        return world.browser("staff").get(world.page("deliverables/")).text.partition("<tbody")[2]

    rounds.submit(
        user=world.contractor, deliverable=world.deliverable(), uploads=[upload("a.gml", GOOD)]
    )
    assert "Being checked" in listed()
    monkeypatch.setattr(checking, "check_files", lambda *_: 1 / 0)
    work()
    assert "Check not completed" in listed()


def test_an_export_keeps_its_order_of_columns_whatever_the_page_draws_first(world):
    world.defect(world.deliver(world.deliverable(), GOOD))
    client, url = world.browser("staff"), world.page("defects/")
    drawn = [column.name for column in client.get(url).context["table"].columns]
    assert drawn[:4] == ["name", "status", "due_on", "place"]
    header = client.get(f"{url}?export=csv").getvalue().decode("utf-8-sig").splitlines()[0]
    assert header == "Defect;Place;Description;Basis;Deadline;State;Reply"
