import shutil

import pytest

from config.demo.delivery import made_up_gml
from deliverables.checks import findings
from deliverables.checks.packs import inspect_pack
from deliverables.checks.result import Operat, Settings
from deliverables.checks.run import check_files
from formats.messages import Refusal
from tests.gml import check, feature, point, source, tags, tree

GOOD = made_up_gml("BDOT500", faulty=False).decode()


def checked(text, schemas):
    return check_files([source(text.encode())], Settings(schemas))


@pytest.mark.parametrize("pack", ["xsd", "stand_in"])
@pytest.mark.parametrize("base", ["BDOT500", "GESUT"])
def test_the_demo_passes_unless_it_is_faulty(base, pack, request):
    numbers = [f"P.1804.2001.{n}" for n in range(1, 70)]
    operaty = [Operat(number, "", "usable", True) for number in numbers]
    settings = Settings(request.getfixturevalue(pack), system="2000/24", base=base, operaty=operaty)
    good, bad = (
        check_files([source(made_up_gml(base, faulty=faulty, operaty=numbers))], settings)
        for faulty in (False, True)
    )
    assert good.passed and not good.findings
    assert ("DEMO" in good.schemas[0]) == (pack == "stand_in")
    assert not bad.passed and len(bad.totals) == 6 and bad.totals["xsd"] == 1


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (">O<", ">Z<", "“Z” of zrodlo is not in the list. Use one of: O, D, F, M, I, X."),
        (">O<", "><", "zrodlo is empty"),
        (
            "startObiekt>2024-03-04T",
            "startObiekt>4.03.2024 ",
            "wrong form. The schema requires: xs:dateTime",
        ),
        ("<ot:zrodlo>O</ot:zrodlo>", "", "an element before it is missing"),
        (
            "<ot:rodzajOgrodzenia>o</ot:rodzajOgrodzenia>",
            "",
            "Add what the schema expects: rodzajOgrodzenia",
        ),
        ("</ot:OT_Ogrodzenia>", "<ot:kolor/></ot:OT_Ogrodzenia>", "does not allow kolor"),
        ("<ot:zrodlo>", '<ot:zrodlo a="1">', "does not allow zrodlo/@a"),
        ("<ot:idIIP>", "<ot:idIIP>text", "idIIP does not follow the schema"),
        ("<gml:featureMember>", "<gml:stray/><gml:featureMember>", "stray is out of place"),
        ('gml:id="demo"', 'colour="red"', "does not allow FeatureCollection/@colour"),
    ],
)
def test_schema_errors_are_plain_sentences(xsd, old, new, said):
    [found] = checked(GOOD.replace(old, new, 1), xsd).findings
    assert found.rule == "xsd" and said in found.message.text()


def test_lines_are_right_beyond_what_libxml2_counts(stand_in):
    text = GOOD.replace(">O<", ">Z<", 1).replace("<ot:zrodlo>", "\n" * 70_000 + "<ot:zrodlo>", 1)
    [found] = checked(text, stand_in).findings
    assert found.line == text[: text.index(">Z<")].count("\n") + 1


def test_schema_totals_stay_exact_past_the_limit(stand_in, monkeypatch):
    monkeypatch.setattr(findings, "MAX_LISTED", 3)
    report = checked(GOOD.replace(">O<", ">Z<"), stand_in)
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


def test_a_base_without_its_schema_gets_no_verdict(stand_in):
    (stand_in / "BDOT500_demo.xsd").unlink()
    report = check(tree(), schemas=stand_in)
    assert not report.passed and not report.errors
    assert "no usable schema of BDOT500" in report.notes[0].text()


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
