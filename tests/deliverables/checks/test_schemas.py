import io
import shutil
import zipfile

import pytest

from config.demo.delivery import made_up_gml, whole_model_pack
from deliverables.checks import findings
from deliverables.checks.packs import inspect_pack
from deliverables.checks.result import Operat, Settings
from deliverables.checks.run import check_files
from deliverables.checks.schema import BUILT_IN
from formats.messages import Refusal
from tests.gml import check, feature, point, source, tags

GOOD = made_up_gml("BDOT500", faulty=False, operaty=["P.1804.2001.1"]).decode()


def checked(text, schemas):
    return check_files([source(text.encode())], Settings(schemas))


@pytest.mark.parametrize("pack", ["xsd", "stand_in", None])
@pytest.mark.parametrize("base", ["BDOT500", "GESUT"])
def test_the_demo_passes_unless_it_is_faulty(base, pack, request):
    numbers = [f"P.1804.2001.{n}" for n in range(1, 70)]
    operaty = [Operat(number, "", "usable", True) for number in numbers]
    folder = pack and request.getfixturevalue(pack)
    settings = Settings(folder, system="2000/24", base=base, operaty=operaty)
    good, bad = (
        check_files([source(made_up_gml(base, faulty=faulty, operaty=numbers))], settings)
        for faulty in (False, True)
    )
    assert good.passed and not good.findings
    assert (good.schemas == [f"{base} {BUILT_IN}"]) == (pack != "xsd")
    assert not bad.passed and len(bad.totals) == 6 and bad.totals["xsd"] == 1


ZRODLO, START = "<ot:zrodlo>O</ot:zrodlo>\n", "<ot:startObiekt>2024-03-04T09:00:00</ot:startObiekt>"
END, MEMBER = "</ot:OT_Ogrodzenia>", "<gml:featureMember>"
NIL = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"'


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (">O<", ">Z<", "“Z” of zrodlo is not in the list. Use one of: O (pomiar bezpośredni), D ("),
        (">O<", "><", "zrodlo is empty. Use one of: O (pomiar"),
        (">O<", "> O<", "zrodlo has spaces or line breaks around it"),
        ("startObiekt>2024-03-04T", "startObiekt>4.03.2024 ", "such as 2024-03-01T08:00:00"),
        ("lokalnyId>", "lokalnyId>x", "five groups of 8, 4, 4, 4 and 12"),
        ("Nazw>PL.", "Nazw>", "such as PL.PZGiK.1234.BDOT500"),
        (ZRODLO, "", "OT_Ogrodzenia lacks zrodlo. Add it before numerOperatu."),
        (ZRODLO, ZRODLO * 2, "zrodlo may stand only once in OT_Ogrodzenia"),
        (START, ZRODLO + START, "startObiekt is out of order. Move it before zrodlo."),
        (END, "<ot:informacjaDodatkowa/>" + END, "informacjaDodatkowa is out of order"),
        (ZRODLO, "<ot:Zrodlo>O</ot:Zrodlo>", "allow Zrodlo here. In its place write: zrodlo."),
        (ZRODLO, "<zrodlo>O</zrodlo>", "zrodlo is in the wrong namespace"),
        (ZRODLO, f"<ot:zrodlo {NIL}>O</ot:zrodlo>", "zrodlo may not be marked xsi:nil"),
        ("<ot:rodzajOgrodzenia>o</ot:rodzajOgrodzenia>", "", "Ogrodzenia lacks rodzajOgrodzenia"),
        (END, "<ot:kolor/>" + END, "does not allow kolor here. Remove"),
        ("<ot:zrodlo>", '<ot:zrodlo a="1">', "does not allow zrodlo/@a"),
        ("<ot:idIIP>", "<ot:idIIP>text", "idIIP has text outside its elements"),
        ("<gml:posList>", "<gml:posList>1,5 2 ", "“1,5” of posList has the wrong form"),
        ("<gml:posList>", '<gml:posList count="0">', "posList/@count has the wrong form"),
        (MEMBER, "<gml:stray/>" + MEMBER, "does not allow stray"),
        (MEMBER, MEMBER + "text", "featureMember has text outside"),
        ("</gml:FeatureC", "<gml:name/></gml:FeatureC", "Move it before featureMember"),
        ('gml:id="demo"', 'colour="red"', "does not allow FeatureCollection/@colour"),
    ],
)
def test_schema_errors_are_plain_sentences(old, new, said):
    report = checked(GOOD.replace(old, new, 1), None)
    [found] = [each for each in report.findings if each.rule == "xsd"]
    assert said in found.message.text()


def test_a_date_of_egib_is_explained_with_an_example(xsd, shared):
    report = checked((shared / "cases/field/xsd-jargon.gml").read_text("utf-8"), xsd)
    [found] = [each for each in report.findings if each.rule == "xsd"]
    assert "startObiekt" in found.message.text() and "2024-03-01T08:00:00" in found.message.text()


def test_lines_are_right_beyond_what_libxml2_counts():
    text = GOOD.replace(">O<", ">Z<", 1).replace("<ot:zrodlo>", "\n" * 70_000 + "<ot:zrodlo>", 1)
    [found] = checked(text, None).findings
    assert found.line == text[: text.index(">Z<")].count("\n") + 1


def test_schema_totals_stay_exact_past_the_limit(monkeypatch):
    monkeypatch.setattr(findings, "MAX_LISTED", 3)
    report = checked(GOOD.replace(">O<", ">Z<"), None)
    assert (len(report.findings), report.totals) == (3, {"xsd": 48})


def test_a_repeated_id_is_reported_once(xsd):
    text = GOOD.replace("<gml:MultiCurve ", '<gml:MultiCurve gml:id="g" ', 1)
    text = text.replace("<gml:LineString>", '<gml:LineString gml:id="g">', 1)
    assert checked(text, xsd).totals == {"duplicate-id": 1}


@pytest.mark.parametrize(("angle", "totals"), [(-1, {"xsd-label": 1}), (1, {})])
def test_the_tech_schemas_limits_on_labels_only_warn(xsd, angle, totals):
    label = f'<ot:PrezentacjaGraficzna gml:id="l">{tags("ot", katObrotu=angle)}</ot:PrezentacjaGraficzna>'
    hint = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="x BDOT500_1.3tech.xsd"'
    text = GOOD.replace('gml:id="demo">', f"{hint}><gml:featureMember>{label}</gml:featureMember>")
    report = checked(text, xsd)
    assert report.passed and (report.totals, report.schemas) == (totals, ["BDOT500 1.3tech"])


def test_owners_data_reaches_no_finding(xsd):
    secret = "O'Zmyslony 80010112345"
    dates = {"startObiekt": secret, "startWersjaObiekt": secret}
    names = {"pierwszeImie": secret, "pierwszyCzlonNazwiska": secret}
    report = check(
        feature("egb:EGB_OsobaFizyczna", "o", secret, **dates, **names, plec=secret, status=secret),
        feature("egb:EGB_DzialkaEwidencyjna", "p", **dates, idDzialki=secret),
        feature("egb:EGB_PunktGraniczny", "q", geometria=point(), numerOperatuTechnicznego=secret),
        schemas=xsd,
        operaty=[],
    )
    assert report.totals["xsd"] > 4 and {"id-pattern", "operat-unknown"} <= set(report.totals)
    assert "myslony" not in repr(report).lower() and "8001" not in repr(
        [f.message for f in report.findings]
    )


@pytest.mark.parametrize("tag", ["egb:EGB_Budynek", "bdz15:BDZ_Brama", "bt:KR_ObiektKarto"])
@pytest.mark.parametrize("pack", [None, whole_model_pack()], ids=["no pack", "stand-in"])
def test_other_models_get_no_verdict_without_official_schemas(tag, pack, tmp_path):
    if pack:
        zipfile.ZipFile(io.BytesIO(pack)).extractall(tmp_path)
    report = check(feature(tag, "a"), schemas=pack and tmp_path)
    assert not report.schema_checked and not report.schemas
    assert "only against the official schemas" in report.notes[0].text()


@pytest.mark.parametrize("kept", ["GESUT/GESUT_1.3tech.xsd", "BDOT500/BDOT500_1.3tech.xsd"])
def test_the_built_in_model_stands_in_for_a_schema_that_is_absent_or_unusable(xsd, tmp_path, kept):
    shutil.copy(xsd / "2021" / kept, tmp_path)
    report = checked(GOOD, tmp_path)
    assert report.schema_checked and report.schemas == [f"BDOT500 {BUILT_IN}"]
    assert any("pack lacks" in note.text() for note in report.notes) == kept.startswith("BDOT")


def test_the_real_pack_compiles_in_either_layout(xsd, tmp_path):
    for file in [*xsd.glob("2021/**/*.xsd"), *xsd.glob("external/**/*.xsd")]:
        clash = (tmp_path / file.name).exists()
        # Hard links would cross file systems, and the pack does not follow symbolic ones.
        shutil.copyfile(
            file, tmp_path / (f"{file.parent.name}_{file.name}" if clash else file.name)
        )
    names = inspect_pack(xsd)
    assert len(names) == 13 and {"EGiB 1.11", "GESUT 1.3tech", "BDOT500 2015"} <= set(names)
    assert inspect_pack(tmp_path) == [name for name in names if "2015" not in name]


def test_a_pack_may_sit_in_a_folder(stand_in):
    assert len(inspect_pack(stand_in.parent)) == 2


def test_an_empty_pack_is_refused(tmp_path):
    with pytest.raises(Refusal, match="no XSD file"):
        inspect_pack(tmp_path)


@pytest.mark.parametrize("way", ["relative", "absolute", "symlink"])
def test_imports_never_leave_the_pack(stand_in, way):
    outside = (stand_in / "gml.xsd").rename(stand_in.parent / "gml.xsd")
    location = {"relative": "../gml.xsd", "absolute": outside.as_uri(), "symlink": "gml.xsd"}[way]
    for file in stand_in.iterdir():
        file.write_text(file.read_text().replace('"gml.xsd"', f'"{location}"'))
    if way == "symlink":
        (stand_in / "gml.xsd").symlink_to(outside)
    with pytest.raises(Refusal, match="the pack lacks: .*gml.xsd"):
        inspect_pack(stand_in)


def test_a_packs_entities_are_not_resolved(stand_in):
    (stand_in.parent / "part.txt").write_text("<annotation/>")
    doctype = f'<!DOCTYPE schema [<!ENTITY e SYSTEM "{(stand_in.parent / "part.txt").as_uri()}">]>'
    for file in stand_in.glob("*_demo.xsd"):
        file.write_text(doctype + file.read_text().replace("<import", "&e;<import"))
    with pytest.raises(Refusal, match="is damaged"):
        inspect_pack(stand_in)
