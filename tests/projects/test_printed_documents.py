"""Signature boxes, PDF/A and tags, of every kind of document."""

import io
import json
import re
import shutil
import subprocess
from datetime import date
from functools import cache

import pikepdf
import pypdfium2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pikepdf import Dictionary, Name

from config.demo.cadastre import OBREB, made_up_cadastre
from config.demo.delivery import made_up_gml
from core.pdf import registers
from core.pdf.forms import Stamp, report_to_pdf
from core.services.files import read_stored
from formats.pdf.lettering import Line, lettering
from formats.report import Report
from formats.signatures import Caption, add_signature_fields, examine, sign_with_pkcs12
from formats.signatures.demo import DemoAuthority
from materials.documents import FORM
from materials.models import Loan
from materials.services import loans
from projects.kinds import KINDS, signature_table
from projects.services.documents import field_name
from tests.filled import compare_lists, pinned_defect
from tests.pdfa import pdfa_faults, structure
from tests.samples import pdf_text

pytestmark = pytest.mark.filterwarnings("ignore:This document has .* form widget")

AUTHORITY = DemoAuthority()
STAMP = Stamp("1804/PE/1", "21.12.2026")
ROLES = ("manager", "geodeta", "contractor")
FIELDS = [field_name(place) for place in range(3)]


@cache
def key(name="Żaneta Gęślą-Jaźń", **options):
    return AUTHORITY.pkcs12(name, "x", **options)


def signed(pdf, field, pkcs12=None):
    return sign_with_pkcs12(pdf, pkcs12 or key(), "x", field, "", Caption("Wykonawca"))


def answers(upload, issued, previous=None):
    found = examine(upload, issued=issued, previous=previous or issued, roots=[AUTHORITY.root])
    return {one.answer for one in (found.extends, found.only_signatures, found.intact)}


def opened(data):
    return pikepdf.open(io.BytesIO(data))


def saved(pdf):
    output = io.BytesIO()
    pdf.save(output, fix_metadata_version=False)
    return output.getvalue()


def boxes(data):
    """By field, the text that a viewer shows inside its rectangle."""
    with opened(data) as pdf:
        places = {
            str(field.T): (pdf.pages.index(pikepdf.Page(field.P)), [*map(float, field.Rect)])
            for field in pdf.Root.AcroForm.Fields
        }
        pdf.flatten_annotations()
        flat = pypdfium2.PdfDocument(saved(pdf))
    return {
        name: " ".join(flat[page].get_textpage().get_text_bounded(*rectangle).split())
        for name, (page, rectangle) in places.items()
    }


@pytest.fixture(scope="module")
def printed():
    return report_to_pdf(Report("Protokół", "", [signature_table(ROLES)]).to_json(), STAMP)


@pytest.fixture(scope="module")
def issued(printed):
    return add_signature_fields(printed, FIELDS)


def drafts(world):
    materials = world.materials("P.1")
    world.agree(materials)
    lending = {"materials": materials, "contractor": world.firm, "lent_on": date(2026, 1, 5)}
    loans.lend(user=world.staff, project=world.project, **lending)
    world.compare(made_up_cadastre())
    deliverable = world.deliverable()
    submission = world.deliver(deliverable, made_up_gml("BDOT500", faulty=True))
    pinned_defect(world, submission, "Usterka")
    calculation = {"calculation": compare_lists(world, "1").pk}
    wanted = {
        "annex-2": ("staff", {}),
        "annex-4": ("contractor", {}),
        "annex-5": ("contractor", {"run": world.run().pk}),
        "annex-6": ("contractor", {"protocol": world.protocol().pk}),
        "annex-7": ("contractor", {"obreb": OBREB}),
        "loan-receipt": ("staff", {"loan": Loan.objects.get().pk}),
        "calculation": ("contractor", calculation),
        "quality": ("contractor", calculation),
        "hand-over": ("contractor", {"round": submission.pk}),
        "control": ("staff", {"round": submission.pk}),
        "acceptance": ("staff", {"round": submission.pk}),
        "stage-acceptance": (
            "manager",
            {"stage": deliverable.stage_id, "contractor": world.firm.pk},
        ),
    }
    return [world.document(wanted[kind][0], kind, **wanted[kind][1]) for kind in KINDS]


def test_every_kind_has_its_boxes_and_is_tagged_pdfa_before_and_after_signing(world, tmp_path):
    illustrated = set()
    for draft in drafts(world):
        data = json.loads(read_stored(draft.data))
        fields = [field_name(place) for place in range(len(draft.signers))]
        issued = add_signature_fields(
            KINDS[draft.kind].render(data, STAMP, tmp_path, lambda share: None), fields
        )
        last = signed(issued, fields[-1])
        assert (pdfa_faults(issued), pdfa_faults(last)) == (set(), set()), draft.kind
        *empty, filled = boxes(last).values()
        assert filled.startswith("Podpisano elektronicznie Żaneta"), draft.kind
        assert not any(empty), draft.kind
        with opened(last) as pdf:
            assert all(field.Rect[2] - field.Rect[0] > 200 for field in pdf.Root.AcroForm.Fields)
            elements = structure(pdf)
            assert [one.S for one in elements].count("/H1") >= 1
            assert all("/Scope" in one.A for one in elements if one.S == "/TH")
            if figures := [one for one in elements if one.S == "/Figure"]:
                assert all(str(one.Alt) for one in figures)
                illustrated.add(draft.kind)
    assert illustrated >= {"annex-5", "control"}


def test_signatures_show_in_their_own_boxes_and_need_no_decision(issued, tmp_path):
    hostile = "Ó) Tj <b>%(x)s \\ " + "Długie " * 5 + "Imię"
    second = signed(issued, "Podpis2")
    third = signed(second, "Podpis3", key(hostile, rsa=True))
    assert answers(second, issued) == answers(third, issued, second) == {"yes"}
    assert pdfa_faults(third) == set()
    assert b"/2.0" not in third[len(issued) :]
    shown = boxes(third)
    assert shown["Podpis1"] == ""
    assert re.fullmatch(
        r"Podpisano elektronicznie Żaneta Gęślą-Jaźń Wykonawca \d\d\.\d\d\.\d{4} \d\d:\d\d CES?T",
        shown["Podpis2"],
    )
    assert hostile.replace(" ", "") in shown["Podpis3"].replace(" ", "")
    assert "....." not in pdf_text(third)
    if shutil.which("pdfsig"):
        (tmp_path / "a.pdf").write_bytes(third)
        said = subprocess.run(["pdfsig", tmp_path / "a.pdf"], capture_output=True, text=True)
        assert said.stdout.count("Signature is Valid") == 2


def test_a_signer_whose_box_is_taken_leaves_the_other_boxes_alone(issued):
    first = signed(issued, "Podpis2")
    again = signed(first, "Podpis2")
    shown = boxes(again)
    assert (shown["Podpis1"], shown["Podpis3"], answers(again, issued, first)) == ("", "", {"yes"})


def test_the_box_shows_no_pesel(issued):
    shown = boxes(signed(issued, "Podpis1", key("Osoba Próbna; PESEL: 00000000000")))["Podpis1"]
    assert "Osoba Próbna Wykonawca" in shown


def test_a_document_of_the_release_is_signed_invisibly(shared):
    issued = (shared / "signatures/issued.pdf").read_bytes()
    first = signed(issued, "Podpis1")
    assert (answers(first, issued), boxes(first)["Podpis1"]) == ({"yes"}, "")
    assert pdfa_faults(first) == set()


@pytest.mark.parametrize("rotation", [90, 180, 270])
def test_a_signature_is_upright_on_a_rotated_page(printed, rotation):
    with opened(printed) as pdf:
        pdf.pages[0].Rotate = rotation
        issued = add_signature_fields(saved(pdf), FIELDS)
    with opened(signed(issued, "Podpis1")) as pdf:
        pdf.flatten_annotations()
        text = pypdfium2.PdfDocument(saved(pdf))[0].get_textpage()
    index, _ = text.search("Żaneta").get_next()
    clockwise = pypdfium2.raw.FPDFText_GetCharAngle(text, index) * 180 / 3.14159
    assert round(clockwise + rotation) % 360 == 0


def test_an_issued_file_is_written_as_signing_programs_leave_it(issued):
    with opened(issued) as pdf:
        assert [intent.is_indirect for intent in pdf.Root.OutputIntents] == [True]
    assert b"/ObjStm" not in issued


@pytest.mark.parametrize("limit", [4000, 10])
def test_joined_parts_keep_their_boxes_and_their_tags_unless_too_long(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(registers, "MAX_TAGGED_CELLS", limit)
    rows = [["1", "P.1", "mapa", "X", "", "", "", ""], ["2", "P.2", "", "", "", "X", "a\nb", ""]]
    joined = registers.render_registers([(FORM, rows)] * 2, {}, STAMP, tmp_path)
    issued = add_signature_fields(joined, FIELDS[:2])
    assert pdfa_faults(issued) == set()
    with opened(issued) as pdf:
        assert [len(page.get("/Annots", [])) for page in pdf.pages] == [0, 2]
        if limit == 10:
            assert not {"/StructTreeRoot", "/MarkInfo"} & set(pdf.Root.keys())
            return
        bodies = [one for one in structure(pdf) if one.S == "/TBody"]
        cells = [[[cell.S for cell in row.K] for row in body.K] for body in bodies]
        assert cells == [[["/TD"] * 8] * 2] * 2
        assert [[part.S for part in body.P.K] for body in bodies] == [["/THead", "/TBody"]] * 2


@settings(max_examples=10, deadline=None)
@given(st.text("Wiż -(\\\n\u202e漢", max_size=150))
def test_any_name_stays_inside_its_box(name):
    page = pypdfium2.PdfDocument(saved(lettering([Line(name, 11), Line("rola", 8)], 204, 57)))[0]
    text = page.get_textpage()
    for index in range(text.count_rects()):
        left, bottom, right, top = text.get_rect(index)
        assert 0 <= left <= right <= 204
        assert 0 <= bottom <= top <= 57
    assert text.get_text_range().count("W") == name.count("W")


def _widget(pdf):
    return pdf.Root.AcroForm.Fields[0]


def _unembed(pdf):
    del _widget(pdf).AP.N.Resources.Font.F.DescendantFonts[0].FontDescriptor.FontFile2


def _add_picture(pdf, **entries):
    pdf.pages[0].Resources.XObject.X = pdf.make_stream(b"", Subtype=Name.Image, **entries)


BREAKAGES = {
    "version": lambda pdf: setattr(pdf.Root, "Version", Name("/2.0")),
    "output intent": lambda pdf: delattr(pdf.Root, "OutputIntents"),
    "claim": lambda pdf: pdf.Root.Metadata.write(
        pdf.Root.Metadata.read_bytes().replace(b"conformance", b"amd")
    ),
    "metadata": lambda pdf: setattr(pdf.docinfo, "Title", "Inny"),
    "interpolation": lambda pdf: _add_picture(pdf, Interpolate=True),
    "colour": lambda pdf: _add_picture(pdf, ColorSpace=Name.DeviceCMYK),
    "actions": lambda pdf: setattr(pdf.Root, "OpenAction", Dictionary(S=Name.JavaScript)),
    "attachments": lambda pdf: pdf.attachments.__setitem__("a.txt", b"a"),
    "fonts": _unembed,
    "annotation flags": lambda pdf: setattr(_widget(pdf), "F", 6),
    "appearance": lambda pdf: delattr(_widget(pdf), "AP"),
}


def test_each_rule_of_pdfa_can_fail(issued):
    good = signed(issued, "Podpis1")
    for rule, damage in BREAKAGES.items():
        with opened(good) as pdf:
            damage(pdf)
            assert pdfa_faults(saved(pdf)) == {rule}
    assert pdfa_faults(issued.replace(b"%PDF-1.7", b"%PDF-2.0")) == {"header"}
    assert pdfa_faults(issued + b"x") == {"end"}
    assert pdfa_faults(issued.replace(b"/ID [", b"/XX [")) == {"identifier"}
    with opened(issued) as pdf:
        pdf.save(locked := io.BytesIO(), encryption=pikepdf.Encryption(owner="x", user=""))
    assert "encryption" in pdfa_faults(locked.getvalue())
