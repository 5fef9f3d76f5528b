"""Signed files of every program, changed in hundreds of ways. None may be accepted."""

import random
from functools import cache
from io import BytesIO

import pikepdf
import pytest

from formats.signatures import examine, sign_with_pkcs12
from formats.signatures.changes import only_signatures
from formats.signatures.embedded import read_signatures
from formats.signatures.examination import verify_again
from tests import tampering
from tests.signed_samples import AUTHORITY, GOOD, KEY, answers, examined, issued
from tests.signers import sign_externally
from tests.signing_programs import PROGRAMS, add_evidence, complete, prepare, sign_with
from tests.tampering import DISGUISES, EDITS, rewritten

pytestmark = pytest.mark.slow
every_program = pytest.mark.parametrize("program", ["pyhanko", *PROGRAMS])
FREE = (300, 400, 439, 471)


@cache
def once():
    return sign_with("itext5", issued(), KEY, "", field="Podpis1")


@cache
def prepared(program):
    """The second signature, with a stamp in a new field and a blank container."""
    if program != "pyhanko":
        return prepare(program, once(), box=FREE, reason="Zatwierdzam")
    signed = sign_externally(once(), KEY, "", box=FREE, reason="Zatwierdzam")
    _, start, end, _ = read_signatures(signed)[-1].fingerprint[0]
    return signed[:start] + b"<" + b"0" * (end - start - 2) + b">" + signed[end:]


@cache
def twice(program):
    return complete(prepared(program), KEY, "")


def hidden(program, change, **options):
    """The change is part of the program's own update, whose signature is still blank."""
    return rewritten(once(), prepared(program), change, **options)


def appended(program, change):
    return rewritten(twice(program), twice(program), change)


def passes(upload):
    """Asks only the comparison, since whoever makes an edit can also sign it validly."""
    return (
        only_signatures(upload.replace(b"<" + b"0" * 4000, b"<" + any_container()), issued()).answer
        == "yes"
    )


@cache
def any_container():
    """The comparison reads a signature's container but does not verify it."""
    container = read_signatures(once())[0].parsed.pkcs7_content.hex().encode()
    assert not container[4000:].strip(b"0")
    return container[:4000]


def harmless(pdf):
    pdf.trailer.Info.Producer = "inny program"


@every_program
def test_the_same_files_pass_without_the_edit(program):
    control = hidden(program, harmless)
    assert passes(control)
    for upload in (twice(program), complete(control, KEY, ""), appended(program, harmless)):
        assert answers(examined(upload, previous=once())) == GOOD


@every_program
def test_no_edit_hidden_in_the_signing_update_passes(program):
    names = list(EDITS)[program in ("pdfbox", "itext5") :: 2]  # Each edit meets two programs.
    assert [name for name in names if passes(hidden(program, EDITS[name]))] == []


def test_no_disguise_of_a_stamp_passes():
    assert [name for name, edit in DISGUISES.items() if passes(hidden("pdfbox", edit))] == []


def test_a_stamp_in_another_signers_box_goes_to_a_person():
    def verdict(own, **options):
        upload = sign_with("pdfbox", issued(), KEY, "", **options)
        result = examine(upload, issued=issued(), previous=issued(), roots=[], field=own)
        assert verify_again(upload, result.evidence).only_signatures == result.only_signatures
        return result.only_signatures.answer

    in_the_third = (320, 100, 459, 171)
    assert verdict("Podpis1", box=in_the_third) == verdict("Podpis1", field="Podpis3") == "unknown"
    assert verdict("Podpis3", box=in_the_third) == verdict("Podpis3", field="Podpis3") == "yes"


@pytest.mark.parametrize("name", ["stamp over the figures", "bookmark", "action on opening"])
def test_an_accepted_doubt_is_not_raised_again_but_a_new_one_is(name):
    doubted = complete(hidden("pdfbox", EDITS[name]), KEY, "")
    assert answers(examined(doubted, previous=once())) == "yes unknown yes yes"
    third = prepare("itext5", doubted, field="Podpis3")
    assert answers(examined(complete(third, KEY, ""), previous=doubted)) == GOOD
    for again in ("stamp over one digit", "text read aloud"):
        upload = complete(rewritten(doubted, third, EDITS[again]), KEY, "")
        assert examined(upload, previous=doubted).only_signatures.answer == "unknown"


def test_the_last_signer_may_lock_the_document_as_acrobat_does():
    def lock(pdf):
        field = tampering.newest(pdf)
        field.Lock = pdf.make_indirect(pikepdf.Dictionary(Action=pikepdf.Name.All, P=1))
        field.MK = pikepdf.Dictionary()
        field.V.Prop_Build = pikepdf.Dictionary(App=pikepdf.Dictionary(OS=[pikepdf.Name.Win]))

    def locked(pdf):
        blank = prepare("itext5", pdf, field="Podpis3")
        return answers(examined(complete(rewritten(pdf, blank, lock), KEY, ""), previous=pdf))

    assert locked(twice("pdfbox")) == GOOD
    assert locked(once()) == "yes unknown yes yes"


def test_no_edit_after_the_last_signature_passes():
    chance = random.Random(15)
    names = chance.sample(sorted(EDITS), 24)
    assert [one for one in names if passes(appended(chance.choice(PROGRAMS), EDITS[one]))] == []


@every_program
def test_no_random_change_to_an_issued_object_passes(program):
    with pikepdf.open(BytesIO(issued())) as pdf:
        # Signing may change parts of these. EDITS has the parts that it may not.
        described = (pdf.Root, pdf.Root.Metadata, pdf.Root.AcroForm, pdf.trailer.Info)
        free = {one.objgen for one in described}
        numbers = [one.objgen[0] for one in pdf.objects if one.objgen not in free]
    chance, done = random.Random(program), []

    def change(pdf):
        done.append(tampering.change_at_random(pdf, numbers, chance))

    assert [done[-1] for _ in range(12) if passes(hidden(program, change))] == []


@pytest.mark.parametrize("program", PROGRAMS)
def test_an_edit_that_is_undone_after_signing_does_not_pass(program):
    shown = sign_with(program, rewritten(once(), once(), EDITS["page cropped"]), KEY, "")
    assert not passes(rewritten(shown, shown, tampering.put(tampering.page, "/CropBox", None)))


@every_program
def test_no_trick_with_the_cross_references_passes(program):
    with pikepdf.open(BytesIO(once())) as pdf:
        content, other = (one.Contents.objgen[0] for one in pdf.pages)
        font, page = tampering.font(pdf).objgen[0], pdf.pages[0].objgen[0]
    first_table = issued().rsplit(b"startxref", 1)[1].split()[0]

    def offset(number):
        return issued().index(b"\n%d 0 obj" % number) + 1

    tricks = {
        "freed": ({font: b"0000000000 00001 f"}, {}),
        "freed in its own generation": ({font: b"0000000000 00000 f"}, {}),
        "freed for ever": ({content: b"0000000000 65535 f"}, {}),
        "another object's place": ({content: b"%010d 00000 n" % offset(other)}, {}),
        "another generation": ({content: b"%010d 00001 n" % offset(content)}, {}),
        "beyond the end": ({content: b"0099999999 00000 n"}, {}),
        "a signature skipped": ({}, {"/Prev": first_table}),
        "no earlier table": ({}, {"/Prev": b"0"}),
        "a second table": ({}, {"/XRefStm": first_table}),
        "another catalogue": ({}, {"/Root": b"%d 0 R" % page}),
        "too small a size": ({}, {"/Size": b"3"}),
        "encrypted": ({}, {"/Encrypt": b"<</Filter /Standard /V 1 /R 2>>"}),
    }
    for name, (new_rows, new_trailer) in tricks.items():

        def table(rows, trailer, changes=(new_rows, new_trailer)):
            rows.update(changes[0])
            trailer.update(changes[1])

        upload = hidden(program, harmless, table=table)
        if name == "a signature skipped":  # Only the previous version shows what is missing.
            assert examined(complete(upload, KEY, ""), previous=once()).intact.answer == "no"
        else:
            assert not passes(upload), name


@every_program
def test_no_changed_byte_is_accepted(program):
    signed, chance = twice(program), random.Random(program)
    _, start, end, _ = read_signatures(signed)[-1].fingerprint[0]
    places = [
        *chance.sample(range(len(once())), 1),
        *chance.sample(range(len(once()), start), 2),
        *chance.sample(range(end, len(signed) - 2), 1),
    ]
    uploads = [signed + tail for tail in (b"x", b"1 0 obj null endobj\n%%EOF\n", signed[-40:])]
    for at in places:
        flipped = bytes([signed[at] ^ chance.randrange(1, 256)])
        uploads += [signed[:at] + middle + signed[at + 1 :] for middle in (flipped, b"")]
    uploads.append(signed[: places[-1]])
    for number, upload in enumerate(uploads):
        assert answers(examined(upload, previous=once())) != GOOD, number


def test_validation_data_cannot_be_taken_away():
    proven = add_evidence("pdfbox", once(), AUTHORITY.root)
    assert passes(sign_with_pkcs12(proven, KEY, "", "Podpis2", ""))
    for change in (
        tampering.put(tampering.root, "/DSS", None),
        tampering.put(lambda pdf: pdf.Root.DSS, "/VRI", None),
        lambda pdf: pdf.Root.DSS.Certs[0].write(b"inny"),
    ):
        assert not passes(rewritten(proven, proven, change))
